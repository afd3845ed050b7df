"""A state and its fields, stepped by the compiled kernel."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Drive, Fields, Order, Precision, Window
from sca_desktop.engine.kernel.blocks import BlockConstants, constants_of
from sca_desktop.engine.kernel.bonds import Bonds
from sca_desktop.engine.kernel.factor import CommonFactor
from sca_desktop.engine.kernel.job import Job, PackedLattice
from sca_desktop.engine.kernel.layout import (
    Layout,
    Offsets,
    Reals,
    gather,
    gather_probability,
    scatter,
    sum_squares,
)
from sca_desktop.engine.kernel.probes import Exposure, place_drives, place_probes
from sca_desktop.engine.kernel.scheduler import Scheduler
from sca_desktop.engine.kernel.turns import Spin
from sca_desktop.engine.kernel.vectors import aligned_zeros
from sca_desktop.engine.kernel.wavefront import step_line
from sca_desktop.engine.machine import usable_cores

_DTYPES = {"double": np.float64, "single": np.float32}
# A long run is cut into jobs, so that Ctrl+C is heard and the drives' signals take little memory.
_JOB_BYTES, _SHORTEST_JOB, _LONGEST_JOB = 1 << 31, 32, 1 << 14
_STRETCH_CELLS = 1 << 15
"""How many cells' worth of a line's changing potentials are encoded at once."""


@dataclass(frozen=True, eq=False)
class Saved:
    """A state as the kernel holds it. Unlike `read` and `write`, saving and loading round nothing."""

    state: Reals
    cycle: int
    factor: CommonFactor
    exposure: Exposure

    @property
    def nbytes(self) -> int:
        return self.state.nbytes + self.exposure.sums.nbytes


class Stored(NamedTuple):
    """A stepper's own memory and what it takes to read that. It is not a copy."""

    state: Reals
    layout: Layout
    factor: CommonFactor
    order: Order
    drives: tuple[Drive, ...]


class Stepper:
    """A state that the compiled kernel steps. Use each from one thread at a time.

    It is one wave, and leaves a `spin_field` to `SpinorStepper`.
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
        self._layout = Layout(tuple(map(int, fields.shape)), _DTYPES[precision])
        self._order = order or fields.default_order
        self._state = aligned_zeros(self._layout.size, self._layout.dtype)
        self._bonds = Bonds(self._layout, self._layout.axes)
        self._scheduler = Scheduler(threads or usable_cores())
        self.floor = 0.0
        """For previews: cells whose |ψ|² is below this may be skipped, and then fade."""
        self._whole_rows = np.tile(np.array([0, self._layout.row_packs], np.intp), (self._layout.rows, 1))
        self._cycle = int(cycle)
        self._factor = CommonFactor(constants_of(fields), self._cycle)
        self._emitted_before = 0.0
        self._sources: tuple[Drive, ...] = ()
        self._drives = place_drives(self._layout, ())
        self._counted = np.ones(self._drives.after.shape, bool)
        self._exposure = Exposure(0, np.zeros(0))
        self.set_probes([])
        self.set_fields(fields)
        self.write(psi)

    def twin(self, psi: ArrayLike) -> "Stepper":
        """Another state on the same tables of bonds and threads, with no drives, probes or exposure."""
        twin = copy.copy(self)
        twin._state = aligned_zeros(self._layout.size, self._layout.dtype)
        twin._exposure = Exposure(0, np.zeros(0))
        twin.set_drives([])
        twin.set_probes([])
        twin.emitted = 0.0
        twin.write(psi)
        return twin

    @property
    def layout(self) -> Layout:
        return self._layout

    @property
    def stored(self) -> Stored:
        return Stored(self._state, self._layout, self._factor, self._order, self._sources)

    @property
    def probed_packs(self) -> int:
        return len(self._probes.packs)

    @property
    def probed_places(self) -> tuple[Offsets, Offsets]:
        """The entry and the lane of each probed cell."""
        return self._probed_entries, self._probed_lanes

    @property
    def cycle(self) -> int:
        return self._cycle

    @property
    def fields(self) -> Fields:
        return self._fields

    @property
    def emitted(self) -> float:
        """The net probability that drives have added, outside the margins."""
        added = self._drives.after - self._drives.before
        return self._emitted_before + float(added.sum(where=self._counted))

    @emitted.setter
    def emitted(self, value: float) -> None:
        self._emitted_before = value
        self._drives.before[:] = self._drives.after[:] = 0

    def step(self, cycles: int) -> None:
        for part in self.job_lengths(cycles):
            self.run(self.next_job(part), None)

    def job_lengths(self, cycles: int) -> Iterator[int]:
        longest = min(max(_JOB_BYTES // self._state.nbytes, _SHORTEST_JOB), _LONGEST_JOB)
        return (min(longest, int(cycles) - done) for done in range(0, cycles, longest))

    def run(self, job: Job, spin: Spin | None) -> None:
        if self._layout.axes == 1:
            step_line(job, spin, job.cycles)
        else:
            self._scheduler.run(job, spin, self._bonds.pool_bytes)

    def step_through(self, potentials: Reals, every: int) -> None:
        """Step `every` cycles under each of `potentials` in turn, and keep the last."""
        batch = self.batch_length(len(potentials), every)
        if self._layout.axes > 1 or batch < 2 or every < 1:
            for potential in potentials:
                self.set_fields(replace(self.fields, potential=potential))
                self.step(every)
            return
        for count, bonds in self.batched_bonds(potentials, batch):
            step_line(self.next_job(count * int(every), bonds), None, int(every))
        self.set_fields(replace(self.fields, potential=potentials[-1]))

    def batch_length(self, stretches: int, every: int) -> int:
        """How many of a line's stretches, of `every` cycles each, are encoded at once."""
        return min(_STRETCH_CELLS // self._layout.shape[-1], _LONGEST_JOB // max(every, 1), stretches)

    def batched_bonds(self, potentials: Reals, batch: int) -> Iterator[tuple[int, Bonds]]:
        """For each batch of `potentials`, their number and their bonds, as the independent rows of a grid."""
        bonds = Bonds(Layout((batch, *self._layout.shape), self._layout.dtype), axes=1)
        constants = constants_of(self.fields)
        for start in range(0, len(potentials), batch):
            stretches = potentials[start : start + batch]
            rows = np.resize(stretches, (batch, np.size(stretches[0])))
            bonds.encode(replace(self.fields, potential=rows), constants, self._order)
            yield len(stretches), bonds

    def read(self, window: Window | None = None) -> NDArray[np.complex128]:
        """A copy of ψ[window]."""
        rows, columns, shape = self._layout.select(window)
        psi = np.empty(shape, np.complex128)
        factor = complex(self._factor.at(self._cycle))
        gather(self._state, rows.ravel(), columns, self._layout.lanes, factor, psi.ravel())
        return psi

    def write(self, psi: ArrayLike, cycle: int | None = None) -> None:
        rows, columns, shape = self._layout.select(None)
        values = np.ascontiguousarray(psi, np.complex128)
        if values.shape != shape:
            raise ValueError(f"psi: must have shape {shape}, got {values.shape}")
        values = values.reshape(-1)
        values.setflags(write=False)  # One type for numba, whatever the caller's array allows.
        scatter(values, rows.ravel(), columns, self._layout.lanes, self._state)
        if cycle is not None:
            self._cycle = int(cycle)
        self._factor = CommonFactor(self._factor.constants, self._cycle)

    def save(self) -> Saved:
        exposure = self._exposure._replace(sums=self._exposure.sums.copy())
        return Saved(self._state.copy(), self._cycle, self._factor, exposure)

    def load(self, saved: Saved) -> None:
        """Go back to a saved state. The fields stay as they are."""
        self._state[...] = saved.state
        self._exposure = saved.exposure._replace(sums=saved.exposure.sums.copy())
        self._cycle, self._factor = saved.cycle, saved.factor
        self._adopt(constants_of(self._fields))

    def set_fields(self, fields: Fields, *, encode: bool = True) -> None:
        """Change the fields, and keep the state. Without `encode` the tables must be theirs already."""
        shape = self._layout.shape
        if tuple(fields.shape) != shape:
            raise ValueError(f"fields: must have shape {shape}, got {fields.shape}")
        if any(size % 2 and fields.is_periodic(axis) for axis, size in enumerate(shape[::-1])):
            raise ValueError(f"fields: a periodic axis must have an even size, got shape {shape}")
        constants = constants_of(fields)
        if encode:
            self._bonds.encode(fields, constants, self._order)
        self._fields = fields
        self._adopt(constants)

    def set_drives(self, drives: Sequence[Drive]) -> None:
        emitted = self.emitted
        self._drives = place_drives(self._layout, drives)
        self._sources, self._emitted_before = tuple(drives), emitted
        cells = np.concatenate([np.zeros(0, np.intp), *(np.ravel(drive.cells) for drive in drives)])
        packs, lanes = self._layout.locate(cells[self._fields.in_margins(cells)])
        slots = self._drives.packs[:, None] * self._layout.lanes + np.arange(self._layout.lanes)
        self._counted = ~np.isin(slots, packs * self._layout.lanes + lanes)

    def set_probes(self, cells: ArrayLike) -> None:
        """Start summing |ψ|², after each cycle and its drives, at these indices into the flattened ψ."""
        packs, self._probed_lanes = self._layout.locate(cells)
        self._probes, self._probed_entries = place_probes(self._layout, packs)

    def take_probe_sums(self) -> NDArray[np.float64]:
        """The sum at each probed cell since it was last taken."""
        sums = self._probes.sums[self._probed_entries, self._probed_lanes]
        self._probes.sums[:] = 0
        return sums

    def expose(self, stride: int) -> None:
        """From now on sum |ψ|² everywhere, taking the middle cycle of each `stride` for them all."""
        sums = self._exposure.sums
        if not sums.size:
            sums = aligned_zeros(self._layout.size // 2, np.float64)
        self._exposure = Exposure(stride, sums)

    def exposure(self, window: Window | None = None) -> NDArray[np.float64]:
        """A copy of the sums so far."""
        layout = self._layout
        rows, columns, shape = layout.select(window)
        if not self._exposure.sums.size:
            return np.zeros(shape)
        # The sums have one number where the state has two.
        width, lanes = layout.row_packs * layout.lanes, columns % layout.lanes
        sums = self._exposure.sums.reshape(-1, width)[rows.ravel() // (2 * width)]
        return sums.take((columns - lanes) // 2 + lanes, axis=1).reshape(shape)

    def norm(self) -> float:
        """The total probability, Σ|ψ|²."""
        sums = np.zeros((self._layout.rows, self._layout.lanes))
        sum_squares(self._state, self._layout.row_packs, sums)
        return float(sums.sum()) * self._factor_squared()

    def add_probability(self, out: Reals, weight: float, window: Window | None = None) -> None:
        """out += weight · |ψ[window]|²"""
        rows, columns, shape = self._layout.select(window)
        if out.shape != shape:
            raise ValueError(f"out: must have shape {shape}, got {out.shape}")
        flat, weight = out.ravel(), float(weight) * self._factor_squared()
        gather_probability(self._state, rows.ravel(), columns, self._layout.lanes, weight, flat)
        if not out.flags.c_contiguous:
            out[...] = flat.reshape(shape)

    def _adopt(self, constants: BlockConstants) -> None:
        """Store the state anew if `constants` leaves out another common factor."""
        if constants.background != self._factor.constants.background:
            psi = self.read()
            self._factor = CommonFactor(constants, self._cycle)
            self.write(psi)

    def _can_skip(self) -> bool:
        """An extent is one stretch of a row of a plane, and grows only from its own ends."""
        fields = self._fields
        return self._layout.axes == 2 and not (fields.is_periodic(0) or fields.spin_field or self._sources)

    def _factor_squared(self) -> float:
        return float(self._factor.sizes[self._factor.age(self._cycle)] ** 2)

    def next_job(self, cycles: int, bonds: Bonds | None = None) -> Job:
        """The job of the next `cycles` cycles, which from here on count as stepped."""
        layout, bonds = self._layout, bonds or self._bonds
        floor = float(self.floor) if self._can_skip() else 0.0
        lattice = PackedLattice(
            self._state,
            bonds.codes,
            bonds.spans,
            bonds.pool,
            bonds.wraps,
            self._whole_rows.copy() if floor else self._whole_rows,
            floor,
            last_column=int(layout.column_offsets[-1]),
            slab_rows=layout.slab_rows,
            swaps_layers=self._order != "fixed",
            swaps_axes=self._order == "symmetric",
        )
        job = Job(
            lattice,
            self._cycle,
            cycles,
            self._drives,
            self._signals(cycles),
            self._probes,
            self._exposure,
            self._factor.sizes,
            self._factor.age(self._cycle),
        )
        self._cycle += cycles
        return job

    def _signals(self, cycles: int) -> Reals:
        if not self._sources:
            return np.empty((cycles, 0), self._layout.dtype)
        reached = self._cycle + 1 + np.arange(cycles)
        factor = self._factor.at(reached)
        signals = np.stack([drive.signal(reached) / factor for drive in self._sources], axis=1)
        return signals.view(np.float64).astype(self._layout.dtype)
