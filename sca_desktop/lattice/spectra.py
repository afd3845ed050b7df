"""Which wave numbers a source holds, from its ψ itself, sampled between the cells."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene import Bounds, Coordinates, Point, SpatialFunction

_SAMPLES_PER_AXIS = {1: 2048, 2: 128, 3: 28}
_MOST_MODES = {1: 1 << 15, 2: 320, 3: 48}
_FEWEST_MODES = {1: 4096, 2: 128, 3: 32}
_JOINT_SAMPLES = 256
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
    along: Point
    """√⟨k²⟩ along each axis."""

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
    density = np.abs(values_of(wave, at)) ** 2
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
    psi = values_of(wave, at)
    if not (largest := np.abs(psi).max()) > 0:
        return None
    psi = psi / largest
    total, mean, along = float((np.abs(psi) ** 2).sum()), [], []
    for axis in range(len(at)):
        ahead, behind = (
            (values_of(wave, shifted(at, axis, step)) / largest - psi) / step for step in (_NUDGE, -_NUDGE)
        )
        # The gentler one, in case a point has landed beside a jump.
        slope = np.where(np.abs(ahead) > 2 * np.abs(behind), behind, ahead)
        mean.append(float((psi.conj() * slope).imag.sum()) / total)
        along.append(math.sqrt(float((np.abs(slope) ** 2).sum()) / total))
    return WaveNumbers(tuple(mean), math.hypot(*along), at, np.abs(psi) ** 2 / total, tuple(along))


class WaveSpectrum(NamedTuple):
    """How a wave's probability is spread over wave numbers, in rad/cell."""

    mean: float
    """⟨|k|⟩."""
    low: float
    high: float
    """A sixth of the probability lies below `low`, and a sixth above `high`."""
    too_short: float
    """The largest share, along one axis, that the tails carry beyond the top speed."""
    between_cells: float
    """By what share the probability changes when it is sampled between the cells."""


def wave_spectrum(wave: SpatialFunction, numbers: WaveNumbers, size: tuple[int, ...]) -> WaveSpectrum:
    """The spectrum of a wave on the cells of a grid, from every nth one if it covers very many."""
    at, strides, modes = [], [], []
    for axis, (points, cells) in enumerate(zip(numbers.at, size, strict=True)):
        first, last = max(math.floor(points.min()) - 1, 0), min(math.ceil(points.max()) + 1, cells - 1)
        strides.append(math.ceil((last + 1 - first) / _MOST_MODES[len(size)]))
        at.append(np.arange(first, last + 1, strides[-1], dtype=float).reshape(-1, *(1,) * axis))
        padded = at[-1].size if last + 1 - first == cells else max(at[-1].size, _FEWEST_MODES[len(size)])
        modes.append(padded)
    spreads = np.sqrt(np.maximum(np.square(numbers.along) - np.square(numbers.mean), 0))
    psi = values_of(wave, tuple(at))
    largest = float(np.abs(psi).max())
    if not largest > 0 or any(n > 1 and n * spread > 1.2 for n, spread in zip(strides, spreads, strict=True)):
        return WaveSpectrum(numbers.rms, numbers.rms, numbers.rms, 0.0, 0.0)
    psi = psi / largest
    on_cells, between_cells = float((np.abs(psi) ** 2).sum()), 0.0
    if max(strides) == 1:
        between = np.abs(values_of(wave, tuple(axis + _OFF_CENTRE for axis in at))).clip(0, 1e9 * largest)
        off_cells = float(((between / largest) ** 2).sum())
        between_cells = abs(off_cells - on_cells) / max(off_cells, on_cells)
    ks = []
    for points, stride, count, mean in zip(at, strides, modes, numbers.mean, strict=True):
        # Coarse samples are enough for the envelope alone.
        carrier = mean if stride > 1 else 0.0
        psi = psi * np.exp(-1j * carrier * points) if carrier else psi
        ks.append((carrier + math.tau * np.fft.fftfreq(count, stride)).reshape(-1, *points.shape[1:]))
    power = np.abs(np.fft.fftn(psi, modes[::-1], range(len(modes)))) ** 2
    power /= power.sum()
    sizes = np.sqrt(sum(k**2 for k in ks))
    shares, edges = np.histogram(sizes, 4096, weights=power)
    low, high = (float(edges[np.searchsorted(np.cumsum(shares), share) + 1]) for share in (1 / 6, 5 / 6))
    tails = (float((power * (np.abs(k) > tail_start(float((power * np.abs(k)).sum())))).sum()) for k in ks)
    return WaveSpectrum(float((power * sizes).sum()), low, high, max(tails), between_cells)


def sections_of(wave: SpatialFunction, cells: int) -> list[SpatialFunction]:
    """A wave of two particles along x1 and along x2, through its peak. They stand for each one's wave."""
    at = sample_points(((-0.5, cells - 0.5),) * 2, _JOINT_SAMPLES)
    row, column = np.unravel_index(np.abs(values_of(wave, at)).argmax(), (_JOINT_SAMPLES,) * 2)
    first, second = np.asarray(at[0][column]), np.asarray(at[1][row, 0])
    return [lambda along: wave((along[0], second)), lambda along: wave((first, along[0]))]


def tail_start(k: float) -> float:
    """The wave number from which a wave's tails count as too short, if its mean along the axis is `k`."""
    return max(math.pi / 2, k + 0.35)


def shifted(at: Coordinates, axis: int, step: float) -> Coordinates:
    return (*at[:axis], at[axis] + step, *at[axis + 1 :])


def values_of(wave: SpatialFunction, at: Coordinates) -> NDArray[Any]:
    """A wave at every one of the points, and 0 where it has no finite value."""
    with np.errstate(all="ignore"):
        values = np.nan_to_num(wave(at), posinf=0, neginf=0).clip(-1e150, 1e150)
    return np.broadcast_to(values, np.broadcast_shapes(*(axis.shape for axis in at)))
