"""Live plots side by side. While it is out of sight nothing is read or drawn."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.instruments.history import PlotHistory
from sca_desktop.gui.panels.instruments.pane import Pane
from sca_desktop.gui.panels.instruments.subjects import Subject, topic_of
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.actions import action
from sca_desktop.gui.widgets.appearance import Appearance
from sca_desktop.gui.widgets.basic import claims_key, row_of
from sca_desktop.lattice import inventory_of
from sca_desktop.render import Frame

_MOST_PANES, _PANE_WIDTH = 4, 400
_REDRAW_MS = 40
"""From one pane to the next, so that no frame of the wave waits for all of them."""
_HEIGHT = 170


class InstrumentsPanel(QWidget):
    """The Instruments dock's row of panes, which tells the player what to record for them."""

    saved = Signal(Path)
    failed = Signal(Path, object)

    def __init__(self, document: Document, player: Player, appearance: Appearance) -> None:
        super().__init__()
        self._document, self._player, self._appearance = document, player, appearance
        self.panes: list[Pane] = []
        """Those in sight."""
        self._made: list[Pane] = []
        self._stale: list[Pane] = []
        self._in_sight = False
        self._frame: Frame | None = None
        self._is_live = True
        """Whether that frame is of the live run. An outcome's has the whole run's readings."""
        self._history = PlotHistory(self)
        self._history.grown.connect(self._redraw_soon)
        self._redrawing = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._redrawing.timeout.connect(self._redraw_next)
        self._row = row_of(spacing=10)
        self._row.setContentsMargins(8, 4, 6, 2)
        self.setLayout(self._row)
        self.switch = action(self, "&Instruments", self._switch, "plot", "Ctrl+I")
        self.switch.setCheckable(True)
        self.switch.setStatusTip("Plots the screens, the detectors, and the wave's means over time")

        player.frameReady.connect(self._take)
        document.sceneChanged.connect(self._follow)
        player.outcomeModeChanged.connect(self._want)
        document.opened.connect(self._start_afresh)

    def live_in(self, dock: QDockWidget) -> None:
        self._dock = dock
        dock.visibilityChanged.connect(self._set_in_sight)

    def sizeHint(self) -> QSize:
        return QSize(2 * _PANE_WIDTH, _HEIGHT)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def event(self, event: QEvent) -> bool:
        return claims_key(event) or super().event(event)

    def _switch(self) -> None:
        wanted, first_time = self.switch.isChecked(), not self._made
        self._dock.setVisible(wanted)
        if wanted:
            self._dock.raise_()
        if wanted and first_time and isinstance(window := self.window(), QMainWindow):
            # Qt would give it the height of the tallest dock that shares its place.
            window.resizeDocks([self._dock], [_HEIGHT], Qt.Orientation.Vertical)

    def _set_in_sight(self, in_sight: bool) -> None:
        self._in_sight = in_sight
        self.switch.setChecked(in_sight)
        self._arrange()

    def _arrange(self) -> None:
        """As many panes as there is room for."""
        count = min(max(self.width() // _PANE_WIDTH, 1), _MOST_PANES) * self._in_sight
        while len(self._made) < count:
            self._add_pane()
        self.panes = self._made[:count]
        for pane in self._made if count else ():
            pane.setVisible(pane in self.panes)
        self._follow()
        self._redraw_soon()

    def _add_pane(self) -> None:
        pane, appearance = Pane(self._document, self._appearance.theme), self._appearance
        self._made.append(pane)
        pane.subject = self._suited()[len(self._made) - 1]
        self._row.addWidget(pane, 1)
        pane.chosen.connect(self._follow)
        pane.chosen.connect(self._redraw_soon)
        pane.tools.saved.connect(self.saved)
        pane.tools.failed.connect(self.failed)
        appearance.changed.connect(lambda: pane.tools.set_theme(appearance.theme))

    def _start_afresh(self) -> None:
        self._frame = None
        for pane in self._made:
            pane.by_hand = False
        self._follow()

    def _follow(self) -> None:
        if self.panes and not any(pane.by_hand or pane.tools.keep.isChecked() for pane in self._made):
            for pane, subject in zip(self._made, self._suited(), strict=False):
                pane.subject = subject
        self._want(self._player.outcome_mode)

    def _want(self, outcome: bool) -> None:
        topics = frozenset(topic_of(pane.subject) for pane in self.panes)
        self._player.set_plotted(topics)
        self._history.want(frozenset() if outcome else topics)

    def _suited(self) -> list[Subject]:
        inventory = inventory_of(self._document.in_cells)
        found: dict[Subject, object] = {"plane": any(screen.plane for screen in inventory.screens.values())}
        found |= {"screens": inventory.screens, "detectors": inventory.detectors}
        instruments = [subject for subject, names in found.items() if names]
        if self._document.scene.physics.spin:
            instruments = [*instruments[:1], "sphere", *instruments[1:], "spin"]
        if self._document.scene.physics.particles == 2:
            first: list[Subject] = ["coincidences"] if inventory.detectors else []
            return [*first, "entanglement", "position", "momentum", "energy"]
        if instruments:
            return [*instruments, "probability", "position", "momentum"]
        return ["position", "position spread", "momentum", "energy"]

    def _take(self, frame: Frame) -> None:
        self._frame, self._is_live = frame, not self._player.outcome_mode
        if self._is_live:
            self._history.follow(frame, self._player.course)
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        if self._in_sight:
            self._stale += [pane for pane in self.panes if pane not in self._stale]
            if not self._redrawing.isActive():
                self._redrawing.start()

    def _redraw_next(self) -> None:
        if self._in_sight and self._stale:
            if (frame := self._frame) and self._is_live:
                frame = replace(frame, readings=self._history.samples(frame))
            self._stale.pop(0).show_frame(frame, self._history.remark)
            self._redrawing.start()
