"""Warnings of magnetic flux that a periodic grid cannot hold, and that so returns at its seams."""

import numpy as np

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.patches import composed
from sca_desktop.scene import Fault

_WHOLE = 0.01
"""The quanta by which a total flux may miss a whole number."""


def flux_warnings(lattice: Lattice) -> list[Fault]:
    """The warnings of flux that returns where the wave can feel it."""
    domain, total = lattice.domain, lattice.total
    if (
        lattice.physics.rule == "paper"
        or lattice.physics.discrete
        or not (total.fluxes or total.magnetic_fields)
    ):
        return []
    walls = np.broadcast_to(lattice.fields.reflectors, domain.shape)
    seams = [axis for axis in range(2) if domain.periodic[axis] and not walls.take(0, -1 - axis).all()]
    cause = "its flux returns along the periodic seam, so results depend on where it is; use other edges"
    found = [
        Fault(("elements", index), cause) for index, part in lattice.parts.items() if part.fluxes and seams
    ]
    if len(seams) == 2 and total.magnetic_fields:
        quanta = float(
            np.broadcast_to(composed(domain, total.magnetic_fields), domain.shape).sum((-1, -2)).max()
        )
        if abs(quanta - round(quanta)) > _WHOLE:
            cause = (
                f"a periodic grid holds only whole quanta of flux, and this has {quanta:.4g}: the rest "
                "returns through its corner. Change the field or the size, or use other edges"
            )
            found += [
                Fault(("elements", n, "value"), cause)
                for n, part in lattice.parts.items()
                if part.magnetic_fields
            ]
    return found
