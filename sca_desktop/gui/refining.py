"""The continuum's values, worked out in the background once the user rests."""

import multiprocessing
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection

from PySide6.QtCore import QObject, QTimer, Signal

from sca_desktop.analysis import Continuum, Estimate, continuum_faults
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.scene import Scene, SceneError
from sca_desktop.simulation import Progress, named_pairs

REST_MS = 500
_POLL_SECONDS = 0.02
_NICENESS = 5


@dataclass(frozen=True)
class RefiningRequest:
    """What to refine: a scene's detectors or, with a `count`, its levels."""

    scene: Scene
    count: int = 0
    near: float | None = None


@dataclass(frozen=True)
class Answer:
    """The continuum's values so far, in the scene's units."""

    detectors: Mapping[str, Estimate] = field(default_factory=dict)
    energies: tuple[Estimate, ...] = ()
    shortfall: str = ""
    """Why there are none, or why the bars are wider than was aimed for."""

    @classmethod
    def of(cls, found: Continuum) -> "Answer":
        cause = found.warnings[-1] if found.warnings and not found.reached else ""
        if "in the budget" in cause:
            cause = "refining has used its minute; the command line can go further"
        # Of two particles the coincidences tell more than the mean numbers do.
        readings = named_pairs(found.coincidences) if found.purity else dict(found.detectors)
        return cls(readings, tuple(found.energies), cause[:1].upper() + cause[1:])


class BackgroundRefiner(QObject):
    """Refines one question at a time.

    It uses a process of its own, which yields to the window and can be ended at any moment.
    """

    changed = Signal()
    _answered = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.question: RefiningRequest | None = None
        self.answer = Answer()
        self.busy = False
        self._task: Task | None = None
        self._rest = QTimer(self, singleShot=True, interval=REST_MS)
        self._rest.timeout.connect(self._start)
        self._answered.connect(self._take)

    @property
    def remark(self) -> str:
        """A quiet word on how far it has come."""
        return "Refining towards the continuum…" if self.busy else self.answer.shortfall

    def ask(self, question: RefiningRequest | None) -> None:
        """Drops the work in hand and its answer, and after a rest starts on `question`."""
        if question is None and self.question is None:
            return
        if self._task:
            self._task.cancel()
        self._rest.stop()
        self.question, self.answer, self.busy, self._task = question, Answer(), False, None
        if question and (faults := continuum_faults(question.scene)):
            self.answer = Answer(shortfall=f"{faults[0]}.")
        elif question:
            self.busy = True
            self._rest.start()
        self.changed.emit()

    def _start(self) -> None:
        question, tell = self.question, self._answered.emit
        assert question
        self._task = run_in_background(
            self,
            lambda progress: _refine_apart(question, lambda answer: tell(question, answer), progress),
            lambda _: self._end(),
            lambda error: self._end(f"No continuum value: {error}"),
        )
        self._task.precious = True  # It has a process to end, which takes it a moment.

    def _take(self, question: RefiningRequest, answer: Answer) -> None:
        if question is self.question:
            self.answer = answer
            self.changed.emit()

    def _end(self, failure: str = "") -> None:
        self.busy, self._task = False, None
        if failure:
            self.answer = Answer(self.answer.detectors, self.answer.energies, failure)
        self.changed.emit()


def _refine_apart(question: RefiningRequest, tell: Callable[[Answer], object], progress: Progress) -> None:
    context = multiprocessing.get_context("spawn")
    here, there = context.Pipe()
    process = context.Process(target=_serve, args=(there,), daemon=True)
    process.start()
    there.close()

    def received() -> Answer | None:
        while not here.poll(_POLL_SECONDS):
            progress.check()
        answer: Answer | None = here.recv()
        return answer

    try:
        received()  # Until it is up, sending a large scene would wait, and could not be cancelled.
        here.send(question)
        while answer := received():
            tell(answer)
    except (EOFError, OSError):
        raise RuntimeError("the solver stopped, probably for lack of memory") from None
    finally:
        process.kill()
        process.join()
        here.close()


def _serve(pipe: Connection) -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    with suppress(EOFError, OSError):  # The window has gone.
        pipe.send(None)
        question: RefiningRequest = pipe.recv()
        from sca_desktop.analysis import EigenstateError, refine_run, refine_states  # loads numba

        scene = question.scene
        try:
            for one in (
                refine_states(scene, question.count, question.near, patient=True)
                if question.count
                else refine_run(scene, patient=True)
            ):
                pipe.send(Answer.of(one))
        except (SceneError, EigenstateError, MemoryError) as error:
            pipe.send(Answer(shortfall=f"No continuum value: {str(error) or 'out of memory'}"))
        pipe.send(None)
