"""`sca-desktop run`: a scene without a window."""

import argparse
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sca_desktop.cli.common import (
    add_length_arguments,
    add_scene_arguments,
    check_distinct,
    method_of,
    print_json,
    print_rows,
    scene_from,
    warn,
    with_length,
)
from sca_desktop.cli.continuum import add_converge_arguments, limits_from, method_text, present

if TYPE_CHECKING:
    from sca_desktop.analysis import Continuum
    from sca_desktop.simulation import Simulation

HELP = "run a scene without a window, and print its results"


def configure(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    add_length_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the results as one JSON object")
    parser.add_argument("--state", metavar="OUT.npz", type=Path, help="save the final wave function as psi")
    add_converge_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    scene = with_length(scene_from(arguments), arguments)
    check_distinct(arguments.scene, arguments.state, arguments.plot)
    limits = limits_from(arguments, scene, arguments.plot)

    import numpy as np

    from sca_desktop.scene import check_not_in_use, lasting, replacing
    from sca_desktop.simulation import Simulation, reporting

    # The file is opened first, so that a path that cannot be written does not cost a run.
    if arguments.state:
        check_not_in_use(arguments.state)
    with replacing(arguments.state) if arguments.state else nullcontext() as partial:
        simulation = Simulation(scene)
        warn(arguments.scene, early := simulation.warnings)
        with reporting(True) as progress:
            simulation.advance(
                simulation.last_cycle if arguments.cycles is None else arguments.cycles, progress=progress
            )
        known = {fault.place for fault in early}
        warn(arguments.scene, (fault for fault in simulation.warnings if fault.place not in known))
        if partial:
            with partial.open("wb") as file:
                np.savez(file, psi=simulation.psi)
    continuum = None
    if limits:
        from sca_desktop.analysis import final, refine_run

        with reporting(True) as progress:
            # The plot is to show how near the automaton comes.
            runs = refine_run(
                lasting(scene, simulation.time), *limits, progress, only_automaton=bool(arguments.plot)
            )
            continuum = final(runs)
        present(arguments, continuum)
    if arguments.json:
        print_json(_results(simulation) | ({"continuum": continuum.as_data()} if continuum else {}))
    else:
        print_rows(_summary(simulation) + (_continuum_summary(continuum) if continuum else []))


def _results(simulation: "Simulation") -> dict[str, Any]:
    names = "norm", "absorbed", "emitted", "detectors", "screens", "time", "observables"
    return (
        {"cycles": simulation.cycle}
        | {name: getattr(simulation, name) for name in names}
        | ({"coincidences": simulation.coincidences} if simulation.scene.physics.particles == 2 else {})
        | method_of(simulation.scene_in_cells.scale)
    )


def _summary(simulation: "Simulation") -> list[tuple[str, str]]:
    from sca_desktop.scene import unit_of
    from sca_desktop.simulation import named_pairs

    rows = [("cycles", str(simulation.cycle))]
    if (scale := simulation.scene_in_cells.scale).scaled:
        length, time = (unit_of(simulation.scene, unit) for unit in ("cells", "cycles"))
        cells = (
            f"{' × '.join(map(str, scale.size))} cells of {length.format(scale.cell)}, θ = {scale.theta:.4g}"
        )
        rows += [("time", time.format(simulation.time, 9)), ("lattice", cells)]
    rows += [(name, f"{getattr(simulation, name):.9f}") for name in ("norm", "absorbed", "emitted")]
    rows += [(f"detector {name!r}", f"{value:.9f}") for name, value in simulation.detectors.items()]
    if simulation.scene.physics.spin and simulation.norm:
        parts = zip("xyz", simulation.measure_means(["spin"])["spin"], strict=True)
        rows.append(("spin", ", ".join(f"{axis} {value:z.6f}" for axis, value in parts)))
    if simulation.scene.physics.particles == 2:
        rows += [
            (f"coincidence {name!r}", f"{value:.9f}")
            for name, value in named_pairs(simulation.coincidences).items()
        ]
        rows.append(("purity", f"{simulation.measure_means(['purity'])['purity']:.9f}"))
    for name, values in simulation.screens.items():
        peak = f"the highest {values.max():.6g} at step {_peak(values)[1]}"
        rows.append((f"screen {name!r}", f"{' × '.join(map(str, values.shape))} points, {peak}"))
    return rows


def _peak(pattern: Any) -> tuple[tuple[int, ...], str]:
    """The index of a screen's highest value, and the same in words."""
    row, step = divmod(int(pattern.argmax()), pattern.shape[-1])
    return ((row, step), f"{step} of row {row}") if pattern.ndim == 2 else ((step,), str(step))


def _continuum_summary(continuum: "Continuum") -> list[tuple[str, str]]:
    from sca_desktop.simulation import named_pairs

    rows = [("continuum", method_text(continuum))]
    rows += [(f"  detector {name!r}", str(estimate)) for name, estimate in continuum.detectors.items()]
    if continuum.purity:
        rows += [
            (f"  coincidence {name!r}", str(one)) for name, one in named_pairs(continuum.coincidences).items()
        ]
        rows.append(("  purity", str(continuum.purity)))
    for name, pattern in continuum.screens.items():
        peak, step = _peak(pattern.value)
        rows.append((f"  screen {name!r}", f"the highest {pattern[peak]} at step {step}"))
    return rows
