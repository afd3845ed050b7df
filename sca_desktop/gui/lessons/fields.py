"""The fields of the lesson's editor that are more than one widget."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QLabel, QPlainTextEdit, QRadioButton, QWidget

from sca_desktop.gui.widgets.basic import Combo, column_of, discard, order_tabs_round, row_of, small_button
from sca_desktop.gui.widgets.entry import Entry
from sca_desktop.gui.widgets.numbers import number_text, with_points
from sca_desktop.scene import ELEMENTS, MAX_CHOICES, Question

_MOST_LINES = 14
Put = Callable[[Any], None]
"""Writes a field's value as it would stand in a file, or raises `ValueError`."""


class TextBox(QPlainTextEdit):
    """Text that is applied as it is typed, in a box that grows with it. Undo is the document's."""

    def __init__(self, name: str, lines: int, placeholder: str, put: Put) -> None:
        super().__init__(placeholderText=placeholder, tabChangesFocus=True, undoRedoEnabled=False)
        self.setAccessibleName(name)
        self._fewest = lines
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()
        self.visit = object()
        """Stands for one stay in the box, whose typing is one undo step."""
        self.textChanged.connect(lambda: put(self.toPlainText()))

    def _fit(self) -> None:
        lines = min(max(round(self.document().size().height()), self._fewest), _MOST_LINES)
        self.setFixedHeight(lines * (self.fontMetrics().lineSpacing() + 1) + 16)

    def show_value(self, text: str) -> None:
        if text != self.toPlainText():
            self.blockSignals(True)
            self.setPlainText(text)
            self.moveCursor(self.textCursor().MoveOperation.End)
            self.blockSignals(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.visit = object()
        super().focusOutEvent(event)

    def event(self, event: QEvent) -> bool:
        history = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
        if isinstance(event, QKeyEvent) and any(map(event.matches, history)):
            event.ignore()
            return True
        return super().event(event)


class _Rows(QWidget):
    """A column of rows, which are made anew when their keys change."""

    def __init__(self, put: Put, watch: Callable[[Entry], Entry]) -> None:
        super().__init__()
        self._put, self._watch = put, watch
        self._column = column_of()
        self._rows: list[QWidget] = []
        self._keys: list[str] | None = None
        self.entries: dict[str, Entry] = {}
        self.setLayout(self._column)

    def _keep(self, keys: Sequence[str]) -> None:
        if list(keys) == self._keys:
            return
        self._keys = list(keys)
        for entry in self.entries.values():
            entry.held = True
        for row in self._rows:
            discard(row)
        self._rows, self.entries = [QWidget() for _ in keys], {}
        for index, (key, row) in enumerate(zip(keys, self._rows, strict=True)):
            layout = row_of(*self._widgets(key), spacing=6)
            layout.setStretch(1, 1)
            row.setLayout(layout)
            self._column.insertWidget(index, row)
        order_tabs_round(self)

    def _entry(self, key: str, name: str, apply: Callable[[str, str], None]) -> Entry:
        self.entries[key] = self._watch(Entry(name, partial(apply, key)))
        return self.entries[key]

    def _widgets(self, key: str) -> list[QWidget]:
        raise NotImplementedError


def _label(text: str) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    label.setFixedWidth(label.fontMetrics().horizontalAdvance("0") * 16)
    return label


class ValuesField(_Rows):
    """A step's value for each parameter. An empty one is the scene's own, which shows faintly."""

    def show_values(self, own: Mapping[str, float], values: Mapping[str, float]) -> None:
        self._values = values
        self._keep(list(own))
        for name, entry in self.entries.items():
            text = number_text(values[name]) if name in values else ""
            entry.show_value(text, f"{number_text(own[name])}, as in the scene")

    def _widgets(self, key: str) -> list[QWidget]:
        return [_label(key), self._entry(key, f"Value of {key} in this step", self._set)]

    def _set(self, name: str, text: str) -> None:
        values: dict[str, Any] = {**self._values, name: with_points(text)}
        self._put({key: value for key, value in values.items() if key != name or text.strip()})


class ChoicesField(_Rows):
    """A question's choices, with an empty line for one more. Emptying a line removes it."""

    def show_question(self, question: Question) -> None:
        self._question, choices = question, question.choices
        if self._keys is None:
            self.marks: list[QRadioButton] = []
            self._keep([str(number) for number in range(MAX_CHOICES)])
        for number, (row, mark) in enumerate(zip(self._rows, self.marks, strict=True)):
            row.setVisible(number <= len(choices))
            mark.setEnabled(number < len(choices))
            mark.setChecked(number == question.answer)
            text = choices[number] if number < len(choices) else ""
            self.entries[str(number)].show_value(text, "Another choice")

    def _widgets(self, key: str) -> list[QWidget]:
        mark = QRadioButton()
        mark.setAutoExclusive(False)
        mark.setFixedWidth(mark.sizeHint().width())
        mark.setToolTip("The right answer. With none, any is fine")
        mark.setAccessibleName(f"Choice {int(key) + 1} is right")
        mark.clicked.connect(lambda on: self._write(self._question.choices, int(key) if on else None))
        self.marks.append(mark)
        return [mark, self._entry(key, f"Choice {int(key) + 1}", self._set)]

    def _set(self, key: str, text: str) -> None:
        number, choices, answer = int(key), list(self._question.choices), self._question.answer
        choices[number : number + 1] = [text.strip()] if text.strip() else []
        if not text.strip() and answer is not None and answer >= number:
            answer = None if answer == number else answer - 1
        self._write(choices, answer)

    def _write(self, choices: Sequence[str], answer: int | None) -> None:
        self._put(self._question.model_dump() | {"choices": list(choices), "answer": answer})


class ToolsField(_Rows):
    """The types of element that a student may draw, and how many of each."""

    def __init__(self, put: Put, watch: Callable[[Entry], Entry]) -> None:
        super().__init__(put, watch)
        self._tools: Mapping[str, int] = {}
        self._offered: list[str] = []
        self.adder = Combo("Allow a tool")
        self.adder.setPlaceholderText("Allow a tool…")
        self.adder.activated.connect(lambda at: self._put({**self._tools, self.adder.itemData(at): 1}))
        self._column.addWidget(self.adder)

    def show_tools(self, tools: Mapping[str, int], drawable: Sequence[str]) -> None:
        self._tools = tools
        self._keep(list(tools))
        for name, entry in self.entries.items():
            entry.show_value(str(tools[name]), unit="at most")
        offered = sorted(name for name in drawable if name not in tools)
        if offered != self._offered:
            self._offered = offered
            self.adder.clear()
            for name in offered:
                self.adder.addItem(ELEMENTS[name].type_label(), name)
        self.adder.setCurrentIndex(-1)

    def _widgets(self, key: str) -> list[QWidget]:
        label = ELEMENTS[key].type_label()
        entry = self._entry(
            key, f"{label}: how many", lambda name, text: self._put({**self._tools, name: text})
        )
        return [
            _label(label),
            entry,
            small_button("remove", f"Do not allow: {label}", lambda: self._drop(key)),
        ]

    def _drop(self, key: str) -> None:
        self._put({name: count for name, count in self._tools.items() if name != key})


class SlidersField(_Rows):
    """The parameters that a student may move."""

    def show_sliders(self, names: Sequence[str], movable: Sequence[str]) -> None:
        if list(names) != self._keys:
            self.boxes: dict[str, QCheckBox] = {}
        self._keep(names)
        for name, box in self.boxes.items():
            box.setChecked(name in movable)

    def _widgets(self, key: str) -> list[QWidget]:
        self.boxes[key] = QCheckBox(f"May move {key}")
        self.boxes[key].clicked.connect(
            lambda: self._put([name for name, box in self.boxes.items() if box.isChecked()])
        )
        return [self.boxes[key]]
