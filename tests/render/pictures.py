"""Made-up snapshots, and pictures of them."""

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from sca_desktop.engine.fields import Fields
from sca_desktop.scene.document import Scene
from sca_desktop.simulation.snapshot import Snapshot


def scene_of(size, *elements, **view):
    return Scene(grid={"size": size}, elements=elements, view=view)


def snapshot_of(scene, psi, cycle=0, absorbed=0.0, detectors=None, screens=None, exposure=None):
    psi = np.broadcast_to(psi, scene.grid.shape).astype(complex)
    fields, norm = Fields(psi.shape), float(np.sum(np.abs(psi) ** 2))
    return Snapshot(
        scene, cycle, psi, norm, absorbed, 0.0, detectors or {}, screens or {}, lambda: fields, exposure
    )


def gaussian(size, sigma, k=0.0):
    """Normalised, in the middle of the grid, and moving along x."""
    offsets = [axis - length // 2 for axis, length in zip(np.indices(size[::-1])[::-1], size, strict=True)]
    psi = np.exp(-sum(offset**2 for offset in offsets) / (2 * sigma**2) + 1j * k * offsets[0])
    return psi / np.linalg.norm(psi)


def lightness(pixels):
    """CIE L*, 0 to 100."""
    return 116 * np.cbrt(np.maximum(linear(pixels) @ (0.2126, 0.7152, 0.0722), 1e-4)) - 16


def linear(pixels):
    rgb = np.asarray(pixels)[..., :3] / 255
    return np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def filling(panel, width, height):
    left, bottom, right, top = panel.extent
    across, up = width / (right - left), height / (top - bottom)
    return QTransform(across, 0, 0, -up, -left * across, top * up)


def painted(paint, width=400, height=400, ground="#000000"):
    """What `paint(painter)` draws, as RGB rows from the top."""
    image = QImage(width, height, QImage.Format.Format_RGBX8888)
    image.fill(QColor(ground))
    with QPainter(image) as painter:
        paint(painter)
    return np.array(image.constBits()).reshape(height, width, 4)[..., :3].astype(int)
