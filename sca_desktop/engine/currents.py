"""The probability current on the bonds: J = −2 Im(ψ*(r) D ψ(r + e)), with D from the rule's table.

It is gauge invariant under `refined`, and 0 on a cut bond. A coin has no D, and so no such current.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.fields import Fields


def hopping(fields: Fields, axis: int) -> NDArray[np.complex128]:
    """−D for each bond along `axis`, stored at its first cell."""
    dimension = len(fields.shape) - 1 - axis

    def ahead(field: Any) -> Any:
        return np.roll(np.broadcast_to(field, fields.shape), -1, dimension) if np.ndim(field) else field

    phase, cut = fields.phase_along(axis), fields.cuts_along(axis) | fields.reflectors
    if fields.rule == "paper":
        hop = fields.theta * (1 - 1j * phase)
    else:
        hop = (fields.theta + ahead(fields.theta)) / 2 * np.exp(-1j * phase)
        cut = cut | ahead(fields.reflectors)
    hops = np.where(np.broadcast_to(cut, fields.shape), 0j, hop)
    if not fields.is_periodic(axis):
        np.moveaxis(hops, dimension, 0)[-1] = 0
    return hops


def bond_current(psi: NDArray[Any], hops: NDArray[Any], dimension: int) -> NDArray[np.floating[Any]]:
    """The probability per cycle that flows from each cell to the next along an array's `dimension`."""
    flow = np.roll(psi, -1, dimension)
    flow *= hops
    flow *= psi.conj()
    return np.asarray(2 * flow.imag)
