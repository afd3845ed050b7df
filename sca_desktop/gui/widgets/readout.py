"""A label for figures that change with every frame."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel

_REST_MS = 100


class Readout(QLabel):
    """A label for figures that change with every frame.

    It changes no faster than it can be read, and keeps its width, so that nothing around it moves.
    """

    def __init__(self, name: str, widest: str, text: Callable[[], str]) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._text = text
        self._stale = False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._catch_up)
        self.setAccessibleName(name)
        self.setIndent(6)
        self.setFixedSize(self.fontMetrics().horizontalAdvance(widest) + 12, self.fontMetrics().height() + 2)

    def refresh(self) -> None:
        self._stale = True
        if not self._rest.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self.setText(self._text())
            self._rest.start()
