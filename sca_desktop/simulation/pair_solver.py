"""The automaton at work on two particles."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import PairLattice, detector_shares, symmetrised
from sca_desktop.scene import Cure, Fault
from sca_desktop.simulation.pair_readings import PairSnapshot, chance_from, coincidences_of, purity_of
from sca_desktop.simulation.solver import Solver

_SYMMETRY_CYCLES = 256
"""With an interaction the order of the axes breaks the symmetry a little, so it is restored this often."""
_NOTICED = 1e-3
_GONE = "has absorbed a particle, and the other is gone with it, so what is read of that one is too low"


class PairSolver(Solver):
    """A `Solver` on a `PairLattice`, which keeps identical particles' symmetry and reads their pairs."""

    def step(self, cycles: int) -> None:
        end, sign = self.state.cycle + cycles, self.lattice.physics.exchange_sign
        while sign and (due := (self.state.cycle // _SYMMETRY_CYCLES + 1) * _SYMMETRY_CYCLES) <= end:
            super().step(due - self.state.cycle)
            self.write(symmetrised(self.state.read()[0], sign))
        super().step(end - self.state.cycle)

    def on_grid(self) -> NDArray[np.complex128]:
        waves, sign = super().on_grid(), self.lattice.physics.exchange_sign
        return symmetrised(waves[0], sign)[None] if sign else waves

    def set_psi(self, on_grid: NDArray[np.complex128]) -> None:
        physics = self.lattice.physics
        if physics.exchange_sign and on_grid.any():
            on_grid = symmetrised(np.ascontiguousarray(on_grid), physics.exchange_sign)
            if not on_grid.any():
                raise ValueError(f"psi: has no part with the symmetry of {physics.statistics}")
        super().set_psi(on_grid)

    def completed(self, means: dict[str, Any], names: Collection[str], rough: bool) -> dict[str, Any]:
        if self.lattice.physics.exchange_sign:
            means = {
                name: [sum(one) / 2] * 2 if isinstance(one, list) else one for name, one in means.items()
            }
        if "purity" not in names:
            return means
        return means | {"purity": purity_of((super().on_grid() if rough else self.on_grid())[0], rough)}

    def pair(self) -> PairSnapshot:
        lattice = self.lattice
        moving = any(part.moves and part.instruments for part in lattice.parts.values())
        now = self.present() if moving else lattice
        assert isinstance(lattice, PairLattice) and isinstance(now, PairLattice)
        density = np.zeros(lattice.domain.size)
        if shares := detector_shares(now.lines[0]):
            self.state.add_probability(density, 1.0, lattice.domain.grid_window)
        lines = tuple(line.grid_fields for line in lattice.lines)
        return PairSnapshot(coincidences_of(chance_from(density), shares), lines, lattice.interaction)

    def warnings(self) -> list[Fault]:
        found, budget = super().warnings(), self.budget
        if not budget.damped or self.absorbed(self.norm()) - budget.removed <= _NOTICED * budget.initial:
            return found
        taken = self._taken()
        for index, part in self.lattice.parts.items():
            names = [one.name for one in part.instruments]
            if any(taken.get(name, 0.0) > _NOTICED / 2 for name in names):
                cure = Cure("Let the wave through", ((("elements", index, "absorbing"), False),))
                return [*found, Fault(("elements", index, "absorbing"), _GONE, cure)]
        absorbers = [index for index, part in self.lattice.parts.items() if part.dampings]
        if any(self.lattice.domain.margins):
            walls = Cure("Make the edges walls", ((("grid", "edges"), "wall"),))
            return [
                *found,
                Fault(("grid", "edges"), f"an edge{' or an absorber' * bool(absorbers)} {_GONE}", walls),
            ]
        return found + [Fault(("elements", index), _GONE) for index in absorbers[:1]]
