"""Qt's drawing calls, in pixels, with the colours and sizes of one panel."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import shiboken6
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from sca_desktop.render.frame import Panel
from sca_desktop.render.theme import DARK, LIGHT, Series, Theme
from sca_desktop.render.wave.colours import has_light_ground
from sca_desktop.scene import Style, View

SMALL_TEXT = 11
_CASING = 2.6


def colour(name: str, alpha: float = 1.0) -> QColor:
    tint = QColor(name)
    tint.setAlphaF(alpha)
    return tint


def polygon(points: NDArray[np.float64]) -> QPolygonF:
    """Rows of two coordinates, copied in one go."""
    result = QPolygonF()
    if len(points):
        result.resize(len(points))
        memory = shiboken6.VoidPtr(result.data(), 16 * len(points), True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory, np.float64).reshape(-1, 2)[:] = points  # type: ignore[call-overload]
    return result


def sized_font(painter: QPainter, pixels: float, bold: bool = False) -> QFont:
    font = QFont(painter.font())
    font.setPixelSize(min(max(round(pixels), 1), 2000))
    font.setBold(bold)
    return font


@contextmanager
def antialiased(painter: QPainter) -> Iterator[None]:
    """Leaves the painter as it was found."""
    painter.save()
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        yield
    finally:
        painter.restore()


def theme_on(panel: Panel, view: View, theme: Theme) -> Theme:
    """The theme to draw with on a panel. Over an image it suits the colour map's ground, not the window."""
    if panel.kind == "curves":
        return theme
    return LIGHT if has_light_ground(view.colours) else DARK


@dataclass(frozen=True)
class Pens:
    """A painter on one panel, with the theme and scale from which its pens and labels are made."""

    painter: QPainter
    panel: Panel
    to_pixels: QTransform
    theme: Theme
    scale: float

    @property
    def box(self) -> QRectF:
        """The panel, in pixels."""
        return self.rectangle(self.panel.extent)

    def rectangle(self, bounds: Sequence[float]) -> QRectF:
        left, bottom, right, top = bounds
        return self.to_pixels.mapRect(QRectF(left, bottom, right - left, top - bottom))

    def point(self, u: float, v: float) -> QPointF:
        return self.to_pixels.map(QPointF(u, v))

    def colour_of(self, style: Style | Series, alpha: float = 1.0) -> QColor:
        return colour(self.theme.colours[style], alpha)

    def pen(self, tint: QColor, width: float, dashes: Sequence[float] = ()) -> QPen:
        """`dashes` are lengths in pixels, on and off in turn."""
        pen = QPen(tint, width * self.scale)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap if dashes else Qt.PenCapStyle.RoundCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin if width > 2 else Qt.PenJoinStyle.BevelJoin)
        if dashes:
            pen.setDashPattern([length / width for length in dashes])
        return pen

    def stroke(self, path: QPainterPath, tint: QColor, width: float, dashes: Sequence[float] = ()) -> None:
        self.painter.setPen(self.pen(tint, width, dashes))
        self.painter.drawPath(path)

    def casing(self, path: QPainterPath, width: float, alpha: float = 0.5) -> None:
        """A rim in the colour of the ground, which keeps a line clear over the brightest wave."""
        self.stroke(path, colour(self.theme.plot, alpha), width + _CASING)

    def cross_hairs(self, u: float, v: float) -> None:
        box, at = self.box, self.point(u, v)
        self.painter.setPen(self.pen(self.colour_of(Style.GUIDE, 0.25), 1.0))
        self.painter.drawLine(QLineF(box.left(), at.y(), box.right(), at.y()))
        self.painter.drawLine(QLineF(at.x(), box.top(), at.x(), box.bottom()))

    def tag_size(self, text: str, pixels: float, bold: bool = False) -> QSizeF:
        size = QFontMetricsF(sized_font(self.painter, pixels * self.scale, bold)).size(0, text)
        return size + QSizeF(0.7, 0.2) * pixels * self.scale

    def clear_of(self, taken: list[QRectF], at: QPointF, size: QSizeF, way: int = 1) -> QPointF:
        """A centre for a tag, moved down from `at`, or up, until it covers none of `taken`. It joins them."""
        room = QRectF(QPointF(), size)
        room.moveCenter(at)
        while hit := next((one for one in taken if one.intersects(room)), None):
            room.moveTop(hit.bottom() + 1 if way > 0 else hit.top() - size.height() - 1)
        taken.append(room)
        return room.center()

    def tag(
        self, at: QPointF, text: str, tint: QColor, pixels: float, *, bold: bool = False, inside: bool = True
    ) -> QRectF:
        """Plain text on a backing, centred on `at` or, to stay `inside` the panel, as near as may be."""
        backing = QRectF(QPointF(), self.tag_size(text, pixels, bold))
        backing.moveCenter(at)
        if inside:
            gap = 3 * self.scale
            room = self.box.adjusted(gap, gap, -gap, -gap)
            backing.moveLeft(max(min(backing.left(), room.right() - backing.width()), room.left()))
            backing.moveTop(max(min(backing.top(), room.bottom() - backing.height()), room.top()))
        painter, ground = self.painter, QPainterPath()
        ground.addRoundedRect(backing, 4 * self.scale, 4 * self.scale)
        painter.fillPath(ground, colour(self.theme.plot, 0.72))
        painter.setFont(sized_font(painter, pixels * self.scale, bold))
        painter.setPen(tint)
        painter.drawText(backing, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        return backing
