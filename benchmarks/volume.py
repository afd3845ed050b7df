"""How fast the 3D view is at 96³, in the real window. Needs a display.

python benchmarks/volume.py

A frame is a moment of the run, and a picture is one of the 3D view. The time a frame includes the pictures'.
"""

import os
import tempfile
import time

import numpy as np

SECONDS = 4.0


def scenes():
    from sca_desktop import Scene

    grid, middle = {"size": [96, 96, 96], "edges": "wall"}, [47.5] * 3
    ball = {"type": "wall", "shape": {"type": "ellipse", "center": [66, 48, 48], "size": [20, 20, 20]}}
    well = "-0.2618 / 1.6 / sqrt((x - 47.5)^2 + (y - 47.5)^2 + (z - 47.5)^2)"
    for name, elements in {
        "orbital": [
            {"type": "hydrogen_state", "center": middle, "radius": 1.6, "n": 3, "l": 2, "m": 1},
            {"type": "potential", "value": well},
        ],
        "scattering": [{"type": "packet", "center": [30, 48, 48], "sigma": 14, "wavelength": 8}, ball],
    }.items():
        for projection, fill in ("z", False), ("cloud", False), ("cloud", True), ("surface", True):
            view = {"mode": "phase", "projection": projection, "fill": fill}
            run = {"cycles": 5000, "cycles_per_frame": 2}
            yield (
                f"{name}, {projection}{', filled' * fill}",
                Scene(grid=grid, elements=elements, view=view, run=run),
            )


def main():
    os.environ["SCA_DESKTOP_HOME"] = tempfile.mkdtemp()
    from PySide6.QtCore import QEventLoop, QPointF, QTimer

    from sca_desktop.gui.app.application import prepare_application
    from sca_desktop.gui.app.main_window import MainWindow
    from sca_desktop.gui.canvas import volume_view

    application, window, frames = prepare_application(), MainWindow(), []
    window.player.frameReady.connect(lambda frame: frames.append(frame.snapshot.cycle))
    costs, paint = [], volume_view._paint
    volume_view._paint = lambda *arguments: costs.append(paint(*arguments)) or costs[-1]
    window.resize(1366, 740)
    window.show()

    def wait(seconds, until=lambda: False):
        loop, timer = QEventLoop(), QTimer(interval=1)
        timer.timeout.connect(lambda: until() and loop.quit())
        timer.start()
        QTimer.singleShot(round(1000 * seconds), loop, loop.quit)
        loop.exec()

    print(f"{'':30}frames/s  pictures/s  CPU ms a frame  a picture  ms to turn, paused")
    for name, scene in scenes():
        window.document.open(scene)
        window.player.play()
        view = window.canvas.panels.views[-1]
        frames.clear()
        wait(60, lambda view=view: len(frames) > 15 and getattr(view, "pictures", 99) > 15)
        frames.clear()
        costs.clear()
        pictures, began, spent = getattr(view, "pictures", 0), time.perf_counter(), time.process_time()
        wait(SECONDS)
        seconds, spent, count = time.perf_counter() - began, time.process_time() - spent, len(frames)
        pictures, delays = getattr(view, "pictures", count) - pictures, []
        cost = 1000 * np.median(costs or [0])
        window.player.pause()
        wait(1)
        for _ in range(20 * hasattr(view, "pictures")):
            shown, began = view.pictures, time.perf_counter()
            view.pan(QPointF(8, 0))
            wait(5, lambda view=view, shown=shown: view.pictures > shown)
            delays.append(1000 * (time.perf_counter() - began))
        turning = f"{np.median(delays):20.0f}" if delays else ""
        print(
            f"{name:30}{count / seconds:8.1f}{pictures / seconds:12.1f}{1000 * spent / count:16.0f}"
            f"{cost:11.0f}{turning}"
        )
    window.close_without_asking()
    application.quit()


if __name__ == "__main__":
    main()
