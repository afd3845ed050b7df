"""A part of space, and the share of each cell that it covers."""

from functools import cache
from typing import ClassVar

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.geometry import Bounds, Coordinates

_SAMPLES = 64
_CELLS_AT_ONCE = 16_384


class Region:
    """A part of space, which can say what points it contains."""

    whole_cells: ClassVar[bool] = False
    """Whether, as a wall, it is made of cells under every geometry."""

    @property
    def pictured(self) -> bool:
        """Whether it comes from a picture, whose lines are as thin as its pixels happen to be."""
        return False

    def sealed(self) -> "Region":
        """The same as a wall: parts that touch only at a corner let nothing through."""
        return self

    def why_empty(self) -> str | None:
        """Advice for its author, if it holds no point at any size."""
        return None

    def bounds(self) -> Bounds:
        """A box round it."""
        return ()

    def varies_along(self) -> int:
        """How many axes, from x on, `contains` looks at."""
        return len(self.bounds())

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        """Whether each point is inside; on the outline counts. The result broadcasts against `at`."""
        raise NotImplementedError

    def outline(self) -> BaseGeometry | None:
        """Its area in the xy plane, or None if only `contains` can tell (as in 1D and for solids)."""
        return None

    def share(self, cells: Coordinates) -> NDArray[np.float64]:
        """The covered share, 0 to 1, of each cell in a block laid out by `cell_centres`."""
        cells = cells[: max(self.varies_along(), 1)]
        shape = np.broadcast_shapes(*(axis.shape for axis in cells))
        inside = np.broadcast_to(self.contains(cells), shape)
        share = inside.astype(float)
        if share.size == 0:
            return share
        rim = np.nonzero(self._rim(cells, inside))
        offsets = _sample_offsets(len(cells))
        for first in range(0, len(rim[0]), _CELLS_AT_ONCE):
            batch = tuple(index[first : first + _CELLS_AT_ONCE] for index in rim)
            samples = tuple(
                axis.ravel()[index, None] + offset
                for axis, index, offset in zip(cells, batch[::-1], offsets, strict=True)
            )
            share[batch] = np.broadcast_to(self.contains(samples), samples[0].shape).mean(axis=1)
        return share

    def _rim(self, cells: Coordinates, inside: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The cells that the outline may pass through."""
        corners = tuple(np.append(axis - 0.5, axis[-1:] + 0.5, axis=0) for axis in cells)
        at_corners = np.broadcast_to(self.contains(corners), [size + 1 for size in inside.shape])
        rim = np.zeros(inside.shape, bool)
        for corner in np.ndindex(*(2,) * inside.ndim):
            rim |= inside != at_corners[tuple(slice(1, None) if high else slice(-1) for high in corner)]
        if len(cells) == 2 and (outline := self.outline()) is not None and not outline.is_empty:
            # A part thinner than a cell can slip between all the corners.
            (x0, x1), (y0, y1) = ((axis.min() - 0.5, axis.max() + 0.5) for axis in cells)
            near = shapely.clip_by_rect(shapely.boundary(outline), x0, y0, x1, y1)
            x, y = shapely.get_coordinates(shapely.segmentize(near, 0.25)).T
            rows, columns = (y - y0).astype(int), (x - x0).astype(int)
            rim[rows.clip(0, cells[1].size - 1), columns.clip(0, cells[0].size - 1)] = True
        return rim


@cache
def _sample_offsets(axes: int) -> NDArray[np.float64]:
    """A rank-1 lattice in the unit cell: no two points share a row, so an edge moves in fine steps."""
    steps = np.array([1, 19, 27])[:axes, None]
    return np.asarray((steps * np.arange(_SAMPLES) % _SAMPLES + 0.5) / _SAMPLES - 0.5)


class Everywhere(Region):
    """The region that holds all of space."""

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        return np.asarray(True)

    def share(self, cells: Coordinates) -> NDArray[np.float64]:
        return np.asarray(1.0)
