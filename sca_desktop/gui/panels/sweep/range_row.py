"""The choice of one parameter and its range."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QSpinBox, QWidget

from sca_desktop.analysis import Range
from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.basic import Combo, row_of
from sca_desktop.gui.widgets.entry import Entry
from sca_desktop.gui.widgets.numbers import number_text, with_points
from sca_desktop.scene import Number, Scope, Slider


class RangeRow(QWidget):
    """The controls for one parameter of a sweep, and its range."""

    errorChanged = Signal()

    def __init__(self, document: Document, *, optional: bool, count: int) -> None:
        super().__init__()
        self._document, self._optional = document, optional
        self._ends = [0.0, 1.0]
        self._names: list[str] | None = None
        which = "Second parameter" if optional else "Parameter"
        self.parameter = Combo(which)
        self.parameter.setPlaceholderText("")
        self.entries = [
            Entry(f"{which} {end}", partial(self._set_end, n)) for n, end in enumerate(("from", "to"))
        ]
        self.count = QSpinBox(minimum=2, maximum=1000, value=count, suffix=" pts")
        self.count.setAccessibleName(f"{which}: number of points")
        self.count.setToolTip("The number of points")
        layout = row_of(self.parameter, self.entries[0], QLabel("to"), self.entries[1], self.count, spacing=4)
        for widget, stretch in zip((self.parameter, *self.entries), (3, 2, 2), strict=True):
            layout.setStretchFactor(widget, stretch)
        self.setLayout(layout)
        for entry in self.entries:
            entry.errorChanged.connect(self.errorChanged)
        self.parameter.currentIndexChanged.connect(self._suggest_range)
        document.sceneChanged.connect(self._list_parameters)
        document.opened.connect(self._forget)
        self._list_parameters()

    @property
    def error(self) -> ValueError | None:
        return next((entry.error for entry in self.entries if entry.error), None)

    def chosen(self) -> Range | None:
        for entry in self.entries:
            entry.commit()
        name = self.parameter.currentData()
        return Range(name, self._ends[0], self._ends[1], self.count.value()) if name else None

    def _forget(self) -> None:
        self._names = None
        self.parameter.setCurrentIndex(-1)

    def _list_parameters(self) -> None:
        if (names := list(self._document.scene.parameters)) == self._names:
            return
        self._names, before = names, self.parameter.currentData()
        self.parameter.blockSignals(True)
        self.parameter.clear()
        for name in [""] * self._optional + names:
            self.parameter.addItem(name or "None", name)
        self.parameter.setCurrentIndex(max(self.parameter.findData(before), 0))
        self.parameter.blockSignals(False)
        if not before or before not in names:
            self._suggest_range()

    def _suggest_range(self) -> None:
        value = self._document.scene.parameters.get(self.parameter.currentData())
        self._ends = [value.min, value.max] if isinstance(value, Slider) else [0.0, 2 * (value or 0.5)]
        for end, entry in zip(self._ends, self.entries, strict=True):
            entry.show_value("" if value is None else number_text(end))
            entry.revert()
        for widget in (*self.entries, self.count):
            widget.setEnabled(value is not None)

    def _set_end(self, index: int, text: str) -> None:
        self._ends[index] = Number(formulas=False).read(with_points(text), Scope())
        self.entries[index].show_value(number_text(self._ends[index]))
