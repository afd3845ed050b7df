"""The spin's turn on each cell, compiled: its table, its pass over a slab, and the probes of its direction.

The turn is [[a, −c*], [c, a*]]. The table holds a − 1 and c for each pack, with one row for all the rows
that the field does not tell apart.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.compiler import inlined, kernel, subroutine
from sca_desktop.engine.kernel.entries import plus_complex_product
from sca_desktop.engine.kernel.factor import PERIOD
from sca_desktop.engine.kernel.job import Job
from sca_desktop.engine.kernel.layout import Offsets, Reals
from sca_desktop.engine.kernel.vectors import (
    Pack,
    Pointer,
    add_squares,
    lanes_of,
    load,
    minus_product,
    plus_product,
    pointer_to,
    scaled,
    store,
)


class Turns(NamedTuple):
    """The turns of one cycle."""

    table: Reals
    """[row of the table, pack, 2 packs]"""
    rows: Offsets
    """[row of the lattice] → its row of the table"""
    spans: Offsets
    """[row of the table]: the first pack that turns, and the one after the last."""


class Spin(NamedTuple):
    """What the kernel needs beside the job of the component that is up."""

    down: Job
    turns: Turns
    crossed: NDArray[np.float64]
    """[entry of the probes, 2, lane]: the sums of |up + down|² and |up − i down|². Empty if none is asked."""
    weights: Reals
    """The packs 1 and −i."""


@kernel
def encode_turns(field: NDArray[np.float64], columns: Offsets, turns: Turns) -> None:
    """Fills the table from `field`, which is b as [part, row of the table, x]."""
    lanes, width = lanes_of(turns.table), field.shape[2]
    x = y = z = 0.0
    a = c = 0j
    for row in range(field.shape[1]):
        first, stop = len(columns) // lanes, 0
        for slot in range(len(columns)):
            column, pack = min(columns[slot], width - 1), slot // lanes
            if field[0, row, column] != x or field[1, row, column] != y or field[2, row, column] != z:
                x, y, z = field[0, row, column], field[1, row, column], field[2, row, column]
                size = math.sqrt(x * x + y * y + z * z)
                sine = math.sin(size / 2) / size if size else 0.5
                a, c = complex(-2 * math.sin(size / 4) ** 2, -z * sine), complex(y * sine, -x * sine)
            if x or y or z:
                first, stop = min(first, pack), pack + 1
            entry = pointer_to(turns.table, 4 * (row * len(columns) + pack * lanes) + slot % lanes)
            entry[0], entry[lanes], entry[2 * lanes], entry[3 * lanes] = a.real, a.imag, c.real, c.imag
        turns.spans[row, 0], turns.spans[row, 1] = first, stop


@inlined
def _turned(a: Pack, c: Pack, u: Pack, d: Pack) -> tuple[Pack, Pack]:
    up, down = plus_complex_product(u, a, u), plus_complex_product(d, c, u)
    return (
        minus_product(minus_product(up[0], c[0], d[0]), c[1], d[1]),
        plus_product(minus_product(up[1], c[0], d[1]), c[1], d[0]),
    ), (
        plus_product(plus_product(down[0], a[0], d[0]), a[1], d[1]),
        minus_product(plus_product(down[1], a[0], d[1]), a[1], d[0]),
    )


@subroutine
def _turn_row(up: Pointer, down: Pointer, table: Pointer, first: int, stop: int) -> None:
    for pack in range(first, stop):
        u, d = _turned(load(table, 2 * pack), load(table, 2 * pack + 1), load(up, pack), load(down, pack))
        store(up, pack, u)
        store(down, pack, d)


@inlined
def turn(job: Job, spin: Spin, slab: int) -> None:
    """One cycle's turn, on a slab."""
    lattice, turns = job.lattice, spin.turns
    numbers = lattice.codes.shape[2] * 2 * lanes_of(lattice.state)
    for row in range(slab * lattice.slab_rows, (slab + 1) * lattice.slab_rows):
        own = turns.rows[row]
        _turn_row(
            pointer_to(lattice.state, row * numbers),
            pointer_to(spin.down.lattice.state, row * numbers),
            pointer_to(turns.table, 2 * own * numbers),
            turns.spans[own, 0],
            turns.spans[own, 1],
        )


@inlined
def probes_direction(job: Job, spin: Spin, slab: int) -> bool:
    return len(spin.crossed) > 0 and job.probes.starts[slab] < job.probes.starts[slab + 1]


@inlined
def probe_direction(job: Job, spin: Spin, slab: int, cycle: int) -> None:
    """Adds to `crossed`, for a slab whose two components have finished the job's cycle number `cycle`."""
    if not probes_direction(job, spin, slab):
        return
    size = job.factor_sizes[(job.factor_age + cycle + 1) % PERIOD]
    up, down = pointer_to(job.lattice.state, 0), pointer_to(spin.down.lattice.state, 0)
    for entry in range(job.probes.starts[slab], job.probes.starts[slab + 1]):
        pack = job.probes.packs[entry]
        for part in range(2):
            weight = load(pointer_to(spin.weights, 0), part)
            both = plus_complex_product(load(up, pack), weight, load(down, pack))
            add_squares(pointer_to(spin.crossed, 0), 2 * entry + part, scaled(both, size))
