"""The live run, as the window sees it."""

from typing import Any, get_args

from PySide6.QtCore import QObject, QThread, QTimer, Signal, Slot

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.memory_limit import MemoryLimit
from sca_desktop.gui.playback.outcome_run import OutcomeStatus
from sca_desktop.gui.playback.worker import AtEnd, Orders, Report, RunAction, Worker
from sca_desktop.gui.preferences import remember, remembered
from sca_desktop.gui.tasks import STACK_BYTES
from sca_desktop.lattice import slider_moved
from sca_desktop.render import Frame
from sca_desktop.scene import Fault, Region
from sca_desktop.simulation import Measurement, TimelineStatus, Topic

_LATEST_START_MS = 500
_PATIENCE_MS = 900


class _WorkerThread(QThread):
    """The thread that the worker runs on."""

    reported = Signal(object)
    measured = Signal(object)

    def __init__(self, orders: Orders, parent: QObject) -> None:
        super().__init__(parent)
        self.setStackSize(STACK_BYTES)
        self.worker = Worker(orders, self.reported.emit)

    def run(self) -> None:
        self.worker.work()


class Player(QObject):
    """Runs the document's scene on a worker thread. Call `shutdown` before dropping it."""

    frameReady = Signal(object)
    playingChanged = Signal(bool)
    speedChanged = Signal(float)
    atEndChanged = Signal(str)
    outcomeModeChanged = Signal(bool)
    outcomeProgressed = Signal()
    measured = Signal(object)
    heldChanged = Signal(bool)
    preparingChanged = Signal(bool)
    """Whether a frame is overdue, as while the kernel compiles or a huge grid is built."""
    provisionalChanged = Signal(bool)
    """Whether the frames come from slow code, as the kernel is still being compiled."""
    failed = Signal(str)
    mended = Signal()
    warningsChanged = Signal(object)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.frame: Frame | None = None
        self.warnings: tuple[Fault, ...] = ()
        self.course = TimelineStatus()
        """The timeline, as of `frame`."""
        self.outcome = OutcomeStatus()
        self.failure = ""
        self.preparing, self.provisional = True, False
        self._document = document
        self._resume_when_mended = False
        self._shut_down = False
        self._held = False
        self._usual_end: AtEnd | None = None
        self._measurements = 0

        preferred = remembered("at_end", "loop")
        at_end: AtEnd = next((each for each in get_args(AtEnd) if each == preferred), "loop")
        self._limit = MemoryLimit()
        self._thread = _WorkerThread(Orders(at_end=at_end, **self._scene_orders()), self)
        self._worker = self._thread.worker
        self._thread.reported.connect(self._receive)
        self._thread.measured.connect(self.measured)
        self._overdue = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._overdue.timeout.connect(lambda: self._set_preparing(True))
        # A timer of no length fires once the window has had its turn to paint.
        self._painted = QTimer(self, singleShot=True, interval=0)
        self._painted.timeout.connect(self._worker.acknowledge)
        document.opened.connect(self._open)
        document.sceneChanged.connect(self._follow)
        QTimer.singleShot(_LATEST_START_MS, self, self.start)

    @property
    def playing(self) -> bool:
        return self._worker.orders.playing

    @property
    def speed(self) -> float:
        return self._worker.orders.speed

    @property
    def at_end(self) -> AtEnd:
        return self._worker.orders.at_end

    @property
    def outcome_mode(self) -> bool:
        return self._worker.orders.outcome

    @property
    def awaits_consent(self) -> bool:
        """Whether all that stops the run is the memory that it would take. See `consent`."""
        return self._worker.orders.refusal is not None and self._document.refusal is None

    def start(self) -> None:
        """Starts the worker now. Left alone, it waits a moment so that the window can appear first."""
        if not self._shut_down and not self._thread.isRunning():
            self._thread.start()

    def play(self) -> None:
        self._set_playing(True)

    def pause(self) -> None:
        self._set_playing(False)

    def toggle(self) -> None:
        self._set_playing(not self.playing)

    def step(self, cycles: int = 1) -> None:
        """Back, if `cycles` is negative."""
        if not self._held:
            self._hold_live_run()
            self._worker.step(cycles)

    def seek(self, cycle: int) -> None:
        if not self._held:
            self._hold_live_run()
            self._worker.seek(cycle)

    def set_held(self, held: bool) -> None:
        """A held run stays where it is, as it must until a student has made a prediction."""
        if held != self._held:
            self.pause()
            self._held = held
            self.heldChanged.emit(held)

    def set_pausing_at_end(self, on: bool) -> None:
        """Makes runs pause at their end for a while, without changing the user's preference."""
        usual = self._usual_end or self.at_end
        self._usual_end = usual if on else None
        self._worker.order(at_end="pause" if on else usual)
        self.atEndChanged.emit(self.at_end)

    def measure(self, region: Region) -> None:
        """`measured` follows. Each try since the scene was opened draws another number from its seed."""
        seed, attempt, tell = self._document.scene.run.seed, self._measurements, self._thread.measured.emit
        self._measurements += 1
        self.submit(lambda run: tell(run.measure(region, seed, attempt)))

    def rewrite(self, measurement: Measurement, made: bool) -> None:
        """Takes a measurement back, or puts it back, and pauses at its cycle."""
        self._hold_live_run()
        self._worker.submit(lambda run: run.rewrite(measurement, made), then_seek=measurement.cycle)

    def set_outcome_mode(self, on: bool) -> None:
        """Frames then show how the run ends. Playing or stepping returns to the live run."""
        if on != self.outcome_mode and not (on and self._held):
            self.pause()
            self.outcome = OutcomeStatus(progress=0.0)
            if not on:
                self.outcomeModeChanged.emit(
                    False
                )  # First, so that the live run never sees this mode's view.
            self._worker.order(outcome=on)
            if on:
                self.outcomeModeChanged.emit(True)
            self._expect_frame()

    def reset(self) -> None:
        self._worker.order(run=self._worker.orders.run + 1, **self._scene_orders())
        self._expect_frame()

    def replay(self) -> None:
        """Shows the present moment as it would be had the scene always been as it is now."""
        self._worker.replay()
        self._expect_frame()

    def may_compute(self) -> bool:
        """Whether other work on the scene may start. If its memory awaits consent, it asks again."""
        if self.awaits_consent:
            self.failed.emit(self.failure)
        return not self.awaits_consent

    def consent(self) -> None:
        """Runs a scene that takes much memory."""
        self._limit.allow(self._document.in_cells)
        self.reset()

    def submit(self, action: RunAction) -> None:
        """Has the worker call `action` with its `LiveRun`, and send a frame. A reset drops it."""
        self._worker.submit(action)
        self._expect_frame()

    def set_speed(self, speed: float) -> None:
        """A multiple of the scene's `cycles_per_frame` at 60 frames a second, or `FULL_SPEED`."""
        if speed != self.speed:
            self._worker.order(speed=speed)
            self.speedChanged.emit(speed)

    def set_plotted(self, topics: frozenset[Topic]) -> None:
        """What the frames' `readings` are to hold."""
        if topics != self._worker.orders.plotted:
            self._worker.order(plotted=topics)

    def set_at_end(self, at_end: AtEnd) -> None:
        self._worker.order(at_end=at_end)
        self.atEndChanged.emit(at_end)
        if self._usual_end is None:
            remember("at_end", at_end)

    def shutdown(self) -> None:
        self._shut_down = True
        self._overdue.stop()
        self._worker.stop()
        self._thread.wait()

    def _hold_live_run(self) -> None:
        self.set_outcome_mode(False)
        self.pause()
        self._expect_frame()

    def _open(self) -> None:
        self.frame, self.course, self.outcome = None, TimelineStatus(), OutcomeStatus(progress=0.0)
        self._measurements, self._limit = 0, MemoryLimit()
        self._set_warnings(())
        self.reset()

    def _follow(self) -> None:
        scene, old = self._document.in_cells, self._worker.orders.scene
        if scene is old:
            return
        changes = self._scene_orders()
        rescaled = scene.scale != old.scale and (scene.scale.scaled or old.scale.scaled)
        if rescaled or scene.grid.size != old.grid.size:
            changes["run"] = self._worker.orders.run + 1  # A late frame would not fit the new grid.
        (self._worker.replay if slider_moved(old, scene) else self._worker.order)(**changes)
        self._expect_frame()

    def _scene_orders(self) -> dict[str, Any]:
        scene = self._document.in_cells
        return {"scene": scene, "refusal": self._document.refusal or self._limit.refusal(scene)}

    def _set_playing(self, playing: bool) -> None:
        self._resume_when_mended, playing = False, playing and not self._held
        if playing:
            self.set_outcome_mode(False)
        if playing != self.playing:
            self._worker.order(playing=playing)
            if playing:
                self._expect_frame()
            else:
                self._overdue.stop()
                self._set_preparing(self.frame is None and not self.failure)
            self.playingChanged.emit(playing)

    @Slot(object)
    def _receive(self, report: Report) -> None:
        self._painted.start()
        then, now = report.orders, self._worker.orders
        if self._shut_down or (then.run, then.outcome) != (now.run, now.outcome):
            return
        self._overdue.stop()
        if report.provisional != self.provisional:
            self.provisional = report.provisional
            self.provisionalChanged.emit(report.provisional)
        if report.failure:
            self._fail(report)
            return
        if report.outcome:
            self.outcome = report.outcome
            self._set_preparing(False)
            self.outcomeProgressed.emit()
        if report.frame is None:
            if self.outcome.progress is not None:
                self._expect_frame()
            return
        first = self.frame is None
        self.frame, self.course = report.frame, report.course or self.course
        self._set_warnings(report.warnings)
        if self.failure:
            self.failure = ""
            self.mended.emit()
            if self._resume_when_mended:
                self.play()
        if report.ended:
            self.pause()
        if self.playing:
            self._expect_frame()
        # The kernel may compile only at the first step, after the first frame.
        self._set_preparing(self.preparing and first and self.playing)
        self.frameReady.emit(report.frame)

    def _fail(self, report: Report) -> None:
        if report.orders.scene is not self._document.in_cells:
            return  # The worker is about to try the newer scene.
        self.failure = report.failure
        resume = self.playing or self._resume_when_mended
        self.pause()
        self._resume_when_mended = resume
        self._set_preparing(False)
        self.failed.emit(report.failure)

    def _expect_frame(self) -> None:
        if not self._overdue.isActive():
            self._overdue.start()

    def _set_preparing(self, preparing: bool) -> None:
        if preparing != self.preparing:
            self.preparing = preparing
            self.preparingChanged.emit(preparing)

    def _set_warnings(self, warnings: tuple[Fault, ...]) -> None:
        if warnings != self.warnings:
            self.warnings = warnings
            self.warningsChanged.emit(warnings)
