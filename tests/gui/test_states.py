import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from scipy.optimize import brentq

from sca_desktop import Scene, Simulation, TimeSeries
from sca_desktop.render.theme import Series
from sca_desktop.scene import edits
from sca_desktop.scene.elements.eigenstate import Eigenstate
from sca_desktop.scene.files import parse_scene, scene_text
from tests.gui.looking import pixels_of
from tests.gui.mouse import Mouse
from tests.simulation.parts import box, shaped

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


def square_well_levels(depth, width, kinetic):
    """From kL + 2 asin(k/k₀) = nπ, for E = kinetic·k² − depth."""
    top = math.sqrt(depth / kinetic)
    numbers = range(1, math.ceil(top * width / math.pi) + 1)
    waves = (brentq(lambda k, n=n: k * width + 2 * math.asin(k / top) - n * math.pi, 0, top) for n in numbers)
    return [kinetic * k**2 - depth for k in waves]


def drawn(window, series):
    frame = window.player.frame
    return next((one.paths for one in frame.lines[0] if one.series is series), []) if frame else []


def drawn_energies(window):
    """As they read on the panel's axis."""
    rungs, frame = drawn(window, Series.LEVEL), window.player.frame
    return [frame.energy.reading(frame.snapshot.scene)[1].reading(rung[0, 1]) for rung in rungs]


def find(window, qtbot):
    qtbot.wait(1)  # A new element's fields come to the front through the event queue.
    window.workspace.docks["States"].raise_()
    qtbot.mouseClick(window.states.button, LEFT)
    qtbot.waitUntil(lambda: window.states.ladder.rows.count() > 0, timeout=60_000)


def mix(window, qtbot, *states):
    rows, keys = window.states.ladder.rows, Qt.KeyboardModifier.NoModifier
    for item in (rows.item(7 - state) for state in states):
        rows.scrollToItem(item)
        qtbot.mouseClick(rows.viewport(), LEFT, keys, rows.visualItemRect(item).center())
        keys = Qt.KeyboardModifier.ControlModifier


def test_a_well_drawn_on_a_line_shows_its_levels_and_they_follow_a_drag(make_window, qtbot):
    window = make_window(Scene(version=2, grid={"size": [300]}, view={"levels": 4}))
    mouse, kinetic = Mouse(window.canvas), window.document.scene.physics.theta

    def shows_the_levels():
        well = window.document.scene.elements[0]
        expected = square_well_levels(0.03, well.shape.size[0], kinetic)[:4]
        assert drawn_energies(window) == pytest.approx(expected, abs=2e-4)  # The cells shift them.

    well = mouse.draw("potential", (130,), (170,), offs=((0, 0), (0, 50)))
    qtbot.waitUntil(shows_the_levels, timeout=30_000)
    before = drawn_energies(window)
    for nodes, (rung, state) in enumerate(
        zip(*(drawn(window, one) for one in (Series.LEVEL, Series.STATE)), strict=True)
    ):
        assert np.count_nonzero(np.diff(state[:, 1] > rung[0, 1])) == nodes
    window.states.count.setValue(4)
    find(window, qtbot)
    mouse.drag((well.shape.center[0] + well.shape.size[0] / 2,), (260,), release=False)
    qtbot.waitUntil(shows_the_levels, timeout=30_000)
    assert window.document.previewing and drawn_energies(window)[3] < before[3] - 0.005
    mouse.release((260,))
    listed = window.states.ladder

    def lists_them():
        energies = [one.energy for one in listed.levels[::-1]]
        assert energies == pytest.approx(drawn_energies(window)), window.states.note.text()

    qtbot.waitUntil(lists_them, timeout=30_000)
    assert mouse.draw("potential", (20,), (60,)).model_dump()["value"] == 0.03


def test_a_deep_well_is_hollow_and_a_mix_stands_between_its_two_levels(make_window, qtbot):
    window = make_window(Scene(version=2, grid={"size": [600]}, view={"levels": 8}))
    well = Mouse(window.canvas).draw("potential", (200,), (400,), offs=((0, 0), (0, 50)))
    find(window, qtbot)
    qtbot.waitUntil(lambda: len(drawn(window, Series.LEVEL)) == 8, timeout=30_000)
    assert not drawn(window, Series.PROBABILITY)
    mix(window, qtbot, 0, 1)
    levels = square_well_levels(0.03, well.shape.size[0], window.document.scene.physics.theta)

    def stands_between():
        frame = window.player.frame
        feet = [
            frame.energy.middle + path[0, 1] / frame.energy.gain for path in drawn(window, Series.PROBABILITY)
        ]
        assert feet == pytest.approx([np.mean(levels[:2])], abs=0.1 * (levels[1] - levels[0]))

    qtbot.waitUntil(stands_between, timeout=30_000)
    view = window.canvas.panels.views[0]
    pixels, top = pixels_of(view), round(view.plot_area.top())
    wall, hollow = (pixels[top + 4 : top + 7, window.canvas.widget_at((x,))[1].x()] for x in (100, 300))
    assert (hollow == 255).all() and (wall[:, 2] < 230).all()
    assert drawn(window, Series.POTENTIAL)[0][0, 1] > 1.1 * view.panel.extent[3]


def test_only_bound_states_are_drawn_and_the_rest_say_that_they_leak(make_window, qtbot):
    well = shaped("potential", box([5], [1]), value=-1)
    window = make_window(
        Scene(units={"system": "lab"}, grid={"size": [10]}, run={"time": 1}, elements=[well])
    )
    find(window, qtbot)
    expected = square_well_levels(1, 1, 0.0380998)
    qtbot.waitUntil(lambda: drawn_energies(window) == pytest.approx(expected, abs=0.01), timeout=30_000)
    rows = window.states.ladder.rows
    assert ["not bound" in rows.item(row).text() for row in range(8)] == [True] * 6 + [False] * 2
    mix(window, qtbot, 2)
    assert "leaks" in window.states.note.text()


@pytest.mark.parametrize(
    ("setting", "beat"),
    [
        # h / 3E₁, with E₁ = ½ tan 2θ (π/L)² for the automaton, and 0.376 eV for an electron in 1 nm.
        (
            {"version": 2, "grid": {"size": [60], "edges": "wall"}},
            4 * 60**2 / (3 * math.pi * math.tan(math.pi / 12)),
        ),
        ({"units": {"system": "lab"}, "grid": {"size": [1], "edges": "wall"}, "run": {"time": 0.6}}, 3.666),
    ],
)
def test_a_mix_of_two_states_plays_for_two_beats(make_window, qtbot, setting, beat):
    window = make_window(Scene(**setting))
    original = window.document.scene
    find(window, qtbot)
    mix(window, qtbot, 0, 1)
    assert window.player.playing and "two beats" in window.states.note.text()
    # tan 2θ / 2θ = 1.023 on the lattice; real units keep to h/ΔE.
    assert ("2% faster than h/ΔE" in window.states.note.text()) != window.document.scene.units.real
    window.player.pause()
    scene = window.document.scene
    assert scene.run.length == pytest.approx(2 * beat, rel=0.01)
    series = TimeSeries(at=np.linspace(0, scene.run.length, 5))
    Simulation(scene).run(observers=series)
    start, *places = series.observables["position"][:, 0] / scene.grid.size[0]
    swings = np.abs(np.subtract(places, start))
    assert swings == pytest.approx(np.array([1, 0, 1, 0]) * 32 / (9 * math.pi**2), abs=0.005)
    window.document.undo_stack.undo()
    assert window.document.scene.run == original.run


def test_a_mix_of_one_energy_leaves_the_run_alone_and_says_why(make_window, qtbot):
    window = make_window(Scene(grid={"size": [40], "edges": "periodic"}))
    find(window, qtbot)
    mix(window, qtbot, 1, 2)
    assert window.document.scene.run.cycles == 2000 and "same energy" in window.states.note.text()


def test_a_search_starts_again_when_the_set_up_is_edited_meanwhile(make_window, qtbot):
    window, panel = opened(make_window, [])
    qtbot.mouseClick(panel.button, LEFT)
    window.document.edit("Sink", edits.added(window.document.scene, {"type": "potential", "value": -0.02}))
    qtbot.waitUntil(lambda: panel.button.text() == "Find" and "Click" in panel.note.text(), timeout=60_000)
    assert panel.ladder.levels[-1].energy < 0
