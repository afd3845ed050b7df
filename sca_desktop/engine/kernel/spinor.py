"""A state of spin ½ and its fields, stepped by the compiled kernel."""

from dataclasses import fields as names_of

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Fields, Order, Precision, Window
from sca_desktop.engine.kernel.layout import Reals
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.kernel.turns import Spin, Turns, encode_turns
from sca_desktop.engine.kernel.vectors import aligned_zeros
from sca_desktop.engine.kernel.wavefront import step_line

_OF_THE_BONDS = [field.name for field in names_of(Fields) if field.name != "spin_field"]


class SpinorStepper:
    """Up and down, stepped together on the same bonds and turned by `Fields.spin_field`.

    Each of its `components` is read, driven, exposed and saved alone. Both must be written together.
    """

    def __init__(
        self,
        psi: ArrayLike,
        fields: Fields,
        *,
        order: Order | None = None,
        precision: Precision = "double",
        threads: int | None = None,
        cycle: int = 0,
    ) -> None:
        first, second = np.asarray(psi)
        up = Stepper(first, fields, order=order, precision=precision, threads=threads, cycle=cycle)
        self.components = up, up.twin(second)
        layout = up.layout
        self._weights = aligned_zeros(4 * layout.lanes, layout.dtype)
        self._weights[:] = np.repeat([1, 0, 0, -1], layout.lanes)
        self._table = aligned_zeros(0, layout.dtype)
        self._encode(fields)
        self.set_probes([])

    @property
    def fields(self) -> Fields:
        return self.components[0].fields

    def step(self, cycles: int) -> None:
        up, down = self.components
        for part in up.job_lengths(cycles):
            up.run(up.next_job(part), Spin(down.next_job(part), self._turns, self._crossed, self._weights))

    def step_through(self, potentials: Reals | None, spin_fields: Reals, every: int) -> None:
        """Steps a line `every` cycles under each of some fields in turn. Its own `fields` stay as they are.

        `spin_fields` is [stretch, part, cell], and `potentials` [stretch, cell] if they vary.
        """
        (up, down), count = self.components, len(spin_fields)
        layout, batch = up.layout, max(up.batch_length(count, every), 1)
        table = aligned_zeros(batch * layout.row_packs * 4 * layout.lanes, layout.dtype)
        turns = Turns(table, np.zeros(1, np.intp), np.zeros((batch, 2), np.intp))
        batches = None if potentials is None else up.batched_bonds(potentials, batch)
        for start in range(0, count, batch):
            field = np.ascontiguousarray(spin_fields[start : start + batch].swapaxes(0, 1), np.float64)
            encode_turns(field, layout.columns, turns)
            cycles, bonds = field.shape[1] * int(every), next(batches)[1] if batches else None
            spin = Spin(down.next_job(cycles, bonds), turns, self._crossed, self._weights)
            step_line(up.next_job(cycles, bonds), spin, int(every))

    def read(self, window: Window | None = None) -> NDArray[np.complex128]:
        """A copy of ψ[:, window]."""
        return np.stack([component.read(window) for component in self.components])

    def write(self, psi: ArrayLike, cycle: int | None = None) -> None:
        for component, wave in zip(self.components, np.asarray(psi), strict=True):
            component.write(wave, cycle)

    def set_fields(self, fields: Fields) -> None:
        """Changes the fields, and keeps the state. Tables that would stay the same are not made again."""
        (up, down), old = self.components, self.fields
        same_bonds = all(_same(getattr(fields, name), getattr(old, name)) for name in _OF_THE_BONDS)
        up.set_fields(fields, encode=not same_bonds)
        down.set_fields(fields, encode=False)
        if fields.spin_field is not old.spin_field:
            self._encode(fields)

    def set_probes(self, cells: ArrayLike, directions: NDArray[np.float64] | None = None) -> None:
        """Starts summing the probability at these cells.

        `directions` is [cell, 3]. Where it holds a unit vector, only the spin along that counts.
        """
        for component in self.components:
            component.set_probes(cells)
        self._directions = directions if directions is not None and directions.any() else None
        up = self.components[0]
        entries = up.probed_packs if directions is not None and directions[:, :2].any() else 0
        self._crossed = aligned_zeros(entries * 2 * up.layout.lanes, np.float64).reshape(
            -1, 2, up.layout.lanes
        )

    def take_probe_sums(self) -> NDArray[np.float64]:
        """The sum at each probed cell since it was last taken."""
        up, down = (component.take_probe_sums() for component in self.components)
        total = up + down
        if (directions := self._directions) is None:
            return total
        along = directions[:, 2] * (up - down)
        if len(self._crossed):
            entries, lanes = self.components[0].probed_places
            along += (directions[:, :2] * (self._crossed[entries, :, lanes] - total[:, None])).sum(axis=1)
            self._crossed[:] = 0
        return np.where(directions.any(axis=1), (total + along).clip(0) / 2, total)

    def _encode(self, fields: Fields) -> None:
        layout = self.components[0].layout
        parts = [np.array(part, float, copy=None, ndmin=3) for part in fields.spin_field or (0.0,) * 3]
        field = np.stack(np.broadcast_arrays(*parts))
        depth, height, width = field.shape[1:]
        if any(size not in (1, full) for size, full in zip(field.shape[1:], layout.volume, strict=True)):
            raise ValueError(f"spin_field: shape {field.shape[1:]} does not broadcast to {layout.shape}")
        if len(self._table) != (size := depth * height * layout.row_packs * 4 * layout.lanes):
            self._table = aligned_zeros(size, layout.dtype)
        z, y = np.divmod(np.arange(layout.rows), layout.padded[1])
        rows = np.minimum(z, depth - 1) * height + np.minimum(y, height - 1)
        self._turns = Turns(self._table, rows, np.zeros((depth * height, 2), np.intp))
        encode_turns(np.ascontiguousarray(field).reshape(3, -1, width), layout.columns, self._turns)


def _same(one: object, other: object) -> bool:
    """Arrays count as the same only if they are one object."""
    if isinstance(one, tuple) and isinstance(other, tuple) and len(one) == len(other):
        return all(map(_same, one, other))
    return one is other or (isinstance(one, float | int | str) and type(one) is type(other) and one == other)
