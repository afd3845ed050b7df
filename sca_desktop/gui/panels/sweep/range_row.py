"""The choice of one parameter and its range."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QSpinBox, QWidget

from sca_desktop.gui.widgets.basic import Combo, column_of, row_of
from sca_desktop.gui.widgets.entry import Entry
from sca_desktop.gui.widgets.numbers import number_text, with_points
from sca_desktop.scene import MAX_SWEEP_POINTS, Number, Scope, SweepRange


class RangeRow(QWidget):
    """The controls for one parameter of a sweep, and its range. They hold nothing themselves."""

    parameterChosen = Signal(str)
    rangeChanged = Signal(str, object)
    """A field of the `SweepRange`, and its new value."""
    errorChanged = Signal()

    def __init__(self, title: str, *, optional: bool) -> None:
        super().__init__()
        self._optional = optional
        self._names: list[str] | None = None
        which = "Second parameter" if optional else "Parameter"
        self.parameter = Combo(which)
        self.parameter.setPlaceholderText("")
        self.entries = [
            Entry(f"{which} {word}", partial(self._set_end, end))
            for word, end in (("from", "start"), ("to", "stop"))
        ]
        self.count = QSpinBox(minimum=2, maximum=MAX_SWEEP_POINTS, suffix=" pts")
        self.count.setKeyboardTracking(False)
        self.count.setAccessibleName(f"{which}: number of points")
        self.count.setToolTip("The number of points")
        label = QLabel(title)
        label.setMinimumWidth(self.fontMetrics().horizontalAdvance("Vary") + 4)
        head = row_of(label, self.parameter, spacing=4)
        head.setStretch(1, 1)
        self._range = QWidget()
        ends = row_of(self.entries[0], QLabel("to"), self.entries[1], self.count, spacing=4)
        for entry in self.entries:
            ends.setStretchFactor(entry, 1)
            entry.errorChanged.connect(self.errorChanged)
        self._range.setLayout(ends)
        column = column_of(self._range)
        column.insertLayout(0, head)
        self.setLayout(column)
        self.parameter.activated.connect(lambda: self.parameterChosen.emit(self.parameter.currentData()))
        self.count.valueChanged.connect(partial(self.rangeChanged.emit, "points"))

    @property
    def error(self) -> ValueError | None:
        return next((entry.error for entry in self.entries if entry.error), None)

    def commit(self) -> None:
        """Applies what has been typed."""
        self.count.interpretText()
        for entry in self.entries:
            entry.commit()

    def show_range(self, names: list[str], chosen: str = "", values: SweepRange | None = None) -> None:
        """Offers the parameters `names`, and shows the range of the `chosen` one."""
        other = chosen != self.parameter.currentData()
        if names != self._names:
            self._names = names
            self.parameter.clear()
            for name in [""] * self._optional + names:
                self.parameter.addItem(name or "nothing else", name)
        self.parameter.setCurrentIndex(self.parameter.findData(chosen))
        self._range.setVisible(values is not None)
        for entry, end in zip(self.entries, (values.start, values.stop) if values else (0, 0), strict=True):
            entry.show_value(number_text(end))
            if other:
                entry.revert()
        if values and values.points != self.count.value():
            self.count.blockSignals(True)
            self.count.setValue(values.points)
            self.count.blockSignals(False)

    def _set_end(self, end: str, text: str) -> None:
        self.rangeChanged.emit(end, Number(formulas=False).read(with_points(text), Scope()))
