"""A lattice at work: the stepper, with the fields, drives and probes that the lattice asks for."""

import cmath
import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.fields import Precision
from sca_desktop.engine.stepper import Stepper
from sca_desktop.simulation.branches import Branches
from sca_desktop.simulation.checkpoint import Ledger
from sca_desktop.simulation.coverage import Cover
from sca_desktop.simulation.initial import probability
from sca_desktop.simulation.instruments import Sums, Tally, gathered, probed_cells
from sca_desktop.simulation.lattice import Lattice


class Apparatus:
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
        self.stepper: Stepper | Branches = (
            Branches(state, lattice.fields, lattice.markers, new_stepper)
            if lattice.markers
            else new_stepper(state, lattice.fields)
        )
        self.ledger = Ledger(self.stepper.norm(), damped=bool(np.ndim(lattice.fields.damping)))
        self.set_drive_phases((0.0,) * len(lattice.drives))
        self._tallies = self._tallies_of(lattice)
        self._sums: Sums = {}
        self.stepper.set_probes(probed_cells(self._tallies))
        self.sums = {}

    @property
    def steppers(self) -> list[Stepper]:
        """One for each branch."""
        return self.stepper.steppers if isinstance(self.stepper, Branches) else [self.stepper]

    @property
    def sums(self) -> Sums:
        """Up to date. The arrays are never changed afterwards."""
        self._sums = gathered(self._sums, self._tallies, self.stepper.take_probe_sums())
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
                self.ledger = replace(self.ledger, damped=True)
        if isinstance(self.stepper, Branches):
            self.stepper.move_markers(lattice.markers)
        if lattice.drives is not old.drives and (lattice.drives or old.drives):
            # A drive whose frequency changes goes on from the phase that it had reached.
            phases = [
                math.remainder(phase + (new.omega - was.omega) * self.stepper.cycle, math.tau)
                for phase, was, new in zip(self.drive_phases, old.drives, lattice.drives, strict=False)
            ]
            self.set_drive_phases((*phases, *(0.0,) * (len(lattice.drives) - len(phases))))
        if (tallies := self._tallies_of(lattice)) != self._tallies:
            sums, self._tallies = self.sums, tallies
            self.stepper.set_probes(probed_cells(tallies))
            self.sums = sums

    def _with_rates(self, sums: Sums, cycles: float) -> Sums:
        """The trapezoid rule: the probes see each cycle's end, so add half the first, less half the last."""
        return sums | {
            tally.key: (sums.get(tally.key, np.zeros(1)) + cycles * self.probability_in(tally.rate)).clip(0)
            for tally in self._tallies
            if tally.rate
        }

    def _tallies_of(self, lattice: Lattice) -> list[Tally]:
        return [one for one in lattice.each("instruments") if isinstance(one, Tally)]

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
            self.ledger = replace(self.ledger, removed=self.ledger.removed + probability(state[inside]))
            state[inside] = 0
        self.write(state)
