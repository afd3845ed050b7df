"""Time blocking: a wavefront carries several cycles through slabs that stay in the cache.

The slabs form a ring, cut into bands. In a *round* of a few cycles each band is swept alone, and so
loses a slab at both ends whenever the layers between slabs change parity; then the seams are filled.
docs/speed.md has a picture.

Every bond gets the same arithmetic on the same numbers however the work is cut up, so results are the
same bit for bit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.compiler import inlined, kernel, subroutine
from sca_desktop.engine.instruments import Drives, Probes, drive_and_probe
from sca_desktop.engine.layout import Reals
from sca_desktop.engine.processor import (
    FLUSH_DENORMALS,
    advance_counter,
    float_mode,
    read_counter,
    set_float_mode,
)
from sca_desktop.engine.rows import along_row_even_first, along_row_odd_first, between_rows, wrap_round
from sca_desktop.engine.vectors import pointer_to

_PATIENCE = 300_000
"""How often a thread looks for its task's inputs before it gives up its core: some 200 µs."""


class Lattice(NamedTuple):
    state: Reals
    codes: NDArray[np.int32]
    """[axis, row, pack]"""
    pool: Reals
    wraps: NDArray[np.complex128]
    """[row]: the block of the bond from its last cell to its first."""
    last_column: int
    lanes: int
    slab_rows: int
    swaps_layers: bool
    """Whether odd cycles take each axis's layer 1 first."""
    swaps_axes: bool
    """Whether odd cycles take x last."""


class Job(NamedTuple):
    lattice: Lattice
    drives: Drives
    probes: Probes
    signals: Reals
    """[cycle of the job, 2 × drive]"""
    first_cycle: int
    cycles: int


@inlined
def _along_row(lattice: Lattice, row: int, table_row: int, parity: int) -> None:
    packs = lattice.codes.shape[2]
    cells = pointer_to(lattice.state, row * packs * 2 * lattice.lanes)
    codes, pool = pointer_to(lattice.codes, table_row * packs), pointer_to(lattice.pool, 0)
    if parity == 0:
        along_row_even_first(cells, packs, codes, pool)
    wrap_round(cells, lattice.last_column, lattice.lanes, pointer_to(lattice.wraps, 4 * table_row))
    if parity == 1:
        along_row_odd_first(cells, packs, codes, pool)


@inlined
def _between(lattice: Lattice, axis: int, first: int, second: int, count: int) -> None:
    """The bonds along `axis` from `count` rows, starting at `first`, to those starting at `second`."""
    _, rows, packs = lattice.codes.shape
    between_rows(
        pointer_to(lattice.state, first * packs * 2 * lattice.lanes),
        pointer_to(lattice.state, second * packs * 2 * lattice.lanes),
        count * packs,
        pointer_to(lattice.codes, (axis * rows + first) * packs),
        pointer_to(lattice.pool, 0),
    )


@inlined
def _within_slab(lattice: Lattice, slab: int, parity: int, x_last: bool) -> None:
    """A cycle's layers along x, and in 3D along y."""
    rows = lattice.slab_rows
    base = slab * rows
    for turn in range(2):
        if turn == x_last:
            for row in range(base, base + rows):
                _along_row(lattice, row, row, parity)
        elif rows > 1:
            for layer in range(2):
                for y in range(parity ^ layer, rows, 2):
                    _between(lattice, 1, base + y, base + (y + 1 if y + 1 < rows else 0), 1)


@subroutine
def _sweep(job: Job, start: int, stop: int, low: int, high: int) -> None:
    """Take the band of slabs from `low` to `high`, or the seam where both are equal, through a round.

    The round is the job's cycles from `start` to `stop`.
    """
    lattice = job.lattice
    axes, rows, _ = lattice.codes.shape
    slabs = rows // lattice.slab_rows
    narrowing = 1 if high > low else -1
    first_parity = (job.first_cycle + start) & lattice.swaps_layers
    low, high = low + first_parity, high + first_parity
    for front in range(low, high + 4 * (stop - start), 2):
        lag, last_parity = 0, first_parity
        for layer in range(2 * start, 2 * stop):
            cycle, closing = layer >> 1, layer & 1
            parity = (job.first_cycle + cycle) & lattice.swaps_layers
            x_last = parity == 1 and lattice.swaps_axes
            lag += parity ^ closing ^ last_parity
            last_parity = parity ^ closing
            first = front - lag
            if not low + narrowing * lag <= first < high - narrowing * lag:
                continue
            first += slabs if first < 0 else -slabs if first >= slabs else 0
            second = first + 1 if first + 1 < slabs else 0

            for turn in range(2):
                if turn != closing:
                    size = lattice.slab_rows
                    _between(lattice, axes - 1, first * size, second * size, size)
                elif closing == x_last:
                    for slab in (first, second):
                        _within_slab(lattice, slab, parity, x_last)
            if closing:
                signals = pointer_to(job.signals, cycle * job.signals.shape[1])
                for slab in (first, second):
                    drive_and_probe(pointer_to(lattice.state, 0), slab, job.drives, signals, job.probes)


@kernel
def take_tasks(job: Job, rounds: int, counters: NDArray[np.int64], until_done: bool) -> bool:
    """Sweep bands and seams, beside any other threads. False means: waited too long, call again.

    Each round is a phase of bands and a phase of seams. Task i of a phase lies between tasks i and i + 1
    of the phase before, and needs only those. `counters[i]` counts the phases that task i has finished,
    and the last counter the tasks handed out. Without `until_done` this returns once all are handed out.
    """
    bands = len(counters) - 1
    pairs = job.lattice.codes.shape[1] // job.lattice.slab_rows // 2
    handed_out = pointer_to(counters, bands)
    mode = float_mode()
    set_float_mode(mode | FLUSH_DENORMALS)
    task, done, waited = 0, False, 0
    while not done and waited < _PATIENCE:
        waited += 1
        task = read_counter(handed_out)
        if task == 2 * rounds * bands:
            done = True
            for place in range(bands if until_done else 0):
                done &= read_counter(pointer_to(counters, place)) == 2 * rounds
            continue
        phase, place = task // bands, task % bands
        own, following = pointer_to(counters, place), pointer_to(counters, (place + 1) % bands)
        if min(read_counter(own), read_counter(following)) >= phase and advance_counter(handed_out, task):
            round_, band = phase // 2, (place + (phase + 1) // 2) % bands
            low = 2 * (pairs * band // bands)
            high = low if phase % 2 else 2 * (pairs * (band + 1) // bands)
            _sweep(job, job.cycles * round_ // rounds, job.cycles * (round_ + 1) // rounds, low, high)
            advance_counter(own, phase)
            waited = 0
    set_float_mode(mode)
    return done


@kernel
def step_line(job: Job, every: int) -> None:
    """Step a 1D lattice, moving on to the next row of its tables after each `every` cycles."""
    mode = float_mode()
    set_float_mode(mode | FLUSH_DENORMALS)
    for cycle in range(job.cycles):
        _along_row(job.lattice, 0, cycle // every, (job.first_cycle + cycle) & job.lattice.swaps_layers)
        signals = pointer_to(job.signals, cycle * job.signals.shape[1])
        drive_and_probe(pointer_to(job.lattice.state, 0), 0, job.drives, signals, job.probes)
    set_float_mode(mode)
