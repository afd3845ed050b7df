"""The continuum's readings for the outcome on show."""

import math

from PySide6.QtCore import QObject

from sca_desktop.analysis import with_error
from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.refining import BackgroundRefiner, RefiningRequest
from sca_desktop.lattice import inventory_of, same_outcome
from sca_desktop.scene import Scene


class OutcomeRefiner(BackgroundRefiner):
    """Refines the detectors of a finished outcome, until the scene is edited or the mode is left."""

    def __init__(self, document: Document, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._player = document, player
        self._refined: Scene | None = None
        for signal in (document.sceneChanged, player.outcomeProgressed, player.outcomeModeChanged):
            signal.connect(self._follow)

    @property
    def readings(self) -> dict[str, str]:
        """The text for each detector that has an error bar by now."""
        share = ("%", 100.0) if self._refined and not inventory_of(self._refined).drives else ("", 1.0)
        found = self.answer.detectors.items()
        return {
            name: with_error(one.value, one.error, *share) for name, one in found if math.isfinite(one.error)
        }

    def _follow(self) -> None:
        document, status, cells = self._document, self._player.outcome, self._document.in_cells
        finished = (
            self._player.outcome_mode and status.exact and status.scene and same_outcome(status.scene, cells)
        )
        if not finished or document.previewing or not inventory_of(cells).detectors:
            self._refined = None
            self.ask(None)
        elif self._refined is None or not same_outcome(self._refined, cells):
            self._refined = cells
            self.ask(RefiningRequest(document.scene))
