"""Draws a plot's curves, bars or heat map with a QPainter, as pictures and clips show them."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from sca_desktop.render.painting.pens import polygon
from sca_desktop.render.picture.lettering import Lettering, mapping
from sca_desktop.render.plots.model import OPACITIES, WIDTHS, Curve, HeatMap, Plot
from sca_desktop.render.wave.colours import SHADES, sequential
from sca_desktop.render.wave.shading import power_of_ten
from sca_desktop.render.wave.spacetime import strongest

_ROW = 16
_MOST_POINTS = 1000
_LEAST_NUMBERED = 1e-3
"""The numbers of a shorter y axis are too long for the room beside it, and share a power of ten."""


def paint_plot(pen: Lettering, rect: QRectF, plot: Plot) -> None:
    """Paints a plot, with its key and axes, inside `rect`."""
    if plot.bars:
        _bars(pen, rect, plot)
        return
    area = _key(pen, rect, plot)
    (left, right), (bottom, top) = plot.x.limits, plot.y.limits
    if plot.to_scale:
        area.setSize(
            QSizeF(right - left, top - bottom).scaled(area.size(), Qt.AspectRatioMode.KeepAspectRatio)
        )
    if plot.labels:
        _drawing(pen, rect, plot)
        return
    pen.painter.fillRect(area, QColor(pen.theme.plot))
    if plot.heat_map:
        _heat_map(pen, area, plot.title, plot.heat_map)
    pen.frame(area)
    pen.axis_below(area, left, right, plot.x.label)
    power = 0 if top - bottom >= _LEAST_NUMBERED else math.floor(math.log10(top - bottom))
    pen.axis_beside(area, bottom / 10**power, top / 10**power, plot.y.label, plot.y.suffix)
    for curve in plot.curves:
        _curve(pen, mapping((left, bottom, right, top), area), curve)
    if power:
        pen.text(f"×{power_of_ten(power)}", area.topLeft() + QPointF(5, 10) * pen.scale, 11, pen.theme.muted)


def _drawing(pen: Lettering, rect: QRectF, plot: Plot) -> None:
    """It takes the room of the axes too."""
    (left, right), (bottom, top) = plot.x.limits, plot.y.limits
    room = rect.adjusted(0, (_ROW * -(-len(plot.named) // 2) + 4) * pen.scale, 0, -8 * pen.scale)
    size = QSizeF(right - left, top - bottom).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
    area = QRectF(QPointF(room.center().x() - size.width() / 2, room.top()), size)
    to_pixels = mapping((left, bottom, right, top), area)
    for curve in plot.curves:
        if curve.style != "unseen":
            _curve(pen, to_pixels, curve)
    for label in plot.labels:
        pen.text(label.text, to_pixels.map(QPointF(label.x, label.y)), 12, pen.theme.muted, align=0.5)


def _key(pen: Lettering, rect: QRectF, plot: Plot) -> QRectF:
    """Names the curves at the top of `rect`, and returns the area left to plot in."""
    curves = plot.named.values()
    scale, columns = pen.scale, 1 if len(curves) < 3 else 2
    inner = rect.adjusted(42 * scale, 0, -10 * scale, -44 * scale)
    if len(curves) == 3 and max(pen.width(one.name, 12) for one in curves) > inner.width() / 2 - 52 * scale:
        columns = 1
    width = (inner.width() + 8 * scale) / columns
    for index, curve in enumerate(curves):
        row, column = divmod(index, columns)
        left, y = inner.left() + column * width, inner.top() + (row + 0.4) * _ROW * scale
        room, colour = width - 8 * scale, pen.theme.curve_colour(curve.colour)
        pen.text(curve.value, QPointF(left + room, y), 12, pen.theme.text, align=1)
        pen.text(curve.name, QPointF(left, y), 12, colour, room=room - 48 * scale * bool(curve.value))
    rows = -(-len(curves) // columns) + bool(plot.heat_map)
    area = inner.adjusted(0, (rows * _ROW + 2) * scale, 0, 0)
    area.setHeight(max(1.0, area.height()))
    return area


def _heat_map(pen: Lettering, area: QRectF, title: str, heat_map: HeatMap) -> None:
    """As the wave's do, its colours follow the root of the values, which keeps faint rings in sight."""
    tone = np.sqrt(np.nan_to_num(heat_map.values.T[::-1] / heat_map.top).clip(0, 1))
    rows = np.ascontiguousarray(sequential("ember")[(tone * (SHADES - 1)).astype(int)])
    image = QImage(rows.data, rows.shape[1], len(rows), 4 * rows.shape[1], QImage.Format.Format_RGBX8888)
    pen.painter.save()
    pen.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    pen.painter.drawImage(area, image.convertToFormat(QImage.Format.Format_RGB32))
    pen.painter.restore()
    text, at = f"{title}: {heat_map.label} to {heat_map.top:.3g}", area.topLeft() - QPointF(0, 11 * pen.scale)
    pen.text(text, at, 12, pen.theme.text, room=max(area.width(), 160 * pen.scale))


def _curve(pen: Lettering, to_pixels: QTransform, curve: Curve) -> None:
    painter, colour = pen.painter, pen.theme.curve_colour(curve.colour)
    points = np.column_stack([curve.x, curve.y])
    known = np.isfinite(curve.x) & np.isfinite(curve.y)
    pen.pen(colour, 1.0 if curve.style == "dashes" else 1.6 * WIDTHS.get(curve.style, 1.0))
    stroke, tint = painter.pen(), QColor(colour)
    tint.setAlphaF(OPACITIES.get(curve.style, 1.0))
    stroke.setColor(tint)
    painter.setPen(stroke)
    if curve.errors is not None:
        for (x, y), error in zip(points[known], np.nan_to_num(curve.errors[known]), strict=True):
            painter.drawLine(to_pixels.map(QLineF(x, y - error, x, y + error)))
    if curve.style in ("dashes", "hidden"):
        stroke.setDashPattern([4, 3])
        painter.setPen(stroke)
    if curve.style != "dots":
        for stretch in np.split(np.arange(len(points)), np.flatnonzero(np.diff(known)) + 1):
            if len(line := points[stretch[known[stretch]]]):
                painter.drawPolyline(to_pixels.map(polygon(line[strongest(line[:, 1], _MOST_POINTS)])))
    if curve.style in ("dots", "marked") and known.any():
        stroke.setWidthF(4.5 * pen.scale)
        stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
        painter.setPen(stroke)
        painter.drawPoints(to_pixels.map(polygon(points[known])))


def _bars(pen: Lettering, rect: QRectF, plot: Plot) -> None:
    scale = pen.scale
    step = min(38 * scale, rect.height() / len(plot.bars))
    for row, bar in enumerate(plot.bars):
        y = rect.top() + row * step + 7 * scale
        track = QRectF(rect.left() + 10 * scale, y + 9 * scale, rect.width() - 20 * scale, step / 4)
        pen.text(bar.name, QPointF(track.left(), y), 12, pen.theme.text, room=track.width() - 50 * scale)
        pen.text(bar.value, QPointF(track.right(), y), 12, pen.theme.text, align=1)
        pen.painter.fillRect(track, QColor(pen.theme.rule))
        track.setWidth(track.width() * max(0.0, bar.length) / plot.x.high)
        pen.painter.fillRect(track, QColor(pen.theme.curve_colour(bar.colour)))
