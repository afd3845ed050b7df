"""The dialog that resizes the grid around its content, and says beforehand what would be cut off."""

from collections.abc import Sequence

from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QToolButton,
    QWidget,
)

from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.basic import Note, row_of
from sca_desktop.gui.widgets.entry import cause_of
from sca_desktop.gui.widgets.extent_box import ExtentBox
from sca_desktop.scene import (
    COORDINATES,
    Element,
    Scene,
    SceneError,
    cut_off,
    drawing_scale,
    fitted,
    resized,
)

_ARROWS = "↖↑↗←•→↙↓↘"
_PLACES = ("top left", "top", "top right", "left", "middle", "right", "bottom left", "bottom", "bottom right")
_MOST_NAMED = 5


def listed(elements: Sequence[Element]) -> str:
    more = f" and {len(elements) - _MOST_NAMED} more" if len(elements) > _MOST_NAMED else ""
    return ", ".join(element.label for element in elements[:_MOST_NAMED]) + more


class ResizeDialog(QDialog):
    """The dialog that resizes the grid, and says beforehand what would be cut off."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Resize the Grid")
        self._document = document
        self._result: Scene | None = None
        size, units = document.scene.grid.size, document.scene.units
        word, symbol = "Size" if units.real else "Cells", units.symbol("cells")
        self._unit = f" {symbol}".rstrip()
        spare, margin = (min(size), 40 * drawing_scale(document.in_cells).cell) if units.real else (64, 40)
        self.axes = QComboBox()
        self.axes.addItems(["1: a line", "2: a plane", "3: a volume"])
        self.axes.setCurrentIndex(len(size) - 1)
        self.sizes = [
            ExtentBox(f"{word} along {name}", units.real, side, prefix=f"{name}  ")
            for name, side in zip(COORDINATES, (*size, spare, spare), strict=False)
        ]
        self.anchors = QButtonGroup(self)
        self.fit = QCheckBox("&Fit to the content, with a margin of")
        self.margin = ExtentBox("Margin", units.real, margin, suffix=self._unit, may_be_zero=True)
        self.note = Note()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        form = QFormLayout(self)
        form.addRow("&Axes", self.axes)
        form.addRow(f"Size ({symbol})" if units.system == "lab" else word, row_of(*self.sizes))
        form.addRow("Keep the content at", self._anchor_pad())
        form.addRow(row_of(self.fit, self.margin, spacing=6))
        form.addRow(self.note)
        form.addRow(self.buttons)
        self.note.setMinimumHeight(3 * self.note.fontMetrics().lineSpacing())
        changes = (box.valueChanged for box in (*self.sizes, self.margin))
        for signal in (*changes, self.axes.currentIndexChanged, self.anchors.idToggled, self.fit.toggled):
            signal.connect(self._work_out)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._work_out()

    def accept(self) -> None:
        if self._result:
            self._document.edit("Resize the Grid", self._result)
            super().accept()

    def _anchor_pad(self) -> QGridLayout:
        pad = QGridLayout()
        pad.setSpacing(2)
        pad.setColumnStretch(3, 1)
        for index, (arrow, place) in enumerate(zip(_ARROWS, _PLACES, strict=True)):
            button = QToolButton()
            button.setText(arrow)
            button.setCheckable(True)
            button.setChecked(place == "middle")
            button.setAccessibleName(f"Keep the content at the {place}")
            button.setFixedSize(28, 28)
            self.anchors.addButton(button, index)
            pad.addWidget(button, *divmod(index, 3))
        return pad

    def _work_out(self) -> None:
        scene, fitting, axes = self._document.scene, self.fit.isChecked(), self.axes.currentIndex() + 1
        for axis, box in enumerate(self.sizes):
            box.setEnabled(axis < axes and not fitting)
        for widget in (self.axes, *self.anchors.buttons()):
            widget.setEnabled(not fitting)
        self.margin.setEnabled(fitting)
        row, column = divmod(self.anchors.checkedId(), 3)
        size = [box.value() for box in self.sizes[:axes]]
        try:
            self._result = (
                fitted(scene, self.margin.value())
                if fitting
                else resized(scene, size, (column / 2, 1 - row / 2, 0.5))
            )
        except SceneError as error:
            self._result = None
            self.note.say(cause_of(error, (("grid",),)), "error")
        else:
            sides = " × ".join(f"{side:.9g}" for side in self._result.grid.size)
            outcome = f"The grid will be {sides}{self._unit}."
            if lost := cut_off(scene, self._result):
                self.note.say(
                    f"{outcome} These stay in the scene, but reach beyond it: {listed(lost)}.", "warning"
                )
            else:
                self.note.say(f"{outcome} Nothing is cut off.")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self._result is not None)
