"""A wall's region as the lattice meets it, and the points along bonds at which it is probed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.coverage import HALF_A_CELL, near_cells
from sca_desktop.lattice.geometry.wrapping import folded, middles_of
from sca_desktop.scene import Coordinates, Region, cell_centres

_SLACK = 0.05
"""In cells: more than sealing adds to a region's box."""


class BondPoints(NamedTuple):
    """Points on the bonds along one axis."""

    cells: NDArray[np.intp]
    """[point, axis]: the coordinates of the bond's first cell."""
    offsets: NDArray[np.float64]
    """From that cell, 0 to 1."""


class Solid:
    """A region that wraps round periodic edges, ends at closed ones, and reaches absorbing ones.

    Its block of `cells` has one beyond each edge that is not absorbing, and is not wound round.
    """

    def __init__(self, domain: Domain, region: Region, *, past_centres: bool = True) -> None:
        """Without `past_centres`, nothing beyond the outermost centres is asked of the region."""
        self.domain, self.region = domain, region
        self.wraps = middles_of(domain, region.bounds())
        self._middles = {
            axis: at for axis, at in enumerate(domain.middle) if domain.periodic[axis]
        } | self.wraps
        self._gaps = [gap * past_centres for gap in domain.edge_gaps]
        ranges = zip(domain.size, domain.margins, strict=True)
        within = tuple(range(size) if margin else range(-1, size + 1) for size, margin in ranges)
        cells = near_cells(region, within, self.wraps)
        empty = not all(cells)
        inside = np.zeros((0,) * domain.axes, bool) if empty else self.contains(cell_centres(cells))
        self.axes = min(max(region.varies_along(), inside.ndim, 1), domain.axes)
        """How many axes it varies along. It extends along the others."""
        self.cells = cells[: self.axes]
        self.shape = tuple(map(len, self.cells[::-1]))
        self.inside = np.array(inside, ndmin=self.axes)
        """Whether each centre is inside. It broadcasts to `shape`."""
        self.corner = np.array([run.start for run in self.cells])

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        domain = self.domain
        moved = list(folded(domain, (*at, *(np.zeros(()),) * (domain.axes - len(at))), self._middles))
        for axis, (size, gap) in enumerate(zip(domain.size, self._gaps, strict=False)):
            if axis not in self.wraps and not (domain.periodic[axis] and gap):
                moved[axis] = np.clip(moved[axis], -gap, size - 1 + gap)
        inside = np.asarray(self.region.contains(tuple(moved)))
        for axis, along in enumerate(moved[: len(at)]):
            if domain.margins[axis] and (along.min() <= 0 or along.max() >= domain.size[axis] - 1):
                inside = self._reaching(inside, moved, axis)
        return inside

    def along(self, axis: int, cells: NDArray[np.intp], offsets: NDArray[np.float64]) -> NDArray[np.bool_]:
        """[cell, offset]: whether the points so far from some cells along an axis are inside."""
        if not len(cells):
            return np.zeros((0, offsets.shape[-1]), bool)
        at = [column[:, None].astype(float) for column in cells.T]
        at[axis] = at[axis] + offsets
        return np.broadcast_to(self.contains(tuple(at)), at[axis].shape)

    def at_centres(self, cells: NDArray[np.intp]) -> NDArray[np.bool_]:
        return np.asarray(np.broadcast_to(self.inside, self.shape)[tuple((cells - self.corner).T[::-1])])

    def open_bonds(self, axis: int, cells: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Which of these bonds lie in the block, and have both their cells outside the region."""
        step = np.arange(self.axes) == axis
        found = ((cells >= self.corner) & (cells + step < self.corner + self.shape[::-1])).all(axis=1)
        found[found] = ~(self.at_centres(cells[found]) | self.at_centres(cells[found] + step))
        return np.asarray(found)

    def within_bounds(self, axis: int, cells: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Which of these bonds may meet the region, by the box round it. At an edge all may."""
        found = np.ones(len(cells), bool)
        for along, (low, high) in enumerate(self.region.bounds()[: self.axes]):
            if not self.domain.periodic[along]:
                first, last = cells[:, along], cells[:, along] + (along == axis)
                at_an_edge = (first <= 0) | (last >= self.domain.size[along] - 1)
                found &= at_an_edge | ((last >= low - _SLACK) & (first <= high + _SLACK))
        return found

    def _reaching(
        self, inside: NDArray[np.bool_], at: list[NDArray[np.float64]], axis: int
    ) -> NDArray[np.bool_]:
        """Adds the points at an absorbing edge that the region comes within half a cell of."""
        if at[axis].shape != at[axis].shape[:1] + (1,) * axis or any(
            one.ndim != n + 1 for n, one in enumerate(at)
        ):
            at = list(np.broadcast_arrays(*at))
            inside = np.array(np.broadcast_to(inside, at[0].shape))
            edge = (at[axis] <= 0) | (at[axis] >= self.domain.size[axis] - 1)
            inside[edge] |= self._nearly([one[edge] for one in at], axis)
        elif inside.ndim > axis and inside.shape[-1 - axis] > 1:  # A block of cells keeps its broadcast form.
            edge = ((at[axis] <= 0) | (at[axis] >= self.domain.size[axis] - 1)).ravel()
            inside = inside.copy()
            index: Any = (..., edge, *(slice(None),) * axis)
            inside[index] |= self._nearly([*at[:axis], at[axis][edge], *at[axis + 1 :]], axis)
        return inside

    def _nearly(self, at: list[NDArray[np.float64]], axis: int) -> NDArray[np.bool_]:
        inward = np.where(at[axis] <= 0, HALF_A_CELL, -HALF_A_CELL)
        tries = ((*at[:axis], at[axis] + inward * share, *at[axis + 1 :]) for share in (0.5, 1))
        return np.asarray(np.logical_or(*map(self.region.contains, tries)))
