"""The panel in which a teacher writes a lesson. Every change is an edit of the document, with undo."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.lessons.fields import ChoicesField, SlidersField, TextBox, ToolsField, ValuesField
from sca_desktop.gui.widgets.basic import (
    Combo,
    Heading,
    Note,
    ScrollColumn,
    column_of,
    row_of,
    sentence,
    small_button,
    text_button,
    tooltip,
)
from sca_desktop.gui.widgets.entry import Entry
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import (
    MAX_STEPS,
    VIEWS,
    Place,
    SceneError,
    Step,
    changed,
    drawable_types,
    movable_sliders,
    parameter_values,
    quoted,
    reading_names,
    step_faults,
)

_ADVICE = (
    "A lesson leads a student through this scene in steps. Each has a few sentences and its own slider "
    "values, and may ask for a prediction or set a goal."
)
_NEW_QUESTION = {"text": "", "choices": ["Yes", "No"]}


class LessonEditor(QWidget):
    """The list of a lesson's steps, and the fields of one of them."""

    tryWanted = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.index = 0
        self._lesson: tuple[Step, ...] = ()
        self._entries: list[Entry] = []
        self.steps = Combo("Step")
        self.steps.setPlaceholderText("No steps")
        self.steps.activated.connect(self.show_step)
        self.add = small_button("add", "Add a step after this one", self._add)
        self.earlier = small_button("up", "Move this step earlier", lambda: self._move(-1))
        self.later = small_button("down", "Move this step later", lambda: self._move(1))
        self.delete = small_button("delete", "Delete this step", self._delete)
        self.try_button = text_button("Try", self._try)
        self.try_button.setIcon(icon("play"))
        self.try_button.setToolTip(tooltip("Takes the lesson from this step on, as a student would"))
        self.first = text_button("Add the First Step", self._add)
        self.advice, self.note = Note(_ADVICE), Note()
        self._make_fields()
        self._lay_out()
        document.sceneChanged.connect(self._follow)
        document.attemptChanged.connect(self._follow)
        document.opened.connect(lambda: self.show_step(0))
        self._follow()

    def _make_fields(self) -> None:
        watch = self._watch
        self.title = watch(Entry("Title of the step", partial(self._put, ("title",))))
        self.text = self._box("Text of the step", 4, "What to look at, in a few sentences", ("text",))
        self.values = ValuesField(partial(self._put, ("values",)), watch)
        self.view = Combo("View of the step")
        self.view.addItem("The scene's view", None)
        self.view.add_words(VIEWS)
        self.view.activated.connect(lambda at: self._put(("view",), self.view.itemData(at)))
        self.asks, self.sets_goal = QCheckBox("Ask for a prediction"), QCheckBox("Set a goal")
        self.asks.clicked.connect(self._set_question)
        self.sets_goal.clicked.connect(self._set_goal)
        self.question = self._box("Question", 2, "What will happen?", ("question", "text"))
        self.choices = ChoicesField(partial(self._put, ("question",)), watch)
        place = "question", "explanation"
        self.explanation = self._box("Explanation", 3, "The explanation, shown after the run", place)
        self.formula = watch(Entry("Goal", partial(self._put, ("goal", "formula"))))
        self.readings = Note()
        self.sliders = SlidersField(partial(self._put, ("goal", "sliders")), watch)
        self.tools = ToolsField(partial(self._put, ("goal", "tools")), watch)
        self.hint = self._box("Hint", 2, "A hint, shown on request", ("goal", "hint"))

    def _lay_out(self) -> None:
        def group(*widgets: QWidget, indent: int = 0) -> QWidget:
            holder, column = QWidget(), column_of(*widgets, spacing=5)
            column.setContentsMargins(indent, 0, 0, 0)
            holder.setLayout(column)
            return holder

        self._question = group(self.question, self.choices, self.explanation, indent=18)
        self._goal = group(self.formula, self.readings, self.sliders, self.tools, self.hint, indent=18)
        start = Heading("It starts with"), self.values, self.view
        tasks = Heading("The student's part"), self.asks, self._question, self.sets_goal, self._goal
        self._form = group(self.title, self.text, *start, *tasks)
        self.scroller = ScrollColumn("Fields of the step")
        for widget in (self.advice, self.first, self._form):
            self.scroller.column.addWidget(widget)
        self._head = QWidget()
        head = row_of(self.steps, self.add, self.earlier, self.later, self.delete, self.try_button, spacing=2)
        head.setStretch(0, 1)
        head.setContentsMargins(10, 6, 6, 2)
        self._head.setLayout(head)
        self.note.setContentsMargins(10, 2, 6, 4)
        self.setLayout(column_of(self._head, self.scroller, self.note, spacing=0))
        self.scroller.order_tabs()

    def show_step(self, index: int) -> None:
        self.index, self._lesson = index, self._document.kept.lesson
        for entry in (entry for entry in self._entries if not entry.held):
            entry.revert()
        self._follow()

    def start_with(self, values: Mapping[str, float], view: str | None) -> None:
        """Sets what the step on show starts with, as one edit."""
        self._put((), self._lesson[self.index].model_dump() | {"values": values, "view": view})

    def _box(self, name: str, lines: int, placeholder: str, place: Place) -> TextBox:
        def put(text: str) -> None:
            try:
                self._put(place, text, (box.visit, self.index))
            except SceneError as error:
                self.note.say(f"{name} {error.faults[0].cause}", "error")

        box = TextBox(name, lines, placeholder, put)
        return box

    def _watch(self, entry: Entry) -> Entry:
        self._entries = [*(one for one in self._entries if not one.held), entry]
        entry.errorChanged.connect(self._annotate)
        return entry

    def _put(self, place: Place, value: Any, merge: Hashable = None) -> None:
        scene = changed(self._document.scene, ("lesson", self.index, *place), value)
        self._document.edit(f"Change Step {self.index + 1}", scene, merge=merge)

    def _set_steps(self, text: str, steps: list[Any], index: int) -> None:
        self._document.edit(text, changed(self._document.scene, ("lesson",), steps))
        self.show_step(index)

    def _typed_lesson(self) -> list[Step]:
        """The steps, with what is being typed: a button does not take the focus from a field."""
        for entry in self._entries:
            entry.commit()
        return list(self._document.scene.lesson)

    def _try(self) -> None:
        self._typed_lesson()
        self.tryWanted.emit(self.index)

    def _add(self) -> None:
        """A new step starts as the one before it does."""
        steps = self._typed_lesson()
        before = steps[self.index] if steps else Step()
        index = self.index + 1 if steps else 0
        steps.insert(index, Step(values=before.values, view=before.view))
        self._set_steps("Add a Step", steps, index)
        self.title.setFocus()

    def _move(self, by: int) -> None:
        steps = self._typed_lesson()
        steps.insert(self.index + by, steps.pop(self.index))
        self._set_steps("Move a Step", steps, self.index + by)

    def _delete(self) -> None:
        steps = self._typed_lesson()
        del steps[self.index]
        self._set_steps("Delete a Step", steps, self.index)

    def _set_question(self, on: bool) -> None:
        self._put(("question",), _NEW_QUESTION if on else None)
        if on:
            self.question.setFocus()
            self.scroller.reveal(self._question)

    def _set_goal(self, on: bool) -> None:
        name = next(iter(reading_names(self._document.scene)), "A")
        self._put(("goal",), {"formula": f"{quoted(name)} > 90%"} if on else None)
        if on:
            self.formula.setFocus()
            self.formula.selectAll()
            self.scroller.reveal(self._goal)

    def _follow(self) -> None:
        scene = self._document.scene
        if self._document.attempt or self._document.previewing:
            return
        lesson, before = scene.lesson, self._lesson
        touched = [n for n, step in enumerate(lesson) if n >= len(before) or step != before[n]]
        if len(touched) == 1:  # Undo shows the step that it changed.
            self.index = touched[0]
        self._lesson, self.index = lesson, max(min(self.index, len(lesson) - 1), 0)
        for widget in (self._head, self._form):
            widget.setVisible(bool(lesson))
        for widget in (self.advice, self.first):
            widget.setVisible(not lesson)
        self.steps.clear()
        self.steps.addItems([f"{n + 1}. {step.title or 'Untitled'}" for n, step in enumerate(lesson)])
        self.steps.setCurrentIndex(self.index)
        self.add.setEnabled(len(lesson) < MAX_STEPS)
        self.earlier.setEnabled(self.index > 0)
        self.later.setEnabled(self.index < len(lesson) - 1)
        if lesson:
            self._show_fields(lesson[self.index])
        self._annotate()

    def _show_fields(self, step: Step) -> None:
        scene, question, goal = self._document.scene, step.question, step.goal
        self.title.show_value(step.title, "Title")
        self.text.show_value(step.text)
        self.values.show_values(parameter_values(scene.parameters), step.values)
        self.view.setCurrentIndex(max(self.view.findData(step.view), 0))
        self.asks.setChecked(question is not None)
        self.sets_goal.setChecked(goal is not None)
        self._question.setVisible(question is not None)
        self._goal.setVisible(goal is not None)
        if question:
            self.question.show_value(question.text)
            self.choices.show_question(question)
            self.explanation.show_value(question.explanation)
        if goal:
            self.formula.show_value(goal.formula)
            names = ", ".join(map(quoted, reading_names(scene)))
            self.readings.say(names and f"A condition on the final readings of {names}")
            self.sliders.show_sliders(list(scene.parameters), movable_sliders(scene, step))
            self.tools.show_tools(goal.tools, drawable_types(scene))
            self.hint.show_value(goal.hint)

    def _annotate(self) -> None:
        self._entries = [entry for entry in self._entries if not entry.held]
        scene = self._document.kept
        if entry := next((entry for entry in self._entries if entry.error), None):
            cause = entry.error.faults[0].cause if isinstance(entry.error, SceneError) else str(entry.error)
            self.note.say(f"{entry.accessibleName()}: {cause}", "error")
            return
        faults = step_faults(scene, self.index) if scene.lesson else []
        lines = (sentence(f"the {fault.place[2]} {fault.cause}") for fault in faults)
        self.note.say("\n".join(lines), "warning")
