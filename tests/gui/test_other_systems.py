"""What differs on a Mac or on Windows, as far as it can be shown anywhere."""

import math

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLineEdit

from sca_desktop.gui.dialogs.files import ask_where_to_save
from sca_desktop.gui.playback.pace import FRAME_SECONDS, next_due
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets import actions
from tests.export.scenes import interferometer, packet
from tests.gui.mouse import Mouse
from tests.gui.scenes import shown_child


def scroll(view, pixels, keys=Qt.NoModifier):
    """As two fingers on a Mac's touchpad do."""
    middle, moved = QPointF(view.viewport().rect().center()), QPoint(*pixels)
    event = QWheelEvent(
        middle, view.mapToGlobal(middle), moved, 2 * moved, Qt.NoButton, keys, Qt.ScrollUpdate, False
    )
    QApplication.sendEvent(view.viewport(), event)


def test_two_fingers_pan_and_with_ctrl_they_zoom(make_window):
    view = make_window(interferometer()).canvas.panels.views[0]
    low, high = view.visible
    scroll(view, (0, 120), Qt.ControlModifier)
    assert abs(view.visible[1] - view.visible[0]) < 0.9 * abs(high - low)
    (low, high), (wide, tall) = view.visible, view.pixels_per_unit
    scroll(view, (30, -20))
    shift = complex(-30 / wide, -20 / tall)
    assert view.visible == pytest.approx((low + shift, high + shift), abs=0.01)


def test_two_fingers_turn_the_3d_view(make_window):
    view = make_window(packet([12, 12, 12])).canvas.panels.views[-1]
    before = dict(view.camera)
    scroll(view, (40, 0))
    assert view.camera["azimuth"] < before["azimuth"] and view.camera["zoom"] == before["zoom"]


@pytest.mark.parametrize(
    ("system", "words"),
    [("darwin", "Command-drag, Option, Alter, Ctrl-C"), ("win32", "Ctrl-drag, Alt, Alter, Ctrl-C")],
)
def test_keys_are_named_as_the_keyboard_names_them(system, words, monkeypatch):
    monkeypatch.setattr(actions, "sys", type("sys", (), {"platform": system}))
    assert actions.native_keys("Ctrl-drag, Alt, Alter, Ctrl-C") == words


def test_a_macs_hint_says_option(make_window, monkeypatch):
    monkeypatch.setattr(actions, "sys", type("sys", (), {"platform": "darwin"}))
    window = make_window(interferometer())
    hints = []
    window.canvas.hintChanged.connect(hints.append)
    mouse = Mouse(window.canvas)
    mouse.draw("mirror", (50, 10), (60, 20), release=False)
    assert any("Option turns snapping off" in hint for hint in hints)


@pytest.mark.parametrize("tick", [1e-6, 0.0156])
@pytest.mark.parametrize("work", [0.002, 0.007])
def test_frames_keep_their_rate_on_a_coarse_timer(tick, work):
    now = due = 0.0
    for _ in range(600):
        ready = now + work
        now = ready if ready >= due else math.ceil(due / tick) * tick
        due = next_due(due, FRAME_SECONDS, ready, now)
    assert 600 / now == pytest.approx(60, rel=0.03)


def test_a_slow_frame_is_not_made_up_for_by_a_burst():
    assert next_due(1.0, FRAME_SECONDS, 2.0, 2.0) >= 2.0 + 0.7 * FRAME_SECONDS


def test_background_work_has_a_large_stack(window):
    assert run_in_background(window, lambda _: None).stackSize() >= 8 << 20


@pytest.mark.parametrize(
    ("typed", "kind", "saved"), [("a", 0, "a.json"), ("a", 1, "a.sca"), ("a.sca.json", 0, "a.sca")]
)
def test_a_scene_is_saved_under_the_suffix_that_was_asked_for(window, qtbot, tmp_path, typed, kind, saved):
    paths = []
    ask_where_to_save(window, tmp_path / "old.json", paths.append)
    dialog = shown_child(qtbot, window, QFileDialog)
    if kind:
        QTest.keyClick(dialog.findChild(QComboBox, "fileTypeCombo"), Qt.Key.Key_Down)
    (name := dialog.findChild(QLineEdit, "fileNameEdit")).setText(typed)
    QTest.keyClick(name, Qt.Key.Key_Return)
    assert paths == [tmp_path / saved]
