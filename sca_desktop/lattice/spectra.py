"""Which wave numbers a source holds, from its ψ itself, sampled between the cells."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene import Bounds, Coordinates, Point, SpatialFunction

_SAMPLES_PER_AXIS = {1: 2048, 2: 128, 3: 28}
_NUDGE = 1e-3
"""The step of a derivative, in cells."""
_FAINT = 1e-8
_OFF_CENTRE = 0.4871
"""Where in its interval a sample lies: away from the round numbers at which formulas jump."""


class WaveNumbers(NamedTuple):
    """The moments of a wave's spectrum in rad/cell, and where the wave is."""

    mean: Point
    rms: float
    """√⟨k²⟩."""
    at: Coordinates
    weights: NDArray[np.float64]
    """The share of the probability at each of the points `at`."""

    @property
    def spread(self) -> float:
        """The standard deviation of the wave vector."""
        return math.sqrt(max(self.rms**2 - math.hypot(*self.mean) ** 2, 0.0))


def sample_points(box: Bounds, count: int | None = None) -> Coordinates:
    """Evenly spaced points that fill a box, laid out to broadcast like `cell_centres`."""
    count = count or _SAMPLES_PER_AXIS[len(box)]
    shares = (np.arange(count) + _OFF_CENTRE) / count
    return tuple(
        (low + (high - low) * shares).reshape(-1, *(1,) * axis) for axis, (low, high) in enumerate(box)
    )


def wave_numbers(wave: SpatialFunction, box: Bounds, center: Point | None = None) -> WaveNumbers | None:
    """The spectrum of a wave within `box`, or None if it is 0 there. A narrow one is sought at `center`."""
    at = sample_points(box)
    density = np.abs(_values(wave, at)) ** 2
    if density.max() > 0:
        found = [
            axis.ravel()[index]
            for axis, index in zip(at, np.nonzero(density > _FAINT * density.max())[::-1], strict=True)
        ]
    elif center and len(center) == len(box):
        found = [np.array([along]) for along in center]
    else:
        return None
    steps = [(high - low) / axis.size for (low, high), axis in zip(box, at, strict=True)]
    near = zip(found, steps, box, strict=True)
    at = sample_points(
        tuple((max(f.min() - step, low), min(f.max() + step, high)) for f, step, (low, high) in near)
    )
    psi = _values(wave, at)
    if not (largest := np.abs(psi).max()) > 0:
        return None
    psi = psi / largest
    total, mean, squared = float((np.abs(psi) ** 2).sum()), [], 0.0
    for axis in range(len(at)):
        slope = (_values(wave, (*at[:axis], at[axis] + _NUDGE, *at[axis + 1 :])) / largest - psi) / _NUDGE
        mean.append(float((psi.conj() * slope).imag.sum()) / total)
        squared += float((np.abs(slope) ** 2).sum()) / total
    return WaveNumbers(tuple(mean), math.sqrt(squared), at, np.abs(psi) ** 2 / total)


def _values(wave: SpatialFunction, at: Coordinates) -> NDArray[Any]:
    with np.errstate(all="ignore"):
        values = np.nan_to_num(wave(at), posinf=0, neginf=0).clip(-1e150, 1e150)
    return np.broadcast_to(values, np.broadcast_shapes(*(axis.shape for axis in at)))
