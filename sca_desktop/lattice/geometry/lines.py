"""Lines on the lattice: the bonds that they cut, and the cells that they pass."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.wrapping import Middles, images
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import TOLERANCE, Point

Points = NDArray[np.float64]
"""[point, axis]"""
Cells = tuple[NDArray[np.intp], ...]


def clipped(
    domain: Domain, starts: Points, ends: Points, slack: float = 0.0, wraps: Middles | None = None
) -> tuple[Points, Points]:
    """The parts of some segments on the grid, or within `slack` of it. Axes that wrap have no end."""
    reach = 0.5 + slack + TOLERANCE
    reaches = np.array(
        [
            np.inf if axis in (wraps or ()) else reach + _overhang(domain, axis)
            for axis in range(starts.shape[1])
        ]
    )
    low, high = -reaches, np.array(domain.size[: starts.shape[1]]) - 1 + reaches
    steps = ends - starts
    with np.errstate(all="ignore"):
        crossings = (low - starts) / steps, (high - starts) / steps
    level_inside = np.where((starts >= low) & (starts <= high), 0.0, np.inf)
    first = np.where(steps == 0, level_inside, np.minimum(*crossings)).max(axis=1, initial=0.0)
    last = np.where(steps == 0, 1.0, np.maximum(*crossings)).min(axis=1, initial=1.0)
    kept = first <= last
    starts, ends, steps = starts[kept], ends[kept], steps[kept]
    entering, leaving = starts + first[kept, None] * steps, ends - (1 - last[kept, None]) * steps
    return entering.clip(low, high), leaving.clip(low, high)


def _overhang(domain: Domain, axis: int) -> float:
    """How far a `wall` edge lies beyond the outermost cells' own half."""
    return max(domain.edge_gaps[axis] - 0.5, 0.0) if domain.edges[axis] == "wall" else 0.0


def continuations(domain: Domain, points: Points, axis: int) -> tuple[Points, Points]:
    """Segments through the margins of `axis`, from the points that come within half a cell of its ends."""
    size, margin, reach = domain.size[axis], domain.margins[axis], 0.5 + TOLERANCE
    sides = points[:, axis] <= reach, points[:, axis] >= size - 1 - reach
    starts = np.concatenate([points[side & (margin > 0)] for side in sides])
    ends = starts.copy()
    ends[:, axis] = size - 1 + margin
    ends[: sides[0].sum(), axis] = -margin
    return starts, ends


def crossed_bonds(domain: Domain, path: Sequence[Point]) -> list[Patch]:
    """For x and for y, the bonds that a polyline crosses or touches."""
    return [
        _bonds(domain, axis, *stretches) for axis, stretches in enumerate(crossed_stretches(domain, path))
    ]


def crossed_stretches(
    domain: Domain, path: Sequence[Point]
) -> list[tuple[Points, Points, NDArray[np.intp] | None]]:
    """For x and y: from where to where a polyline touches a row of bonds, and which row, if not in 1D."""
    axes = min(domain.axes, 2)
    copies = np.array(images(domain, [point[:axes] for point in path], TOLERANCE), float)
    copies = copies.reshape(len(copies), len(path), axes)
    starts, ends = clipped(domain, copies[:, :-1].reshape(-1, axes), copies[:, 1:].reshape(-1, axes))
    if axes == 1:
        return [(np.minimum(starts, ends)[:, 0], np.maximum(starts, ends)[:, 0], None)]
    corners = np.concatenate([starts, ends])
    onward = [continuations(domain, corners, axis) for axis in range(2)]
    starts, ends = (np.concatenate(parts) for parts in zip((starts, ends), *onward, strict=True))
    stretches: list[tuple[Points, Points, NDArray[np.intp] | None]] = []
    for axis in range(2):
        a0, a1, b0, b1 = starts[:, axis], ends[:, axis], starts[:, 1 - axis], ends[:, 1 - axis]
        segment, row = whole_numbers(np.minimum(b0, b1) - TOLERANCE, np.maximum(b0, b1) + TOLERANCE)
        rise = np.where(b1 == b0, TOLERANCE**2, b1 - b0)[segment]
        # Where each segment comes into and goes out of a hair's breadth round a row of bonds.
        into, out = (
            a0[segment] + (a1 - a0)[segment] * ((row + side - b0[segment]) / rise).clip(0, 1)
            for side in (-2 * TOLERANCE, 2 * TOLERANCE)
        )
        stretches.append((np.minimum(into, out), np.maximum(into, out), row))
    return stretches


def _bonds(domain: Domain, axis: int, low: Points, high: Points, rows: NDArray[np.intp] | None) -> Patch:
    """The bonds along `axis` that touch the stretches from `low` to `high` of some rows."""
    stretch, first = whole_numbers(low - 1 - TOLERANCE, high + TOLERANCE)
    if domain.periodic[axis]:
        first %= domain.size[axis]
    kept = first >= -domain.margins[axis]
    cells = [first[kept]]
    if rows is not None:
        cells.insert(1 - axis, rows[stretch][kept])
    return Patch.at_cells(domain, cells, True)


def whole_numbers(low: Points, high: Points) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every whole number in each of some intervals, after the place of its interval."""
    first = np.ceil(low).astype(np.intp)
    counts = np.maximum(np.floor(high).astype(np.intp) - first + 1, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]


def spread(
    domain: Domain, points: Points, within: tuple[range, ...]
) -> tuple[NDArray[np.intp], Cells, NDArray[np.float64]]:
    """Shares each point linearly among the cells round it. Returns which point, the cell and the share.

    For extrapolation the shares are cubic, so that where a point lies in its cell does not matter.
    Points beyond the cells `within` get none. Along an axis that they leave out, they go to every cell.
    """
    on = np.ones(len(points), bool)
    for along, run in zip(points.T, within, strict=False):
        on &= (along >= run.start - 0.5 - TOLERANCE) & (along <= run.stop - 0.5 + TOLERANCE)
    if domain.for_extrapolation and min(map(len, within)) >= 4:
        near, shares = _cubic(domain, points[on], within)
    else:
        corners = np.array(list(itertools.product((0, 1), repeat=points.shape[1])))
        near = np.floor(points[on]).astype(np.intp)[:, None] + corners
        shares = (1 - np.abs(near - points[on, None])).prod(axis=2)
    point, corner = np.nonzero(np.abs(shares) > TOLERANCE)
    cells = [
        along % run.stop if periodic else along.clip(run.start, run.stop - 1)
        for along, run, periodic in zip(near[point, corner].T, within, domain.periodic, strict=False)
    ]
    owners, weights = np.flatnonzero(on)[point], shares[point, corner]
    for size in domain.size[points.shape[1] :]:
        cells = [*(np.tile(along, size) for along in cells), np.repeat(np.arange(size), len(owners))]
        owners, weights = np.tile(owners, size), np.tile(weights, size)
    return owners, tuple(cells), weights


def _cubic(domain: Domain, points: Points, within: tuple[range, ...]) -> tuple[NDArray[np.intp], Points]:
    """Lagrange's weights for four cells along each axis: [point, cell, axis], and [point, cell]."""
    first = np.floor(points).astype(np.intp) - 1
    for along, run, periodic in zip(first.T, within, domain.periodic, strict=False):
        if not periodic:
            along[...] = along.clip(run.start, run.stop - 4)
    u = points - first
    weights = np.stack([math.prod((u - j) / (i - j) for j in range(4) if j != i) for i in range(4)], axis=1)
    corners = np.array(list(itertools.product(range(4), repeat=points.shape[1])))
    return first[:, None] + corners, weights[:, corners, np.arange(points.shape[1])].prod(axis=2)
