import io
import os
import subprocess
import sys

import numpy as np
from PIL import Image
from PySide6.QtCore import QCoreApplication

from sca_desktop import Scene
from sca_desktop.render.notebook import scene_png, snapshot_png
from tests.render.pictures import gaussian, lightness, scene_of, snapshot_of
from tests.simulation.parts import packet

PICTURES_THEN_A_WINDOW = """
import locale, os
from PySide6.QtWidgets import QApplication, QLabel
from sca_desktop import load_scene
from sca_desktop.render.notebook import scene_png
from sca_desktop.render.painting.offscreen import offscreen_qt

scene, before = load_scene("paper/double-slit"), (dict(os.environ), locale.setlocale(locale.LC_ALL))
pictures = [scene_png(scene) for _ in range(3)]
try:
    with offscreen_qt():
        pictures.append(scene_png(scene))
        assert QApplication.instance() is not None
        raise KeyError
except KeyError:
    pass
assert len(set(pictures)) == 1
assert QApplication.instance() is None
assert (dict(os.environ), locale.setlocale(locale.LC_ALL)) == before

application = QApplication([])
label = QLabel("A window")
label.show()
application.processEvents()
assert application.platformName() == "minimal" and label.isVisible()
"""


def run(program):
    environment = os.environ | {
        "QT_QPA_PLATFORM": "minimal",
        "QT_QPA_PLATFORMTHEME": "none",
        "LC_ALL": "C.UTF-8",
    }
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=240)


def light_on_the_left(png):
    shades = lightness(Image.open(io.BytesIO(png)).convert("RGB"))[60:, :-100]
    left, right = (np.count_nonzero(half > 50) for half in np.array_split(shades, 2, axis=1))
    return left / (left + right)


def test_pictures_leave_no_application_behind_so_that_a_window_can_open():
    done = run(PICTURES_THEN_A_WINDOW)
    assert done.returncode == 0, done.stderr


def test_an_application_that_cannot_draw_gives_an_error_and_no_abort():
    done = run(
        "from PySide6.QtCore import QCoreApplication\n"
        "from sca_desktop.render.painting.offscreen import offscreen_qt\n"
        "application = QCoreApplication([])\n"
        "with offscreen_qt(): pass"
    )
    assert done.returncode == 1 and "RuntimeError: Qt cannot draw" in done.stderr


def test_pictures_show_the_wave_where_it_is_and_leave_a_running_application_alone(qapp):
    assert (
        light_on_the_left(scene_png(Scene(grid={"size": [80, 40]}, elements=[packet((18, 20), 5, 8)]))) > 0.9
    )
    on_the_right = np.roll(gaussian((80, 40), 5), 22, axis=1)
    assert light_on_the_left(snapshot_png(snapshot_of(scene_of([80, 40]), on_the_right))) < 0.2
    assert QCoreApplication.instance() is qapp
