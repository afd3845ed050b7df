"""The 3D view in the window, under the mouse and the keys."""

import threading
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sca_desktop import Scene
from sca_desktop.gui.dialogs.export.video_dialog import VideoDialog
from sca_desktop.render import DARK
from sca_desktop.render.volume import tracing
from tests.gui.mouse import LEFT, NONE, Mouse

PATIENCE = 120_000
PACKET = {"type": "packet", "center": [7, 15.5, 15.5], "sigma": 3, "wavelength": 8}


@pytest.fixture
def window(make_window, qtbot):
    window = make_window(
        Scene(grid={"size": [32] * 3, "edges": "wall"}, elements=[PACKET], view={"azimuth": -90})
    )
    settled(window, qtbot)
    return window


def settled(window, qtbot):
    qtbot.waitUntil(lambda: window.canvas.panels.views[-1].settled, timeout=PATIENCE)
    return window.canvas.panels.views[-1]


def packet_is_right_of_the_middle(view):
    image = view.viewport().grab().toImage()
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4).astype(int)
    return np.argwhere(pixels[..., 2] - pixels[..., 0] > 60)[:, 1].mean() > image.width() / 2


def drag(view, *pixels):
    at = QPointF(20, 100)
    QTest.mousePress(view.viewport(), LEFT, NONE, at.toPoint())
    at += QPointF(*pixels)
    QApplication.sendEvent(
        view.viewport(), QMouseEvent(QMouseEvent.Type.MouseMove, at, at, Qt.NoButton, LEFT, NONE)
    )
    return lambda: QTest.mouseRelease(view.viewport(), LEFT, NONE, at.toPoint())


def test_a_drag_turns_a_paused_wave_in_the_background_and_is_no_edit(window, qtbot):
    view, frame, threads, traced = settled(window, qtbot), window.player.frame, set(), tracing.traced
    assert not packet_is_right_of_the_middle(view)
    with patch.object(tracing, "traced", lambda *args: threads.add(threading.get_ident()) or traced(*args)):
        release = drag(view, 450, 25)
        assert packet_is_right_of_the_middle(settled(window, qtbot))
    assert window.player.frame is frame and threads and threading.get_ident() not in threads
    release()
    assert (window.document.scene.view.azimuth, window.document.scene.view.elevation) == (90, 30)
    assert window.document.undo_stack.count() == 0


def test_the_keys_and_the_wheel_turn_and_zoom(window, qtbot):
    view, document = settled(window, qtbot), window.document
    view.setFocus()
    for key in Qt.Key.Key_Left, *[Qt.Key.Key_Down] * 9:
        QTest.keyClick(view, key)
    at, phase = QPointF(50, 50), Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        view.viewport(), QWheelEvent(at, at, QPoint(), QPoint(0, 240), Qt.NoButton, NONE, phase, False)
    )
    qtbot.waitUntil(lambda: document.scene.view.zoom == 1.25)
    assert (document.scene.view.azimuth, document.scene.view.elevation) == (-80, 90)
    QTest.keyClick(view, Qt.Key.Key_0, Qt.KeyboardModifier.ControlModifier)
    qtbot.waitUntil(lambda: document.scene.view.zoom == 1)


def test_it_fills_the_canvas_until_a_tool_is_taken_which_draws_a_plane(window, qtbot):
    panels, document = window.canvas.panels, window.document
    QTest.mouseDClick(panels.views[-1].viewport(), LEFT)
    view = settled(window, qtbot)
    assert panels.views == [view] and view.width() == panels.width() and panels.headers[0].fill.isChecked()
    view.setFocus()
    QTest.keyClick(view, Qt.Key.Key_C)
    assert len(panels.views) == 4
    mouse = Mouse(window.canvas)
    mouse.view = panels.views[1]
    mouse.drag((24, 16, 6), (24, 16, 26))
    screen = document.scene.elements[-1]
    assert (screen.start, screen.end, screen.across) == ((24, 16, 6), (24, 16, 26), (0, 20, 0))
    window.player.seek(60)
    window.instruments.switch.trigger()
    qtbot.waitUntil(lambda: window.player.frame.snapshot.cycle == 60, timeout=PATIENCE)
    pattern = window.player.frame.snapshot.screens[screen.name]
    qtbot.waitUntil(lambda: bool(window.instruments.panes and window.instruments.panes[0].plot.heat_map))
    qtbot.waitUntil(lambda: np.array_equal(window.instruments.panes[0].plot.heat_map.values, pattern.T))
    assert window.instruments.panes[0].note.text() == screen.name
    document.undo_stack.undo()
    qtbot.waitUntil(lambda: not window.player.frame.snapshot.screens, timeout=PATIENCE)


def test_the_video_dialog_previews_an_orbit(window, qtbot):
    dialog = VideoDialog(window, window.document.in_cells, DARK)
    dialog.end.setValue(0)
    dialog.by_length.setCurrentIndex(1)
    dialog.show()
    dialog.moment.setValue(dialog.moment.maximum() // 2)
    dialog.orbit.setValue(360)
    qtbot.waitUntil(lambda: dialog.up_to_date and dialog.preview.picture is not None, timeout=PATIENCE)
    assert dialog.preview.shots[0].frame.snapshot.scene.view.azimuth == 90 and dialog.clip().orbit == 360
    dialog.reject()
