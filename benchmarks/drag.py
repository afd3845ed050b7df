"""The time between outcomes under a drag in the real window, against one ordinary run of the same scene.

    python benchmarks/drag.py    # needs a display, or QT_QPA_PLATFORM=offscreen

The mouse moves 60 times a second, to and fro. Ordinary runs and drags take turns, and each gives its median.
"""

import math
import os
import tempfile
import time

import numpy as np
from outcome import Bench
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sca_desktop import Simulation, load_scene
from sca_desktop.gui.panels.parameter_row import ParameterRow

TURNS, DRAG_SECONDS, SWING_SECONDS = 3, 3.0, 3.0
LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
# The scene, the slider's name or a point on an element, and the target.
CASES = (
    ("gallery/mach-zehnder", "flux", 0.8),
    ("gallery/mach-zehnder", "shift", 0.8),
    ("gallery/mach-zehnder", (80.5, 131), 0.8),
    ("gallery/double-slit", "separation", 0.5),
    ("gallery/double-slit", "wavelength", 0.5),
    ("gallery/double-slit", (199.5, 120), 0.5),
)


def grip(window, what):
    """The widget to drag on, the pixel to start at, and how far to go each way."""
    if not isinstance(what, str):
        return *window.canvas.widget_at(what), 40
    slider = next(
        row.slider for row in window.findChildren(ParameterRow) if row.name == what and row.isVisible()
    )
    return slider, slider.rect().center(), slider.width() // 2 - 12


def drag(bench, what):
    """The seconds between outcomes, and the share of a core that the window's thread took."""
    (widget, middle, reach), arrivals = grip(bench.window, what), []
    started, used = time.perf_counter(), time.thread_time()

    def move():
        phase = math.tau * (time.perf_counter() - started) / SWING_SECONDS
        at = QPointF(middle + QPoint(round(reach * math.asin(math.sin(phase)) * 2 / math.pi), 0))
        event = QMouseEvent(
            QMouseEvent.Type.MouseMove, at, widget.mapToGlobal(at), Qt.NoButton, LEFT, NO_KEYS
        )
        QApplication.sendEvent(widget, event)

    def note():
        if not arrivals or arrivals[-1][1] is not bench.player.outcome.scene:
            arrivals.append((time.perf_counter(), bench.player.outcome.scene))

    QTest.mousePress(widget, LEFT, NO_KEYS, middle)
    hand = QTimer(interval=16, timerType=Qt.TimerType.PreciseTimer, timeout=move)
    hand.start()
    bench.wait(DRAG_SECONDS, note)
    hand.stop()
    share = (time.thread_time() - used) / (time.perf_counter() - started)
    bench.player.set_outcome_mode(False)  # So that nothing runs beside the ordinary run.
    QTest.mouseRelease(widget, LEFT, NO_KEYS, middle)
    bench.wait(0.2)
    return (arrivals[-1][0] - arrivals[0][0]) / (len(arrivals) - 1), share


def ordinary_run(scene):
    times = []
    for _ in range(3):
        started = time.perf_counter()
        Simulation(scene).run()
        times.append(time.perf_counter() - started)
    return np.median(times)


def main():
    bench = Bench()
    print("| scene | drag of | ordinary run, ms | between outcomes, ms | ratio | target | window's thread |")
    print("| --- " * 7 + "|")
    for name, what, target in CASES:
        scene, turns = load_scene(name), []
        for _ in range(TURNS):
            bench.open(scene)
            turns.append((*drag(bench, what), ordinary_run(scene)))
        between, share, run = np.median(turns, axis=0)
        figures = f"{1000 * run:.0f} | {1000 * between:.0f} | {between / run:.2f} | {target} | {share:.0%}"
        print(f"| `{name}` | {what if isinstance(what, str) else 'an element'} | {figures} |", flush=True)
    bench.window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SCA_DESKTOP_HOME"] = home
        main()
