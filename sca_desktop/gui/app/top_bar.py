"""The toolbar along the top of the window."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget


class TopBar(QToolBar):
    """The toolbar along the top of the window.

    The run and the view are on the left of a gap, and commands on its right.
    """

    def __init__(self) -> None:
        super().__init__("Run and view", movable=False)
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
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return button
