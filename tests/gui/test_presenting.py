import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox, QToolButton

from sca_desktop.gui.canvas.legend import LegendStrip
from sca_desktop.scene import Scene, save_scene
from tests.gui.looking import run_to, texts_on
from tests.gui.scenes import PATIENCE, banner, click, press, retitle, shown_child, small_scene


def wait_for(qtbot, condition):
    qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)


def start_talk(qtbot, window, folder):
    for name, title in (("1-a", "One"), ("2-b", "Two"), ("10-c", "<b>Ten</b>")):
        slider = {"value": 1, "min": 0, "max": 2}
        save_scene(small_scene(title=title, parameters={"a": slider}), folder / f"{name}.json")
    window.session.open(folder / "1-a.json")
    wait_for(qtbot, lambda: window.document.scene.title == "One")


def test_a_clicker_steps_through_a_folder_and_a_moved_slider_asks_nothing(qtbot, make_window, tmp_path):
    window = make_window(small_scene())
    talk = window.presentation
    (tmp_path / "3-no scene.json").write_text("[")
    start_talk(qtbot, window, tmp_path)
    press(window, "F5")
    wait_for(qtbot, lambda: talk.bar.place.text() == "1 / 4")
    talk.sliders.rows[0].slider.setFocus()
    QTest.keyClick(talk.sliders.rows[0].slider, Qt.Key.Key_Up)
    assert window.session.modified
    press(window, "PgDown")
    wait_for(qtbot, lambda: talk.title.text() == "Two")
    assert window.player.playing and talk.title.isVisible()
    press(window, "PgDown")
    banner(qtbot, window, "file")
    click(talk.bar.buttons[talk.playlist.next])
    wait_for(qtbot, lambda: talk.title.text() == "<b>Ten</b>")
    assert not talk.playlist.next.isEnabled() and not window.banners.shown
    for _ in range(3):
        press(window, "PgUp")
    wait_for(qtbot, lambda: talk.title.text() == "One")
    assert window.isFullScreen() and talk.bar.place.text() == "1 / 4"


def test_work_from_before_the_talk_is_asked_about(qtbot, make_window, tmp_path):
    window = make_window(small_scene())
    start_talk(qtbot, window, tmp_path)
    retitle(window.document, "Mine")
    press(window, "F5")
    wait_for(qtbot, window.presentation.playlist.next.isEnabled)
    press(window, "PgDown")
    click(shown_child(qtbot, window, QMessageBox).button(QMessageBox.StandardButton.Cancel))
    assert window.document.scene.title == "Mine" and window.presentation.bar.place.text() == "1 / 3"


def test_a_clicker_drives_the_run_and_the_keys_are_given_back(qtbot, make_window):
    window = make_window(small_scene(run={"cycles": 4000}))
    player, talk = window.player, window.presentation
    usual = {each: each.shortcuts() for each in window.findChildren(QAction)}
    press(window, "F5")
    press(window, ".")
    wait_for(qtbot, lambda: player.frame and player.frame.snapshot.cycle > 2)
    press(window, "B")
    assert not player.playing
    press(window, "F5")
    wait_for(qtbot, lambda: player.frame.snapshot.cycle == 0)
    press(window, "Tab")
    assert window.document.scene.view.mode == "phase" and talk.bar.buttons[talk.next_view].text() == "Phase"
    click(talk.bar.buttons[talk.next_view])
    assert window.document.scene.view.mode == "real"
    press(window, "Return")
    assert player.outcome_mode
    click(talk.bar.buttons[window.outcome.action])
    assert not player.outcome_mode and window.isFullScreen()
    press(window, "F11")
    assert not window.isFullScreen() and not talk.bar.isVisible() and not talk.title.isVisible()
    assert {each: each.shortcuts() for each in usual} == usual


def test_labels_and_the_legend_grow_with_the_screen(qtbot, make_window):
    label = {"type": "label", "text": "HHH", "center": [24, 16]}
    window = make_window(Scene(grid={"size": [48, 32]}, elements=[label]))

    def letter_height():
        qtbot.wait(50)
        widget, at = window.canvas.widget_at((24, 16))
        part = widget.grab().toImage().copy(at.x() - 40, at.y() - 40, 80, 80)
        grey = part.convertToFormat(QImage.Format.Format_Grayscale8)
        return (np.array(grey.constBits()).reshape(80, 80) > 128).any(axis=1).sum()

    usual, clock = letter_height(), window.transport.cycle.size()
    press(window, "F5")
    qtbot.wait(50)  # for the test screen, which is small, to be filled
    window.resize(1920, 1080)
    assert 5 < usual < 14 and letter_height() > 2.2 * usual
    legend = window.canvas.findChild(LegendStrip)
    assert legend.isVisible() and legend.width() > 170
    assert window.transport.cycle.height() > 2 * clock.height()
    press(window, "Esc")
    assert letter_height() == usual and window.transport.cycle.size() == clock


@pytest.mark.parametrize(("forward", "back"), [("PgDown", "PgUp"), ("Right", "Left")])
def test_a_clicker_changes_the_scene_after_a_slider_was_clicked(qtbot, make_window, tmp_path, forward, back):
    window = make_window(small_scene())
    talk = window.presentation
    start_talk(qtbot, window, tmp_path)
    press(window, "F5")
    wait_for(qtbot, talk.playlist.next.isEnabled)
    for key, title in ((back, "One"), (forward, "Two"), (back, "One")):
        slider = talk.sliders.rows[0].slider
        QTest.mouseClick(slider, Qt.MouseButton.LeftButton)
        slider.setFocus()
        position = slider.value()
        QTest.keySequence(slider, key)
        assert slider.value() == position
        wait_for(qtbot, lambda title=title: talk.title.text() == title)


def test_the_tools_are_back_after_a_talk(qtbot, make_window, tmp_path):
    window = make_window(small_scene())
    start_talk(qtbot, window, tmp_path)
    buttons = window.canvas.tool_bar.findChildren(QToolButton)
    usable = [button for button in buttons if button.menu() and button.isEnabled()]
    press(window, "F5")
    wait_for(qtbot, window.presentation.playlist.next.isEnabled)
    press(window, "PgDown")
    wait_for(qtbot, lambda: window.document.scene.title == "Two")
    press(window, "Esc")
    assert len(usable) >= 6 and all(button.isEnabled() for button in usable)


def test_a_space_time_diagram_without_axes_says_which_way_time_runs(qtbot, make_window):
    window = make_window(
        Scene(grid={"size": [80]}, elements=[{"type": "packet", "center": [40], "sigma": 5}])
    )
    run_to(window, qtbot, 4)
    curves, diagram = window.canvas.panels.views
    assert not texts_on(diagram)
    press(window, "F5")
    assert texts_on(diagram) == ["↑ time"] and "↑ time" not in texts_on(curves)
