"""Which cells a region covers."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.averaging import averaged, tent_share
from sca_desktop.lattice.geometry.wrapping import Middles, middles_of, wound
from sca_desktop.lattice.patches import WHOLE_AXIS, Index, Patch
from sca_desktop.scene import (
    TOLERANCE,
    Coordinates,
    Point,
    Profile,
    ProfileError,
    Region,
    SpatialFunction,
    cell_centres,
)

HALF_A_CELL = 0.5 - TOLERANCE / 2


@dataclass(frozen=True, eq=False)
class Cover:
    """A block of the grid's cells, and how much of each is covered."""

    domain: Domain
    cells: tuple[range, ...]
    share: NDArray[Any]
    """It has all the axes, and broadcasts to the block."""
    spin: Point | None = None
    """Of a detector that counts only the spin along this unit vector."""

    @classmethod
    def of_grid(cls, domain: Domain) -> "Cover":
        """The whole grid, without its margins."""
        return cls(domain, domain.grid_cells, np.ones((1,) * domain.axes))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(run) for run in reversed(self.cells))

    @property
    def empty(self) -> bool:
        return 0 in self.shape or not self.share.any()

    def index(self, values: NDArray[Any]) -> Index:
        """Where `values`, which broadcast to the block, belong in the lattice."""
        window, grid = self.domain.window(self.cells), self.domain.grid_window
        parts = zip(window, grid, np.broadcast_shapes(values.shape, self.share.shape), strict=True)
        return tuple(WHOLE_AXIS if part == whole and size == 1 else part for part, whole, size in parts)

    def total(self, density: NDArray[np.float64]) -> float:
        """What it covers of a field that is shaped like the lattice."""
        return 0.0 if self.empty else float((density[self.domain.window(self.cells)] * self.share).sum())

    def patch(self, values: NDArray[Any]) -> Patch:
        return Patch(self.index(values), values)

    def sample(self, field: SpatialFunction) -> NDArray[Any]:
        """The values of `field`, which needs to have them only in the covered cells."""
        at = cell_centres(self.cells)
        try:
            return field(at)
        except ProfileError:
            # A tent reaches cells whose centres lie outside.
            covered = np.broadcast_to(self.share > 0.5 * self.domain.tents, self.shape)
            values = np.zeros(self.shape)
            values[covered] = field(tuple(np.broadcast_to(axis, self.shape)[covered] for axis in at))
            return values

    def mean(self, field: SpatialFunction, derived: SpatialFunction | None = None) -> NDArray[Any]:
        """`sample`, but where the lattice is only a method a formula is averaged over jumps and poles.

        A function that is `derived` from it is taken in its place.
        """
        if self.domain.scaled and isinstance(field, Profile):
            with suppress(ProfileError):
                return averaged(self.domain, self.cells, field, derived=derived)
        return self.sample(derived or field)


def cover(domain: Domain, region: Region, *, by_share: bool, outward: bool = True) -> Cover:
    """The cells that a region covers, by their share or by their centres.

    With `outward`, what comes within half a cell of the outermost centres reaches an absorbing edge.
    """
    wraps = middles_of(domain, region.bounds())
    cells = near_cells(region, domain.grid_cells, wraps)
    at = cell_centres(cells)
    share = _covered(region, at, by_share)
    if by_share and domain.tents and share.size > 1:
        share = tent_share(domain, region, cells, wraps)
    for axis, (run, size) in enumerate(zip(cells, domain.size, strict=True)):
        if not (outward and domain.margins[axis] and share.size and share.shape[-1 - axis] > 1):
            continue
        along = np.moveaxis(share, -1 - axis, 0)
        for cell, place, inward in ((0, 0, 1), (size - 1, -1, -1)):
            if cell in run:
                edge, inner = along[place, ...], along[place + inward]
                near = _holds(region, at, axis, cell + inward * HALF_A_CELL, edge.shape)
                near = near | _holds(region, at, axis, cell + inward * HALF_A_CELL / 2, edge.shape)
                edge[...] = np.maximum(edge, inner * (near | (edge > 0))) if by_share else edge | near
    return _wound(Cover(domain, cells, share), wraps)


def cover_plaquettes(domain: Domain, region: Region, *, by_share: bool) -> Cover:
    """The squares between four cell centres in the xy plane, each filed under its lowest corner."""
    wraps = middles_of(domain, region.bounds())
    squares = (*(range(-1, size) for size in domain.size[:2]), *domain.grid_cells[2:])
    cells = list(near_cells(region, squares, wraps))
    x, y, *z = cell_centres(cells)
    share = _covered(region, (x + 0.5, y + 0.5, *z), by_share).astype(float)
    for axis, size in enumerate(domain.size[:2]):
        if axis in wraps:
            continue
        run = cells[axis]
        if share.size and share.shape[-1 - axis] > 1 and (-1 in run or size - 1 in run):
            widths = [(0, 0)] * share.ndim
            widths[-1 - axis] = run.start + 1, size - run.stop
            along = np.moveaxis(np.pad(share, widths), -1 - axis, 0)
            # The square before the first cell and the one after the last are one on a periodic axis.
            along[-1] = np.minimum(along[-1] + along[0], 1) if domain.periodic[axis] else along[-2]
            share, cells[axis] = np.moveaxis(along[1:], 0, -1 - axis), range(size)
        else:
            cells[axis] = range(max(run.start, 0), run.stop)
    return _wound(Cover(domain, tuple(cells), share), wraps)


def near_cells(region: Region, cells: tuple[range, ...], wraps: Middles) -> tuple[range, ...]:
    """Those of a block of `cells` that are near a region. Along the axes that it `wraps` round, any."""
    near = list(cells)
    for axis, ((low, high), run) in enumerate(zip(region.bounds(), cells, strict=False)):
        first, stop = math.floor(low) - 1, math.ceil(high) + 2
        near[axis] = (
            range(first, stop) if axis in wraps else range(max(first, run.start), min(stop, run.stop))
        )
    return tuple(run or range(0) for run in near)


def _wound(block: Cover, wraps: Middles) -> Cover:
    share, cells = block.share, list(block.cells)
    if 0 in block.shape:
        return Cover(block.domain, (range(0),) * len(cells), share) if wraps else block
    for axis in wraps:
        share, cells[axis] = wound(share, cells[axis], axis, block.domain.size[axis])
    return Cover(block.domain, tuple(cells), np.minimum(share, share.dtype.type(1)) if wraps else share)


def _covered(region: Region, at: Coordinates, by_share: bool) -> NDArray[Any]:
    if not all(axis.size for axis in at):
        return np.zeros((0,) * len(at), bool)
    return np.array(region.share(at) if by_share else region.contains(at), ndmin=len(at))


def _holds(
    region: Region, at: Coordinates, axis: int, position: float, shape: tuple[int, ...]
) -> NDArray[np.bool_]:
    """The region's cross-section at `position` along `axis`."""
    moved = (*at[:axis], np.full((1,) * (axis + 1), position), *at[axis + 1 :])
    section = np.array(region.contains(moved), ndmin=len(at)).squeeze(-1 - axis)
    return np.broadcast_to(section, shape)
