import errno
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from sca_desktop.gui.app.files.menus import recent_files
from sca_desktop.gui.dialogs.gallery import Gallery
from sca_desktop.gui.dialogs.new_scene import NewSceneDialog
from sca_desktop.scene.files import load_scene, save_scene
from sca_desktop.scene.shipped import shipped_scenes, thumbnail_file
from tests.gui.scenes import PATIENCE, banner, click, press, retitle, shown_child, small_scene

Button = QMessageBox.StandardButton


@pytest.fixture
def path(tmp_path):
    save_scene(small_scene(title="On disk"), tmp_path / "mijn scène.json")
    return tmp_path / "mijn scène.json"


@pytest.fixture
def window(make_window, qtbot, path):
    window = make_window(small_scene())
    window.session.open(path)
    qtbot.waitUntil(lambda: window.document.path == path, timeout=PATIENCE)
    return window


def type_file_name(qtbot, window, path):
    dialog = shown_child(qtbot, window, QFileDialog)
    dialog.focusWidget().setText(str(path))
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)


def answer(qtbot, window, button):
    click(shown_child(qtbot, window, QMessageBox).button(button))


def test_save_writes_the_file_and_clears_the_mark(qtbot, window, path):
    retitle(window.document, "Edited")
    assert window.isWindowModified()
    with qtbot.waitSignal(window.session.saved, timeout=PATIENCE):
        press(window, "Ctrl+S")
    assert load_scene(path) == window.document.scene
    assert not window.isWindowModified()
    assert recent_files() == [path]
    press(window, "Ctrl+Z")
    assert window.document.scene.title == "On disk" and window.isWindowModified()


def test_an_edit_made_during_a_save_is_still_unsaved(qtbot, window):
    with qtbot.waitSignal(window.session.saved, timeout=PATIENCE):
        window.session.save()
        retitle(window.document, "Later")
    assert window.isWindowModified()


def test_enter_makes_a_new_2d_scene_and_an_odd_periodic_size_is_refused(qtbot, window):
    press(window, "Ctrl+N")
    QTest.keyClick(shown_child(qtbot, window, NewSceneDialog), Qt.Key.Key_Return)
    scene = window.document.scene
    assert (scene.grid.axes, scene.elements, window.document.path) == (2, (), None)

    press(window, "Ctrl+N")
    dialog = shown_child(qtbot, window, NewSceneDialog)
    dialog.axes.button(1).click()
    dialog.sides[0].setValue(301)
    QTest.keyClick(dialog.edges, Qt.Key.Key_End)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert "even" in dialog.complaint.text()
    dialog.sides[0].setValue(300)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert (window.document.scene.grid.size, window.document.scene.grid.edges) == ((300,), "periodic")


def test_closing_asks_about_unsaved_work(qtbot, window, path):
    retitle(window.document, "Edited")
    window.close()
    answer(qtbot, window, Button.Cancel)
    assert window.isVisible()
    window.close()
    answer(qtbot, window, Button.Save)
    qtbot.waitUntil(window.isHidden, timeout=PATIENCE)
    assert load_scene(path).title == "Edited"


def test_an_example_is_opened_after_a_question_and_never_overwritten(qtbot, window, tmp_path):
    example = shipped_scenes()["paper/square-well"]
    content, title = example.read_bytes(), load_scene(example).title
    retitle(window.document, "Edited")
    press(window, "Ctrl+G")
    gallery = window.findChild(Gallery)
    qtbot.waitUntil(lambda: gallery.tiles.count() > len(shipped_scenes()), timeout=PATIENCE)
    qtbot.keyClicks(gallery.search, "PEROT")
    assert "Pérot" in gallery.tiles.currentItem().text()
    qtbot.keyClicks(gallery.search, " nonsense\r")
    assert gallery.isVisible() and "No example" in gallery.about.text()
    gallery.search.clear()
    qtbot.keyClicks(gallery.search, "infinite square 1d\r")
    answer(qtbot, window, Button.Discard)
    assert window.document.scene.title == title and window.player.playing
    window.player.pause()

    window.session.save_to(example)
    assert "never overwritten" in banner(qtbot, window, "file").text
    with qtbot.waitSignal(window.session.saved, timeout=PATIENCE):
        press(window, "Ctrl+S")
        type_file_name(qtbot, window, tmp_path / "mine")
    assert load_scene(tmp_path / "mine.json").title == title
    assert example.read_bytes() == content


def test_a_failed_open_leaves_the_scene_alone(qtbot, window, path, tmp_path):
    (tmp_path / "bad.json").write_text('{"version": 1, "grid": {"size": [-3]}, "elements": []}')
    scene = window.document.scene
    press(window, "Ctrl+O")
    type_file_name(qtbot, window, tmp_path / "bad.json")
    assert "grid.size" in banner(qtbot, window, "file").text
    assert window.document.scene is scene and window.document.path == path


def test_a_failed_save_keeps_the_file_the_window_and_the_work(qtbot, window, path, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    retitle(window.document, "Edited")
    window.close()
    answer(qtbot, window, Button.Save)
    assert "No space left" in banner(qtbot, window, "file").text
    assert window.isVisible() and window.isWindowModified()
    assert load_scene(path).title == "On disk" and list(path.parent.iterdir()) == [path]


def test_a_change_on_disk_is_noticed_and_not_overwritten_unasked(qtbot, window, path):
    retitle(window.document, "Mine")
    save_scene(small_scene(title="From an editor"), path)
    notice = banner(qtbot, window, "disk")
    press(window, "Ctrl+S")
    assert "Overwrite" in banner(qtbot, window, "file").buttons
    click(notice.buttons["Reload"])
    qtbot.waitUntil(lambda: window.document.scene.title == "From an editor", timeout=PATIENCE)
    assert not window.isWindowModified()
    window.document.undo_stack.undo()
    assert window.document.scene.title == "Mine"

    path.unlink()
    assert "deleted" in banner(qtbot, window, "disk").text


def test_a_file_dropped_on_the_canvas_opens(qtbot, window, tmp_path):
    save_scene(small_scene(title="Dropped"), tmp_path / "dropped.json")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "dropped.json")])
    at = window.canvas.mapTo(window, window.canvas.rect().center()).toPointF()
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(at, Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
        QApplication.sendEvent(window.windowHandle(), event)
    qtbot.waitUntil(lambda: window.document.scene.title == "Dropped", timeout=PATIENCE)


def test_every_example_has_a_thumbnail():
    missing = [name for name in shipped_scenes() if not thumbnail_file(name).exists()]
    assert not missing, "run python -m sca_desktop.export.thumbnails"
