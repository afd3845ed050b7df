"""What the compiled kernel is handed, and the pieces of a cycle in terms of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.compiler import inlined
from sca_desktop.engine.kernel.entries import MIXED, mix
from sca_desktop.engine.kernel.extents import joined, trim
from sca_desktop.engine.kernel.factor import PERIOD
from sca_desktop.engine.kernel.layout import Reals
from sca_desktop.engine.kernel.probes import Drives, Exposure, Probes, drive, expose, is_exposed, probe
from sca_desktop.engine.kernel.rows import Row, between_rows
from sca_desktop.engine.kernel.spans import along_and_between_spans, between_spans
from sca_desktop.engine.kernel.vectors import Pointer, add_squares, lanes_of, load, pointer_to, scaled, store


class PackedLattice(NamedTuple):
    """The state and the tables of bonds, in the kernel's layout."""

    state: Reals
    codes: NDArray[np.int32]
    """[axis, row, pack]"""
    spans: NDArray[np.int32]
    """[row]: those that it has with the next row along y."""
    pool: Reals
    wraps: NDArray[np.complex128]
    """[row]: the block of the bond from its last cell to its first."""
    extents: NDArray[np.intp]
    """[row]: the part of it that is stepped."""
    floor: float
    """The |ψ|² below which the ends of a row are skipped. With 0 nothing is."""
    last_column: int
    slab_rows: int
    swaps_layers: bool
    """Whether odd cycles take each axis's layer 1 first."""
    swaps_axes: bool
    """Whether odd cycles take x last."""


class Job(NamedTuple):
    """Some cycles for the kernel to step, with all that they need."""

    lattice: PackedLattice
    first_cycle: int
    cycles: int
    drives: Drives
    signals: Reals
    """[cycle of the job, 2 × drive]: the real and imaginary part of each drive's signal."""
    probes: Probes
    exposure: Exposure
    factor_sizes: NDArray[np.float64]
    factor_age: int


@inlined
def _cells(lattice: PackedLattice, pack: int) -> Pointer:
    return pointer_to(lattice.state, pack * 2 * lanes_of(lattice.state))


@inlined
def row_of(lattice: PackedLattice, row: int, table_row: int) -> Row:
    packs = lattice.codes.shape[2]
    codes, wrap = pointer_to(lattice.codes, table_row * packs), pointer_to(lattice.wraps, 4 * table_row)
    return Row(_cells(lattice, row * packs), codes, wrap)


@inlined
def _extent(lattice: PackedLattice, row: int) -> Pointer:
    return pointer_to(lattice.extents, 2 * row)


@inlined
def _spans(lattice: PackedLattice, row: int) -> Pointer:
    return pointer_to(lattice.spans, row * lattice.spans.shape[1])


@inlined
def between(lattice: PackedLattice, axis: int, first: int, second: int, count: int, twice: bool) -> None:
    """The bonds along `axis` from `count` rows, starting at `first`, to those starting at `second`."""
    _, rows, packs = lattice.codes.shape
    codes, pool = pointer_to(lattice.codes, (axis * rows + first) * packs), pointer_to(lattice.pool, 0)
    a, b = _cells(lattice, first * packs), _cells(lattice, second * packs)
    if axis == 1:
        extent = joined(_extent(lattice, first), _extent(lattice, second))
        between_spans(a, b, extent, _spans(lattice, first), codes, pool, twice)
    else:
        between_rows(a, b, 0, count * packs, codes, pool, MIXED, twice)


@inlined
def two_rows(
    lattice: PackedLattice, first: int, second: int, parity: int, y_before: bool, y_after: bool
) -> None:
    """Both layers along x on two rows, and the layer along y between them: before, after or both."""
    _, rows, packs = lattice.codes.shape
    codes, pool = pointer_to(lattice.codes, (rows + first) * packs), pointer_to(lattice.pool, 0)
    a, b = row_of(lattice, first, first), row_of(lattice, second, second)
    spans, last_cell = _spans(lattice, first), lattice.last_column
    low, high = joined(_extent(lattice, first), _extent(lattice, second))
    if low >= high:
        return
    wider = max(low - 2, 0), min(high + 2, packs)
    along_and_between_spans(a, b, wider, packs, last_cell, spans, codes, pool, parity == 0, y_before, y_after)
    if lattice.floor:
        trim(a.cells, wider, packs, lattice.floor, _extent(lattice, first))
        trim(b.cells, wider, packs, lattice.floor, _extent(lattice, second))


@inlined
def within_plane(lattice: PackedLattice, plane: int, parity: int, x_last: bool) -> None:
    """A cycle's layers along x and y, in 3D."""
    rows = lattice.slab_rows
    for closing in range(2):
        for y in range(parity ^ closing, rows, 2):
            first, second = plane * rows + y, plane * rows + (y + 1 if y + 1 < rows else 0)
            if closing == x_last:
                two_rows(lattice, first, second, parity, x_last, not x_last)
            else:
                between(lattice, 1, first, second, 1, False)


@inlined
def only_probes(job: Job, slab: int, cycle: int) -> bool:
    """Whether `finish_cycle` would do no more than probe."""
    drives = pointer_to(job.drives.starts, slab)
    rescales = (job.factor_age + cycle + 1) % PERIOD == 0
    return not (rescales or drives[0] < drives[1] or is_exposed(job.first_cycle + cycle, job.exposure))


@inlined
def probe_ahead(job: Job, first: int, second: int, cycle: int) -> None:
    """Probe two slabs as they will be after the cycle's last layer, which is the one between them."""
    lattice, probes = job.lattice, job.probes
    axes, rows, row_packs = lattice.codes.shape
    packs, pool = lattice.slab_rows * row_packs, pointer_to(lattice.pool, 0)
    codes = pointer_to(lattice.codes, (axes - 1) * rows * row_packs + first * packs)
    cells = _cells(lattice, first * packs), _cells(lattice, second * packs)
    size = job.factor_sizes[(job.factor_age + cycle + 1) % PERIOD]
    for slab in (first, second):
        for entry in range(probes.starts[slab], probes.starts[slab + 1]):
            pack = probes.packs[entry] - slab * packs
            u, v = mix(pool, load(pool, 0), codes[pack], load(cells[0], pack), load(cells[1], pack))
            add_squares(pointer_to(probes.sums, 0), entry, scaled(u if slab == first else v, size))


@inlined
def finish_cycle(job: Job, slab: int, cycle: int) -> None:
    """What follows a slab's last layer in the job's cycle number `cycle`."""
    state = pointer_to(job.lattice.state, 0)
    age = (job.factor_age + cycle + 1) % PERIOD
    packs = job.lattice.slab_rows * job.lattice.codes.shape[2]
    if age == 0:
        scale = job.factor_sizes[PERIOD]
        for pack in range(slab * packs, (slab + 1) * packs):
            store(state, pack, scaled(load(state, pack), scale))
    size = job.factor_sizes[age]
    drive(state, size, slab, job.drives, pointer_to(job.signals, cycle * job.signals.shape[1]))
    probe(state, size, slab, job.probes)
    low, high = (
        (_extent(job.lattice, slab)[0], _extent(job.lattice, slab)[1]) if job.lattice.floor else (0, packs)
    )
    expose(state, size, slab * packs + low, slab * packs + high, job.first_cycle + cycle, job.exposure)
