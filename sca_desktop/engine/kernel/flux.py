"""The probability in one cell and what flows through its faces, read from the kernel's own memory.

A flow is what the automaton's layers move across a bond, as the mean of running them forward and backward
along that bond's line. So it has the lattice's own group velocity at any θ, and is 0 through a cut bond.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from sca_desktop.engine.kernel import blocks
from sca_desktop.engine.kernel.blocks import BlockConstants, block_of
from sca_desktop.engine.kernel.compiler import inlined, subroutine
from sca_desktop.engine.kernel.vectors import Pointer, advanced, intrinsic, pointer_to

# The arrays in `Waves.fields`.
THETA, POTENTIAL, PHASE, DAMPING, REFLECTOR, CUT = range(6)
FIELDS = 6
# What `read_cell` finds. Each axis has two FLOWS: through the face behind, and the one ahead.
DENSITY, LOSS, GAIN, WALL, BEAT, FLOWS = range(6)
READINGS = FLOWS + 6
ROW_NUMBERS = 16


class Waves(NamedTuple):
    """The components of a state where they lie in memory, with their fields. Axes have x first."""

    states: NDArray[np.intp]
    """The address of each component."""
    single: bool
    """Whether they are in single precision."""
    weights: NDArray[np.float64]
    """From each stored component's square to its probability."""
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    lanes: int
    extents: NDArray[np.intp]
    """[axis]: its size, whether it is periodic, and its margin."""
    fields: NDArray[np.intp]
    """[component, axis, field]: the array's address, then its step along each axis."""
    face_keys: NDArray[np.intp]
    """6 × the cell + the side, sorted."""
    face_phases: NDArray[np.float64]
    driven: NDArray[np.intp]
    """Cells, sorted."""
    gains: NDArray[np.float64]
    """The probability that drives add to each of them in a cycle."""
    constants: BlockConstants
    parity: int
    """That of the bonds which the next cycle applies first."""
    reverses: bool
    """Whether the order of the layers along an axis does."""
    bond: NDArray[np.float64]
    """Room for the numbers of one."""
    row: NDArray[np.complex128]
    """Room for ψ in four cells, and the three blocks between them."""


@intrinsic
def _at_address(_: Any, kind: Any, address: Any) -> Any:
    """A pointer to numbers of a type such as `np.float64`."""
    pointer = types.CPointer(kind.instance_type)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[1], context.get_value_type(pointer))

    return pointer(kind, types.intp), emit


@subroutine
def _field(fields: Pointer, field: int, x: int, y: int, z: int) -> float:
    entry = advanced(fields, 4 * field)
    index = entry[1] * x + entry[2] * y + entry[3] * z
    if field >= REFLECTOR:
        return float(_at_address(np.uint8, entry[0])[index])
    return float(_at_address(np.float64, entry[0])[index])


@subroutine
def _listed(keys: NDArray[np.intp], values: NDArray[np.float64], key: int) -> float:
    """The value of a key, or 0."""
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return float(values[low]) if low < len(keys) and keys[low] == key else 0.0


@inlined
def _read_row(waves: Waves, component: int, axis: int, x: int, y: int, z: int, first: int) -> None:
    """Fills `row` for the four cells from `first` on along an axis. The blocks neither damp nor stretch."""
    size, periodic = waves.extents[axis, 0], waves.extents[axis, 1] != 0
    fields = pointer_to(waves.fields, 4 * FIELDS * (3 * component + axis))
    bond, row, state = pointer_to(waves.bond, 0), pointer_to(waves.row, 0), waves.states[component]
    last = 0
    for step in range(4):
        at = first + step
        if not 0 <= at < size:
            at = at % size if periodic else min(max(at, 0), size - 1)
        x, y, z = at if axis == 0 else x, at if axis == 1 else y, at if axis == 2 else z
        index = (z * waves.extents[1, 0] + y) * waves.extents[0, 0] + x
        real = waves.rows[z, y] + waves.columns[x]
        if waves.single:
            floats = _at_address(np.float32, state)
            row[step] = complex(floats[real], floats[real + waves.lanes])
        else:
            doubles = _at_address(np.float64, state)
            row[step] = complex(doubles[real], doubles[real + waves.lanes])
        for number, field in (
            (blocks.THETA, THETA),
            (blocks.POTENTIAL, POTENTIAL),
            (blocks.REFLECTOR, REFLECTOR),
        ):
            bond[number], bond[number + 1] = bond[number + 1], _field(fields, field, x, y, z)
        if step:
            bond[blocks.EDGE] = not (periodic or 0 < first + step < size)
            if bond[blocks.EDGE] + bond[blocks.CUT] + bond[blocks.REFLECTOR] + bond[blocks.REFLECTOR + 1]:
                bond[blocks.FACE] = _listed(waves.face_keys, waves.face_phases, 6 * last + 2 * axis + 1)
                bond[blocks.FACE + 1] = _listed(waves.face_keys, waves.face_phases, 6 * index + 2 * axis)
            block = advanced(row, 4 * step)
            block[0], block[1], block[2], block[3] = block_of(waves.constants, bond, row)
        bond[blocks.PHASE], bond[blocks.CUT] = _field(fields, PHASE, x, y, z), _field(fields, CUT, x, y, z)
        last = index


@inlined
def _square(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@subroutine
def _applied(block: Pointer, backward: bool, u: complex, v: complex) -> tuple[complex, complex, float]:
    """A bond's two cells after its block or the inverse of that, and the probability moved to the second."""
    a, b, c, d = block[0], block[1], block[2], block[3]
    if backward:
        a, b, c, d = a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate()
    after = c * u + d * v
    return a * u + b * v, after, _square(after) - _square(v) if b != 0 else 0.0


@subroutine
def _flows(row: Pointer, reverses: bool) -> tuple[float, float, float]:
    """Through the three bonds of a row. Its outer pairs are mixed first, and then the middle one."""
    left, middle, right = advanced(row, 4), advanced(row, 8), advanced(row, 12)
    through_left = through_middle = through_right = 0.0
    for backward in (False, True):
        share = -0.5 if backward else 0.5
        _, u, moved_left = _applied(left, backward, row[0], row[1])
        v, _, moved_right = _applied(right, backward, row[2], row[3])
        if not reverses:
            return moved_left, -_applied(middle, True, row[1], row[2])[2], moved_right
        through_left, through_right = through_left + share * moved_left, through_right + share * moved_right
        for _ in range(2):
            u, v, moved = _applied(middle, backward, u, v)
            through_middle += share * moved / 2
    return through_left, through_middle, through_right


@subroutine
def _beat(row: Pointer) -> float:
    """The kinetic energy in the middle of a row, from the wave's slope and curvature in no gauge."""
    turn, hop = 1 + 0j, math.sqrt(_square(row[9]))
    for step in range(1, 4):
        bond = row[4 * step + 1] * row[4 * step].conjugate()
        turn *= bond * complex(0, -1 / (math.sqrt(_square(bond)) + 1e-300)) if bond != 0 else 1
        row[step] *= turn
    p, q, r, s = row[0], row[1], row[2], row[3]
    bend = math.sqrt(_square(p - q - r + s) * _square(q + r)) / 2 if row[5] != 0 and row[13] != 0 else 0.0
    return hop * max(2 * _square(r - q), bend) / (_square(q) + _square(r) + 1e-300)


@inlined
def read_cell(waves: Waves, x: int, y: int, z: int, found: Pointer) -> None:
    """Writes the READINGS of a cell, summed over the components. Rates are per cycle."""
    for reading in range(READINGS):
        found[reading] = 0
    row = pointer_to(waves.row, 0)
    for component in range(len(waves.states)):
        weight, density = waves.weights[component], 0.0
        for axis in range(waves.constants.layers // 2):
            at = x if axis == 0 else y if axis == 1 else z
            place = 2 if at % 2 == waves.parity else 1
            _read_row(waves, component, axis, x, y, z, at - place)
            density, (left, middle, right) = weight * _square(row[place]), _flows(row, waves.reverses)
            found[FLOWS + 2 * axis] += weight * (left if place == 1 else middle)
            found[FLOWS + 2 * axis + 1] += weight * (middle if place == 1 else right)
            found[BEAT] += density * _beat(row)
        found[DENSITY] += density
    fields = pointer_to(waves.fields, 0)
    found[BEAT] /= found[DENSITY] + 1e-300
    found[LOSS], found[WALL] = 2 * _field(fields, DAMPING, x, y, z), _field(fields, REFLECTOR, x, y, z)
    found[GAIN] = _listed(waves.driven, waves.gains, (z * waves.extents[1, 0] + y) * waves.extents[0, 0] + x)
