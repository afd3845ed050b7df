"""The controls above the panels of a 3D scene."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QToolButton, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.render import slice_point
from sca_desktop.scene import COORDINATES, PROJECTIONS, View, from_cells, unit_of


def change_view(document: Document, **changes: Any) -> None:
    """Changes some fields of the view. `slices` are given in cells."""
    changes = from_cells(View, changes, document.in_cells.scale)
    document.set_view(View.model_validate(document.scene.view.merged(changes)))


class Header(QWidget):
    """The row of controls above one panel of a 3D scene."""

    def __init__(self, document: Document, text: str = "") -> None:
        super().__init__()
        self._document = document
        self.label = QLabel(text, self)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 6, 12, 0)
        self._row.addWidget(self.label)
        self.setFixedHeight(2 * self.fontMetrics().height())

    def follow(self) -> None:
        """Shows what the document says."""


class SliceHeader(Header):
    """The header with the slider that moves a slice along `axis`."""

    def __init__(self, document: Document, axis: int) -> None:
        super().__init__(document)
        self._axis = axis
        self.slider = QSlider(Qt.Orientation.Horizontal, self)
        self.slider.setAccessibleName(f"Position of the slice along {COORDINATES[axis]}")
        self.slider.valueChanged.connect(self._move)
        self.label.setMinimumWidth(self.fontMetrics().horizontalAdvance("z = 00.00 nm"))
        self._row.addWidget(self.slider, 1)

    def follow(self) -> None:
        scene = self._document.in_cells
        at, unit = slice_point(scene)[self._axis], unit_of(scene, "cells", self._axis)
        self.label.setText(f"{COORDINATES[self._axis]} = {unit.format(at) if unit.physical else round(at)}")
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, scene.grid.size[self._axis] - 1)
            self.slider.setValue(round(at))

    def _move(self, position: int) -> None:
        through = list(slice_point(self._document.in_cells))
        through[self._axis] = position
        change_view(self._document, slices=through)


class ProjectionHeader(Header):
    """The header that chooses what the fourth panel shows."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.label.hide()
        self.choice = QComboBox(self)
        for name in PROJECTIONS:
            self.choice.addItem(f"Sum along {name}" if name in COORDINATES else name.capitalize(), name)
        self.choice.setAccessibleName("What the fourth panel shows")
        self.choice.activated.connect(lambda: change_view(document, projection=self.choice.currentData()))
        self._row.addWidget(self.choice)
        self._row.addStretch()
        self.cut = self._switch(
            "Cut open", "cut", "Cuts away the nearest corner, up to where the slices meet"
        )
        self.fill = self._switch(
            "Fill", "fill", "Gives this view the whole canvas; so does a double click on it"
        )

    def follow(self) -> None:
        view = self._document.scene.view
        self.choice.setCurrentIndex(self.choice.findData(view.projection))
        for switch, on in (self.cut, view.cut), (self.fill, view.fill):
            switch.setChecked(on)
            switch.setVisible(view.is_solid)

    def _switch(self, text: str, field: str, tip: str) -> QToolButton:
        switch = QToolButton(self)
        switch.setText(text)
        switch.setToolTip(tip)
        switch.setCheckable(True)
        switch.setObjectName("plotTool")
        switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        switch.clicked.connect(lambda on: change_view(self._document, **{field: on}))
        self._row.addWidget(switch)
        return switch
