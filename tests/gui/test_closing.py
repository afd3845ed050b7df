"""Closing does not wait for long work, and leaves nothing of it behind."""

import pytest

from tests.gui.test_application import child

LONG_WORK = """
from pathlib import Path
from PySide6.QtCore import QTimer
from sca_desktop.gui.dialogs.export.video_dialog import VideoDialog
window.document.open(changed(window.document.scene, ("run", "cycles"), 10**9))
folder = Path({folder!r})
dialog = VideoDialog(window, window.document.scene, window.appearance.theme)
window.exports.start(dialog.request(), folder / "clip.mp4")
window.sweeps.button.click()
window.states.button.click()
def close_once_all_runs():
    if any(folder.iterdir()) and window.player.frame and (window.player.frame.snapshot.cycle or {cold}):
        timer.stop()
        print(window.sweeps.button.text(), len(window.exports.running))
        window.close_without_asking()
timer = QTimer(interval=300)
timer.timeout.connect(close_once_all_runs)
timer.start()
"""


@pytest.mark.parametrize("cold", [False, True], ids=["compiled", "compiling"])
def test_closing_ends_an_export_a_sweep_and_a_search_for_states(tmp_path, cold):
    (folder := tmp_path / "out").mkdir()
    environment = {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")} if cold else {}
    with child(LONG_WORK.format(folder=str(folder), cold=cold), **environment) as process:
        output, errors = process.communicate(timeout=200)
    assert (process.returncode, output) == (0, "Stop 1\n")
    assert "Traceback" not in errors and "QThread" not in errors
    assert list(folder.iterdir()) == []
