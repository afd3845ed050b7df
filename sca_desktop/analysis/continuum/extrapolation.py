"""From values on ever finer cells to the value for none, with an error bar.

Each two runs in a row give an *extrapolant*, by Richardson's rule for an error in a². What that leaves,
from higher orders, corners or the sampling of edges, shows in how the extrapolants still move.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

_SMOOTH_ORDER = 2.0
_TRUSTED_AT_FIRST, _TRUSTED = 0.3, 0.04
"""The least share of the last correction that the bar keeps: after three runs, and after more."""
_SAME_ORDER = 0.15
_ORDERS = np.linspace(0.05, 4.0, 80)
_NOTHING = 1e-11


def extrapolated(cells: Sequence[float], runs: Sequence[Values], slowest: float) -> tuple[Values, Values]:
    """The values at a cell of 0, and their error bars, which are infinite before the third run.

    `slowest` is the lowest order at which any part of the error may fall.
    """
    sizes, values = np.array(cells), np.array(runs)
    if len(sizes) < 3:
        return values[-1], np.full(values[-1].shape, np.inf)
    ratios, steps = sizes[:-1] / sizes[1:], np.diff(values, axis=0)
    corrections = steps / (ratios[:, None] ** _SMOOTH_ORDER - 1)
    extrapolants = values[1:] + corrections
    moves = np.abs(np.diff(extrapolants, axis=0))
    # An extrapolant that errs as a^p is left with its last move over (r^p − 1).
    ratio = float(np.sqrt(ratios[-1] * ratios[-2]))
    value, error = extrapolants[-1], moves[-1] * max(1 / (ratio**slowest - 1), 1)
    if len(sizes) == 3:
        error = np.maximum(error, _TRUSTED_AT_FIRST * np.abs(corrections[-1]))
    else:
        # One small move may be luck, so the one before it counts too.
        error = np.maximum.reduce([error, moves[-2] / ratio**2, _TRUSTED * np.abs(corrections[-1])])
        before, order = (
            measured_order(sizes[part], values[part]) for part in (slice(-4, -1), slice(-3, None))
        )
        steady = (np.abs(order - before) < _SAME_ORDER) & (order < _SMOOTH_ORDER - 2 * _SAME_ORDER)
        by_order = values[-1] + steps[-1] / (ratios[-1] ** order - 1)
        error = np.where(steady, np.maximum(error, np.abs(by_order - value)), error)
        value = np.where(steady & (order > slowest / 2), by_order, value)
    # What grows manyfold with each run, as in the front of a wave that coarse cells delay, has no bar yet.
    sizable = np.abs(values[-3:])
    growing = (sizable[2] > 3 * sizable[1]) & (sizable[1] > 3 * sizable[0]) & (sizable[2] > _NOTHING)
    return value, np.where(growing, np.inf, error)


def measured_order(cells: Values, values: Values) -> Values:
    """For three runs, the p with which each value goes as a^p; NaN where none does."""
    powers = cells[:, None] ** _ORDERS
    expected = (powers[1] - powers[0]) / (powers[2] - powers[1])
    with np.errstate(all="ignore"):
        found = (values[1] - values[0]) / (values[2] - values[1])
    # Steps that do not shrink, as those of a logarithm, count as the lowest order.
    return np.where(found > 0.8 * expected[0], np.interp(found, expected, _ORDERS, right=np.nan), np.nan)
