"""Plots of a sweep's results so far: curves over one parameter, or heat maps over two."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import (
    PointResult,
    Range,
    SweepPlan,
    continuum_values,
    detector_names,
    detector_values,
)
from sca_desktop.render.plots.model import Curve, HeatMap, Plot, PlotAxis, range_with_zero

_MEASURED = "probability"
_MARGIN = 0.04
_CELLS_FOR_UNEVEN_VALUES = 400


def sweep_plots(sweep: SweepPlan, results: Mapping[int, PointResult]) -> list[Plot]:
    """All the plots of a sweep: one with a curve per detector or, over two parameters, one per detector."""
    detectors = detector_names(results) if len(sweep.ranges) == 2 else []
    return [sweep_plot(sweep, results, name) for name in detectors or [""]]


def sweep_plot(sweep: SweepPlan | None, results: Mapping[int, PointResult], detector: str = "") -> Plot:
    """One plot of a sweep, or empty axes before there is one. Over two parameters it maps `detector`."""
    if sweep is None:
        return Plot(PlotAxis("parameter", margin=_MARGIN), PlotAxis(_MEASURED, margin=_MARGIN))
    if len(sweep.ranges) == 1:
        return _curves(sweep, results)
    if len(sweep.ranges) == 2:
        return _heat_map(sweep, results, detector)
    return Plot(remark="Only a sweep of one or two parameters can be plotted.")


def _curves(sweep: SweepPlan, results: Mapping[int, PointResult]) -> Plot:
    (varied,) = sweep.ranges
    order = np.argsort(varied.values) if varied.listed else slice(None)
    x = np.array(varied.values, float)[order]
    curves = tuple(
        Curve(name, x, detector_values(sweep, results, name)[order], colour, "marked")
        for colour, name in enumerate(detector_names(results))
    )
    curves += tuple(
        Curve(
            f"{name}, continuum",
            x,
            found.value,
            colour,
            "dashes",
            errors=np.nan_to_num(found.error, posinf=0),
        )
        for colour, (name, found) in enumerate(continuum_values(sweep, results, "detectors").items())
    )
    top = range_with_zero(curve.y for curve in curves)[1] or 1.0
    return Plot(
        PlotAxis(varied.name, x.min(), x.max(), _MARGIN), PlotAxis(_MEASURED, 0.0, top, _MARGIN), curves
    )


def _heat_map(sweep: SweepPlan, results: Mapping[int, PointResult], detector: str) -> Plot:
    x, y = map(_axis_of_cells, sweep.ranges)
    if detector not in detector_names(results):
        return Plot(x, y)
    values = detector_values(sweep, results, detector)[np.ix_(*map(_nearest_values, sweep.ranges, (x, y)))]
    return Plot(
        x, y, heat_map=HeatMap(values, range_with_zero([values])[1] or 1.0, _MEASURED), title=detector
    )


def _nearest_values(varied: Range, axis: PlotAxis) -> NDArray[np.intp]:
    """For each of the even cells along an axis, the index of the value that is nearest to it."""
    steps = np.diff(varied.values)
    cells = (
        varied.count if np.allclose(steps, steps[:1], atol=0) else max(_CELLS_FOR_UNEVEN_VALUES, varied.count)
    )
    middles = axis.low + (np.arange(cells) + 0.5) * (axis.high - axis.low) / cells
    return np.asarray(np.abs(np.subtract.outer(middles, varied.values)).argmin(axis=1))


def _axis_of_cells(varied: Range) -> PlotAxis:
    """Each value lies in the middle of its cell."""
    low, high = min(values := varied.values), max(values)
    half_step = (high - low) / (varied.count - 1) / 2 if high > low else 0.5
    return PlotAxis(varied.name, low - half_step, high + half_step)
