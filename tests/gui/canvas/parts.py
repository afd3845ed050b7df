"""Elements and frames for the tests of the canvas."""

import numpy as np

from sca_desktop.engine.fields import Fields
from sca_desktop.render.renderer import Renderer
from sca_desktop.simulation.snapshot import Snapshot

PACKET = {"type": "packet", "center": [60, 80], "sigma": 20, "wavelength": 10, "direction": 0}
MIRROR = {"type": "mirror", "start": [100, 200], "end": [180, 200]}
SOLENOID = {"type": "solenoid", "center": [300, 220]}
WALL = {"type": "wall", "shape": {"type": "rectangle", "center": [280, 120], "size": [80, 40]}}


def frame_of(scene, psi=None, cycle=0):
    psi = np.ones(scene.grid.shape, complex) if psi is None else psi.astype(complex)
    fields = Fields(scene.grid.shape, scene.physics.theta)
    return Renderer().render(Snapshot(scene, cycle, psi, 1.0, 0.0, 0.0, {}, {}, lambda: fields))


def pixel(mouse, point):
    """The colour on the screen at a point of the scene."""
    widget, at = mouse.place(point)
    return widget.grab().toImage().pixelColor(at).getRgb()[:3]
