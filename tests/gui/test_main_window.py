from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QComboBox, QDockWidget, QToolBar

from sca_desktop.gui.app.status import describe_cell
from sca_desktop.gui.dialogs.export.video_dialog import VideoDialog
from sca_desktop.gui.panels.caption import Caption
from sca_desktop.gui.playback.pace import FULL_SPEED
from sca_desktop.gui.widgets.icons import ICONS, icon
from sca_desktop.scene.edits import changed
from sca_desktop.scene.element import element_types
from tests.gui.mouse import Mouse
from tests.gui.scenes import PATIENCE, banner, click, press, shown_child, small_scene


def wait_for_cycle(qtbot, window, condition):
    player = window.player
    qtbot.waitUntil(lambda: bool(player.frame and condition(player.frame.snapshot.cycle)), timeout=PATIENCE)


def test_it_opens_on_a_double_slit_that_plays_and_keys_drive_the_run(qtbot, make_window):
    window = make_window(playing=True)
    assert "slits" in [element.type for element in window.document.scene.elements]
    wait_for_cycle(qtbot, window, lambda cycle: cycle > 10)
    assert window.player.at_end == "loop" and not window.stage.notice.isVisible()

    press(window, "Space")
    assert not window.player.playing
    press(window, "Ctrl+R")
    wait_for_cycle(qtbot, window, lambda cycle: cycle == 0)
    click(window.top_bar.widgetForAction(window.transport.step))
    press(window, ".")
    qtbot.waitUntil(lambda: window.transport.cycle.text().startswith("Cycle 2 of"), timeout=PATIENCE)
    qtbot.waitUntil(lambda: window.status.total.text() == "Total probability 1.0000", timeout=PATIENCE)
    press(window, "<")
    assert window.player.speed == 0.5
    QTest.keyClick(window.transport.speed, Qt.Key.Key_End)
    assert window.player.speed == FULL_SPEED


def test_f6_reaches_each_panel_and_space_presses_a_focused_button(qtbot, make_window):
    window = make_window(small_scene())
    for area in (window.workspace.docks["Experiment"], window.workspace.docks["Properties"]):
        press(window, "F6")
        assert area.isAncestorOf(window.focusWidget())
    window.sliders.add_button.setFocus()
    QTest.keyClick(window.sliders.add_button, Qt.Key.Key_Space)
    assert window.document.scene.parameters and not window.player.playing


def test_the_status_bar_reads_the_cell_under_the_cursor(qtbot, make_window):
    window = make_window(small_scene())
    wait_for_cycle(qtbot, window, lambda cycle: cycle == 0)
    widget, at = window.canvas.widget_at((22, 16))
    QTest.mouseMove(widget, at)
    # A Gaussian of σ = 4, two cells and a quarter of a wavelength from its centre.
    expected = "(22, 16)    |ψ|² 1.55e-02    phase 90°"
    qtbot.waitUntil(lambda: window.status.cell.text() == expected, timeout=PATIENCE)
    assert describe_cell(window.player.frame.snapshot, (-0.6, 3)) == ""


def test_a_scene_that_cannot_be_built_says_why_and_runs_once_mended(qtbot, make_window, tmp_path):
    window = make_window(small_scene({"type": "potential", "value": "1 / (x - 7)"}), playing=True)
    click(banner(qtbot, window, "run").buttons["Copy"])
    assert "elements[1].value" in QGuiApplication.clipboard().text()
    assert not window.stage.notice.isVisible()
    with qtbot.waitSignal(window.session.saved, timeout=PATIENCE):
        window.session.save_to(tmp_path / "broken.json")
    window.document.edit("Mend", changed(window.document.scene, ("elements", 1, "value"), 0))
    wait_for_cycle(qtbot, window, lambda cycle: cycle > 0)
    assert not window.banners.shown


def test_a_title_and_a_description_stay_plain_text(make_window):
    window = make_window(small_scene(title="<b>A</b> [*]", description="<img src=x> &amp;"))
    assert window.findChild(Caption).toPlainText() == "<b>A</b> [*]\n<img src=x> &amp;"
    assert window.windowHandle().title().startswith("<b>A</b> [*]")


def test_presenting_shows_only_the_wave_and_the_sliders(window):
    def chrome():
        parts = [*window.findChildren(QToolBar), *window.findChildren(QDockWidget)]
        return [part for part in [*parts, window.menuBar(), window.statusBar()] if part.isVisible()]

    before = chrome()
    press(window, "F5")
    assert window.isFullScreen() and not chrome() and window.presentation.sliders.isVisible()
    press(window, "Space")
    assert window.player.playing
    press(window, "Esc")
    assert not window.isFullScreen() and chrome() == before and not window.presentation.sliders.isVisible()


def test_layout_and_theme_are_remembered_and_the_layout_can_be_reset(make_window):
    first = make_window(small_scene())
    light = icon("select").pixmap(24).toImage()
    first.workspace.docks["Experiment"].close()
    first.appearance.choose("dark")
    assert first.palette().window().color().lightness() < 64
    assert icon("select").pixmap(24).toImage() != light
    first.presentation.show(True)
    first.close()

    second = make_window(small_scene())
    assert second.appearance.theme.dark and not second.isFullScreen() and second.top_bar.isVisible()
    assert not second.workspace.docks["Experiment"].isVisible()
    second.workspace.reset.trigger()
    assert second.workspace.docks["Experiment"].isVisible()


@pytest.mark.parametrize(
    "settings",
    [
        bytes(range(256)) * 4,
        b"[General]\ntheme=7, 8\nat_end=@Variant(\\0\\0)\nrecent={\n"
        b"layout=@ByteArray(\\0\\0\\0\\xff\\0)\ngeometry=x",
    ],
    ids=["noise", "wrong values"],
)
def test_damaged_settings_and_autosaves_do_not_stop_the_start(qtbot, make_window, home, settings):
    (home / "settings.ini").write_bytes(settings)
    (home / "autosave").mkdir()
    (home / "autosave" / "torn.json").write_text('{"vers')
    window = make_window(small_scene())
    window.files.recent.aboutToShow.emit()
    wait_for_cycle(qtbot, window, lambda cycle: cycle == 0)
    assert window.player.at_end == "loop" and window.workspace.docks["Properties"].isVisible()


def test_no_two_actions_share_a_key_and_every_control_has_a_name(window):
    everywhere = Qt.ShortcutContext.WindowShortcut
    actions = [action for action in window.findChildren(QAction) if action.shortcutContext() == everywhere]
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []
    for kind in (QAbstractButton, QAbstractSlider, QComboBox):
        for control in window.top_bar.findChildren(kind):
            if control.isVisible():
                assert control.accessibleName() or control.text()


def test_every_element_has_an_icon_and_every_icon_is_valid(qapp):
    assert set(element_types()) <= {path.stem for path in ICONS.glob("*.svg")}
    assert all(QSvgRenderer(str(path)).isValid() for path in ICONS.glob("*.svg"))
    assert icon("no such icon").pixmap(24).toImage() == icon("element").pixmap(24).toImage()


def test_what_is_typed_after_placing_a_label_is_its_text_and_picks_no_tool(qtbot, make_window):
    window = make_window(small_scene())
    window.workspace.docks["Elements"].raise_()
    mouse = Mouse(window.canvas)
    mouse.draw("label", (40, 24))
    qtbot.waitUntil(lambda: window.properties.isAncestorOf(window.focusWidget()), timeout=PATIENCE)
    QTest.keyClicks(window.focusWidget(), "top")
    mouse.key("Return")
    assert [getattr(element, "text", None) for element in window.document.scene.elements] == [None, "top"]


@pytest.mark.parametrize(("before", "after"), [("States", "Properties"), ("Elements", "Elements")])
def test_a_new_element_brings_up_its_fields_unless_the_list_is_in_use(qtbot, make_window, before, after):
    window = make_window(small_scene())
    window.workspace.docks[before].raise_()
    Mouse(window.canvas).draw("mirror", (36, 8), (44, 24))
    QGuiApplication.processEvents()
    qtbot.waitUntil(lambda: window.workspace.in_front(window.workspace.docks[after]), timeout=PATIENCE)


def test_a_click_on_its_rim_selects_a_source_that_fills_the_grid(make_window):
    window = make_window(small_scene({"type": "plane_wave", "wavelength": 8}))
    Mouse(window.canvas).click((40, 31.4))
    assert window.document.selection == (1,)


def test_a_passing_message_goes_by_itself_and_others_stay(qtbot, window):
    window.banners.show_message("question", "Reload?")
    window.banners.show_message("news", "Exported", passing=True)
    assert not window.banners.shown["question"].expiry.isActive()
    window.banners.shown["news"].expiry.setInterval(1)
    qtbot.waitUntil(lambda: list(window.banners.shown) == ["question"], timeout=PATIENCE)


def test_the_export_key_works_from_a_field_and_applies_what_was_typed(qtbot, make_window):
    window = make_window(small_scene({"type": "label", "center": [40, 24]}))
    window.document.select((1,))
    window.activateWindow()
    window.properties.text_editor.activate()
    qtbot.waitUntil(lambda: window.properties.isAncestorOf(window.focusWidget()), timeout=PATIENCE)
    QTest.keyClicks(window.focusWidget(), "top")
    press(window, "Ctrl+E")
    shown_child(qtbot, window, VideoDialog).reject()
    assert window.document.scene.elements[1].text == "top"
