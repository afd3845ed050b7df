"""Where paths start. They are spread evenly in probability, so that a few already outline the wave."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

_STEPS = np.array([(5**0.5 - 1) / 2, 2**0.5, 3**0.5, 7**0.5, 11**0.5, 13**0.5]) % 1
"""Irrational, and of no rational relation, so that their multiples fill a cube evenly."""
_INSIDE = 1e-9
_EMPTY = 0.05
"""Of the density on both sides of a place."""


@lru_cache(maxsize=8)
def _shifts(seed: int) -> NDArray[np.float64]:
    return np.random.default_rng(seed).random(len(_STEPS))


def _shares(numbers: NDArray[np.intp], seed: int) -> NDArray[np.float64]:
    """For each path, a few numbers between 0 and 1 that are its own."""
    return np.asarray(((numbers[:, None] * _STEPS + _shifts(seed)) % 1).clip(_INSIDE, 1 - _INSIDE))


def points_at(places: NDArray[np.float64], numbers: NDArray[np.intp], seed: int) -> NDArray[np.float64]:
    """Rows of x, y, z and a life: the loss that a path outlives, which is exponentially distributed."""
    points = np.zeros((len(places), 4))
    points[:, : places.shape[1]], points[:, 3] = places, -np.log(_shares(numbers, seed)[:, 3])
    return points


def _even_shares(marginal: NDArray[np.float64], count: int) -> NDArray[np.float64]:
    """The middles of equal parts of the probability. One in a gap or a node moves up by a quarter part."""
    shares = (np.arange(count) + np.array([[0.25], [0.5], [0.75]])) / max(count, 1)
    below = np.cumsum(marginal)
    before, here, after = marginal[np.searchsorted(below, shares * below[-1])]
    # Where rounding hides a gap, the middle is at one of its rims, which is as empty.
    return np.asarray(np.where(here < _EMPTY * np.minimum(before, after), shares[2], shares[1]))


def points_in(density: NDArray[np.float64], numbers: NDArray[np.intp], seed: int) -> NDArray[np.float64]:
    """A point for each of `numbers`, drawn from a density [z, y, x] one axis after the other.

    Along the first of those they lie at even steps of probability.
    """
    count = len(numbers)
    shares = [_even_shares(density.sum(axis=tuple(range(1, density.ndim))), count), *_shares(numbers, seed).T]
    rows, places = np.zeros(count, np.intp), np.zeros((count, density.ndim))
    for index, size in enumerate(density.shape):
        marginal = density.sum(axis=tuple(range(index + 1, density.ndim))).ravel()
        below = np.concatenate([[0.0], np.cumsum(marginal)])
        low, high = below[rows * size], below[(rows + 1) * size]
        wanted = low + shares[index] * (high - low)
        rows = (np.searchsorted(below, wanted, "right") - 1).clip(rows * size, (rows + 1) * size - 1)
        within = (wanted - below[rows]) / np.maximum(marginal[rows], np.finfo(float).tiny)
        places[:, -1 - index] = rows % size - 0.5 + within.clip(_INSIDE, 1 - _INSIDE)
    return points_at(places, numbers, seed)


def points_from(
    cells: NDArray[np.intp], rates: NDArray[np.float64], axes: int, numbers: NDArray[np.intp], seed: int
) -> NDArray[np.float64]:
    """A point for each of `numbers`, in one of the cells that a source feeds at these rates."""
    shares, sums = _shares(numbers, seed), np.cumsum(rates)
    chosen = cells[np.searchsorted(sums, shares[:, 0] * sums[-1]), :axes]
    return points_at(chosen + shares[:, [1, 2, 4][:axes]] - 0.5, numbers, seed)
