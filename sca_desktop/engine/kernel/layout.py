"""Where each cell lies in the kernel's memory, and the copying in and out.

A row is a run of tiles. With 4 lanes, a tile holds 8 cells in two packs:

    re 0 2 4 6 | im 0 2 4 6 | re 1 3 5 7 | im 1 3 5 7

Odd axes are padded to even, and rows to whole tiles. Padding stays zero.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from sca_desktop.engine.fields import Window
from sca_desktop.engine.kernel.compiler import kernel
from sca_desktop.engine.kernel.vectors import add_squares, lane_count, load, pointer_to

Offsets = NDArray[np.intp]
Reals = NDArray[np.floating[Any]]


class Layout:
    """Where each cell lies in the kernel's memory.

    Cell [z, y, x] has its real part at row_offsets[z, y] + column_offsets[x], its imaginary `lanes` on.

    A *slab* is a step along the outermost axis: a plane in 3D, otherwise a row.
    """

    def __init__(self, shape: tuple[int, ...], dtype: DTypeLike) -> None:
        self.shape = shape
        self.dtype = np.dtype(dtype)
        self.lanes = lanes = lane_count(dtype)
        self.axes = len(shape)
        missing = (1,) * (3 - self.axes)
        self.volume = depth, height, width = missing + shape
        self.padded = missing + tuple(size + size % 2 for size in shape)
        self.rows = self.padded[0] * self.padded[1]
        self.slab_rows = self.padded[1] if self.axes == 3 else 1
        self.slabs = self.rows // self.slab_rows
        self.row_packs = 2 * -(-width // (2 * lanes))
        self.size = self.rows * self.row_packs * 2 * lanes

        rows = np.arange(self.rows).reshape(self.padded[:2])[:depth, :height]
        self.row_offsets = rows * self.row_packs * 2 * lanes
        x = np.arange(self.padded[2])
        self.column_offsets = x // (2 * lanes) * 4 * lanes + x % 2 * 2 * lanes + x // 2 % lanes
        self.columns = np.arange(self.row_packs * lanes).reshape(-1, lanes, 2).swapaxes(1, 2).flatten()
        """The x of each lane of each pack in a row."""

    def locate(self, cells: ArrayLike) -> tuple[Offsets, Offsets]:
        """The pack and the lane of each of these indices into the flattened ψ."""
        z, y, x = np.unravel_index(np.asarray(cells, np.intp).ravel(), self.volume)
        return np.divmod(self.row_offsets[z, y] + self.column_offsets[x], 2 * self.lanes)

    def slab_starts(self, packs: Offsets) -> Offsets:
        """Where each slab's share of the sorted `packs` starts, and where the last ends."""
        return np.searchsorted(packs, np.arange(self.slabs + 1) * self.slab_rows * self.row_packs)

    def select(self, window: Window | None) -> tuple[Offsets, Offsets, tuple[int, ...]]:
        """The row offsets, column offsets and shape of ψ[window]."""
        window = window or ()
        z, y, x = (slice(None),) * (3 - self.axes) + window + (slice(None),) * (self.axes - len(window))
        rows, columns = self.row_offsets[z, y].copy(), self.column_offsets[: self.volume[2]][x].copy()
        return rows, columns, (rows.shape + columns.shape)[-self.axes :]


@kernel
def scatter(psi: NDArray[np.complex128], rows: Offsets, columns: Offsets, lanes: int, state: Reals) -> None:
    for row in range(len(rows)):
        source = pointer_to(psi, row * len(columns))
        real, imag = pointer_to(state, rows[row]), pointer_to(state, rows[row] + lanes)
        for x in range(len(columns)):
            real[columns[x]], imag[columns[x]] = source[x].real, source[x].imag


@kernel
def gather(
    state: Reals, rows: Offsets, columns: Offsets, lanes: int, factor: complex, psi: NDArray[np.complex128]
) -> None:
    for row in range(len(rows)):
        target = pointer_to(psi, row * len(columns))
        real, imag = pointer_to(state, rows[row]), pointer_to(state, rows[row] + lanes)
        for x in range(len(columns)):
            target[x] = factor * complex(real[columns[x]], imag[columns[x]])


@kernel
def gather_probability(
    state: Reals, rows: Offsets, columns: Offsets, lanes: int, weight: float, out: Reals
) -> None:
    for row in range(len(rows)):
        target = pointer_to(out, row * len(columns))
        real, imag = pointer_to(state, rows[row]), pointer_to(state, rows[row] + lanes)
        for x in range(len(columns)):
            a, b = np.float64(real[columns[x]]), np.float64(imag[columns[x]])
            target[x] += weight * (a * a + b * b)


@kernel
def sum_squares(state: Reals, row_packs: int, sums: NDArray[np.float64]) -> None:
    """Add each row's probability, lane by lane, to that row of `sums`."""
    for row in range(len(sums)):
        for pack in range(row * row_packs, (row + 1) * row_packs):
            add_squares(pointer_to(sums, 0), row, load(pointer_to(state, 0), pack))
