"""A slider rewrites the past; an edit on the canvas does so on request; Undo takes back a measurement."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from sca_desktop import Scene, Simulation
from sca_desktop.gui.dialogs.export.dialog import ExportDialog
from sca_desktop.scene.edits import changed
from tests.gui.mouse import LEFT, Mouse
from tests.gui.panels.controls import type_into
from tests.gui.scenes import PATIENCE, banner, click, press, small_scene
from tests.gui.timing.test_scrubbing import at, measured, scrub, until


@pytest.fixture
def window(make_window, qtbot):
    mirror = {"type": "mirror", "start": [36.5, 4], "end": [36.5, 28]}
    hill = {"type": "potential", "value": "height*exp(-(x - 26)^2/9)"}
    height = {"value": 0.02, "min": 0, "max": 0.1}
    window = make_window(small_scene(mirror, hill, run={"cycles": 200}, parameters={"height": height}))
    at(qtbot, window, 0)
    return window


def shows_its_own_run(qtbot, window, cycle):
    plain = Simulation(window.document.scene)
    plain.step(cycle)
    until(qtbot, window, lambda now: now.cycle == cycle and np.array_equal(now.psi, plain.psi))
    assert not window.time_bar.mixed.isVisible() and not window.player.course.events


def test_a_slider_shows_the_run_as_if_it_had_always_had_that_value(window, qtbot):
    before, slider = scrub(qtbot, window, 90), window.sliders.rows[0].slider
    QTest.mousePress(slider, LEFT, pos=QPoint(slider.width() // 2, 8))
    shows_its_own_run(qtbot, window, 90)
    QTest.mouseMove(slider, QPoint(slider.width() - 9, 8))
    QTest.mouseRelease(slider, LEFT, pos=QPoint(slider.width() - 9, 8))
    shows_its_own_run(qtbot, window, 90)
    assert abs(window.player.frame.snapshot.psi - before.psi).max() > 0.01
    press(window, "Ctrl+Z")
    until(qtbot, window, lambda now: np.array_equal(now.psi, before.psi))


def test_a_slider_moved_during_an_outcome_counts_for_the_live_run_too(window, qtbot):
    scrub(qtbot, window, 60)
    press(window, "F")
    type_into(window, "Value of height", "0.07")
    qtbot.waitUntil(lambda: window.player.outcome.exact, timeout=PATIENCE)
    click(window.top_bar.widgetForAction(window.outcome.action))
    shows_its_own_run(qtbot, window, 60)


@pytest.mark.parametrize("by_key", [False, True])
def test_an_edit_on_the_canvas_is_said_to_mix_two_set_ups_until_it_is_replayed(window, qtbot, by_key):
    scrub(qtbot, window, 70)
    window.document.edit("Rename", changed(window.document.scene, ("elements", 1, "name"), "M"))
    until(qtbot, window, lambda now: now.scene.elements[1].name == "M")
    assert not window.time_bar.mixed.isVisible()
    Mouse(window.canvas).drag((36.5, 10), (30.5, 10))
    qtbot.waitUntil(window.time_bar.mixed.isVisible, timeout=PATIENCE)
    qtbot.wait(20)
    press(window, "Shift+R") if by_key else click(window.time_bar.replay)
    shows_its_own_run(qtbot, window, 70)


def test_undo_takes_back_a_measurement_before_the_edit_that_came_earlier(window, qtbot):
    Mouse(window.canvas).drag((36.5, 10), (40.5, 10))
    moved, before = window.document.scene, scrub(qtbot, window, 40)
    measured(qtbot, window, (22, 2), (34, 30))
    after = window.player.frame.snapshot
    assert window.history.undo.text() == "&Undo Measure" and abs(after.psi - before.psi).max() > 0.01
    for keys, expected in (("Ctrl+Z", before), ("Ctrl+Y", after), ("Ctrl+Z", before)):
        press(window, keys)
        until(qtbot, window, lambda now, psi=expected.psi: np.array_equal(now.psi, psi))
        assert window.document.scene == moved
    press(window, "Ctrl+Z")
    assert window.document.scene.elements[1].start[0] == 36.5


def test_a_run_with_no_wave_mixes_nothing(make_window, qtbot):
    window = make_window(Scene(grid={"size": [48, 32]}))
    window.player.step(10)
    at(qtbot, window, 10)
    Mouse(window.canvas).draw("potential", (10, 10), (30, 20))
    until(qtbot, window, lambda now: len(now.scene.elements) == 1)
    assert not window.time_bar.mixed.isVisible()


def test_exports_sweeps_and_searches_wait_for_consent_too(window, qtbot, monkeypatch):
    monkeypatch.setattr("sca_desktop.gui.playback.memory_limit._UNASKED", 10**6)
    window.document.open(small_scene(parameters={"a": {"value": 1, "min": 0, "max": 2}}))
    at(qtbot, window, 0)
    window.document.edit("Resize", changed(window.document.scene, ("grid", "size", 0), 998))
    banner(qtbot, window, "run")
    window.workspace.docks["States"].raise_()
    for start in (
        lambda: press(window, "Ctrl+E"),
        lambda: press(window, "Ctrl+Shift+E"),
        lambda: click(window.sliders.rows[0].plot),
        lambda: click(window.states.button),
    ):
        window.banners.dismiss("run")
        start()
        assert "998 × 32" in banner(qtbot, window, "run").text
    assert not window.findChildren(ExportDialog)
    assert window.sweeps.sweep is None and window.states.button.text() == "Find"


def test_a_grid_that_takes_much_memory_waits_for_consent(window, qtbot, monkeypatch):
    monkeypatch.setattr("sca_desktop.gui.playback.memory_limit._UNASKED", 10**6)
    window.document.open(small_scene())
    at(qtbot, window, 0)
    for answer, width in (("Undo", 48), ("Run It", 998)):
        window.document.edit("Resize", changed(window.document.scene, ("grid", "size", 0), 998))
        asked = banner(qtbot, window, "run")
        assert "998 × 32" in asked.text and window.player.frame.snapshot.psi.shape == (32, 48)
        qtbot.wait(20)
        click(asked.buttons[answer])
        qtbot.waitUntil(lambda: "run" not in window.banners.shown, timeout=PATIENCE)
        until(qtbot, window, lambda now, width=width: now.psi.shape == (32, width))
