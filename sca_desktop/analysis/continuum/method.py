"""What the ways of solving a scene on ever finer cells share."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property

from sca_desktop.analysis.continuum.meaning import slowest_order
from sca_desktop.analysis.continuum.result import Refinement
from sca_desktop.lattice import Demands, Lattice, scale_with
from sca_desktop.scene import Scale, Scene
from sca_desktop.simulation import Progress


class Unsuitable(Exception):
    """A method has found that it cannot solve this scene, so the next one must."""


class Method(ABC):
    """A way to solve one scene on cells of any size, with an error that falls as their square."""

    name: str
    first_cell: float
    ratio: float
    """By how much the cell shrinks from one run to the next."""
    cost_order: float
    """The work grows as this power of 1/cell."""
    most_cells = 16_000_000
    grain = 0.0
    """If it is given, every cell divides this length, so that corners keep their place in their cells."""

    def __init__(self, scene: Scene, demands: Demands) -> None:
        self.scene, self.demands = scene, demands

    @cached_property
    def slowest(self) -> float:
        """The lowest power of the cell that the error may hold."""
        return slowest_order(self.scene)

    def scale(self, cell: float) -> Scale:
        """The lattice with at most this cell."""
        return replace(scale_with(self.scene, cell, demands=self.demands), for_extrapolation=True)

    def cells_of(self, scale: Scale) -> int:
        """How many cells it holds on a lattice."""
        return math.prod(scale.size * self.scene.physics.particles)

    def finer(self, cell: float, ratio: float) -> float:
        """The cell that comes after this one, about `ratio` times smaller."""
        if not self.grain:
            return cell / ratio
        parts = round(self.grain / cell)
        return self.grain / max(round(parts * ratio), parts + 1)

    @abstractmethod
    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        """The results on one lattice."""


def require_only(lattice: Lattice, handled: set[str]) -> None:
    """Raises `Unsuitable` if a lattice changes, has spin, or more than these lists of a `Contribution`."""
    given = {name for name, items in vars(lattice.total).items() if isinstance(items, list) and items}
    if lattice.changes or lattice.physics.spin or given - handled - {"warnings"}:
        raise Unsuitable
