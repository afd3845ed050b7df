"""The foot of the tool bar, which offers the shapes of a material, and the width of the brush."""

import math
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFileDialog,
    QGridLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.tools.draw import DrawTool
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import SHAPES, Element, SceneError, added, drawing_scale, drawn_element, embed

_GESTURES = ("drag", "clicks", "freehand", "file")
_LABELS = {"stroke": "Brush", "image": "Image…"}
_COLUMNS = 3
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.gif *.bmp *.tif *.tiff *.webp);;All files (*)"
_PICTURE_SHARE = 0.6
"""How much of the grid a new picture spans."""


class ToolOptions(QWidget):
    """The choice of a material's shape, and of the brush's width."""

    used = Signal()
    """The keyboard can go back to the picture."""

    def __init__(self, controller: ToolController, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller, self._bench = controller, controller.bench
        self._reading: Task | None = None
        # It must not widen the bar: that would move the grid under the hand.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        grid = QGridLayout(self)
        grid.setContentsMargins(3, 4, 3, 0)
        grid.setSpacing(2)
        self._caption = QLabel(self)
        grid.addWidget(self._caption, 0, 0, 1, _COLUMNS)
        self.shape_buttons: dict[str, QToolButton] = {}
        gestures = {name: shape.gesture for name, shape in SHAPES.items() if shape.gesture}
        names = sorted(
            gestures, key=lambda name: (_GESTURES.index(gestures[name]), name != self._bench.shape)
        )
        for place, name in enumerate(names, _COLUMNS):
            grid.addWidget(self._shape_button(name), *divmod(place, _COLUMNS))
        self.brush = QDoubleSpinBox(self)
        self.brush.setToolTip("The width of the brush")
        self.brush.setAccessibleName("Brush width")
        self.brush.valueChanged.connect(self._set_brush)
        self.brush.editingFinished.connect(self.used)
        grid.addWidget(self.brush, grid.rowCount(), 0, 1, _COLUMNS)
        controller.toolChanged.connect(self._follow)
        self._bench.document.opened.connect(self._stop_reading)
        self._bench.document.undo_stack.indexChanged.connect(self._show_brush)
        self._follow()

    def _shape_button(self, name: str) -> QToolButton:
        button = self.shape_buttons[name] = QToolButton(self)
        button.setText(_LABELS.get(name, name.capitalize()))
        button.setIcon(icon(f"shape-{name}"))
        button.setIconSize(QSize(24, 24))
        button.setToolTip(f"<b>{button.text()}</b><br>{SHAPES[name].__doc__}")
        button.setAutoRaise(True)
        button.setCheckable(True)
        button.clicked.connect(lambda: self._choose(name))
        return button

    def _follow(self) -> None:
        tool, bench = self._controller.tool, self._bench
        for name, button in self.shape_buttons.items():
            button.setEnabled(bench.document.scene.grid.axes > 1 or SHAPES[name].gesture == "drag")
        if not self.shape_buttons[bench.shape].isEnabled():
            bench.shape = next(iter(self.shape_buttons))
        for name, button in self.shape_buttons.items():
            button.setChecked(name == bench.shape)
            button.setVisible(tool.takes_shape)
        self.brush.setVisible(tool.uses_brush)
        self._show_brush()
        self._caption.setVisible(tool.takes_shape or tool.uses_brush)
        chosen = self.shape_buttons[bench.shape].text()
        self._caption.setText(f"Shape: {chosen}" if tool.takes_shape else "Width")

    def _choose(self, name: str) -> None:
        tool = self._controller.tool
        if SHAPES[name].gesture != "file":
            self._bench.shape = name
        elif isinstance(tool, DrawTool):
            dialog = QFileDialog(self.window(), "Choose a Picture", filter=_PICTURES)
            dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.fileSelected.connect(lambda path: self._read(Path(path), tool.kind, name))
            dialog.open()
        self._controller.cancel()
        self._follow()
        self.used.emit()

    def _show_brush(self) -> None:
        cells = self._bench.document.in_cells
        unit = drawing_scale(cells).cell
        with QSignalBlocker(self.brush):
            self.brush.setDecimals(max(1 - math.floor(math.log10(unit)), 0))
            self.brush.setRange(0.5 * unit, 500 * unit)
            self.brush.setSingleStep(unit)
            self.brush.setValue(self._bench.brush * unit)
            self.brush.setSuffix(f" {cells.units.symbol('cells')}".rstrip())

    def _set_brush(self, width: float) -> None:
        self._bench.brush = width / drawing_scale(self._bench.document.in_cells).cell

    def _stop_reading(self) -> None:
        if self._reading:
            self._reading.cancel()
            self._reading = None

    def _read(self, path: Path, kind: type[Element], shape: str) -> None:
        def failed(error: Exception) -> None:
            self._reading = None
            self._bench.noticed.emit(f"Cannot use {path.name}: {getattr(error, 'strerror', None) or error}")

        self._stop_reading()
        self._bench.noticed.emit(f"Reading {path.name}…")
        self._reading = run_in_background(
            self, lambda *_: embed(path.read_bytes()), lambda done: self._place(kind, shape, *done), failed
        )

    def _place(self, kind: type[Element], shape: str, picture: str, pixels: tuple[int, int]) -> None:
        self._reading = None
        self._controller.put_down()
        scene, cells = self._bench.document.scene, self._bench.document.in_cells
        sides = list(zip(cells.grid.size, pixels, strict=False))
        scale = _PICTURE_SHARE * min(side / count for side, count in sides)
        corners = [
            tuple(round(side / 2 + way * scale * count) for side, count in sides) for way in (-0.5, 0.5)
        ]
        data = drawn_element(cells, kind, corners, shape, self._bench.brush)
        data["shape"]["data"] = picture
        try:
            scene = added(scene, data)
        except SceneError as error:
            self._bench.refuse("add the picture", error)
        else:
            self._bench.document.edit(f"Add {kind.noun()}", scene, [len(scene.elements) - 1])
            self._bench.noticed.emit("The dark parts of the picture are the shape")
