"""The controls that the export dialogs share."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QHBoxLayout, QLabel, QSpinBox, QWidget

from sca_desktop.scene import Scene, Unit

LARGEST_WHOLE = 2**31 - 1

Changed = Callable[[], None]


def whole(name: str, low: int, high: int, value: int, changed: Changed, suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=low, maximum=min(high, LARGEST_WHOLE), suffix=suffix)
    box.setValue(min(value, LARGEST_WHOLE))
    _name(box, name)
    box.valueChanged.connect(lambda _value: changed())
    return box


class NumberBox(QDoubleSpinBox):
    """A spin box that shows no more digits than its value has."""

    def __init__(self, name: str, low: float, high: float, value: float, changed: Changed) -> None:
        super().__init__(decimals=9, minimum=low, maximum=high)
        self.setValue(value)
        _name(self, name)
        self.valueChanged.connect(lambda _value: changed())

    def textFromValue(self, value: float) -> str:
        return f"{value:.9f}".rstrip("0").rstrip(".").replace(".", self.locale().decimalPoint())


class MomentBox(NumberBox):
    """A spin box for a moment or a span of a run: in cycles or, for a scene in real units, as a time."""

    def __init__(self, name: str, cells: Scene, least: int, cycles: int, changed: Changed) -> None:
        self._step, self._least = cells.scale.time_step, least
        if cells.units.real:
            name = name.replace("Cycles", "Time").replace("cycle", "moment")
        super().__init__(name, least * self._step, LARGEST_WHOLE * self._step, 0, lambda: None)
        self.setDecimals(max(1 - math.floor(math.log10(self._step)), 0) if cells.units.real else 0)
        self.setValue(cycles * self._step)
        if cells.units.real:
            self.setSuffix(f" {cells.units.symbol('cycles')}".rstrip())
            self.setStepType(self.StepType.AdaptiveDecimalStepType)
        self.valueChanged.connect(lambda _value: changed())

    @property
    def cycles(self) -> int:
        return max(round(self.value() / self._step), self._least)


class PlaceBox(NumberBox):
    """A spin box for a cell along an axis: its number or, for a scene in real units, where it is."""

    def __init__(self, name: str, cells: Scene, axis: int, index: int, changed: Changed) -> None:
        scale, self._last = cells.scale, cells.grid.size[axis] - 1
        self._unit = Unit("", "", scale.cell, scale.origin[axis])
        super().__init__(name, self._unit.reading(0), self._unit.reading(self._last), 0, lambda: None)
        self.setDecimals(max(1 - math.floor(math.log10(scale.cell)), 0) if scale.scaled else 0)
        self.setSingleStep(scale.cell)
        self.setSuffix(f" {cells.units.symbol('cells')}".rstrip() if scale.scaled else "")
        self.show_cell(index)
        self.valueChanged.connect(lambda _value: changed())

    @property
    def cell(self) -> int:
        return min(max(round((self.value() - self._unit.offset) / self._unit.factor), 0), self._last)

    def show_cell(self, index: int) -> None:
        self.setValue(self._unit.reading(index))


def time_word(cells: Scene) -> str:
    """What a row of `MomentBox`es is called."""
    return "Time" if cells.units.real else "Cycles"


def choice(name: str, options: Iterable[tuple[str, Any]], changed: Changed, chosen: Any = None) -> QComboBox:
    """A drop-down list. `options` are labels with their values."""
    box = QComboBox()
    for label, value in options:
        box.addItem(label, value)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    _name(box, name)
    box.currentIndexChanged.connect(lambda _index: changed())
    return box


def in_a_row(*parts: QWidget | str) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        layout.addWidget(QLabel(part) if isinstance(part, str) else part, 0 if isinstance(part, str) else 1)
    return row


def _name(widget: QWidget, name: str) -> None:
    widget.setAccessibleName(name)
    widget.setMinimumWidth(64)
