"""The ways in which saving, autosaving and leaving could lose work, or overwrite someone else's."""

import os
import threading

import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from sca_desktop import load_scene, save_scene
from sca_desktop.cli import main
from tests.gui.panels.controls import type_into
from tests.gui.scenes import PATIENCE, banner, click, press, retitle, shown_child, small_scene
from tests.gui.test_application import autosaves, child


@pytest.fixture
def path(tmp_path):
    save_scene(small_scene(title="On disk"), tmp_path / "work.json")
    return tmp_path / "work.json"


@pytest.fixture
def window(make_window, qtbot, path):
    window = make_window(small_scene())
    window.session.open(path)
    qtbot.waitUntil(lambda: window.document.path == path, timeout=PATIENCE)
    return window


def outcome_of_saving(qtbot, window, save):
    """Waits for a save to end, and gives the banner that says why it failed, if it did."""
    save()
    qtbot.waitUntil(lambda: not window.session.writing, timeout=PATIENCE)
    return window.banners.shown.get("file")


def ctrl_s(qtbot, window):
    return outcome_of_saving(qtbot, window, lambda: press(window, "Ctrl+S"))


def edit_elsewhere(path, title):
    later = path.stat().st_mtime + 10  # Some disks keep time coarsely.
    save_scene(small_scene(title=title), path)
    os.utime(path, (later, later))


def leave_unsaved(window):
    retitle(window.document, "Unsaved")
    window.close_without_asking(keep_autosave=True)


def test_the_process_outlasts_a_slow_save(path):
    """The disk takes longer than the application waits for other work."""
    script = f"""
        import os, time
        from pathlib import Path
        from PySide6.QtCore import QTimer
        os.fsync = lambda _: time.sleep(3)
        window.document.open(changed(window.document.scene, ("title",), "Precious"))
        window.session.save_to(Path({str(path)!r}))
        QTimer.singleShot(0, window.close_without_asking)
    """
    with child(script) as process:
        _, errors = process.communicate(timeout=90)
    assert process.returncode == 0, errors
    assert load_scene(path).title == "Precious"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("fails", [False, True])
def test_closing_during_a_save_waits_to_see_how_it_ends(qtbot, window, tmp_path, monkeypatch, fails):
    disk_answers = threading.Event()

    def slow_disk(_):
        disk_answers.wait(10)
        if fails:
            raise OSError("The drive has gone")

    monkeypatch.setattr(os, "fsync", slow_disk)
    window.session.save_to(tmp_path / "copy.json")
    window.close()
    assert window.isVisible()
    failure = outcome_of_saving(qtbot, window, disk_answers.set)
    if fails:
        assert window.isVisible() and "The drive has gone" in failure.text
    else:
        assert window.isHidden() and load_scene(tmp_path / "copy.json").title == "On disk"


def test_saving_takes_the_number_that_is_still_being_typed(qtbot, window, path):
    window.document.select([0])
    type_into(window.properties, "Sigma x", "5", enter=False)
    assert not ctrl_s(qtbot, window)
    assert load_scene(path).elements[0].sigma != 4
    assert load_scene(path) == window.document.scene


def test_a_picture_that_was_opened_for_its_scene_is_not_saved_over(qtbot, window, path, tmp_path):
    picture = tmp_path / "figure.PNG"
    assert main(["export", str(path), str(picture), "--cycles", "0", "--size", "64x48"]) == 0
    content = picture.read_bytes()
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE):
        window.session.open(picture)
    assert not ctrl_s(qtbot, window)
    assert picture.read_bytes() == content
    shown_child(qtbot, window, QFileDialog).reject()


def test_an_edit_elsewhere_that_keeps_the_size_is_overwritten_only_when_asked(qtbot, window, path):
    size = path.stat().st_size
    retitle(window.document, "Mine")
    edit_elsewhere(path, "On desk")
    assert path.stat().st_size == size
    refusal = ctrl_s(qtbot, window)
    assert load_scene(path).title == "On desk"
    qtbot.waitUntil(lambda: not refusal.buttons["Overwrite"].visibleRegion().isEmpty())
    assert not outcome_of_saving(qtbot, window, lambda: click(refusal.buttons["Overwrite"]))
    assert load_scene(path).title == "Mine"


def test_a_scene_whose_file_was_deleted_counts_as_unsaved_and_can_be_saved_again(qtbot, window, path):
    path.unlink()
    notice = banner(qtbot, window, "disk")
    window.close()
    assert window.isVisible()
    click(shown_child(qtbot, window, QMessageBox).button(QMessageBox.StandardButton.Cancel))
    assert not outcome_of_saving(qtbot, window, lambda: click(notice.buttons["Save Again"]))
    assert load_scene(path).title == "On disk"


def test_autosave_follows_every_edit_and_not_only_the_first(qtbot, window, home):
    for title in ("First", "Second"):
        retitle(window.document, title)
        qtbot.waitUntil(
            lambda title=title: [load_scene(copy).title for copy in autosaves(home)] == [title],
            timeout=20_000,
        )


def test_an_autosave_that_cannot_be_written_is_reported(qtbot, window, home):
    (home / "autosave").write_text("a file in the folder's place")
    retitle(window.document, "Edited")
    qtbot.waitUntil(lambda: "autosave" in window.banners.shown, timeout=20_000)
    assert "Save your work yourself" in window.banners.shown["autosave"].text


def test_recovered_work_does_not_overwrite_what_was_saved_since(qtbot, window, make_window, path):
    leave_unsaved(window)
    edit_elsewhere(path, "Saved since")
    second = make_window(small_scene())
    click(banner(qtbot, second, "recovery").buttons["Recover"])
    refusal = ctrl_s(qtbot, second)
    assert load_scene(path).title == "Saved since"
    assert "Overwrite" in refusal.buttons


def test_work_left_behind_stays_if_the_offer_is_ignored_or_a_newer_release_wrote_it(
    qtbot, window, make_window, home
):
    leave_unsaved(window)
    (home / "autosave" / "newer.json").write_text('{"version": 999, "elements": []}')
    before = {copy: copy.read_bytes() for copy in autosaves(home)}
    second = make_window(small_scene())
    banner(qtbot, second, "recovery")
    second.close()
    assert second.isHidden() and len(before) == 2
    assert {copy: copy.read_bytes() for copy in autosaves(home)} == before
