"""Editors that offer a fixed set of values."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from sca_desktop.gui.panels.properties.binding import Binding, all_same
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.gui.widgets.basic import Combo
from sca_desktop.scene import Choice, Switch


class ComboEditor(Editor):
    """An editor with a drop-down list of words. The empty word stands for none."""

    def __init__(self, binding: Binding, words: tuple[str, ...]) -> None:
        super().__init__(binding)
        self.combo = Combo(binding.label)
        self.combo.setAccessibleDescription(binding.spec.help)
        if binding.spec.optional:
            self.combo.addItem(binding.spec.word_for_none, "")
        self.combo.add_words(words)
        self.combo.activated.connect(self._activated)
        self.line.addWidget(self.combo)

    def choose(self, word: str) -> None:
        self.binding.write(word or None)

    def _activated(self) -> None:
        self.attempt(lambda: self.choose(self.combo.currentData()))


@edits_kind(Choice)
class ChoiceEditor(ComboEditor):
    """The editor of a field that is one of a few words."""

    def __init__(self, binding: Binding) -> None:
        assert isinstance(binding.spec.kind, Choice)
        super().__init__(binding, binding.spec.kind.options)

    def refresh(self) -> None:
        self.combo.show_one_of([value or "" for value in self.binding.values()])


@edits_kind(Switch)
class SwitchEditor(Editor):
    """The editor of a field that is true or false."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.box = QCheckBox()
        self.box.setAccessibleName(binding.label)
        self.box.setAccessibleDescription(binding.spec.help)
        self.box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.box.clicked.connect(self._clicked)
        self.line.addWidget(self.box)

    def refresh(self) -> None:
        values = self.binding.values()
        state = Qt.CheckState.Checked if values[0] else Qt.CheckState.Unchecked
        self.box.setCheckState(state if all_same(values) else Qt.CheckState.PartiallyChecked)

    def activate(self) -> None:
        self.box.click()

    def _clicked(self) -> None:
        self.attempt(lambda: self.binding.write(not all(self.binding.values())))
        self.refresh()
