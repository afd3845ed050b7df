"""Warnings about spin: elements that lack it, and fields that are too strong for the lattice."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import field_strength, frequency
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.instruments import Accumulator
from sca_desktop.lattice.limits.cures import energy_text, finer_cells, heeds_limits
from sca_desktop.lattice.limits.reach import Terrain
from sca_desktop.lattice.spin import launched_spins, spin_energies
from sca_desktop.scene import Cure, Fault, Place, Scene, mentions_spin

_GIVE_SPIN = Cure("Give the particle spin", ((("physics", "spin"), True),))
_NONE = "the particle has no spin (physics.spin)"
_ACROSS = 0.1
"""Of the kinetic energy. It moves each spin's wavelength by 5%."""
_SOME_WEIGHT = 0.1


def spinless_warnings(scene: Scene) -> Iterator[Fault]:
    """The elements that mention a spin which the particle does not have."""
    physics = scene.physics
    cure = _GIVE_SPIN if physics.allows_spin else None
    for index, element in enumerate(() if physics.spin else scene.elements):
        if element.enabled and element.needs_spin:
            yield Fault(("elements", index), f"does nothing, as {_NONE}", cure)
        elif element.enabled and mentions_spin(element):
            yield Fault(("elements", index, "spin"), f"is left out, as {_NONE}", cure)


def overlap_warnings(lattice: Lattice) -> Iterator[Fault]:
    """Absorbing detectors in one place share what arrives, whichever spin each of them counts."""
    absorbing = [
        (index, one)
        for index, part in (lattice.parts.items() if lattice.physics.spin else ())
        for one in part.instruments
        if isinstance(one, Accumulator) and one.rate
    ]
    for (_, first), (index, second) in combinations(absorbing, 2):
        if (first.spin or second.spin) and np.isin(second.cells, first.cells).mean() > 0.25:
            cause = (
                f'shares what arrives with "{first.name}", as each takes both spins and counts its own; '
                "let them not absorb, or part the spins with a magnet"
            )
            yield Fault(("elements", index, "absorbing"), cause)


def emitter_warnings(lattice: Lattice) -> Iterator[Fault]:
    """An emitter has one frequency, so it can suit only a spin that lies along the field where it is."""
    if not (field := lattice.fields.spin_field):
        return
    for index, part in lattice.parts.items():
        for one in (one for one in part.emissions if one.amplitude):
            *b, theta = (
                float(np.average(one.local(values), weights=one.weights))
                for values in (*field, lattice.fields.theta)
            )
            kinetic = frequency(math.tau / one.wavelength, theta, lattice.physics.layer_order)
            if (across := np.linalg.norm(np.cross(b, one.spin or (0, 0, 1))) / 2) > _ACROSS * kinetic > 0:
                cause = (
                    f"lies across the field here, which shifts the kinetic energy by {across / kinetic:.0%}: "
                    "what leaves has other wavelengths, another rate and another spin than the emitter's. "
                    "Point it along the field, or move it out"
                )
                yield Fault(("elements", index, "spin"), cause)


def spin_terrains(plain: Terrain) -> list[Terrain]:
    """The terrain that each spin of some weight feels, or only the `plain` one if b is even."""
    lattice = plain.lattice
    if not (owners := plain.spin_owners):
        return [plain]
    field = np.array(plain.spin_field(owners)).reshape(3, -1)
    if not np.ptp(field, axis=1).any():
        return [plain]
    turned = plain.given is not None or lattice.spin_field_varies or len(owners) < len(lattice.spin_fields)
    ways = spin_energies(field, [] if turned else launched_spins(lattice.scene), _SOME_WEIGHT)
    return [Terrain(lattice, plain.given, first) for first, _ in ways]


def spin_field_warnings(lattice: Lattice, given: NDArray[np.complex128] | None = None) -> Iterator[Fault]:
    """A field in which one spin falls so far that its wave is too short, or its energy wraps."""
    scene, parts = lattice.scene, lattice.fields.spin_field
    if not (parts and heeds_limits(scene)) or scene.scale.scaled:  # There the choice of the cell sees to it.
        return
    plain = Terrain(lattice, given)
    # A magnet is shaped for the lattice's dispersion, and has a warning of its own.
    if not (owners := plain.spin_owners) or not any(map(np.ndim, parts)):
        return
    field = np.array([plain.on_grid(part) for part in parts])
    if not np.ptp(field.reshape(3, -1), axis=1).any():
        return
    spins = [] if given is not None or lattice.changes else launched_spins(scene)
    for first, later in spin_energies(field.reshape(3, -1), spins):
        terrain = Terrain(lattice, given)
        terrain.potential = plain.potential + first(list(field))
        own = later(list(field))
        for beam in terrain.beams:
            kinetic = beam.energy - plain.potential - own
            most = max(2.04, 1.1 * beam.kinetic / beam.theta) * terrain.theta
            limit = max(math.pi - 4 * lattice.domain.axes * beam.theta, math.pi / 2)
            # What the potential does alone is another warning's matter.
            alone = beam.energy - plain.potential - first(list(field))[beam.cells].mean()
            short, wraps = (kinetic > most) & (alone <= most), (-kinetic > limit) & (-alone <= limit)
            if (short | wraps).any() and (wrong := (short | wraps) & beam.reach).any():
                worst = np.unravel_index(int(np.where(wrong, np.abs(kinetic), 0).argmax()), wrong.shape)
                cause = (
                    f"gives one spin a kinetic energy of {energy_text(scene, kinetic[worst])}, and beyond "
                    f"{energy_text(scene, 2 * terrain.theta[worst])} its wave is shorter than 4 cells: "
                    "it is wrongly slowed or reflected"
                    if short[worst]
                    else f"raises one spin by over {limit:.2g} rad/cycle, which wraps: it may act as less"
                )
                yield Fault(_strongest_at(plain, owners, worst), cause, finer_cells(scene))
                return


def _strongest_at(terrain: Terrain, owners: list[int], cell: tuple[np.intp, ...]) -> Place:
    def strength(index: int) -> float:
        return float(field_strength([part[cell] for part in terrain.spin_field([index])]))

    index = max(owners, key=strength)
    return "elements", index, *["value"] * hasattr(terrain.lattice.scene.elements[index], "value")
