"""Small things that would stop a newcomer."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from sca_desktop.gui.dialogs.export.video_dialog import VideoDialog
from sca_desktop.gui.panels.parameter_row import ParameterRow
from sca_desktop.gui.widgets.basic import Combo
from sca_desktop.scene import save_scene
from sca_desktop.scene.edits import changed
from tests.gui.mouse import Mouse
from tests.gui.panels.controls import control, labels, notes, type_into
from tests.gui.scenes import PATIENCE, click, press, shown_child, small_scene


def whole(widget):
    return widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()


def test_every_button_is_in_reach_on_a_small_screen(qtbot, make_window):
    window = make_window(small_scene())
    bar, options = window.top_bar, window.canvas.tool_bar.options
    window.resize(1024, 610)  # less a title bar
    Mouse(window.canvas).pick("wall")
    qtbot.wait(50)
    click(options.shape_buttons["stroke"])
    qtbot.wait(50)
    assert window.size().toTuple() == (1024, 610)
    assert all(map(whole, (*options.shape_buttons.values(), options.brush)))
    assert [each.text() for each in bar.actions() if not whole(bar.widgetForAction(each))] == []
    window.resize(1480, 900)
    qtbot.waitUntil(lambda: whole(window.view_controls.brightness))
    assert bar.widgetForAction(window.files.examples).toolButtonStyle() == Qt.ToolButtonTextBesideIcon

    click(bar.widgetForAction(window.exports.actions[0]))
    dialog = shown_child(qtbot, window, VideoDialog)
    room = max(dialog.screen().availableSize().width(), dialog.minimumSizeHint().width())
    assert dialog.width() <= room <= 1024 and dialog.height() <= 610
    dialog.reject()


def test_space_plays_after_enter_and_types_before_it(make_window):
    window = make_window(small_scene(parameters={"a": {"value": 1, "min": 0, "max": 9}}))
    field = window.sliders.rows[0].value
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "1 + 2\r ")
    assert window.document.scene.parameters["a"].value == 3 and field.text() == "3" and window.player.playing
    field.selectAll()
    QTest.keyClicks(field, "1 +\r ")
    assert field.error and field.text() == "1 + " and window.player.playing

    window.workspace.docks["States"].raise_()
    window.states.count.setFocus()
    QTest.keyClicks(window.states.count, "\r ")
    assert not window.player.playing


def test_save_as_starts_in_the_last_folder(qtbot, make_window, tmp_path):
    window = make_window(small_scene())

    def save_a_new_scene(path):
        window.session.show(small_scene())
        press(window, "Ctrl+Shift+S")
        dialog = shown_child(qtbot, window, QFileDialog)
        offered = Path(dialog.selectedFiles()[0])
        dialog.focusWidget().setText(str(path))
        with qtbot.waitSignal(window.session.saved, timeout=PATIENCE):
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        return offered

    (tmp_path / "talk").mkdir()
    save_scene(small_scene(), tmp_path / "talk" / "old.json")
    with qtbot.waitSignal(window.session.originChanged, timeout=PATIENCE):
        window.session.open(tmp_path / "talk" / "old.json")
    assert save_a_new_scene(tmp_path / "a.json") == tmp_path / "talk" / "small.json"
    assert save_a_new_scene(tmp_path / "b.json") == tmp_path / "small.json"


def test_the_outcome_button_looks_on_only_when_it_is(make_window):
    window = make_window(small_scene())
    outcome = window.top_bar.widgetForAction(window.outcome.action)

    def is_plain():
        picture = window.grab(outcome.geometry().translated(window.top_bar.pos())).toImage()
        edge = {picture.pixelColor(picture.width() // 2, y).name() for y in range(3)}
        return edge == {window.palette().window().color().name()}

    assert is_plain()
    press(window, "F")
    assert not is_plain()


def test_the_first_panel_folds_the_method_away_until_it_is_asked_for_or_warned_of(qtbot, make_window):
    window = make_window(small_scene(description="Said once"))
    panel = window.properties
    assert not {"Description", "Rule", "Theta", "Coin"} & set(labels(panel)) and "Cycles" in labels(panel)
    click(control(panel, "Title and description"))
    type_into(panel, "Title", "Mine")
    assert window.document.scene.title == "Mine" and "Theta" not in labels(panel)
    window.document.edit("Edit", changed(window.document.scene, ("physics", "theta"), "pi/3"))
    qtbot.waitUntil(lambda: "Theta" in labels(panel), timeout=PATIENCE)


def test_text_that_does_not_fit_its_field_is_seen_to_be_cut(make_window):
    name = "the_diameter_of_the_hole_in_the_wall"
    wall = {"type": "wall", "shape": {"type": "ellipse", "center": [36, 16], "size": [name, 6]}}
    window = make_window(small_scene(wall, parameters={name: 4}))
    Mouse(window.canvas).click((36, 16))
    wide, narrow = control(window.properties, "Size x"), control(window.properties, "Size y")
    assert (
        wide.visible_text.startswith("the") and wide.visible_text.endswith("…") and narrow.visible_text == "6"
    )
    assert any(name in note.replace("\u200b", "") for note in notes(window.properties, "remark"))
    shape = window.properties.page.findChild(Combo)
    assert shape.visible_text == "Ellipse"
    shape.setItemText(shape.currentIndex(), name * 2)
    assert shape.visible_text.endswith("…") and not shape.grab().isNull()


def test_a_change_of_theme_restyles_a_deep_widget_no_more_often_than_a_shallow_one(make_window):
    class Counter(QObject):
        count = 0

        def eventFilter(self, watched, event):
            self.count += event.type() == QEvent.Type.StyleChange
            return False

    window = make_window(small_scene())
    window.appearance.choose("light")
    deep, shallow, sizes = Counter(), Counter(), window.canvas.size()
    control(window.properties, "Cycles").installEventFilter(deep)
    window.statusBar().installEventFilter(shallow)
    window.appearance.choose("dark")
    QApplication.processEvents()
    assert 0 < deep.count <= shallow.count and window.canvas.size() == sizes
    window.appearance.choose("system")


def test_space_still_plays_after_a_scene_replaces_the_slider_that_had_the_keyboard(make_window):
    window = make_window(small_scene(parameters={"a": {"value": 0, "min": 0, "max": 1}}))
    QTest.mouseClick(window.findChild(ParameterRow).slider, Qt.MouseButton.LeftButton)
    window.document.open(small_scene())
    window.player.pause()
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_Space)
    assert window.player.playing and not window.document.scene.parameters
