"""The warning about a pole of the potential, such as Coulomb's, whose tip the cells round off."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.limits.band import potential_place, potentials_of
from sca_desktop.lattice.limits.cures import cells_text, finer_cells, heeds_limits
from sca_desktop.lattice.limits.reach import Terrain
from sca_desktop.scene import Fault

_SHIFTED = 0.03
_ORDER = 1.4
"""Beside a pole the error falls about as this power of the cell."""
_FLANK = 5
"""The cells over which a pole must level off."""
_STEEPER = 1.3
"""By this factor each rise of a flank exceeds the next. For 1/r it is at least 1.5."""


def pole_warnings(lattice: Lattice, densities: Iterable[NDArray[Any]]) -> list[Fault]:
    """Whether a pole shifts the energy of any of the waves with these densities on the grid."""
    if not (np.ndim(lattice.fields.potential) and heeds_limits(lattice.scene)):
        return []
    terrain = Terrain(lattice)
    if not (potentials := potentials_of(lattice)) or (tip := _tip(terrain.potential)) is None:
        return []
    share = max(_shift(terrain.potential, density) for density in densities)
    if share <= _SHIFTED:
        return []
    scene, index = lattice.scene, min(potentials, key=lambda index: terrain.laid(potentials[index])[tip])
    cause = f"has a pole that {cells_text(scene)} round off, so energies are off by about {min(share, 1):.0%}"
    return [
        Fault(
            potential_place(lattice, index),
            cause,
            finer_cells(scene, (1.3 * share / _SHIFTED) ** (1 / _ORDER)),
        )
    ]


def _tip(potential: NDArray[np.float64]) -> tuple[int, ...] | None:
    """The lowest cell, if from there the potential rises ever more slowly along every axis."""
    tip = tuple(map(int, np.unravel_index(int(potential.argmin()), potential.shape)))
    for dimension, at in enumerate(tip):
        line = np.moveaxis(potential, dimension, -1)[tip[:dimension] + tip[dimension + 1 :]]
        flanks = (np.diff(side[1:_FLANK]) for side in (line[at:], line[at::-1]) if len(side) >= _FLANK)
        if not any(rises[-1] > 0 and (rises[:-1] > _STEEPER * rises[1:]).all() for rises in flanks):
            return None
    return tip


def _shift(potential: NDArray[np.float64], density: NDArray[Any]) -> float:
    """The energy that the bonds' smoothing adds, as a share of ⟨V⟩/2, which is a Coulomb level's energy."""
    smoothing = 0.0
    for dimension in range(axes := potential.ndim):
        inner = np.moveaxis(density, dimension, 0)[1:-1]
        smoothing += float((np.diff(np.moveaxis(potential, dimension, 0), 2, axis=0) * inner).sum()) / (
            4 * axes
        )
    # The zero of the potential is arbitrary, so it counts from the grid's rim.
    rim = max(float(np.median(potential.take(end, 0))) for end in (0, -1))
    depth = float((np.minimum(potential - rim, 0) * density).sum())
    return (1.3 if axes == 1 else 1.5) * abs(2 * smoothing / depth) if depth else 0.0
