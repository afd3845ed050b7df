"""The names of a plot's curves, each with its present value."""

from collections.abc import Iterator

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.widgets.chart import bullet_of
from sca_desktop.render import Curve, Plot, Theme

_GAP = 6


class PlotKey(QWidget):
    """The key of a plot: a row for each curve, with its colour, name and value."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[str, str, str]] = []
        """Colour, name and value."""
        self._lines: list[tuple[str, str, str, str]] = []

    def show_plot(self, plot: Plot, theme: Theme) -> None:
        curves = plot.named.values()
        rows = [(theme.curve_colour(one.colour), " ".join(one.name.split()), one.value) for one in curves]
        if rows != self.rows:
            self.rows = rows
            self._lines = [
                line for curve, row in zip(curves, rows, strict=True) for line in _lines(curve, *row)
            ]
            self.setMinimumHeight(len(self._lines) * self.fontMetrics().lineSpacing())
            self.setAccessibleDescription(", ".join(f"{name} {value}" for _, name, value in rows))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        indent = metrics.horizontalAdvance("● ") - 2
        with QPainter(self) as painter:
            for index, (bullet, colour, name, value) in enumerate(self._lines):
                line = QRect(0, index * metrics.lineSpacing(), self.width(), metrics.lineSpacing())
                painter.setPen(QColor(colour))
                painter.drawText(line, Qt.AlignmentFlag.AlignLeft, bullet)
                painter.setPen(self.palette().text().color())
                painter.drawText(line, Qt.AlignmentFlag.AlignRight, value)
                room = line.adjusted(indent, 0, -metrics.horizontalAdvance(value) - _GAP, 0)
                shown = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room.width())
                painter.drawText(room, Qt.AlignmentFlag.AlignLeft, shown)


def _lines(curve: Curve, colour: str, name: str, value: str) -> Iterator[tuple[str, str, str, str]]:
    """A row's lines, each with its bullet. What sets a kept curve apart has a line of its own."""
    own, _, setting = name.rpartition(" (") if curve.style == "kept" else (name, "", "")
    yield bullet_of(curve), colour, own, value
    if setting:
        yield "", colour, f"({setting}", ""
