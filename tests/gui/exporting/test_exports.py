from itertools import pairwise
from unittest.mock import patch

import av
import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QLineEdit

from sca_desktop import load_scene
from sca_desktop.gui.app.files.disk import origin_of
from sca_desktop.gui.dialogs.export.dialog import ExportDialog
from sca_desktop.render.plots.painter import paint_plot
from sca_desktop.scene.edits import with_elements
from tests.export.decoding import contents, decoded
from tests.export.scenes import interferometer, packet
from tests.gui.looking import run_to

PATIENCE = 120_000
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def window(make_window, qtbot):
    window = make_window(interferometer())
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    return window


def trigger(window, text):
    next(action for action in window.exports.actions if text in action.text().replace("&", "")).trigger()


def showing(window, kind):
    return next(child for child in window.findChildren(kind) if child.isVisible())


def open_dialog(window, text):
    trigger(window, text)
    return showing(window, ExportDialog)


def name_it(qtbot, window, path):
    edit = showing(window, QFileDialog).findChild(QLineEdit, "fileNameEdit")
    edit.setText(str(path))
    qtbot.keyClick(edit, Qt.Key.Key_Return)


def export(qtbot, window, dialog, path):
    with qtbot.waitSignal(window.exports.saved, timeout=PATIENCE) as saved:
        qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        name_it(qtbot, window, path)
    return saved.args[0]


def choose(box, text):
    box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchStartsWith))
    assert box.currentText().startswith(text)


def test_enter_and_a_name_give_a_1080p_video_of_a_good_length(window, qtbot, tmp_path):
    dialog = open_dialog(window, "Export Video")
    assert dialog.summary.text() == "120 frames, 4.0 s"
    dialog.seconds.setValue(0.1)
    path = export(qtbot, window, dialog, tmp_path / "clip")
    assert path == tmp_path / "clip.mp4"
    assert [frame.shape for frame in decoded(path)] == [(1080, 1920, 3)] * 3
    assert not window.exports.running


def test_the_controls_reach_the_file_and_later_edits_do_not(window, qtbot, tmp_path):
    dialog = open_dialog(window, "Export Video")
    choose(dialog.format, "Animated GIF")
    assert (dialog.fps.value(), dialog.look.size.currentData()) == (25, "small")
    choose(dialog.by_length, "Cycles per frame")
    dialog.start.setValue(20)
    dialog.end.setValue(220)
    dialog.look.width.setValue(191)
    dialog.look.height.setValue(129)
    dialog.requested.connect(
        lambda _: window.document.edit("Clear", with_elements(window.document.scene, ()))
    )
    frames = decoded(export(qtbot, window, dialog, tmp_path / "flux 0.5"))
    assert (tmp_path / "flux 0.5.gif").exists()
    assert [frame.shape for frame in frames] == [(129, 191, 3)] * 3
    assert all(np.abs(one - other).max() > 100 for one, other in pairwise(frames))


def test_the_preview_follows_the_controls_and_a_drag_on_it_crops(window, qtbot):
    dialog = open_dialog(window, "Export Video")
    preview = dialog.preview
    for view, panels in (("Probability", 1), ("Momentum", 2)):
        choose(dialog.view, view)
        preview.repaint()
        qtbot.waitUntil(lambda: dialog.up_to_date, timeout=PATIENCE)
        assert len(preview.shots[0].frame.panels) == panels
    qtbot.keyClick(dialog.moment, Qt.Key.Key_End)
    assert preview.shots[0].caption == "cycle 500"

    grid = preview.from_composition().mapRect(preview.composition.tiles()[0][1])
    qtbot.mousePress(preview, LEFT, pos=grid.center().toPoint())
    qtbot.mouseRelease(preview, LEFT, pos=grid.topRight().toPoint() + QPoint(9, -9))
    assert np.array(dialog.clip().look.crop) == pytest.approx(np.array([(47, 94), (32, 63)]), abs=1)
    qtbot.mouseDClick(preview, LEFT)
    assert dialog.clip().look.crop == ((0, 94), (0, 63))


def test_a_range_that_runs_backwards_is_explained_and_cannot_be_exported(window):
    dialog = open_dialog(window, "Export Video")
    dialog.start.setValue(600)
    assert "must not be after the last cycle" in dialog.summary.text()
    assert not dialog.export_button.isEnabled()
    dialog.start.setValue(0)
    assert dialog.export_button.isEnabled()


def test_a_clip_over_a_parameter_takes_its_slider_range_and_a_long_exposure(window, qtbot, tmp_path):
    dialog = open_dialog(window, "Export Video")
    choose(dialog.format, "Numbered PNGs")
    choose(dialog.over, "flux")
    choose(dialog.look.size, "Fitted, small")
    dialog.seconds.setValue(0.1)
    animation = dialog.clip().animation
    assert (animation.variation.values, animation.scene.view.mode) == ([0, 0.5, 1], "exposure")
    assert len(decoded(export(qtbot, window, dialog, tmp_path))) == 3


def test_cancel_says_so_and_leaves_no_file(window, qtbot, tmp_path):
    dialog = open_dialog(window, "Export Video")
    dialog.end.setValue(2_000_000_000)
    qtbot.mouseClick(dialog.export_button, LEFT)
    name_it(qtbot, window, tmp_path / "clip.mp4")
    (strip,) = window.exports.running
    qtbot.waitUntil(lambda: strip.time_left.text().endswith("left"), timeout=PATIENCE)
    qtbot.mouseClick(strip.cancel_button, LEFT)
    qtbot.waitUntil(lambda: not window.exports.running, timeout=PATIENCE)
    assert "cancelled" in window.banners.shown["export"].text
    assert not contents(tmp_path)


def test_a_folder_that_cannot_be_written_is_named_in_the_window(window, qtbot, tmp_path):
    path = tmp_path / "gone" / "clip.mp4"
    window.exports.start(open_dialog(window, "Export Video").request(), path)
    qtbot.waitUntil(lambda: not window.exports.running, timeout=PATIENCE)
    assert f"{path}: No such file" in window.banners.shown[f"export {path}"].text


def test_a_picture_carries_its_scene_and_a_strip_is_drawn_from_a_fresh_run(window, qtbot, tmp_path):
    path = export(qtbot, window, open_dialog(window, "Export Picture"), tmp_path / "now")
    assert load_scene(path) == window.document.scene
    dialog = open_dialog(window, "Export Picture")
    choose(dialog.format, "SVG")
    choose(dialog.strip, "A strip")
    dialog.count.setValue(3)
    assert ">cycle 250<" in export(qtbot, window, dialog, tmp_path / "strip").read_text(encoding="utf-8")


def test_a_picture_can_be_copied(window, qtbot):
    clipboard = QGuiApplication.clipboard()
    with qtbot.waitSignal(clipboard.dataChanged, timeout=PATIENCE):
        trigger(window, "Copy Picture")
    assert clipboard.image().width() > 1000
    clipboard.clear()


def test_data_is_a_table_of_the_detectors(window, qtbot, tmp_path):
    lines = export(qtbot, window, open_dialog(window, "Export Data"), tmp_path / "t").read_text().splitlines()
    assert (lines[0], len(lines)) == ("cycle,norm,absorbed,emitted,'=middle", 7)


def test_a_recording_shows_a_live_edit_and_keeps_time(window, qtbot, tmp_path):
    trigger(window, "Record")
    name_it(qtbot, window, tmp_path / "talk")
    with qtbot.waitSignal(window.player.frameReady, timeout=PATIENCE):
        window.document.edit("Clear", with_elements(window.document.scene, ()))
    qtbot.waitUntil(lambda: not window.player.frame.snapshot.scene.elements, timeout=PATIENCE)
    qtbot.wait(200)
    with qtbot.waitSignal(window.exports.saved, timeout=PATIENCE):
        trigger(window, "Stop Recording")
    first, *_, last = decoded(tmp_path / "talk.mp4")
    assert last.shape[1] == pytest.approx(window.canvas.width(), abs=1)
    assert (np.abs(first - last).max(axis=2) > 100).mean() > 0.01
    with av.open(str(tmp_path / "talk.mp4")) as container:
        assert container.duration / av.time_base >= 0.19


def test_closing_the_window_keeps_a_recording(window, tmp_path):
    window.exports.record(tmp_path / "talk.webm")
    window.close_without_asking()
    assert len(decoded(tmp_path / "talk.webm")) >= 1


def test_an_empty_screen_is_flat_in_a_picture_and_its_axis_has_numbers(make_window, qtbot, tmp_path):
    window = make_window(load_scene("gallery/double-slit"))
    run_to(window, qtbot, 1100)
    assert 0 < window.player.frame.snapshot.screens["Screen"].max() < 1e-8
    dialog = open_dialog(window, "Export Picture")
    choose(dialog.format, "SVG")
    with patch("sca_desktop.render.picture.composition.paint_plot", wraps=paint_plot) as painting:
        path = export(qtbot, window, dialog, tmp_path / "early")
    plot = painting.call_args.args[2]
    assert max(curve.y.max() for curve in plot.curves) < plot.y.high / 100
    assert all(f">{text}<" in path.read_text("utf-8") for text in ("0.2", "1", "×10⁻⁶"))


def test_a_strip_offers_no_plots(window, qtbot):
    dialog = open_dialog(window, "Export Picture")
    for key, offered in ((Qt.Key.Key_Down, False), (Qt.Key.Key_Up, True)):
        qtbot.keyClick(dialog.strip, key)
        qtbot.waitUntil(lambda offered=offered: dialog.look.switches["plots"].isVisible() == offered)


def test_the_page_dialog_shows_the_size_of_the_file_that_it_writes(window, qtbot, tmp_path):
    dialog = open_dialog(window, "Export Web Page")
    assert dialog.summary.text().startswith("Finding its size") and not dialog.remarks.isVisible()
    dialog.stops.setValue(2)
    qtbot.keyClick(dialog.stops, Qt.Key.Key_Up)
    qtbot.waitUntil(lambda: dialog.page is not None, timeout=PATIENCE)
    told = dialog.summary.text()
    path = export(qtbot, window, dialog, tmp_path / "fringes")
    assert told == f"{path.stat().st_size / 1000:.0f} kB, with 3 settings of the sliders"
    assert path.suffix == ".html" and load_scene(path) == window.document.scene
    assert origin_of(path) is None  # Save must not write JSON over it


def test_the_page_dialog_says_at_once_that_frames_will_be_stored(make_window):
    dialog = open_dialog(make_window(packet([12, 12, 12])), "Export Web Page")
    assert "stored frames" in dialog.remarks.text() and dialog.remarks.isVisible()
    assert not dialog.stops.isVisible()
    dialog.reject()
