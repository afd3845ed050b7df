"""The warnings of a run: those of its set-up, and those that its wave gives as it goes."""

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import running_warnings, wave_warnings
from sca_desktop.scene import Fault, Scene, SceneError
from sca_desktop.simulation.solver import Solver

_LOOKS_IN_A_RUN, _FEWEST_CYCLES = 24, 64


class Watch:
    """What looks at a run's wave now and then, and keeps what it has found until the scene changes."""

    def __init__(self, given: NDArray[np.complex128] | None = None) -> None:
        self._given = given
        self._scene: Scene | None = None
        self._set_up: list[Fault] | None = None
        self._found: dict[object, tuple[int, Fault]] = {}
        self._looked = 0

    def step(self, solver: Solver, cycles: int) -> None:
        """Steps on. Where fields change or particles collide the set-up tells little, so it looks too."""
        end = solver.state.cycle + cycles
        if solver.lattice.changes or solver.lattice.total.interactions:
            while (due := self._next_look(solver)) <= end:
                solver.step(due - solver.state.cycle)
                self._look(solver)
        solver.step(end - solver.state.cycle)

    def warnings(self, solver: Solver) -> list[Fault]:
        """They include the present state, unless the last look was only a short while ago."""
        lattice, cycle = solver.lattice, solver.state.cycle
        self._follow(solver)
        if self._set_up is None:
            try:
                start = lattice.at(0) if lattice.t else lattice
                self._set_up = wave_warnings(start, self._given)
            except SceneError:  # An edit made later in the run may fail at the start.
                self._set_up = []
        ended = self._looked < lattice.scene.run.cycles <= cycle
        if ended or cycle - self._looked >= self._stride(solver):
            self._look(solver)
        return [*self._set_up, *(fault for _, fault in self._found.values())]

    def _next_look(self, solver: Solver) -> int:
        return (solver.state.cycle // (stride := self._stride(solver)) + 1) * stride

    def _stride(self, solver: Solver) -> int:
        """It grows past the run's end, and is odd so as to keep in step with no round period."""
        length = max(solver.lattice.scene.run.cycles, 1)
        length <<= (solver.state.cycle // length).bit_length()
        return max(length // _LOOKS_IN_A_RUN, _FEWEST_CYCLES) | 1

    def _follow(self, solver: Solver) -> None:
        cycle, scene = solver.state.cycle, solver.lattice.scene
        if scene is not self._scene:
            self._scene, self._set_up, self._found, self._looked = scene, None, {}, min(self._looked, cycle)
        if cycle < self._looked:
            self._found = {place: one for place, one in self._found.items() if one[0] <= cycle}
            self._looked = cycle

    def _look(self, solver: Solver) -> None:
        self._follow(solver)
        lattice, state = solver.lattice, solver.state
        self._looked, total = state.cycle, solver.budget.initial + state.emitted
        for fault in running_warnings(lattice, state.read(lattice.domain.grid_window), total):
            self._found.setdefault(fault.place, (state.cycle, fault))
