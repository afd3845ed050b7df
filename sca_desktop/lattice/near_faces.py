"""How ψ starts in the cells right next to a face."""

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields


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
    line = (
        np.abs(psi.flat[away_from_faces(fields.shape, cells, faces.sides[near])])
        * distances
        / (1 + distances)
    )
    allowed = 1 - (1 - 2 * distances) * (1 - np.minimum(line, size) / np.where(size > 0, size, 1))
    eased, owner = np.unique(cells, return_inverse=True)
    factors = np.ones(len(eased))
    np.minimum.at(factors, owner, allowed)
    psi.flat[eased] *= factors


def away_from_faces(
    shape: tuple[int, ...], cells: NDArray[np.intp], sides: NDArray[np.intp]
) -> NDArray[np.intp]:
    """The neighbour of each cell on the side away from its face."""
    index = np.array(np.unravel_index(cells, shape))
    index[len(shape) - 1 - sides // 2, np.arange(len(cells))] += 1 - 2 * (sides % 2)
    return np.asarray(np.ravel_multi_index(tuple(index), shape, mode="wrap"))
