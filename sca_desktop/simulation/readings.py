"""The part of `Simulation` that only reads its solver."""

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import (
    Domain,
    coordinates_of,
    merge,
)
from sca_desktop.scene import Scene
from sca_desktop.simulation.shares import ShareMeter
from sca_desktop.simulation.solver import Solver


class SolverReadings:
    """A run's scene, time, wave and instruments, in the scene's units."""

    _solver: Solver
    _shares: ShareMeter
    _exposes: bool

    @property
    def scene(self) -> Scene:
        """The scene that is being run."""
        return self.scene_in_cells.original

    @property
    def scene_in_cells(self) -> Scene:
        """The scene as the lattice sees it. Its `scale` has the cell and the step that were chosen."""
        return self._solver.lattice.scene

    @property
    def domain(self) -> Domain:
        """The cells that are stepped: the grid and its margins."""
        return self._solver.lattice.domain

    @property
    def cycle(self) -> int:
        """How many cycles have been stepped."""
        return self._solver.state.cycle

    @property
    def last_cycle(self) -> int:
        """The cycle at which the scene's run ends."""
        return self.scene_in_cells.run.cycles

    @property
    def time_step(self) -> float:
        """The time that a cycle takes."""
        return self.scene_in_cells.scale.time_step

    @property
    def time(self) -> float:
        """The time since the start."""
        return self.cycle * self.time_step

    @property
    def coordinates(self) -> tuple[NDArray[np.float64], ...]:
        """The centres of the cells: an array for each axis, x first."""
        return coordinates_of(self.scene_in_cells)

    @property
    def psi(self) -> NDArray[np.complex128]:
        """A copy of the state on the grid, indexed [z, y, x], or for two particles [x2, x1].

        With spin it has a leading axis of 2: up and down along z. With which-path detectors it has the
        summed probability, and the phase of the likeliest record.
        """
        return self._waves()[0]

    @property
    def components(self) -> NDArray[np.complex128]:
        """The state indexed [component, z, y, x]: one wave, or one for each set of which-path records.

        With spin each of those is two in a row, up and then down.
        """
        return self._waves()[1]

    @property
    def norm(self) -> float:
        """The probability on the grid."""
        return self._solver.norm()

    @property
    def absorbed(self) -> float:
        """The probability that edges, absorbers, detectors and new walls have taken."""
        return self._solver.absorbed(self.norm)

    @property
    def emitted(self) -> float:
        """The net probability that emitters have added."""
        return self._solver.emitted()

    @property
    def detectors(self) -> dict[str, float]:
        """By name: the probability inside each now or, if it absorbs, all that it has taken."""
        return self._solver.detectors(self.absorbed)

    @property
    def coincidences(self) -> dict[str, dict[str, float]]:
        """For two particles: `[A][B]` is the chance of one in the passive detector A, and the other in B."""
        pair = self._solver.pair()
        return {name: dict(row) for name, row in pair.coincidences.items()} if pair else {}

    @property
    def shares(self) -> dict[str, float]:
        """`detectors` as pictures show them: by their `heading` or, beside emitters, as rates."""
        return self._shares.read(self._solver, self.detectors)

    @property
    def screens(self) -> dict[str, NDArray[np.float64]]:
        """By name: ∫ density dt from its start to its end; in lattice units, Σ|ψ|² over the cycles."""
        scale, screens = self.scene_in_cells.scale, self._solver.screens()
        axes = {one.name: len(one.ends[0]) for one in self._solver.lattice.accumulators if one.ends}
        return {name: sums * scale.screen_factor(axes[name]) for name, sums in screens.items()}

    @property
    def exposure(self) -> NDArray[np.float64] | None:
        """Σ|ψ|² in each cell over the cycles so far, if the run keeps it."""
        return self._solver.state.exposure(self.domain.grid_window) if self._exposes else None

    def _waves(self) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
        lattice = self._solver.lattice
        components = self._solver.on_grid()
        lattice.magnetism.to_table(components)
        branches = components.reshape(-1, 2, *components.shape[1:]) if lattice.physics.spin else components
        return merge(branches, lattice.markers), components
