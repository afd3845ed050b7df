"""The energy diagram of a 1D scene: the potential, and the source's energy, on one axis."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields, field_strength, frequency
from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import EnergyAxis, Lines
from sca_desktop.render.layout import CURVE_REACH
from sca_desktop.render.theme import Series
from sca_desktop.render.wave.curves import curve
from sca_desktop.scene import Scene, kinetic_term, spin_of, unit_of

_HEIGHT = 1.1
"""Of the largest energy on the axis. It leaves room above for the detectors' names and readings."""


def height_of(potential: NDArray[Any]) -> float:
    """The size of a potential, less the tip of a pole, beside which all the rest would look flat."""
    sizes = np.abs(potential[potential != 0])
    return float(min(sizes.max(), 2 * np.quantile(sizes, 0.98, method="higher"))) if sizes.size else 0.0


def axis_for(*energies: float | None) -> EnergyAxis | None:
    """The axis that has room for all these energies, unless none differs from 0."""
    reach = max((abs(energy) for energy in energies if energy), default=0.0)
    return EnergyAxis(_HEIGHT / reach) if 0 < reach < math.inf else None


def spin_potentials(fields: Fields, even: bool) -> NDArray[Any] | None:
    """V + |b|/2 and V − |b|/2 along a line. None without b, and for an even |b| unless `even`."""
    strength = np.broadcast_to(field_strength(fields.spin_field or (0.0,)), fields.shape)
    if not (strength.any() if even else np.ptp(strength)):
        return None
    return np.stack([fields.potential + sign * strength / 2 for sign in (1, -1)])


def diagram(
    scene: Scene,
    axis: EnergyAxis,
    potential: NDArray[Any],
    energy: float | None,
    by_spin: NDArray[Any] | None = None,
) -> list[Lines]:
    """The potential, those that the two spins feel and, to judge their heights by, a line at `energy`."""
    unit, extreme = unit_of(scene, "rad/cycle"), float(potential[np.abs(potential).argmax()])
    # The tip of a pole says more of the cell than of the potential.
    label = f"V to {unit.format(extreme, 3)}" if abs(axis.height(extreme)) <= CURVE_REACH else "V"
    # With its rim out of sight a shaded well would look like a barrier, so its walls are shaded.
    base = axis.height(0.0) if abs(axis.height(0.0)) <= CURVE_REACH else -CURVE_REACH
    # It leaves the panel, for a line along the edge would be read off the axis.
    outline = curve(Series.POTENTIAL, label, axis.height(potential), filled=True, reach=2 * CURVE_REACH)
    found = [replace(outline, base=base)] if by_spin is None or potential.any() else []
    if by_spin is not None:
        both = (curve(Series.SPIN_POTENTIAL, "", axis.height(one), reach=2 * CURVE_REACH) for one in by_spin)
        found.append(Lines(Series.SPIN_POTENTIAL, [one.paths[0] for one in both], "V ± |b|/2"))
    if energy is not None:
        level = np.array([[0, axis.height(energy)], [len(potential) - 1, axis.height(energy)]])
        found.append(Lines(Series.ENERGY, [level], f"E = {unit.format(energy, 3)}"))
    return found


def source_energy(scene: Scene, potential: NDArray[Any], field: Sequence[Any] | None = None) -> float | None:
    """The energy of the first moving source, where its wavelength tells that."""
    inventory, physics = inventory_of(scene), scene.physics
    waves = [(launch.element, launch.center[0], launch.k[0]) for launch in inventory.launches]
    waves += [(drive.element, drive.start[0], math.tau / drive.wavelength) for drive in inventory.drives]
    if not waves or inventory.media or physics.coin is not None:
        return None
    index, place, k = waves[0]
    there = potential[cell := min(max(round(place), 0), len(potential) - 1)]
    if field:
        spin = spin_of(scene.elements[index]) or (0.0, 0.0, 1.0)
        there += np.dot(spin, [np.broadcast_to(part, potential.shape)[cell] for part in field]) / 2
    if scene.units.real:  # The lattice is only a method, so its error is not the source's.
        return float(kinetic_term(physics.theta) * k**2 + there)
    return float(frequency(k, physics.theta, physics.layer_order) + there)
