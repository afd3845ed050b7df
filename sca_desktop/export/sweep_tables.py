"""A sweep's results as a table and as arrays."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sca_desktop.analysis import PointResult, SweepPlan, SweepResult, as_coincidences, detector_names
from sca_desktop.export.tables import headings, table
from sca_desktop.scene import replacing
from sca_desktop.simulation import observable_columns


def write_table(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    """Writes a CSV with a row for each finished point, in order. A failed point's results are empty."""
    results = _with_coincidences(results)
    detectors = detector_names(results)
    columns = {index: observable_columns(result.observables) for index, result in results.items()}
    means = next(filter(None, columns.values()), {})
    bars = [(name, part) for name in detectors for part in ("value", "error")] if sweep.converge else []
    more = [f"continuum:{name}:{part}" for name, part in bars] + ["continuum:reached"] * bool(sweep.converge)
    with table(path, headings([varied.name for varied in sweep.ranges], detectors, [*means, *more])) as write:
        for index in sorted(results):
            readings = map(results[index].detectors.get, detectors)
            refined: list[Any] = [None] * len(more)
            if found := results[index].continuum:
                numbers = (found["detectors"][name][part] for name, part in bars)
                refined = [*(one if math.isfinite(one) else None for one in numbers), found["reached"]]
            write([*sweep.points[index].values(), *readings, *map(columns[index].get, means), *refined])


def _with_coincidences(results: Mapping[int, PointResult]) -> dict[int, PointResult]:
    """Coincidences get columns like those of the detectors, after them."""
    joined = dict(results)
    for index, pairs in as_coincidences(results).items():
        own = results[index]
        refined = own.continuum and {
            **own.continuum,
            "detectors": pairs.continuum["detectors"] | own.continuum["detectors"],
        }
        joined[index] = replace(
            own, detectors={**own.detectors, **pairs.detectors, **own.detectors}, continuum=refined
        )
    return joined


def write_screens(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    """Writes an `.npz` in which each screen has an axis per range, then its samples."""
    result = SweepResult(sweep, results)
    arrays: dict[str, Any] = {f"parameter:{name}": values for name, values in result.parameters.items()}
    arrays |= {f"screen:{name}": values for name, values in result.screens.items()}
    for name, pattern in result.continuum.screens.items() if result.continuum else ():
        arrays |= {f"continuum:{name}:value": pattern.value, f"continuum:{name}:error": pattern.error}
    with replacing(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, **arrays)
