"""The cells that are stepped: the grid, and a margin beyond each absorbing edge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import MOST_STRETCHED_THETA, Field, Fields, Window, cell_widths
from sca_desktop.scene import Physics, Point, Scene

_STRETCHED_CELLS = {1: (192, 192, 384), 2: (24, 56, 120), 3: (20, 48, 52)}
_LARGE_THETAS = (0.2, 0.42)
"""Above each the next width holds: a packet's faint partner near the top of the band grows with θ."""
# Margins that damp instead: under the paper's rule, with a coin, and where θ is too large to stretch.
_WAVELENGTHS_DEEP = {1: 4.0, 2: 3.0, 3: 2.6}
_THINNEST = {1: 64, 2: 20, 3: 16}
_THICKEST = {1: 1024, 2: 120, 3: 52}
_RESTING_WAVELENGTH = {1: 40.0, 2: 20.0, 3: 10.0}
"""What a margin is fitted to when no source has a wavelength."""
_ROUND_TRIP_LOSS = 12.0
"""The fastest wave returns from the far end of a margin with exp(−this) of its probability."""


@dataclass(frozen=True)
class Domain:
    """The cells that are stepped.

    Tuples have x first; shapes and windows are [z, y, x]. The *lattice* is the grid with its margins.
    """

    size: tuple[int, ...]
    edges: tuple[str, ...]
    margins: tuple[int, ...]
    """Even, so that a bond is in the same layer with and without them."""
    edge_gaps: tuple[float, ...] = (0.5, 0.5, 0.5)
    """For each axis, the distance from the outermost centres to the edge as it is drawn."""
    refinement: float = 1.0
    """The cells in one cell of a scene in lattice units; 0 in real units, which have none of their own."""
    exact: bool = False
    """Whether walls act at their drawn faces, and elements wrap round periodic edges."""
    scaled: bool = False
    for_extrapolation: bool = False
    """As in the scene's `Scale`."""
    of_a_pair: bool = False
    """Whether it is the line of one of two particles, which has no finer cells than a plane has."""

    @classmethod
    def of(cls, scene: Scene) -> "Domain":
        """With two particles it is the plane of x1 and x2."""
        grid, physics, copies = scene.grid, scene.physics, scene.physics.particles
        axes = grid.axes * copies
        if can_stretch(physics, physics.theta):
            width = _STRETCHED_CELLS[axes][sum(physics.theta > large for large in _LARGE_THETAS)]
        else:
            lengths = [element.own_wavelength or 0.0 for element in scene.elements if element.enabled]
            wanted = _WAVELENGTHS_DEEP[axes] * (max(lengths, default=0) or _RESTING_WAVELENGTH[axes])
            width = 2 * round(min(max(wanted, _THINNEST[axes]), _THICKEST[axes]) / 2)
        edges = grid.edge_per_axis * copies
        return cls(
            grid.size * copies,
            edges,
            tuple(width * (edge == "absorbing") for edge in edges),
            scene.scale.edge_gaps[:1] * 2 if copies == 2 else scene.scale.edge_gaps,
            0.0 if scene.units.real else 1 / scene.scale.cell,
            exact=scene.physics.exact,
            scaled=scene.scale.scaled,
            for_extrapolation=scene.scale.for_extrapolation,
        )

    @property
    def axes(self) -> int:
        return len(self.size)

    @property
    def line(self) -> "Domain":
        """The line of either particle, if this is the plane of two."""
        return replace(
            self, size=self.size[:1], edges=self.edges[:1], margins=self.margins[:1], of_a_pair=True
        )

    @property
    def tents(self) -> bool:
        """Whether means over a cell are taken under a tent. In 3D the cells are too few to blur so far."""
        return self.for_extrapolation and self.axes < 3

    @property
    def mends_corners(self) -> bool:
        """Whether corners get the potential of `geometry/corners.py`."""
        return self.for_extrapolation and self.axes == 2

    @property
    def periodic(self) -> tuple[bool, ...]:
        return tuple(edge == "periodic" for edge in self.edges)

    @property
    def grid_cells(self) -> tuple[range, ...]:
        return tuple(range(size) for size in self.size)

    @property
    def lattice_cells(self) -> tuple[range, ...]:
        return tuple(range(-m, size + m) for size, m in zip(self.size, self.margins, strict=True))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(cells) for cells in reversed(self.lattice_cells))

    @property
    def middle(self) -> Point:
        return tuple((size - 1) / 2 for size in self.size)

    @property
    def grid_window(self) -> Window:
        return self.window(self.grid_cells)

    @property
    def grid_index(self) -> Any:
        """`grid_window`, for arrays that may have leading axes."""
        return ..., *self.grid_window

    def window(self, cells: tuple[range, ...]) -> Window:
        """Where a block of cells lies in the lattice's arrays."""
        pairs = zip(cells, self.margins, strict=True)
        return tuple(slice(run.start + m, run.stop + m) for run, m in pairs)[::-1]

    def flat(self, cells: tuple[NDArray[np.intp], ...]) -> NDArray[np.intp]:
        """The indices into the flattened lattice of cells given by their coordinates."""
        shifted = [axis + m for axis, m in zip(cells, self.margins, strict=True)]
        return np.asarray(np.ravel_multi_index(shifted[::-1], self.shape))

    def on_grid(self, field: Any) -> Any:
        """A field of the lattice without its margins. What broadcasts stays so."""
        if not np.ndim(field):
            return field
        parts = zip(self.grid_window, field.shape, strict=True)
        return field[tuple(part if size > 1 else slice(None) for part, size in parts)]

    def continue_outward(self, field: NDArray[Any]) -> None:
        """Fills the margins with the values of the outermost cells."""
        for axis, m in enumerate(self.margins):
            along = np.moveaxis(field, -1 - axis, 0)
            if m and len(along) > 1:
                along[:m], along[-m:] = along[m].copy(), along[-m - 1].copy()

    def highest_in_margins(self, field: Any) -> float:
        """The largest value of a field that continues outward."""
        if not np.ndim(field):
            return float(field)
        ends = (field.take([0, -1], -1 - axis) for axis, m in enumerate(self.margins) if m)
        return max((float(end.max()) for end in ends), default=0.0)

    def margin_damping(self, speed: Field) -> Any:
        """γ in the margins, rising as the square of the depth, for waves no faster than `speed`."""
        total: Any = 0.0
        for axis, (size, m) in enumerate(zip(self.size, self.margins, strict=True)):
            if m:
                rise = (np.arange(1, m + 1) / m) ** 2
                rise *= _ROUND_TRIP_LOSS / (4 * rise.sum())
                profile = np.concatenate([rise[::-1], np.zeros(size), rise])
                total = total + speed * profile.reshape(*(1,) * (self.axes - 1 - axis), -1, *(1,) * axis)
        return total


def can_stretch(physics: Physics, theta: float) -> bool:
    """Whether margins in which θ reaches `theta` are stretched. If not, they damp."""
    return physics.rule == "refined" and not physics.coin and theta <= MOST_STRETCHED_THETA


def stored_factor(fields: Fields, index: Sequence[Any]) -> Any:
    """√h: what the cells at this [z, y, x] `index` of the lattice hold, over their ψ."""
    factor: Any = 1.0
    for axis, (size, along) in enumerate(zip(fields.shape[::-1], index[::-1], strict=True)):
        if margin := fields.margin_along(axis):
            factor = factor * np.sqrt(cell_widths(size, margin))[along]
    return factor


def slabs(cells: tuple[range, ...], most: int = 1 << 14) -> list[tuple[slice, tuple[range, ...]]]:
    """Cuts a block across its last axis into parts of about `most` cells, to keep temporaries small."""
    step = max(most // max(math.prod(map(len, cells[:-1])), 1), 1)
    parts = (slice(first, first + step) for first in range(0, len(cells[-1]), step))
    return [(part, (*cells[:-1], cells[-1][part])) for part in parts]
