"""The automaton itself on finer cells, which serves every scene, and the levels of its Hamiltonian."""

import math
from dataclasses import replace

from sca_desktop.analysis.continuum.meaning import common_grain
from sca_desktop.analysis.continuum.method import Method
from sca_desktop.analysis.continuum.result import Refinement
from sca_desktop.analysis.states import MAX_CELLS, energies_of
from sca_desktop.lattice import Demands, in_cells, stepped_size
from sca_desktop.scene import Scale, Scene
from sca_desktop.simulation import Progress

# By the number of axes:
_CELLS_PER_WAVE = {1: 12, 2: 7.5, 3: 6}
_FEWEST_ACROSS = {1: 128, 2: 48, 3: 20}
_MOST_ACROSS = {1: 4000, 2: 72, 3: 24}
"""In the first search for levels."""
_RATIO = {1: 1.5, 2: 1.4, 3: 1.25}
_CELLS_PER_LEVEL = 24
_FINEST_GRAIN = 2.5


def first_cell(scene: Scene, demands: Demands) -> float:
    """The coarsest cell on which a run is like the continuum's: it holds the waves and sees the features."""
    axes = len(stepped_size(scene))
    wave = math.tau / (demands.wave_number or 1e-300) / _CELLS_PER_WAVE[axes]
    cell = min(
        wave, math.prod(stepped_size(scene)) ** (1 / axes) / _FEWEST_ACROSS[axes], 3 * demands.accurate_cell
    )
    return float(min(cell, max(demands.thinnest, cell / 2)))


class FinerAutomaton(Method):
    """Runs the scene as `Simulation` does."""

    name = "the automaton"

    def __init__(self, scene: Scene, demands: Demands, threads: int | None = None) -> None:
        super().__init__(scene, demands)
        self.first_cell, self.ratio = first_cell(scene, demands), _RATIO[len(stepped_size(scene))]
        self.cost_order = len(stepped_size(scene)) + 2
        self._threads = threads
        if (parts := round((grain := common_grain(scene)) / self.first_cell)) >= 2:
            self.grain, self.first_cell = grain, grain / parts

    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        from sca_desktop.simulation import Simulation  # loads numba

        simulation = Simulation(self.scene.on_scale(scale), precision="double", threads=self._threads)
        simulation.advance(simulation.last_cycle, progress=progress)
        found = Refinement(scale.cell, simulation.detectors, simulation.screens)
        purity = (
            simulation.measure_means(["purity"]).get("purity") if self.scene.physics.particles == 2 else None
        )
        return replace(found, coincidences=simulation.coincidences, purity=purity)


class FinerLevels(Method):
    """Finds the energies as `find_states` does, on the same lattice."""

    name = "finite differences"
    most_cells = MAX_CELLS

    def __init__(self, scene: Scene, demands: Demands, count: int, near: float | None) -> None:
        super().__init__(scene, demands._replace(depth=0.0))
        self._count, self._near = count, near
        axes = len(stepped_size(scene))
        side = math.prod(stepped_size(scene)) ** (1 / axes)
        cell = max(min(in_cells(scene).scale.cell, demands.thinnest / 2), side / _MOST_ACROSS[axes])
        fewest = max(_FEWEST_ACROSS[axes], (_CELLS_PER_LEVEL * count) ** (1 / axes))
        self.first_cell = min(cell, side / fewest, max(demands.thinnest, cell / 2))
        self.ratio, self.cost_order = 2.0 if axes == 1 else _RATIO[axes], 1.4 * axes
        if (grain := common_grain(scene)) > self.first_cell / _FINEST_GRAIN and axes == 2:
            self.grain, self.first_cell = grain, grain / max(round(grain / self.first_cell), 1)

    def scale(self, cell: float) -> Scale:
        # Nothing is stepped, so no potential can wrap.
        return replace(super().scale(cell), highest_potential=math.inf)

    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        energies = energies_of(self.scene.on_scale(scale), self._count, self._near, progress)
        return Refinement(scale.cell, energies=energies)
