"""Scenes in lab and natural units, made and edited with the mouse and the keyboard."""

import math

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from sca_desktop.analysis import refine_states
from sca_desktop.gui.dialogs.export.data_dialog import DataDialog
from sca_desktop.gui.dialogs.export.look_fields import LookFields
from sca_desktop.gui.dialogs.new_scene import NewSceneDialog
from sca_desktop.gui.dialogs.resize import ResizeDialog
from sca_desktop.gui.refining import Answer
from sca_desktop.render import DARK
from sca_desktop.scene import Scene, element_types
from tests.gui.mouse import Mouse
from tests.gui.panels.controls import choose, click, control, controls, notes, type_into
from tests.gui.scenes import PATIENCE, press, shown_child

PACKET = {"type": "packet", "center": [-10, 0], "sigma": 3, "energy": 0.5}
WALL = {"type": "wall", "shape": {"type": "rectangle", "center": [10, 0], "size": [4, 10]}}


def lab(*elements, size=(60, 40), **rest):
    grid = {"size": size, "origin": [-side / 2 for side in size]}
    return Scene(**{"units": {"system": "lab"}, "grid": grid, "run": {"time": 50}} | rest, elements=elements)


def at(window, *point):
    """A place in the scene's units, as the cells that the mouse is told."""
    return window.document.in_cells.scale.to_cells(point)


def new_line(window, qtbot):
    press(window, "Ctrl+N")
    dialog = shown_child(qtbot, window, NewSceneDialog)
    QTest.mouseClick(dialog.axes.button(1), Qt.MouseButton.LeftButton, pos=QPoint(8, 10))
    choose(dialog, "Units", "Lab: nm, fs, eV and T")
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: window.document.scene.units.real)
    window.activateWindow()


def click_and_type(window, name, text):
    """Through the window, as the system sends them: the click moves the focus, and keys may be shortcuts."""
    QTest.qWait(1)  # for the layout
    entry, handle = control(window.properties, name), window.windowHandle()
    QTest.mouseClick(handle, Qt.MouseButton.LeftButton, pos=entry.mapTo(window, entry.rect().center()))
    for character in text + "\r":
        QTest.keyClick(handle, character)


def test_a_click_selects_a_number_but_not_a_formula_and_a_refused_value_keeps_its_letters(make_window):
    window = make_window(lab(PACKET | {"sigma": "1+2"}))
    window.document.select([0])
    click_and_type(window, "Sigma x", "+1")
    assert window.document.scene.elements[0].sigma == 4
    click_and_type(window, "Energy", "200 me\rV")
    assert window.document.scene.elements[0].energy == 0.2


def test_an_energy_and_its_spread_share_a_power_of_ten(make_window):
    units = {"system": "lab", "particle": "proton"}
    window = make_window(lab(PACKET | {"center": [0], "energy": 4.6e-4}, size=(60,), units=units))
    window.document.select([0])
    assert notes(window.properties, "remark")[-1].startswith("E = (4.61 ± 0.46)e-4 eV")


def test_a_barrier_is_typed_in_ev_and_nm_and_gives_the_textbook_value(window, qtbot):
    new_line(window, qtbot)
    mouse, panel = Mouse(window.canvas), window.properties
    mouse.draw("packet", at(window, 15))
    click_and_type(window, "Energy", "5")
    click_and_type(window, "Sigma x", "4 nm")
    assert "E = 5 ± 0.15 eV" in notes(panel, "remark")
    QTest.keyClick(window.windowHandle(), "u")
    mouse.click(at(window, 30))
    click_and_type(window, "Value", "6 eV")
    click_and_type(window, "Size x", "0.5")
    QTest.keyClick(window.windowHandle(), "d")
    mouse.drag(at(window, 38), at(window, 55))
    packet, barrier, _ = window.document.scene.elements
    assert (packet.center, barrier.shape.center, barrier.shape.size) == ((15,), (30,), (0.5,))
    mouse.key("F")
    qtbot.waitUntil(lambda: window.player.outcome.exact, timeout=PATIENCE)
    assert window.player.frame.snapshot.detectors["Detector"] == pytest.approx(0.0138, rel=0.03)
    refiner, shown = window.time_bar.refiner, window.canvas.bench
    qtbot.waitUntil(lambda: shown.continuum.get("Detector", "").startswith("1.38"), timeout=PATIENCE)
    assert "% ± 0.0" in shown.continuum["Detector"]
    mouse.key("Right")
    assert not shown.continuum and not refiner.busy


def test_a_wells_levels_are_refined_to_their_closed_form_until_an_edit(make_window, qtbot):
    well = {"type": "potential", "value": "x^2 / 2"}
    window = make_window(lab(well, size=(16,), units={"system": "natural"}))
    states = window.states
    window.workspace.docks["States"].raise_()
    states.count.setValue(3)
    QTest.mouseClick(states.button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(
        lambda: bool(states.refiner.answer.energies) and not states.refiner.busy, timeout=PATIENCE
    )
    assert [one.value for one in states.refiner.answer.energies] == pytest.approx([0.5, 1.5, 2.5], abs=3e-3)
    assert float(states.ladder.rows.item(0).text().split()[2]) == pytest.approx(2.5, abs=3e-3)
    states.ladder.rows.setCurrentRow(2)
    assert window.document.scene.elements[1].cell < 0.2 and states.refiner.answer.energies
    window.document.select([0])
    window.canvas.commands.delete.trigger()
    assert "→" not in states.ladder.rows.item(0).text()


def test_a_spent_budget_is_told_in_a_few_words():
    *_, found = refine_states(lab(size=(10,)), 30, tolerance=1e-12, budget=1e-6, patient=True)
    assert Answer.of(found).shortfall == "Refining has used its minute; the command line can go further"


def test_a_scene_with_no_continuum_says_why(make_window, qtbot):
    elements = [{"type": "packet", "center": [30], "sigma": 5}, {"type": "detector", "name": "A"}]
    window = make_window(
        Scene(grid={"size": [64]}, physics={"discrete": True}, run={"cycles": 10}, elements=elements)
    )
    Mouse(window.canvas).key("F")
    qtbot.waitUntil(lambda: "no continuum" in window.time_bar.outcome.advice.text(), timeout=PATIENCE)


@pytest.mark.parametrize("size", [(100,), (60, 40), (10, 10, 10)])
def test_every_tool_makes_an_element_that_fits_the_scene(make_window, size):
    window = make_window(lab(size=size))
    mouse, document = Mouse(window.canvas), window.document
    for name, kind in element_types().items():
        if kind.fewest_axes <= len(size) and not (kind.of_the_lattice or kind.for_pairs):
            element = mouse.draw(name, at(window, *(side / 10 for side in size)))
            assert element.type == name
            for handle in element.handles():
                assert math.dist(handle.position, [0] * len(handle.position)) < 2.5 * max(size)
            document.undo_stack.undo()
            assert not document.scene.elements


def test_gestures_give_round_numbers_and_the_lattice_holds_still(make_window):
    window = make_window(lab(PACKET, WALL))
    mouse, document = Mouse(window.canvas), window.document
    scale = document.in_cells.scale
    mouse.drag(at(window, 10, 0), at(window, 13.04, 7.02), release=False)
    assert document.previewing and document.in_cells.scale == scale
    mouse.release(at(window, 13.04, 7.02))
    assert document.scene.elements[1].shape.center == (13, 7)
    mouse.drag(at(window, 15, 7), at(window, 18.03, 7))
    assert document.scene.elements[1].shape.size == (7, 10)
    mouse.key("Up")
    assert document.scene.elements[1].shape.center == (14.5, 7.5)
    mouse.draw("eraser", at(window, 10, 9), at(window, 20, 9))
    (cut,) = document.scene.elements[1].shape.minus
    assert cut.points[0] == pytest.approx((10, 9), abs=0.1) and 0.5 < cut.width < 2


def test_a_new_lattice_keeps_the_zoom(make_window):
    window = make_window(lab(PACKET))
    mouse, view = Mouse(window.canvas), window.canvas.panels.views[0]
    mouse.click(at(window, -10, 0))
    mouse.wheel(at(window, -10, 0), 4)
    before, pixel = window.document.in_cells.scale, mouse.place(at(window, -8, 3))[1]
    type_into(window.properties, "Energy", "3")
    assert window.document.in_cells.scale.cell < before.cell and window.canvas.panels.views[0] is view
    assert (mouse.place(at(window, -8, 3))[1] - pixel).manhattanLength() <= 2


def test_properties_show_equivalents_and_what_was_chosen(make_window):
    window = make_window(lab(PACKET))
    panel, document = window.properties, window.document
    assert not controls(panel, "Cycles") and not controls(panel, "Coin") and controls(panel, "Time")
    assert control(panel, "Cell").placeholderText() == f"Automatic: {document.in_cells.scale.cell:.3g}"
    type_into(panel, "Cell", "500 pm")
    assert document.in_cells.scale.cell == 0.5
    type_into(panel, "Size x", "60.5")
    assert document.scene.grid.size == (60.5, 40)
    document.select([0])
    assert float(control(panel, "Wavelength").placeholderText()) == pytest.approx(1.2264 / 0.5**0.5, rel=1e-4)
    type_into(panel, "Wavelength", "1/2")
    assert float(control(panel, "Energy").placeholderText()) == pytest.approx(4 * 1.50412, rel=1e-4)
    type_into(panel, "Energy", "3 nm")
    assert notes(panel, "error") == ["Must be an energy, in eV, got 3 nm"]
    type_into(panel, "Energy", "20 meV")
    click(panel, "Fit to This Energy")
    speed = 0.5931 * math.sqrt(0.02)
    assert 60 < speed * document.scene.run.time < 90 and not controls(panel, "Fit to This Energy")
    click(panel, "Make a slider for Energy")
    assert document.scene.parameters["energy"].unit == "eV"
    assert window.sliders.rows[0].label.text() == "energy (eV)"


def test_a_new_energy_keeps_a_heading_along_z(make_window):
    window = make_window(
        lab(
            {"type": "packet", "center": [0, 0, 0], "sigma": 1, "k": [0, 0, 1]},
            size=(8, 8, 8),
            run={"time": 1},
        )
    )
    window.document.select([0])
    type_into(window.properties, "Energy", "100 meV")
    assert window.document.scene.elements[0].k == pytest.approx((0, 0, (0.1 / 0.0380998) ** 0.5), rel=1e-5)


def test_a_labelled_lattice_scene_reads_a_fraction_as_shown_and_converts(make_window):
    hill = {"type": "potential", "value": 0.01}
    window = make_window(
        Scene(grid={"size": [200]}, units={"particle": "electron", "cell_size": 0.05}, elements=[hill])
    )
    panel, document = window.properties, window.document
    document.select([0])
    assert type_into(panel, "Value", "1/2").text() == "0.5"
    document.select([])
    assert any("changes every reading" in note for note in notes(panel, "remark"))
    labelled = document.scene
    choose(panel, "System", "Lab")
    assert document.scene.grid.size == (10,)
    click(panel, "Method")
    type_into(panel, "Theta", "0.03")
    assert document.scene.elements[0].value.constant == pytest.approx(0.5)
    choose(panel, "System", "Lattice")
    assert "Cannot go back" in notes(panel, "error")[0]
    document.undo_stack.undo()
    document.undo_stack.undo()
    assert document.scene == labelled


def test_elements_are_not_pasted_into_other_units(make_window):
    window = make_window(lab(WALL))
    mouse = Mouse(window.canvas)
    mouse.click(at(window, 10, 0))
    mouse.key("Ctrl+C")
    mouse.key("Ctrl+V")
    assert window.document.scene.elements[1].shape.center == (11.3, -1.3)
    window.document.open(Scene(grid={"size": [64, 64]}))
    mouse.key("Ctrl+V")
    assert not window.document.scene.elements and "lab units" in window.canvas.notice.text()


def test_a_run_that_no_lattice_can_make_is_reported_and_can_be_mended(make_window, qtbot):
    window = make_window(lab(PACKET, size=(60, 40)))
    type_into(window.properties, "Time", "1 ms")
    qtbot.waitUntil(lambda: "shorten it" in window.player.failure, timeout=PATIENCE)
    type_into(window.properties, "Time", "5")
    qtbot.waitUntil(lambda: not window.player.failure, timeout=PATIENCE)


def test_dialogs_speak_the_scenes_units(make_window):
    window = make_window(lab(WALL))
    data = DataDialog(window, window.document.in_cells)
    assert (data.end.text(), data.end.cycles) == ("50 fs", window.document.in_cells.run.cycles)
    look = LookFields(data.form, window.document.in_cells, DARK, "fit", lambda: None)
    look.crop[0][0].setValue(0)
    assert look.look().crop[0][0] == pytest.approx(window.document.in_cells.grid.size[0] / 2, abs=1)
    resize = ResizeDialog(window.document, window)
    resize.sizes[0].setValue(70.5)
    resize.accept()
    grid = window.document.scene.grid
    assert (grid.size, grid.origin) == ((70.5, 40), (-35.25, -20))
