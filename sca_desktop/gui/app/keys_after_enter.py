"""The window's keys after Enter in a field."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from sca_desktop.gui.widgets.entry import Entry

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class KeysAfterEnter(QObject):
    """The filter that lets Space play, and a letter pick its tool, once a field has been finished with Enter.

    The field keeps the keyboard, for Tab and the arrows. Any other key, or a click, starts typing again.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._finished = False
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)

    def _watch(self, old: QWidget | None, new: QWidget | None) -> None:
        self._finished = False
        if old:
            old.removeEventFilter(self)
        if isinstance(new, QLineEdit | QAbstractSpinBox) and new.window() is self.parent():
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self._finished = False
        elif isinstance(event, QKeyEvent):
            refused = isinstance(watched, Entry) and watched.error is not None
            letter = event.type() == QEvent.Type.ShortcutOverride and event.text().isalpha()
            if (letter or event.key() == Qt.Key.Key_Space) and self._finished and not refused:
                event.ignore()  # which leaves it to the window's shortcut
                return True
            if event.type() == QEvent.Type.KeyPress and event.key() != Qt.Key.Key_Shift:
                self._finished = event.key() in _ENTER
        return False
