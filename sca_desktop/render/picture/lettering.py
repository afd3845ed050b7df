"""Text and axes at a picture's own size."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTransform

from sca_desktop.render.frame import PanelExtent
from sca_desktop.render.theme import Theme

_TICK = 4
_SMALL = 11


def round_below(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is not above `value`."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max((digit for digit in (2, 5) if digit * decade <= value), default=1)


def ticks(low: float, high: float, most: float) -> list[float]:
    low, high = sorted((low, high))
    if not 0 < high - low < math.inf:
        return []
    step = round_below(2.5 * (high - low) / max(2.5, most))
    if math.floor(high / step + 1e-9) <= math.ceil(low / step - 1e-9):  # One tick alone gives no scale.
        step = round_below(0.9 * step)
    return [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def mapping(extent: PanelExtent, rect: QRectF) -> QTransform:
    """The transform from coordinates in which v points up, to pixels."""
    left, bottom, right, top = extent
    across, down = rect.width() / (right - left), rect.height() / (top - bottom)
    return QTransform(across, 0, 0, -down, rect.left() - left * across, rect.bottom() + bottom * down)


@dataclass(frozen=True)
class Lettering:
    """A painter of a picture's text, frames and axes.

    Sizes and distances are multiplied by `scale`; places are in pixels.
    """

    painter: QPainter
    theme: Theme
    scale: float

    def width(self, text: str, size: float) -> float:
        return QFontMetricsF(self._font(size, False)).horizontalAdvance(text)

    def text(
        self,
        text: str,
        at: QPointF,
        size: float,
        colour: str,
        *,
        align: float = 0.0,
        room: float | None = None,
        bold: bool = False,
    ) -> None:
        """`at` is level with the middle of the capitals, and `align` of the way along the text."""
        font = self._font(size, bold)
        metrics = QFontMetricsF(font)
        if room is not None:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, max(0.0, room))
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(
            at + QPointF(-align * metrics.horizontalAdvance(text), metrics.capHeight() / 2), text
        )

    def pen(self, colour: str, width: float = 1.0) -> None:
        pen = QPen(QColor(colour), max(1.0, width * self.scale))
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def frame(self, rect: QRectF) -> None:
        self.pen(self.theme.rule, 0.75)
        half = self.painter.pen().widthF() / 2
        self.painter.drawRect(rect.adjusted(-half, -half, half, half))

    def axis_below(self, rect: QRectF, low: float, high: float, label: str) -> None:
        scale, muted = self.scale, self.theme.muted
        for value in ticks(low, high, rect.width() / (55 * scale)):
            x = rect.left() + rect.width() * (value - low) / (high - low)
            self.pen(muted, 0.75)
            self.painter.drawLine(QLineF(x, rect.bottom(), x, rect.bottom() + _TICK * scale))
            self.text(_number(value), QPointF(x, rect.bottom() + 13 * scale), _SMALL, muted, align=0.5)
        below = QPointF(rect.center().x(), rect.bottom() + 29 * scale)
        self.text(label, below, 12, self.theme.text, align=0.5, room=rect.width())

    def axis_beside(self, rect: QRectF, low: float, high: float, label: str = "", suffix: str = "") -> None:
        """With `low` equal to `high` there is only the label."""
        scale, muted, widest = self.scale, self.theme.muted, 0.0
        for value in ticks(low, high, rect.height() / (30 * scale)):
            y, text = rect.bottom() - rect.height() * (value - low) / (high - low), _number(value) + suffix
            self.pen(muted, 0.75)
            self.painter.drawLine(QLineF(rect.left(), y, rect.left() - _TICK * scale, y))
            self.text(text, QPointF(rect.left() - 7 * scale, y), _SMALL, muted, align=1)
            widest = max(widest, self.width(text, _SMALL))
        self.painter.save()
        self.painter.translate(rect.left() - widest - 16 * scale, rect.center().y())
        self.painter.rotate(-90)
        self.text(label, QPointF(), 12, self.theme.text, align=0.5, room=rect.height())
        self.painter.restore()

    def _font(self, size: float, bold: bool) -> QFont:
        font = QFont()
        font.setPixelSize(max(1, round(size * self.scale)))
        font.setBold(bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        return font


def _number(value: float) -> str:
    short = f"{value / 1000:g}k" if 1e4 <= abs(value) < 1e6 else f"{value + 0.0:g}"
    return short.replace("-", "−")
