"""What a screen has gathered, in a band beside it: its pattern or its hits, and the Fraunhofer curve."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF

from sca_desktop.analysis import fraunhofer_curve, hits_on
from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import PanelExtent, Plane
from sca_desktop.render.painting.pens import Pens, colour, polygon
from sca_desktop.render.wave.spacetime import strongest
from sca_desktop.scene import FlatRectangle, Point, Style
from sca_desktop.simulation import Snapshot

_HEIGHT = 0.13
"""Of the band, as a share of the panel's longer side."""
_FULL_FROM = {2: 2e-2, 3: 1e-3}
"""By axes, about the probability that must cross a screen before its pattern has its full height."""
_MOST_POINTS = 600
_FEW_HITS = 1500
"""Up to this many are round dots; more are specks, which are quicker to draw and do not run together."""


@dataclass(frozen=True)
class _Band:
    """The strip beside a screen in which its pattern is drawn."""

    pens: Pens
    start: NDArray[np.float64]
    step: NDArray[np.float64]
    rise: NDArray[np.float64]

    @classmethod
    def beside(cls, pens: Pens, start: Point, end: Point, steps: int, spacing: float) -> "_Band | None":
        place = band_beside(pens.panel.extent, start, end, steps, spacing)
        return cls(pens, *place) if place else None

    def pixels(
        self, along: NDArray[np.intp] | NDArray[np.float64], heights: NDArray[np.float64]
    ) -> QPolygonF:
        points = self.start + along[:, None] * self.step + heights[:, None] * self.rise
        return self.pens.to_pixels.map(polygon(points))

    def outline(self, heights: NDArray[np.float64]) -> QPolygonF:
        kept = strongest(heights, _MOST_POINTS)
        return self.pixels(np.pad(kept, 1, "edge"), np.pad(heights[kept], 1))


def band_beside(
    extent: PanelExtent, start: Point, end: Point, steps: int, spacing: float
) -> tuple[NDArray[np.float64], ...] | None:
    """The start, the step and the rise of the band beside a screen.

    It stands on the screen's outer side if it fits there, even squeezed; else on the inner.
    """
    first, run = np.array(start), np.subtract(end, start)
    if (length := float(np.hypot(*run))) < 1 or steps < 2:
        return None
    low, high = np.reshape(extent, (2, 2))
    middle, rise = first + run / 2, np.array([-run[1], run[0]]) * (_HEIGHT * max(high - low) / length)
    if rise @ (middle - (low + high) / 2) < 0:
        rise = -rise
    for share in 1.0, 0.8, 0.6, 0.45, -1.0:
        if ((low <= middle + share * rise) & (middle + share * rise <= high)).all():
            break
    return first, run * spacing / max(length, (steps - 1) * spacing), share * rise


def paint_screen(pens: Pens, snapshot: Snapshot, name: str) -> None:
    scene, plane, pattern = snapshot.scene, pens.panel.plane, snapshot.screens[name]
    if not (plane and (note := inventory_of(scene).screens.get(name))):
        return
    if note.plane and pattern.ndim == 2:
        _paint_cut(pens, plane, note.plane, note.spacing, pattern, scene.physics.theta)
    if note.plane or pattern.ndim == 2 or not _lies_in(plane, note.start, note.end):
        return
    if not (
        band := _Band.beside(
            pens, plane.to_panel(note.start), plane.to_panel(note.end), len(pattern), note.spacing
        )
    ):
        return
    if note.particles:
        _hits(band, hits_on(scene, name, pattern), len(pattern))
    elif 0 < (highest := float(pattern.max())) < np.inf:
        crossed = float(pattern.sum()) * note.spacing * scene.physics.theta / _FULL_FROM[scene.grid.axes]
        _pattern(band, pattern * (min(crossed, 1.0) / highest))
    if (curve := fraunhofer_curve(scene, name, len(pattern))) is not None:
        path = QPainterPath()
        path.addPolygon(band.outline(curve))
        if note.particles:  # Without a clear lane, dashes are lost among the hits.
            pens.casing(path, 2.0, 1.0)
        pens.stroke(path, colour(pens.theme.text), 1.8 if note.particles else 1.2, (8, 3))


def _paint_cut(
    pens: Pens,
    plane: Plane,
    screen: FlatRectangle,
    spacing: float,
    pattern: NDArray[np.float64],
    theta: float,
) -> None:
    """The pattern of a screen that is a plane, along the line in which a slice cuts it."""
    normal, highest = 3 - sum(plane.axes), float(pattern.max())
    if not (0 < highest < np.inf and (ends := screen.cut(normal, plane.through[normal]))):
        return
    steps = round(math.dist(*ends) / spacing) + 1
    places = (np.linspace(*ends, steps) - screen.start) @ screen.steps(spacing).T / spacing**2
    places += (len(pattern) - 1) / 2, 0
    rows, columns = np.rint(places).astype(int).clip(0, np.subtract(pattern.shape, 1)).T
    start, end = map(plane.to_panel, ends)
    if band := _Band.beside(pens, start, end, steps, math.dist(start, end) / max(steps - 1, 1)):
        crossed = float(pattern.sum()) * spacing**2 * theta / _FULL_FROM[2]
        _pattern(band, pattern[rows, columns] * (min(crossed, 1.0) / highest))


def _lies_in(plane: Plane, start: Point, end: Point) -> bool:
    if not 1 < len(start) > max(plane.axes):
        return False
    others = [axis for axis in range(len(start)) if axis not in plane.axes]
    return all(abs(point[axis] - plane.through[axis]) <= 0.5 for point in (start, end) for axis in others)


def _fill(pens: Pens, outline: QPolygonF, tint: QColor) -> None:
    painter = pens.painter
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tint)
    painter.drawPolygon(outline)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _pattern(band: _Band, heights: NDArray[np.float64]) -> None:
    pens, outline = band.pens, band.outline(heights)
    for tint in colour(pens.theme.plot, 0.65), pens.colour_of(Style.INSTRUMENT, 0.35):
        _fill(pens, outline, tint)
    pens.painter.setPen(pens.pen(pens.colour_of(Style.INSTRUMENT), 1.0))
    pens.painter.drawPolyline(outline)


def _hits(band: _Band, hits: NDArray[np.float64], steps: int) -> None:
    pens, few = band.pens, len(hits) <= _FEW_HITS
    corners = np.array([-0.5, -0.5, steps - 0.5, steps - 0.5]), np.array([0.0, 1.0, 1.0, 0.0])
    _fill(pens, band.pixels(*corners), colour(pens.theme.plot, 0.92))
    pen = pens.pen(
        pens.colour_of(Style.INSTRUMENT), 2.2 if few else 1.6 if len(hits) < 4 * _FEW_HITS else 1.0
    )
    pen.setCapStyle(Qt.PenCapStyle.RoundCap if few else Qt.PenCapStyle.SquareCap)
    pens.painter.setPen(pen)
    pens.painter.drawPoints(band.pixels(hits[:, 0], 0.05 + 0.92 * hits[:, 1]))
