"""The buttons under a presentation."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QWidget

from sca_desktop.gui.app.playlist import Playlist


class PresenterBar(QWidget):
    """The row of large buttons: those of the run on the left, and of the talk on the right."""

    def __init__(self, labelled: Sequence[QAction], playlist: Playlist, leave: QAction) -> None:
        super().__init__()
        self._playlist = playlist
        self.buttons: dict[QAction, QToolButton] = {}
        self.place = QLabel()
        self.place.setAccessibleName("Place in the talk")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 2, 8, 4)
        for each in labelled:
            row.addWidget(self._button(each))
            self.buttons[each].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        row.addStretch()
        row.addWidget(self._button(playlist.previous))
        row.addWidget(self.place)
        row.addWidget(self._button(playlist.next))
        row.addSpacing(16)
        row.addWidget(self._button(leave))
        playlist.changed.connect(self._show_place)

    def set_scale(self, scale: float) -> None:
        for button in self.buttons.values():
            button.setIconSize(QSize(16, 16) * scale)

    def _button(self, command: QAction) -> QToolButton:
        button = self.buttons[command] = QToolButton()
        button.setDefaultAction(command)
        button.setAccessibleName(command.iconText())
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # so that Space still plays after a click
        return button

    def _show_place(self) -> None:
        paths = self._playlist.paths
        self.place.setText(f"{self._playlist.index + 1} / {len(paths)}" if paths else "")
