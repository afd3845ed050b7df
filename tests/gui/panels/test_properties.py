from typing import Annotated

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.properties.binding import Target
from sca_desktop.gui.panels.properties.form import Form
from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from sca_desktop.scene import edits
from sca_desktop.scene.errors import Fault
from sca_desktop.scene.evaluation import unit_of
from sca_desktop.scene.fields import Kind, about
from sca_desktop.scene.model import Model, field_specs
from sca_desktop.scene.values import written
from tests.gui.panels.controls import (
    MIRROR,
    PACKET,
    Key,
    Modifier,
    choose,
    click,
    control,
    controls,
    document_of,
    labels,
    notes,
    shown,
    type_into,
)
from tests.scene.samples import everything


@pytest.fixture
def open_panel(qtbot):
    def make(*elements, select=(0,), **rest):
        document = document_of(*elements, select=select, **rest)
        return document, shown(qtbot, PropertiesPanel(document))

    return make


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_every_sheet_fits_the_dock_and_tab_visits_its_named_controls_in_order(qtbot, axes):
    document = Document(everything(axes))
    panel = shown(qtbot, PropertiesPanel(document), height=300)
    count = len(document.scene.elements)
    for selection in [(), *([index] for index in range(count)), range(count)]:
        document.select(selection)
        QApplication.processEvents()
        assert panel.scroller.content.minimumSizeHint().width() <= panel.scroller.viewport().width()
        wanted = {
            each
            for each in panel.page.findChildren(QWidget)
            if each.isVisible() and each.isEnabled() and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        }
        panel.scroller.setFocus()
        visited = []
        for _ in wanted:
            QTest.keyClick(QApplication.focusWidget(), Key.Key_Tab)
            visited.append(QApplication.focusWidget())
        assert set(visited) == wanted
        assert all(each.accessibleName() or each.text() for each in visited)
        rows = [each.mapTo(panel.page, QPoint()).y() for each in visited]
        assert rows == pytest.approx(sorted(rows), abs=8)
    assert document.undo_stack.count() == 0


def test_an_elements_own_fields_come_first_and_its_name_last(open_panel):
    _, panel = open_panel(PACKET)
    order = [labels(panel).index(text) for text in ("Center", "Wavelength", "Amplitude", "Name")]
    assert order == sorted(order)


def test_a_formula_is_kept_and_shows_what_it_comes_to(open_panel):
    document, panel = open_panel(PACKET, parameters={"a": 3})
    entry = type_into(panel, "Wavelength", "2*a + 1")
    assert document.scene.elements[0].wavelength == 7
    assert entry.text() == "2*a + 1"
    assert "= 7 cells" in notes(panel, "remark")
    assert panel.help.text().startswith("In lattice units, near 10 cells")
    document.undo_stack.undo()
    assert entry.text() == "10"


@pytest.mark.parametrize(
    ("text", "cause"),
    [("-3", "Must be positive"), ("1/0", "finite"), ("b", "Unknown name"), ("", "Needs"), ("0,5", "comma")],
)
def test_a_wrong_value_is_marked_and_the_old_one_stays(open_panel, text, cause):
    document, panel = open_panel(PACKET)
    entry = type_into(panel, "Sigma x", text)
    assert document.scene.elements[0].sigma == 8
    assert entry.text() == text and entry.error
    assert cause in notes(panel, "error")[0]
    QTest.keyClick(entry, Key.Key_Escape)
    assert entry.text() == "8" and not notes(panel, "error")


def test_a_drag_is_followed_without_new_widgets_or_loss_of_typing(open_panel):
    document, panel = open_panel(PACKET)
    entry, widgets = type_into(panel, "Phase", "4", enter=False), panel.findChildren(QWidget)
    for x in (31, 32.5):
        document.preview(edits.reshaped(document.scene, 0, {"center": (x, 40.0)}))
    assert control(panel, "Center x").text() == "32.5"
    assert panel.findChildren(QWidget) == widgets
    assert entry.hasFocus() and entry.text() == "4"


def test_typing_goes_to_its_own_element_when_the_selection_changes(open_panel, qtbot):
    document, panel = open_panel(PACKET, PACKET)
    type_into(panel, "Sigma x", "5", enter=False)
    document.select([1])
    qtbot.waitUntil(lambda: [each.sigma for each in document.scene.elements] == [5, 8])
    assert document.selection == (1,) and control(panel, "Sigma x").text() == "8"


def test_typing_follows_its_element_to_another_place_in_the_list(open_panel, qtbot):
    document, panel = open_panel(PACKET, PACKET | {"sigma": 9})
    type_into(panel, "Sigma x", "5", enter=False)
    document.edit("Reorder", edits.with_elements(document.scene, document.scene.elements[::-1]))
    qtbot.waitUntil(lambda: [each.sigma for each in document.scene.elements] == [9, 5])


def test_typing_for_a_deleted_element_is_reported_and_reaches_no_other(open_panel, qtbot):
    document, panel = open_panel(PACKET, PACKET)
    type_into(panel, "Sigma x", "5", enter=False)
    document.edit("Delete", edits.with_elements(document.scene, document.scene.elements[1:]))
    qtbot.waitUntil(lambda: "“5” was not applied" in panel.notice.text())
    assert document.scene.elements[0].sigma == 8


def test_typing_never_reaches_a_scene_that_is_opened(open_panel):
    document, panel = open_panel(select=())
    click(panel, "Title and description")
    type_into(panel, "Title", "old", enter=False)
    document.open(document_of(title="new").scene)
    click(panel, "Title and description")
    assert control(panel, "Title").text() == document.scene.title == "new"


def test_arrow_keys_step_as_one_undo_step_and_keep_formulas(open_panel):
    document, panel = open_panel(PACKET | {"center": ["a", 40]}, parameters={"a": 30})
    entry = control(panel, "Center x")
    QTest.keyClick(entry, Key.Key_Up)
    QTest.keyClick(entry, Key.Key_Up, Modifier.ShiftModifier)
    assert entry.text() == "a + 11" and document.undo_stack.count() == 1
    entry = control(panel, "Amplitude")
    QTest.keyClick(entry, Key.Key_Up)
    assert document.scene.elements[0].amplitude == 1.1
    for key in (Key.Key_Down, Key.Key_Down, Key.Key_Up):
        QTest.keyClick(entry, key)
    assert document.scene.elements[0].amplitude == 1


@pytest.mark.parametrize(
    ("text", "value"), [("2,5", 2.5), ("2.5", 2.5), ("(0,5 + 1)*3", 4.5), ("max(2,5)/2", 2.5)]
)
def test_the_locales_decimal_comma_is_taken(german, open_panel, text, value):
    document, panel = open_panel(PACKET | {"sigma": 1.5})
    assert control(panel, "Sigma x").text() == "1,5"
    type_into(panel, "Sigma x", text)
    assert document.scene.elements[0].sigma == value


def test_alternatives_show_their_equivalent_and_switch_by_typing(open_panel):
    document, panel = open_panel(PACKET)
    assert control(panel, "k x").placeholderText() == "0.62832"
    type_into(panel, "k y", "pi/5")
    packet = document.scene.elements[0]
    assert packet.wavelength is None and packet.k == pytest.approx((0.62832, 0.62832), abs=1e-5)
    assert control(panel, "Direction").placeholderText() == "45"
    type_into(panel, "k x", "")
    packet = document.scene.elements[0]
    assert packet.k is None and packet.direction == pytest.approx(45)


def test_an_optional_field_is_cleared_by_emptying_it(open_panel):
    document, panel = open_panel(MIRROR | {"type": "beam_splitter", "wavelength": 8})
    type_into(panel, "Wavelength", "")
    type_into(panel, "Potential", "0.2")
    splitter = document.scene.elements[0]
    assert (splitter.wavelength, splitter.reflectance, splitter.potential) == (None, None, 0.2)


def test_one_width_becomes_one_for_each_axis_and_back(open_panel):
    document, panel = open_panel(PACKET)
    click(panel, "One Sigma for all axes")
    type_into(panel, "Sigma y", "3")
    assert document.scene.elements[0].sigma == (8, 3)
    click(panel, "One Sigma for all axes")
    assert document.scene.elements[0].sigma == 8


def test_a_line_in_a_volume_gains_and_loses_its_z_at_both_ends(open_panel):
    document, panel = open_panel(MIRROR, size=(100, 80, 21))
    type_into(panel, "Start z", "4")
    assert (document.scene.elements[0].start, document.scene.elements[0].end) == ((60, 10, 4), (80, 30, 10))
    type_into(panel, "End z", "")
    assert document.scene.elements[0].start == (60, 10)


def test_several_elements_are_edited_together(open_panel):
    document, panel = open_panel(PACKET, {"type": "solenoid", "center": [70, 40]}, select=(0, 1))
    assert not controls(panel, "Flux")
    assert (control(panel, "Center x").placeholderText(), control(panel, "Center y").text()) == (
        "Mixed",
        "40",
    )
    type_into(panel, "Center y", "20")
    assert [each.center for each in document.scene.elements] == [(30, 20), (70, 20)]
    assert document.undo_stack.count() == 1
    QTest.keyClick(control(panel, "Locked"), Key.Key_Space)
    assert all(each.locked for each in document.scene.elements)


def test_one_click_makes_a_slider_and_changes_no_value(open_panel):
    document, panel = open_panel(PACKET, parameters={"sigma": 1})
    click(panel, "Make a slider for Sigma")
    click(panel, "Make a slider for Center")
    packet, sliders = document.scene.elements[0], document.scene.parameters
    assert (packet.sigma, packet.center) == (8, (30, 40))
    assert (written(packet.sigma), written(packet.center[1])) == ("sigma2", "center_y")
    assert 0 < sliders["sigma2"].min < 8 < sliders["sigma2"].max
    assert (sliders["center_x"].min, sliders["center_x"].max) == (0, 99)
    assert document.undo_stack.count() == 2


def test_warnings_stand_beside_their_cause_or_at_the_top(open_panel):
    document, panel = open_panel(PACKET | {"name": "<b>one"}, MIRROR)
    panel.show_warnings(
        [Fault(("elements", 0, "center", 1), "is cut off"), Fault(("elements", 1), "is lost")]
    )
    texts = labels(panel)
    assert texts[texts.index("Center") + 1] == "Is cut off" and "Is lost" not in texts
    document.select([1])
    assert notes(panel, "warning") == ["Is lost"]
    document.select([])
    assert notes(panel, "warning") == ["<b>one, center: is cut off\nMirror: is lost"]


def test_fields_read_and_accept_laboratory_units_while_formulas_stay_on_the_lattice(open_panel):
    document, panel = open_panel(PACKET, {"type": "potential"}, select=())
    choose(panel, "Particle", "Electron")
    type_into(panel, "Cell size", "0.5")
    assert any("lattice units" in note for note in notes(panel, "remark"))
    type_into(panel, "Cycles", "1 ps")
    assert document.scene.run.cycles == round(1000 / unit_of(document.scene, "cycles").factor)
    document.select([0])
    assert control(panel, "Sigma x").text() == "4"
    type_into(panel, "Sigma x", "3")
    type_into(panel, "Wavelength", "3*4")
    assert (document.scene.elements[0].sigma, document.scene.elements[0].wavelength) == (6, 24)
    assert control(panel, "Wavelength").text() == "12"
    document.select([1])
    assert type_into(panel, "Value", "20 meV").text() == "0.02"
    assert document.scene.elements[1].value.constant == pytest.approx(0.02 / 1.1645, rel=1e-3)


def test_the_scenes_text_edges_and_coin_are_edited(open_panel):
    document, panel = open_panel(select=(), size=(101, 80))
    click(panel, "Title and description")
    click(panel, "Method")
    QTest.keyClicks(control(panel, "Description"), "<i>Watch")
    assert document.scene.description == "<i>Watch" and document.undo_stack.count() == 1
    choose(panel, "Edges x", "Periodic")
    assert "even" in notes(panel, "error")[0] and control(panel, "Edges x").currentText() == "Absorbing"
    choose(panel, "Edges y", "Periodic")
    assert document.scene.grid.edges == ("absorbing", "periodic")
    choose(panel, "Coin", "Matrix")
    type_into(panel, "Coin row 1, column 2", "-1/sqrt(2)")
    assert "unitary" in notes(panel, "error")[0]
    type_into(panel, "Coin row 2, column 1", "1/sqrt(2)")
    assert document.scene.physics.coin[0][1] == pytest.approx(-(0.5**0.5)) and not notes(panel, "error")
    choose(panel, "Coin", "None")
    assert document.scene.physics.coin is None
    choose(panel, "Order", "Fixed")
    choose(panel, "Order", "Automatic")
    assert document.scene.physics.order is None


def test_an_unknown_kind_is_edited_as_it_stands_in_a_file(qtbot):
    class Novel(Kind):
        def read(self, value, scope):
            return value

    class Holder(Model):
        size: Annotated[tuple, Novel()] = about("Anything")

    document = document_of()
    form = shown(qtbot, Form.of(Target(document), ("grid",), field_specs(Holder)))
    form.refresh()
    assert control(form, "Size").text() == "[100, 80]"
    type_into(form, "Size", "[20, 30]")
    assert document.scene.grid.size == (20, 30)
