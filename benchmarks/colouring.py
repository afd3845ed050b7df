"""The time to colour and paint a frame, against colouring |ψ|² with one of matplotlib's maps."""

import os
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import matplotlib
import numpy as np
from PySide6.QtGui import QGuiApplication, QImage, QPainter, QTransform

from sca_desktop.analysis.rays import beam_paths
from sca_desktop.render import paint_elements, paint_wave
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import DARK
from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import added
from sca_desktop.scene.files import load_scene
from sca_desktop.scene.view import VIEWS, View
from sca_desktop.simulation.core import Simulation
from sca_desktop.simulation.snapshot import Snapshot

PIXELS = 900


def milliseconds(work: Callable[[], object], repeat: int = 30) -> float:
    return 1e3 * min(timeit.repeat(work, number=1, repeat=repeat))


def moment(scene: Scene, cycles: int) -> Snapshot:
    simulation = Simulation(scene, exposure=True)
    simulation.step(cycles)
    return simulation.snapshot()


def colouring(name: str, snapshot: Snapshot, repeat: int) -> None:
    inferno = matplotlib.colormaps["inferno"]

    def plain() -> None:
        density = np.abs(snapshot.psi) ** 2
        inferno(density / density.max(), bytes=True)

    reference = milliseconds(plain, repeat)
    print(f"{name}: matplotlib takes {reference:.1f} ms")
    for mode in VIEWS:
        shown = replace(snapshot, scene=snapshot.scene.model_copy(update={"view": View(mode=mode)}))
        time = milliseconds(partial(Renderer().render, shown), repeat)
        print(f"  {mode:12}{time:6.1f} ms{reference / time:6.1f} times as fast")


def painting(name: str) -> None:
    scene = load_scene(name)
    frame, image = Renderer().render(moment(scene, 200)), QImage(PIXELS, PIXELS, QImage.Format.Format_RGB32)
    left, bottom, right, top = frame.panels[0].extent
    across = PIXELS / (right - left)
    up = across if frame.panels[0].square_cells else PIXELS / 2 / (top - bottom)
    to_pixels = QTransform(across, 0, 0, -up, -left * across, top * up)
    with QPainter(image) as painter:
        wave = milliseconds(lambda: paint_wave(painter, frame, 0, to_pixels, DARK))
        elements = milliseconds(lambda: paint_elements(painter, scene, frame.panels[0], to_pixels, DARK))
    edits = iter(
        [
            added(scene, {"type": "mirror", "start": [n] * scene.grid.axes, "end": [9] * scene.grid.axes})
            for n in range(8)
        ]
    )
    guide = milliseconds(lambda: beam_paths(next(edits)), 8)
    print(f"{name:28}wave {wave:4.1f} ms, elements {elements:4.1f} ms, guide after an edit {guide:4.1f} ms")


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QGuiApplication([])
    colouring("500 × 500", moment(load_scene("paper/double-slit"), 1500), 30)
    packet = {"type": "packet", "center": [40, 64, 64], "sigma": 12, "wavelength": 8}
    colouring("128³", moment(Scene(grid={"size": [128] * 3, "edges": "periodic"}, elements=[packet]), 10), 4)
    for name in "double-slit", "mach-zehnder", "davisson-germer-30", "packet-reflection":
        painting(f"paper/{name}")
    application.shutdown()


if __name__ == "__main__":
    main()
