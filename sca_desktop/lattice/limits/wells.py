"""The warning about a well on a line, in which the wave's phase slips so far that its echo is wrong."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sca_desktop.engine import frequency, turns_per_cycle
from sca_desktop.lattice.limits.band import potential_place, potentials_of
from sca_desktop.lattice.limits.cures import finer_cells, heeds_limits
from sca_desktop.lattice.limits.reach import Beam, Terrain
from sca_desktop.scene import Fault

Values = NDArray[np.float64]

_SHORT_WAVE, _LONGEST_WELL = 12, 1000
"""In cells."""
_WRONG_SHARE = 0.1
_ENERGIES = np.linspace(-2, 2, 17)
"""In standard deviations of a packet's k."""


def well_warnings(terrain: Terrain) -> Iterator[Fault]:
    """Compares what a well in level ground passes on the lattice and in the continuum."""
    lattice, scene = terrain.lattice, terrain.lattice.scene
    if len(terrain.size) > 1 or scene.scale.scaled or not heeds_limits(scene) or lattice.changes:
        return
    if np.ndim(lattice.fields.theta) or not (potentials := potentials_of(lattice)):
        return
    for beam in terrain.beams:
        depths = beam.energy - beam.kinetic - terrain.ground
        cells = np.flatnonzero(np.abs(depths) > 0.02 * beam.kinetic)
        shortest = math.tau / max(terrain.wave_number(beam.kinetic + depths.max(), beam.theta), 1e-9)
        if not (cells.size and beam.k > 3 * beam.spread and shortest < _SHORT_WAVE):
            continue
        well, lowest = slice(cells[0], cells[-1] + 1), int(depths.argmax())
        apart = cells[0] > 0 and cells[-1] < len(depths) - 1 and np.ptp(cells) < _LONGEST_WELL
        deep = np.count_nonzero(depths > beam.kinetic) > 2  # A narrower well is a δ, which holds no wave.
        if not (apart and deep) or not beam.reach[lowest] or terrain.solid[well].any():
            continue
        with np.errstate(all="ignore"):  # A high barrier beside the well overflows, and passes nothing.
            seen, right = _passed(beam, depths[well])
        if abs(seen - right) > _WRONG_SHARE:
            index = min(potentials, key=lambda index: terrain.laid(potentials[index])[lowest])
            cause = (
                f"shortens the wave to {shortest:.2g} cells, too few to keep its phase: "
                f"the well passes about {seen:.0%} of it, and should pass {right:.0%}"
            )
            yield Fault(potential_place(lattice, index), cause, finer_cells(scene))
            return


def _as_drawn(depths: Values) -> Iterator[tuple[float, float]]:
    """Layers, by depth and width. A cell between two level stretches holds a sharp step."""
    for far, before, own, after, beyond in sliding_window_view(np.pad(depths, 2), 5).tolist():
        level = abs(far - before) + abs(after - beyond) < 1e-3 * abs(after - before)
        if level and 0 < (share := (own - before) / (after - before)) < 1:
            yield from ((before, 1 - share), (after, share))
        else:
            yield own, 1.0


def _passed(beam: Beam, depths: Values) -> tuple[float, float]:
    """The share of a beam that passes on the lattice, and in the continuum, by transfer matrices."""
    k, weights = beam.k + beam.spread * _ENERGIES, np.exp(-(_ENERGIES**2) / 2)
    depths = np.pad(depths, 1)
    # Both follow a transmitted wave of amplitude 1 backwards.
    ahead, here = np.exp(1j * k), np.ones(len(k), complex)
    turns = turns_per_cycle(order := beam.terrain.order)
    kinetic = frequency(k, beam.theta, order) + np.convolve(depths, [0.25, 0.5, 0.25], "same")[::-1, None]
    for cosine in np.sin(((2 * beam.theta - kinetic) / turns).clip(-1, 1)) / math.sin(2 * beam.theta / turns):
        ahead, here = here, 2 * cosine * here - ahead
    psi, slope = np.ones(len(k), complex), 1j * k
    for depth, width in reversed(list(_as_drawn(depths))):
        q = np.sqrt(k**2 + depth / beam.theta + 1e-12j)
        cos, sin = np.cos(q * width), np.sin(q * width)
        psi, slope = psi * cos - slope * sin / q, slope * cos + psi * q * sin
    incident = (ahead - here * np.exp(-1j * k)) / (2 * np.sin(k)), (psi + slope / (1j * k)) / 2
    seen, right = (float(np.average(np.abs(one) ** -2, weights=weights)) for one in incident)
    return seen, right
