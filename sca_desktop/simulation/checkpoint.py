"""All that it takes to bring a run back to a moment."""

from dataclasses import dataclass

from sca_desktop.engine.stepper import Saved
from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import Fault
from sca_desktop.simulation.domain import Domain
from sca_desktop.simulation.instruments import Sums


@dataclass(frozen=True)
class Ledger:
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
    ledger: Ledger
    emitted: float
    drive_phases: tuple[float, ...]
    sums: Sums
    source_warnings: tuple[Fault, ...]
    touched: bool
    """Whether ψ has been set or measured, so that it no longer follows from the sources alone."""

    @property
    def nbytes(self) -> int:
        return sum(branch.nbytes for branch in self.saved) + sum(one.nbytes for one in self.sums.values())
