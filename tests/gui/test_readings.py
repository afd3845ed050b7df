"""The detectors' readings in the window, and detectors that are placed by a click."""

import pytest

from sca_desktop import Scene, Simulation, load_scene
from tests.gui.looking import run_to, texts_on
from tests.gui.mouse import Mouse
from tests.simulation.parts import box, line, packet, shaped


def test_nothing_is_reflected_before_the_packet_meets_the_barrier(make_window, qtbot):
    window = make_window(load_scene("gallery/tunnelling"))
    assert texts_on(run_to(window, qtbot, 0))[2:] == ["E", "0%", "100% moving the other way", "0%"]
    assert texts_on(run_to(window, qtbot, 6600))[2:] == ["E", "66.1%", "33.9%"]


def test_beside_an_emitter_everything_is_a_share_of_what_is_sent(make_window, qtbot):
    source = {"type": "emitter", "center": [60], "wavelength": 10}
    window = make_window(Scene(version=2, grid={"size": [300]}, elements=[source]))
    Mouse(window.canvas).draw("detector", (250,))
    _, share, note = texts_on(run_to(window, qtbot, 9000))
    assert float(share.removesuffix("%")) == pytest.approx(50, abs=1.5) and note == "of the rate sent"
    # The grid holds what was sent in the last 60/v and 180/v cycles, to the left and the right.
    total = window.statusBar().total
    qtbot.waitUntil(lambda: total.text() in [f"On the grid: {share}% of all sent" for share in (9, 10)])


def test_a_probe_in_a_standing_wave_also_says_what_it_holds(make_window, qtbot):
    window = make_window(load_scene("gallery/quantum-corral"))
    _, share, *notes = texts_on(run_to(window, qtbot, 1500))
    held = window.player.frame.snapshot.detectors["Probe"]
    assert share.endswith("%") and notes == ["of the rate sent", f"holds {held:.3f} particles"]
    qtbot.waitUntil(lambda: window.statusBar().total.text() == "On the grid: 100% of all sent")


def test_the_canvas_says_where_the_rest_went(make_window, qtbot):
    narrow = shaped("detector", box((110, 50), (40, 20)), name="D", absorbing=True)
    window = make_window(Scene(version=2, grid={"size": [140, 100]}, elements=[packet((40, 50), 12), narrow]))
    assert not any("missed" in text for text in texts_on(run_to(window, qtbot, 0)))
    _, share, rest = texts_on(run_to(window, qtbot, 2000))
    missed, words = rest.split("%")
    assert words == " missed the detector and left the grid"
    assert float(share.removesuffix("%")) + int(missed) == pytest.approx(100, abs=1)


def test_detectors_that_are_clicked_onto_an_interferometer_s_exits_catch_it_all(make_window):
    parts = [
        line(kind, (x - 55, y - 55), (x + 55, y + 55))
        for kind, x, y in [
            ("beam_splitter", 130, 80),
            ("mirror", 250, 80),
            ("mirror", 130, 200),
            ("beam_splitter", 250, 200),
        ]
    ]
    window = make_window(Scene(version=2, grid={"size": [420, 360]}, elements=[packet((55, 80), 20), *parts]))
    mouse = Mouse(window.canvas)
    right, up = (mouse.draw("detector", at) for at in ((385, 215), (245, 330)))
    run = Simulation(window.document.scene, precision="single")
    run.step(3300)
    assert run.detectors[right.name] > 0.9 and run.detectors[right.name] + run.detectors[up.name] > 0.94


@pytest.mark.parametrize("direction", [0, 30, 90, 150])
def test_a_clicked_detector_stands_across_the_beam_in_real_units(make_window, direction):
    source = {"type": "packet", "center": [15, 15], "sigma": 2, "wavelength": 1, "direction": direction}
    window = make_window(
        Scene(units={"system": "lab"}, grid={"size": [30, 30]}, run={"time": 5}, elements=[source])
    )
    ahead = 15 + 15j + 11 * 1j ** (direction / 90)
    shape = (
        Mouse(window.canvas)
        .draw("detector", window.document.in_cells.scale.to_cells((ahead.real, ahead.imag)))
        .shape
    )
    depth, width = shape.size if direction < 90 else shape.size[::-1]
    assert shape.angle == pytest.approx(direction % 90, abs=1)
    assert depth == pytest.approx(4, rel=0.1)
    assert width == pytest.approx(4.4 * (2**2 + (11 / (2 * 6.283)) ** 2) ** 0.5, rel=0.05)
