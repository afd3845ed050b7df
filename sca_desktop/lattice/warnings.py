"""What may surprise the author of a scene, and what would stop its run. Importing this loads no numba."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.capacity import check_capacity
from sca_desktop.lattice.discretisation import in_cells
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.inventory import inventory_of
from sca_desktop.lattice.limits.band import band_warnings, theta_warnings, wrapping
from sca_desktop.lattice.limits.cures import finished
from sca_desktop.lattice.limits.detail import detail_warnings
from sca_desktop.lattice.limits.fitting import fitting_warnings
from sca_desktop.lattice.limits.flux import flux_warnings
from sca_desktop.lattice.limits.reach import Terrain
from sca_desktop.lattice.limits.running import TOO_SHORT
from sca_desktop.lattice.limits.sampling import sampling_warnings
from sca_desktop.lattice.limits.spin import (
    emitter_warnings,
    overlap_warnings,
    spin_field_warnings,
    spin_terrains,
    spinless_warnings,
)
from sca_desktop.lattice.limits.states import state_warnings
from sca_desktop.lattice.limits.wells import well_warnings
from sca_desktop.lattice.pairs.interaction import interaction_warnings
from sca_desktop.lattice.pairs.lines import of_both
from sca_desktop.lattice.pairs.plane import PairLattice, lattice_of
from sca_desktop.lattice.pairs.states import starting_state
from sca_desktop.lattice.signals import unit_at
from sca_desktop.scene import Fault, Scene, Slider, converted, lesson_faults, unit_of

_WRAPPING: WeakKeyDictionary[Lattice, list[Fault]] = WeakKeyDictionary()
"""The window asks at every frame."""


def scene_warnings(scene: Scene, *, later_seconds: float = 0.0) -> tuple[Fault, ...]:
    """The warnings about a scene, found without running it.

    Builds the scene, which may raise `SceneError`. For `later_seconds` it tries later times of the run.
    """
    domain = Domain.of(scene := in_cells(scene))
    check_capacity(domain)
    lattice = lattice_of(scene, domain)
    warnings = lattice_warnings(lattice) + starting_state(lattice)[1] + wave_warnings(lattice)
    deadline, every = time.monotonic() + later_seconds, scene.physics.update_every or 1
    last = (scene.run.cycles - 1) // every if lattice.changes and later_seconds else 0
    for update in _coarse_to_fine(last):
        lattice = lattice.at(update * every)
        if update == last:
            known = {fault.place for fault in warnings}
            later = (fault for fault in lattice_warnings(lattice) if fault.place not in known)
            warnings += (
                replace(fault, cause=f"{fault.cause}, at t = {lattice.t * scene.scale.time_step:.9g}")
                for fault in later
            )
        if time.monotonic() > deadline:
            break
    return (*in_order(warnings), *lesson_faults(scene.original))


def _coarse_to_fine(last: int) -> Iterator[int]:
    """From 1 to `last`, in an order that lets a short look span them all."""
    if last > 0:
        yield last
        for power in reversed(range(last.bit_length())):
            yield from range(1 << power, last, 2 << power)


def in_order(warnings: list[Fault]) -> tuple[Fault, ...]:
    """The warnings in the order of their elements: no repeats, and one cure for each place."""
    kept: dict[object, Fault] = {}
    # That the wave has become too short adds nothing to a warning that says why.
    explained = any(_refines(fault) and TOO_SHORT not in fault.cause for fault in warnings)
    for fault in warnings:
        if not (explained and TOO_SHORT in fault.cause):
            kept.setdefault(fault.place if fault.cure else fault, fault)
    return tuple(sorted(kept.values(), key=lambda fault: fault.place[:2]))


def _refines(fault: Fault) -> bool:
    return fault.cure is not None and any(
        place[-1] in ("system", "cell", "theta") for place, _ in fault.cure.edits
    )


def followed(warnings: list[Fault], old: Scene, new: Scene) -> list[Fault]:
    """The warnings about those elements that are still there, at their new places."""
    return [
        Fault(("elements", index, *fault.place[2:]), fault.cause)
        for fault in warnings
        for index, element in enumerate(new.elements)
        if element == old.elements[int(fault.place[1])]
    ]


def lattice_warnings(lattice: Lattice) -> list[Fault]:
    """The warnings about a lattice, but for those about its initial state."""
    if isinstance(lattice, PairLattice):
        first, second = lattice.lines
        if lattice not in _WRAPPING:
            band = 4 * (first.physics.theta + second.physics.theta)
            _WRAPPING[lattice] = list(interaction_warnings(first, band))
        return of_both(
            lattice.scene, [*lattice_warnings(first), *lattice_warnings(second), *_WRAPPING[lattice]]
        )
    if lattice not in _WRAPPING:
        _WRAPPING[lattice] = wrapping(Terrain(lattice))
    warnings = [
        *lattice.scene.scale.warnings,
        *_misread_parameters(lattice.scene.original),
        *_WRAPPING[lattice],
        *flux_warnings(lattice),
        *spinless_warnings(lattice.scene),
        *overlap_warnings(lattice),
        *emitter_warnings(lattice),
    ]
    for index, part in lattice.parts.items():
        own = (replace(fault, place=("elements", index, *fault.place)) for fault in part.warnings)
        warnings += filter(None, (finished(lattice.scene, fault) for fault in own))
        if part.markers and not lattice.markers:
            warnings.append(Fault(("elements", index), "does nothing under the paper's rule or with a coin"))
        for emission in part.emissions:
            if np.average(emission.local(lattice.fields.reflectors), weights=emission.weights) > 0.5:
                warnings.append(Fault(("elements", index), "this source is inside a wall"))
    if not (inventory := inventory_of(lattice.scene)).openings:
        unmet = (screen.element for screen in inventory.screens.values() if screen.fraunhofer)
        warnings += (
            Fault(("elements", index, "fraunhofer"), "the scene has no open slits") for index in unmet
        )
    return warnings


def wave_warnings(lattice: Lattice, given: NDArray[np.complex128] | None = None) -> list[Fault]:
    """The warnings about what the waves will meet, from the lattice at the start.

    `given` is a ψ on the grid that takes the place of the initial states.
    """
    if isinstance(lattice, PairLattice):
        sections: list[NDArray[np.complex128] | None] = [None, None]
        if given is not None:
            row, column = np.unravel_index(np.abs(given).argmax(), given.shape)
            sections = [given[row], given[:, column]]
        return of_both(lattice.scene, chain(*map(wave_warnings, lattice.lines, sections)))
    scene, terrain = lattice.scene, Terrain(lattice, given)
    magnetic = bool(lattice.total.fluxes or lattice.total.magnetic_fields)
    felt = spin_terrains(terrain)
    return [
        *(state_warnings(scene, magnetic) if given is None else ()),
        *detail_warnings(scene),
        *sampling_warnings(scene, scene.run.cycles),
        *theta_warnings(terrain),
        *band_warnings(terrain),
        *spin_field_warnings(lattice, given),
        *chain(*map(well_warnings, felt)),
        *fitting_warnings(felt),
    ]


def _misread_parameters(scene: Scene) -> Iterator[Fault]:
    """A parameter's unit is only a label, so one in meV that stands alone in a field in eV misleads."""
    labels = {
        name: one.unit for name, one in scene.parameters.items() if isinstance(one, Slider) and one.unit
    }
    for index, element in enumerate(scene.elements if labels and scene.units.system == "lab" else ()):
        for place, value in element.leaves():
            if (label := labels.get(value.formula.text.strip())) and (
                wanted := unit_of(scene, unit_at(element, place)).symbol
            ):
                with suppress(ValueError):
                    if converted(1.0, label, wanted) != 1:
                        cause = f"reads {value.formula.text} in {wanted}, though its unit says {label}"
                        yield Fault(("elements", index, *place), cause)
