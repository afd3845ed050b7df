import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from sca_desktop.gui.playback.live_run import LiveRun
from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import changed
from tests.gui.mouse import LEFT, Mouse
from tests.gui.scenes import PATIENCE, click, press, small_scene


@pytest.fixture
def window(make_window):
    mirror = {"type": "mirror", "start": [36.5, 4], "end": [36.5, 28]}
    return make_window(small_scene(mirror, run={"cycles": 200}))


def until(qtbot, window, condition):
    qtbot.waitUntil(
        lambda: bool(window.player.frame and condition(window.player.frame.snapshot)), timeout=PATIENCE
    )
    return window.player.frame.snapshot


def at(qtbot, window, cycle):
    return until(qtbot, window, lambda snapshot: snapshot.cycle == cycle)


def place(window, cycle):
    scrubber = window.time_bar.scrubber
    return QPoint(round(scrubber.x_of(cycle)), scrubber.height() // 2)


def scrub(qtbot, window, cycle):
    QTest.mouseClick(window.time_bar.scrubber, LEFT, pos=place(window, cycle))
    return at(qtbot, window, cycle)


def measured(qtbot, window, start, end):
    mouse = Mouse(window.canvas)
    mouse.pick("measure")
    count = len(window.player.course.events)
    with qtbot.waitSignal(window.player.measured, timeout=PATIENCE) as signal:
        mouse.drag(start, end)
    until(qtbot, window, lambda _: len(window.player.course.events) > count)
    return signal.args[0]


def test_the_bar_replays_edits_and_measurements_and_an_edit_in_the_past_drops_them(window, qtbot):
    at(qtbot, window, 0)
    first = {20: scrub(qtbot, window, 20), 50: scrub(qtbot, window, 50)}
    Mouse(window.canvas).drag((36.5, 10), (30.5, 10))
    first[50] = until(
        qtbot, window, lambda snapshot: snapshot.scene.elements == window.document.scene.elements
    )
    first[70] = scrub(qtbot, window, 70)
    scrub(qtbot, window, 90)
    measured(qtbot, window, (26, 2), (40, 30))
    first[90], first[160] = window.player.frame.snapshot, scrub(qtbot, window, 160)
    assert [event.cycle for event in window.player.course.events] == [50, 90]

    for cycle in (70, 160, 50, 90, 20):
        np.testing.assert_array_equal(scrub(qtbot, window, cycle).psi, first[cycle].psi)
        recalled = window.canvas.bench.recalled
        assert recalled.elements[1].start[0] == 36.5 if cycle < 50 else recalled is None

    window.document.set_view(window.document.scene.view.model_copy(update={"mode": "real"}))
    until(qtbot, window, lambda snapshot: snapshot.scene.view.mode == "real")
    assert window.player.course.furthest == 160
    window.document.edit("Edit", changed(window.document.scene, ("elements", 1, "start", 1), 8))
    until(qtbot, window, lambda _: window.player.course.furthest == 20)
    assert [event.cycle for event in window.player.course.events] == [20]
    assert window.canvas.bench.recalled is None


def test_a_drag_of_the_bar_pauses_and_only_its_last_place_counts(window, qtbot):
    at(qtbot, window, 0)
    busy, go_on, cycles, scrubber = threading.Event(), threading.Event(), [], window.time_bar.scrubber
    window.player.submit(lambda run: (busy.set(), go_on.wait(60)))
    qtbot.waitUntil(busy.is_set, timeout=PATIENCE)
    window.player.frameReady.connect(lambda frame: cycles.append(frame.snapshot.cycle))
    window.player.play()
    QTest.mousePress(scrubber, LEFT, pos=place(window, 190))
    for cycle in range(190, 29, -10):
        QTest.mouseMove(scrubber, place(window, cycle))
    QTest.mouseRelease(scrubber, LEFT, pos=place(window, 30))
    go_on.set()
    at(qtbot, window, 30)
    assert max(cycles) == 30 and not window.player.playing


def test_keys_and_buttons_step_back_and_loop(window, qtbot):
    at(qtbot, window, 0)
    scrub(qtbot, window, 12)
    press(window, ",")
    click(window.top_bar.widgetForAction(window.transport.back))
    at(qtbot, window, 10)
    press(window, "Ctrl+,")
    at(qtbot, window, 2)
    press(window, "Ctrl+,")
    at(qtbot, window, 0)
    QTest.keyClick(window.time_bar.scrubber, Qt.Key.Key_End)
    at(qtbot, window, 200)

    assert window.time_bar.loop.isChecked()
    click(window.time_bar.loop)
    assert window.player.at_end == "pause"
    press(window, "Ctrl+L")
    assert window.player.at_end == "loop" and window.time_bar.loop.isChecked()


def test_tries_at_measuring_vary_and_the_window_says_what_was_found(window, qtbot):
    before, results = at(qtbot, window, 0), set()
    for _ in range(6):
        measurement = measured(qtbot, window, (19.5, -0.4), (46, 31.4))
        density = abs(window.player.frame.snapshot.psi) ** 2
        assert measurement.probability == pytest.approx((abs(before.psi[:, 20:]) ** 2).sum(), abs=1e-6)
        assert density[:, 20:47].sum() == pytest.approx(int(measurement.found), abs=1e-9)
        said = window.canvas.notice.text()
        assert said.startswith("Found") == measurement.found and f"{measurement.probability:.1%}" in said
        results.add(measurement.found)
        press(window, "Ctrl+R")
        until(qtbot, window, lambda _: not window.player.course.events)
    assert results == {True, False} and not window.document.undo_stack.count()


@pytest.mark.parametrize("size", [[60], [24, 20, 16]])
def test_the_region_is_an_interval_on_a_line_and_goes_through_a_solid(make_window, qtbot, size):
    center = [12, 10, 8][: len(size)]
    packet = {"type": "packet", "center": center, "sigma": 2, "wavelength": 8}
    window = make_window(Scene(grid={"size": size, "edges": "wall"}, elements=[packet]))
    density = abs(at(qtbot, window, 0).psi) ** 2
    press(window, "Q")
    assert window.canvas.controller.tool.name == "measure"
    measurement = measured(qtbot, window, (12.5, 0, 8)[: len(size)], (22, 19, 8)[: len(size)])
    assert measurement.probability == pytest.approx(density[..., 13:].sum(), abs=1e-4)


def test_a_jump_draws_the_space_time_diagram_that_playing_would():
    packet = {"type": "packet", "center": [20], "sigma": 4, "wavelength": 6}
    scene = Scene(grid={"size": [90], "edges": "wall"}, run={"cycles": 600}, elements=[packet])
    played, jumped = LiveRun(scene), LiveRun(scene)
    jumped.frame()
    jumped.advance(600)
    for _ in range(200):
        played.frame()
        played.advance(3)
    expected = played.frame().images[1]
    np.testing.assert_array_equal(jumped.frame().images[1], expected)

    jumped.rewind()
    jumped.frame()
    jumped.timeline.jump_towards(600)
    jumped.advance(600 - jumped.cycle)
    np.testing.assert_array_equal(jumped.frame().images[1], expected)
