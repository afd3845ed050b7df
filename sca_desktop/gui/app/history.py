"""Undo and Redo, over the scene's edits and the run's measurements."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoStack

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.actions import action, literal
from sca_desktop.lattice import same_setup
from sca_desktop.scene import Scene
from sca_desktop.simulation import Measurement


@dataclass(frozen=True, eq=False)
class _Step:
    """A measurement, and where the document's history stood when it was made."""

    measurement: Measurement
    index: int
    scene: Scene
    earlier: tuple[object, ...] = ()
    """Once it is undone, the timeline's events that led up to it."""


class History(QObject):
    """The Undo and Redo actions.

    A measurement is not on the document's stack: it is not saved, and it goes when the run starts again.
    """

    def __init__(self, document: Document, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._player = document, player
        self._made: list[_Step] = []
        self._undone: list[_Step] = []
        self.undo = action(self, "&Undo", self._undo, "undo", "Ctrl+Z")
        self.redo = action(self, "&Redo", self._redo, "redo", "Ctrl+Shift+Z", "Ctrl+Y")
        self.actions = [self.undo, self.redo]
        player.measured.connect(self._note)
        player.frameReady.connect(self._follow_run)
        document.opened.connect(self._forget)
        document.attemptChanged.connect(self._forget)
        for stack in (document.undo_stack, document.attempt_stack):
            for signal in (stack.indexChanged, stack.undoTextChanged, stack.redoTextChanged):
                signal.connect(self._label)
        self._label()

    @property
    def _stack(self) -> QUndoStack:
        return self._document.history

    def _note(self, measurement: Measurement) -> None:
        self._made.append(_Step(measurement, self._stack.index(), self._document.in_cells))
        self._undone.clear()

    def _forget(self) -> None:
        self._made, self._undone = [], []
        self._label()

    def _follow_run(self) -> None:
        if self._made or self._undone:
            self._label()

    def _is_next(self, step: _Step) -> bool:
        return step.index == self._stack.index() and same_setup(step.scene, self._document.in_cells)

    def _to_undo(self) -> _Step | None:
        held = [step for step in self._made if step.measurement in self._player.course.events]
        return held[-1] if held and self._is_next(held[-1]) else None

    def _to_redo(self) -> _Step | None:
        """A measurement can be put back only into the run that it was taken from."""
        if not self._undone or not self._is_next(self._undone[-1]):
            return None
        return self._undone[-1] if self._player.course.events == self._undone[-1].earlier else None

    def _undo(self) -> None:
        if step := self._to_undo():
            events = self._player.course.events
            self._made.remove(step)
            self._undone.append(replace(step, earlier=events[: events.index(step.measurement)]))
            self._player.rewrite(step.measurement, made=False)
        else:
            self._stack.undo()
        self._label()

    def _redo(self) -> None:
        if step := self._to_redo():
            self._made.append(self._undone.pop())
            self._player.rewrite(step.measurement, made=True)
        else:
            self._stack.redo()
        self._label()

    def _label(self) -> None:
        stack = self._stack
        # Unlike Qt's own actions, these keep an element's name out of the tooltip, which is rich text.
        for command, word, step, possible, text in (
            (self.undo, "&Undo", self._to_undo(), stack.canUndo(), stack.undoText()),
            (self.redo, "&Redo", self._to_redo(), stack.canRedo(), stack.redoText()),
        ):
            command.setEnabled(possible or step is not None)
            command.setText(f"{word} {'Measure' if step else literal(text)}".strip())
