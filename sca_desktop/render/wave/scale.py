"""The amplitude that the colours are scaled to: it follows a wave that spreads, and ignores its fringes."""

import bisect
import math
import statistics

import numpy as np

from sca_desktop.lattice import RATE, inventory_of
from sca_desktop.render.wave.shading import HEADROOM, Magnitudes
from sca_desktop.scene import Scene
from sca_desktop.simulation import Snapshot

# Times are in units of 1/θ cycles, in which a wave of 10 cells travels about one cell.
_FALL_TIME = 25.0
_RISE_TIME = 15.0
_CREEP_TIME = 1500.0
_TOLERATED = 1.8
"""How far a peak may outgrow the scale before that gives way; a packet that meets its echo gains √3."""
_MOST = 3.0
_REMNANT = 0.15
"""Once less than this share of the wave is left, it fades instead of being turned up."""
_LEAST = 1e-15
_REMEMBERED = 4096


def typical_peak(amplitude: Magnitudes) -> float:
    """The amplitude that sets a colour scale.

    It is the height of the Gaussian with the same Σ|ψ|⁴/Σ|ψ|², or the highest value if that is lower.
    """
    peak = float(amplitude.max())
    if not _LEAST < peak < math.inf:
        return 0.0
    density = amplitude.ravel() * np.float32(1 / peak)
    density *= density
    total = float(density.sum())
    density *= density
    return peak * min(math.sqrt(2 ** (amplitude.ndim / 2) * float(density.sum()) / total), 1.0)


def emitted_amplitude(scene: Scene) -> float:
    """The amplitude that the strongest emitter will reach a wavelength away, in free space."""
    amplitudes, size = [0.0], scene.grid.size
    for _, start, end, wavelength, amplitude in inventory_of(scene).drives:
        length, ring = min(math.dist(start, end), math.hypot(*size)), math.tau * min(wavelength, max(size))
        front = (2, ring + 2 * length, ring * (ring / math.pi + length))[len(start) - 1]
        k = math.tau / wavelength
        flow = 2 * scene.physics.theta * max(math.sin(k), k / 10) * front * math.prod(size[len(start) :])
        amplitudes.append(abs(amplitude) * math.sqrt(RATE / flow))
    return max(amplitudes)


class ColourScale:
    """The colour scale of a run: the amplitude that counts as a typical peak.

    It is a function of the cycles so far: after a step back in time it is what it was then.
    """

    def __init__(self, hold: bool, fades: bool = True) -> None:
        """`fades` is False for an exposure, which stays after the wave has left."""
        self._hold, self._fades = hold, fades
        self._samples: list[float] = []
        self._history: list[tuple[int, float]] = []
        self._most_norm = 0.0

    def sample(self, amplitude: Magnitudes, snapshot: Snapshot, expected: float) -> None:
        """Notes a moment of a clip, for a scale that is held."""
        if self._remaining(snapshot) >= 1 and (peak := max(typical_peak(amplitude), expected)):
            self._samples.append(peak)

    def follow(self, amplitude: Magnitudes, snapshot: Snapshot, expected: float = 0.0) -> float:
        """`expected` is the amplitude that emitters will build up to, so that they start dark."""
        if self._hold and self._samples:
            # All but a brief flash must fit under the top of the colour bar.
            bright = float(np.percentile(self._samples, 80, method="lower"))
            return max(statistics.geometric_mean(self._samples), bright / HEADROOM)
        peak = max(typical_peak(amplitude), expected)
        if not peak:
            return self._history[-1][1] if self._history else 1.0
        ceiling = peak / math.sqrt(self._remaining(snapshot))
        if self._hold:
            self._samples.append(ceiling)
            return ceiling
        history, cycle = self._history, snapshot.cycle
        del history[bisect.bisect_right(history, (cycle, math.inf)) if cycle else 0 :]
        if not history:
            history.append((cycle, ceiling))
        then, scale = history[-1]
        elapsed = (cycle - then) * snapshot.scene.physics.theta
        if ceiling < scale:
            scale = _eased(scale, ceiling, elapsed / _FALL_TIME)
        elif peak > scale:
            scale = _eased(scale, max(scale, peak / _TOLERATED), elapsed / _RISE_TIME)
            scale = max(_eased(scale, peak, elapsed / _CREEP_TIME), peak / _MOST)
        if cycle > then:
            history.append((cycle, scale))
        if len(history) > _REMEMBERED:
            del history[1:-1:2]
        return scale

    def _remaining(self, snapshot: Snapshot) -> float:
        """1 while a good part of the wave is on the grid, and then in proportion to what is left."""
        initial = snapshot.norm + snapshot.absorbed - snapshot.emitted
        self._most_norm = max(self._most_norm if snapshot.cycle else 0.0, snapshot.norm, min(initial, 1.0))
        return (
            min(snapshot.norm / self._most_norm / _REMNANT, 1.0) if self._fades and snapshot.norm > 0 else 1.0
        )


def _eased(value: float, target: float, time: float) -> float:
    return float(target * (value / target) ** math.exp(-time))
