"""The θ of each cell where the lattice is only a method, so that a step in mass acts where it is drawn."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.coverage import Cover
from sca_desktop.lattice.patches import Patch, composed
from sca_desktop.scene import Profile, kinetic_term, theta_for

_MOST_ROUNDS, _SETTLED = 40, 1e-7


def mean_thetas(cells: Cover, theta: Profile) -> Any:
    """A formula's θ in each cell. Where it jumps, that of the cell's mean mass."""
    masses = cells.mean(theta, lambda at: 1 / kinetic_term(np.where((found := theta(at)) > 0, found, 1)))
    return theta_for(1 / np.where(masses > 0, masses, 1))


def matched_thetas(domain: Domain, patches: Sequence[Patch], background: float) -> Any:
    """θ in each cell, such that across a step the bonds' masses add up as the drawn ones do.

    Masses in a row add, but a bond takes the mean of its cells' θ, which makes it too light. So the cells
    at a step are made heavier by what their bonds lack.
    """
    if not patches:
        return background
    masses = [
        Patch(one.index, 1 / kinetic_term(np.where(one.values > 0, one.values, background)), one.share)
        for one in patches
    ]
    mass = drawn = composed(domain, masses, 1 / float(kinetic_term(background)))
    for _ in range(_MOST_ROUNDS):
        before, mass = mass, drawn.copy()
        for axis, periodic in enumerate(domain.periodic):
            along, total = np.moveaxis(before, -1 - axis, 0), np.moveaxis(mass, -1 - axis, 0)
            ahead = np.roll(along, -1, 0)
            lacking = (along - ahead) ** 2 / (2 * (along + ahead))
            lacking[-1] *= periodic
            total += (lacking + np.roll(lacking, 1, 0)) / 2
        if np.abs(mass / before - 1).max() < _SETTLED:
            break
    return theta_for(1 / mass)
