import av
import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSlider

from sca_desktop.gui.panels.parameter_row import ParameterRow
from sca_desktop.lattice.changes import same_outcome
from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import added, changed
from sca_desktop.scene.files import load_scene
from sca_desktop.simulation.core import Simulation
from tests.gui.mouse import Mouse
from tests.gui.scenes import PATIENCE, banner, click, press, small_scene

MIRROR = {"type": "mirror", "start": [36.5, 4], "end": [36.5, 28]}


def exact(qtbot, window):
    def done():
        status = window.player.outcome
        return status.exact and same_outcome(status.scene, window.document.scene)

    qtbot.waitUntil(done, timeout=PATIENCE)
    return window.player.frame


def test_the_switch_shows_the_outcome_and_gives_the_live_run_back(make_window, qtbot):
    window = make_window(small_scene(MIRROR, run={"cycles": 150}, view={"mode": "phase"}))
    player, line, said = window.player, window.time_bar.outcome, []
    player.step(20)
    qtbot.waitUntil(lambda: bool(player.frame) and player.frame.snapshot.cycle == 20, timeout=PATIENCE)
    player.frameReady.connect(lambda _: said.append(line.state.text()))
    size = window.canvas.size()

    click(window.top_bar.widgetForAction(window.outcome.action))
    snapshot, plain = exact(qtbot, window).snapshot, Simulation(window.document.scene, exposure=True)
    plain.step(150)
    np.testing.assert_array_equal(snapshot.exposure, plain.exposure)
    assert (said[0], said[-1]) == ("Preview", "Outcome of 150 cycles")
    assert line.isVisible() and window.canvas.size() == size and not window.session.modified
    with qtbot.assertNotEmitted(player.outcomeProgressed, wait=300):
        pass

    press(window, "F")
    qtbot.waitUntil(lambda: player.frame.snapshot.cycle == 20, timeout=PATIENCE)
    assert player.frame.snapshot.scene.view.mode == "phase" and not window.outcome.action.isChecked()
    press(window, "F")
    press(window, "Space")
    assert player.playing and not window.outcome.action.isChecked()


def test_the_exits_trade_under_a_held_slider_on_one_colour_scale_while_presenting(make_window, qtbot):
    window = make_window(load_scene("gallery/mach-zehnder"))
    press(window, "F5")
    press(window, "F")
    before = exact(qtbot, window)
    assert window.time_bar.outcome.isVisible()
    slider = window.presentation.sliders.findChild(QSlider)
    place = QPoint(7 + (slider.width() - 14) // 4, slider.height() // 2)
    QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=place)
    after = exact(qtbot, window)
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=place)
    assert before.snapshot.detectors["A"] > 0.9 and after.snapshot.detectors["B"] > 0.9
    assert after.legend.ticks == before.legend.ticks


@pytest.mark.parametrize("escape", [False, True])
def test_a_slider_that_is_let_go_in_motion_ends_where_the_hand_did(make_window, qtbot, escape):
    window = make_window(small_scene(parameters={"a": {"value": 0, "min": 0, "max": 1}}, run={"cycles": 50}))
    press(window, "F")
    exact(qtbot, window)
    slider, steps = window.findChild(ParameterRow).slider, window.document.undo_stack.count()
    places = [QPoint(round(share * slider.width()), slider.height() // 2) for share in (0.3, 0.6, 1)]
    QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=places[0])
    for place in places[1:]:
        QTest.mouseMove(slider, place)
    assert slider.value() == slider.maximum() and window.document.scene.parameters["a"].value < 0.4
    if escape:
        QTest.keyClick(slider, Qt.Key.Key_Escape)
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=places[-1])
    qtbot.wait(150)
    assert window.document.scene.parameters["a"].value == window.document.undo_stack.count() - steps != escape


def test_an_element_that_is_let_go_in_motion_ends_where_it_would_without_outcomes(make_window, qtbot):
    window, ends = make_window(small_scene(MIRROR, run={"cycles": 50})), []
    for _ in range(2):
        Mouse(window.canvas).drag((36.5, 10), (33, 10), (30, 11), (28.5, 12))
        ends.append(window.document.scene.elements[1].start)
        press(window, "Ctrl+Z")
        window.player.set_outcome_mode(True)
        exact(qtbot, window)
    assert ends[0] == ends[1] != window.document.scene.elements[1].start


def test_results_come_during_a_drag_and_a_drawn_detector_counts_what_arrives(make_window, qtbot):
    packet = {"type": "packet", "center": [20, 24], "sigma": 7, "wavelength": 5}
    window = make_window(Scene(grid={"size": [80, 48]}, run={"cycles": 500}, elements=[packet]))
    mouse = Mouse(window.canvas)
    press(window, "F")
    exact(qtbot, window)
    mouse.draw("detector", (50, 0), (78, 20), release=False)
    [half] = exact(qtbot, window).snapshot.detectors.values()
    mouse.move((78, 47))
    mouse.release((78, 47))
    [whole] = exact(qtbot, window).snapshot.detectors.values()
    assert 0.1 < half < 0.6 and whole > 0.9
    assert window.time_bar.outcome.advice.text() == window.time_bar.refiner.remark

    window.document.edit("Edit", changed(window.document.scene, ("elements", 1, "absorbing"), False))
    window.document.edit("Edit", changed(window.document.scene, ("run", "cycles"), 1200))
    exact(qtbot, window)
    assert "Make it absorbing" in window.time_bar.outcome.advice.text()


@pytest.mark.parametrize("size", [[120], [20, 16, 12]])
def test_a_scene_that_is_opened_has_its_outcome_in_every_panel(window, qtbot, size):
    packet = {"type": "packet", "center": [side / 3 for side in size], "sigma": 3, "wavelength": 6}
    window.document.open(small_scene(run={"cycles": 10}))
    press(window, "F")
    window.document.open(Scene(grid={"size": size, "edges": "wall"}, run={"cycles": 240}, elements=[packet]))
    frame = exact(qtbot, window)
    assert (frame.snapshot.cycle, frame.snapshot.scene.view.mode) == (240, "exposure")
    for image in frame.images[1:3]:  # The fourth panel in 3D is painted on a thread of its own.
        assert (image[..., :3].max(axis=(1, 2)) > 80).all()
    assert (frame.volume is not None) == (len(size) == 3)


def test_the_plots_cover_the_whole_run(make_window, qtbot):
    window = make_window(small_scene(run={"cycles": 120}))
    press(window, "F")
    exact(qtbot, window)
    window.player.set_plotted(frozenset({"position"}))
    qtbot.waitUntil(lambda: window.player.frame.readings is not None, timeout=PATIENCE)
    cycles, _ = window.player.frame.readings.of("position")
    assert (cycles[0], cycles[-1]) == (0, 120)

    with qtbot.waitSignal(window.player.outcomeProgressed, timeout=PATIENCE):
        window.player.set_plotted(frozenset())
    with qtbot.assertNotEmitted(window.player.preparingChanged, wait=1200):
        pass


def test_a_fault_is_shown_until_it_is_undone(make_window, qtbot):
    window = make_window(small_scene(run={"cycles": 100}))
    press(window, "F")
    exact(qtbot, window)
    window.document.edit(
        "Add", added(window.document.scene, {"type": "potential", "value": "0.001 / (t - 40)"})
    )
    banner(qtbot, window, "run")
    assert window.time_bar.outcome.state.text() == "No outcome"
    press(window, "Ctrl+Z")
    qtbot.waitUntil(lambda: window.time_bar.outcome.state.text().startswith("Outcome"), timeout=PATIENCE)
    assert "run" not in window.banners.shown


def test_a_long_run_shows_its_progress_and_can_be_left(make_window, qtbot):
    window = make_window(small_scene(run={"cycles": 10**9}))
    press(window, "F")
    qtbot.waitUntil(window.time_bar.outcome.progress.isVisible, timeout=PATIENCE)
    press(window, ".")
    qtbot.waitUntil(
        lambda: bool(window.player.frame and window.player.frame.snapshot.cycle), timeout=PATIENCE
    )
    assert window.player.frame.snapshot.cycle == 1


def test_a_recording_and_a_picture_show_the_outcome(make_window, qtbot, tmp_path):
    def lit(pixels):
        """The share in the warm colours of the wave."""
        return (pixels[..., 0].astype(int) > pixels[..., 2].astype(int) + 40).mean()

    window = make_window(small_scene(run={"cycles": 400}))
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    window.exports.record(tmp_path / "clip.mp4")
    press(window, "F")
    exact(qtbot, window)
    qtbot.wait(50)  # into the next frame of the clip
    with qtbot.waitSignal(window.exports.saved, timeout=PATIENCE):
        press(window, "Ctrl+Shift+R")
    with av.open(tmp_path / "clip.mp4") as clip:
        first, *_, last = (frame.to_ndarray(format="rgb24") for frame in clip.decode(video=0))
    assert lit(last) > 2 * lit(first)

    QApplication.clipboard().clear()
    press(window, "Ctrl+Shift+C")
    qtbot.waitUntil(lambda: not QApplication.clipboard().image().isNull(), timeout=PATIENCE)
    image = QApplication.clipboard().image().convertToFormat(QImage.Format.Format_RGBA8888)
    assert lit(np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)) > 2 * lit(first)
