"""The base of all editors, and the one that any kind of field can fall back on."""

import json
from collections.abc import Callable
from functools import singledispatch

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.panels.properties.binding import Binding, all_same
from sca_desktop.gui.widgets.basic import row_of
from sca_desktop.gui.widgets.entry import Entry, cause_of
from sca_desktop.scene import Kind, Place


class Editor(QWidget):
    """The controls that stand beside a field's label."""

    noteChanged = Signal()

    def __init__(self, binding: Binding) -> None:
        super().__init__()
        self.binding = binding
        self.line = row_of()
        self.setLayout(self.line)
        self.entries: list[Entry] = []
        self.button: QWidget | None = None
        """Stands in the narrow column to its right."""
        self.body: QWidget | None = None
        """Stands beneath, across the whole width."""
        self.remark = ""
        """Such as what a formula comes to."""
        self.activity = ""
        """What it is doing in the background."""
        self._refusal: ValueError | None = None
        self._refused_in = binding.scene

    @property
    def error(self) -> str:
        refusal = self._refusal if self._refused_in is self.binding.scene else None
        errors = [*(entry.error for entry in self.entries), refusal]
        error, unit = next(filter(None, errors), None), self.binding.unit
        if error is None:
            return ""
        cause = cause_of(error, self.binding.places)
        return f"{cause} (in {unit.lattice})" if unit.physical and ", got " in cause else cause

    def refresh(self) -> None:
        """Shows the scene's values. It runs on every step of a drag, so it keeps its widgets."""
        raise NotImplementedError

    def activate(self) -> None:
        """Answers a click on its label."""
        for entry in self.entries[:1]:
            entry.setFocus()
            entry.selectAll()

    def shows_fault_at(self, path: Place) -> bool:
        """Whether a row in its body stands nearer to a fault at `path`."""
        return False

    def new_entry(
        self, name: str, apply: Callable[[str], None], step: Callable[[float], None] | None = None
    ) -> Entry:
        entry = Entry(name, apply, step)
        entry.setAccessibleDescription(self.binding.spec.help)
        entry.errorChanged.connect(self.noteChanged)
        self.entries.append(entry)
        return entry

    def attempt(self, action: Callable[[], object]) -> None:
        """Makes an edit. If it is refused, the controls go back and the cause is shown."""
        try:
            action()
        except ValueError as error:
            self.refuse(error)
        else:
            self.refuse(None)

    def announce(self, activity: str) -> None:
        self.activity = activity
        self.noteChanged.emit()

    def refuse(self, error: ValueError | None) -> None:
        if error or self._refusal:
            self._refusal, self._refused_in = error, self.binding.scene
            self.refresh()
            self.noteChanged.emit()


class DataEditor(Editor):
    """The editor of last resort, which shows the value as it stands in a file."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.line.addWidget(self.new_entry(binding.label, self._apply))

    def refresh(self) -> None:
        data = [
            None if value is None else self.binding.spec.kind.write(value) for value in self.binding.values()
        ]
        if not all_same(data) or data[0] is None:
            self.entries[0].show_value("", "None" if all_same(data) else "Mixed")
        else:
            text = data[0] if isinstance(data[0], str) else json.dumps(data[0], ensure_ascii=False)
            self.entries[0].show_value(text, unit=self.binding.spec.unit)

    def _apply(self, text: str) -> None:
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            value = text.strip() or None
        self.binding.write(value)


@singledispatch
def editor_class(kind: Kind) -> type[Editor]:
    return DataEditor


def edits_kind(*kinds: type[Kind]) -> Callable[[type[Editor]], type[Editor]]:
    """Makes a class the editor of some kinds of field, and of their subclasses."""

    def enrol(editor: type[Editor]) -> type[Editor]:
        for kind in kinds:
            editor_class.register(kind, lambda _: editor)
        return editor

    return enrol
