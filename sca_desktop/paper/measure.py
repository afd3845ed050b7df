"""Numbers read off recorded runs: frequencies, velocities, peaks and spectra."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import find_peaks

from sca_desktop.paper.runs import Film, Reals


def frequency_of(film: Film) -> float:
    """The rate at which a nearly stationary state turns. It must turn less than π between frames."""
    overlap = np.einsum("x,tx->t", film.psi[0].conj(), film.psi)
    return -float(np.polyfit(film.cycles, np.unwrap(np.angle(overlap)), 1)[0])


def vertex(values: Reals, index: Any) -> Any:
    """Where the parabola through three neighbouring samples turns, in samples."""
    before, at, after = (values.take(index + step, mode="wrap") for step in (-1, 0, 1))
    return index + (before - after) / (2 * (before - 2 * at + after))


def peak_of(probability: Reals) -> float:
    """The position of a packet's peak on a ring, to a small part of a cell."""
    # Odd and even cells differ a little, which would pull the peak to one of them.
    smooth = (np.roll(probability, 1) + 2 * probability + np.roll(probability, -1)) / 4
    return float(vertex(smooth, smooth.argmax()))


def peak_velocity(film: Film) -> float:
    """The mean velocity of a packet's peak, which must move less than half the ring between frames."""
    path = np.unwrap([peak_of(frame) for frame in film.probability], period=film.psi.shape[-1])
    return float((path[-1] - path[0]) / (film.cycles[-1] - film.cycles[0]))


def centre_of(probability: Reals) -> float:
    return float(np.average(np.arange(probability.size), weights=probability))


def spread_of(probability: Reals) -> float:
    """The standard deviation of position."""
    offsets = np.arange(probability.size) - centre_of(probability)
    return float(np.sqrt(np.average(offsets**2, weights=probability)))


def fringes_of(pattern: Reals) -> NDArray[np.intp]:
    """The cells at which a screen's pattern peaks, without the fine ripples of waves that meet head on."""
    return np.asarray(find_peaks(pattern, prominence=0.02 * pattern.max(), width=8)[0], np.intp)


def frequencies_from_minima(signal: Reals, every: int) -> tuple[Reals, Reals]:
    """Cycles and frequencies from a signal like |sin ωt|, whose minima are π/ω apart."""
    minima = find_peaks(-signal, prominence=0.1 * np.ptp(signal))[0]
    # Squared, the cusp of a minimum is a parabola.
    times = every * vertex(signal**2, minima)
    return times[1:], np.pi / np.diff(times)


def spectrum_of(signal: Reals, every: int) -> tuple[Reals, Reals]:
    """Amplitude against ω, halved so that |sin ωt| has its first line at ω."""
    window = np.hanning(signal.size)
    padded = 8 * signal.size
    lines = np.fft.rfft((signal - np.average(signal, weights=window)) * window, padded)
    return np.asarray(np.pi * np.fft.rfftfreq(padded, every), float), 2 * np.abs(lines) / window.sum()
