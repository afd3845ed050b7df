"""The names of a plot's curves, each with its present value."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.widgets.chart import bullet_of
from sca_desktop.render import Plot, Theme

_GAP = 6


class PlotKey(QWidget):
    """The key of a plot: a row for each curve, with its colour, name and value."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[str, str, str]] = []
        """Colour, name and value."""
        self._bullets: list[str] = []

    def show_plot(self, plot: Plot, theme: Theme) -> None:
        rows = [
            (theme.curve_colour(curve.colour), " ".join(name.split()), curve.value)
            for name, curve in plot.named.items()
        ]
        if rows != self.rows:
            self.rows, self._bullets = rows, list(map(bullet_of, plot.named.values()))
            self.setMinimumHeight(len(rows) * self.fontMetrics().lineSpacing())
            self.setAccessibleDescription(", ".join(f"{name} {value}" for _, name, value in rows))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        with QPainter(self) as painter:
            for index, (colour, name, value) in enumerate(self.rows):
                line = QRect(0, index * metrics.lineSpacing(), self.width(), metrics.lineSpacing())
                painter.setPen(QColor(colour))
                painter.drawText(line, Qt.AlignmentFlag.AlignLeft, self._bullets[index])
                painter.setPen(self.palette().text().color())
                painter.drawText(line, Qt.AlignmentFlag.AlignRight, value)
                room = line.adjusted(
                    metrics.horizontalAdvance("● ") - 2, 0, -metrics.horizontalAdvance(value) - _GAP, 0
                )
                shown = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room.width())
                painter.drawText(room, Qt.AlignmentFlag.AlignLeft, shown)
