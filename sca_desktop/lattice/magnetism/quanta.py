"""The flux that a magnetic field sends through each plaquette."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.coverage import Cover
from sca_desktop.lattice.patches import Patch, composed
from sca_desktop.scene import Coordinates, SpatialFunction


def quanta_through(squares: Cover, field: float | SpatialFunction) -> Patch:
    """The covered share of each square, times the field at its middle, or its mean as in `Cover.mean`."""
    if not callable(field):
        return squares.patch(squares.share * field)
    domain = squares.domain

    def at_middles(corners: Coordinates) -> NDArray[Any]:
        # Unless the axis is periodic its last square is beyond the grid, and repeats the one before.
        last = (
            np.inf if wraps else max(size - 1.5, 0)
            for size, wraps in zip(domain.size, domain.periodic, strict=True)
        )
        middles = (np.minimum(along + 0.5, end) for along, end in zip(corners[:2], last, strict=False))
        return field((*middles, *corners[2:]))

    return squares.patch(squares.share * squares.mean(field, at_middles))


def varies_along_z(domain: Domain, quanta: Patch) -> bool:
    """Whether the field has a divergence."""
    return domain.axes == 3 and bool(np.ptp(composed(domain, [quanta]), axis=0).any())
