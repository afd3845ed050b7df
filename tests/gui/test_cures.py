"""A warning is noticed with nothing selected, and one click cures it."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QToolButton

from sca_desktop.scene import scene_at
from tests.gui.mouse import LEFT
from tests.lattice.test_limits_of_the_lattice import BEHIND, FAST_DRIVE, RESTING, SOURCE, block, lasting
from tests.simulation.parts import box, shaped

PATIENCE = 120_000


def reading_at_the_end(window, qtbot, name):
    scene = window.document.scene
    window.player.reset()
    window.player.step(scene.run.cycles)

    def has_ended():
        frame = window.player.frame
        now = scene_at(scene, scene.run.cycles)
        return bool(frame) and (frame.snapshot.cycle, frame.snapshot.scene) == (scene.run.cycles, now)

    qtbot.waitUntil(has_ended, timeout=PATIENCE)
    return window.player.frame.snapshot.detectors[name]


def banner_of(window, qtbot):
    qtbot.waitUntil(lambda: "warning" in window.banners.shown, timeout=PATIENCE)
    return window.banners.shown["warning"]


def test_the_banner_cures_a_missed_drive_in_one_undo_step(make_window, qtbot):
    scene = lasting(1200, [300], RESTING, FAST_DRIVE, shaped("detector", box((74.5,), (150,)), name="left"))
    window = make_window(scene)
    assert reading_at_the_end(window, qtbot, "left") == pytest.approx(0.5, abs=0.01)
    QTest.mouseClick(banner_of(window, qtbot).buttons["Update as often as needed"], LEFT)
    assert reading_at_the_end(window, qtbot, "left") == pytest.approx(0.86, abs=0.03)
    assert window.player.warnings == () and not window.banners.shown
    assert window.document.undo_stack.count() == 1
    window.document.undo_stack.undo()
    assert window.document.scene == scene
    assert "too fast" in banner_of(window, qtbot).text


def test_the_button_beside_the_field_makes_a_wall(make_window, qtbot):
    window = make_window(lasting(1500, [700], SOURCE, block(12.566), BEHIND))
    assert reading_at_the_end(window, qtbot, "T") > 0.5
    QTest.mouseClick(banner_of(window, qtbot).buttons["Show"], LEFT)
    assert window.document.selection == (1,)
    buttons = window.properties.page.findChildren(QPushButton)
    (button,) = (one for one in buttons if one.text() == "Replace it by a wall")
    qtbot.waitUntil(button.isVisible)
    QTest.mouseClick(button, LEFT)
    assert reading_at_the_end(window, qtbot, "T") < 1e-6
    assert window.player.warnings == ()


def test_a_scene_is_refined_for_a_deep_well(make_window, qtbot):
    window = make_window(lasting(2200, [700], SOURCE, block(-0.5), BEHIND))
    QTest.mouseClick(banner_of(window, qtbot).buttons["Refine it, in natural units"], LEFT)
    qtbot.waitUntil(lambda: window.player.frame.snapshot.scene.scale.cell < 0.2, timeout=PATIENCE)
    assert window.player.warnings == ()


def test_the_banner_leaves_the_readings_of_a_line_in_sight(make_window, qtbot):
    window = make_window(lasting(1500, [700], SOURCE, block(12.566), BEHIND))
    banner = banner_of(window, qtbot)
    qtbot.waitUntil(lambda: window.canvas.y() == banner.height() > 0)
    QTest.mouseClick(banner.findChild(QToolButton), LEFT)
    qtbot.waitUntil(lambda: window.canvas.y() == 0)


def test_a_dismissed_banner_stays_away_until_there_is_news(make_window, qtbot):
    window = make_window(lasting(1500, [700], SOURCE, block(12.566)))
    QTest.mouseClick(banner_of(window, qtbot).findChild(QToolButton), LEFT)
    window.document.edit("Raise", lasting(1500, [700], SOURCE, block(9)))
    qtbot.waitUntil(lambda: "reaches 9" in window.player.warnings[0].cause)
    qtbot.wait(450)
    assert not window.banners.shown
    window.document.edit("Add", lasting(1500, [700], SOURCE, block(9), block(1, 900)))
    assert "1 more" in banner_of(window, qtbot).text
