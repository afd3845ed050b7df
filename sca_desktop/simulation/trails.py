"""What a snapshot holds of Bohmian paths, for drawing."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.simulation.observers import Observer


@dataclass(frozen=True, eq=False)
class Trails:
    """The Bohmian paths of a run so far, as straight pieces, oldest first. All is in cells and cycles."""

    pieces: NDArray[np.float32]
    """Indexed [piece, end, coordinate]: the axes, x first, and then the cycle."""
    numbers: NDArray[np.int32]
    """The path that each piece is of."""
    ages: NDArray[np.float32]
    """How far the paths have gone on average since each piece, in widths of the grid."""
    heads: NDArray[np.float32]
    """Where the paths that have not ended are now, with the same coordinates."""
    count: int
    lines: int
    """About how many paths there are at any one time, and how many of them have pieces."""


class TrailObserver(Observer):
    """An observer that has `Trails` to show."""

    def trails(self, simulation: Any) -> Trails:
        """Those up to the present cycle."""
        raise NotImplementedError
