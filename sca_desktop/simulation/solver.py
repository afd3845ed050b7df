"""A lattice at work: the stepper, with the fields, drives and probes that the lattice asks for."""

import cmath
import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Precision, Stepper
from sca_desktop.lattice import Accumulator, Cover, Lattice, Sums, gathered, probability, probed_cells
from sca_desktop.simulation.checkpoint import Budget
from sca_desktop.simulation.components import Components


class Solver:
    def __init__(
        self,
        lattice: Lattice,
        state: NDArray[np.complex128],
        cycle: int,
        *,
        precision: Precision | None,
        threads: int | None,
    ) -> None:
        physics = lattice.physics
        self.lattice = lattice
        new_stepper = partial(
            Stepper,
            order=physics.layer_order,
            precision=precision or physics.precision,
            threads=threads,
            cycle=cycle,
        )
        self.stepper: Stepper | Components = (
            Components(state, lattice.fields, lattice.markers, new_stepper)
            if lattice.markers
            else new_stepper(state, lattice.fields)
        )
        self.budget = Budget(self.stepper.norm(), damped=bool(np.ndim(lattice.fields.damping)))
        self.set_drive_phases((0.0,) * len(lattice.drives))
        self._accumulators = self._accumulators_of(lattice)
        self._sums: Sums = {}
        self.stepper.set_probes(probed_cells(self._accumulators))
        self.sums = {}

    @property
    def steppers(self) -> list[Stepper]:
        """One for each branch."""
        return self.stepper.steppers if isinstance(self.stepper, Components) else [self.stepper]

    @property
    def sums(self) -> Sums:
        """Up to date. The arrays are never changed afterwards."""
        self._sums = gathered(self._sums, self._accumulators, self.stepper.take_probe_sums())
        return self._with_rates(self._sums, -0.5)

    @sums.setter
    def sums(self, sums: Sums) -> None:
        self.stepper.take_probe_sums()
        self._sums = self._with_rates(sums, 0.5)

    def write(self, state: NDArray[np.complex128]) -> None:
        """Replaces the wave, and keeps what the instruments have summed."""
        sums = self.sums
        self.stepper.write(state)
        self.sums = sums

    def set_drive_phases(self, phases: tuple[float, ...]) -> None:
        self.drive_phases = phases
        pairs = zip(self.lattice.drives, phases, strict=True)
        self.stepper.set_drives(
            [replace(drive, amplitudes=drive.amplitudes * cmath.exp(1j * phase)) for drive, phase in pairs]
        )

    def probability_in(self, cover: Cover) -> float:
        if cover.empty:
            return 0.0
        density = np.zeros(cover.shape)
        self.stepper.add_probability(density, 1.0, cover.domain.window(cover.cells))
        density *= cover.share
        return float(density.sum())

    def change_to(self, lattice: Lattice) -> None:
        """Goes over to another lattice of the same domain. The wave stays what it is in the table's gauge."""
        old, self.lattice = self.lattice, lattice
        if lattice.fields is not self.stepper.fields:
            self._carry_over(old)
            self.stepper.set_fields(lattice.fields)
            if np.ndim(lattice.fields.damping):
                self.budget = replace(self.budget, damped=True)
        if isinstance(self.stepper, Components):
            self.stepper.move_markers(lattice.markers)
        if lattice.drives is not old.drives and (lattice.drives or old.drives):
            # A drive whose frequency changes goes on from the phase that it had reached.
            phases = [
                math.remainder(phase + (new.omega - was.omega) * self.stepper.cycle, math.tau)
                for phase, was, new in zip(self.drive_phases, old.drives, lattice.drives, strict=False)
            ]
            self.set_drive_phases((*phases, *(0.0,) * (len(lattice.drives) - len(phases))))
        if (accumulators := self._accumulators_of(lattice)) != self._accumulators:
            sums, self._accumulators = self.sums, accumulators
            self.stepper.set_probes(probed_cells(accumulators))
            self.sums = sums

    def _with_rates(self, sums: Sums, cycles: float) -> Sums:
        """The trapezoid rule: the probes see each cycle's end, so add half the first, less half the last."""
        return sums | {
            accumulator.key: (
                sums.get(accumulator.key, np.zeros(1)) + cycles * self.probability_in(accumulator.rate)
            ).clip(0)
            for accumulator in self._accumulators
            if accumulator.rate
        }

    def _accumulators_of(self, lattice: Lattice) -> list[Accumulator]:
        return [one for one in lattice.each("instruments") if isinstance(one, Accumulator)]

    def _carry_over(self, old: Lattice) -> None:
        new = self.lattice
        walls = new.fields.reflectors
        buries = new.physics.rule == "refined" and walls is not old.fields.reflectors
        buries = buries and bool(np.any(np.greater(walls, old.fields.reflectors)))
        if not buries and old.magnetism.gauged == new.magnetism.gauged:
            return
        state = self.stepper.read()
        old.magnetism.hand_over(state, new.magnetism)
        if buries:
            inside = np.broadcast_to(walls, state.shape)
            self.budget = replace(self.budget, removed=self.budget.removed + probability(state[inside]))
            state[inside] = 0
        self.write(state)
