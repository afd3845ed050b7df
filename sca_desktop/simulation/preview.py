"""How faint a wave must be for a preview to skip it."""

import math

from sca_desktop.simulation.solver import Solver

_MOST_CROSSING = 0.01
"""Of the probability, what a wave that faint could carry over the whole rim of the grid in a run."""
_MOST_HELD = 2.5e-4
"""What it could hold on the whole grid. Its fringes with the rest then shift a reading by 2√this/π."""


def skip_faint_cells(solver: Solver) -> None:
    """Has the coming steps skip what cannot change a reading by a point."""
    lattice, steppers = solver.lattice, solver.state.steppers
    size, speed = lattice.domain.size, 2 * min(abs(lattice.physics.theta), 1)
    swept = 2 * sum(size) * speed * lattice.scene.run.cycles
    share = min(_MOST_CROSSING / max(swept, 1), _MOST_HELD / math.prod(size))
    for stepper in steppers:
        stepper.floor = share * solver.budget.initial / len(steppers)
