"""What may surprise the author of a scene, and what would stop its run. Importing this loads no numba."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.capacity import check_capacity
from sca_desktop.lattice.discretisation import in_cells
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.initial import initial_state
from sca_desktop.lattice.inventory import inventory_of
from sca_desktop.lattice.signals import unit_at
from sca_desktop.scene import Fault, Scene, Slider, converted, unit_of


def scene_warnings(scene: Scene, *, later_seconds: float = 0.0) -> tuple[Fault, ...]:
    """The warnings about a scene, found without running it.

    Builds the scene, which may raise `SceneError`. For `later_seconds` it tries later times of the run.
    """
    domain = Domain.of(scene := in_cells(scene))
    check_capacity(domain)
    lattice = Lattice(scene, domain)
    warnings = lattice_warnings(lattice) + initial_state(lattice)[1]
    deadline, every = time.monotonic() + later_seconds, scene.physics.update_every or 1
    last = (scene.run.cycles - 1) // every if lattice.changes and later_seconds else 0
    for update in _coarse_to_fine(last):
        lattice = Lattice(scene, domain, update * every, lattice)
        if update == last:
            known = {fault.place for fault in warnings}
            later = (fault for fault in lattice_warnings(lattice) if fault.place not in known)
            warnings += (
                Fault(fault.place, f"{fault.cause}, at t = {lattice.t * scene.scale.time_step:.9g}")
                for fault in later
            )
        if time.monotonic() > deadline:
            break
    return in_order(warnings)


def _coarse_to_fine(last: int) -> Iterator[int]:
    """From 1 to `last`, in an order that lets a short look span them all."""
    if last > 0:
        yield last
        for power in reversed(range(last.bit_length())):
            yield from range(1 << power, last, 2 << power)


def in_order(warnings: list[Fault]) -> tuple[Fault, ...]:
    """The warnings without repeats, in the order of their elements."""
    return tuple(sorted(dict.fromkeys(warnings), key=lambda fault: fault.place[:2]))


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
    warnings = [
        *lattice.scene.scale.warnings,
        *_misread_parameters(lattice.scene.original),
        *_wrapping(lattice),
    ]
    for index, part in lattice.parts.items():
        warnings += (Fault(("elements", index, *fault.place), fault.cause) for fault in part.warnings)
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


def _wrapping(lattice: Lattice) -> list[Fault]:
    """The layers repeat every two cycles, so energies that differ by π cannot be told apart."""
    limit = max(math.pi - 4 * lattice.domain.axes * lattice.physics.theta, math.pi / 2)
    potential = lattice.fields.potential
    highest = max(float(np.max(potential)), -float(np.min(potential)))
    if lattice.scene.scale.scaled:  # Only what lies far beneath the wave can wrap; the rest is capped.
        highest = min(lattice.scene.scale.highest_potential - limit, float(np.max(potential))) - float(
            np.min(potential)
        )
    if highest <= limit:
        return []
    heights = {
        index: max(float(np.abs(patch.values).max()) for patch in patches)
        for index, part in lattice.parts.items()
        if (patches := part.potentials + lattice.varying[index])
    }
    cause = (
        f"the potential reaches {highest:.3g} rad/cycle, and wraps: "
        f"beyond about {limit:.2g} it may act as a lower one"
    )
    return [
        Fault(("elements", index, *lattice.parts[index].potential_place), cause)
        for index, height in heights.items()
        if height > limit or height == max(heights.values())
    ]
