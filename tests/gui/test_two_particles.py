"""Two particles in the window, with the mouse: a Hong-Ou-Mandel dip from a new scene on."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton
from pytest import approx

from sca_desktop.gui.dialogs.new_scene import NewSceneDialog
from sca_desktop.gui.panels.states.search import find_levels, started_in
from sca_desktop.scene import VIEWS
from sca_desktop.scene.edits import changed
from sca_desktop.simulation import Progress, Simulation
from tests.gui.mouse import LEFT, Mouse
from tests.gui.panels.controls import type_into
from tests.simulation.pairs import detector, packet, pair

PATIENCE = 120_000
SMALL = pair(
    packet(35, 0.5, 1),
    packet(85, -0.5, 2),
    {"type": "interaction", "value": "0.1 * exp(-r^2/4)"},
    detector("A", 29.5, 60),
    detector("B", 89.5, 60),
)


def frame_at(window, qtbot, cycle):
    def is_there():
        frame = window.player.frame
        return bool(frame) and (frame.snapshot.cycle, frame.snapshot.scene) == (cycle, window.document.scene)

    qtbot.waitUntil(is_there, timeout=PATIENCE)
    return window.player.frame


def test_a_dip_is_drawn_in_a_new_scene_of_two_bosons(window, qtbot):
    dialog = NewSceneDialog(window)
    dialog.made.connect(window.document.open)
    dialog.show()
    assert not dialog.count.isVisible()
    dialog.axes.button(1).click()
    for _ in range(2):
        QTest.keyClick(dialog.count, Qt.Key.Key_Down)
    QTest.mouseClick(next(one for one in dialog.findChildren(QPushButton) if one.text() == "Create"), LEFT)
    assert (window.document.scene.physics.statistics, window.document.scene.grid.edges) == ("bosons", "wall")
    window.player.pause()
    qtbot.waitUntil(lambda: window.canvas.panels.views[0].plot_area.width() > 300)
    mouse, tools = Mouse(window.canvas), window.canvas.tool_bar.tool_actions
    assert (tools["interaction"].isEnabled(), tools["emitter"].isEnabled()) == (True, False)
    first, second = mouse.draw("packet", (130,), (170,)), mouse.draw("packet", (370,), (330,))
    mouse.draw("beam_splitter", (250,))
    left, right = mouse.draw("detector", (3,), (248,)), mouse.draw("detector", (252,), (497,))
    assert (first.particle, second.particle) == (1, 2)
    assert (left.name, right.name, left.absorbing) == ("A", "B", False)
    window.player.reset()
    window.player.step(1500)
    found = frame_at(window, qtbot, 1500).snapshot.pair.coincidences
    assert found["A"]["B"] < 0.02
    assert found["A"]["A"] == approx(0.5, abs=0.02)


def test_the_plots_follow_a_collision_and_a_measurement_collapses_both(make_window, qtbot):
    window = make_window(SMALL)
    QTest.keyClick(window, Qt.Key.Key_I, Qt.KeyboardModifier.ControlModifier)
    qtbot.waitUntil(lambda: len(window.instruments.panes) == 2)
    assert [pane.subject for pane in window.instruments.panes] == ["coincidences", "entanglement"]
    window.player.step(400)
    frame_at(window, qtbot, 400)
    wanted, plots = 1 - Simulation(SMALL).run().observables["purity"], window.instruments.panes

    def shows(pane, name, value):
        curve = pane.plot.named.get(name)
        return curve is not None and len(curve.y) > 100 and curve.y[-1] == approx(value, abs=2e-3)

    qtbot.waitUntil(lambda: shows(plots[1], "1 − purity", wanted), timeout=PATIENCE)
    qtbot.waitUntil(lambda: "A & B" in plots[0].plot.named, timeout=PATIENCE)
    assert wanted > 0.4
    mouse = Mouse(window.canvas)
    mouse.key("Q")
    with qtbot.waitSignal(window.player.measured, timeout=PATIENCE) as caught:
        mouse.drag((15,), (38,))
    assert 0.2 < caught.args[0].probability < 0.8
    qtbot.waitUntil(lambda: "one or both" in window.canvas.notice.text())


@pytest.mark.parametrize("outcome", [False, True])
def test_every_view_has_the_line_over_the_joint_picture(make_window, qtbot, outcome):
    window = make_window(SMALL)
    if outcome:
        QTest.keyClick(window, Qt.Key.Key_F)
    for mode in VIEWS:
        window.document.set_view(changed(SMALL, ("view", "mode"), mode).view)
        frame = frame_at(window, qtbot, 400 * outcome)
        assert [panel.kind for panel in frame.panels] == ["curves", "joint"]
        assert [curve.label for curve in frame.lines[0]] == ["Particle 2", "Particle 1"]
        assert frame.images[1].ndim == 3
        window.canvas.grab()


def test_a_listed_state_of_two_fermions_can_be_started_in():
    scene = pair(size=30, statistics="fermions")
    levels, _ = find_levels(scene, 2, None, Progress())
    simulation = Simulation(started_in(scene, levels[1:]))
    assert simulation.observables["energy"] == approx(levels[1].frequency, rel=1e-4)


@pytest.mark.parametrize("physics", [{"statistics": "bosons"}, {"mass_ratio": 3}])
def test_a_pair_becomes_one_particle_again(make_window, physics):
    window = make_window(scene := pair(packet(35, 0.5, 1), **physics))
    type_into(window.properties, "Particles", "1")
    assert window.document.scene.physics == pair(particles=1).physics
    window.document.undo_stack.undo()
    assert window.document.scene == scene


def test_a_tool_used_in_the_joint_picture_says_where_to_draw(make_window):
    window = make_window(SMALL)
    Mouse(window.canvas).pick("mirror")
    QTest.mouseClick(window.canvas.panels.views[1].viewport(), LEFT)
    assert window.canvas.notice.isVisible() and "draw on the line" in window.canvas.notice.text()
    assert window.document.scene == SMALL
