"""ψ in the cells right next to a face: how it starts, and how a face that moves pushes it on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Faces, Fields


def ease_to_faces(psi: NDArray[np.complex128], fields: Fields) -> None:
    """Lowers ψ, in cells under half a cell from a face, towards the straight line that is 0 on the face.

    A source that a face cuts through would leave the excess trapped there, and lose it all at once as the
    face passes the centre. A state that vanishes on the face stays as it is.
    """
    if not (faces := fields.faces):
        return
    near = faces.distances < 0.5
    cells, distances = faces.cells[near], faces.distances[near]
    size = np.abs(psi.flat[cells])
    line = np.abs(psi.flat[_away(fields.shape, cells, faces.sides[near])]) * distances / (1 + distances)
    allowed = 1 - (1 - 2 * distances) * (1 - np.minimum(line, size) / np.where(size > 0, size, 1))
    eased, owner = np.unique(cells, return_inverse=True)
    factors = np.ones(len(eased))
    np.minimum.at(factors, owner, allowed)
    psi.flat[eased] *= factors


class Push(NamedTuple):
    """The cells whose centres a face has passed, each with a neighbour that is still ahead of it."""

    passed: NDArray[np.intp]
    ahead: NDArray[np.intp]

    @classmethod
    def between(cls, old: Fields, new: Fields) -> "Push | None":
        """None if no face has gone on to the next bond."""
        if not (old.faces and new.faces) or old.faces is new.faces:
            return None
        cells, sides = old.faces.cells, old.faces.sides
        ahead = _away(old.shape, cells, sides)
        moved_on = _has(new.faces, ahead, sides) & ~_has(old.faces, ahead, sides)
        moved_on &= ~_has(old.faces, cells, sides ^ 1)
        moved_on &= ~np.isin(ahead, cells[moved_on])
        return cls(cells[moved_on], ahead[moved_on]) if moved_on.any() else None

    def apply(self, components: NDArray[np.complex128]) -> None:
        """Hands on, in place, the little probability that is left in the passed cells."""
        _, giver, shares = np.unique(self.passed, return_inverse=True, return_counts=True)
        takers, taker = np.unique(self.ahead, return_inverse=True)
        for psi in components:
            gained = np.bincount(taker, np.abs(psi.flat[self.passed]) ** 2 / shares[giver])
            own = psi.flat[takers]
            psi.flat[takers] = np.sqrt(np.abs(own) ** 2 + gained) * np.exp(1j * np.angle(own))
            psi.flat[self.passed] = 0


def _away(shape: tuple[int, ...], cells: NDArray[np.intp], sides: NDArray[np.intp]) -> NDArray[np.intp]:
    """The neighbour of each cell on the side away from its face."""
    index = np.array(np.unravel_index(cells, shape))
    index[len(shape) - 1 - sides // 2, np.arange(len(cells))] += 1 - 2 * (sides % 2)
    return np.asarray(np.ravel_multi_index(tuple(index), shape, mode="wrap"))


def _has(faces: Faces, cells: NDArray[np.intp], sides: NDArray[np.intp]) -> NDArray[np.bool_]:
    return np.isin(6 * cells + sides, 6 * faces.cells + faces.sides)
