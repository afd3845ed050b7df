"""A label for figures that change with every frame."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QLabel

_REST_MS = 100


class Readout(QLabel):
    """A label for figures that change with every frame.

    It changes no faster than it can be read, and keeps its width, so that nothing around it moves.
    """

    def __init__(self, name: str, widest: str, text: Callable[[], str]) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._text, self._widest = text, widest
        self._stale = False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._catch_up)
        self.setAccessibleName(name)
        self.setIndent(6)
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def refresh(self) -> None:
        self._stale = True
        if not self._rest.isActive():
            self._catch_up()

    def _fit(self) -> None:
        metrics = self.fontMetrics()
        self.setFixedSize(metrics.horizontalAdvance(self._widest) + 12, metrics.height() + 2)

    def _catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self.setText(self._text())
            self._rest.start()
