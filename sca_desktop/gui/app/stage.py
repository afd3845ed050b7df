"""The middle of the window: the canvas, and what floats over it."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from sca_desktop.gui.widgets.banners import Banners

_PREPARING = "Preparing the simulation…"


class Stage(QWidget):
    """The canvas with the bars beneath it and the messages over it.

    Messages float, so that one that comes in the middle of a drag does not move the canvas. Only
    a 1D canvas makes room: its readings are at the top, and its height moves no x.
    """

    def __init__(self, canvas: QWidget) -> None:
        super().__init__()
        self._canvas = canvas
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(canvas, 1)
        self._makes_room = False
        self.banners = Banners(self)
        self.banners.fitted.connect(self._make_room)
        self.notice = QLabel(_PREPARING, self)
        self.provisional = QLabel("Slow preview, while the fast code is compiled for this computer", self)
        self.provisional.hide()
        for label in (self.notice, self.provisional):
            label.setObjectName("preparing")
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def show_provisional(self, on: bool) -> None:
        """Says that the wave is a slow preview, and that whatever is overdue waits for the kernel."""
        self.provisional.setVisible(on)
        self.notice.setText("This will follow once the fast code is ready…" if on else _PREPARING)

    def add_above(self, widget: QWidget) -> None:
        self._column.insertWidget(0, widget)

    def add_below(self, widget: QWidget) -> None:
        self._column.addWidget(widget)

    def set_axes(self, axes: int) -> None:
        self._makes_room = axes == 1
        self._make_room()

    def _make_room(self) -> None:
        top = self.banners.height() if self._makes_room and self.banners.shown else 0
        if top != self._column.contentsMargins().top():
            self._column.setContentsMargins(0, top, 0, 0)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self.banners.fit()
            self.notice.adjustSize()
            self.notice.move(self._canvas.geometry().center() - self.notice.rect().center())
            self.provisional.adjustSize()
            canvas, size = self._canvas.geometry(), self.provisional.size()
            self.provisional.move(
                canvas.center().x() - size.width() // 2, canvas.bottom() - 3 * size.height()
            )
        return handled
