"""`Simulation`: a scene in motion. The window, the commands, exports, sweeps and the paper all run on it."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine import PlainStepper, Precision, Stepper
from sca_desktop.lattice import (
    Cover,
    Domain,
    Lattice,
    Schedule,
    check_capacity,
    edited_in_cells,
    followed,
    in_cells,
    in_order,
    lattice_of,
    probability,
    same_stage,
    shown_time,
    starting_state,
)
from sca_desktop.scene import Fault, Scene, SceneError, scene_at
from sca_desktop.simulation.arguments import (
    RegionArgument,
    cells_of,
    check_scene,
    count_of,
    issue_warnings,
    observers_of,
    region_of,
    time_of,
    wave_of,
)
from sca_desktop.simulation.checkpoint import Checkpoint
from sca_desktop.simulation.loop import RunLoop
from sca_desktop.simulation.measurement import Measurement
from sca_desktop.simulation.observables import OBSERVABLES, Meter
from sca_desktop.simulation.observers import Observer
from sca_desktop.simulation.pair_solver import PairSolver
from sca_desktop.simulation.preview import skip_faint_cells
from sca_desktop.simulation.progress import Progress, ProgressArgument, reporting
from sca_desktop.simulation.readings import SolverReadings
from sca_desktop.simulation.shares import ShareMeter
from sca_desktop.simulation.snapshot import Snapshot, as_one_wave
from sca_desktop.simulation.solver import Solver
from sca_desktop.simulation.units import in_scene_units
from sca_desktop.simulation.watch import Watch


class Simulation(SolverReadings):
    """A scene in motion. All its numbers are in the scene's units.

    `psi` is an array to start from, as it is, in place of the scene's initial states. `precision` overrides
    the scene's, `threads` limits the cores used, and with `exposure` it sums |ψ|² everywhere. A `preview` is
    quicker, and its readings are within 0.01: it has single precision, and skips where the wave is faint.

    A scene that cannot be built, at the start or at a later `t`, raises `SceneError`. No result but a
    preview's depends on how the cycles are divided among calls. Use each from one thread at a time.
    """

    _stepper = Stepper

    def __init__(
        self,
        scene: Scene,
        psi: ArrayLike | None = None,
        *,
        precision: Precision | None = None,
        threads: int | None = None,
        exposure: bool = False,
        preview: bool = False,
    ) -> None:
        check_scene(scene)
        if precision not in (None, "double", "single"):
            raise ValueError(f"precision: must be 'double' or 'single', got {precision!r}")
        self._precision, self._exposes = precision or ("single" if preview else None), exposure
        self._previews = preview
        self._threads = None if threads is None else count_of("threads", threads, least=1)
        self._loop, self._meter, self._measurements = RunLoop(), Meter(), 0
        self._shares = ShareMeter()
        self._source_warnings: list[Fault] = []
        self._start(scene, None)
        self._given = None if psi is None else self._wave_of(psi).copy()
        self._take_given()

    # Running

    def run(
        self,
        until: float | None = None,
        *,
        observers: Observer | Iterable[Observer] = (),
        progress: ProgressArgument = None,
    ) -> Self:
        """Runs to the scene's end, or `until` a time, and issues the scene's warnings as `SceneWarning`.

        `progress` is a `Progress`, a function of the share done, or True for a bar.
        """
        end = self.last_cycle if until is None else math.floor(time_of(until) / self.time_step + 0.5)
        if until is not None and end < self.cycle:
            raise ValueError(f"until: must not be before the present time, {self.time:g}, got {until:g}")
        with reporting(progress) as reporter:
            self.advance(end, observers_of(observers), reporter if progress else None)
        issue_warnings(self.warnings)
        return self

    def step(self, cycles: int = 1) -> None:
        """Advances the run by `cycles` cycles."""
        self.advance(self.cycle + count_of("cycles", cycles))

    def advance(
        self, cycle: int, observers: Iterable[Observer] = (), progress: Progress | None = None
    ) -> None:
        """Runs on to a cycle, if that is still to come. Unlike `run` it issues no warnings."""
        self._loop.run(self, self._step, cycle, list(observers), progress)

    def stop(self) -> None:
        """Ends the present call of `run` at this cycle. It is for observers."""
        self._loop.stopping = True

    # Reading

    @property
    def observables(self) -> dict[str, Any]:
        """`position`, `spread`, `momentum` and `momentum_spread`, each a list per axis, and `energy`.

        They are means and standard deviations over what is on the grid, and NaN if nothing is.
        With spin there is also `spin`: ⟨σx⟩, ⟨σy⟩ and ⟨σz⟩.
        """
        return self.measure_means(OBSERVABLES)

    @property
    def warnings(self) -> tuple[Fault, ...]:
        """What may make the results differ from what the scene's author expects, by place and cause."""
        solver = self._solver
        return in_order([*solver.warnings(), *self._source_warnings, *self._watch.warnings(solver)])

    def measure_means(self, names: Collection[str], in_lattice_units: bool = False) -> dict[str, Any]:
        """The named `observables`, and any that come with them at no cost. It leaves ψ alone."""
        waves = self._solver.state.branches() if names else []
        if "energy" in names and (now := self._solver.present()) is not self._solver.lattice:
            energies: Any = {"potential": now.fields.potential, "spin_field": now.fields.spin_field}
            waves = [(psi, replace(fields, **energies)) for psi, fields in waves]
        found = self._meter.read(names, waves, self.domain, self._solver.lattice.physics, self.cycle)
        found = self._solver.completed(found, names, rough=in_lattice_units)
        return found if in_lattice_units else in_scene_units(found, self.scene_in_cells.scale)

    def probability_in(self, region: RegionArgument) -> float:
        """The probability in a shape, or in the detector of that name."""
        return self._solver.probability_in(self._cells_of(region))

    def snapshot(self) -> Snapshot:
        """The present moment, for drawing. It is safe to hand to another thread."""
        lattice, (psi, components) = self._solver.lattice, self._waves()
        scene, norm = lattice.scene, probability(psi)
        if lattice.changes:
            try:
                scene = scene_at(scene, shown_time(scene, self.cycle))
            except SceneError:  # The next step reports it.
                scene = scene_at(scene, lattice.t)
        absorbed = self._solver.absorbed(norm)
        detectors = self._solver.detectors(absorbed)
        results = norm, absorbed, self.emitted, detectors, self._solver.screens(), lattice.grid_fields
        shares = self._shares.read(self._solver, detectors)
        wave, spinor = (as_one_wave(psi), psi) if lattice.physics.spin else (psi, None)
        return Snapshot(
            scene, self.cycle, wave, *results, self.exposure, components, shares, self._solver.pair(), spinor
        )

    def _repr_png_(self) -> bytes:
        from sca_desktop.render import snapshot_png

        return snapshot_png(self.snapshot())

    # Changing

    def measure(self, region: RegionArgument, seed: int | None = None) -> Measurement:
        """Asks whether the particle is in a shape, or in the detector of that name, and collapses ψ.

        The answer follows Born's rule, with random numbers from `seed` or else from the scene's.
        """
        seed = self.scene.run.seed if seed is None else count_of("seed", seed)
        shape = region_of(self.scene_in_cells, region)
        measurement = Measurement.drawn(self, shape, seed, self._measurements)
        self._measurements += 1
        measurement.apply(self)
        return measurement

    def project(self, region: RegionArgument, inside: bool = True, normalise: bool = True) -> None:
        """Keeps the wave only inside `region`, or only outside it; the rest counts as absorbed.

        With `normalise` it is a measurement instead: what is kept is scaled to hold all the probability.
        What was absorbed before lies outside any region, and is kept or dropped with the outside.
        """
        with self._loop.jump(self):
            self._solver.project(self._cells_of(region), inside, normalise)
        self._touched = True

    def set_psi(self, psi: ArrayLike) -> None:
        """Replaces the wave, as it is, but for what lies in walls. The budget goes on from the new norm."""
        with self._loop.jump(self):
            self._solver.set_psi(self._wave_of(psi))
        self._touched = True

    def restart(self, scene: Scene | None = None) -> None:
        """Goes back to the start, or to that of another `scene`. What is the same is not built again."""
        self._start(scene or self.scene_in_cells, self._solver.lattice)
        self._given = None if scene else self._given
        self._take_given()

    def update(self, scene: Scene) -> None:
        """A live edit, which keeps the wave unless the grid, rule, order, precision or components change.

        If the scene cannot be built this raises `SceneError`, and the run stays as it was.
        """
        solver, old, scene = self._solver, self._solver.lattice, edited_in_cells(self.scene_in_cells, scene)
        if not same_stage(old.scene, scene):
            self.restart(scene)
            return
        lattice = lattice_of(
            scene, old.domain, Schedule(scene).moment(self.cycle - 1) if self.cycle else 0, old
        )
        if [one.efficiency for one in lattice.markers] != [one.efficiency for one in old.markers]:
            self.restart(scene)
            return
        with self._loop.jump(self):
            solver.edit_to(lattice)
            if self.cycle == 0 and not self._touched:
                psi, self._source_warnings = starting_state(lattice)
                solver.write(psi)
                solver.budget = replace(solver.budget, initial=solver.state.norm(), removed=0.0)
            else:
                self._source_warnings = followed(self._source_warnings, old.scene, scene)

    def checkpoint(self) -> Checkpoint:
        """The present moment, to go back to. It holds what the run's observers have gathered too."""
        moment = self.scene_in_cells, self.domain, self.cycle, self._solver.lattice.t, self._solver.save()
        return Checkpoint(*moment, tuple(self._source_warnings), self._touched, self._loop.save())

    def restore(self, checkpoint: Checkpoint) -> None:
        """Goes back, or forward, to a checkpoint, with its scene, and takes the run's observers along."""
        if not isinstance(checkpoint, Checkpoint):
            raise TypeError(f"checkpoint: must come from checkpoint(), got {type(checkpoint).__name__}")
        lattice = lattice_of(checkpoint.scene, checkpoint.domain, checkpoint.t, self._solver.lattice)
        self._install(lattice, np.zeros(checkpoint.domain.shape, np.complex128), checkpoint.cycle)
        self._solver.load(checkpoint.solver)
        self._source_warnings, self._touched = list(checkpoint.source_warnings), checkpoint.touched
        self._loop.restore(checkpoint.observers)

    def _start(self, scene: Scene, before: Lattice | None) -> None:
        domain = Domain.of(scene := in_cells(scene))
        check_capacity(domain)
        lattice = lattice_of(scene, domain, 0, before)
        psi, warnings = starting_state(lattice)
        self._install(lattice, psi, 0)
        self._source_warnings, self._touched, self._watch = warnings, False, Watch()
        self._loop.restore({})

    def _take_given(self) -> None:
        if self._given is not None:
            self.set_psi(self._given)
            wave = as_one_wave(self._given) if self.scene_in_cells.physics.spin else self._given
            self._source_warnings, self._watch = [], Watch(wave)

    def _install(self, lattice: Lattice, psi: NDArray[np.complex128], cycle: int) -> None:
        solver = PairSolver if lattice.physics.particles == 2 else Solver
        self._solver = solver(
            lattice, psi, cycle, precision=self._precision, threads=self._threads, stepper=self._stepper
        )

    def _step(self, cycles: int) -> None:
        if self._exposes:
            self._solver.expose(sparsely=self._previews)
        if self._previews:
            skip_faint_cells(self._solver)
        self._watch.step(self._solver, cycles)

    def _wave_of(self, psi: ArrayLike) -> NDArray[np.complex128]:
        physics = self.scene_in_cells.physics
        return wave_of(psi, self.domain.size[::-1], physics.spin, physics.particles == 2)

    def _cells_of(self, region: RegionArgument) -> Cover:
        return cells_of(self.scene_in_cells, self.domain, region)


class PlainSimulation(Simulation):
    """A simulation that NumPy steps, slowly, and that compiles nothing. It has no spin, energy or flow."""

    _stepper = cast(type[Stepper], PlainStepper)
