"""What the ways of solving a scene on ever finer cells share."""

from abc import ABC, abstractmethod
from dataclasses import replace

from sca_desktop.analysis.continuum.result import Refinement
from sca_desktop.lattice import Demands, scale_with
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

    def __init__(self, scene: Scene, demands: Demands) -> None:
        self.scene, self.demands = scene, demands

    def scale(self, cell: float) -> Scale:
        """The lattice with at most this cell."""
        return replace(scale_with(self.scene, cell, demands=self.demands), for_extrapolation=True)

    @abstractmethod
    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        """The results on one lattice."""
