"""A scene in motion, with all that the window and the commands need of it."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine import Fields, Precision
from sca_desktop.lattice import (
    Accumulator,
    Cover,
    Domain,
    Lattice,
    PassiveDetector,
    check_capacity,
    cover,
    in_order,
    initial_state,
    lattice_warnings,
    merge,
    probability,
    same_stage,
)
from sca_desktop.scene import Everywhere, Fault, ProfileError, Region, Scene, SceneError, scene_at
from sca_desktop.simulation.checkpoint import Budget, Checkpoint
from sca_desktop.simulation.snapshot import Snapshot
from sca_desktop.simulation.solver import Solver

_BATCH_CELLS, _SHORTEST_BATCH = 1 << 18, 3
_EXPOSURE_STRIDE = 1.0
"""θ times the cycles from one sample of the exposure to the next: the fastest wave moves two cells."""


class Experiment:
    """Use each from one thread at a time. No result depends on how the cycles are divided among calls."""

    def __init__(
        self,
        scene: Scene,
        *,
        precision: Precision | None = None,
        threads: int | None = None,
        exposure: bool = False,
    ) -> None:
        self._precision, self._threads, self._exposes = precision, threads, exposure
        self._touched = False
        self._start(scene, None)

    @property
    def scene(self) -> Scene:
        return self._solver.lattice.scene

    @property
    def cycle(self) -> int:
        return self._solver.stepper.cycle

    @property
    def psi(self) -> NDArray[np.complex128]:
        """With which-path detectors: the summed probability, with the phase of the likeliest record."""
        return self._psi_and_records()[0]

    @property
    def norm(self) -> float:
        return self.probability_in(Everywhere()) if any(self.domain.margins) else self._solver.stepper.norm()

    @property
    def emitted(self) -> float:
        return self._solver.stepper.emitted

    @property
    def absorbed(self) -> float:
        return self._absorbed(self.norm)

    @property
    def detectors(self) -> dict[str, float]:
        return self._detectors(self.absorbed)

    @property
    def screens(self) -> dict[str, NDArray[np.float64]]:
        return {name: sums.copy() for (kind, name), sums in self._solver.sums.items() if kind == "screen"}

    @property
    def exposure(self) -> NDArray[np.float64] | None:
        """Σ|ψ|² over the cycles so far, if the run keeps it."""
        if not self._exposes:
            return None
        return reduce(np.add, (one.exposure(self.domain.grid_window) for one in self._solver.steppers))

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return in_order([*lattice_warnings(self._solver.lattice), *self._source_warnings])

    def step(self, cycles: int) -> None:
        """Raises `SceneError`, and stays at that cycle, if a formula fails at a later t."""
        solver, end, every = self._solver, self.cycle + cycles, self.scene.physics.update_every
        if self._exposes:
            self._expose()
        while self.cycle < end:
            if not solver.lattice.changes:
                solver.stepper.step(end - self.cycle)
                continue
            self._reach(self.cycle // every * every)
            if not self._step_through((end - self.cycle) // every):
                solver.stepper.step(min(end - self.cycle, every - self.cycle % every))

    def snapshot(self) -> Snapshot:
        lattice, (psi, records) = self._solver.lattice, self._psi_and_records()
        scene, norm = lattice.scene, probability(psi)
        if lattice.changes:
            try:
                scene = scene_at(scene, self.cycle - self.cycle % scene.physics.update_every)
            except SceneError:  # The next step reports it.
                scene = scene_at(scene, lattice.t)
        absorbed = self._absorbed(norm)
        results = norm, absorbed, self.emitted, self._detectors(absorbed), self.screens
        return Snapshot(scene, self.cycle, psi, *results, lattice.grid_fields, self.exposure, records)

    def waves(self) -> list[tuple[NDArray[np.complex128], Fields]]:
        """Each branch with its fields, margins included and in the kernel's gauge."""
        return [(stepper.read(), stepper.fields) for stepper in self._solver.steppers]

    def restart(self, scene: Scene) -> None:
        """Starts again with `scene`: like a new experiment, but what is the same is not built again."""
        self._start(scene, self._solver.lattice)

    def update(self, scene: Scene) -> None:
        """A live edit, which keeps the wave unless the grid, rule, order, precision or branches change.

        If the scene cannot be built this raises `SceneError`, and the run stays as it was.
        """
        solver, old = self._solver, self._solver.lattice
        if not same_stage(old.scene, scene):
            self.restart(scene)
            return
        every = scene.physics.update_every
        lattice = Lattice(scene, old.domain, max(self.cycle - 1, 0) // every * every, old)
        if [one.efficiency for one in lattice.markers] != [one.efficiency for one in old.markers]:
            self.restart(scene)
            return
        before = {(one.key, one.ends) for one in old.each("instruments") if isinstance(one, Accumulator)}
        accumulators = [one for one in lattice.each("instruments") if isinstance(one, Accumulator)]
        moved = {one.key for one in accumulators if (one.key, one.ends) not in before}
        solver.change_to(lattice)
        if moved:
            solver.sums = {key: sums for key, sums in solver.sums.items() if key not in moved}
        if self.cycle == 0 and not self._touched:
            state, self._source_warnings = initial_state(lattice)
            solver.write(state)
            solver.budget = replace(solver.budget, initial=solver.stepper.norm(), removed=0.0)
        else:
            self._source_warnings = _followed(self._source_warnings, old.scene, scene)

    def checkpoint(self) -> Checkpoint:
        solver = self._solver
        return Checkpoint(
            self.scene,
            self.domain,
            self.cycle,
            solver.lattice.t,
            tuple(stepper.save() for stepper in solver.steppers),
            solver.budget,
            self.emitted,
            solver.drive_phases,
            solver.sums,
            tuple(self._source_warnings),
            self._touched,
        )

    def restore(self, checkpoint: Checkpoint) -> None:
        lattice = Lattice(checkpoint.scene, checkpoint.domain, checkpoint.t, self._solver.lattice)
        self._install(lattice, np.zeros(checkpoint.domain.shape, np.complex128), checkpoint.cycle)
        solver = self._solver
        for stepper, saved in zip(solver.steppers, checkpoint.saved, strict=True):
            stepper.load(saved)
        solver.budget, solver.sums = checkpoint.budget, checkpoint.sums
        solver.stepper.emitted = checkpoint.emitted
        solver.set_drive_phases(checkpoint.drive_phases)
        self._source_warnings, self._touched = list(checkpoint.source_warnings), checkpoint.touched

    def probability_in(self, region: Region) -> float:
        """The probability in the cells whose centres are inside."""
        return self._solver.probability_in(self._cells_of(region))

    def project(self, region: Region, inside: bool, normalise: bool = True) -> None:
        """Keeps the wave only inside `region`, or only outside it; the rest counts as absorbed.

        With `normalise` it is a measurement instead: what is kept is scaled to hold all the probability.
        What was absorbed before lies outside any region, and is kept or dropped with the outside.
        """
        solver, cells = self._solver, self._cells_of(region)
        state, budget, found = solver.stepper.read(), solver.budget, solver.probability_in(cells)
        total, mask = budget.initial + self.emitted, np.zeros(self.domain.shape, bool)
        if not cells.empty:
            mask[self.domain.window(cells.cells)] = cells.share
        dropped = np.broadcast_to(mask != inside, state.shape)
        removed = budget.removed + probability(state[dropped])
        state[dropped] = 0
        if normalise:
            if (kept := found if inside else total - found) <= 1e-15 * total * (not inside):
                raise ValueError("this outcome has a probability of 0")
            state *= math.sqrt(total / kept)
            scale = 0.0 if inside else total / kept
            removed = budget.removed * scale
            sums = solver.sums.items()
            solver.sums = {key: taken * scale if key[0] == "detector" else taken for key, taken in sums}
        solver.write(state)
        solver.budget, self._touched = replace(budget, removed=removed), True

    def set_psi(self, psi: ArrayLike) -> None:
        """Replaces the wave, as it is. The margins are emptied, and the budget goes on from the new norm."""
        solver, domain, absorbed = self._solver, self.domain, self.absorbed
        lattice, state = solver.lattice, np.zeros(domain.shape, np.complex128)
        grid = state[domain.grid_window]
        if np.shape(psi) != grid.shape or not np.isfinite(psi).all():
            raise ValueError(f"psi: must be finite and have shape {grid.shape}, got shape {np.shape(psi)}")
        grid[...] = psi
        lattice.magnetism.from_table(grid)
        if lattice.physics.rule == "refined":
            state[np.broadcast_to(lattice.fields.reflectors, state.shape)] = 0
        solver.write(state)
        initial = probability(state) + absorbed - self.emitted
        solver.budget, self._touched = Budget(initial, absorbed, solver.budget.damped), True

    @property
    def domain(self) -> Domain:
        return self._solver.lattice.domain

    def _psi_and_records(self) -> tuple[NDArray[np.complex128], tuple[NDArray[np.complex128], ...]]:
        lattice = self._solver.lattice
        psi = self._solver.stepper.read(lattice.domain.grid_window)
        lattice.magnetism.to_table(psi)
        return (merge(psi, lattice.markers), tuple(psi)) if lattice.markers else (psi, ())

    def _cells_of(self, region: Region) -> Cover:
        return cover(self.domain, region, by_share=False, outward=False)

    def _start(self, scene: Scene, before: Lattice | None) -> None:
        domain = Domain.of(scene)
        check_capacity(domain)
        lattice = Lattice(scene, domain, 0, before)
        state, warnings = initial_state(lattice)
        self._install(lattice, state, 0)
        self._source_warnings, self._touched = warnings, False

    def _install(self, lattice: Lattice, state: NDArray[np.complex128], cycle: int) -> None:
        self._solver = Solver(lattice, state, cycle, precision=self._precision, threads=self._threads)

    def _absorbed(self, norm: float) -> float:
        budget = self._solver.budget
        return max(budget.initial + self.emitted - norm, 0.0) if budget.damped else budget.removed

    def _detectors(self, absorbed: float) -> dict[str, float]:
        solver = self._solver
        taken = {name: float(sums[0]) for (kind, name), sums in solver.sums.items() if kind == "detector"}
        # Their sums are good to a few parts in a thousand, and must not add up to more than is gone.
        scale = min(absorbed / total, 1.0) if (total := sum(taken.values())) else 1.0
        return {
            one.name: solver.probability_in(one.cover)
            if isinstance(one, PassiveDetector)
            else scale * taken[one.name]
            for one in solver.lattice.each("instruments")
            if isinstance(one, PassiveDetector) or one.kind == "detector"
        }

    def _reach(self, t: int) -> None:
        lattice = self._solver.lattice
        if lattice.t != t:
            self._solver.change_to(Lattice(lattice.scene, lattice.domain, t, lattice))

    def _expose(self) -> None:
        # A line is cheap to sum at every cycle. An odd stride samples even and odd cycles alike.
        physics = self.scene.physics
        every_cycle = physics.coin or self.domain.axes == 1
        stride = 1 if every_cycle else min(int(_EXPOSURE_STRIDE / physics.theta), 14) | 1
        for stepper in self._solver.steppers:
            stepper.expose(stride)

    def _step_through(self, updates: int) -> bool:
        """Takes a line through many updates at once, if only the values of its potentials change."""
        lattice, every = self._solver.lattice, self.scene.physics.update_every
        updates = min(updates, _BATCH_CELLS // lattice.domain.shape[-1])
        if lattice.domain.axes > 1 or self.cycle % every or updates < _SHORTEST_BATCH:
            return False
        if lattice.moves or lattice.drives:
            return False
        try:
            potentials = lattice.line_potentials(self.cycle + every * np.arange(updates, dtype=float))
        except ProfileError:
            for _ in range(updates):  # One at a time finds the t and the place, if it is a covered cell.
                self._reach(self.cycle)
                self._solver.stepper.step(every)
            return True
        self._solver.steppers[0].step_through(potentials, every)
        self._reach(self.cycle - every)
        return True


def _followed(warnings: list[Fault], old: Scene, new: Scene) -> list[Fault]:
    """The warnings about those elements that are still there, at their new places."""
    return [
        Fault(("elements", index), fault.cause)
        for fault in warnings
        for index, element in enumerate(new.elements)
        if element == old.elements[int(fault.place[1])]
    ]
