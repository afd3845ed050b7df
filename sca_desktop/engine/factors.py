"""Each bond's block as a product of parts that vary little or smoothly, and so take little room.

    block = diag(exp(−i first), exp(−i second)) · [[a, b exp(−i twist)], [c exp(i twist), d]]

A web page steps these without knowing the rule.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.fields import Field, Fields, Order
from sca_desktop.engine.rule import Stretch, bond_terms, stretch_of, stretched_block


class BondFactors(NamedTuple):
    """The factors of the bonds along one axis, each stored at its bond's first cell."""

    first: NDArray[np.complex128]
    second: NDArray[np.complex128]
    twist: Field
    entry: NDArray[np.intp]
    """Each bond's row of the palette."""
    palette: NDArray[np.complex128]
    """Rows of a, b, c and d."""


def bond_factors(fields: Fields, axis: int, order: Order) -> BondFactors:
    """The blocks of the bonds along an axis, as a step of that `order` has them."""
    terms, shape = bond_terms(fields, axis, order), fields.shape
    first, second = np.broadcast_to(terms.first, shape), np.broadcast_to(terms.second, shape)
    if fields.coin is not None:
        palette = np.array([np.ravel(fields.coin), [1, 0, 0, 1]], complex)
        first, second = (np.where(terms.cut, one, 1j * one.imag) for one in (first, second))
        return BondFactors(first, second, 0.0, terms.cut.astype(np.intp), palette)
    strengths, strength = _distinct(np.abs(terms.coupling).round(15))
    stretch = stretch_of(shape[-1 - axis] if (margin := fields.margin_along(axis)) else 1, margin)
    rows = np.where(stretch.stretched, np.arange(len(stretch.stretched)) + 1, 0).reshape(-1, *(1,) * axis)
    keys, index = _distinct(np.where(terms.cut, 0, rows) * len(strengths) + strength)
    row, theta = keys // len(strengths), strengths[keys % len(strengths)]
    stay, hop = np.cos(theta) + 0j, 1j * np.sin(theta)
    palette = np.column_stack([stay, hop, hop, stay])
    if (deep := row > 0).any():
        a, b, d = stretched_block(Stretch._make(part[row[deep] - 1] for part in stretch), theta[deep], order)
        palette[deep] = np.exp(1j * theta[deep, None]) * np.column_stack([a, b, b, d])
    twist = fields.phase_along(axis)
    if fields.rule == "paper":
        twist = np.arctan(twist)
    return BondFactors(first, second, twist, index, palette)


def _distinct(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The values that occur, and which of them each one is. Sorting only where a row changes is quicker."""
    flat = values.ravel()
    found = np.unique(flat[np.flatnonzero(np.diff(flat, prepend=flat[:1] - 1))])
    return found, np.searchsorted(found, values)
