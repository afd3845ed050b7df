"""The switch of the outcome mode."""

from PySide6.QtCore import QElapsedTimer, QObject

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.actions import action

_VIEW = "exposure"
_LONGEST_MS = 1000


class OutcomeSwitch(QObject):
    """The switch of the outcome mode.

    It chooses the long exposure, and gives the earlier view back unless the user has chosen another.
    """

    def __init__(self, document: Document, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._player = document, player
        self._view_before = document.scene.view.mode
        self._resume = False
        self.action = action(self, "&Outcome", self._toggle, "outcome", "F")
        self.action.setCheckable(True)
        self.action.setAutoRepeat(False)
        self.action.setToolTip("<b>Outcome</b> (F)<br>Shows how the experiment ends, while you change it.")
        player.outcomeModeChanged.connect(self._follow)
        player.frameReady.connect(self._time_outcomes)
        self._since_frame = QElapsedTimer()
        document.opened.connect(self._follow_opening)

    def _toggle(self) -> None:
        player = self._player
        if not player.outcome_mode:
            self._resume = player.playing
            player.set_outcome_mode(True)
        elif self._resume:
            player.play()
        else:
            player.set_outcome_mode(False)

    def _follow(self, on: bool) -> None:
        self.action.setChecked(on)
        self._document.outcome_ms = int(on)
        self._since_frame.start()
        if on:
            self._view_before = self._document.scene.view.mode
            self._show(_VIEW)
        elif self._document.scene.view.mode == _VIEW:
            self._show(self._view_before)

    def _time_outcomes(self) -> None:
        if self._player.outcome_mode:
            self._document.outcome_ms = min(max(self._since_frame.restart(), 1), _LONGEST_MS)

    def _follow_opening(self) -> None:
        if self._player.outcome_mode:
            self._follow(True)

    def _show(self, mode: str) -> None:
        self._document.set_view(self._document.scene.view.model_copy(update={"mode": mode}))
