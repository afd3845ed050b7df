"""The colour bar."""

import numpy as np
from PySide6.QtCore import QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QImage, QPainter, QPen

from sca_desktop.render.frame import Legend
from sca_desktop.render.painting.pens import SMALL_TEXT, antialiased, colour, sized_font
from sca_desktop.render.theme import Theme

_THICKNESS = 10


def paint_legend(
    painter: QPainter, rect: QRect | QRectF, legend: Legend, theme: Theme, scale: float = 1.0
) -> None:
    """Paints a colour bar with its title and ticks.

    It is upright in a tall `rect`, which should be 64 pixels wide; level in a wide one, 30 high.
    """
    rect = QRectF(rect)
    upright = rect.height() > rect.width()
    with antialiased(painter):
        painter.setFont(sized_font(painter, SMALL_TEXT * scale))
        metrics = QFontMetricsF(painter.font())
        line, gap, thickness = metrics.height(), 3 * scale, _THICKNESS * scale
        if upright:
            wrapped = metrics.boundingRect(rect, Qt.TextFlag.TextWordWrap, legend.title)
            title = QRectF(rect.left(), rect.top(), rect.width(), wrapped.height())
            bar = QRectF(rect.left() + scale, title.bottom() + 0.8 * line, thickness, 0)
            bar.setBottom(rect.bottom() - line / 2)
        else:
            title = QRectF(rect.left(), rect.top(), metrics.horizontalAdvance(legend.title) + scale, line)
            bar = QRectF(title.right() + line, title.center().y() - thickness / 2, 0, thickness)
            bar.setRight(rect.right() - line / 2)
        if bar.isEmpty():
            return
        painter.setPen(colour(theme.text))
        painter.drawText(title, Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap, legend.title)
        _bar(painter, bar, legend, upright)
        painter.setPen(QPen(colour(theme.rule), scale))
        painter.drawRect(bar)
        painter.setPen(QPen(colour(theme.muted), scale))
        taken = QRectF()
        for place, text in legend.ticks:
            label = QRectF(0, 0, metrics.horizontalAdvance(text) + 2 * gap, line)
            if upright:
                y = bar.bottom() - place * bar.height()
                tick = QLineF(bar.right(), y, bar.right() + gap, y)
                label.moveTo(tick.x2(), y - line / 2)
            else:
                x = bar.left() + place * bar.width()
                tick = QLineF(x, bar.bottom(), x, bar.bottom() + gap)
                label.moveTo(min(x - label.width() / 2, rect.right() - label.width()), tick.y2())
            if not label.intersects(taken):
                painter.drawLine(tick)
                painter.drawText(label, Qt.AlignmentFlag.AlignCenter, text)
                taken = label


def _bar(painter: QPainter, bar: QRectF, legend: Legend, upright: bool) -> None:
    pixels = np.ascontiguousarray(legend.colours[::-1] if upright else legend.colours)
    width, height = (1, len(pixels)) if upright else (len(pixels), 1)
    painter.drawImage(
        bar, QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()
    )
