"""The potential between two particles, at each distance in cells."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.geometry.averaging import averaged
from sca_desktop.lattice.limits.cures import finer_cells, heeds_limits
from sca_desktop.scene import Fault, Profile, ProfileError, SpatialFunction, blaming

_NEGLIGIBLE = 1e-15
"""In rad/cycle. Cutting a tail off there leaves free space, which the kernel steps faster."""
_STEEP = 3
"""The cells within which a rise is too sudden to keep the wave from what lies behind it."""


def interactions_of(line: Lattice) -> Iterator[tuple[int, SpatialFunction]]:
    """Each interaction at the lattice's time, after the index of its element."""
    for index, part in line.parts.items():
        for value in part.interactions:
            yield index, value.at_cycle(line.t) if is_timed(value) and isinstance(value, Profile) else value


def is_timed(value: SpatialFunction) -> bool:
    return isinstance(value, Profile) and value.formula is not None and "t" in value.formula.names


def has_pole(value: SpatialFunction) -> bool:
    """Whether an interaction has no value where the particles meet."""
    try:
        value((np.zeros(1),))
    except ProfileError:
        return True
    return False


def _is_a_point(value: SpatialFunction) -> bool:
    """Whether an interaction jumps at r = 0 itself, as r == 0 does. The mean over a cell misses that."""
    try:
        at, beside = np.broadcast_to(value((np.array([0.0, 1e-100]),)), 2)
    except ProfileError:
        return False
    return bool(abs(at - beside) > 1e-9)


def sampled(line: Lattice, index: int, value: SpatialFunction) -> NDArray[np.float64]:
    """One interaction, indexed by x1 − x2 from 0 on. Round a ring the distance is the shorter one."""
    domain, (size,) = line.domain, line.domain.size
    farthest = size // 2 if domain.periodic[0] else size - 1
    with blaming(line.scene, index):
        if domain.scaled and isinstance(value, Profile):
            # Both signs, so that the mean over the middle cell sees all of a narrow one.
            cells, endless = (range(-farthest, farthest + 1),), replace(domain, edges=("periodic",))
            values = averaged(endless, cells, value, derived=lambda at: value((np.abs(at[0]),)))
            values = np.broadcast_to(values, len(cells[0]))[farthest:]
        else:
            values = np.broadcast_to(value((np.arange(farthest + 1.0),)), farthest + 1)
    values = np.where(np.abs(values) < _NEGLIGIBLE, 0.0, values)
    apart = np.arange(size)
    return np.asarray(values[np.minimum(apart, size - apart) if domain.periodic[0] else apart], float)


def interaction_warnings(line: Lattice, band: float) -> Iterator[Fault]:
    """What the cells get wrong of each interaction. The kinetic energy of both reaches up to `band`."""
    scene = line.scene
    for index, value in interactions_of(line) if heeds_limits(scene) else ():
        place = "elements", index, "value"
        if has_pole(value) and scene.physics.statistics != "fermions":  # They never meet.
            advice = "soften it, as in 1/sqrt(r^2 + a^2)"
            yield Fault(place, f"has no value at r = 0, so results depend on the cells; {advice}")
        if scene.scale.scaled and _is_a_point(value):
            cause = "acts only where r is exactly 0, and so does nothing"
            yield Fault(place, f"{cause}; give a contact a width, as in exp(-r^2/a^2)")
        if not scene.scale.scaled:
            values = sampled(line, index, value)
            if np.abs(values[_STEEP:] - values[:-_STEEP]).max(initial=0.0) > np.pi - band:
                cause = "is so strong that its phase wraps round, and it acts as a weaker one"
                yield Fault(place, cause, finer_cells(scene, 4))
