"""The small widgets of the lesson's panel."""

import re

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QWidget


def set_state(widget: QWidget, state: str) -> None:
    """Gives a widget the look that the style sheet has for `state`."""
    if widget.property("state") != state:
        widget.setProperty("state", state)
        widget.style().polish(widget)
        QApplication.sendEvent(
            widget, QEvent(QEvent.Type.StyleChange)
        )  # A label then reads its padding again.


class Passage(QLabel):
    """Plain text that wraps, and takes no room while it is empty. The style sheet knows it by `role`."""

    def __init__(self, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setObjectName(role)
        self.setMinimumWidth(1)
        self.hide()

    def say(self, text: str, state: str = "") -> None:
        self.setText(re.sub(r"(\S{24})(?=\S)", "\\1\u200b", text.strip()))
        self.setVisible(bool(text.strip()))
        set_state(self, state)


class ChoiceButton(QPushButton):
    """One answer to a question. Unlike a plain button's, its text wraps."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.setObjectName("choice")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._number = str(number)
        self.mark, self.words = QLabel(), Passage()
        self.mark.setObjectName("choiceMark")
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 6, 8, 6)
        self._row.setSpacing(9)
        self._row.addWidget(self.mark)
        self._row.addWidget(self.words, 1)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def show_choice(self, text: str, state: str) -> None:
        """`state` is open, chosen, right, wrong or passed. Right and wrong get a sign too."""
        self.words.say(text or " ")
        self.mark.setText({"right": "✓", "wrong": "✗"}.get(state, self._number))
        self.setAccessibleName(text)
        self.setAccessibleDescription(state)
        set_state(self, state)

    def sizeHint(self) -> QSize:
        return self._row.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._row.minimumSize()
