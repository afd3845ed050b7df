"""The far-field pattern of N slits of width a, d apart: sinc²(qa/2) · (sin(Nqd/2) / N sin(qd/2))².

q is the wave number along the wall that a wave must gain to travel from the slits' middle to a point. In
the textbook it is k sin(angle); here it comes from the lattice's dispersion, which tends to that.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import frequency, group_velocity
from sca_desktop.lattice import Inventory, inventory_of
from sca_desktop.scene import Openings, Scene, Setting, heading, midpoint

_DIRECTIONS = 1441


def fraunhofer_curve(scene: Scene, name: str, steps: int) -> NDArray[np.float64] | None:
    """The far-field pattern of the slits that are nearest to a screen.

    At each step of a screen, with 1 at its highest. None if it asks for none, or no slit is open.
    """
    inventory = inventory_of(scene)
    screen = inventory.screens[name]
    if not (screen.fraunhofer and inventory.openings):
        return None
    start, end = np.array(screen.start[:2]), np.array(screen.end[:2])
    slits = min(
        inventory.openings, key=lambda one: math.dist(one.center, midpoint(screen.start, screen.end)[:2])
    )
    along = screen.spacing * np.arange(steps)[:, None] / (math.dist(screen.start, screen.end) or 1)
    outward = start + along * (end - start) - slits.center
    gained = _wave_vectors(inventory.setting, np.arctan2(outward[:, 1], outward[:, 0])) - _incident(
        inventory, slits
    )
    turns = gained @ heading(slits.angle) / math.tau
    lag = turns * slits.separation
    lag -= np.round(lag)
    curve = (np.sinc(turns * slits.width) * np.sinc(slits.count * lag) / np.sinc(lag)) ** 2
    return np.asarray(curve / (curve.max() or 1))


def _incident(inventory: Inventory, slits: Openings) -> NDArray[np.float64]:
    """The first source's wave vector, if it is aimed at the wall; else the wave counts as coming head on."""
    origin, k = np.array(slits.center), np.zeros(2)
    if inventory.launches and len(inventory.launches[0].k) > 1:
        origin, k = np.array(inventory.launches[0].center[:2]), np.array(inventory.launches[0].k[:2])
    elif inventory.drives:
        drive = inventory.drives[0]
        origin, run = np.array(midpoint(drive.start, drive.end)[:2]), np.subtract(drive.end, drive.start)[:2]
        aim = np.array([-run[1], run[0]]) if run.any() else slits.center - origin
        k = aim * np.sign(aim @ (slits.center - origin)) * math.tau / drive.wavelength / (np.hypot(*aim) or 1)
    way = slits.center - origin
    return k if k @ way > 0.7 * np.hypot(*k) * np.hypot(*way) else np.zeros(2)


def _wave_vectors(setting: Setting, directions: NDArray[np.float64]) -> NDArray[np.float64]:
    travel, vectors = _contour(setting)
    return np.column_stack([np.interp(directions, travel, part, period=math.tau) for part in vectors])


@lru_cache(maxsize=8)
def _contour(setting: Setting) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The wave vectors that have the source's frequency, and the directions in which they travel."""
    k, rule = math.tau / setting.wavelength, (setting.theta, setting.order)
    angles = np.linspace(-math.pi, math.pi, _DIRECTIONS)[1:]
    units = np.stack([np.cos(angles), np.sin(angles)])
    if k >= math.pi / 2:  # Beyond the top speed, several waves travel in one direction.
        return angles, k * units
    wanted, sizes = frequency(k, *rule) + frequency(0.0, *rule), np.full(len(angles), k)
    for _ in range(6):
        slopes = (group_velocity(sizes * units, *rule) * units).sum(axis=0)
        sizes -= (frequency(sizes * units, *rule).sum(axis=0) - wanted) / slopes
    along, up = group_velocity(sizes * units, *rule)
    return np.arctan2(up, along), sizes * units
