"""All that it takes to bring a run back to a moment."""

from dataclasses import dataclass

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


@dataclass(frozen=True, eq=False)
class Checkpoint:
    scene: Scene
    domain: Domain
    cycle: int
    t: int
    saved: tuple[Saved, ...]
    """One for each branch."""
    budget: Budget
    emitted: float
    drive_phases: tuple[float, ...]
    sums: Sums
    source_warnings: tuple[Fault, ...]
    touched: bool
    """Whether ψ has been set or measured, so that it no longer follows from the sources alone."""

    @property
    def nbytes(self) -> int:
        return sum(branch.nbytes for branch in self.saved) + sum(one.nbytes for one in self.sums.values())
