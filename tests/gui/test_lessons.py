"""Taking and writing lessons in the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from sca_desktop.gui.preferences import remembered
from sca_desktop.scene import Scene, changed, load_scene, save_scene, shipped_scenes
from tests.gui.exporting.test_exports import open_dialog
from tests.gui.mouse import Mouse
from tests.gui.scenes import PATIENCE, click, press, retitle, small_scene


def detector(name, at):
    return {"type": "detector", "name": name, "shape": {"type": "rectangle", "center": [at], "size": [120]}}


QUESTION = {"text": "Does it pass?", "choices": ["Yes", "<b>No</b>"], "answer": 1, "explanation": "Too high."}
LESSON = [
    {"title": "Look", "view": "phase"},
    {"title": "Predict", "values": {"height": 0.3}, "question": QUESTION},
    {"title": "Slide", "goal": {"formula": "A > 90%", "sliders": ["height"], "hint": "Higher."}},
    {"title": "Draw", "goal": {"formula": "A > 90%", "sliders": [], "tools": {"mirror": 1}}},
]


def barrier(lesson=LESSON):
    shape = {"type": "rectangle", "center": [130], "size": ["width"]}
    return Scene(
        version=2,
        grid={"size": [260]},
        parameters={"height": {"value": 0, "min": 0, "max": 0.3}, "width": {"value": 8, "min": 4, "max": 9}},
        run={"cycles": 900, "cycles_per_frame": 100},
        lesson=lesson,
        elements=[
            {"type": "packet", "center": [60], "sigma": 14, "wavelength": 10, "direction": 0},
            {"type": "potential", "value": "height", "shape": shape},
            detector("A", 60),
            detector("B", 200),
        ],
    )


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)


def shown_docks(window):
    return {title for title, dock in window.workspace.docks.items() if dock.isVisible()}


def at_step(make_window, index):
    window = make_window(barrier())
    for _ in range(index):
        click(window.lessons.panel.next)
    return window, window.lessons.panel


def type_into(entry, text):
    entry.setFocus()
    QTest.keyClick(entry, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(entry, text) if text else QTest.keyClick(entry, Qt.Key.Key_Delete)
    QTest.keyClick(entry, Qt.Key.Key_Return)


def test_a_lesson_takes_the_panels_place_and_gives_it_back(make_window):
    window = make_window(small_scene())
    usual = shown_docks(window)
    assert not {"Lesson", "Lesson Steps"} & usual and not window.lessons.take.isVisible()
    window.session.show(barrier())
    assert shown_docks(window) == {"Lesson Steps"} and window.document.scene.view.mode == "phase"
    assert (window.player.at_end, remembered("at_end", "loop")) == ("pause", "loop")
    window.workspace.reset.trigger()
    assert shown_docks(window) == {"Lesson Steps"}
    click(window.lessons.panel.leave)
    assert shown_docks(window) == usual | {"Lesson"} and window.document.scene == barrier()
    window.lessons.take.trigger()
    window.session.show(small_scene())
    assert shown_docks(window) == usual and window.player.at_end == "loop"
    window.session.show(barrier())
    window.close_without_asking()
    assert shown_docks(make_window(small_scene())) == usual


def test_the_run_waits_for_a_prediction_and_then_answers_it(make_window, until):
    window, panel = at_step(make_window, 1)
    until(lambda: window.player.frame and window.player.frame.snapshot.scene.elements[1].value(()) == 0.3)
    for key in ("Space", ".", "F"):
        press(window, key)
    window.player.play()
    window.player.seek(900)
    QTest.qWait(50)
    assert window.player.frame.snapshot.cycle == 0 and not window.player.outcome_mode
    assert not panel.explanation.isVisible() and not any(row.isEnabled() for row in panel.rows)
    assert panel.choices[1].words.textFormat() == Qt.TextFormat.PlainText
    click(panel.choices[0])
    click(panel.choices[1])
    assert window.player.playing and not panel.explanation.isVisible()
    until(panel.explanation.isVisible)
    assert window.player.frame.snapshot.cycle == 900 and panel.answer.text() == "The run shows otherwise."
    assert [button.mark.text() for button in panel.choices[:2]] == ["✗", "✓"]
    assert all(row.isEnabled() for row in panel.rows)
    click(panel.again)
    press(window, "2")
    until(lambda: panel.answer.text() == "You predicted it.")


def test_a_slider_reaches_a_goal_and_the_file_is_left_alone(make_window, until, tmp_path):
    window, panel = at_step(make_window, 2)
    until(lambda: panel.verdict.text().startswith("Not yet: A = 0."))
    assert [row.isEnabled() for row in panel.rows] == [True, False] and not panel.hint.isVisible()
    click(panel.hint_button)
    assert panel.hint.text() == "Higher."
    QTest.keyClick(panel.rows[0].slider, Qt.Key.Key_End)
    assert "Not yet" not in panel.verdict.text()
    until(lambda: "Reached" in panel.verdict.text())
    press(window, "Ctrl+Z")
    until(lambda: "Not yet" in panel.verdict.text())
    press(window, "F")
    press(window, "Ctrl+Y")
    until(lambda: "Reached" in panel.verdict.text())
    assert window.player.outcome_mode and not window.session.modified
    window.session.save_to(tmp_path / "a.json")
    until(lambda: window.session.origin)
    assert load_scene(tmp_path / "a.json") == barrier() and not window.session.modified
    press(window, "Alt+Left")
    press(window, "Alt+Right")
    assert window.document.scene.parameters["height"].value == 0.3


def test_only_the_given_tool_works_and_the_set_up_stays(make_window, until):
    window, panel = at_step(make_window, 3)
    mouse, document = Mouse(window.canvas), window.document
    tools = window.canvas.tool_bar.tool_actions
    assert {name for name, tool in tools.items() if tool.isEnabled()} == {"select", "mirror"}
    start = document.scene
    mouse.drag((60,), (200,))
    for keys in ("Delete", "Ctrl+D", "Ctrl+X", "Ctrl+V", "Right"):
        document.select([2])
        mouse.key(keys)
    window.canvas.commands.locked.trigger()
    assert document.scene == start and window.canvas.notice.isVisible()
    assert shown_docks(window) == {"Lesson Steps"} and window.canvas.commands.locked.isChecked()
    click(panel.tool_buttons["mirror"])
    mouse.click((135,))
    assert "Properties" in shown_docks(window)
    until(lambda: "Reached" in panel.verdict.text())
    assert not panel.tool_buttons["mirror"].isEnabled()
    mouse.draw("mirror", (20,))
    assert len(document.scene.elements) == 5 and "allows 1" in window.canvas.notice.text()
    click(panel.again)
    assert document.scene == start


def test_a_run_that_mixes_two_set_ups_is_not_judged(make_window, until):
    window, panel = at_step(make_window, 3)
    until(lambda: "Not yet" in panel.verdict.text())
    mouse = Mouse(window.canvas)
    mouse.draw("mirror", (135,))
    until(lambda: "Reached" in panel.verdict.text())
    mouse.drag((135,), (20,), release=False)
    until(lambda: window.player.course.mixed)
    assert panel.verdict.text() == "The end of the run decides."
    mouse.release((20,))
    until(lambda: "Not yet" in panel.verdict.text())


def test_a_clicker_goes_through_the_steps_and_on_to_the_next_scene(make_window, until, tmp_path):
    window = make_window(small_scene())
    usual, panel = shown_docks(window), window.lessons.panel
    save_scene(barrier(LESSON[:2]), tmp_path / "1.json")
    save_scene(small_scene(title="After"), tmp_path / "2.json")
    window.session.open(tmp_path / "1.json")
    until(panel.isVisible)
    press(window, "F5")
    until(lambda: window.presentation.playlist.paths)
    press(window, "PgDown")
    assert panel.isVisible() and panel.title.text() == "Predict" and not window.player.playing
    assert not window.presentation.sliders.rows[0].isEnabled()
    press(window, "PgDown")
    until(panel.explanation.isVisible)
    assert [button.mark.text() for button in panel.choices[:2]] == ["1", "✓"]
    press(window, "PgDown")
    until(lambda: window.document.scene.title == "After")
    assert not shown_docks(window)
    press(window, "Esc")
    assert shown_docks(window) == usual


def test_the_last_step_of_a_shipped_lesson_leads_to_the_next(make_window, until):
    window = make_window(small_scene())
    window.session.open("lessons/1-one-packet")
    until(window.lessons.panel.isVisible)
    for _ in range(4):
        click(window.lessons.panel.next)
    until(lambda: window.session.source == shipped_scenes()["lessons/2-spreading"])
    assert window.lessons.guide.index == 0 and window.player.playing


def test_a_teacher_writes_tries_and_undoes_a_lesson(make_window, until):
    window = make_window(barrier([]))
    editor, panel, document = window.lessons.editor, window.lessons.panel, window.document
    window.lessons.write.trigger()
    until(lambda: not editor.first.visibleRegion().isEmpty())
    click(editor.first)
    type_into(editor.title, "One")
    editor.text.setFocus()
    QTest.keyClicks(editor.text, "Look here")
    QTest.keySequence(window, "Ctrl+Z")
    assert (editor.text.toPlainText(), document.scene.lesson[0].title) == ("", "One")
    QTest.keySequence(window, "Ctrl+Y")
    type_into(editor.values.entries["width"], "wide")
    assert "Value of width" in editor.note.text()
    type_into(editor.values.entries["width"], "5")
    editor.asks.click()
    type_into(editor.choices.entries["2"], "Perhaps")
    editor.choices.marks[2].click()
    type_into(editor.choices.entries["0"], "")
    click(editor.add)
    editor.sets_goal.click()
    type_into(editor.formula, "C > 50%")
    assert 'reads "C"' in editor.note.text()
    type_into(editor.formula, "B < 50%")
    editor.sliders.boxes["width"].click()
    editor.tools.adder.activated.emit(editor.tools.adder.findData("mirror"))
    type_into(editor.tools.entries["mirror"], "2")
    editor.title.setFocus()
    QTest.keyClicks(editor.title, "Two")
    click(editor.try_button)
    assert panel.isVisible() and panel.title.text() == "Two"
    QTest.keyClick(panel.rows[0].slider, Qt.Key.Key_End)
    until(lambda: "Reached" in panel.verdict.text())
    click(panel.keep)
    question = {"text": "", "choices": ["No", "Perhaps"], "answer": 1}
    goal = {"formula": "B < 50%", "sliders": ["height"], "tools": {"mirror": 2}}
    assert document.scene == barrier(
        [
            {"title": "One", "text": "Look here", "values": {"width": 5}, "question": question},
            {"title": "Two", "values": {"width": 5, "height": 0.3}, "goal": goal},
        ]
    )
    until(lambda: not editor.earlier.visibleRegion().isEmpty())
    click(editor.earlier)
    click(editor.delete)
    assert [step.title for step in document.scene.lesson] == ["One"]
    while document.undo_stack.canUndo():
        press(window, "Ctrl+Z")
    assert document.scene == barrier([]) and editor.first.isVisible()


def test_unsaved_work_outlives_a_try_and_a_broken_step_says_so(make_window):
    window = make_window(barrier([]))
    document = window.document
    retitle(document, "Mine")
    document.edit("Teach", changed(document.scene, ("lesson",), [{"values": {"width": -1}}]))
    mine = document.scene
    window.lessons.take.trigger()
    assert "lesson[0].values" in window.lessons.panel.fault.text()
    assert window.session.modified and document.kept is mine and not window.history.undo.isEnabled()
    click(window.lessons.panel.leave)
    assert document.scene is mine and window.history.undo.isEnabled()


def test_a_lesson_that_is_opened_in_the_outcome_mode_starts_live_in_its_own_view(make_window):
    window = make_window(barrier([]))
    press(window, "F")
    window.session.show(barrier(LESSON[1:]))
    assert not window.player.outcome_mode and not window.player.playing
    assert window.document.scene.view.mode == window.document.kept.view.mode == "probability"


def test_a_coincidence_can_be_a_goal(make_window, until):
    sources = [{"type": "packet", "center": [at], "sigma": 3, "particle": n} for n, at in ((1, 15), (2, 45))]
    halves = [
        {"type": "detector", "name": name, "shape": {"type": "rectangle", "center": [at], "size": [30]}}
        for name, at in (("A", 14.5), ("B", 44.5))
    ]
    scene = Scene(
        version=2,
        grid={"size": [60], "edges": "wall"},
        physics={"particles": 2},
        run={"cycles": 8},
        lesson=[{"goal": {"formula": '"B & A" > 99% and "A & A" < 1%'}}],
        elements=[*sources, *halves],
    )
    panel = make_window(scene, playing=True).lessons.panel
    until(lambda: panel.verdict.text() == "✓ Reached: B & A = 100.0%, A & A = 0.0%")


def test_a_page_made_during_a_lesson_holds_the_teachers_scene(make_window, until, tmp_path):
    window, _ = at_step(make_window, 1)
    dialog = open_dialog(window, "Export Web Page")
    dialog.stops.setValue(1)
    until(lambda: dialog.page)
    dialog.page.write(tmp_path / "page.html")
    dialog.reject()
    assert load_scene(tmp_path / "page.html") == barrier() != window.document.scene


def test_ticking_a_question_or_a_goal_leads_to_its_field_and_choices_have_room(make_window, until):
    window = make_window(barrier([{}]))
    editor = window.lessons.editor
    click(window.lessons.panel.leave)
    window.lessons.write.trigger()
    until(lambda: not editor.title.visibleRegion().isEmpty())
    editor.asks.click()
    QTest.keyClicks(window.focusWidget(), "Why")
    until(lambda: editor.choices.entries["0"].width() > 0.8 * editor.choices.width())
    editor.sets_goal.click()
    QTest.keyClicks(window.focusWidget(), "B > 5%\r")
    step = window.document.scene.lesson[0]
    assert (step.question.text, step.goal.formula) == ("Why", "B > 5%")


def test_a_type_that_cannot_be_drawn_gets_no_button_and_is_not_offered(make_window):
    tools = {"eigenstate": 1, "interaction": 1, "mirror": 1}
    window = make_window(barrier([{"goal": {"formula": "A > 90%", "tools": tools}}]))
    panel = window.lessons.panel
    assert list(panel.tool_buttons) == ["mirror"] and "allows eigenstate" in panel.fault.text()
    window = make_window(barrier([{"goal": {"formula": "A > 90%"}}]))
    panel, editor = window.lessons.panel, window.lessons.editor
    click(panel.leave)
    offered = {editor.tools.adder.itemData(n) for n in range(editor.tools.adder.count())}
    assert offered & {*tools, "slits"} == {"mirror"}


def test_a_long_label_does_not_hide_a_sliders_value(make_window, until):
    scene = changed(barrier(), ("parameters", "width", "label"), "The width of the barrier " * 5)
    label = make_window(scene).lessons.panel.rows[1].label
    until(label.isVisible)
    assert QLabel.text(label).startswith("The width") and QLabel.text(label).endswith("= 8")


def test_properties_come_to_the_front_when_the_lessons_tab_goes(make_window, until, tmp_path):
    window = make_window(barrier())
    docks, in_front = window.workspace.docks, window.workspace.in_front
    window.lessons.write.trigger()
    until(lambda: not window.lessons.editor.title.visibleRegion().isEmpty())
    save_scene(small_scene(), tmp_path / "plain.json")
    window.session.open(tmp_path / "plain.json")
    until(lambda: not window.document.kept.lesson)
    until(lambda: in_front(docks["Properties"]))
