"""The probability current of steppers, as something that carries points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Fields, Order
from sca_desktop.engine.kernel.blocks import BOND_NUMBERS
from sca_desktop.engine.kernel.flux import FIELDS, ROW_NUMBERS, Waves
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.kernel.streamlines import ROOM, carry_points
from sca_desktop.engine.rule import face_phases


class Currents:
    """The summed current of some steppers on one lattice, for as long as it `describes` them.

    It reads only the cells round the points that it carries, so its cost does not grow with the lattice.
    """

    def __init__(self, steppers: Sequence[Stepper], margins: Sequence[int]) -> None:
        self._steppers, stored = list(steppers), [stepper.stored for stepper in steppers]
        self._made_from = [(one.fields, own.drives) for one, own in zip(steppers, stored, strict=True)]
        fields, (state, layout, factor, order, drives) = steppers[0].fields, stored[0]
        self._held: list[NDArray[Any]] = []
        """The arrays whose addresses the kernel is given."""
        extents = np.array([[1, 0, 0]] * 3, np.intp)
        for axis, size in enumerate(fields.shape[::-1]):
            extents[axis] = size, fields.is_periodic(axis), margins[axis]
        cells = np.concatenate([np.zeros(0, np.intp), *(np.ravel(drive.cells) for drive in drives)])
        driven = np.unique(cells)
        z, y, x = np.unravel_index(driven, layout.volume)
        self._driven_places = layout.row_offsets[z, y] + layout.column_offsets[x]
        self._amplitudes = np.zeros((len(steppers), len(drives), len(driven)), np.complex128)
        for amplitudes, own in zip(self._amplitudes, stored, strict=True):
            for row, drive in zip(amplitudes, own.drives, strict=True):
                np.add.at(row, np.searchsorted(driven, drive.cells), drive.amplitudes)
        self.driven = np.column_stack([x, y, z]) - extents[:, 2]
        """The x, y and z on the grid of each cell that a drive feeds. Some may lie in a margin."""
        self._waves = Waves(
            np.array([own.state.ctypes.data for own in stored], np.intp),
            state.dtype == np.float32,
            np.ones(len(steppers)),
            np.ascontiguousarray(layout.row_offsets),
            layout.column_offsets,
            layout.lanes,
            extents,
            np.stack([self._table(stepper.fields) for stepper in steppers]),
            *_faces(fields, order),
            driven,
            np.zeros(len(driven)),
            factor.constants,
            0,
            order != "fixed",
            np.zeros(BOND_NUMBERS),
            np.zeros(ROW_NUMBERS, np.complex128),
        )
        self._room = np.zeros(ROOM)

    def describes(self, steppers: Sequence[Stepper]) -> bool:
        """Whether these are its steppers, with the same fields and drives."""
        return list(steppers) == self._steppers and all(
            one.fields is fields and one.stored.drives is drives
            for one, (fields, drives) in zip(steppers, self._made_from, strict=True)
        )

    def read(self) -> NDArray[np.float64]:
        """Takes up the steppers' present state. Returns what a cycle adds to each of the `driven` cells."""
        waves, cycle = self._waves, self._steppers[0].cycle
        self._waves = waves._replace(parity=cycle % 2 if waves.reverses else 0)
        waves.gains[:] = 0
        for index, stepper in enumerate(self._steppers):
            state, layout, factor, _, drives = stepper.stored
            waves.weights[index] = factor.sizes[factor.age(cycle)] ** 2
            if drives:
                places = self._driven_places
                psi = (state[places] + 1j * state[places + layout.lanes]) * factor.at(cycle)
                added = (
                    np.array([drive.signal(np.array(cycle)) for drive in drives]) @ self._amplitudes[index]
                )
                waves.gains[:] += ((2 * psi - added) * added.conj()).real
        return waves.gains

    def carry(self, points: NDArray[np.float64], cycles: float) -> tuple[NDArray[np.float64], float]:
        """Where points get to in the next `cycles` or, if that is negative, have got to since so long ago.

        A point is x, y and z on the grid, and the ∫ 2γ dt that it can still outlive; at 0 it ends, as it
        does in a wall and at an open edge. The number is how fast the wave beats at them, in rad/cycle.
        """
        moved, start, end = np.array(points, float, order="C"), min(cycles, 0), max(cycles, 0)
        return moved, carry_points(self._waves, moved, float(start), float(end), self._room)

    def _table(self, fields: Fields) -> NDArray[np.intp]:
        table = np.zeros((3, FIELDS, 4), np.intp)
        for axis in range(len(fields.shape)):
            own = fields.along(axis)
            reals = own.theta, own.potential, fields.phase_along(axis), fields.damping
            masks = fields.reflectors, fields.cuts_along(axis)
            table[axis] = [self._entry(one, np.float64) for one in reals] + [
                self._entry(one, np.bool_) for one in masks
            ]
        return table

    def _entry(self, field: ArrayLike, dtype: type) -> list[int]:
        array: NDArray[Any] = np.asarray(field, dtype)
        self._held.append(array)
        steps = [
            stride // array.itemsize * (size > 1)
            for stride, size in zip(array.strides, array.shape, strict=True)
        ]
        return [array.ctypes.data, *steps[::-1], *[0] * (3 - array.ndim)]


def _faces(fields: Fields, order: Order) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    if not (faces := fields.faces):
        return np.zeros(0, np.intp), np.zeros(0)
    ranks = np.argsort(keys := (6 * faces.cells + faces.sides).astype(np.intp))
    return keys[ranks], face_phases(fields, faces, order)[ranks]
