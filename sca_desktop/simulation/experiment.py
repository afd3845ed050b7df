"""A scene in motion, with all that the window and the commands need of it."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Fields, Precision
from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import Fault, SceneError
from sca_desktop.scene.evaluation import scene_at
from sca_desktop.scene.region import Everywhere, Region
from sca_desktop.scene.values import ProfileError
from sca_desktop.simulation.apparatus import Apparatus
from sca_desktop.simulation.capacity import check_capacity
from sca_desktop.simulation.checkpoint import Checkpoint, Ledger
from sca_desktop.simulation.coverage import Cover, cover
from sca_desktop.simulation.domain import Domain
from sca_desktop.simulation.initial import initial_state, probability
from sca_desktop.simulation.instruments import Tally, Watch
from sca_desktop.simulation.lattice import Lattice
from sca_desktop.simulation.markers import merge
from sca_desktop.simulation.restart import same_stage
from sca_desktop.simulation.snapshot import Snapshot
from sca_desktop.simulation.warnings import in_order, lattice_warnings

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
        return self._apparatus.lattice.scene

    @property
    def cycle(self) -> int:
        return self._apparatus.stepper.cycle

    @property
    def psi(self) -> NDArray[np.complex128]:
        """With which-path detectors: the summed probability, with the phase of the likeliest record."""
        return self._psi_and_records()[0]

    @property
    def norm(self) -> float:
        return (
            self.probability_in(Everywhere()) if any(self.domain.margins) else self._apparatus.stepper.norm()
        )

    @property
    def emitted(self) -> float:
        return self._apparatus.stepper.emitted

    @property
    def absorbed(self) -> float:
        return self._absorbed(self.norm)

    @property
    def detectors(self) -> dict[str, float]:
        return self._detectors(self.absorbed)

    @property
    def screens(self) -> dict[str, NDArray[np.float64]]:
        return {name: sums.copy() for (kind, name), sums in self._apparatus.sums.items() if kind == "screen"}

    @property
    def exposure(self) -> NDArray[np.float64] | None:
        """Σ|ψ|² over the cycles so far, if the run keeps it."""
        if not self._exposes:
            return None
        return reduce(np.add, (one.exposure(self.domain.grid_window) for one in self._apparatus.steppers))

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return in_order([*lattice_warnings(self._apparatus.lattice), *self._source_warnings])

    def step(self, cycles: int) -> None:
        """Raises `SceneError`, and stays at that cycle, if a formula fails at a later t."""
        apparatus, end, every = self._apparatus, self.cycle + cycles, self.scene.physics.update_every
        if self._exposes:
            self._expose()
        while self.cycle < end:
            if not apparatus.lattice.changes:
                apparatus.stepper.step(end - self.cycle)
                continue
            self._reach(self.cycle // every * every)
            if not self._step_through((end - self.cycle) // every):
                apparatus.stepper.step(min(end - self.cycle, every - self.cycle % every))

    def snapshot(self) -> Snapshot:
        lattice, (psi, records) = self._apparatus.lattice, self._psi_and_records()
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
        return [(stepper.read(), stepper.fields) for stepper in self._apparatus.steppers]

    def restart(self, scene: Scene) -> None:
        """Starts again with `scene`: like a new experiment, but what is the same is not built again."""
        self._start(scene, self._apparatus.lattice)

    def update(self, scene: Scene) -> None:
        """A live edit, which keeps the wave unless the grid, rule, order, precision or branches change.

        If the scene cannot be built this raises `SceneError`, and the run stays as it was.
        """
        apparatus, old = self._apparatus, self._apparatus.lattice
        if not same_stage(old.scene, scene):
            self.restart(scene)
            return
        every = scene.physics.update_every
        lattice = Lattice(scene, old.domain, max(self.cycle - 1, 0) // every * every, old)
        if [one.efficiency for one in lattice.markers] != [one.efficiency for one in old.markers]:
            self.restart(scene)
            return
        before = {(one.key, one.ends) for one in old.each("instruments") if isinstance(one, Tally)}
        tallies = [one for one in lattice.each("instruments") if isinstance(one, Tally)]
        moved = {one.key for one in tallies if (one.key, one.ends) not in before}
        apparatus.change_to(lattice)
        if moved:
            apparatus.sums = {key: sums for key, sums in apparatus.sums.items() if key not in moved}
        if self.cycle == 0 and not self._touched:
            state, self._source_warnings = initial_state(lattice)
            apparatus.write(state)
            apparatus.ledger = replace(apparatus.ledger, initial=apparatus.stepper.norm(), removed=0.0)
        else:
            self._source_warnings = _followed(self._source_warnings, old.scene, scene)

    def checkpoint(self) -> Checkpoint:
        apparatus = self._apparatus
        return Checkpoint(
            self.scene,
            self.domain,
            self.cycle,
            apparatus.lattice.t,
            tuple(stepper.save() for stepper in apparatus.steppers),
            apparatus.ledger,
            self.emitted,
            apparatus.drive_phases,
            apparatus.sums,
            tuple(self._source_warnings),
            self._touched,
        )

    def restore(self, checkpoint: Checkpoint) -> None:
        lattice = Lattice(checkpoint.scene, checkpoint.domain, checkpoint.t, self._apparatus.lattice)
        self._install(lattice, np.zeros(checkpoint.domain.shape, np.complex128), checkpoint.cycle)
        apparatus = self._apparatus
        for stepper, saved in zip(apparatus.steppers, checkpoint.saved, strict=True):
            stepper.load(saved)
        apparatus.ledger, apparatus.sums = checkpoint.ledger, checkpoint.sums
        apparatus.stepper.emitted = checkpoint.emitted
        apparatus.set_drive_phases(checkpoint.drive_phases)
        self._source_warnings, self._touched = list(checkpoint.source_warnings), checkpoint.touched

    def probability_in(self, region: Region) -> float:
        """The probability in the cells whose centres are inside."""
        return self._apparatus.probability_in(self._cells_of(region))

    def project(self, region: Region, inside: bool, normalise: bool = True) -> None:
        """Keeps the wave only inside `region`, or only outside it; the rest counts as absorbed.

        With `normalise` it is a measurement instead: what is kept is scaled to hold all the probability.
        What was absorbed before lies outside any region, and is kept or dropped with the outside.
        """
        apparatus, cells = self._apparatus, self._cells_of(region)
        state, ledger, found = apparatus.stepper.read(), apparatus.ledger, apparatus.probability_in(cells)
        total, mask = ledger.initial + self.emitted, np.zeros(self.domain.shape, bool)
        if not cells.empty:
            mask[self.domain.window(cells.cells)] = cells.share
        dropped = np.broadcast_to(mask != inside, state.shape)
        removed = ledger.removed + probability(state[dropped])
        state[dropped] = 0
        if normalise:
            if (kept := found if inside else total - found) <= 1e-15 * total * (not inside):
                raise ValueError("this outcome has a probability of 0")
            state *= math.sqrt(total / kept)
            scale = 0.0 if inside else total / kept
            removed = ledger.removed * scale
            sums = apparatus.sums.items()
            apparatus.sums = {key: taken * scale if key[0] == "detector" else taken for key, taken in sums}
        apparatus.write(state)
        apparatus.ledger, self._touched = replace(ledger, removed=removed), True

    def set_psi(self, psi: ArrayLike) -> None:
        """Replaces the wave, as it is. The margins are emptied, and the budget goes on from the new norm."""
        apparatus, domain, absorbed = self._apparatus, self.domain, self.absorbed
        lattice, state = apparatus.lattice, np.zeros(domain.shape, np.complex128)
        grid = state[domain.grid_window]
        if np.shape(psi) != grid.shape or not np.isfinite(psi).all():
            raise ValueError(f"psi: must be finite and have shape {grid.shape}, got shape {np.shape(psi)}")
        grid[...] = psi
        lattice.magnetism.from_table(grid)
        if lattice.physics.rule == "refined":
            state[np.broadcast_to(lattice.fields.reflectors, state.shape)] = 0
        apparatus.write(state)
        initial = probability(state) + absorbed - self.emitted
        apparatus.ledger, self._touched = Ledger(initial, absorbed, apparatus.ledger.damped), True

    @property
    def domain(self) -> Domain:
        return self._apparatus.lattice.domain

    def _psi_and_records(self) -> tuple[NDArray[np.complex128], tuple[NDArray[np.complex128], ...]]:
        lattice = self._apparatus.lattice
        psi = self._apparatus.stepper.read(lattice.domain.grid_window)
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
        self._apparatus = Apparatus(lattice, state, cycle, precision=self._precision, threads=self._threads)

    def _absorbed(self, norm: float) -> float:
        ledger = self._apparatus.ledger
        return max(ledger.initial + self.emitted - norm, 0.0) if ledger.damped else ledger.removed

    def _detectors(self, absorbed: float) -> dict[str, float]:
        apparatus = self._apparatus
        taken = {name: float(sums[0]) for (kind, name), sums in apparatus.sums.items() if kind == "detector"}
        # Their sums are good to a few parts in a thousand, and must not add up to more than is gone.
        scale = min(absorbed / total, 1.0) if (total := sum(taken.values())) else 1.0
        return {
            one.name: apparatus.probability_in(one.cover)
            if isinstance(one, Watch)
            else scale * taken[one.name]
            for one in apparatus.lattice.each("instruments")
            if isinstance(one, Watch) or one.kind == "detector"
        }

    def _reach(self, t: int) -> None:
        lattice = self._apparatus.lattice
        if lattice.t != t:
            self._apparatus.change_to(Lattice(lattice.scene, lattice.domain, t, lattice))

    def _expose(self) -> None:
        # A line is cheap to sum at every cycle. An odd stride samples even and odd cycles alike.
        physics = self.scene.physics
        every_cycle = physics.coin or self.domain.axes == 1
        stride = 1 if every_cycle else min(int(_EXPOSURE_STRIDE / physics.theta), 14) | 1
        for stepper in self._apparatus.steppers:
            stepper.expose(stride)

    def _step_through(self, updates: int) -> bool:
        """Takes a line through many updates at once, if only the values of its potentials change."""
        lattice, every = self._apparatus.lattice, self.scene.physics.update_every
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
                self._apparatus.stepper.step(every)
            return True
        self._apparatus.steppers[0].step_through(potentials, every)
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
