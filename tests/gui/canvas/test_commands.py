import json

import pytest
from PySide6.QtGui import QGuiApplication

from tests.gui.canvas.parts import MIRROR, PACKET, SOLENOID, WALL
from tests.gui.mouse import RIGHT


def test_delete_removes_the_selection_and_undo_brings_it_back_selected(start):
    mouse, document = start(MIRROR, WALL)
    mouse.click((140, 200))
    mouse.key("Del")
    assert [each.type for each in document.scene.elements] == ["wall"]
    document.undo_stack.undo()
    assert (len(document.scene.elements), document.selection) == (2, (0,))


def test_arrows_nudge_as_one_undo_step(start):
    mouse, document = start(SOLENOID)
    mouse.click((300, 220))
    for key in ("Right", "Right", "Shift+Down", "Alt+Up"):
        mouse.key(key)
    assert (document.scene.elements[0].center, document.undo_stack.count()) == ((302, 210.1), 1)


def test_brackets_rotate_by_45_degrees(start):
    mouse, document = start(PACKET)
    mouse.click((60, 80))
    for key in "[[[]":
        mouse.key(key)
    assert document.scene.elements[0].direction == 90


def test_duplicates_lie_clear_of_each_other_and_instruments_get_new_names(start):
    mouse, document = start(MIRROR | {"type": "screen", "name": "Screen"})
    mouse.click((140, 200))
    mouse.key("Ctrl+D")
    mouse.key("Ctrl+C")
    mouse.key("Ctrl+V")
    assert [each.name for each in document.scene.elements] == ["Screen", "Screen 2", "Screen 3"]
    assert [each.start for each in document.scene.elements] == [(100, 200), (110, 190), (120, 180)]


def test_cut_and_paste_carry_elements_to_another_window_with_the_parameters_they_need(start):
    parameters = {"flux": {"value": 0.25, "min": 0, "max": 1}, "gap": 5, "unused": 1}
    mouse, source = start(SOLENOID | {"flux": "flux", "radius": "gap"}, MIRROR, parameters=parameters)
    mouse.key("Ctrl+A")
    mouse.key("Ctrl+X")
    assert source.scene.elements == ()
    assert list(json.loads(QGuiApplication.clipboard().text())["parameters"]) == ["flux", "gap"]
    mouse, target = start(parameters={"gap": 9})
    mouse.key("Ctrl+V")
    solenoid = target.scene.elements[0]
    assert (solenoid.center, solenoid.flux, solenoid.radius) == ((300, 220), 0.25, 9)
    assert target.scene.parameters["flux"].max == 1
    assert (target.selection, target.undo_stack.count()) == ((0, 1), 1)


def test_what_would_land_outside_the_grid_is_pasted_in_its_middle(start):
    mouse, document = start(size=(100, 100))
    QGuiApplication.clipboard().setText(json.dumps(SOLENOID))
    mouse.key("Ctrl+V")
    assert document.scene.elements[0].center == (50, 50)


def test_bad_clipboard_text_gets_a_message_and_changes_nothing(start):
    mouse, document = start(MIRROR)
    for text, cause in {
        "": "holds no elements",
        "<b>words</b>": "holds no elements",
        "[1, 2]": "holds no elements",
        "[" * 100_000: "holds no elements",
        json.dumps([MIRROR, PACKET | {"sigma": -3}]): "elements[1].sigma: must be positive",
        json.dumps({"type": "mirror", "start": [5]}): "elements[0].start: must have 2 numbers",
        json.dumps({"elements": [MIRROR], "parameters": {"pi": 1}}): "cannot name a parameter",
        json.dumps({"elements": [MIRROR], "parameters": 3}): "parameters: must be an object",
    }.items():
        QGuiApplication.clipboard().setText(text)
        mouse.key("Ctrl+V")
        assert mouse.canvas.notice.isVisible() and cause in mouse.canvas.notice.text()
    assert document.undo_stack.count() == 0


@pytest.mark.parametrize(
    ("entry", "field", "value"), [("Locked", "locked", True), ("Enabled", "enabled", False)]
)
def test_the_context_menu_acts_on_the_element_under_the_pointer(start, entry, field, value):
    mouse, document = start(MIRROR, WALL)
    mouse.click((280, 120), button=RIGHT)
    mouse.choose(entry)
    assert [getattr(each, field) for each in document.scene.elements] == [not value, value]


def test_the_context_menu_pastes_at_the_pointer(start):
    mouse, document = start()
    QGuiApplication.clipboard().setText(json.dumps(MIRROR))
    mouse.click((250, 60), button=RIGHT)
    mouse.choose("Paste Here")
    assert document.scene.elements[0].pivot() == (250, 60)
