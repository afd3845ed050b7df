"""Single particles on a screen.

Each step of the screen has its own Poisson process, fixed by the seed, and its sum says how far that has
run. So the hits follow from the pattern alone, in whatever way the run came to it, and none ever moves.
"""

import math
import zlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import group_velocity
from sca_desktop.lattice import RATE, inventory_of
from sca_desktop.scene import Scene

MOST_HITS = 200_000
_MOST_DRAWN = 1 << 21


def hits_per_sum(scene: Scene, name: str) -> float:
    """The hits to expect from one unit of a screen's sum: particles × speed / all that the sources send."""
    inventory = inventory_of(scene)
    setting = inventory.setting
    speed = abs(group_velocity(min(math.tau / setting.wavelength, math.pi / 2), setting.theta, setting.order))
    emitted = sum(RATE * abs(drive.amplitude) ** 2 * scene.run.cycles for drive in inventory.drives)
    screen = inventory.screens[name]
    return screen.particles * speed * screen.spacing ** (2 if screen.plane else 1) / (emitted or 1.0)


def hits_on(scene: Scene, name: str, pattern: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each hit: its distance from the screen's start, and a number in 0 to 1 to scatter it by.

    On a plane, the two numbers are its column and its row.
    """
    if pattern.ndim == 2:
        along, scatter = hits_on(scene, name, pattern.ravel()).T
        rows = np.floor(along + 0.5) // pattern.shape[1]
        return np.column_stack([along - rows * pattern.shape[1], rows + scatter - 0.5])
    expected = np.nan_to_num(pattern * hits_per_sum(scene, name), posinf=0.0)
    deepest = max(_MOST_DRAWN // len(pattern), 1)
    highest = float(expected.max())
    if not highest > 0:
        return np.zeros((0, 2))
    # A run that goes on for ever fills the screen; its hits then keep the pattern's shape.
    expected *= min(1.0, MOST_HITS / expected.sum(), 0.7 * deepest / highest)
    highest = float(expected.max())
    depth = min(1 << math.ceil(math.log2(highest + 8 * math.sqrt(highest) + 16)), deepest)
    arrivals, spots = _draws(int(scene.run.seed), name, len(pattern), depth)
    order, step = np.nonzero(arrivals < expected)
    found = spots[order, step].astype(float)
    found[:, 0] += step - 0.5
    return found


@lru_cache(maxsize=8)
def _draws(seed: int, name: str, steps: int, depth: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """[order, step]. A greater depth only adds rows."""
    generator = np.random.default_rng([seed, zlib.crc32(name.encode(errors="replace"))])
    draws = generator.random((depth, steps, 3), np.float32)
    return np.cumsum(-np.log1p(-draws[..., 0]), axis=0), draws[..., 1:]
