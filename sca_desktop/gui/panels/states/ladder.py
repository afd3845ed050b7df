"""A list of levels, highest first, beside a ladder whose rungs stand at their energies."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QFrame, QListWidget, QListWidgetItem, QWidget

from sca_desktop.analysis import Estimate, with_error
from sca_desktop.gui.panels.states.search import THUMBNAIL, Level
from sca_desktop.gui.widgets.basic import row_of, tone_colour
from sca_desktop.scene import Unit

_RUNGS_WIDTH, _RUNG_LENGTH, _MARGIN = 64, 30, 10


class Ladder(QWidget):
    """The list of levels that were found, beside rungs at their energies."""

    def __init__(self) -> None:
        super().__init__()
        self.levels: list[Level] = []
        self.rows = QListWidget()
        self.rows.setAccessibleName("Energy levels")
        self.rows.setFrameShape(QFrame.Shape.NoFrame)
        self.rows.setIconSize(THUMBNAIL)
        self.rows.setSpacing(1)
        self.rows.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.rows.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rows.viewport().installEventFilter(self)
        layout = row_of(self.rows)
        layout.setContentsMargins(_RUNGS_WIDTH, 0, 0, 0)
        self.setLayout(layout)

    def show_levels(self, levels: list[Level], unit: Unit) -> None:
        self.rows.clear()
        self.levels = levels[::-1]
        for level in self.levels:
            thumbnail, picture = QIcon(), QPixmap.fromImage(level.thumbnail)
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
                thumbnail.addPixmap(picture, mode)
            self.rows.addItem(QListWidgetItem(thumbnail, ""))
        self.show_energies(unit)
        self.rows.scrollToBottom()

    def show_energies(self, unit: Unit, continuum: Sequence[Estimate] = ()) -> None:
        """Writes each level's energy and, once it has an error bar, the `continuum`'s, which is rising."""
        limits = continuum[::-1] if len(continuum) == len(self.levels) else ()
        for row, level in enumerate(self.levels):
            text = unit.format(level.energy, 5)
            if limits and math.isfinite((limit := limits[row]).error):
                text += "\n→ " + with_error(limit.value, limit.error, factor=unit.factor).replace(" ±", "\n±")
            else:
                text = text.replace(" ", "\n", 1)
            text += f"\nspin {level.spin}" * bool(level.spin)
            self.rows.item(row).setText(text if level.bound else f"{text}\nnot bound")

    def chosen(self) -> list[Level]:
        return [
            self.levels[row] for row in sorted(map(self.rows.row, self.rows.selectedItems()), reverse=True)
        ]

    def eventFilter(self, watched: object, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.update(
                0, 0, _RUNGS_WIDTH, self.height()
            )  # the rows have scrolled, or their selection changed
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.levels:
            return
        top, span = self.levels[0].energy, self.levels[0].energy - self.levels[-1].energy
        quiet, accent = tone_colour("remark", self.palette()), self.palette().accent().color()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row in sorted(range(len(self.levels)), key=lambda row: self.rows.item(row).isSelected()):
                item = self.rows.item(row)
                depth = (top - self.levels[row].energy) / span if span > 0 else 0.5
                end = QPointF(_RUNG_LENGTH, _MARGIN + depth * (self.height() - 2 * _MARGIN))
                painter.setPen(QPen(accent if item.isSelected() else quiet, 2))
                painter.drawLine(QPointF(2, end.y()), end)
                if 0 <= (y := self.rows.visualItemRect(item).center().y()) <= self.height():
                    painter.setPen(QPen(painter.pen().color(), 0.6))
                    painter.drawLine(end, QPointF(_RUNGS_WIDTH, y))
