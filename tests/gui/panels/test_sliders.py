import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from sca_desktop.gui.panels.sliders import SliderPanel
from sca_desktop.scene.values import written
from tests.gui.panels.controls import (
    PACKET,
    Key,
    click,
    control,
    controls,
    document_of,
    notes,
    shown,
    type_into,
)

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def document():
    slits = {"type": "slits", "center": [50, 40], "count": "n"}
    parameters = {"a": {"value": 4, "min": -10, "max": 10}, "n": 2}
    return document_of(PACKET | {"sigma": "2*a"}, slits, parameters=parameters)


@pytest.fixture
def panel(qtbot, document):
    return shown(qtbot, SliderPanel(document))


def along(slider, share):
    return QPoint(round(share * (slider.width() - 1)), slider.height() // 2)


def test_a_drag_previews_and_is_one_undo_step(document, panel):
    slider = control(panel, "a")
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.6))
    assert document.scene.parameters["a"].value == pytest.approx(2, abs=0.4)
    for share in (0.8, 1):
        QTest.mouseMove(slider, along(slider, share))
    assert document.scene.elements[0].sigma == 20 and document.undo_stack.count() == 0
    QTest.mouseRelease(slider, LEFT, pos=along(slider, 1))
    assert document.undo_stack.count() == 1 and not document.previewing
    document.undo_stack.undo()
    assert document.scene.elements[0].sigma == 8 and control(panel, "Value of a").text() == "4"


def test_escape_cancels_a_drag(document, panel):
    slider = control(panel, "a")
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.9))
    QTest.keyClick(slider, Key.Key_Escape)
    QTest.mouseMove(slider, along(slider, 1))
    QTest.mouseRelease(slider, LEFT, pos=along(slider, 1))
    assert (document.scene.parameters["a"].value, slider.value(), document.undo_stack.count()) == (4, 140, 0)


def test_a_value_that_spoils_the_scene_is_refused_with_its_cause(document, panel):
    slider = control(panel, "a")
    QTest.mouseClick(slider, LEFT, pos=along(slider, 0.1))
    assert document.scene.parameters["a"].value == 4 and slider.value() == 140
    assert notes(panel, "error")[0].startswith("Packet, sigma: must be positive")
    type_into(panel, "Value of a", "0")
    assert document.scene.parameters["a"].value == 4 and "got 0" in notes(panel, "error")[0]


def test_a_count_slides_in_whole_steps_and_keys_make_one_undo_step(document, panel):
    for _ in range(3):
        QTest.keyClick(control(panel, "n"), Key.Key_Right)
    assert document.scene.elements[1].count == 4 and document.undo_stack.count() == 1


def test_an_exact_value_widens_the_range_and_the_range_can_be_set(document, panel):
    type_into(panel, "Value of a", "12.345")
    click(panel, "Name and range of a")
    type_into(panel, "Low end of a", "1")
    assert document.scene.parameters["a"].model_dump(exclude={"unit", "label"}) == {
        "value": 12.345,
        "min": 1,
        "max": 12.345,
    }
    type_into(panel, "High end of a", "0")
    assert "above min" in notes(panel, "error")[0]


def test_formulas_follow_a_new_name_and_get_the_value_on_deletion(document, panel):
    click(panel, "Name and range of a")
    for bad, cause in (("n", "in use"), ("pi", "meaning"), ("2 b", "letter"), ("", "letter")):
        type_into(panel, "Name of a", bad)
        assert cause in notes(panel, "error")[0]
    type_into(panel, "Name of a", "width")
    assert written(document.scene.elements[0].sigma) == "2*width"
    click(panel, "Delete width")
    assert written(document.scene.elements[0].sigma) == "2*4" and not controls(panel, "width")
    document.undo_stack.setIndex(0)
    assert [row.name for row in panel.rows] == ["a", "n"]


def test_a_new_parameter_is_ready_to_be_named(document, panel):
    QTest.mouseClick(panel.add_button, LEFT)
    QTest.keyClicks(panel.focusWidget(), "gap\r")
    assert list(document.scene.parameters) == ["a", "n", "gap"]


def test_the_compact_panel_has_only_sliders(qtbot, document):
    panel = shown(qtbot, SliderPanel(document, compact=True))
    assert controls(panel, "a") and panel.rows[0].label.text() == "a = 4"
    assert not (controls(panel, "n") or controls(panel, "Value of a") or panel.add_button.isVisible())
