"""From `Fields` to the tables that the kernel reads."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.dispersion import turns_per_cycle
from sca_desktop.engine.fields import Fields, Order
from sca_desktop.engine.kernel.blocks import BOND_NUMBERS, FACE, BlockConstants
from sca_desktop.engine.kernel.entries import MOST_PACKS
from sca_desktop.engine.kernel.layout import Layout
from sca_desktop.engine.kernel.pool import AxisFields, Ends, RowFaces, Scratch, fill_pool
from sca_desktop.engine.kernel.spans import find_spans, most_spans
from sca_desktop.engine.kernel.vectors import aligned_zeros
from sca_desktop.engine.rule import face_phases, stretch_of


class Bonds:
    """The codes, pool and wrap blocks of one lattice. `encode` fills them anew, in the same memory."""

    def __init__(self, layout: Layout, axes: int) -> None:
        """Only the first `axes` axes have bonds: with fewer than the layout's, its rows are independent."""
        self._layout = layout
        self.codes = np.zeros((axes, layout.rows, layout.row_packs), np.int32)
        self.spans = np.zeros((layout.rows * (axes > 1), most_spans(layout.row_packs)), np.int32)
        self.wraps = np.zeros((layout.rows, 4), np.complex128)
        self.pool = aligned_zeros(16 * layout.row_packs * 2 * layout.lanes, layout.dtype)
        self.pool_bytes = 0
        self._ends = [_ends(layout, axis) for axis in range(axes)]
        self._edges = [
            [self._edge_mask(axis, periodic) for periodic in (False, True)] for axis in range(axes)
        ]
        self._no_faces = RowFaces(np.zeros(layout.rows + 1, np.intp), np.zeros(0, np.intp), np.zeros(0))
        self._scratch = Scratch(
            np.zeros((layout.row_packs, layout.lanes, BOND_NUMBERS)),
            np.zeros(layout.row_packs, np.bool_),
            np.zeros((layout.lanes, 4), np.complex128),
        )

    def encode(self, fields: Fields, constants: BlockConstants, order: Order) -> None:
        faces = self._faces(fields, order)
        shared = (
            self._source("damping", fields.damping, np.float64),
            self._source("reflectors", fields.reflectors, np.bool_),
        )
        # All are checked before any table changes.
        sources = [
            AxisFields(
                self._source("theta", (own := fields.along(axis)).theta, np.float64),
                self._source("potential", own.potential, np.float64),
                *shared,
                self._source("phase", fields.phase_along(axis), np.float64),
                self._source("cuts", fields.cuts_along(axis), np.bool_),
                edges[bool(fields.is_periodic(axis))],
                faces[axis],
                *_stretches(self._layout.volume[2 - axis], fields.margin_along(axis), axis, order),
            )
            for axis, edges in enumerate(self._edges)
        ]
        lanes = self._layout.lanes
        self.pool[:lanes] = 0
        self.pool[lanes : 2 * lanes] = constants.free_hop
        used = 1  # The entry of free space.
        for axis, codes in enumerate(self.codes):
            row = 0
            self._scratch.bonds[..., FACE : FACE + 2] = 0
            while True:
                tables = self._scratch, codes, self.wraps, self.pool
                row, used = fill_pool(constants, sources[axis], self._ends[axis], *tables, row, used)
                if row == len(codes):
                    break
                if len(self.pool) // lanes > MOST_PACKS:
                    raise MemoryError("the lattice has more different bonds than the kernel can hold")
                larger = aligned_zeros(2 * len(self.pool), self.pool.dtype)
                larger[: len(self.pool)] = self.pool
                self.pool = larger
        if len(self.codes) > 1:
            find_spans(self.codes, self._layout.padded[1], self.spans)
        self.pool_bytes = used * 2 * lanes * self.pool.itemsize

    def _faces(self, fields: Fields, order: Order) -> list[RowFaces]:
        """For each axis, filed under their bonds."""
        layout, axes = self._layout, len(self.codes)
        if not (faces := fields.faces):
            return [self._no_faces] * axes
        cells, sides, phases = faces.cells, faces.sides, face_phases(fields, faces, order)
        if axes < layout.axes:  # Independent rows all have the same.
            cells = np.add.outer(layout.shape[-1] * np.arange(layout.shape[0]), cells).ravel()
            sides, phases = np.resize(sides, len(cells)), np.resize(phases, len(cells))
        slots, found = np.argsort(layout.columns), []
        for axis in range(axes):
            mine = sides // 2 == axis
            bond, end = list(np.unravel_index(cells[mine], layout.volume)), 1 - sides[mine] % 2
            bond[2 - axis] = (bond[2 - axis] - end) % layout.padded[2 - axis]
            rows, places = bond[0] * layout.padded[1] + bond[1], slots[bond[2]] * BOND_NUMBERS + FACE + end
            ranks = np.lexsort((places, rows))
            starts = np.searchsorted(rows[ranks], np.arange(layout.rows + 1))
            found.append(RowFaces(starts, places[ranks], phases[mine][ranks]))
        return found

    def _source(self, name: str, field: ArrayLike, dtype: type) -> NDArray[Any]:
        """`field` as one type for numba: contiguous, read-only, and with three axes."""
        array: NDArray[Any] = np.asarray(field)
        shape = self._layout.shape
        if array.ndim:
            fits = all(size in (1, full) for size, full in zip(array.shape[::-1], shape[::-1], strict=False))
            if array.ndim > len(shape) or not fits:
                raise ValueError(f"{name}: shape {array.shape} does not broadcast to {shape}")
            if 0 in array.strides:
                array = array[tuple(slice(None if stride else 1) for stride in array.strides)]
        array = np.ascontiguousarray(array, dtype).reshape((1,) * (3 - array.ndim) + array.shape)
        array.setflags(write=False)
        return array

    def _edge_mask(self, axis: int, periodic: bool) -> NDArray[np.bool_]:
        size = self._layout.volume[2 - axis]
        last = (np.arange(size) == size - 1).reshape(size, *(1,) * axis)
        return self._source("edges", False if periodic else last, np.bool_)


@lru_cache(maxsize=16)
def _stretches(size: int, margin: int, axis: int, order: Order) -> tuple[NDArray[Any], NDArray[Any]]:
    """`AxisFields.stretch` and its table."""
    *numbers, stretched = stretch_of(size if margin else 1, margin)
    table = np.stack([*numbers, np.full(len(stretched), turns_per_cycle(order))], axis=1)
    rows = (np.cumsum(stretched, dtype=float) * stretched).reshape(*(1,) * (2 - axis), -1, *(1,) * axis)
    rows.setflags(write=False)
    return rows, np.concatenate([table[:1], table[stretched]])


def _ends(layout: Layout, axis: int) -> Ends:
    """Padding takes the fields of the last real cell, so that an end cell's cut bond sees only that cell."""
    z, y = np.divmod(np.arange(layout.rows), layout.padded[1])
    first = [z, y, layout.columns]
    second = first.copy()
    second[2 - axis] = (first[2 - axis] + 1) % layout.padded[2 - axis]
    z, y, x = (np.minimum(both, size - 1) for *both, size in zip(first, second, layout.volume, strict=True))
    wrap_lane = (layout.padded[2] // 2 - 1) % layout.lanes if axis == 0 else -1
    return Ends(np.stack([z, y], axis=-1), x, wrap_lane)
