"""Lessons in the main window: their panels, their commands, and their part in a presentation."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QWidget

from sca_desktop.gui.app.files.session import FileSession
from sca_desktop.gui.app.presentation import Presentation
from sca_desktop.gui.app.workspace import Workspace
from sca_desktop.gui.canvas.canvas import Canvas
from sca_desktop.gui.dialogs.topics import sequel_of
from sca_desktop.gui.lessons.editor import LessonEditor
from sca_desktop.gui.lessons.guide import Guide
from sca_desktop.gui.lessons.panel import LessonPanel
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.actions import action
from sca_desktop.scene import MAX_CHOICES, parameter_values

_TAKING, _WRITING = "Lesson Steps", "Lesson"
_PRESENTED_SHARE = 0.32


class Lessons(QObject):
    """The window's side of lessons. While one is taken, its panel stands in for all the others."""

    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        canvas: Canvas,
        player: Player,
        session: FileSession,
        presentation: Presentation,
        run_controls: Sequence[QAction | QWidget],
    ) -> None:
        """`run_controls` are switched off while the run waits for a prediction."""
        super().__init__(window)
        document = canvas.bench.document
        self._window, self._workspace, self._document = window, workspace, document
        self._player, self._session, self._presentation = player, session, presentation
        self.guide = guide = Guide(document, player, self)
        self.panel = LessonPanel(document, guide, canvas.tool_bar.tool_actions)
        self.editor = LessonEditor(document)
        self._taking = workspace.add_dock(_TAKING, self.panel, visible=False, self_titled=True)
        self._taking.toggleViewAction().setVisible(False)
        self._taking.setFeatures(self._taking.DockWidgetFeature.NoDockWidgetFeatures)
        window.splitDockWidget(workspace.docks["Experiment"], self._taking, Qt.Orientation.Vertical)
        self._writing = workspace.add_dock(_WRITING, self.editor, behind="Properties", visible=False)
        self._had_lesson: bool | None = None
        """None from an opening until the usual panels are on show."""
        self._shown: tuple[bool, ...] = ()

        self.write = action(self, "Edit the Less&on", self._write, "lesson")
        self.take = action(self, "Start the Less&on", guide.start, "lesson")
        self.next = action(self, "Ne&xt Step", self.panel.go_on, "", "Alt+Right")
        self.back = action(self, "Pre&vious Step", lambda: guide.go(guide.index - 1), "", "Alt+Left")
        self.run_actions = [self.take, self.back, self.next]
        self.choices = [
            action(self, f"Choose {n + 1}", partial(guide.choose, n), "", str(n + 1))
            for n in range(MAX_CHOICES)
        ]
        window.addActions(self.choices)

        presentation.playlist.within = self
        presentation.changed.connect(self._follow)
        presentation.scaled.connect(self.panel.set_scale)
        for control in run_controls:
            player.heldChanged.connect(control.setDisabled)
        session.originChanged.connect(self._follow_file)
        self._document.refused.connect(canvas.bench.noticed)
        self._document.selectionChanged.connect(self._follow)
        self._document.sceneChanged.connect(self._follow)
        self._document.attempt_stack.indexChanged.connect(self._follow)
        self._document.opened.connect(self._start_afresh)
        guide.changed.connect(self._follow)
        self.editor.tryWanted.connect(self._try)
        self.panel.leaveWanted.connect(lambda: self._write() if self.panel.authoring else guide.leave())
        self.panel.keepWanted.connect(self._keep)
        self.panel.onwardWanted.connect(self._open_sequel)

    def begin(self) -> None:
        """Takes up the first scene's lesson. Call it once the layout has been restored."""
        self._follow()
        self.guide.start()

    def can_turn(self, steps: int) -> bool:
        """Whether a presentation's Next or Previous has something to do within the lesson."""
        guide = self.guide
        return (steps > 0 and guide.waiting) or 0 <= guide.index + steps < len(guide.steps)

    def turn(self, steps: int) -> None:
        """A clicker cannot choose, so at a question Next starts the run."""
        if steps > 0 and self.guide.waiting:
            self.guide.choose(None)
        else:
            self.guide.go(self.guide.index + steps)

    def _try(self, index: int) -> None:
        self.panel.authoring = True
        self.guide.start(index)

    def _start_afresh(self) -> None:
        self.panel.authoring, self._had_lesson, self._shown = False, None, ()

    def _write(self) -> None:
        index = self.guide.index if self.guide.active else self.editor.index
        self.guide.leave()
        self.editor.show_step(index)
        self._writing.show()
        self._writing.raise_()

    def _keep(self) -> None:
        shown, kept = self._document.scene, self._document.kept
        own, named = parameter_values(kept.parameters), self.guide.step.values
        now = parameter_values(shown.parameters)
        values = {name: value for name, value in now.items() if value != own[name] or name in named}
        view = None if self._player.outcome_mode else shown.view.mode
        self._write()
        self.editor.start_with(values, None if view == kept.view.mode else view)

    def _follow_file(self) -> None:
        self.panel.has_sequel = sequel_of(self._session.source) is not None
        self._follow()
        self.panel.refresh()

    def _open_sequel(self) -> None:
        if path := sequel_of(self._session.source):
            self._session.open(path)

    def _follow(self) -> None:
        guide, document = self.guide, self._document
        question = guide.step.question if guide.waiting else None
        for number, command in enumerate(self.choices):
            command.setEnabled(question is not None and number < len(question.choices))
        self.take.setVisible(bool(document.kept.lesson))
        for command in (self.next, self.back):
            command.setVisible(guide.active)
        self._presentation.playlist.refresh()
        if not document.previewing:
            own = any(index >= len(document.kept.elements) for index in document.selection)
            self._arrange(guide.active, self._presentation.active, own)

    def _arrange(self, taking: bool, presenting: bool, own_element: bool) -> None:
        """The fields of an element show only if the student drew it."""
        has_lesson = bool(self._document.kept.lesson)
        if (state := (taking, presenting, own_element, has_lesson)) == self._shown:
            return
        self._shown, window = state, self._window
        self.panel.presenting = presenting
        self.panel.refresh()
        if presenting:
            self._taking.setVisible(taking)
            width = round(_PRESENTED_SHARE * window.screen().size().width())
            window.resizeDocks([self._taking], [width], Qt.Orientation.Horizontal)
            return
        self._workspace.show_only([_TAKING, *["Properties"] * own_element] if taking else None)
        if not taking:
            self._taking.hide()
            if has_lesson != self._had_lesson:
                self._show_editor(has_lesson)

    def _show_editor(self, has_lesson: bool) -> None:
        """Its tab comes with a lesson, behind the others, and goes when a scene without one is opened."""
        if has_lesson and self._writing.isHidden():
            self._writing.show()
            self._workspace.docks["Properties"].raise_()
        elif not has_lesson and self._had_lesson is None:
            if self._workspace.in_front(self._writing):
                self._workspace.docks["Properties"].raise_()
            self._writing.hide()
        self._had_lesson = has_lesson
