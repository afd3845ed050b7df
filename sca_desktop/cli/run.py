"""`sca-desktop run`: a scene without a window."""

import argparse
import json
import sys
import time
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from sca_desktop.cli.common import add_scene_arguments, check_distinct, progress_bar, scene_from, whole_number

if TYPE_CHECKING:
    from sca_desktop.simulation import Experiment

HELP = "run a scene without a window, and print its results"
_SECONDS_PER_STEP = 0.2


def configure(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument(
        "--cycles", metavar="N", type=whole_number(0), help="in place of the scene's run.cycles"
    )
    parser.add_argument("--json", action="store_true", help="print the results as one JSON object")
    parser.add_argument("--state", metavar="OUT.npz", type=Path, help="save the final wave function as psi")


def execute(arguments: argparse.Namespace) -> int:
    scene = scene_from(arguments)
    check_distinct(arguments.scene, arguments.state)

    import numpy as np

    from sca_desktop.scene import replacing
    from sca_desktop.simulation import Experiment

    # The file is opened first, so that a path that cannot be written does not cost a run.
    with replacing(arguments.state) if arguments.state else nullcontext() as partial:
        experiment = Experiment(scene)
        warned = _warn(experiment, arguments.scene, set())
        _run(experiment, scene.run.cycles if arguments.cycles is None else arguments.cycles)
        _warn(experiment, arguments.scene, warned)
        if partial:
            with partial.open("wb") as file:
                np.savez(file, psi=experiment.psi)
    print(_as_json(experiment) if arguments.json else _summary(experiment))
    return 0


def _warn(experiment: "Experiment", source: str, known: set[object]) -> set[object]:
    warnings = experiment.warnings
    for fault in warnings:
        if fault.place not in known:
            print(f"{source}: warning: {fault}", file=sys.stderr)
    return {fault.place for fault in warnings}


def _run(experiment: "Experiment", cycles: int) -> None:
    stride = 16
    with progress_bar(cycles, "cycle") as bar:
        while (count := min(stride, cycles - experiment.cycle)) > 0:
            started = time.monotonic()
            experiment.step(count)
            bar.update(count)
            if time.monotonic() - started < _SECONDS_PER_STEP:
                stride *= 2


def _as_json(experiment: "Experiment") -> str:
    return json.dumps(
        {
            "cycles": experiment.cycle,
            "norm": experiment.norm,
            "absorbed": experiment.absorbed,
            "emitted": experiment.emitted,
            "detectors": experiment.detectors,
            "screens": {name: values.tolist() for name, values in experiment.screens.items()},
        }
    )


def _summary(experiment: "Experiment") -> str:
    rows = [("cycles", str(experiment.cycle))]
    rows += [(name, f"{getattr(experiment, name):.9f}") for name in ("norm", "absorbed", "emitted")]
    rows += [(f"detector {name!r}", f"{value:.9f}") for name, value in experiment.detectors.items()]
    rows += [
        (
            f"screen {name!r}",
            f"{len(values)} points, the highest {values.max():.6g} at step {values.argmax()}",
        )
        for name, values in experiment.screens.items()
    ]
    width = max(len(label) for label, _ in rows)
    return "\n".join(f"{label:{width}}  {text}" for label, text in rows)
