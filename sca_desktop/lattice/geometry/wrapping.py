"""What reaches past a periodic edge comes back at the other one, unless it is longer than the period."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.scene import TOLERANCE, Bounds, Coordinates, Point, Profile, Region, SpatialFunction

Middles = dict[int, float]
"""For each axis along which something wraps, the middle of the period that holds it."""


def middles_of(domain: Domain, bounds: Bounds) -> Middles:
    """The axes along which something within `bounds` wraps."""
    return {
        axis: (low + high) / 2
        for axis, ((low, high), size) in enumerate(zip(bounds, domain.size, strict=False))
        if domain.exact and domain.periodic[axis] and high - low <= size + 4 * TOLERANCE
    }


def bounds_of(points: Sequence[Point]) -> Bounds:
    return tuple((min(along), max(along)) for along in zip(*points, strict=False))


def folded(domain: Domain, at: Coordinates, middles: Middles) -> Coordinates:
    """The points `at`, each moved by whole periods to lie nearest to `middles`."""
    moved = list(at)
    for axis, middle in middles.items():
        size = domain.size[axis]
        moved[axis] = at[axis] - size * np.floor((at[axis] - middle) / size + 0.5)
    return tuple(moved)


def onto_grid(domain: Domain, points: NDArray[np.float64], axes: Middles) -> NDArray[np.float64]:
    """[point, axis], moved by whole periods along `axes` to lie on the grid."""
    return np.column_stack(folded(domain, tuple(points.T), {axis: domain.middle[axis] for axis in axes}))


def point_on_grid(domain: Domain, point: Point) -> Point:
    return tuple(
        onto_grid(domain, np.array([point], float), middles_of(domain, bounds_of([point])))[0].tolist()
    )


def following(domain: Domain, region: Region, field: SpatialFunction) -> SpatialFunction:
    """`field` as it wraps with its region, as a lens's does. A formula sees the cell's own position."""
    middles = middles_of(domain, region.bounds())
    return (
        field if isinstance(field, Profile) or not middles else lambda at: field(folded(domain, at, middles))
    )


def period_shifts(domain: Domain, path: Sequence[Point], reach: float = 0.0) -> list[Point]:
    """The moves by whole periods that bring a part of a path within `reach` of the grid."""
    bounds = bounds_of(path)
    shifts: list[Sequence[int]] = [(0,)] * len(bounds)
    for axis in middles_of(domain, bounds):
        (low, high), size = bounds[axis], domain.size[axis]
        first, last = math.ceil((-0.5 - reach - high) / size), math.floor((size - 0.5 + reach - low) / size)
        shifts[axis] = [turns * size for turns in range(first, last + 1)]
    return list(itertools.product(*shifts))


def images(domain: Domain, path: Sequence[Point], reach: float = 0.0) -> list[list[Point]]:
    """The copies of a path, whole periods apart, that come within `reach` of the grid."""
    return [
        [tuple(at + by for at, by in zip(point, shift, strict=False)) for point in path]
        for shift in period_shifts(domain, path, reach)
    ]


def wound(values: NDArray[Any], cells: range, axis: int, size: int) -> tuple[NDArray[Any], range]:
    """A block that may reach past the ends of a periodic axis, as one on the grid. What overlaps is added."""
    first = cells.start % size
    if first + len(cells) <= size:
        return values, range(first, first + len(cells))
    along = np.moveaxis(values, -1 - axis, 0)
    along = np.broadcast_to(along, (len(cells), *along.shape[1:]))
    total = np.zeros((size, *along.shape[1:]), values.dtype)
    for start in range(-first, len(cells), size):
        part = along[max(start, 0) : start + size]
        total[max(-start, 0) :][: len(part)] += part
    return np.moveaxis(total, 0, -1 - axis), range(size)
