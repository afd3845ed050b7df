"""The controls for a picture's size, crop, theme and parts."""

from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QWidget

from sca_desktop.export import LARGEST_SIDE, SIZES, PictureSize
from sca_desktop.gui.dialogs.export.fields import Changed, PlaceBox, choice, in_a_row, time_word, whole
from sca_desktop.lattice import inventory_of
from sca_desktop.render import DARK, LIGHT, PARTS, Look, Theme
from sca_desktop.scene import COORDINATES, Scene

_SIZE_LABELS = {"4k": "4K", "square": "Square", "fit": "Fitted, large", "small": "Fitted, small"}


class LookFields:
    """The controls for an exported picture's size, crop, theme and parts."""

    def __init__(self, form: QFormLayout, scene: Scene, theme: Theme, size: str, changed: Changed) -> None:
        self._changed, self._cells = changed, scene.grid.size
        options = [(_SIZE_LABELS.get(name, name), name) for name in SIZES]
        self.size = choice("Size", [*options, ("Custom", "")], changed, size)
        self.width = whole("Width", 1, LARGEST_SIDE, SIZES[size].width, self._size_typed)
        self.height = whole("Height", 1, LARGEST_SIDE, SIZES[size].height, self._size_typed)
        form.addRow("Size", self.size)
        form.addRow("Pixels", in_a_row(self.width, "×", self.height))

        self.crop = []
        for axis, (name, cells) in enumerate(zip(COORDINATES, self._cells, strict=False)):
            first = PlaceBox(f"First cell along {name}", scene, axis, 0, changed)
            last = PlaceBox(f"Last cell along {name}", scene, axis, cells - 1, changed)
            self.crop.append((first, last))
            form.addRow(f"Crop {name}", in_a_row(first, "to", last))
        self.theme = choice("Ground", [("Dark", True), ("Light", False)], changed, theme.dark)
        form.addRow("Ground", self.theme)

        self.switches = {
            name: QCheckBox(label.replace("Cycle", time_word(scene).removesuffix("s")))
            for name, label in PARTS.items()
        }
        inventory = inventory_of(scene)
        self.switches["title"].setEnabled(bool(scene.title))
        self.switches["scale-bar"].setEnabled(scene.grid.axes > 1)
        self.switches["plots"].setEnabled(bool(inventory.detectors or inventory.screens))
        grid = QGridLayout(holder := QWidget())
        grid.setContentsMargins(0, 4, 0, 0)
        for index, switch in enumerate(self.switches.values()):
            switch.setChecked(switch.isEnabled())
            switch.toggled.connect(lambda _on: changed())
            grid.addWidget(switch, *divmod(index, 2))
        form.addRow("Show", holder)

    def picture_size(self) -> PictureSize:
        return SIZES.get(self.size.currentData()) or PictureSize(self.width.value(), self.height.value())

    def look(self) -> Look:
        parts = frozenset(name for name, switch in self.switches.items() if switch.isChecked())
        crop = tuple((first.cell, last.cell) for first, last in self.crop)
        return Look(DARK if self.theme.currentData() else LIGHT, crop, parts)

    def show_pixels(self, width: int, height: int) -> None:
        """Shows what a named size comes to."""
        if self.size.currentData():
            for box, value in ((self.width, width), (self.height, height)):
                box.blockSignals(True)
                box.setValue(value)
                box.blockSignals(False)

    def crop_to(self, ranges: dict[str, tuple[int, int]]) -> None:
        """Sets the crop.

        `ranges` are by the name of their axis. With none, all of the grid is shown again.
        """
        for name, cells, boxes in zip(COORDINATES, self._cells, self.crop, strict=False):
            if name in ranges or not ranges:
                for box, value in zip(boxes, ranges.get(name, (0, cells - 1)), strict=True):
                    box.show_cell(value)

    def _size_typed(self) -> None:
        self.size.setCurrentIndex(self.size.findData(""))
        self._changed()
