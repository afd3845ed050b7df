"""Play, step, loop, reset and speed, for the toolbar and the Run menu."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QMenu, QSlider, QToolBar

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.pace import FULL_SPEED
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.actions import action, add_groups, choice_menu, relabel
from sca_desktop.gui.widgets.numbers import time_text
from sca_desktop.gui.widgets.readout import Readout
from sca_desktop.scene import unit_of

SPEEDS = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1.0, 2.0, 4.0, 8.0, FULL_SPEED)
_AT_END = {"loop": "&Start Again", "pause": "&Pause", "continue": "&Run On"}


class Transport(QObject):
    """The actions that play, step, loop and reset the run, and the control of its speed."""

    def __init__(self, document: Document, player: Player, window: QObject) -> None:
        super().__init__(window)
        window.installEventFilter(self)
        self._document, self._player = document, player
        self.play = action(self, "&Play", player.toggle, "play", "Space")
        self.play.setAutoRepeat(False)
        self.step = action(self, "&Step One Cycle", player.step, "step", ".")
        self.step_frame = action(self, "Step One &Frame", lambda: self._step_frames(1), "", "Ctrl+.")
        self.back = action(self, "&Back One Cycle", lambda: player.step(-1), "step_back", ",")
        self.back_frame = action(self, "Bac&k One Frame", lambda: self._step_frames(-1), "", "Ctrl+,")
        self.loop = action(self, "Loop at the E&nd", self._toggle_loop, "loop", "Ctrl+L")
        self.loop.setCheckable(True)
        self._ends: list[QAction] = []
        self.reset = action(self, "&Reset", player.reset, "reset", "Ctrl+R")
        self.replay = action(self, "Repla&y to Here", player.replay, "", "Shift+R")
        self.slower = action(self, "S&lower", lambda: self.speed.setValue(self.speed.value() - 1), "", "<")
        self.faster = action(self, "F&aster", lambda: self.speed.setValue(self.speed.value() + 1), "", ">")

        self.speed = QSlider(Qt.Orientation.Horizontal)
        self.speed.setMaximum(len(SPEEDS) - 1)
        self.speed.setPageStep(1)
        self.speed.setFixedWidth(96)
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip("Speed, from slow motion to as fast as possible (< and >)")
        self.speed.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._speed_label = QLabel(indent=6)
        self._speed_label.setFixedWidth(self._speed_label.fontMetrics().horizontalAdvance("1/32×") + 12)
        self.cycle = Readout("Cycle count", "Cycle 000,000 of 000,000", self._cycle_text)
        self._show_speed(player.speed)
        self._show_at_end(player.at_end)

        self.speed.valueChanged.connect(lambda index: player.set_speed(SPEEDS[index]))
        player.speedChanged.connect(self._show_speed)
        player.atEndChanged.connect(self._show_at_end)
        player.playingChanged.connect(self._show_playing)
        for signal in (player.frameReady, player.failed, player.preparingChanged):
            signal.connect(self.cycle.refresh)

    def fill(self, menu: QMenu, bar: QToolBar) -> None:
        steps = [self.step, self.step_frame, self.back, self.back_frame]
        add_groups(menu, [self.play, self.reset, self.replay], steps, [self.slower, self.faster], [self.loop])
        ends = choice_menu(menu, "At the &End", _AT_END, self._player.at_end, self._player.set_at_end)
        self._ends = ends.actions()
        bar.addActions([self.reset, self.back, self.play, self.step])
        bar.addSeparator()
        for widget in (self.speed, self._speed_label):
            bar.addWidget(widget)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Routes Space. Space presses the button that has the focus; anywhere else it plays and pauses."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            on_button = isinstance(QApplication.focusWidget(), QAbstractButton)
            if on_button and event.key() == Qt.Key.Key_Space:
                event.accept()
                return True
        return False

    def _step_frames(self, frames: int) -> None:
        self._player.step(frames * self._document.in_cells.run.cycles_per_frame)

    def _toggle_loop(self) -> None:
        self._player.set_at_end("loop" if self.loop.isChecked() else "pause")

    def _show_at_end(self, at_end: str) -> None:
        self.loop.setChecked(at_end == "loop")
        for option in self._ends:
            option.setChecked(option.data() == at_end)

    def _show_playing(self, playing: bool) -> None:
        relabel(self.play, *(("&Pause", "pause") if playing else ("&Play", "play")))

    def _show_speed(self, speed: float) -> None:
        self.speed.setValue(sum(each < speed for each in SPEEDS))
        text = f"{speed:g}×" if speed >= 1 else f"1/{1 / speed:g}×"
        self._speed_label.setText("Max" if speed == FULL_SPEED else text)

    def _cycle_text(self) -> str:
        if self._player.frame is None:
            return ""
        cycle, scene = self._player.frame.snapshot.cycle, self._player.frame.snapshot.scene
        if scene.units.real:
            end = f" of {time_text(scene, scene.run.cycles)}" if 0 < scene.run.cycles >= cycle else ""
            return f"t = {time_text(scene, cycle)}{end}"
        if (time := unit_of(scene, "cycles")).physical:
            return f"Cycle {cycle:,} · {time.format(cycle, 3)}"
        has_end = cycle <= scene.run.cycles and 0 < scene.run.cycles < 1_000_000
        return f"Cycle {cycle:,} of {scene.run.cycles:,}" if has_end else f"Cycle {cycle:,}"
