"""Plots of a sweep's results so far: curves over one parameter, or heat maps over two."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import (
    PointResult,
    Range,
    SweepPlan,
    as_coincidences,
    continuum_values,
    detector_names,
    detector_values,
    stacked,
)
from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.render.plots.model import Curve, HeatMap, Plot, PlotAxis, range_with_zero
from sca_desktop.render.plots.patterns import middle_line
from sca_desktop.scene import Slider, unit_of
from sca_desktop.simulation import coordinate_names

_MEASURED = "probability"
_MARGIN = 0.04
FINAL_MEANS = {
    "position": ("final position", "⟨{}⟩", "cells"),
    "spread": ("final spread", "Δ{}", "cells"),
    "momentum": ("final wave number", "⟨k{}⟩", "rad/cell"),
    "purity": ("final purity", "Tr ρ₁²", ""),
    "energy": ("final energy", "⟨E⟩", "rad/cycle"),
    "spin": ("final spin", "⟨σ{}⟩", ""),
}
"""The observables that a sweep can plot: their axis, their curves' names, and their unit."""
_CELLS_FOR_UNEVEN_VALUES = 400


def sweep_plots(sweep: SweepPlan, results: Mapping[int, PointResult]) -> list[Plot]:
    """All the plots of a sweep: one with a curve per detector or, over two parameters, one per detector."""
    if any(result.coincidences for result in results.values()):  # They tell more than the mean numbers do.
        results = as_coincidences(results)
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


def sweep_screen_plot(sweep: SweepPlan, results: Mapping[int, PointResult], screen: str) -> Plot:
    """A screen's pattern against the one parameter of a sweep that keeps screens, as a heat map."""
    scene, (varied,) = in_cells(sweep.scene), sweep.ranges
    x, length = _axis_of_cells(sweep, varied), unit_of(scene, "cells")
    lines = {
        index: {screen: middle_line(np.array(result.screens[screen]))}
        for index, result in results.items()
        if screen in result.screens
    }
    patterns = stacked(sweep, lines).get(screen)
    if patterns is None:
        return Plot(x, PlotAxis(length.labelled("position")))
    step = inventory_of(scene).screens[screen].spacing * length.factor
    y = PlotAxis(length.labelled("position"), -step / 2, (patterns.shape[1] - 0.5) * step)
    # Rounding alone must not look like a pattern.
    least = 1e-6 * scene.scale.screen_factor(scene.grid.axes)
    top = max(range_with_zero([patterns])[1], least)
    label = "∫|ψ|² dt" if scene.units.real else "Σ|ψ|²"
    return Plot(x, y, heat_map=HeatMap(patterns[_nearest_values(varied, x)], top, label), title=screen)


def sweep_mean_plot(sweep: SweepPlan, results: Mapping[int, PointResult], name: str) -> Plot:
    """One of the `FINAL_MEANS` against the one parameter of a sweep that keeps observables."""
    (varied,), (quantity, curve_name, unit) = sweep.ranges, FINAL_MEANS[name]
    x = np.array(varied.values, float)
    found = stacked(sweep, {index: result.observables for index, result in results.items()}).get(name)
    columns = () if found is None else found.reshape(len(x), -1).T
    names = coordinate_names(sweep.scene)
    curves = tuple(
        Curve(curve_name.format(names[axis]), x, y, axis, "marked") for axis, y in enumerate(columns)
    )
    low, high = range_with_zero(curve.y for curve in curves)
    return Plot(
        PlotAxis(_label(sweep, varied), x.min(), x.max(), _MARGIN),
        PlotAxis(unit_of(sweep.scene, unit).labelled(quantity), low, max(high, low + 1e-6), _MARGIN),
        curves,
    )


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
        PlotAxis(_label(sweep, varied), x.min(), x.max(), _MARGIN),
        PlotAxis(
            "particles" if any(one.coincidences for one in results.values()) else _MEASURED, 0.0, top, _MARGIN
        ),
        curves,
    )


def _heat_map(sweep: SweepPlan, results: Mapping[int, PointResult], detector: str) -> Plot:
    x, y = (_axis_of_cells(sweep, varied) for varied in sweep.ranges)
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


def _label(sweep: SweepPlan, varied: Range) -> str:
    slider = sweep.scene.parameters[varied.name]
    if not isinstance(slider, Slider):
        return varied.name
    return (slider.label or varied.name) + (f" ({slider.unit})" if slider.unit else "")


def _axis_of_cells(sweep: SweepPlan, varied: Range) -> PlotAxis:
    """Each value lies in the middle of its cell."""
    low, high = min(values := varied.values), max(values)
    half_step = (high - low) / (varied.count - 1) / 2 if high > low else 0.5
    return PlotAxis(_label(sweep, varied), low - half_step, high + half_step)
