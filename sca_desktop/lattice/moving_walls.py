"""What walls and mirrors that move with t do to the cells whose centres they pass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Faces, Fields
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.geometry.lines import whole_numbers
from sca_desktop.lattice.limits.cures import AUTOMATIC, heeds_limits
from sca_desktop.lattice.near_faces import away_from_faces
from sca_desktop.scene import Cure, Fault

_LONGEST_JUMP = 32
"""Cuts that are further apart are not taken for one mirror before and after a move."""
_NOTICED = 1e-3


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
        ahead = away_from_faces(old.shape, cells, sides)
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


def overrun_cells(old: Fields, new: Fields) -> NDArray[np.intp]:
    """The cells that a wall has newly covered, or that are now on the other side of a mirror."""
    shape, found = new.shape, [np.zeros(0, np.intp)]
    if new.reflectors is not old.reflectors:
        found.append(np.flatnonzero(np.broadcast_to(np.greater(new.reflectors, old.reflectors), shape)))
    for axis in range(len(shape) if new.cuts is not old.cuts else 0):
        was, now = (np.broadcast_to(fields.cuts_along(axis), shape) for fields in (old, new))
        if not len(changed := np.flatnonzero(was != now)):
            continue
        size, stride = shape[-1 - axis], int(np.prod(shape[len(shape) - axis :]))
        along = changed // stride % size
        ranks = np.lexsort((along, changed - along * stride))
        along, starts, gained = along[ranks], (changed - along * stride)[ranks], now.flat[changed[ranks]]
        moved = (np.diff(starts) == 0) & (gained[1:] != gained[:-1]) & (np.diff(along) <= _LONGEST_JUMP)
        jump, between = whole_numbers(along[:-1][moved] + 1.0, along[1:][moved] + 0.0)
        found.append(starts[1:][moved][jump] + between * stride)
        for step in (-1, 1):  # A mirror that stops on a centre cuts the cell off on both sides.
            enclosed = gained & now.flat[starts + (along + step) % size * stride]
            found.append((starts + (along + max(step, 0)) % size * stride)[enclosed])
    return np.unique(np.concatenate(found))


def overrun_warnings(lattice: Lattice, share: float) -> list[Fault]:
    """About the walls and mirrors that move, if they have overrun a notable `share` of the wave."""
    if share < _NOTICED:
        return []
    cure: Cure | None
    if not lattice.domain.exact:
        cure = Cure("Use exact geometry", ((("physics", "geometry"), "exact"), *AUTOMATIC.edits))
    else:
        cure = None if lattice.schedule.automatic else AUTOMATIC
    advice = "" if cure else "; to push the wave instead, move it gradually"
    cure = cure if heeds_limits(lattice.scene) or lattice.domain.exact else None
    return [
        Fault(
            ("elements", index),
            f"{'swallows' if part.walls else 'lets through'} {share:.2%} of the probability "
            f"as it moves{advice}",
            cure,
        )
        for index, part in lattice.parts.items()
        if part.moves and (part.walls or part.cuts)
    ]


def _has(faces: Faces, cells: NDArray[np.intp], sides: NDArray[np.intp]) -> NDArray[np.bool_]:
    return np.isin(6 * cells + sides, 6 * faces.cells + faces.sides)
