"""`sca-desktop sweep`: a run for each point of a grid of parameter values."""

import argparse
import sys
import time
from collections.abc import Generator
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sca_desktop.cli.common import (
    UsageError,
    add_length_arguments,
    add_scene_arguments,
    check_distinct,
    check_figure_name,
    parameter_range,
    scene_from,
    tell,
    with_length,
)
from sca_desktop.cli.continuum import add_converge_arguments, limits_from

if TYPE_CHECKING:
    from sca_desktop.analysis import Journal, PointResult, SweepPlan

HELP = "run a scene over ranges of its parameters, and write every detector to CSV"

_SOME_POINTS_FAILED = 1
_SHARE_SPENT_SAVING = 0.05


def configure(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument(
        "--vary",
        metavar="NAME=START:STOP:COUNT",
        type=parameter_range,
        nargs="+",
        action="extend",
        help="a parameter and its values, ends included; several make a grid (default: the scene's sweep)",
    )
    parser.add_argument("--out", metavar="OUT.csv", type=Path, required=True, help="the table, a row a point")
    add_length_arguments(parser)
    parser.add_argument("--observables", action="store_true", help="also write position, momentum and energy")
    parser.add_argument("--screens", metavar="OUT.npz", type=Path, help="also keep the screens' patterns")
    parser.add_argument(
        "--plot", metavar="OUT.png", type=Path, help="also plot the detectors (PNG, PDF or SVG)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    add_converge_arguments(parser, plot=False)


def execute(arguments: argparse.Namespace) -> int:
    from sca_desktop.analysis import SweepError, SweepPlan, saved_ranges
    from sca_desktop.lattice import Domain, check_capacity, in_cells

    scene = with_length(scene_from(arguments), arguments)
    if not (ranges := tuple(arguments.vary or saved_ranges(scene))):
        raise UsageError("--vary is required, as no sweep is saved with the scene")
    if not arguments.scheduler:
        check_capacity(Domain.of(in_cells(scene)))
    try:
        sweep = SweepPlan(
            scene,
            ranges,
            arguments.screens is not None,
            arguments.observables,
            arguments.cycles,
            limits_from(arguments, scene),
        )
        _check_outputs(arguments, sweep)
        return _run(arguments, sweep)
    except SweepError as error:
        raise UsageError(str(error)) from None


def _check_outputs(arguments: argparse.Namespace, sweep: "SweepPlan") -> None:
    """Before the work, which may take hours."""
    from sca_desktop.scene import check_writable

    check_figure_name("--plot", arguments.plot)
    if arguments.plot and len(sweep.ranges) > 2:
        raise UsageError(f"--plot shows one or two parameters, got {len(sweep.ranges)}")
    outputs = arguments.out, arguments.screens, arguments.plot
    check_distinct(arguments.scene, *outputs)
    for path in filter(None, outputs):
        check_writable(path)


def _run(arguments: argparse.Namespace, sweep: "SweepPlan") -> int:
    from sca_desktop.analysis import Journal, detector_names, run_locally, run_on_cluster
    from sca_desktop.export import write_screens

    out, total = arguments.out, sweep.size
    journal = Journal(out.with_name(f"{out.name}.progress"), sweep)
    results = journal.resume()
    if results is None:
        print(
            f"{out}: starting afresh, as the scene, the ranges or the version have changed", file=sys.stderr
        )
    elif results:
        print(f"{out}: resuming, with {len(results)} of {total} points done", file=sys.stderr)
    results = results or {}
    left = [index for index in range(total) if index not in results]
    address = arguments.scheduler
    stream = run_on_cluster(sweep, left, address) if address else run_locally(sweep, left)
    _collect(stream, sweep, results, journal, out)

    if arguments.screens:
        write_screens(arguments.screens, sweep, results)
    if arguments.plot:
        from sca_desktop.export import write_plot

        write_plot(arguments.plot, sweep, results)
    failed = sum(bool(result.error) for result in results.values())
    print(f"{out}: {total} point{'s' * (total != 1)}" + (f", of which {failed} failed" if failed else ""))
    if failed:
        return _SOME_POINTS_FAILED
    journal.path.unlink()
    if not detector_names(results) and not (arguments.screens or arguments.observables):
        print(f"{arguments.scene}: warning: the scene has no detector to report", file=sys.stderr)
    return 0


def _collect(
    stream: Generator["PointResult", None, None],
    sweep: "SweepPlan",
    results: dict[int, "PointResult"],
    journal: "Journal",
    out: Path,
) -> None:
    """The journal takes each row at once. The table is replaced whole, so that it is always readable."""
    from sca_desktop.export import write_table
    from sca_desktop.simulation import reporting

    next_save, resumed = 0.0, len(results)
    warned_of: set[str] = set()
    for result in results.values():
        for line in sweep.messages(result, warned_of):
            tell(line)
    try:
        with closing(stream), reporting(True) as progress:
            for result in stream:
                journal.add(result)
                results[result.index] = result
                progress.report((len(results) - resumed) / (sweep.size - resumed))
                for line in sweep.messages(result, warned_of):
                    tell(line)
                if (began := time.monotonic()) >= next_save:
                    with suppress(PermissionError):  # Windows locks a table that a spreadsheet shows.
                        write_table(out, sweep, results)
                    next_save = began + (time.monotonic() - began) / _SHARE_SPENT_SAVING
    finally:
        if results:
            write_table(out, sweep, results)
        else:
            journal.path.unlink()
