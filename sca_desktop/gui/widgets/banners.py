"""Messages that lie over the top of the wave, and block nothing."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sca_desktop.gui.widgets.icons import icon

Choices = Mapping[str, Callable[[], object]]

_MOST_LINES, _LONGEST_LINE = 4, 300
_PASSING_MS = 15_000


class Banner(QFrame):
    """One message, which shows the first paragraph of `text`. An alarm has a button that copies all of it."""

    def __init__(self, text: str, alarm: bool, choices: Choices, dismiss: Callable[[], None]) -> None:
        super().__init__()
        self.text = text
        self.setObjectName("banner")
        self.setProperty("alarm", alarm)
        self.setAccessibleName("Error" if alarm else "Message")
        self.buttons: dict[str, QPushButton] = {}
        self._dismiss = dismiss
        self.expiry = QTimer(self, interval=_PASSING_MS)
        self.expiry.timeout.connect(self._expire)

        sign = QLabel()
        sign.setPixmap(icon("warning" if alarm else "info").pixmap(20))
        label = QLabel(_opening(text), textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setMinimumWidth(1)
        label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 6, 6)
        row.addWidget(sign)
        row.addWidget(label, 1)
        for name, call in choices.items():
            self._add_button(row, name).clicked.connect(lambda *_, call=call: self._choose(call))
        if alarm:
            self._add_button(row, "Copy").clicked.connect(lambda: QGuiApplication.clipboard().setText(text))
        close = QToolButton()
        close.setIcon(icon("close"))
        close.setAccessibleName("Dismiss")
        close.setToolTip("Dismiss")
        close.clicked.connect(lambda: dismiss())
        row.addWidget(close)

    def _add_button(self, row: QHBoxLayout, name: str) -> QPushButton:
        self.buttons[name] = QPushButton(name)
        row.addWidget(self.buttons[name])
        return self.buttons[name]

    def _expire(self) -> None:
        if not self.underMouse() and not self.isAncestorOf(self.window().focusWidget() or self.window()):
            self._dismiss()

    def _choose(self, call: Callable[[], object]) -> None:
        self._dismiss()
        call()


class Banners(QWidget):
    """The stack of messages. There is one for each subject; a newer one takes the place of the older."""

    fitted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._beneath = parent
        self.shown: dict[str, Banner] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self.hide()

    def show_message(
        self,
        subject: str,
        text: str,
        *,
        alarm: bool = False,
        choices: Choices | None = None,
        passing: bool = False,
    ) -> None:
        """Shows a banner. A `passing` message needs no answer, and goes by itself."""
        self.dismiss(subject)
        self.shown[subject] = Banner(text, alarm, choices or {}, lambda: self.dismiss(subject))
        self._column.addWidget(self.shown[subject])
        self.shown[subject].show()
        if passing:
            self.shown[subject].expiry.start()
        self.show()
        self.fit()

    def dismiss(self, subject: str) -> None:
        if banner := self.shown.pop(subject, None):
            banner.expiry.stop()
            banner.hide()
            self._column.removeWidget(banner)
            banner.deleteLater()
            self.setVisible(bool(self.shown))
            self.fit()

    def fit(self) -> None:
        width = self._beneath.width()
        self.setGeometry(0, 0, width, max(self.heightForWidth(width), 0))
        self._column.activate()
        self.fitted.emit()


def _opening(text: str) -> str:
    lines = [line[:_LONGEST_LINE] for line in text.partition("\n\n")[0].splitlines()]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"… and {len(lines) - _MOST_LINES + 1} more lines"]
    return "\n".join(lines)
