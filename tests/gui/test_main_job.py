"""The main job, end to end: draw an experiment, watch it run, save it, and export a video."""

import av
import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog

from sca_desktop.scene.document import Scene
from tests.gui.mouse import LEFT, Mouse

PATIENCE = 180_000
CYCLES, EVERY = 2700, 150
"""By then the wave has passed the second splitter, and has not reached the edge."""


def exits(brightness, splitter):
    """The sums beyond the splitter, to the right of it and above it. Rows go from the lowest y up."""
    y, x = np.indices(brightness.shape)
    right, up = x - splitter[0], y - splitter[1]
    return brightness[right > abs(up)].sum(), brightness[up > abs(right)].sum()


def run_to_the_end(window, qtbot):
    window.player.reset()
    window.player.step(CYCLES)

    def has_ended():
        frame = window.player.frame
        return bool(frame) and (frame.snapshot.cycle, frame.snapshot.scene) == (CYCLES, window.document.scene)

    qtbot.waitUntil(has_ended, timeout=PATIENCE)
    return abs(window.player.frame.snapshot.psi) ** 2


def choose_in_file_menu(window, text):
    bar = window.menuBar()
    QTest.mouseClick(bar, LEFT, pos=bar.actionGeometry(window.menus["File"].menuAction()).center())
    Mouse(window.canvas).choose(text)


def name_the_file(qtbot, path):
    qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), QFileDialog), timeout=PATIENCE)
    name = QApplication.activeModalWidget().focusWidget()
    name.setText(str(path))
    QTest.keyClick(name, Qt.Key.Key_Return)


def test_an_interferometer_is_drawn_switched_saved_reopened_and_filmed(make_window, qtbot, tmp_path):
    window = make_window(Scene(grid={"size": [480, 400]}, run={"cycles": CYCLES, "cycles_per_frame": EVERY}))
    mouse = Mouse(window.canvas)
    # The hand misses each point by a few pixels.
    mouse.draw("packet", (60, 90), (105, 90), offs=((1, -2), (2, 2)))
    for tool, (x, y), offs in (
        ("beam_splitter", (150, 90), ((3, 1), (-2, 3))),
        ("mirror", (270, 90), ((-3, -2), (1, -3))),
        ("mirror", (150, 210), ((2, 3), (-1, 2))),
        ("beam_splitter", (270, 210), ((3, 3), (-2, 1))),
    ):
        splitter = mouse.draw(tool, (x - 55, y - 55), (x + 55, y + 55), offs=offs).pivot()
    right, up = exits(run_to_the_end(window, qtbot), splitter)
    assert right > 0.9 and up < 0.03

    assert mouse.draw("solenoid", (210, 150)).flux == 0.5
    probability = run_to_the_end(window, qtbot)
    right, up = exits(probability, splitter)
    assert up > 0.9 and right < 0.03

    choose_in_file_menu(window, "Save As…")
    with qtbot.waitSignal(window.session.saved, timeout=PATIENCE):
        name_the_file(qtbot, tmp_path / "interferometer.json")
    drawn, window = window.document.scene, make_window(Scene(grid={"size": [16, 16]}))
    choose_in_file_menu(window, "Open…")
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE):
        name_the_file(qtbot, tmp_path / "interferometer.json")
    assert window.document.scene == drawn
    window.player.pause()
    np.testing.assert_allclose(run_to_the_end(window, qtbot), probability, atol=1e-14)

    choose_in_file_menu(window, "Export Video…")
    dialog: QDialog = QApplication.activeModalWidget()
    dialog.by_length.setCurrentText("Cycles per frame")
    QTest.mouseClick(dialog.export_button, LEFT)
    with qtbot.waitSignal(window.exports.saved, timeout=PATIENCE):
        name_the_file(qtbot, tmp_path / "interferometer.mp4")
    with av.open(tmp_path / "interferometer.mp4") as video:
        assert video.streams.video[0].codec_context.name == "h264"
        frames = [frame.to_ndarray(format="gray").astype(float) for frame in video.decode(video=0)]
    assert len(frames) == CYCLES // EVERY + 1
    # Between the first frame and the last, the light has gone from the lower left to the top.
    gained = frames[-1] - frames[0]
    (end_row, end_column), (start_row, start_column) = (
        np.argwhere(each > 60).mean(0) for each in (gained, -gained)
    )
    assert (start_row - end_row) / (end_column - start_column) > 0.9 and end_column > start_column
