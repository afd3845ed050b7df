"""What spin needs of a lattice: the field of a flux, and the potentials that the two spins feel."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import field_strength
from sca_desktop.scene import (
    Coordinates,
    Point,
    Profile,
    Region,
    Scene,
    Setting,
    Source,
    SpatialFunction,
    kinetic_term,
    spin_of,
)

SpinEnergy = Callable[[Sequence[Any]], Any]
"""From the three parts of b to the potential that one of the two spins feels."""

_PARALLEL, _PRESENT = 1e-6, 1e-4


def zeeman_field(flux: float | SpatialFunction, setting: Setting, scaled: bool) -> list[SpatialFunction]:
    """b = −g qħB/2m, for a `flux` in quanta a cell. qB is 2π times that, and ħ/2m is θ.

    Where the lattice is `scaled`, the mass is the one that its long waves have.
    """
    factor = -(setting.g or 0.0) * math.tau * float(kinetic_term(setting.theta) if scaled else setting.theta)
    return [
        Profile(None),
        Profile(None),
        lambda at: factor * np.asarray(flux(at) if callable(flux) else flux),
    ]


def spin_field_at(
    fields: Sequence[tuple[int, Region, Sequence[SpatialFunction]]], at: Coordinates
) -> NDArray[np.float64]:
    """b as [part, point], from an inventory's `fields`, at points that are flat."""
    field = np.zeros((3, len(at[0])))
    for _, region, parts in fields:
        with suppress(ValueError):
            inside = np.broadcast_to(region.contains(at), len(at[0]))
            for values, part in zip(field, parts, strict=True):
                values[inside] += part(tuple(axis[inside] for axis in at))
    return field


def common_axis(field: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """The unit vector that b lies along everywhere, if there is one. `field` is [part, point]."""
    strength = field_strength(list(field))
    if not (most := strength.max(initial=0.0)):
        return None
    axis = field[:, strength.argmax()] / most
    return axis if np.abs(field - np.outer(axis, axis @ field)).max() <= _PARALLEL * most else None


def launched_spins(scene: Scene) -> list[Point]:
    """The direction of each source's spin."""
    sources = (one for one in scene.elements if isinstance(one, Source) and one.enabled and one.amplitude)
    return [spin_of(one) or (0.0, 0.0, 1.0) for one in sources]


def spin_energies(
    field: NDArray[np.float64], spins: Sequence[Point], least: float = _PRESENT
) -> list[tuple[SpinEnergy, SpinEnergy]]:
    """For each way that a wave can go, the potential at its source and that anywhere else.

    Along a common axis each spin keeps to its own potential. Elsewhere one may fall from the upper to the
    lower. `field` is [part, point]; with no `spins`, any may be there. A share below `least` is none.
    """
    if (axis := common_axis(field)) is None:
        upper, lower = (lambda b, sign=sign: sign * field_strength(b) / 2 for sign in (1, -1))
        return [(upper, lower), (lower, upper)]

    def along(sign: int) -> SpinEnergy:
        return lambda b: sign * sum(part * share for part, share in zip(b, axis, strict=True)) / 2

    def present(sign: int) -> bool:
        return not spins or any(1 + sign * float(axis @ spin) > 2 * least for spin in spins)

    return [(along(sign), along(sign)) for sign in (1, -1) if present(sign)]
