"""The levels of a 1D scene on its energy diagram, each with its state drawn along it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.render.frame import EnergyAxis, Lines
from sca_desktop.render.theme import Series
from sca_desktop.render.wave.spacetime import strongest

_DEPTH, _ROOM = 1.2, 2.4
"""How far below the wave's axis the floor of a magnified well lies, and the most that its levels take."""
_LEAST_ROOM = 0.4
"""Levels that take less than this on the potential's own axis get a magnified one."""
_STEP = 1.6
_FAINT = 0.02
_LOWEST, _HIGHEST = 0.05, 0.16
"""Of a state's curve."""
_MOST_POINTS = 500
_NEARLY_ALL = 0.98


def axis_with_levels(usual: EnergyAxis | None, floor: float, energies: NDArray[np.float64]) -> EnergyAxis:
    """The `usual` axis if it shows the levels well, else one on which they fill the panel."""
    low, high = float(energies[0]), float(energies[-1])
    floor = max(floor, low - max(abs(low), high - low))  # The tip of a pole is not worth the room.
    span = max(high - floor, 1e-12)
    if usual and usual.gain * span >= _LEAST_ROOM and usual.height(high) <= _ROOM - _DEPTH:
        return usual
    # In steps, so that levels are seen to move as their well is dragged.
    gain = _ROOM / _STEP ** math.ceil(math.log(span, _STEP))
    return EnergyAxis(gain, floor + _DEPTH / gain)


def mean_energy(psi: NDArray[Any], energies: NDArray[np.float64], states: NDArray[Any]) -> float | None:
    """The mean energy of a wave that is a mix of these `states`, and None for any other."""
    weights = np.abs(states.conj() @ psi) ** 2 / np.linalg.norm(states, axis=1) ** 2
    if not weights.sum() > _NEARLY_ALL * np.vdot(psi, psi).real:
        return None
    return float(np.average(energies, weights=weights))


def level_lines(axis: EnergyAxis, energies: NDArray[np.float64], states: NDArray[Any]) -> list[Lines]:
    """A line at each energy for as far as its state reaches, and the state about that line."""
    heights = axis.height(energies)
    gaps = np.abs(np.subtract.outer(heights, heights))
    # The two states of a doublet share a line, and need no room between them.
    sizes = (0.5 * gaps.min(axis=1, where=gaps > _LOWEST / 2, initial=np.inf)).clip(_LOWEST, _HIGHEST)
    rungs, curves = [], []
    for height, size, state in zip(heights, sizes, states, strict=True):
        amplitude = np.abs(state)
        first, last = np.flatnonzero(amplitude > _FAINT * amplitude.max())[[0, -1]]
        # Its first lobe is upright, so that it does not flip from one frame to the next.
        lobe = state[np.argmax(amplitude > 0.3 * amplitude.max())]
        values = (state * abs(lobe) / lobe).real[first : last + 1] / amplitude.max()
        kept = strongest(values, _MOST_POINTS)
        rungs.append(np.array([[first, height], [last, height]], float))
        curves.append(np.column_stack([first + kept, height + size * values[kept]]))
    return [Lines(Series.LEVEL, rungs, "Levels"), Lines(Series.STATE, curves, "States")]
