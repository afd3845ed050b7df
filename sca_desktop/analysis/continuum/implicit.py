"""A line whose fields are steady, by long implicit steps on the lattice's own Hamiltonian.

The step is Padé's (4, 4) form of exp(−iH dt), of which Crank and Nicolson's is the (1, 1). With the mean
energy taken out, its length depends only on the wave's spread of energies, and not on the cell.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.continuum.automaton import first_cell
from sca_desktop.analysis.continuum.method import Method, Unsuitable, require_only
from sca_desktop.analysis.continuum.result import Refinement
from sca_desktop.engine import Fields, bond_terms, stretch_of
from sca_desktop.lattice import (
    Demands,
    Domain,
    Lattice,
    PassiveDetector,
    Sums,
    check_capacity,
    gathered,
    initial_state,
    inventory_of,
    probability,
    probed_cells,
)
from sca_desktop.scene import Scale, Scene, kinetic_term
from sca_desktop.simulation import Progress

Wave = NDArray[np.complex128]

_ROOTS = np.roots([1, -20, 180, -840, 1680])
"""Of the denominator."""
_MISSTEPPED = 1e-8
"""The probability by which one step may differ from two of half the length."""
_FEWEST_STEPS, _FEWEST_FOR_SUMS = 4, 64
_CYCLES_PER_STEP = 40
"""About how many of the automaton's cycles cost as much as one step."""
HANDLED = {"states", "potentials", "thetas", "walls", "cuts", "faces", "dampings", "instruments"}


class ImplicitLine(Method):
    """Solves a scene of one axis that has no emitter and no formula in t."""

    name = "implicit steps"
    ratio, cost_order, most_cells = 1.6, 2.0, 4_000_000

    def __init__(self, scene: Scene, demands: Demands) -> None:
        super().__init__(scene, demands._replace(depth=0.0))
        self.first_cell = first_cell(scene, demands) / 2
        self._steps_times_cell = 0.0

    def scale(self, cell: float) -> Scale:
        return replace(super().scale(cell), highest_potential=math.inf)

    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        scene = self.scene.on_scale(scale)
        check_capacity(domain := Domain.of(scene))
        lattice = Lattice(scene, domain)
        require_only(lattice, HANDLED)
        psi, sums = self.evolved(lattice, initial_state(lattice)[0], progress)
        detectors = {
            one.name: one.cover.total(np.abs(psi) ** 2)
            if isinstance(one, PassiveDetector)
            else float(sums[one.key][0])
            for one in lattice.total.instruments
            if isinstance(one, PassiveDetector) or one.kind == "detector"
        }
        screens = {
            name: row * scale.screen_factor(1) for (kind, name), row in sums.items() if kind == "screen"
        }
        return Refinement(scale.cell, detectors, screens)

    def evolved(self, lattice: Lattice, psi: Wave, progress: Progress) -> tuple[Wave, Sums]:
        """ψ at the end of the run, and what the instruments have summed."""
        scene, scale, cycles = lattice.scene, lattice.scene.scale, lattice.scene.run.cycles
        matrix = _hamiltonian(lattice.fields, on_cells=not inventory_of(scene).sheets)
        matrix.setdiag(matrix.diagonal() - np.vdot(psi, matrix @ psi).real)
        if not self._steps_times_cell:
            fewest = _FEWEST_FOR_SUMS if lattice.accumulators else _FEWEST_STEPS
            self._steps_times_cell = _steps_needed(matrix, psi, cycles, fewest, progress) * scale.cell
        steps = round(self._steps_times_cell / scale.cell)
        step, probes = _stepper(matrix, cycles / steps), probed_cells(lattice.accumulators)
        seen = np.abs(psi[probes]) ** 2 / 2
        for done in range(1, steps + 1):
            progress.check()
            psi = step(psi)
            seen += np.abs(psi[probes]) ** 2 / (2 if done == steps else 1)
        return psi, gathered({}, lattice.accumulators, seen * cycles / steps)


def _hamiltonian(fields: Fields, on_cells: bool) -> Any:
    """As a sparse matrix over all cells, with damping and the margins' stretch.

    With `on_cells` each cell feels its own potential, and not the blur of its bonds' means.
    """
    from scipy import sparse  # slow to import

    (size,) = fields.shape
    terms = bond_terms(
        replace(fields, theta=kinetic_term(fields.theta), potential=fields.potential * (not on_cells)), 0
    )
    first, second, coupling = (np.array(np.broadcast_to(part, size), complex) for part in terms[:3])
    if margin := fields.margin_along(0):
        stretch = stretch_of(size, margin)
        hop = np.abs(coupling) * stretch.stretched
        first += hop * (2 * stretch.rate * stretch.first - 1)
        second += hop * (2 * stretch.rate * (1 - stretch.first) - 1)
        coupling -= hop * (2 * stretch.rate * stretch.mixed - 1)
    cells = np.arange(size)
    forward = sparse.csc_array((coupling, (cells, np.roll(cells, -1))), shape=(size, size))
    return (
        forward + forward.T + sparse.diags_array(first + np.roll(second, 1) + fields.potential * on_cells)
    ).tocsc()


def _stepper(matrix: Any, cycles: float) -> Callable[[Wave], Wave]:
    """One step. Each root r gives a factor (1 + z/r)/(1 − z/r) = 2/(1 − z/r) − 1, with z = −iH dt."""
    from scipy import sparse
    from scipy.linalg.lapack import zgttrf, zgttrs
    from scipy.sparse.linalg import splu

    def solver(left: Any) -> Callable[[Wave], Any]:
        if matrix[0, -1]:  # A ring.
            return splu(left.tocsc(), "NATURAL").solve
        factors = zgttrf(*(left.diagonal(offset) for offset in (-1, 0, 1)))[:-1]
        return lambda psi: zgttrs(*factors, psi)[0]

    solvers = [solver(sparse.eye_array(matrix.shape[0]) + matrix * (1j * cycles / root)) for root in _ROOTS]

    def step(psi: Wave) -> Wave:
        for solve in solvers:
            # Far tails would else fall to denormal numbers, which are a hundred times slower.
            psi = 2 * solve(psi + 1e-100) - psi
        return psi

    return step


def _steps_needed(matrix: Any, psi: Wave, cycles: int, fewest: int, progress: Progress) -> int:
    """A steady Hamiltonian keeps the wave's energies, so what suits the first step suits all."""
    steps, whole = fewest, _stepper(matrix, cycles / fewest)
    while steps <= max(cycles / _CYCLES_PER_STEP, 8 * fewest):
        progress.check()
        half = _stepper(matrix, cycles / steps / 2)
        if probability(whole(psi) - half(half(psi))) < _MISSTEPPED:
            return steps
        steps, whole = 2 * steps, half
    raise Unsuitable  # A wave with a sharp edge holds all energies.
