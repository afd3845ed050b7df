"""Bohmian paths in the window."""

import numpy as np
import pytest

from sca_desktop import BohmianPaths, Simulation, load_scene
from sca_desktop.gui.dialogs.export.data_dialog import DataDialog
from sca_desktop.scene import parse_scene, scene_text
from sca_desktop.simulation import Progress
from tests.gui.looking import pixels_of
from tests.gui.mouse import Mouse
from tests.gui.panels.controls import choose, type_into
from tests.gui.scenes import PATIENCE, banner, click, press, small_scene
from tests.gui.timing.test_outcome_mode import exact
from tests.gui.timing.test_scrubbing import at, measured, scrub, until

MIRROR = {"type": "mirror", "start": [36.5, 4], "end": [36.5, 28]}


@pytest.fixture
def window(make_window):
    return make_window(small_scene(MIRROR, run={"cycles": 200}))


def traced(qtbot, window, cycle, count=100):
    def is_there(snapshot):
        return snapshot.cycle == cycle and snapshot.trails and len(snapshot.trails.heads) == count

    return until(qtbot, window, is_there).trails


def expected(scene, cycle, count=100):
    paths = BohmianPaths(count, at=[cycle])
    Simulation(scene).advance(cycle, [paths])
    return paths.positions[0].astype(np.float32)


def test_switched_on_in_mid_run_they_are_those_of_the_whole_run(window, qtbot):
    at(qtbot, window, 0)
    psi, view = scrub(qtbot, window, 90).psi, window.canvas.panels.views[0]
    plain = pixels_of(view)
    press(window, "Ctrl+B")
    np.testing.assert_array_equal(traced(qtbot, window, 90).heads[:, :2], expected(window.document.scene, 90))
    np.testing.assert_array_equal(window.player.frame.snapshot.psi, psi)
    assert parse_scene(scene_text(window.document.scene)).view.paths
    assert window.paths.action.isChecked() and not window.session.modified
    assert (np.abs(pixels_of(view) - plain).max(axis=2) > 40).sum() > 5000
    press(window, "Ctrl+B")
    until(qtbot, window, lambda snapshot: not snapshot.trails)
    np.testing.assert_array_equal(pixels_of(view), plain)


def test_they_follow_the_timeline_through_an_edit_and_a_measurement(window, qtbot):
    at(qtbot, window, 0)
    press(window, "Ctrl+B")
    first = {20: scrub(qtbot, window, 20).trails}
    scrub(qtbot, window, 50)
    Mouse(window.canvas).drag((36.5, 10), (30.5, 10))
    until(qtbot, window, lambda snapshot: snapshot.scene.elements == window.document.scene.elements)
    first[70], before = scrub(qtbot, window, 70).trails, scrub(qtbot, window, 90).trails
    measurement = measured(qtbot, window, (22, 2), (40, 30))
    first[90] = window.player.frame.snapshot.trails
    inside = [measurement.region.contains(tuple(one.heads.T[:2])).mean() for one in (before, first[90])]
    assert inside == pytest.approx([measurement.probability, float(measurement.found)], abs=0.08)
    first[160] = scrub(qtbot, window, 160).trails

    for cycle in (70, 160, 20, 90):
        np.testing.assert_array_equal(scrub(qtbot, window, cycle).trails.pieces, first[cycle].pieces)
    press(window, "Ctrl+B")
    until(qtbot, window, lambda snapshot: not snapshot.trails)
    press(window, "Ctrl+B")
    np.testing.assert_array_equal(traced(qtbot, window, 90).pieces, first[90].pieces)
    press(window, "Ctrl+Z")
    until(qtbot, window, lambda snapshot: len(window.player.course.events) == 1 and snapshot.cycle == 90)
    np.testing.assert_array_equal(window.player.frame.snapshot.trails.pieces, before.pieces)


def test_the_outcome_has_them_and_their_number_is_set_among_the_views_options(window, qtbot):
    press(window, "F")
    exact(qtbot, window)
    press(window, "Ctrl+B")
    traced(qtbot, window, 200)
    click(window.view_controls.button)
    qtbot.waitUntil(window.view_controls.options.isVisible)
    type_into(window.view_controls.options, "Path count", "12")
    np.testing.assert_array_equal(
        traced(qtbot, window, 200, 12).heads[:, :2], expected(window.document.scene, 200, 12)
    )


def test_the_data_dialog_writes_their_coordinates(window, qtbot, tmp_path):
    qtbot.addWidget(dialog := DataDialog(window, window.document.in_cells))
    dialog.show()
    choose(dialog, "Data", "Bohmian paths over time (CSV)")
    dialog.request().write(tmp_path / "a.csv", Progress())
    table = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(
        table[-100:, 2:], expected(window.document.scene, int(table[-1, 0])), atol=1e-4
    )


def test_a_walk_with_a_coin_says_why_it_has_none_and_runs_on(make_window, qtbot):
    window = make_window(load_scene("paper/quantum-walk"), playing=True)
    press(window, "Ctrl+B")
    banner(qtbot, window, "paths")
    qtbot.waitUntil(
        lambda: bool(window.player.frame and window.player.frame.snapshot.scene.view.paths), timeout=PATIENCE
    )
    assert not window.player.failure and not window.player.frame.snapshot.trails
    press(window, "Ctrl+B")
    assert "paths" not in window.banners.shown
