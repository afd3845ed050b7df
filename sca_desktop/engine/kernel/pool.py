"""Filling the pool of entries, and giving each pack of bonds its code.

A pack shares the entry of the row before, or of the tile before, if its fields are the same. So a mostly
free scene takes a small pool, and few sines and cosines.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.blocks import (
    BOND_NUMBERS,
    CUT,
    DAMPING,
    EDGE,
    PHASE,
    POTENTIAL,
    REFLECTOR,
    STRETCH,
    THETA,
    BlockConstants,
    block_of,
)
from sca_desktop.engine.kernel.compiler import inlined, kernel, subroutine
from sca_desktop.engine.kernel.entries import FREE, KIND_BITS, LONGEST_ENTRY, REAL, entry_packs, write_entry
from sca_desktop.engine.kernel.vectors import Pointer, advanced, pointer_to


class RowFaces(NamedTuple):
    """The faces of the bonds along one axis, row by row."""

    starts: NDArray[np.intp]
    """[row] → its first face; then their number."""
    places: NDArray[np.intp]
    """In the flattened `Scratch.bonds`."""
    phases: NDArray[np.float64]


class AxisFields(NamedTuple):
    """The fields for one axis, each [z, y, x] with a size of 1 where it does not vary."""

    theta: NDArray[np.float64]
    potential: NDArray[np.float64]
    damping: NDArray[np.float64]
    reflectors: NDArray[np.bool_]
    phase: NDArray[np.float64]
    cuts: NDArray[np.bool_]
    edges: NDArray[np.bool_]
    faces: RowFaces
    stretch: NDArray[np.float64]
    """Each bond's row in `stretches`, or 0 outside the margins."""
    stretches: NDArray[np.complex128]


class Ends(NamedTuple):
    """Which cells the bonds along one axis join. The first index is 0 or 1, for the first or second cell."""

    rows: NDArray[np.intp]
    """[end, row] → (z, y)"""
    columns: NDArray[np.intp]
    """[end, pack × lanes + lane] → x"""
    wrap_lane: int
    """For bonds along x, the lane of a row's last pack that holds the bond back to x = 0; otherwise −1."""


class Scratch(NamedTuple):
    """The working memory of `fill_pool`."""

    bonds: NDArray[np.float64]
    """[pack, lane, number] for the row in hand."""
    changed: NDArray[np.bool_]
    """[pack]: whether its bonds differ from those of the row before."""
    blocks: NDArray[np.complex128]
    """[lane, 4] for the pack in hand."""


@subroutine
def _equal(left: Pointer, right: Pointer, count: int) -> bool:
    equal = True
    for index in range(count):  # With no early exit, this is vectorised.
        equal &= left[index] == right[index]
    return equal


@inlined
def _field_row(field: NDArray[Any], ends: Ends, end: int, row: int) -> Pointer:
    depth, height, width = field.shape
    z, y = min(ends.rows[end, row, 0], depth - 1), min(ends.rows[end, row, 1], height - 1)
    return pointer_to(field, (z * height + y) * width)


@subroutine
def _fetch(field: NDArray[Any], ends: Ends, count: int, row: int, scratch: Scratch, number: int) -> None:
    """Copy a field at the first `count` ends of a row's bonds into `scratch`, and note what changes."""
    packs, lanes, _ = scratch.bonds.shape
    width = field.shape[2]
    for end in range(count):
        values = _field_row(field, ends, end, row)
        if row > 0 and _equal(values, _field_row(field, ends, end, row - 1), width):
            continue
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
def _fetch_faces(faces: RowFaces, row: int, scratch: Scratch) -> None:
    """Put a row's faces into `scratch` in place of those of the row before, and note what changes."""
    before, first, last = faces.starts[max(row - 1, 0)], faces.starts[row], faces.starts[row + 1]
    same = first - before == last - first
    for face in range(last - first if same else 0):
        same &= faces.places[before + face] == faces.places[first + face]
        same &= faces.phases[before + face] == faces.phases[first + face]
    if same:
        return
    bonds, numbers = pointer_to(scratch.bonds, 0), scratch.bonds.shape[1] * BOND_NUMBERS
    for face in range(before, last):
        bonds[faces.places[face]] = faces.phases[face] if face >= first else 0.0
        scratch.changed[faces.places[face] // numbers] = True


@subroutine
def _compute_blocks(
    constants: BlockConstants, bonds: Pointer, stretches: Pointer, lanes: int, blocks: Pointer
) -> None:
    for lane in range(lanes):
        for part, value in enumerate(block_of(constants, advanced(bonds, lane * BOND_NUMBERS), stretches)):
            blocks[4 * lane + part] = complex(value.real / constants.divisor, value.imag / constants.divisor)


@kernel
def fill_pool(
    constants: BlockConstants,
    sources: AxisFields,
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
    numbers, blocks = lanes * BOND_NUMBERS, pointer_to(scratch.blocks, 0)
    wrapping_pack = packs - 1 if ends.wrap_lane >= 0 else -1
    for row in range(first_row, len(codes)):
        if (used + LONGEST_ENTRY * packs) * 2 * lanes > len(pool):
            return row, used
        _fetch(sources.theta, ends, 2, row, scratch, THETA)
        _fetch(sources.potential, ends, 2, row, scratch, POTENTIAL)
        _fetch(sources.damping, ends, 2, row, scratch, DAMPING)
        _fetch(sources.reflectors, ends, 2, row, scratch, REFLECTOR)
        _fetch(sources.phase, ends, 1, row, scratch, PHASE)
        _fetch(sources.cuts, ends, 1, row, scratch, CUT)
        _fetch(sources.edges, ends, 1, row, scratch, EDGE)
        _fetch(sources.stretch, ends, 1, row, scratch, STRETCH)
        _fetch_faces(sources.faces, row, scratch)

        here, wrap = pointer_to(codes, row * packs), pointer_to(wraps, 4 * row)
        for pack in range(packs):
            bonds = pointer_to(scratch.bonds, pack * numbers)
            if not scratch.changed[pack]:
                here[pack] = here[pack - packs]
                for part in range(4 if pack == wrapping_pack else 0):
                    wrap[part] = wrap[part - 4]
                continue
            scratch.changed[pack] = False
            if pack >= 2 and pack != wrapping_pack and _equal(bonds, advanced(bonds, -2 * numbers), numbers):
                here[pack] = here[pack - 2]
                continue

            _compute_blocks(constants, bonds, pointer_to(sources.stretches, 0), lanes, blocks)
            if pack == wrapping_pack:
                # The wrap goes to its own table. Its lane, and the padding after it, get the identity.
                for part in range(4):
                    wrap[part] = blocks[4 * ends.wrap_lane + part]
                    for lane in range(ends.wrap_lane, lanes):
                        blocks[4 * lane + part] = 1 if part == 0 or part == 3 else 0
            entry = pointer_to(pool, used * 2 * lanes)
            kind = write_entry(blocks, lanes, constants.free_hop, entry)
            if kind == REAL and _equal(entry, pointer_to(pool, 0), 2 * lanes):
                here[pack] = FREE
            else:
                here[pack] = (used << KIND_BITS) + kind
                used += entry_packs(kind)
    return len(codes), used
