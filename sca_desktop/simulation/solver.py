"""The automaton at work on a lattice: its state, its instruments' sums, and fields that change in time."""

import cmath
import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields, Precision, Stepper
from sca_desktop.lattice import (
    Accumulator,
    Cover,
    Lattice,
    PassiveDetector,
    Push,
    Sums,
    gathered,
    lattice_warnings,
    overrun_cells,
    overrun_warnings,
    probability,
    stored_factor,
)
from sca_desktop.scene import Fault, ProfileError, SceneError
from sca_desktop.simulation.checkpoint import Budget, SolverState
from sca_desktop.simulation.components import Components
from sca_desktop.simulation.pair_readings import PairSnapshot

_BATCH_CELLS, _SHORTEST_BATCH = 1 << 18, 3
_EXPOSURE_STRIDE = 1.0
"""θ times the cycles from one sample of the exposure to the next: the fastest wave moves two cells."""


class Solver:
    """A state that is stepped through the lattices of one scene, all in lattice units."""

    def __init__(
        self,
        lattice: Lattice,
        psi: NDArray[np.complex128],
        cycle: int,
        *,
        precision: Precision | None,
        threads: int | None,
        stepper: type[Stepper] = Stepper,
    ) -> None:
        physics = lattice.physics
        self.lattice = lattice
        self._present = lattice, lattice
        self.state = Components(
            psi,
            lattice.fields,
            lattice.markers,
            stepper,
            order=physics.layer_order,
            precision=precision or physics.precision,
            threads=threads,
            cycle=cycle,
        )
        self.budget = Budget(self.state.norm(), damped=lattice.absorbs)
        self._set_drive_phases((0.0,) * len(lattice.drives))
        self._accumulators = lattice.accumulators
        self._sums: Sums = {}
        self.state.set_probes(self._accumulators)
        self.sums = {}

    @property
    def sums(self) -> Sums:
        """What screens and absorbing detectors have gathered. The arrays are never changed afterwards."""
        self._sums = gathered(self._sums, self._accumulators, self.state.take_probe_sums())
        return self._with_rates(self._sums, -0.5)

    @sums.setter
    def sums(self, sums: Sums) -> None:
        self.state.take_probe_sums()
        self._sums = self._with_rates(sums, 0.5)

    def step(self, cycles: int) -> None:
        """Steps on. If a formula fails at a later t it raises `SceneError`, and stays at that cycle."""
        state = self.state
        end = state.cycle + cycles
        while state.cycle < end:
            if not self.lattice.changes:
                state.step(end - state.cycle)
                continue
            every, until = self.lattice.schedule.stretch(state.cycle)
            self._reach(state.cycle)
            if not self._step_through((min(end, until) - state.cycle) // every, every):
                state.step(min(end - state.cycle, every - state.cycle % every))

    def expose(self, sparsely: bool = False) -> None:
        """Has the coming steps sum |ψ|² everywhere."""
        # A line is cheap to sum at every cycle. An odd stride samples even and odd cycles alike.
        physics = self.lattice.scene.physics
        every_cycle = physics.coin or self.lattice.domain.axes == 1
        stride = (1 + sparsely) * min(int(_EXPOSURE_STRIDE / physics.theta), 14)
        self.state.expose(1 if every_cycle else stride | 1)

    def present(self) -> Lattice:
        """The lattice to read results on. An automatic schedule steps on that of a nearby moment."""
        lattice, cycle = self.lattice, self.state.cycle
        if not (lattice.changes and lattice.schedule.automatic) or lattice.t == cycle:
            return lattice
        if self._present[0] is not lattice or self._present[1].t != cycle:
            try:
                self._present = lattice, lattice.at(cycle)
            except SceneError:  # A step reports it, if it lasts.
                return lattice
        return self._present[1]

    def on_grid(self) -> NDArray[np.complex128]:
        """A copy of the components on the grid, in the kernel's gauge."""
        return self.state.read(self.lattice.domain.grid_window)

    def completed(self, means: dict[str, Any], names: Collection[str], rough: bool) -> dict[str, Any]:
        """The meter's `means`, with those of the named observables that only this solver has."""
        return means

    def pair(self) -> PairSnapshot | None:
        """What is read of two particles, if there are two."""
        return None

    def norm(self) -> float:
        """The probability on the grid."""
        domain = self.lattice.domain
        return self.probability_in(Cover.of_grid(domain)) if any(domain.margins) else self.state.norm()

    def absorbed(self, norm: float) -> float:
        """The probability that has been taken, given the `norm`."""
        budget = self.budget
        if not budget.damped:
            return budget.removed
        least = sum(self._taken().values()) if self._fed_from_margins else 0.0
        return max(budget.initial + self.state.emitted - norm, least)

    def emitted(self) -> float:
        """What emitters have added on the grid, and any surplus that came in from their ends in a margin."""
        if not self._fed_from_margins:
            return self.state.emitted
        return (norm := self.norm()) + self.absorbed(norm) - self.budget.initial

    def detectors(self, absorbed: float) -> dict[str, float]:
        """Each detector's reading, given what has been `absorbed` in all."""
        taken = self._taken()
        # Their sums are good to a few parts in a thousand, and must not add up to more than is gone.
        scale = min(absorbed / total, 1.0) if (total := sum(taken.values())) else 1.0
        return {
            one.name: self.probability_in(one.cover)
            if isinstance(one, PassiveDetector)
            else scale * taken[one.name]
            for one in self.instruments()
            if isinstance(one, PassiveDetector) or one.kind == "detector"
        }

    def instruments(self) -> Sequence[PassiveDetector | Accumulator]:
        """The detectors and screens, where they are now."""
        moving = any(part.moves and part.instruments for part in self.lattice.parts.values())
        return (self.present() if moving else self.lattice).total.instruments

    def screens(self) -> dict[str, NDArray[np.float64]]:
        """Each screen's Σ|ψ|² over the cycles."""
        shapes = {one.key: one.shape for one in self._accumulators if one.kind == "screen"}
        return {key[1]: sums.reshape(shapes[key]).copy() for key, sums in self.sums.items() if key in shapes}

    def probability_in(self, cover: Cover) -> float:
        if cover.empty:
            return 0.0
        density = np.zeros(cover.shape)
        self.state.add_probability(density, 1.0, cover.domain.window(cover.cells), cover.spin)
        density *= cover.share
        return float(density.sum())

    def write(self, psi: NDArray[np.complex128]) -> None:
        """Replaces the wave, and keeps what the instruments have summed."""
        sums = self.sums
        self.state.write(psi)
        self.sums = sums

    def set_psi(self, on_grid: NDArray[np.complex128]) -> None:
        """Replaces the wave by one in the table's gauge. The budget goes on from the new norm."""
        lattice, absorbed = self.lattice, self.absorbed(self.norm())
        psi = np.zeros((2,) * lattice.physics.spin + lattice.domain.shape, np.complex128)
        grid = psi[lattice.domain.grid_index]
        grid[...] = on_grid
        lattice.magnetism.from_table(grid)
        if lattice.physics.rule == "refined":
            psi[np.broadcast_to(lattice.fields.reflectors, psi.shape)] = 0
        self.write(psi)
        self.budget = Budget(probability(psi) + absorbed - self.state.emitted, absorbed, self.budget.damped)

    def project(self, cells: Cover, inside: bool, normalise: bool) -> None:
        """Keeps the wave only inside `cells`, or only outside: see `Simulation.project`."""
        domain, budget = self.lattice.domain, self.budget
        psi, found = self.state.read(), self.probability_in(cells)
        total, mask = budget.initial + self.emitted(), np.zeros(domain.shape)
        if not cells.empty:
            mask[domain.window(cells.cells)] = cells.share
        # A cell on the rim keeps its share of the probability.
        counted = self.state.read(spin=cells.spin) if cells.spin else psi
        psi = np.sqrt((mask if inside else 1 - mask).clip(0, 1)) * counted + (0 if inside else psi - counted)
        removed = budget.removed + (self.norm() - found if inside else found)
        if normalise:
            if (kept := found if inside else total - found) <= 1e-15 * total * (not inside):
                raise ValueError("this outcome has a probability of 0")
            psi *= math.sqrt(total / kept)
            scale = 0.0 if inside else total / kept
            removed = budget.removed * scale
            sums = self.sums.items()
            self.sums = {key: taken * scale if key[0] == "detector" else taken for key, taken in sums}
        self.write(psi)
        self.budget = replace(budget, removed=removed)

    def save(self) -> SolverState:
        saved = tuple(stepper.save() for stepper in self.state.steppers)
        return SolverState(saved, self.budget, self.state.emitted, self._drive_phases, self.sums)

    def load(self, saved: SolverState) -> None:
        for stepper, component in zip(self.state.steppers, saved.components, strict=True):
            stepper.load(component)
        self.budget, self.sums = saved.budget, saved.sums
        self.state.emitted = saved.emitted
        self._set_drive_phases(saved.drive_phases)

    def edit_to(self, lattice: Lattice) -> None:
        """Goes over to the lattice of an edited scene. A screen that has moved starts afresh."""
        before = {(one.key, one.ends) for one in self._accumulators}
        moved = {one.key for one in lattice.accumulators if (one.key, one.ends) not in before}
        self._change_to(lattice)
        if moved:
            self.sums = {key: sums for key, sums in self.sums.items() if key not in moved}

    def _change_to(self, lattice: Lattice) -> None:
        """Goes over to another lattice of the same domain. The wave stays what it is in the table's gauge."""
        old, self.lattice = self.lattice, lattice
        if lattice.fields is not self.state.fields:
            self._carry_over(old)
            self.state.set_fields(lattice.fields)
            if lattice.absorbs:
                self.budget = replace(self.budget, damped=True)
        self.state.move_markers(lattice.markers)
        if lattice.drives is not old.drives and (lattice.drives or old.drives):
            # A drive whose frequency changes goes on from the phase that it had reached.
            phases = [
                math.remainder(phase + (new.omega - was.omega) * self.state.cycle, math.tau)
                for phase, was, new in zip(self._drive_phases, old.drives, lattice.drives, strict=False)
            ]
            self._set_drive_phases((*phases, *(0.0,) * (len(lattice.drives) - len(phases))))
        if lattice.accumulators != self._accumulators:
            sums, self._accumulators = self.sums, lattice.accumulators
            self.state.set_probes(self._accumulators)
            self.sums = sums

    def _taken(self) -> dict[str, float]:
        return {name: float(sums[0]) for (kind, name), sums in self.sums.items() if kind == "detector"}

    def _set_drive_phases(self, phases: tuple[float, ...]) -> None:
        in_margins = self.lattice.fields.in_margins
        self._fed_from_margins = any(in_margins(drive.cells).any() for drive in self.lattice.drives)
        self._drive_phases = phases
        pairs = zip(self.lattice.drives, phases, strict=True)
        self.state.set_drives(
            [replace(drive, amplitudes=drive.amplitudes * cmath.exp(1j * phase)) for drive, phase in pairs]
        )

    def _with_rates(self, sums: Sums, cycles: float) -> Sums:
        """The trapezoid rule: the probes see each cycle's end, so add half the first, less half the last."""
        return sums | {
            one.key: (sums.get(one.key, np.zeros(1)) + cycles * self.probability_in(one.rate)).clip(0)
            for one in self._accumulators
            if one.rate
        }

    def _carry_over(self, old: Lattice) -> None:
        new = self.lattice
        walls = new.fields.reflectors
        buries = new.physics.rule == "refined" and walls is not old.fields.reflectors
        buries = buries and bool(np.any(np.greater(walls, old.fields.reflectors)))
        restretches = old.fields.margins != new.fields.margins
        if not (buries or restretches or old.magnetism.turns_psi(new.magnetism)):
            return
        psi = self.state.read()
        if restretches:
            index = np.indices(new.domain.shape, sparse=True)
            psi *= stored_factor(new.fields, index) / stored_factor(old.fields, index)
        old.magnetism.hand_over(psi, new.magnetism, new.reference)
        if buries:
            inside = np.broadcast_to(walls, psi.shape)
            self.budget = replace(self.budget, removed=self.budget.removed + probability(psi[inside]))
            psi[inside] = 0
        self.write(psi)

    def _reach(self, cycle: int) -> None:
        lattice = self.lattice
        if lattice.t != (t := lattice.schedule.moment(cycle)):
            later = lattice.at(t)
            if later.moves and later.physics.rule == "refined":
                self._push(lattice.fields, later.fields)
            self._change_to(later)

    def _push(self, old: Fields, new: Fields) -> None:
        """Keeps the wave ahead of the faces that move, and counts what they overrun nevertheless."""
        push, cells = Push.between(old, new), overrun_cells(old, new)
        if not (push or len(cells)):
            return
        psi = self.state.read()
        if push:
            push.apply(psi)
            self.write(psi)
        overrun = probability(psi.reshape(len(psi), -1).take(cells, axis=1))
        self.budget = replace(self.budget, overrun=self.budget.overrun + overrun)

    def warnings(self) -> list[Fault]:
        """Those about the lattice, and about what has happened on it."""
        share = self.budget.overrun / (self.budget.initial + abs(self.state.emitted) or 1.0)
        return lattice_warnings(self.lattice) + overrun_warnings(self.lattice, share)

    def _step_through(self, updates: int, every: int) -> bool:
        """Takes a line through many updates at once, if only the values of its potentials and b change."""
        lattice, state = self.lattice, self.state
        updates = min(updates, _BATCH_CELLS // lattice.domain.shape[-1])
        if lattice.domain.axes > 1 or state.cycle % every or updates < _SHORTEST_BATCH:
            return False
        if lattice.moves or lattice.drives:
            return False
        try:
            state.step_through(lattice, lattice.t + every * np.arange(updates, dtype=float), every)
        except ProfileError:
            for _ in range(updates):  # One at a time finds the t and the place, if it is a covered cell.
                self._reach(state.cycle)
                state.step(every)
            return True
        self._reach(state.cycle - every)
        return True
