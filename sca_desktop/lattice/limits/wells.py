"""Warnings about wells and barriers on a line that pass far more or less than in the continuum."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import field_strength, frequency, turns_per_cycle
from sca_desktop.lattice.inventory import inventory_of
from sca_desktop.lattice.limits.band import potential_place, potentials_of
from sca_desktop.lattice.limits.cures import finer_cells, heeds_limits
from sca_desktop.lattice.limits.reach import Beam, Terrain
from sca_desktop.lattice.spin import spin_field_at
from sca_desktop.scene import Fault, Place

Values = NDArray[np.float64]

_SHORT_WAVE, _LONGEST_WELL = 12, 1000
"""In cells."""
_WRONG_SHARE = 0.1
_OPAQUE = 2e-3
"""A barrier that passes less is as good as a wall."""
_LOOKS, _LEVELS = 1 << 14, 32
_ENERGIES = np.linspace(-2, 2, 17)
"""In standard deviations of a packet's k."""


def well_warnings(terrain: Terrain) -> Iterator[Fault]:
    """Compares what a well or barrier in level ground passes on the lattice and in the continuum."""
    lattice, scene = terrain.lattice, terrain.lattice.scene
    if len(terrain.size) > 1 or scene.scale.scaled or not heeds_limits(scene) or lattice.changes:
        return
    if np.ndim(lattice.fields.theta) or not (terrain.spin or potentials_of(lattice)):
        return
    for beam in terrain.beams:
        depths = beam.energy - beam.kinetic - terrain.ground
        cells = np.flatnonzero(np.abs(depths) > 0.02 * beam.kinetic)
        shortest = math.tau / max(terrain.wave_number(beam.kinetic + depths.max(), beam.theta), 1e-9)
        high = -depths.min() > beam.kinetic
        if not (cells.size and beam.k > 3 * beam.spread and (high or shortest < _SHORT_WAVE)):
            continue
        well = slice(cells[0], cells[-1] + 1)
        apart = cells[0] > 0 and cells[-1] < len(depths) - 1 and np.ptp(cells) < _LONGEST_WELL
        # A narrower well is a δ, which holds no wave.
        deep = shortest < _SHORT_WAVE and np.count_nonzero(depths > beam.kinetic) > 2
        worst = int(depths.argmax() if deep else depths.argmin())
        if not (apart and (deep or high)) or not beam.reach[worst] or terrain.solid[well].any():
            continue
        with np.errstate(all="ignore"):  # A high barrier beside the well overflows, and passes nothing.
            seen, right = _passed(beam, well, depths[well])
        if deep and abs(seen - right) > _WRONG_SHARE:
            cause = (
                f"shortens the wave to {shortest:.2g} cells, too few to keep its phase: "
                f"the well passes about {seen:.0%} of it, and should pass {right:.0%}"
            )
        elif not deep and _tunnels_wrongly(seen, right):
            cause = (
                "is too steep for the cells, which blur its edges: "
                f"the barrier passes about {100 * seen:.2g}% of the wave, and should pass {100 * right:.2g}%"
            )
        else:
            continue
        yield Fault(_blamed(beam, worst), "for one spin " * bool(terrain.spin) + cause, finer_cells(scene))
        return


def _blamed(beam: Beam, cell: int) -> Place:
    """The element that does most to the potential in a cell."""
    terrain, lattice = beam.terrain, beam.terrain.lattice
    sizes = {
        potential_place(lattice, index): abs(terrain.laid(patches)[cell])
        for index, patches in potentials_of(lattice).items()
    }
    for index in terrain.spin_owners:
        changes = [part[cell] - part[beam.cells].mean() for part in terrain.spin_field([index])]
        sizes["elements", index, "value"] = field_strength(changes) / 2
    return max(sizes, key=sizes.__getitem__)


def _tunnels_wrongly(seen: float, right: float) -> bool:
    """Whether what a barrier passes is off by a factor of 1.5, or by a quarter and a point."""
    much = right > _OPAQUE and not 1 / 1.5 < seen / right < 1.5
    return much or abs(seen - right) > max(right / 4, 0.01)


def _as_drawn(beam: Beam, well: slice, depths: Values) -> list[tuple[float, float]]:
    """Layers, by depth and width, from the shapes and formulas. If they are too many, from the cells."""
    lattice, length = beam.terrain.lattice, well.stop - well.start + 2
    at = well.start - 1.5 + (np.arange(_LOOKS) + 0.5) * length / _LOOKS
    fine = np.full(_LOOKS, beam.energy - beam.kinetic)
    with suppress(ValueError):  # A formula may have no value between the centres.
        for index, region, value in inventory_of(lattice.scene).potentials:
            if not lattice.parts[index].setting:
                inside = np.broadcast_to(region.contains((at,)), at.shape)
                fine[inside] -= value((at[inside],))
        if spin := beam.terrain.spin:
            fine -= spin(list(spin_field_at(inventory_of(lattice.scene).spin_fields, (at,))))
        levels = np.rint(fine / (np.ptp(depths) or 1.0) * _LEVELS)
        starts = np.flatnonzero(np.diff(levels, prepend=np.inf))
        if len(starts) < _LONGEST_WELL:
            counts = np.diff(starts, append=_LOOKS)
            return list(zip(np.add.reduceat(fine, starts) / counts, counts * length / _LOOKS, strict=True))
    return [(depth, 1.0) for depth in depths.tolist()]


def _passed(beam: Beam, well: slice, depths: Values) -> tuple[float, float]:
    """The share of a beam that passes on the lattice, and in the continuum, by transfer matrices."""
    k, weights = beam.k + beam.spread * _ENERGIES, np.exp(-(_ENERGIES**2) / 2)
    depths = np.pad(depths, 1)
    # Both follow a transmitted wave of amplitude 1 backwards.
    ahead, here = np.exp(1j * k), np.ones(len(k), complex)
    turns = turns_per_cycle(order := beam.terrain.order)
    # The bonds smooth the potential, but the spin is turned on the cells.
    spins = beam.terrain.spin_potential
    sharp = np.pad(spins[beam.cells].mean() - spins[well], 1)
    felt = np.convolve(depths - sharp, [0.25, 0.5, 0.25], "same") + sharp
    kinetic = frequency(k, beam.theta, order) + felt[::-1, None]
    for cosine in np.sin(((2 * beam.theta - kinetic) / turns).clip(-1, 1)) / math.sin(2 * beam.theta / turns):
        ahead, here = here, 2 * cosine * here - ahead
    psi, slope = np.ones(len(k), complex), 1j * k
    for depth, width in reversed(_as_drawn(beam, well, depths)):
        q = np.sqrt(k**2 + depth / beam.theta + 1e-12j)
        cos, sin = np.cos(q * width), np.sin(q * width)
        psi, slope = psi * cos - slope * sin / q, slope * cos + psi * q * sin
    incident = (ahead - here * np.exp(-1j * k)) / (2 * np.sin(k)), (psi + slope / (1j * k)) / 2
    seen, right = (float(np.average(np.abs(one) ** -2, weights=weights)) for one in incident)
    return seen, right
