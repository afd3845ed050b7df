"""macOS sends a file that is double-clicked as an event."""

import os
import subprocess
import sys

from sca_desktop.scene import Scene, save_scene

PROGRAM = """
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from sca_desktop.gui.app.application import MainWindow, prepare_application, run_until_closed
from sca_desktop.scene import Scene

application = prepare_application()
window = MainWindow(Scene(grid={"size": [8]}))
def report():
    print(window.document.scene.title, window.document.path.name, flush=True)
    QTimer.singleShot(0, window.close_without_asking)
window.document.opened.connect(report)
QTimer.singleShot(0, lambda: application.sendEvent(application, QFileOpenEvent(%r)))
run_until_closed(application, window)
"""


def test_the_window_opens_the_file(tmp_path):
    save_scene(Scene(title="Clicked", grid={"size": [8]}), file := tmp_path / "mine.sca")
    variables = os.environ | {"SCA_DESKTOP_HOME": str(tmp_path / "home"), "QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-c", PROGRAM % str(file)]
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["Clicked", "mine.sca"], done.stderr
