"""The plot of a screen that is a plane: its pattern as a heat map, or its hits."""

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import hits_on
from sca_desktop.lattice import inventory_of
from sca_desktop.render.picture.shot import Shot
from sca_desktop.render.plots.model import Curve, HeatMap, Plot, PlotAxis, range_with_zero
from sca_desktop.scene import Scene, unit_of
from sca_desktop.simulation import Snapshot

_LEAST_TOP = 1e-6
"""Rounding alone must not look like a pattern."""
_MOST_DOTS = 5000


def middle_line(pattern: NDArray[np.float64]) -> NDArray[np.float64]:
    """A screen's pattern along the line from its start to its end."""
    if pattern.ndim == 1:
        return pattern
    return np.asarray((pattern[(len(pattern) - 1) // 2] + pattern[len(pattern) // 2]) / 2)


def pattern_label(scene: Scene) -> str:
    """What a screen's values are."""
    return "∫|ψ|² dt" if scene.units.real else "Σ|ψ|²"


def pattern_plot(snapshot: Snapshot, name: str, top: float = 0.0) -> Plot:
    """The plot of a screen that is a plane. The colours reach up to its peak, or to `top` if that is more."""
    scene, pattern = snapshot.scene, snapshot.screens[name]
    note, length = inventory_of(scene).screens[name], unit_of(scene, "cells")
    (rows, columns), step = pattern.shape, note.spacing * length.factor
    x = PlotAxis(length.labelled("position"), -step / 2, (columns - 0.5) * step)
    y = PlotAxis(length.labelled("across"), -rows / 2 * step, rows / 2 * step)
    if note.particles:
        hits = hits_on(scene, name, pattern)
        along, across = (hits[:: len(hits) // _MOST_DOTS + 1] - (0, (rows - 1) / 2)).T * step
        dots = Curve(name, along, across, 0, "dots", f"{len(hits):,}")
        return Plot(x, y, (dots,), title=name, to_scale=True)
    factor, top = scene.scale.screen_factor(3), max(range_with_zero([pattern])[1], top, _LEAST_TOP)
    heat_map = HeatMap(pattern.T * factor, top * factor, pattern_label(scene))
    return Plot(x, y, heat_map=heat_map, title=name, to_scale=True)


def shot_pattern_plot(shot: Shot, name: str) -> Plot:
    """The same for a picture, with colours that hold still through a clip."""
    snapshot = shot.frame.snapshot
    if name not in snapshot.screens or snapshot.screens[name].ndim == 1:
        return Plot()
    return pattern_plot(snapshot, name, shot.readings.screen_top if shot.readings else 0.0)
