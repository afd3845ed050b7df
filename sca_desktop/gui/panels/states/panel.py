"""Asks for the lowest states, or those near an energy; a click on one makes it the source."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QDockWidget, QLabel, QProgressBar, QSpinBox, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.properties.cures import CureButtons
from sca_desktop.gui.panels.states.beat import BEATS_IN_A_RUN, beat_of, fitted_to, gain_of
from sca_desktop.gui.panels.states.ladder import Ladder
from sca_desktop.gui.panels.states.search import Level, find_levels, is_quick, set_up_of, started_in
from sca_desktop.gui.refining import BackgroundRefiner, RefiningRequest
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.actions import native_keys
from sca_desktop.gui.widgets.basic import Note, column_of, row_of, text_button
from sca_desktop.gui.widgets.entry import Entry, cause_of
from sca_desktop.gui.widgets.numbers import field_unit, number_text, read_number
from sca_desktop.lattice import stepped_size
from sca_desktop.scene import Fault, Scene, Unit, number_from

_MOST_STATES = 64
_INVITATION = "Finds the states that stand still in this set-up. Absorbing edges count as walls."
_ADVICE = "Click a state to start in it; Ctrl-click to mix."
_KEY = "→ leads to the value in the continuum."
_STALE = "The set-up has changed since these were found."
_NONE_BOUND = "No well holds these states, so they leak out at the edges. A well is a potential below 0."
_LEAKING = "A state that is not bound leaks out at the edges. Make the well deeper or wider to hold it."
_NO_BEAT = "These states have the same energy, or so nearly that their mix stands still."
_SETTLING_MS = 200


class StatesPanel(QWidget):
    """The panel that finds stationary states, and starts the scene in them."""

    mixed = Signal()
    """The scene has been started in a mix that beats."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.may_compute: Callable[[], bool] = lambda: True
        self._task: Task | None = None
        self._searched: Scene | None = None
        self._in_sight = False
        self._asked: Scene | None = None
        self._failed: Scene | None = None
        self._near: float | None = None

        self.count = QSpinBox(minimum=1, maximum=_MOST_STATES, value=8, suffix=" states")
        self.count.setAccessibleName("Number of states")
        self.near = Entry("Near the energy", self._set_near)
        self.near.setToolTip("Leave it empty for the lowest states")
        self.near.errorChanged.connect(self._follow)
        self.button = text_button("Find", self._find_or_cancel)
        self.busy = QProgressBar(maximum=0, textVisible=False)
        self.busy.setFixedHeight(4)
        self.busy.hide()
        self.note = Note(_INVITATION)
        self._warnings: tuple[Fault, ...] = ()
        self.cures = CureButtons(document)
        self.refiner = BackgroundRefiner(self)
        self.refiner.changed.connect(self._follow)
        self._question: RefiningRequest | None = None
        self._beat: float | None = None
        self.drawn = QCheckBox("Draw the levels in the well")
        self.drawn.clicked.connect(self._draw_levels)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self._find)
        self.ladder = Ladder()
        self.ladder.rows.itemSelectionChanged.connect(self._start_in_chosen)

        controls = row_of(self.count, QLabel("near"), self.near, self.button, spacing=6)
        controls.setStretchFactor(self.near, 1)
        layout = column_of(self.drawn, self.busy, self.note, self.cures, self.ladder, spacing=6)
        layout.insertLayout(0, controls)
        layout.setStretchFactor(self.ladder, 1)
        layout.setContentsMargins(8, 8, 6, 4)
        self.setLayout(layout)
        document.sceneChanged.connect(self._follow)
        document.opened.connect(self._forget)
        self._follow()

    def live_in(self, dock: QDockWidget) -> None:
        dock.visibilityChanged.connect(self._set_in_sight)

    def _set_in_sight(self, in_sight: bool) -> None:
        self._in_sight = in_sight
        self._follow()

    @property
    def _unit(self) -> Unit:
        return field_unit(self._document.scene, "rad/cycle")

    def _set_near(self, text: str) -> None:
        scene = self._document.scene
        self._near = number_from(read_number(text, self._unit), scene, "rad/cycle") if text.strip() else None
        self._follow()

    def _follow(self) -> None:
        if self._searched and self._searched.units.system != self._document.scene.units.system:
            self._forget()  # Their energies and places are in the other units.
        unit = self._unit
        shown = "" if self._near is None else number_text(self._near * unit.factor)
        self.near.show_value(shown, "the lowest", unit.symbol if shown else "")
        document = self._document
        fresh = self._searched is not None and _physics_of(self._searched) == _physics_of(document.scene)
        self.drawn.setVisible(len(stepped_size(document.scene)) == 1)
        self.drawn.setChecked(document.scene.view.levels > 0)
        following = self._searched is not None and not document.refusal and is_quick(document.in_cells)
        if following and self._in_sight and not (fresh or self._task or self._failed is document.scene):
            self._settling.start()
        if self._task and self._asked and _physics_of(self._asked) != _physics_of(document.scene):
            self._settling.start()  # Its answer would come stale.
        wanted = self._question if fresh and not self._task else None
        if wanted is not self.refiner.question:
            self.refiner.ask(wanted)
        self.ladder.show_energies(unit, self.refiner.answer.energies)
        self.cures.offer(self._warnings[:1] if wanted else ())
        if self.near.error:
            self.note.say(cause_of(self.near.error), "error")
        elif self._task or self._settling.isActive():
            self.note.say("Searching…")
        elif self._searched is None:
            self.note.say(_INVITATION)
        elif fresh and self._warnings:
            cause = self._warnings[0].cause
            self.note.say(f"{self._doubt() or self._advice()}\n{cause[0].upper()}{cause[1:]}.", "warning")
        elif fresh and (doubt := self._doubt()):
            self.note.say(doubt, "warning")
        elif fresh:
            self.note.say("\n".join([self._advice(), self.refiner.remark or _KEY]))
        else:
            self.note.say(_STALE, "warning")

    def _doubt(self) -> str:
        chosen = self.ladder.chosen()
        if not any(level.bound for level in self.ladder.levels):
            return _NONE_BOUND
        if not all(level.bound for level in chosen):
            return _LEAKING
        return _NO_BEAT if len(chosen) > 1 and self._beat is None else ""

    def _advice(self) -> str:
        scene = self._document.scene
        if self._beat is None or len(self.ladder.chosen()) < 2:
            return native_keys(_ADVICE)
        fitted = abs(scene.run.length / self._beat - BEATS_IN_A_RUN) < 0.05
        period = field_unit(scene, "cycles").format(self._beat, 3)
        text = f"They beat every {period}" + (", so the run now lasts two beats." if fitted else ".")
        if not scene.units.real and abs(gain := gain_of(self.ladder.chosen())) >= 0.01:
            text += f" Finite steps make that {abs(gain):.0%} {'faster' if gain > 0 else 'slower'} than h/ΔE."
        return text

    def _draw_levels(self, drawn: bool) -> None:
        view = self._document.scene.view
        self._document.set_view(view.model_copy(update={"levels": self.count.value() * drawn}))

    def _find_or_cancel(self) -> None:
        self.near.commit()
        if self._task:
            self._settling.stop()
            self._wait_for(None)
        elif not self.near.error:
            if len(stepped_size(self._document.scene)) == 1:
                self._draw_levels(True)
            self._find()

    def _find(self) -> None:
        self._settling.stop()
        if not self.near.error and self.may_compute():
            scene, count, near = self._document.scene, self.count.value(), self._near
            self._asked = scene
            self._wait_for(
                run_in_background(
                    self,
                    lambda progress: find_levels(scene, count, near, progress),
                    lambda found: self._show(RefiningRequest(scene, count, near), *found),
                    self._fail,
                )
            )

    def _wait_for(self, task: Task | None) -> None:
        if self._task:
            self._task.cancel()
        self._task = task
        self.button.setText("Cancel" if task else "Find")
        self.busy.setVisible(task is not None)
        self._follow()

    def _show(
        self, question: RefiningRequest | None, levels: list[Level], warnings: tuple[Fault, ...] = ()
    ) -> None:
        self._warnings = warnings
        self._question, self._searched = question, question.scene if question else None
        self.ladder.rows.blockSignals(True)
        self.ladder.show_levels(levels, self._unit)
        self.ladder.rows.blockSignals(False)
        self._wait_for(None)

    def _forget(self) -> None:
        self._settling.stop()
        self._show(None, [])

    def _fail(self, error: Exception) -> None:
        self._failed = self._document.scene
        self._wait_for(None)
        self.note.say(str(error) or type(error).__name__, "error")

    def _start_in_chosen(self) -> None:
        if levels := self.ladder.chosen():
            try:
                scene = started_in(self._document.scene, levels)
                self._beat = beat = beat_of(scene, levels)
                self._document.edit(
                    "Start in a State", fitted_to(scene, beat) if beat else scene, (), merge=self
                )
            except ValueError as error:
                self.note.say(str(error), "error")
                return
            if beat:
                self.mixed.emit()


def _physics_of(scene: Scene) -> tuple[object, ...]:
    return (
        scene.units.real and scene.units,
        scene.grid,
        scene.physics,
        scene.parameters,
        set_up_of(scene).elements,
    )
