"""The gallery's thumbnails. In a checkout, `python -m sca_desktop.export.thumbnails [NAME...]` makes them."""

import math
import sys

import numpy as np
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor

from sca_desktop.export.moments import spread
from sca_desktop.export.running import snapshots
from sca_desktop.lattice import in_cells, stepped_size
from sca_desktop.render import (
    DARK,
    Frame,
    Lettering,
    Look,
    Renderer,
    blank,
    image_of,
    keeps_exposure,
    paint_panel,
    painting_on,
    start_qt,
    theme_on,
)
from sca_desktop.scene import Scene, load_scene, scene_for_step, shipped_scenes, thumbnail_file
from sca_desktop.simulation import Progress

SIZE = 408, 272
_TELLING = "spacetime", "joint", "volume"


def _telling_frame(scene: Scene) -> Frame:
    """In 1D the end, when the diagram is whole; otherwise the moment when the wave fills most of the grid."""
    line, end, renderer = len(stepped_size(scene)) == 1, scene.run.cycles, Renderer()
    cycles = spread(0 if line else end // 4, end, min(end, 600) + 1 if line else 30)
    best, chosen = -1.0, None
    for snapshot in snapshots(scene, cycles, Progress(), keeps_exposure(scene.view), paths=True):
        frame = renderer.render(snapshot)
        filling = snapshot.cycle if line else float(np.abs(snapshot.psi).sum()) * snapshot.norm
        filling *= math.prod(pattern.sum() for pattern in snapshot.screens.values() if pattern.ndim == 2)
        if filling > best:
            best, chosen = filling, frame
    assert chosen
    return chosen


def write_thumbnail(name: str) -> None:
    scene = load_scene(name)
    asking = [index for index, step in enumerate(scene.lesson) if step.question]
    frame = _telling_frame(in_cells(scene_for_step(scene, asking[0]) if asking else scene))
    index = next((n for n, panel in enumerate(frame.panels) if panel.kind in _TELLING), 0)
    panel, pixels, whole = frame.panels[index], blank(SIZE), QRectF(0, 0, *SIZE)
    left, bottom, right, top = panel.extent
    fit = Qt.AspectRatioMode.KeepAspectRatio if panel.square_cells else Qt.AspectRatioMode.IgnoreAspectRatio
    rect = QRectF(whole.topLeft(), QSizeF(right - left, top - bottom).scaled(whole.size(), fit))
    rect.moveCenter(whole.center())
    look = Look()
    if panel.kind == "volume":
        rect, look = whole, Look(parts=frozenset({"elements"}))
    with painting_on(pixels) as painter:
        painter.fillRect(whole, QColor(theme_on(panel, frame.snapshot.scene.view, DARK).plot))
        paint_panel(Lettering(painter, DARK, 0.9), rect, frame, index, look)
    thumbnail_file(name).parent.mkdir(parents=True, exist_ok=True)
    image_of(pixels).save(str(thumbnail_file(name)), quality=85)


if __name__ == "__main__":
    application = start_qt()
    for scene_name in sys.argv[1:] or shipped_scenes():
        write_thumbnail(scene_name)
        print(thumbnail_file(scene_name))
