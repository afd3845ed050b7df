"""A sweep's results as a table and as arrays."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sca_desktop.analysis import PointResult, SweepPlan, detector_names
from sca_desktop.export.tables import table
from sca_desktop.scene import replacing


def write_table(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    """One row per finished point, in the sweep's order. A failed point's detectors are empty."""
    names = detector_names(results)
    with table(path, [*(varied.name for varied in sweep.ranges), *names]) as write:
        for index in sorted(results):
            write([*sweep.points[index].values(), *map(results[index].detectors.get, names)])


def write_screens(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    """Each screen has an axis per range, then its samples; NaN fills what is missing."""
    arrays: dict[str, Any] = {f"parameter:{varied.name}": np.array(varied.values) for varied in sweep.ranges}
    for name in dict.fromkeys(name for result in results.values() for name in result.screens):
        patterns = {index: result.screens.get(name, []) for index, result in results.items()}
        values = np.full((sweep.size, max(map(len, patterns.values()))), np.nan)
        for index, pattern in patterns.items():
            values[index, : len(pattern)] = pattern
        arrays[f"screen:{name}"] = values.reshape(*sweep.shape, -1)
    with replacing(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, **arrays)
