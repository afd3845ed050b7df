"""The controls that the export dialogs share."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QHBoxLayout, QLabel, QSpinBox, QWidget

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
