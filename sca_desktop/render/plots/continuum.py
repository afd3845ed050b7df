"""Plots of how a scene's results come near the continuum's as the cell shrinks."""

import math
from collections.abc import Sequence

import numpy as np

from sca_desktop.analysis import Continuum, Estimate, Estimates
from sca_desktop.render.plots.model import Curve, Plot, PlotAxis, range_with_zero
from sca_desktop.render.plots.patterns import middle_line
from sca_desktop.scene import Unit
from sca_desktop.simulation import named_pairs

_MARGIN = 0.06
_MOST_PLOTS = 12


def continuum_plots(continuum: Continuum) -> list[Plot]:
    """For each detector and level, its value in each run against the cell; for each screen, its patterns."""
    runs, units = continuum.runs, continuum.scene.units
    cell, energy = (Unit(unit, units.symbol(unit)) for unit in ("cells", "rad/cycle"))
    cells = np.array([run.cell for run in runs])

    def approach(title: str, label: str, values: Sequence[float], limit: Estimate, colour: int) -> Plot:
        error = limit.error if math.isfinite(limit.error) else 0.0
        curves = [Curve(continuum.method, cells, np.array(values), colour, "marked")]
        if error:
            at, value = np.array([0, cells[0]]), np.full(2, limit.value)
            curves.append(Curve("", at, value, None, "dashes"))
            curves.append(
                Curve(f"continuum: {limit}", at[:1], value[:1], None, "dots", errors=np.array([error]))
            )
        shown = [*values, limit.value - error, limit.value + error]
        x = PlotAxis(cell.labelled("cell size"), 0.0, cells[0], _MARGIN)
        return Plot(x, PlotAxis(label, min(shown), max(shown), _MARGIN), tuple(curves), title=title)

    if not runs:
        return [Plot(remark="No run has finished.")]
    plots = [
        approach(name, "probability", [run.detectors[name] for run in runs], limit, colour)
        for colour, (name, limit) in enumerate(continuum.detectors.items())
    ]
    plots += [
        approach(name, "probability", [named_pairs(run.coincidences)[name] for run in runs], limit, colour)
        for colour, (name, limit) in enumerate(named_pairs(continuum.coincidences).items())
    ]
    if continuum.purity:
        plots.append(approach("purity", "Tr ρ₁²", [run.purity or 0.0 for run in runs], continuum.purity, 0))
    plots += [
        approach(f"state {n}", energy.labelled("energy"), [run.energies[n] for run in runs], limit, n)
        for n, limit in enumerate(continuum.energies)
    ]
    for name, whole in continuum.screens.items():
        pattern = Estimates(middle_line(whole.value), middle_line(whole.error))
        points = np.arange(len(pattern), dtype=float)
        curves = [
            Curve(f"cell {cell.format(run.cell, 3)}", points, middle_line(run.screens[name]), colour)
            for colour, run in enumerate(runs[:: max(len(runs) - 1, 1)])
        ]
        if np.isfinite(pattern.error).all():
            curves.append(Curve("continuum", points, pattern.value, None, "dashes", errors=pattern.error))
        y = PlotAxis("∫ density dt", *range_with_zero(curve.y for curve in curves), _MARGIN)
        plots.append(Plot(PlotAxis("point", 0.0, points[-1]), y, tuple(curves), title=name))
    return plots[:_MOST_PLOTS]
