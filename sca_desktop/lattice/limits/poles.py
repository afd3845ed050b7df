"""The warning about a pole of the potential, such as Coulomb's, whose tip the cells round off."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.limits.cures import finer_cells, heeds_limits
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
    scene, potential = lattice.scene, Terrain(lattice).potential
    if not _has_pole(potential) or (share := max(_shift(potential, one) for one in densities)) <= _SHIFTED:
        return []
    cause = f"the cells round off the potential's pole, so energies are off by about {share:.0%}"
    cure = finer_cells(scene, (1.3 * share / _SHIFTED) ** (1 / _ORDER))
    return [Fault(("grid", "cell") if scene.scale.scaled else ("grid",), cause, cure)]


def _has_pole(potential: NDArray[np.float64]) -> bool:
    """Whether from its lowest cell the potential rises ever more slowly along every axis."""
    tip = tuple(map(int, np.unravel_index(int(potential.argmin()), potential.shape)))
    for dimension, at in enumerate(tip):
        line = np.moveaxis(potential, dimension, -1)[tip[:dimension] + tip[dimension + 1 :]]
        flanks = (np.diff(side[1:_FLANK]) for side in (line[at:], line[at::-1]) if len(side) >= _FLANK)
        if not any(rises[-1] > 0 and (rises[:-1] > _STEEPER * rises[1:]).all() for rises in flanks):
            return False
    return True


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
