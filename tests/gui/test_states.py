import numpy as np
import pytest
from PySide6.QtCore import Qt

from sca_desktop import Scene, Simulation
from sca_desktop.scene.elements.eigenstate import Eigenstate
from sca_desktop.scene.files import parse_scene, scene_text

LEFT = Qt.MouseButton.LeftButton
PACKET = {"type": "packet", "center": [12, 12], "sigma": 3}
RING = [
    PACKET,
    {"type": "solenoid", "center": [15.5, 12.5], "flux": 0.3},
    {"type": "potential", "value": -0.02},
]


def opened(make_window, elements):
    window = make_window(Scene(grid={"size": [36, 26], "edges": "wall"}, elements=elements))
    window.workspace.docks["States"].show()
    window.workspace.docks["States"].raise_()
    return window, window.states


def change_in_probability(scene):
    simulation = Simulation(parse_scene(scene_text(scene)))
    before = abs(simulation.psi) ** 2
    simulation.step(1000)
    return np.abs(abs(simulation.psi) ** 2 - before).sum()


def test_a_clicked_state_is_saved_and_stands_still_and_a_mix_moves(make_window, qtbot):
    window, panel = opened(make_window, RING)
    original, rows = window.document.scene, panel.ladder.rows
    qtbot.mouseClick(panel.button, LEFT)
    qtbot.waitUntil(lambda: rows.count() == 8, timeout=60_000)
    assert panel.ladder.levels[-1].energy < 0

    def click(row, modifier=Qt.KeyboardModifier.NoModifier):
        qtbot.mouseClick(rows.viewport(), LEFT, modifier, rows.visualItemRect(rows.item(row)).center())

    click(7)
    scene = window.document.scene
    assert (scene.elements[0].enabled, scene.elements[-1].type) == (False, "eigenstate")
    assert change_in_probability(scene) < 0.01
    click(6, Qt.KeyboardModifier.ControlModifier)
    assert change_in_probability(window.document.scene) > 0.3
    window.document.undo_stack.undo()
    assert window.document.scene == original


def test_states_that_an_open_edge_raises_are_warned_of_with_a_cure(make_window, qtbot):
    well = {"type": "potential", "value": "1e-5 * (x - 29.5)^2"}
    window = make_window(Scene(grid={"size": [60]}, elements=[well]))
    window.workspace.docks["States"].raise_()
    panel = window.states
    qtbot.mouseClick(panel.button, LEFT)
    qtbot.waitUntil(lambda: "counts as a wall here" in panel.note.text(), timeout=60_000)
    qtbot.mouseClick(panel.cures.buttons["Enlarge the grid"], LEFT)
    assert window.document.scene.grid.size == (120,) and not panel.cures.buttons


def test_a_search_can_be_cancelled_and_says_why_it_fails(make_window, qtbot):
    _, panel = opened(make_window, [{"type": "wall"}])
    qtbot.mouseClick(panel.button, LEFT)
    assert panel.button.text() == "Cancel"
    qtbot.mouseClick(panel.button, LEFT)
    qtbot.keyClicks(panel.near, "1/0\r")
    assert "not a finite number" in panel.note.text()
    panel.near.selectAll()
    qtbot.keyClicks(panel.near, "0.1\r")
    qtbot.mouseClick(panel.button, LEFT)
    qtbot.waitUntil(lambda: "Walls fill" in panel.note.text(), timeout=60_000)


@pytest.mark.parametrize("shape", [(9,), (5, 9), (4, 5, 9)])
def test_a_stored_state_comes_back_where_it_was(shape):
    psi = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]
    psi[..., :2] = psi[0] = 0
    scene = Scene(grid={"size": shape[::-1]}, elements=[{"type": "eigenstate", **Eigenstate.holding(psi)}])
    assert Simulation(scene).psi == pytest.approx(psi / np.linalg.norm(psi), abs=1e-7)
