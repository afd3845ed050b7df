"""The strip that says what the colours mean."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sca_desktop.render import LIGHT, Legend, Theme, paint_legend

_WIDTH = 70
_TALLEST = 320


class LegendStrip(QWidget):
    """The strip that says what the picture's colours mean."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._legend: Legend | None = None
        self._theme = LIGHT
        self.set_scale(1.0)
        self.setAccessibleName("Legend")

    def set_legend(self, legend: Legend) -> None:
        old, self._legend = self._legend, legend
        same_words = old is not None and (old.title, old.ticks) == (legend.title, legend.ticks)
        if not (old and same_words and np.array_equal(old.colours, legend.colours)):
            self.setAccessibleDescription(legend.title)
            self.update()

    def set_scale(self, scale: float) -> None:
        self._scale = scale
        self.setFixedWidth(round(_WIDTH * scale))

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._legend:
            height = min(self.height() - 24, _TALLEST * self._scale)
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                area = QRectF(0, (self.height() - height) / 2, self.width() - 4, height)
                paint_legend(painter, area, self._legend, self._theme, self._scale)
