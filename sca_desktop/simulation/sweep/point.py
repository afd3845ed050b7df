"""Runs one point of a sweep, here or on a worker."""

import math
from collections.abc import Callable, Mapping

from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.files import parse_scene
from sca_desktop.simulation.experiment import Experiment
from sca_desktop.simulation.sweep.plan import Result

_CELL_CYCLES_AT_ONCE = 50_000_000


def run_point(
    text: str,
    index: int,
    values: Mapping[str, float],
    screens: bool,
    threads: int = 1,
    stopped: Callable[[], bool] | None = None,
) -> Result:
    """The scene travels as the `text` of its file, which any worker can read."""
    try:
        scene = parse_scene(text).with_parameters(values)
        experiment = Experiment(scene, threads=threads)
        stride = min(max(_CELL_CYCLES_AT_ONCE // math.prod(scene.grid.size), 2), 2000)
        while left := scene.run.cycles - experiment.cycle:
            if stopped and stopped():
                return Result(index, error="stopped")
            experiment.step(min(stride, left))
        patterns = {name: sums.tolist() for name, sums in experiment.screens.items()} if screens else {}
        return Result(index, dict(experiment.detectors), patterns)
    except SceneError as error:
        return Result(index, error="; ".join(map(str, error.faults)))
    except Exception as error:  # one point's failure must not cost the others
        return Result(index, error=f"{type(error).__name__}: {error}")
