"""What Bohmian paths add to a frame, in milliseconds of one core, and how well they follow |ψ|².

python benchmarks/paths.py [--accuracy]
"""

import os
import sys
import time

import numpy as np
from PySide6.QtGui import QGuiApplication, QImage, QPainter, QTransform

from sca_desktop import BohmianPaths, Simulation, load_scene
from sca_desktop.export.paths import with_paths
from sca_desktop.gui.playback.live_run import LiveRun
from sca_desktop.lattice import in_cells
from sca_desktop.render import DARK, paint_wave

PIXELS = 900
FRAMES = 30
CASES = [
    ("gallery/tunnelling", 16),
    ("textbook/ammonia", 16),
    ("gallery/double-slit", 100),
    ("gallery/double-slit", 2000),
    ("gallery/mach-zehnder", 100),
    ("gallery/two-emitters", 100),
    ("gallery/stadium-billiard", 100),
    ("gallery/round-hole-3d", 200),
]


def frame_cost(run, image):
    """The worker's stepping and making of the next frame, and the window's painting of its lines."""
    started, index = time.process_time(), int(run.scene.grid.axes == 1)
    run.advance(run.scene.run.cycles_per_frame)
    frame, made = run.frame(), time.process_time()
    left, bottom, right, top = frame.panels[index].extent
    across = PIXELS / (right - left)
    up = across if frame.panels[index].square_cells else PIXELS / 2 / (top - bottom)
    with QPainter(image) as painter:
        paint_wave(painter, frame, index, QTransform(across, 0, 0, -up, -left * across, top * up), DARK)
    return made - started, time.process_time() - made


def frame_costs(name, count):
    """Medians without paths and with them, taken in turn two thirds into the run."""
    scene, image = in_cells(load_scene(name)), QImage(PIXELS, PIXELS, QImage.Format.Format_RGB32)
    runs = [LiveRun(with_paths(scene, paths)) for paths in (0, count)]
    for run in runs:
        run.advance(2 * scene.run.cycles // 3)
    return 1e3 * np.median([[frame_cost(run, image) for run in runs] for _ in range(FRAMES)], axis=0)


def accuracy(name, count=10_000):
    """Kolmogorov's distance along the worst axis, and how many are left, two thirds into the run."""
    simulation = Simulation(load_scene(name))
    end = 2 * simulation.last_cycle // 3
    simulation.advance(end, [paths := BohmianPaths(count, at=[end], in_cycles=True)])
    places = paths.positions[0][~np.isnan(paths.positions[0, :, 0])]
    density, worst = (np.abs(simulation.components) ** 2).sum(axis=0), 0.0
    for axis, centres in enumerate(simulation.coordinates):
        below = np.moveaxis(density, -1 - axis, 0).reshape(len(centres), -1).sum(axis=1).cumsum()
        shares = np.interp(
            np.sort(places[:, axis]), centres + (centres[1] - centres[0]) / 2, below / below[-1]
        )
        worst = max(worst, np.abs(shares - (np.arange(len(places)) + 0.5) / len(places)).max())
    print(f"{name:28}off by {worst:.4f}; {len(places) / count:.2%} left, of a norm of {simulation.norm:.2%}")


def main():
    if "--accuracy" in sys.argv:
        for name in ("coherent-state", "double-slit", "mach-zehnder", "stadium-billiard", "round-hole-3d"):
            accuracy(f"gallery/{name}")
        return
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QGuiApplication([])
    for name, count in CASES:
        (plain, bare), (worker, painting) = frame_costs(name, count)
        print(
            f"{name:26}{count:5} paths: worker {plain:5.1f} to {worker:5.1f} ms",
            f"({worker / plain:.2f} times), painting {painting - bare:4.1f} ms more",
        )
    application.quit()


if __name__ == "__main__":
    main()
