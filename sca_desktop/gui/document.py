"""The scene being edited, with its history and selection. Everything in the window follows it."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sca_desktop.lattice import edited_in_cells, in_cells
from sca_desktop.scene import Attempt, Scene, SceneError, View, lasting


@dataclass(frozen=True)
class _State:
    """What an undo step restores: a scene and its selection."""

    scene: Scene
    selection: tuple[int, ...]


class Document(QObject):
    """The scene being edited, with its undo history and its selection."""

    sceneChanged = Signal()
    """After every edit, preview, undo, change of view, and opening."""
    opened = Signal()
    """Another scene has taken this one's place; `sceneChanged` follows."""
    selectionChanged = Signal()
    attemptChanged = Signal()
    """A step of a lesson has begun or ended, or allows something else now."""
    refused = Signal(str)
    """An edit was not made, because the step does not allow it."""

    def __init__(self, scene: Scene, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.attempt: Attempt | None = None
        """While a lesson is taken, `scene` is the student's, and `kept` is what a save writes."""
        self.attempt_stack = QUndoStack(self)
        self._kept = scene
        self.path: Path | None = None
        self._shown = _State(scene, ())
        self._before_preview: _State | None = None
        self.refusal: SceneError | None = None
        """Why no lattice can run the scene. `in_cells` then shows it with a run of no length."""
        self.outcome_ms = 0
        """About how often outcomes arrive, while they are on show; otherwise 0."""
        self._held = False
        self._convert(None)

    @property
    def scene(self) -> Scene:
        return self._shown.scene

    @property
    def kept(self) -> Scene:
        """The scene that is saved. Taking its lesson leaves it alone."""
        return self._kept if self.attempt else self.scene

    @property
    def history(self) -> QUndoStack:
        """The stack that edits go to now."""
        return self.attempt_stack if self.attempt else self.undo_stack

    @property
    def in_cells(self) -> Scene:
        """The scene as the lattice, the renderer and the canvas take it. Edits are made to `scene`."""
        return self._in_cells

    @property
    def selection(self) -> tuple[int, ...]:
        """The selected elements, as indices into the scene's."""
        return self._shown.selection

    @property
    def previewing(self) -> bool:
        return self._before_preview is not None

    @property
    def throttled(self) -> bool:
        """Whether the window follows a drag less often, to leave the cores to its outcomes."""
        return self.previewing and self.outcome_ms > 0

    def open(self, scene: Scene, path: Path | None = None) -> None:
        self.path, self._shown, self._before_preview = path, _State(scene, ()), None
        attempt, self.attempt = self.attempt, None
        self._convert(None)
        self.undo_stack.clear()
        if attempt:
            self.attempt_stack.clear()
            self.attemptChanged.emit()
        self.opened.emit()
        self.sceneChanged.emit()
        self.selectionChanged.emit()

    def begin_attempt(self, attempt: Attempt, scene: Scene) -> None:
        """Shows a student's `scene` in place of the document's, with a history of its own."""
        self.cancel_preview()
        self._kept = self.kept
        self._change_attempt(attempt, scene)

    def set_limits(self, attempt: Attempt) -> None:
        """Changes what the student may do, within the same step."""
        self.attempt = attempt
        self.attemptChanged.emit()

    def end_attempt(self) -> None:
        if self.attempt:
            self._change_attempt(None, self._kept)

    def _change_attempt(self, attempt: Attempt | None, scene: Scene) -> None:
        self.attempt, self._before_preview = attempt, None
        self._show(_State(scene, ()))
        self.attempt_stack.clear()
        self.attemptChanged.emit()

    def _allows(self, scene: Scene) -> bool:
        if cause := self.attempt.refusal(scene) if self.attempt else "":
            self.refused.emit(cause)
        return not cause

    def select(self, indices: Iterable[int]) -> None:
        self._show(self._state(self.scene, indices))

    def set_view(self, view: View) -> None:
        """Changes the view.

        That is saved with the scene, but is no edit: undo leaves it, and closing does not ask about it.
        """
        self._show(_State(self.scene.model_copy(update={"view": view}), self.selection))

    def preview(self, scene: Scene, selection: Iterable[int] | None = None) -> None:
        """Shows a step of a gesture. `edit` ends it as one undo step, and `cancel_preview` as none."""
        if self._allows(scene):
            self._before_preview = self._before_preview or self._shown
            self._show(self._state(scene, selection))

    def cancel_preview(self) -> None:
        if self._before_preview:
            self._restore(self._before_preview)

    def edit(
        self, text: str, scene: Scene, selection: Iterable[int] | None = None, merge: Hashable = None
    ) -> None:
        """Makes `scene` the document, as one undo step. Edits in a row with the same `merge` are one step."""
        before, after = self._before_preview or self._shown, self._state(scene, selection)
        if not self._allows(scene):
            self.cancel_preview()
            self.sceneChanged.emit()  # Controls that show the refused value go back.
        elif scene == before.scene:
            self._restore(after)
        else:
            self.history.push(_Edit(self, text, before, after, merge))

    def _state(self, scene: Scene, selection: Iterable[int] | None) -> _State:
        indices = dict.fromkeys(self.selection if selection is None else selection)
        return _State(scene, tuple(index for index in indices if index < len(scene.elements)))

    def _restore(self, state: _State) -> None:
        self._before_preview = None
        if state.scene.view is not self.scene.view:
            view = self.scene.view
            if state.scene.units.system != self.scene.units.system:  # The slices' place is in those units.
                view = view.model_copy(update={"slices": state.scene.view.slices})
            state = _State(state.scene.model_copy(update={"view": view}), state.selection)
        self._show(state)

    def _show(self, state: _State) -> None:
        old, self._shown = self._shown, state
        if state.scene is not old.scene or (self._held and not self.previewing):
            self._convert(self._in_cells)
            self.sceneChanged.emit()
        if state.selection != old.selection:
            self.selectionChanged.emit()

    def _convert(self, before: Scene | None) -> None:
        """Brings `in_cells` up to date. The lattice holds still until a gesture ends."""
        scene, self._held = self.scene, False
        if before is not None and before.scale.scaled:
            old = before.original
            framed = (old.grid, old.units, old.physics, old.run) == (
                scene.grid,
                scene.units,
                scene.physics,
                scene.run,
            )
            self._held = framed and self.previewing and not self.refusal
            if self._held:
                self._in_cells = scene.on_scale(before.scale)
                return
        try:
            self._in_cells = (
                in_cells(scene) if before is None else edited_in_cells(before, scene, may_restart=True)
            )
            self.refusal = None
        except SceneError as error:
            self._in_cells, self.refusal = in_cells(lasting(scene, 0)), error.with_traceback(None)


class _Edit(QUndoCommand):
    """One undo step."""

    def __init__(self, document: Document, text: str, before: _State, after: _State, merge: Hashable) -> None:
        super().__init__(text)
        self._document, self._before, self._after, self._merge = document, before, after, merge

    def redo(self) -> None:
        self._document._restore(self._after)

    def undo(self) -> None:
        self._document._restore(self._before)

    def id(self) -> int:
        return -1 if self._merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._merge != self._merge:
            return False
        self._after = other._after
        return True
