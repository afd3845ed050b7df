"""The editor of plain text."""

from PySide6.QtWidgets import QPlainTextEdit

from sca_desktop.gui.panels.properties.binding import Binding, all_same
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.scene import Words


@edits_kind(Words)
class TextEditor(Editor):
    """The editor of plain text.

    A line is applied when it is finished; paragraphs are applied as they are typed, as one undo step.
    """

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        assert isinstance(binding.spec.kind, Words)
        self._shown: str | None = None
        self._paragraphs: QPlainTextEdit | None = None
        if binding.spec.kind.multiline:
            self.body = self._paragraphs = box = QPlainTextEdit(tabChangesFocus=True)
            box.setAccessibleName(binding.label)
            box.setFixedHeight(4 * box.fontMetrics().lineSpacing() + 12)
            box.textChanged.connect(self._typed)
        else:
            self.line.addWidget(self.new_entry(binding.label, binding.write))

    def refresh(self) -> None:
        values = self.binding.values()
        text, placeholder = (values[0] or "", "") if all_same(values) else ("", "Mixed")
        if self._paragraphs is None:
            self.entries[0].show_value(text, placeholder)
        elif text != self._shown:
            self._shown = text
            self._paragraphs.setPlaceholderText(placeholder or self.binding.spec.help)
            if text != self._paragraphs.toPlainText():
                self._paragraphs.blockSignals(True)
                self._paragraphs.setPlainText(text)
                self._paragraphs.blockSignals(False)

    def _typed(self) -> None:
        assert self._paragraphs
        text = self._paragraphs.toPlainText()
        self.attempt(lambda: self.binding.write(text, merge=True))
