"""A plot in a window of its own."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog, QWidget

from sca_desktop.gui.panels.plots.key import PlotKey
from sca_desktop.gui.widgets.basic import column_of, row_of
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render import Plot, Theme

_SHARE_OF_THE_WINDOW = 0.7
_MAGNIFIED = 1.3
_KEY_DIGITS = 24


class LargePlot(QDialog):
    """A large chart with its key, which follows the small one and blocks nothing."""

    def __init__(self, owner: QWidget, theme: Theme, buttons: Sequence[QWidget]) -> None:
        super().__init__(owner)
        self.chart = Chart("Enlarged plot", theme, with_legend=False, magnified=_MAGNIFIED)
        self.key = PlotKey()
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * _MAGNIFIED)
        self.key.setFont(font)
        self.key.setFixedWidth(self.key.fontMetrics().horizontalAdvance("0") * _KEY_DIGITS)
        side = column_of(self.key)
        side.setStretch(0, 1)
        side.addLayout(row_of(*buttons))
        row = row_of(self.chart, spacing=10)
        row.setStretch(0, 1)
        row.addLayout(side)
        row.setContentsMargins(8, 8, 10, 8)
        self.setLayout(row)
        behind = owner.window()
        self.resize(behind.size() * _SHARE_OF_THE_WINDOW)
        self.move(behind.pos() + behind.rect().bottomLeft() / 6 + QPoint(20, 0))  # Clear of the sliders.

    def show_plot(self, plot: Plot, name: str) -> None:
        self.setWindowTitle(name)
        self.chart.show_plot(plot)
        self.key.show_plot(plot, self.chart.theme)
        self.key.setVisible(bool(plot.curves))
