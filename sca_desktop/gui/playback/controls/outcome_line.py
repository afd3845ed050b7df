"""Says which outcome is on show, and how far the next one has come."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.refining import BackgroundRefiner
from sca_desktop.gui.widgets.basic import tooltip
from sca_desktop.gui.widgets.numbers import time_text
from sca_desktop.lattice import inventory_of, same_outcome
from sca_desktop.simulation import Snapshot

_NOTHING, _MUCH = 0.005, 0.2
_STEPS = 1000


class OutcomeLine(QWidget):
    """The line that says which outcome is on show, and how far the next one has come."""

    def __init__(self, document: Document, player: Player, refiner: BackgroundRefiner) -> None:
        super().__init__()
        self._refiner = refiner
        refiner.changed.connect(self.refresh)
        self._document, self._player = document, player
        self.state = QLabel()
        self.state.setObjectName("outcomeState")
        self.state.setAccessibleName("Outcome on show")
        self.advice = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.advice.setProperty("muted", True)
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(maximum=_STEPS, textVisible=False)
        self.progress.setObjectName("outcomeProgress")
        self.progress.setAccessibleName("Progress of the outcome")
        self.progress.setFixedSize(120, 6)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 0, 12, 0)
        row.setSpacing(14)
        row.addWidget(self.state)
        row.addWidget(self.advice, 1)
        row.addWidget(self.progress)
        for signal in (document.sceneChanged, player.outcomeProgressed, player.frameReady, player.failed):
            signal.connect(self.refresh)

    def refresh(self) -> None:
        player, status, scene = self._player, self._player.outcome, self._document.in_cells
        if not player.outcome_mode:
            return
        if player.failure:
            state = "No outcome"
        elif status.scene is None:
            state = "Working out the outcome…"
        elif not status.exact:
            state = "Preview"
        elif same_outcome(status.scene, scene):
            length = (
                time_text(scene, scene.run.cycles) if scene.units.real else f"{scene.run.cycles:,} cycles"
            )
            state = f"Outcome at t = {length}" if scene.units.real else f"Outcome of {length}"
        else:
            state = "Out of date; updating…"
        self.state.setText(state)
        remarks = advice(player.frame.snapshot) if player.frame and status.scene else "", self._refiner.remark
        self.advice.setText("  ".join(filter(None, remarks)))
        self.advice.setToolTip(tooltip(self.advice.text()) if self.advice.text() else "")
        self.progress.setVisible(bool(status.progress) and not player.failure)
        if status.progress:
            self.progress.setValue(round(_STEPS * status.progress))


def advice(snapshot: Snapshot) -> str:
    """Why the readings may not be what the user is after."""
    inventory = inventory_of(snapshot.scene)
    absorbing = {index for index, _ in inventory.sinks}
    for name, index in inventory.detectors.items():
        if index not in absorbing and snapshot.detectors.get(name, 1.0) < _NOTHING:
            return f"“{name}” reads only what is inside it at the end. Make it absorbing to count arrivals."
    if absorbing and not inventory.drives and snapshot.norm > _MUCH:
        return f"{snapshot.norm:.0%} of the wave is still on the grid when the run ends."
    return ""
