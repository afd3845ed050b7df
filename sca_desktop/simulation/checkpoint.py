"""All that it takes to bring a run back to a moment."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sca_desktop.engine import Saved
from sca_desktop.lattice import Domain, Sums
from sca_desktop.scene import Fault, Scene


@dataclass(frozen=True)
class Budget:
    """The part of the probability budget that ψ and the drives do not tell."""

    initial: float = 0.0
    removed: float = 0.0
    """Taken out at a stroke: by a new wall, or a projection."""
    damped: bool = False
    """Whether anything has been absorbing. If not, what the budget lacks is only rounding."""
    overrun: float = 0.0
    """What walls and mirrors that move with t have swallowed or let through."""


@dataclass(frozen=True, eq=False)
class SolverState:
    """The wave and the instruments' sums, as the solver holds them."""

    components: tuple[Saved, ...]
    budget: Budget
    emitted: float
    drive_phases: tuple[float, ...]
    sums: Sums


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """A moment of a run that `Simulation.restore` goes back to, bit for bit."""

    scene: Scene
    domain: Domain
    cycle: int
    t: float
    """The cycle at which the formulas were last worked out."""
    solver: SolverState
    source_warnings: tuple[Fault, ...]
    touched: bool
    """Whether ψ has been set or measured, so that it no longer follows from the sources alone."""
    observers: Mapping[Any, tuple[int, Any]]
    """For each observer of the run, the last cycle that it saw and what it had gathered."""

    @property
    def nbytes(self) -> int:
        """The memory that its wave and sums take."""
        waves = sum(component.nbytes for component in self.solver.components)
        return waves + sum(sums.nbytes for sums in self.solver.sums.values())
