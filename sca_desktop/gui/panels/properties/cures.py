"""The buttons that apply the cures of warnings."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.basic import Note, discard, text_button, tooltip
from sca_desktop.scene import Cure, Fault, SceneError, cured


def apply_cure(document: Document, cure: Cure) -> str:
    """Makes a cure's edits as one undo step. Returns why it could not, or nothing."""
    try:
        document.edit(cure.label, cured(document.scene, cure))
    except SceneError as error:
        return f"The cure was not applied: {error}"
    except LookupError:
        return "The cure was not applied: the scene has changed since the warning."
    return ""


class CureButtons(QWidget):
    """A button for each cure that some warnings offer. It takes no room while there is none."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._cures: dict[str, Cure] = {}
        self.buttons: dict[str, QPushButton] = {}
        self._failure = Note()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 4)
        self._column.addWidget(self._failure)
        self.hide()

    def offer(self, faults: Iterable[Fault]) -> None:
        cures = {fault.cure.label: fault.cure for fault in reversed(list(faults)) if fault.cure}
        if cures == self._cures:
            return
        self._cures = cures
        self._failure.say("")
        for label in self.buttons.keys() - cures.keys():
            self.buttons[label].hide()
            discard(self.buttons.pop(label))
        for label, cure in cures.items():
            if label not in self.buttons:
                self.buttons[label] = text_button(label, partial(self._apply, label))
                self._column.addWidget(self.buttons[label], alignment=Qt.AlignmentFlag.AlignLeft)
            self.buttons[label].setToolTip(tooltip(f"Cure: {cure}"))
        self.setVisible(bool(cures))

    def _apply(self, label: str) -> None:
        self._failure.say(apply_cure(self._document, self._cures[label]), "error")
