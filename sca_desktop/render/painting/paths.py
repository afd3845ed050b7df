"""Bohmian paths on a panel: lines that fade with age, and a dot where each is now."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPaintEngine, QTransform

from sca_desktop.render.frame import JOINT_AXES, Frame, Panel
from sca_desktop.render.painting.pens import Pens, colour, polygon
from sca_desktop.render.theme import Series
from sca_desktop.scene import COORDINATES, View
from sca_desktop.simulation import Trails

_FADING = ((0.94, 0.12), (0.88, 0.25), (0.81, 0.42), (0.73, 0.6), (0.64, 0.8), (0.0, 1.0))
"""From which share of its length on a line has which opacity."""
_SLAB = 1 / 16
"""A slice shows what is within this share of the grid from it."""


def path_bands(trails: Trails, view: View) -> Iterator[tuple[slice, float]]:
    """Which of the pieces to draw, and how opaque: the fainter, the more lines there are."""
    opacity, start = min(max(6.5 / trails.lines**0.5, 0.35), 0.95), None
    if trails.pieces.shape[2] == 2:
        yield slice(None), opacity
        return
    for age, share in ((1.0, 0.0), *_FADING) if view.path_length else ():
        stop = len(trails.ages) - int(np.searchsorted(trails.ages[::-1], age * view.path_length))
        if start is not None and stop > start:
            yield slice(start, stop), opacity * share
        start = stop


def path_colour(pens: Pens, view: View, opacity: float) -> QColor:
    """A hue that the wave's own colours lack."""
    if view.mode not in ("probability", "current", "momentum", "exposure"):
        return pens.colour_of(Series.PATH_HEAD, 0.8 * opacity)
    return pens.colour_of(Series.REAL if view.colours in ("ocean", "paper") else Series.PATH, opacity)


def paint_paths(pens: Pens, frame: Frame, index: int) -> None:
    """Paints a frame's paths on one of its panels, if it has any and the panel shows places."""
    trails, scene, panel = frame.snapshot.trails, frame.snapshot.scene, pens.panel
    if not (trails and scene.view.paths):
        return
    names = (*COORDINATES[: trails.heads.shape[1] - 1], "cycle")
    names = JOINT_AXES if scene.physics.particles == 2 else names
    if panel.kind == "curves" and panel.plane and names == ("x", "cycle"):
        base = next((one.base for one in frame.lines.get(index, ()) if one.series is Series.PROBABILITY), 0.0)
        paint_dots(pens, trails.heads * (1, 0) + (0, base), trails.count)
    if panel.kind == "curves" or not set(panel.labels) <= set(names):
        return
    axes = [names.index(label) for label in panel.labels]
    # Where the picture is of the whole run, the lines lie on its brightest parts all along.
    shadowed = panel.kind == "spacetime" or scene.view.mode == "exposure"
    for band, opacity in path_bands(trails, scene.view):
        near = _near(panel, scene.grid.size, trails.pieces[band, 1])
        pieces, numbers = trails.pieces[band][near][..., axes], trails.numbers[band][near]
        if shadowed:
            _stroke(pens, pieces, numbers, colour(pens.theme.plot, 0.8 * opacity), 0.75 * pens.scale)
        _stroke(pens, pieces, numbers, path_colour(pens, scene.view, opacity))
    paint_dots(pens, trails.heads[_near(panel, scene.grid.size, trails.heads)][:, axes], trails.count)


def paint_dots(pens: Pens, places: NDArray[np.floating], count: int) -> None:
    """Paints a dot at each row of u and v. They are the smaller, the larger the `count` of all paths."""
    if not len(places):
        return
    points = pens.to_pixels.map(polygon(places.astype(float)))
    width = min(max(16 / count**0.33, 1.6), 4.0)
    rim = [(colour(pens.theme.plot, 0.75), width + 1.6)] * (width > 2.2)
    for tint, size in (*rim, (pens.colour_of(Series.PATH_HEAD if rim else Series.PATH), width)):
        pen = pens.pen(tint, size)
        if not rim:  # Squares are far faster, and at this size look the same.
            pen.setCapStyle(Qt.PenCapStyle.SquareCap)
        pens.painter.setPen(pen)
        pens.painter.drawPoints(points)


def _near(panel: Panel, size: tuple[int, ...], points: NDArray[np.float32]) -> NDArray[np.bool_] | slice:
    if not (panel.kind == "slice" and panel.plane):
        return slice(None)
    across = 3 - sum(panel.plane.axes)
    return np.asarray(np.abs(points[:, across] - panel.plane.through[across]) <= _SLAB * size[across] + 0.5)


def _stroke(
    pens: Pens, pieces: NDArray[np.float32], numbers: NDArray[np.int32], tint: QColor, offset: float = 0.0
) -> None:
    if not len(pieces):
        return
    painter, pen = pens.painter, pens.pen(tint, 1.0)
    to_pixels = pens.to_pixels * QTransform.fromTranslate(offset, offset)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.setPen(pen)
    if painter.paintEngine().type() == QPaintEngine.Type.Raster:
        pairs = to_pixels.map(polygon(pieces.reshape(-1, 2).astype(float)))
        painter.drawLines(pairs.data(), len(pieces))
        return
    pieces = pieces[np.argsort(numbers, kind="stable")].astype(float)
    for run in np.split(pieces, np.flatnonzero((pieces[1:, 0] != pieces[:-1, 1]).any(axis=1)) + 1):
        painter.drawPolyline(to_pixels.map(polygon(np.concatenate([run[:1, 0], run[:, 1]]))))
