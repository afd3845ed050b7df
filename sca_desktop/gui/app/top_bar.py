"""The toolbar along the top of the window."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget


class TopBar(QToolBar):
    """The toolbar along the top of the window.

    The run and the view are on the left of a gap, and commands on its right. In a narrow window it gives up
    what can be had elsewhere, and then the buttons' names, so that every button stays in reach.
    """

    def __init__(self) -> None:
        super().__init__("Run and view", movable=False)
        self._extras: list[Callable[[bool], object]] = []
        """Each shows or hides something. The last is the first to go."""
        self.setObjectName("Run and view")
        self.setAccessibleName("Run and view")
        self.setIconSize(QSize(22, 22))
        if overflow := self.findChild(QToolButton):
            overflow.setAccessibleName("More commands")

    def add_gap(self) -> None:
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)

    def add_group(self, actions: Iterable[QAction]) -> None:
        self.addSeparator()
        self.addActions(list(actions))

    def add_labelled(self, action: QAction) -> QToolButton:
        """A button or switch that shows its name beside its icon."""
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        _show_name(button, True)
        self._extras.append(partial(_show_name, button))
        return button

    def give_up_first(self, show: Callable[[bool], object]) -> None:
        """Adds something that `show(False)` hides when there is too little room."""
        self._extras.append(show)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for show in self._extras:
            show(True)
        for show in reversed(self._extras):
            if layout := self.layout():
                layout.invalidate()
            if self.sizeHint().width() <= self.width():
                break
            show(False)
        super().resizeEvent(event)


def _show_name(button: QToolButton, shown: bool) -> None:
    style = Qt.ToolButtonStyle
    button.setToolButtonStyle(style.ToolButtonTextBesideIcon if shown else style.ToolButtonIconOnly)
