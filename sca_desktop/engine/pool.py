"""The blocks of all bonds, as a pool of coefficient vectors and one code per pack of bonds.

A pack of bonds is the bonds along one axis that start at a pack of cells. Its code is 4 × the place of
its entry in the pool, plus the entry's kind. An entry of kind k is k + 1 packs long:

    REAL       (a − 1, b/i)       a = d is real, b = c is imaginary
    SYMMETRIC  a − 1, b           a = d, b = c: a potential, or another θ
    PHASED     a − 1, b, c        a = d: a vector potential
    GENERAL    a − 1, b, c, d − 1

Keeping a − 1 costs no arithmetic, and rounds so much finer that single precision drifts far less.
A pack shares the entry of the row before, or of the tile before, if its fields are the same.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import blocks
from sca_desktop.engine.blocks import BOND_NUMBERS, Law, block_of
from sca_desktop.engine.compiler import kernel, subroutine
from sca_desktop.engine.vectors import Pointer, pointer_to

REAL, SYMMETRIC, PHASED, GENERAL = range(4)
FREE_SPACE = 0
"""The code of the pool's first entry."""


class Sources(NamedTuple):
    """The fields for one axis, each [z, y, x] with a size of 1 where it does not vary."""

    theta: NDArray[np.float64]
    potential: NDArray[np.float64]
    damping: NDArray[np.float64]
    reflectors: NDArray[np.bool_]
    phase: NDArray[np.float64]
    cuts: NDArray[np.bool_]
    edges: NDArray[np.bool_]


class Ends(NamedTuple):
    """Which cells the bonds along one axis join. The first index is 0 or 1, for the first or second cell."""

    rows: NDArray[np.intp]
    """[end, row] → (z, y)"""
    columns: NDArray[np.intp]
    """[end, pack × lanes + lane] → x"""
    wrap_lane: int
    """For bonds along x, the lane of a row's last pack that holds the bond back to x = 0; otherwise −1."""


class Scratch(NamedTuple):
    bonds: NDArray[np.float64]
    """[pack, lane, number] for the row in hand."""
    changed: NDArray[np.bool_]
    """[pack]: whether its bonds differ from those of the row before."""
    blocks: NDArray[np.complex128]
    """[lane, 4] for the pack in hand."""


@subroutine
def _fetch(field: NDArray[Any], ends: Ends, count: int, row: int, scratch: Scratch, number: int) -> None:
    """Copy a field at the first `count` ends of a row's bonds into `scratch`, and note what changes."""
    depth, height, width = field.shape
    if row > 0 and depth * height == 1:
        return
    packs, lanes, _ = scratch.bonds.shape
    for end in range(count):
        z, y = min(ends.rows[end, row, 0], depth - 1), min(ends.rows[end, row, 1], height - 1)
        values = pointer_to(field, (z * height + y) * width)
        columns = pointer_to(ends.columns, end * packs * lanes)
        bonds = pointer_to(scratch.bonds, number + end)
        stride = 1 if width > 1 else 0
        for pack in range(packs):
            changed = row == 0
            for slot in range(pack * lanes, (pack + 1) * lanes):
                value = np.float64(values[columns[slot] * stride])
                changed |= value != bonds[slot * BOND_NUMBERS]
                bonds[slot * BOND_NUMBERS] = value
            scratch.changed[pack] |= changed


@subroutine
def _equal(left: Pointer, right: Pointer, count: int) -> bool:
    index = 0
    while index < count and left[index] == right[index]:
        index += 1
    return index == count


@subroutine
def _write_entry(block: Pointer, lanes: int, entry: Pointer) -> int:
    """Write one block per lane in the shortest form that holds them all, and return its kind."""
    kind = REAL
    for lane in range(lanes):
        a, b, c, d = block[4 * lane], block[4 * lane + 1], block[4 * lane + 2], block[4 * lane + 3]
        if a != d:
            kind = GENERAL
        elif b != c:
            kind = max(kind, PHASED)
        elif a.imag != 0 or b.real != 0:
            kind = max(kind, SYMMETRIC)
    for lane in range(lanes):
        for part in range(kind + 1):
            value = block[4 * lane + part]
            entry[2 * part * lanes + lane] = value.real - 1 if part == 0 or part == 3 else value.real
            entry[(2 * part + 1) * lanes + lane] = block[4 * lane + 1].imag if kind == REAL else value.imag
    return kind


@kernel
def fill_pool(
    law: Law,
    sources: Sources,
    ends: Ends,
    scratch: Scratch,
    codes: NDArray[np.int32],
    wraps: NDArray[np.complex128],
    pool: NDArray[np.floating[Any]],
    first_row: int,
    used: int,
) -> tuple[int, int]:
    """Encode one axis from `first_row` on, into a pool of which `used` packs are taken.

    Stops early if the pool may run out. Returns the row to go on from, and the packs now taken.
    """
    packs, lanes, _ = scratch.bonds.shape
    for row in range(first_row, len(codes)):
        if (used + 4 * packs) * 2 * lanes > len(pool):
            return row, used
        _fetch(sources.theta, ends, 2, row, scratch, blocks.THETA)
        _fetch(sources.potential, ends, 2, row, scratch, blocks.POTENTIAL)
        _fetch(sources.damping, ends, 2, row, scratch, blocks.DAMPING)
        _fetch(sources.reflectors, ends, 2, row, scratch, blocks.REFLECTOR)
        _fetch(sources.phase, ends, 1, row, scratch, blocks.PHASE)
        _fetch(sources.cuts, ends, 1, row, scratch, blocks.CUT)
        _fetch(sources.edges, ends, 1, row, scratch, blocks.EDGE)

        numbers = lanes * BOND_NUMBERS
        for pack in range(packs):
            wraps_round = ends.wrap_lane >= 0 and pack == packs - 1
            if not scratch.changed[pack] and not wraps_round:
                codes[row, pack] = codes[row - 1, pack]
                continue
            scratch.changed[pack] = False
            here, tile_before = pack * numbers, (pack - 2) * numbers
            if (
                pack >= 2
                and not wraps_round
                and _equal(pointer_to(scratch.bonds, here), pointer_to(scratch.bonds, tile_before), numbers)
            ):
                codes[row, pack] = codes[row, pack - 2]
                continue

            for lane in range(lanes):
                block = block_of(law, pointer_to(scratch.bonds, here + lane * BOND_NUMBERS))
                if wraps_round and lane >= ends.wrap_lane:
                    if lane == ends.wrap_lane:
                        wraps[row, 0], wraps[row, 1], wraps[row, 2], wraps[row, 3] = block
                    block = 1 + 0j, 0j, 0j, 1 + 0j
                target = pointer_to(scratch.blocks, 4 * lane)
                target[0], target[1], target[2], target[3] = block

            entry = pointer_to(pool, used * 2 * lanes)
            kind = _write_entry(pointer_to(scratch.blocks, 0), lanes, entry)
            known = codes[row - 1, pack] if wraps_round and row > 0 else FREE_SPACE
            if kind == known & 3 and _equal(
                entry, pointer_to(pool, (known >> 2) * 2 * lanes), (kind + 1) * 2 * lanes
            ):
                codes[row, pack] = known
            else:
                codes[row, pack] = 4 * used + kind
                used += kind + 1
    return len(codes), used
