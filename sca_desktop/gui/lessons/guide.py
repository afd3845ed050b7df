"""The lesson that is being taken: its step, the student's choice, and what the run made of it."""

from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, Signal

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.player import Player
from sca_desktop.lattice import same_experiment
from sca_desktop.render import Frame
from sca_desktop.scene import Attempt, Scene, SceneError, Step, step_faults
from sca_desktop.simulation import Measurement, Snapshot, pair_name


@dataclass
class StepRecord:
    """What the student has done in one step."""

    choice: int | None = None
    committed: bool = False
    """Whether the run may start: a choice was made, or the question was passed."""
    revealed: bool = False
    """Whether the run has answered the question."""
    solved: bool = False
    hinted: bool = False
    work: Scene | None = None
    """The scene as the student left it, in a step with a goal."""
    readings: dict[str, float] = field(default_factory=dict)
    judged: Scene | None = None
    """The scene whose run ended with `readings`."""


def goal_readings(snapshot: Snapshot) -> dict[str, float]:
    """What a goal's formula may read at this moment."""
    rows = snapshot.pair.coincidences if snapshot.pair else {}
    return {pair_name(one, other): rows[one][other] for one in rows for other in rows[one]} | snapshot.shares


class Guide(QObject):
    """Leads through the document's lesson. A scene that has one opens at its first step."""

    changed = Signal()
    stepEntered = Signal()

    def __init__(self, document: Document, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._player = document, player
        self.records: list[StepRecord] = []
        self.index = 0
        self.fault = ""
        """What the teacher must mend before this step can work."""
        self._edited = document.scene
        document.opened.connect(self.start)
        document.attemptChanged.connect(self._follow_attempt)
        document.sceneChanged.connect(self._follow_scene)
        document.attempt_stack.indexChanged.connect(self._follow_edit)
        player.frameReady.connect(self._judge)

    @property
    def active(self) -> bool:
        return self._document.attempt is not None

    @property
    def steps(self) -> tuple[Step, ...]:
        return self._document.kept.lesson if self.active else ()

    @property
    def step(self) -> Step:
        return self.steps[self.index]

    @property
    def record(self) -> StepRecord:
        return self.records[self.index]

    @property
    def waiting(self) -> bool:
        """Whether the run waits for a prediction."""
        return self.active and self.step.question is not None and not self.record.committed

    @property
    def is_judged(self) -> bool:
        """Whether the record's readings are those of the scene on show."""
        judged = self.record.judged
        return judged is not None and same_experiment(judged, self._document.in_cells)

    def start(self, index: int = 0) -> None:
        """Takes the lesson afresh, if there is one."""
        self.leave()
        self.records = [StepRecord() for _ in self._document.scene.lesson]
        if self.records:
            self._enter(index)

    def go(self, index: int) -> None:
        if 0 <= index < len(self.steps):
            self.record.work = self._document.scene if self.step.goal else None
            self._enter(index)

    def start_over(self) -> None:
        """Forgets what was done in this step."""
        self.records[self.index] = StepRecord()
        self._enter(self.index)

    def leave(self) -> None:
        if self.active:
            self._player.set_outcome_mode(False)
            self._document.end_attempt()
            self._player.reset()

    def choose(self, choice: int | None) -> None:
        """Makes the prediction, and starts the run. None passes the question."""
        if self.waiting:
            self.record.choice, self.record.committed = choice, True
            self._player.set_held(False)
            self._player.play()
            self.changed.emit()

    def show_hint(self) -> None:
        self.record.hinted = True
        self.changed.emit()

    def skip_to_end(self) -> None:
        if not self._is_undisturbed:
            self._player.reset()
        self._player.seek(self._document.in_cells.run.cycles)

    def _enter(self, index: int) -> None:
        document, player = self._document, self._player
        player.set_outcome_mode(False)  # First, as it gives the scene its own view back.
        player.pause()
        scene = document.kept
        self.index, record = index, self.records[index]
        self.fault = "\n".join(map(str, step_faults(scene, index)))
        attempt = Attempt(scene, index, scene.lesson[index].question is not None and not record.revealed)
        try:
            shown = record.work or attempt.start
        except SceneError:  # `fault` says why; the scene's own values stand in.
            plain = tuple(step.model_copy(update={"values": {}}) for step in scene.lesson)
            attempt = replace(attempt, scene=scene.model_copy(update={"lesson": plain}))
            shown = attempt.start
        self._edited = shown
        document.begin_attempt(attempt, shown.model_copy(update={"view": attempt.start.view}))
        player.reset()
        player.set_pausing_at_end(True)
        player.set_held(self.waiting)
        player.play()
        self.stepEntered.emit()
        self.changed.emit()

    def _follow_attempt(self) -> None:
        if not self.active:
            self._player.set_held(False)
            self._player.set_pausing_at_end(False)
            self.changed.emit()

    def _follow_scene(self) -> None:
        if self.active:
            self.changed.emit()

    def _follow_edit(self) -> None:
        """Starts the run again after drawing, as only a whole run counts. A slider replays by itself."""
        before, self._edited = self._edited, self._document.scene
        if not self.active or self._player.outcome_mode:
            return
        if before.parameters == self._edited.parameters and before.elements != self._edited.elements:
            self._player.reset()
            self._player.play()

    @property
    def _is_undisturbed(self) -> bool:
        """Whether the live run is that of the scene on show, from its start and with no measurement."""
        course = self._player.course
        if course.mixed or any(isinstance(event, Measurement) for event in course.events):
            return False
        frame = self._player.frame
        began = course.first_scene or (frame.snapshot.scene if frame else None)
        return began is not None and same_experiment(began, self._document.in_cells)

    def _judge(self, frame: Frame) -> None:
        attempt, scene, outcome = self._document.attempt, self._document.in_cells, self._player.outcome
        if attempt is None or self.waiting:
            return
        if self._player.outcome_mode:
            ended = outcome.exact and outcome.scene is not None and same_experiment(outcome.scene, scene)
        else:
            ended = frame.snapshot.cycle == scene.run.cycles and self._is_undisturbed
        if not ended:
            return
        record, goal = self.record, self.step.goal
        record.readings, record.judged, record.revealed = goal_readings(frame.snapshot), scene, True
        record.solved = record.solved or bool(goal and goal.is_met(record.readings))
        if attempt.predicting:
            self._document.set_limits(replace(attempt, predicting=False))
        self.changed.emit()
