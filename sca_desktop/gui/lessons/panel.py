"""The panel in which a lesson is taken."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.lessons.guide import Guide
from sca_desktop.gui.lessons.parts import ChoiceButton, Passage
from sca_desktop.gui.panels.parameter_row import ParameterRow
from sca_desktop.gui.widgets.basic import ScrollColumn, column_of, discard, row_of, text_button, tooltip
from sca_desktop.gui.widgets.icons import element_icon, icon
from sca_desktop.scene import ELEMENTS, MAX_CHOICES, Goal, Question, Slider, drawable_types

_PRESENTED_PIXELS, _USUAL_PIXELS = 10, 13


class LessonPanel(QWidget):
    """The step's text, its question or goal, its sliders and tools, and the way to the next step."""

    leaveWanted = Signal()
    keepWanted = Signal()
    """The teacher wants the step to start with the sliders and the view as they are now."""
    onwardWanted = Signal()
    """The last step is done, and there is another lesson to go on to."""

    def __init__(self, document: Document, guide: Guide, tools: Mapping[str, QAction]) -> None:
        super().__init__()
        self._document, self._guide, self._tools = document, guide, tools
        self.presenting = self.authoring = self.has_sequel = False
        self.place, self.title = Passage("lessonPlace"), Passage("lessonTitle")
        self.text, self.fault = Passage(), Passage("verdict")
        self.question, self.answer, self.explanation = Passage("lessonAsk"), Passage("verdict"), Passage()
        self.choices = [ChoiceButton(number + 1) for number in range(MAX_CHOICES)]
        for number, button in enumerate(self.choices):
            button.clicked.connect(partial(self._choose, number))
        self.goal, self.verdict, self.hint = Passage("lessonAsk"), Passage("verdict"), Passage("verdict")
        self.rows: list[ParameterRow] = []
        self.tool_buttons: dict[str, QPushButton] = {}
        self._controls = column_of(spacing=6)
        self.skip = text_button("Skip to the End", guide.skip_to_end)
        self.hint_button = text_button("Hint", guide.show_hint)
        self.keep = text_button("Start the Step Like This", self.keepWanted.emit)
        self.keep.setToolTip(tooltip("Writes the sliders' values and the view into this step"))
        self.back = text_button("Back", lambda: guide.go(guide.index - 1))
        self.next = text_button("Next", self.go_on)
        self.again = text_button("Start Over", guide.start_over)
        self.again.setToolTip(tooltip("Forgets what you did in this step"))
        self.leave = text_button("Leave", self.leaveWanted.emit)
        self.leave.setToolTip(tooltip("Leaves the lesson, to change the scene freely or to edit the steps"))
        self.back.setIcon(icon("back"))
        self.next.setIcon(icon("forward"))
        self.next.setLayoutDirection(Qt.LayoutDirection.RightToLeft)
        for link in (self.again, self.leave):
            link.setObjectName("link")
        self._lay_out()
        guide.stepEntered.connect(self._build)
        guide.changed.connect(self.refresh)

    def _lay_out(self) -> None:
        self.scroller = ScrollColumn("Lesson")
        self.scroller.setObjectName("lessonStep")
        column = self.scroller.column
        column.setSpacing(8)
        column.setContentsMargins(2, 4, 6, 0)
        for widget in (self.place, self.title, self.text, self.fault, self.question):
            column.addWidget(widget)
        column.addLayout(column_of(*self.choices, spacing=4))
        for widget in (self.answer, self.explanation, self.goal):
            column.addWidget(widget)
        column.addLayout(self._controls)
        column.addWidget(self.verdict)
        helps = row_of(self.skip, self.hint_button, spacing=6)
        helps.addStretch()
        column.addLayout(helps)
        column.addWidget(self.hint)
        column.addWidget(self.keep)
        self._foot = QWidget()
        foot = row_of(self.back, self.again, self.leave, self.next, spacing=0)
        foot.insertStretch(1)
        foot.insertStretch(4)
        foot.setContentsMargins(10, 4, 10, 8)
        self._foot.setLayout(foot)
        self.setLayout(column_of(self.scroller, self._foot, spacing=0))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 40)

    def sizeHint(self) -> QSize:
        return QSize(340, 600)

    def set_scale(self, scale: float) -> None:
        """Makes the text as large as a presentation's."""
        size = round(_PRESENTED_PIXELS * scale)
        sheet = f"* {{ font-size: {size}px; }} #lessonTitle {{ font-size: {round(1.3 * size)}px; }}"
        self.setStyleSheet(sheet if size > _USUAL_PIXELS else "")

    def go_on(self) -> None:
        if self._guide.index < len(self._guide.steps) - 1:
            self._guide.go(self._guide.index + 1)
        elif self.has_sequel:
            self.onwardWanted.emit()

    def refresh(self) -> None:
        guide = self._guide
        if not guide.active:
            self._clear()
            return
        step, record, count = guide.step, guide.record, len(guide.steps)
        title = "" if self.presenting else self._document.kept.title
        self.place.say(" · ".join(filter(None, [title, f"Step {guide.index + 1} of {count}" * (count > 1)])))
        self.title.say(step.title)
        self.text.say(step.text)
        self.fault.say(guide.fault and f"This step needs mending.\n{guide.fault}", "wrong")
        self._show_question(step.question)
        asking = step.question is not None and not record.revealed
        self._show_goal(None if asking else step.goal)
        self._show_controls()
        self.skip.setVisible(bool(step.goal or asking) and not guide.waiting and not guide.is_judged)
        self.keep.setVisible(self.authoring and not self.presenting and not asking)
        self._foot.setVisible(not self.presenting)
        self.leave.setText("Edit" if self.authoring else "Leave")
        last = guide.index == count - 1
        self.back.setEnabled(guide.index > 0)
        self.next.setEnabled(not last or self.has_sequel)
        self.next.setToolTip("Opens the next one of the examples" if last and self.has_sequel else "")
        self.next.setDefault(self.next.isEnabled() and not asking and (record.solved or not step.goal))

    def _choose(self, number: int, _checked: bool = False) -> None:
        self._guide.choose(number)

    def _clear(self) -> None:
        for row in self.rows:
            row.release()
        for widget in (*self.rows, *self.tool_buttons.values()):
            discard(widget)
        self.rows, self.tool_buttons = [], {}

    def _build(self) -> None:
        self._clear()
        goal, parameters = self._guide.step.goal, self._document.scene.parameters
        drawable = drawable_types(self._document.scene)
        for name in (name for name, one in parameters.items() if isinstance(one, Slider)):
            self.rows.append(ParameterRow(self._document, name, compact=True))
        for name in (name for name in (goal.tools if goal else ()) if name in drawable):
            self.tool_buttons[name] = text_button("", self._tools[name].trigger)
            self.tool_buttons[name].setIcon(element_icon(name))
        for widget in (*self.tool_buttons.values(), *self.rows):
            self._controls.addWidget(widget)
        self.scroller.order_tabs()
        self.scroller.verticalScrollBar().setValue(0)

    def _show_controls(self) -> None:
        attempt, scene = self._document.attempt, self._document.scene
        assert attempt
        for row in self.rows:
            row.setVisible(not self.presenting)
            if row.name in scene.parameters:  # While a step is being entered, they are still the last one's.
                row.refresh()
        drawn = attempt.drawn(scene)
        for name, button in self.tool_buttons.items():
            left = attempt.tools.get(name, 0) - drawn[name]
            button.setText(f"{ELEMENTS[name].type_label()}: {left or 'none'} left to draw")
            button.setEnabled(left > 0)
            button.setVisible(name in attempt.tools and not self.presenting)

    def _show_question(self, question: Question | None) -> None:
        record = self._guide.record
        self.question.say(question.text if question else "")
        for number, button in enumerate(self.choices):
            button.setVisible(question is not None and number < len(question.choices))
            if question and number < len(question.choices):
                state = "open" if not record.committed else "chosen" if number == record.choice else "passed"
                if record.revealed and question.answer is not None:
                    state = "right" if number == question.answer else state.replace("chosen", "wrong")
                button.show_choice(question.choices[number], state)
        was_shown = self.explanation.isVisible()
        self.explanation.say(question.explanation if question and record.revealed else "")
        if question is None:
            self.answer.say("")
        elif not record.revealed:
            self.answer.say("Watch to the end." if record.committed else "Choose one to start the run.")
        elif question.answer is None or record.choice is None:
            self.answer.say("")
        elif record.choice == question.answer:
            self.answer.say("You predicted it.", "right")
        else:
            self.answer.say("The run shows otherwise.", "wrong")
        if self.explanation.isVisible() and not was_shown:
            self.scroller.reveal(self.explanation)

    def _show_goal(self, goal: Goal | None) -> None:
        record = self._guide.record
        self.goal.say(f"Goal: {goal.formula}" if goal else "")
        self.hint_button.setVisible(bool(goal and goal.hint) and not (record.hinted or record.solved))
        self.hint.say(goal.hint if goal and record.hinted else "", "hint")
        if goal is None:
            self.verdict.say("")
        elif self._guide.is_judged:
            read = (name for name in goal.readings if name in record.readings)
            readings = ", ".join(f"{name} = {_percent(record.readings[name])}" for name in read)
            met = goal.is_met(record.readings)
            self.verdict.say(f"{'✓ Reached' if met else 'Not yet'}: {readings}", "right" if met else "hint")
        elif goal.tools and self.presenting:
            self.verdict.say("This step needs drawing: Esc leaves the presentation.", "hint")
        else:
            self.verdict.say("The end of the run decides.", "hint")


def _percent(share: float) -> str:
    return f"{100 * share:.2f}%" if 0.00005 <= min(share, 1 - share) < 0.01 else f"{100 * share:.1f}%"
