"""Time blocking: a wavefront carries several cycles through slabs that stay in the cache.

The slabs form a ring, cut into bands. In a *round* of a few cycles each band is swept alone, and so
loses a slab at both ends whenever the layers between slabs change parity; then the seams are filled.
docs/internals/kernel.md has a picture.

Every bond gets the same arithmetic on the same numbers however the work is cut up, so results are the
same bit for bit. numba compiles each function apart for a `spin` of None, without the branches that use it.
"""

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.compiler import inlined, kernel, subroutine
from sca_desktop.engine.kernel.job import (
    Job,
    PackedLattice,
    between,
    finish_cycle,
    only_probes,
    probe_ahead,
    row_of,
    two_rows,
    within_plane,
)
from sca_desktop.engine.kernel.processor import (
    FLUSH_DENORMALS,
    advance_counter,
    float_mode,
    read_counter,
    set_float_mode,
)
from sca_desktop.engine.kernel.rows import along_line
from sca_desktop.engine.kernel.turns import Spin, probe_direction, probes_direction, turn
from sca_desktop.engine.kernel.vectors import pointer_to

_PATIENCE = 300_000
"""How often a thread looks for its task's inputs before it gives up its core: some 200 µs."""


@inlined
def _layer(
    lattice: PackedLattice, first: int, second: int, parity: int, closing: int, x_last: bool, twice: bool
) -> None:
    """A layer between two slabs. Those within them go before the opening one, or after the closing one."""
    axes, size = len(lattice.codes), lattice.slab_rows
    if axes == 2 and closing == x_last:
        two_rows(lattice, first, second, parity, x_last or twice, not x_last)
        return
    for part in range(2):
        if part != closing:
            between(lattice, axes - 1, first * size, second * size, size, twice)
        elif closing == x_last:
            for slab in (first, second):
                within_plane(lattice, slab, parity, x_last)


@inlined
def _can_wait(job: Job, spin: Spin | None, slab: int, cycle: int) -> bool:
    """Whether nothing needs a slab between the job's cycle number `cycle` and the next."""
    if spin is not None:
        turns = (job.first_cycle + cycle) & 1
        if turns or probes_direction(job, spin, slab) or not only_probes(spin.down, slab, cycle):
            return False
    return only_probes(job, slab, cycle)


@inlined
def _open_cycle(job: Job, spin: Spin | None, slab: int, cycle: int) -> None:
    if spin is not None:  # noqa: SIM102  # numba drops only a branch that tests nothing else.
        if (job.first_cycle + cycle) & 1 == 0:
            turn(job, spin, slab)


@inlined
def _close_cycle(job: Job, spin: Spin | None, slab: int, cycle: int) -> None:
    if spin is not None:
        if (job.first_cycle + cycle) & 1:
            turn(job, spin, slab)
        finish_cycle(spin.down, slab, cycle)
    finish_cycle(job, slab, cycle)
    if spin is not None:
        probe_direction(job, spin, slab, cycle)


@subroutine
def _sweep(job: Job, spin: Spin | None, start: int, stop: int, low: int, high: int) -> None:
    """Take the band of slabs from `low` to `high`, or the seam where both are equal, through a round.

    The round is the job's cycles from `start` to `stop`.
    """
    lattice = job.lattice
    axes, rows, _ = lattice.codes.shape
    slabs = rows // lattice.slab_rows
    shares_passes = lattice.swaps_layers and (axes == 2 or lattice.swaps_axes)
    narrowing = 1 if high > low else -1
    first_parity = (job.first_cycle + start) & lattice.swaps_layers
    low, high = low + first_parity, high + first_parity
    for front in range(low, high + 4 * (stop - start), 2):
        # Each cycle has two layers between slabs. A layer works on one pair of slabs, `lag` behind the front.
        lag, last_parity, put_off = 0, first_parity, False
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

            # The next cycle opens on the same two slabs: unless something comes between, one pass does both.
            if closing and not x_last and shares_passes and cycle + 1 < stop:
                put_off = _can_wait(job, spin, first, cycle) and _can_wait(job, spin, second, cycle)
                if put_off:
                    probe_ahead(job, first, second, cycle)
                    if spin is not None:
                        probe_ahead(spin.down, first, second, cycle)
                    continue

            if not closing:
                for slab in (first, second):
                    _open_cycle(job, spin, slab, cycle)
            _layer(lattice, first, second, parity, closing, x_last, put_off)
            if spin is not None:
                _layer(spin.down.lattice, first, second, parity, closing, x_last, put_off)
            put_off = False
            if closing:
                for slab in (first, second):
                    _close_cycle(job, spin, slab, cycle)


@kernel
def take_tasks(
    job: Job, spin: Spin | None, rounds: int, counters: NDArray[np.int64], until_done: bool
) -> bool:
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
            start, stop = job.cycles * round_ // rounds, job.cycles * (round_ + 1) // rounds
            _sweep(job, spin, start, stop, low, high)
            advance_counter(own, phase)
            waited = 0
    set_float_mode(mode)
    return done


@kernel
def step_line(job: Job, spin: Spin | None, every: int) -> None:
    """Step a 1D lattice, moving on to the next row of its tables, if any, after each `every` cycles."""
    mode = float_mode()
    set_float_mode(mode | FLUSH_DENORMALS)
    lattice = job.lattice
    packs, pool = lattice.codes.shape[2], pointer_to(lattice.pool, 0)
    for cycle in range(job.cycles):
        parity = (job.first_cycle + cycle) & lattice.swaps_layers
        row = min(cycle // every, lattice.codes.shape[1] - 1)
        if spin is not None:
            spin.turns.rows[0] = min(cycle // every, len(spin.turns.spans) - 1)
        _open_cycle(job, spin, 0, cycle)
        along_line(row_of(lattice, 0, row), packs, lattice.last_column, pool, parity == 0)
        if spin is not None:
            down = row_of(spin.down.lattice, 0, row)
            along_line(down, packs, lattice.last_column, pool, parity == 0)
        _close_cycle(job, spin, 0, cycle)
    set_float_mode(mode)
