"""Where a wall crosses a bond without covering either of its cells."""

import itertools
import math

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.lattice.domain import slabs
from sca_desktop.lattice.geometry.coverage import HALF_A_CELL
from sca_desktop.lattice.geometry.lines import whole_numbers
from sca_desktop.lattice.geometry.solid import BondPoints, Solid
from sca_desktop.scene import TOLERANCE, cell_centres

HAIR = 10 * TOLERANCE
_FINEST = 256
"""The samples on a bond next to a thin part that is known."""
_SEARCH_POINTS = 1 << 18
_BONDS_AT_ONCE = 1024
_ROW_STEPS = 0.7548776662466927, 0.5698402909980532
"""Multiples of these, less whole numbers, fill the unit interval evenly."""


def outline_points(solid: Solid, outline: BaseGeometry) -> list[BondPoints]:
    """For x and y: the points inside, just beside each crossing of the outline and midway between two."""
    parts = shapely.get_parts(shapely.get_parts(outline))
    lines = np.concatenate([shapely.get_rings(parts), parts[shapely.get_dimensions(parts) == 1]])
    corners, line = shapely.get_coordinates(lines, return_index=True)
    joined = line[1:] == line[:-1]
    starts, ends = corners[:-1][joined], corners[1:][joined]
    found = []
    for axis in range(2):
        across, run = 1 - axis, solid.cells[1 - axis]
        tries = [(0.0, run.start, run.stop - 1)]
        if solid.domain.margins[across]:
            last = solid.domain.size[across] - 1
            tries += [(HALF_A_CELL, 0, 0), (-HALF_A_CELL, last, last)]
        rows, places = np.concatenate([_crossings(starts, ends, axis, *rows) for rows in tries], axis=1)
        ranks = np.lexsort((places, rows))
        rows, places = rows[ranks], places[ranks]
        rows = np.concatenate([rows, rows, rows, rows[1:]])
        places = np.concatenate([places - HAIR, places, places + HAIR, (places[1:] + places[:-1]) / 2])
        kept = (places >= solid.cells[axis].start) & (places < solid.cells[axis].stop - 1)
        kept &= (rows >= run.start) & (rows < run.stop)
        first, offsets = np.divmod(places[kept], 1)
        cells = np.column_stack([first, rows[kept]][:: 1 - 2 * axis]).astype(np.intp)
        inside = solid.along(axis, cells, offsets[:, None])[:, 0]
        found.append(BondPoints(cells[inside], offsets[inside]))
    return found


def _crossings(
    starts: NDArray[np.float64], ends: NDArray[np.float64], axis: int, shift: float, first: int, last: int
) -> NDArray[np.float64]:
    """The rows from `first` to `last`, each moved by `shift`, that segments cross, and where along `axis`."""
    a0, a1, b0, b1 = starts[:, axis], ends[:, axis], starts[:, 1 - axis] - shift, ends[:, 1 - axis] - shift
    low, high = np.minimum(b0, b1) - TOLERANCE, np.maximum(b0, b1) + TOLERANCE
    segment, rows = whole_numbers(low.clip(first, last + 1), high.clip(first - 1, last))
    shares = ((rows - b0[segment]) / np.where(b1 == b0, 1, b1 - b0)[segment]).clip(0, 1)
    return np.array([rows, a0[segment] + shares * (a1 - a0)[segment]])


def sampled_points(solid: Solid) -> list[BondPoints]:
    """For each axis, points inside the region on bonds whose cells are both outside.

    A coarse search meets a thin part somewhere. From there it is followed, bond by bond, with a fine one.
    """
    axes = range(solid.axes)
    seen = np.zeros((solid.axes, *solid.shape), bool)
    fresh = [_search(solid, axis) for axis in axes]
    found = [[points] for points in fresh]
    round_about = np.array(list(itertools.product((-1, 0, 1), repeat=solid.axes)))
    fine = (np.arange(_FINEST) + 0.5) / _FINEST
    while len(known := np.concatenate([points.cells for points in fresh])):
        near = (np.unique(known, axis=0)[:, None] + round_about).reshape(-1, solid.axes)
        for axis in axes:
            bonds = near[solid.within_bounds(axis, near)]
            bonds = bonds[solid.open_bonds(axis, bonds)] - solid.corner
            flat = np.unique(np.ravel_multi_index(tuple(bonds.T[::-1]), solid.shape))
            flat = flat[~seen[axis].flat[flat]]
            seen[axis].flat[flat] = True
            cells = np.column_stack(np.unravel_index(flat, solid.shape)[::-1]) + solid.corner
            batches = np.array_split(cells, len(cells) // _BONDS_AT_ONCE + 1)
            inside = np.concatenate([solid.along(axis, batch, fine) for batch in batches])
            hit = inside.any(axis=1)
            ends = fine[inside[hit].argmax(axis=1)], fine[::-1][inside[hit, ::-1].argmax(axis=1)]
            fresh[axis] = BondPoints(np.tile(cells[hit], (2, 1)), np.concatenate(ends))
            found[axis].append(fresh[axis])
    return [BondPoints(*map(np.concatenate, zip(*points, strict=True))) for points in found]


def _search(solid: Solid, axis: int) -> BondPoints:
    """A few samples on every bond, at other offsets in each row, so that no sheet lies between them all."""
    count = min(max(_SEARCH_POINTS // math.prod(solid.shape), 1), _FINEST)
    cells, offsets = [np.zeros((0, solid.axes), np.intp)], [np.zeros(0)]
    for part, block in slabs(solid.cells, _SEARCH_POINTS // count):
        at = list(cell_centres(block))
        others = zip(_ROW_STEPS, at[:axis] + at[axis + 1 :], strict=False)
        start = sum((step * along for step, along in others), np.full((1,) * solid.axes, 0.5)) % 1
        tried = np.add.outer(np.arange(count), start) / count
        for low, high in solid.region.bounds()[axis : axis + 1]:
            if high - low < 1:
                tried = np.concatenate([tried, np.full((1, *start.shape), (low + high) / 2 % 1)])
        at[axis] = at[axis] + tried
        outside = ~np.broadcast_to(solid.inside, solid.shape)[part]
        hits = np.broadcast_to(solid.contains(tuple(at)), (len(tried), *outside.shape)) & outside
        index = np.unravel_index(np.flatnonzero(hits), hits.shape)
        bonds = np.column_stack(index[:0:-1]) + np.array([run.start for run in block], np.intp)
        kept = solid.open_bonds(axis, bonds)
        cells.append(bonds[kept])
        offsets.append(np.broadcast_to(tried, hits.shape)[index][kept])
    return BondPoints(np.concatenate(cells), np.concatenate(offsets))


def separating(solid: Solid, points: list[BondPoints], *, with_tips: bool) -> list[BondPoints]:
    """The points on bonds that a wave cannot simply go round, and `with_tips` those where a thin part ends.

    The others only graze a thick part.
    """
    if not any(len(some.cells) for some in points):
        return points
    inside, steps = (
        np.pad(np.broadcast_to(solid.inside, solid.shape), 1, "edge"),
        np.eye(solid.axes, dtype=int),
    )
    crossed = np.zeros((solid.axes, *inside.shape), bool)

    def index(cells: NDArray[np.intp]) -> tuple[NDArray[np.intp], ...]:
        return tuple((cells - solid.corner + 1).T[::-1])

    for bonds, some in zip(crossed, points, strict=True):
        bonds[index(some.cells)] = True
    found = []
    for axis, (cells, offsets) in enumerate(points):
        spare = np.zeros(len(cells), bool)
        for across, sign in itertools.product(set(range(solid.axes)) - {axis}, (-1, 1)):
            aside, ends = sign * steps[across], (cells, cells + steps[axis])
            free = solid.open_bonds(axis, cells + aside) & ~crossed[axis][index(cells + aside)]
            for end in ends:
                free &= ~crossed[across][index(end + np.minimum(aside, 0))]
                free &= inside[index(end - aside)] | (not with_tips)
            spare |= free
        found.append(BondPoints(cells[~spare], offsets[~spare]))
    return found
