"""One element's part of a field, kept only where the element is, and the fields that the parts add up to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain

WHOLE_AXIS = slice(None)
Index = tuple[slice | NDArray[np.intp], ...]


@dataclass(frozen=True, eq=False)
class Patch:
    """One element's part of a field."""

    index: Index
    """Into the lattice, without repeats. `WHOLE_AXIS` says that nothing varies along an axis."""
    values: Any
    share: Any = None
    """If given, `values` replace this share of what is there; otherwise they are added."""

    @classmethod
    def at_cells(cls, domain: Domain, cells: Sequence[NDArray[np.intp]], values: Any) -> "Patch":
        """Single cells, by their x and y. In 3D it extends along z."""
        index = [axis + margin for axis, margin in zip(cells, domain.margins, strict=False)]
        return cls((*(WHOLE_AXIS,) * (domain.axes - len(index)), *index[::-1]), values)

    def reaches_a_margin(self, domain: Domain) -> bool:
        """Whether its block may hold an outermost cell at an absorbing edge."""
        for part, grid in zip(self.index, domain.grid_window, strict=True):
            block = part if isinstance(part, slice) and part is not WHOLE_AXIS else grid
            if grid.start and (block.start == grid.start or block.stop == grid.stop):
                return True
        return False


def composed(domain: Domain, patches: Sequence[Patch], background: Any = 0.0, *, outward: bool = True) -> Any:
    """A field of the lattice, with a size of 1 along axes that it does not vary along."""
    if not patches:
        return background
    shape = [
        size if any(patch.index[dimension] is not WHOLE_AXIS for patch in patches) else 1
        for dimension, size in enumerate(domain.shape)
    ]
    field = np.full(shape, background) if background else np.zeros(shape, type(background))
    for patch in patches:
        if patch.share is None:
            field[patch.index] += patch.values
        else:
            field[patch.index] = (1 - patch.share) * field[patch.index] + patch.share * patch.values
    if outward:
        domain.continue_outward(field)
    return field
