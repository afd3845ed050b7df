"""The dialog that starts an empty scene."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QRadioButton,
    QSpinBox,
    QWidget,
)

from sca_desktop.scene import MAX_SIDE, Scene, SceneError

_SIZES = {1: (1000,), 2: (560, 400), 3: (96, 96, 96)}
_EDGES = {
    "absorbing": "Absorbing: the wave leaves",
    "wall": "Walls: the wave is reflected",
    "periodic": "Periodic: the wave wraps round",
}
# About what a wave of the usual wavelength needs to cross a cell, and half again.
_CYCLES_PER_CELL = 9
_FRAMES_PER_RUN = 600


class NewSceneDialog(QDialog):
    """The dialog that asks for the grid of an empty scene."""

    made = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Scene")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.axes = QButtonGroup(self)
        axes_row = QHBoxLayout()
        for count in _SIZES:
            self.axes.addButton(QRadioButton(f"&{count}D"), count)
            axes_row.addWidget(self.axes.button(count))
        self.sides = [QSpinBox(minimum=2, maximum=MAX_SIDE, prefix=f"{axis}  ") for axis in "xyz"]
        sides_row = QHBoxLayout()
        for axis, side in zip("xyz", self.sides, strict=True):
            side.setAccessibleName(f"Cells along {axis}")
            side.setMinimumWidth(80)
            sides_row.addWidget(side)
        self.edges = QComboBox()
        for edge, label in _EDGES.items():
            self.edges.addItem(label, edge)
        self.complaint = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)

        form = QFormLayout(self)
        form.setContentsMargins(18, 18, 18, 14)
        form.setSpacing(10)
        form.addRow("Axes", axes_row)
        form.addRow("Cells", sides_row)
        form.addRow("&Edges", self.edges)
        form.addRow(self.complaint)
        form.addRow(buttons)
        self.setMinimumWidth(400)

        buttons.accepted.connect(self._create)
        buttons.rejected.connect(self.reject)
        self.axes.idToggled.connect(self._offer_sizes)
        self.axes.button(2).setChecked(True)
        self.axes.button(2).setFocus()

    def _offer_sizes(self) -> None:
        sizes = _SIZES[self.axes.checkedId()]
        for axis, side in enumerate(self.sides):
            side.setVisible(axis < len(sizes))
        for side, size in zip(self.sides, sizes, strict=False):
            side.setValue(size)

    def _create(self) -> None:
        size = [side.value() for side in self.sides[: self.axes.checkedId()]]
        cycles = -(-max(size) * _CYCLES_PER_CELL // 500) * 500
        run = {"cycles": cycles, "cycles_per_frame": max(round(cycles / _FRAMES_PER_RUN), 1)}
        try:
            scene = Scene(grid={"size": size, "edges": self.edges.currentData()}, run=run)
        except SceneError as error:
            self.complaint.setText("\n".join(f"The size {fault.cause}." for fault in error.faults))
            return
        self.accept()
        self.made.emit(scene)
