"""Runs one point of a sweep, here or on a worker."""

import math
from collections.abc import Callable, Mapping

from sca_desktop.analysis.sweeps.plan import PointResult
from sca_desktop.scene import SceneError, parse_scene
from sca_desktop.simulation import Experiment

_CELL_CYCLES_AT_ONCE = 50_000_000


def run_point(
    text: str,
    index: int,
    values: Mapping[str, float],
    screens: bool,
    threads: int = 1,
    stopped: Callable[[], bool] | None = None,
) -> PointResult:
    """The scene travels as the `text` of its file, which any worker can read."""
    try:
        scene = parse_scene(text).with_parameters(values)
        experiment = Experiment(scene, threads=threads)
        stride = min(max(_CELL_CYCLES_AT_ONCE // math.prod(scene.grid.size), 2), 2000)
        while left := scene.run.cycles - experiment.cycle:
            if stopped and stopped():
                return PointResult(index, error="stopped")
            experiment.step(min(stride, left))
        patterns = {name: sums.tolist() for name, sums in experiment.screens.items()} if screens else {}
        return PointResult(index, dict(experiment.detectors), patterns)
    except SceneError as error:
        return PointResult(index, error="; ".join(map(str, error.faults)))
    except Exception as error:  # one point's failure must not cost the others
        return PointResult(index, error=f"{type(error).__name__}: {error}")
