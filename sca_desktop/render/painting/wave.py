"""The parts of a frame that are lines: curves, arrows and overlays, then the screens' patterns."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QTransform

from sca_desktop.render.frame import Frame, Lines
from sca_desktop.render.painting.paths import paint_paths
from sca_desktop.render.painting.pens import Pens, antialiased, colour, polygon, theme_on
from sca_desktop.render.painting.screens import paint_screen
from sca_desktop.render.theme import Series, Theme

_CURVE_WIDTHS = {
    Series.PROBABILITY: 1.8,
    Series.CURRENT: 1.5,
    Series.POTENTIAL: 2.0,
    Series.ENERGY: 1.5,
    Series.STATE: 1.4,
    Series.UP: 1.8,
    Series.DOWN: 1.8,
    Series.FIRST: 1.8,
    Series.SECOND: 1.8,
}
_OVERLAY_OPACITIES = {
    Series.POTENTIAL: 0.3,
    Series.WELL: 0.45,
    Series.VECTOR_POTENTIAL: 0.55,
    Series.CURRENT: 0.95,
}


def paint_wave(
    painter: QPainter, frame: Frame, panel_index: int, to_pixels: QTransform, theme: Theme, scale: float = 1.0
) -> None:
    """Paints a panel's lines: the wave's curves in 1D, or the overlays on its image."""
    panel, drawn = frame.panels[panel_index], frame.lines.get(panel_index, ())
    pens = Pens(painter, panel, to_pixels, theme_on(panel, frame.snapshot.scene.view, theme), scale)
    with antialiased(painter):
        if panel.kind == "curves":
            _curves(pens, drawn, ruled=not (frame.energy and frame.energy.middle))
        else:
            if panel.title == "Momentum":
                pens.cross_hairs(0, 0)
            for lines in drawn:
                _overlay(pens, lines)
        paint_paths(pens, frame, panel_index)
        for name in frame.snapshot.screens:
            paint_screen(pens, frame.snapshot, name)


def _overlay(pens: Pens, lines: Lines) -> None:
    width = 1.6 if lines.series is Series.TRACE else 1.0
    if lines.series in (Series.TRACE, Series.CURRENT):
        shadow = colour(pens.theme.plot, 0.7)
        _stroke(pens, lines, shadow, width, offset=0.8 * pens.scale)
    _stroke(pens, lines, pens.colour_of(lines.series, _OVERLAY_OPACITIES.get(lines.series, 1.0)), width)


def _curves(pens: Pens, curves: Sequence[Lines], ruled: bool) -> None:
    painter, box, axis = pens.painter, pens.box, pens.point(0, 0).y()
    painter.fillRect(box, colour(pens.theme.plot))
    if ruled:  # Across a magnified well, the rule would pass for a level.
        painter.setPen(pens.pen(colour(pens.theme.rule), 1.0))
        painter.drawLine(QLineF(box.left(), axis, box.right(), axis))
    for curve in curves:
        for path in curve.paths if curve.filled else ():
            # The curve hides the fill's edge, and a fill that is not smoothed is many times faster.
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(pens.colour_of(curve.series, 0.25))
            closed = np.vstack([path, path[[-1, 0]] * (1, 0) + (0, curve.base)])
            painter.drawPolygon(pens.to_pixels.map(polygon(closed)))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for curve in curves:
        _stroke(pens, curve, pens.colour_of(curve.series), _CURVE_WIDTHS.get(curve.series, 1.0))


def _stroke(pens: Pens, lines: Lines, tint: QColor, width: float, offset: float = 0.0) -> None:
    if not len(lines.paths):
        return
    painter, pen = pens.painter, pens.pen(tint, width)
    to_pixels = pens.to_pixels * QTransform.fromTranslate(offset, offset)
    if painter.paintEngine().type() != QPaintEngine.Type.Raster:
        painter.setPen(pen)
        for path in lines.paths:
            painter.drawPolyline(to_pixels.map(polygon(path)))
        return
    # Qt rasterises separate segments far faster than one long line that wiggles.
    joined = np.concatenate(lines.paths)
    starts = np.delete(np.arange(len(joined)), np.cumsum([len(path) for path in lines.paths]) - 1)
    if len(starts):
        pairs = to_pixels.map(polygon(joined[(starts[:, None] + (0, 1)).ravel()]))
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.setPen(pen)
        painter.drawLines(pairs.data(), len(starts))
