"""Warnings about what lies outside the lattice's band of energies, where the wave can get to it."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import turns_per_cycle
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.limits.cures import cells_text, energy_text, finer_cells, heeds_limits
from sca_desktop.lattice.limits.reach import Beam, Cells, Terrain
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import Cure, Fault, Place, unit_of

_WRONG_SPEED = 0.12
"""By this share a long wave may outrun the 2θk of Schrödinger's equation. It does so by 10% at π/12."""
_STRONGEST_FIELD = 0.04
"""In quanta per cell. The cyclotron frequency is then about 7% low."""
_USUAL_THETA = math.pi / 24


def potentials_of(lattice: Lattice) -> dict[int, list[Patch]]:
    """Each element's part of the potential, by its index."""
    parts = lattice.parts.items()
    return {index: patches for index, part in parts if (patches := part.potentials + lattice.varying[index])}


def wrapping(terrain: Terrain, near: Cells | None = None) -> list[Fault]:
    """The layers repeat every two cycles, so energies that differ by π cannot be told apart.

    Only what is `near` the wave counts; by default, what the sources can reach.
    """
    lattice, scene = terrain.lattice, terrain.lattice.scene
    limit = max(math.pi - 4 * lattice.domain.axes * lattice.physics.theta, math.pi / 2)
    top, bottom = float(np.max(lattice.fields.potential)), float(np.min(lattice.fields.potential))
    # In real units only what lies far beneath the wave can wrap; the rest is capped.
    highest = (
        min(scene.scale.highest_potential - limit, top) - bottom if scene.scale.scaled else max(top, -bottom)
    )
    if highest <= limit or scene.physics.discrete:
        return []
    felt = None
    if heeds_limits(scene) and terrain.beams and not scene.scale.scaled:
        felt = np.zeros(terrain.potential.shape, bool)
        for beam in terrain.beams:
            if (far := np.abs(terrain.potential - beam.energy + beam.kinetic) > limit).any():
                felt |= far & (beam.reach if near is None else near)
        if not felt.any():
            return []
    heights = {
        index: max(float(np.abs(patch.values).max()) for patch in patches)
        if felt is None
        else float(np.abs(terrain.laid(patches)[felt]).max())
        for index, patches in potentials_of(lattice).items()
    }
    faults = []
    for index, height in heights.items():
        if height > limit or height == max(heights.values()):
            wall = _wall_for(terrain, index, limit)
            cause = (
                f"the potential reaches {highest:.3g} rad/cycle, and wraps: "
                f"beyond about {limit:.2g} it may act as a lower one"
            ) + "; a wall keeps the wave out" * bool(wall)
            if scene.scale.scaled:
                cause = f"the potential spans {energy_text(scene, highest)}, too much for {cells_text(scene)}"
            faults.append(Fault(potential_place(lattice, index), cause, wall or finer_cells(scene)))
    return faults


def potential_place(lattice: Lattice, index: int) -> Place:
    return "elements", index, *lattice.parts[index].potential_place


def _wall_for(terrain: Terrain, index: int, limit: float) -> Cure | None:
    """A wall in place of a potential that is either nothing or far too high."""
    scene, values = terrain.lattice.scene, terrain.laid(potentials_of(terrain.lattice)[index])
    element = scene.original.elements[index]
    if scene.scale.scaled or values.min() < 0 or element.type != "potential":
        return None
    data = element.model_dump()
    shape, value = data["shape"], data["value"]
    varies = not getattr(element, "value").uniform or element.uses("t")  # noqa: B009
    if varies and (shape or ((values > 0) & (values <= limit)).any()):
        return None
    shape = {"type": "formula", "where": f"({value}) > 0"} if varies else shape
    wall = {"type": "wall", "name": element.name, "locked": element.locked, "shape": shape}
    return Cure("Replace it by a wall", ((("elements", index), wall),)) if shape else None


def band_warnings(terrain: Terrain, near: Cells | None = None) -> Iterator[Fault]:
    """Wells, slopes and media in which the wave would be too short for the cells, and strong fields.

    With the cells that are `near` the wave at a later time, only sudden drops beside it count.
    """
    lattice, scene = terrain.lattice, terrain.lattice.scene
    if not heeds_limits(scene) or scene.scale.scaled:  # There the choice of the cell sees to it.
        return
    lowest, heaviest = float(np.min(lattice.fields.potential)), float(np.min(lattice.fields.theta))
    uneven = np.ndim(lattice.fields.potential) or np.ndim(lattice.fields.theta)
    # A slope that swings to and fro is no slope: the running wave tells of potentials in t.
    timed = (part.varying or (part.moves and part.potentials) for part in lattice.parts.values())
    uneven = uneven and (near is not None or not any(timed))
    places: set[Place] = set()
    for beam in terrain.beams if uneven else ():
        # The speed peaks at a kinetic energy of 2θ. A source beyond that has a warning of its own.
        most = max(2.04, 1.1 * beam.kinetic / beam.theta)
        if near is None and beam.energy - lowest <= most * heaviest:
            continue
        from scipy import ndimage  # slow to import

        # A well of one cell is a δ, which holds no wave.
        ground = ndimage.uniform_filter(
            terrain.potential.clip(None, beam.energy + math.pi), 3, mode="nearest"
        )
        kinetic = beam.energy - ground
        if near is not None:
            level = np.where(near, ground, -np.inf)
            kinetic = (ndimage.maximum_filter(level, 5, mode="nearest") - ground).clip(0, 4 * heaviest)
            kinetic *= ground < beam.energy - beam.kinetic
        short = kinetic > most * terrain.theta
        if short.any() and (short := short & (beam.reach if near is None else True)).any():
            fault = _blamed(terrain, beam, np.where(short, kinetic / terrain.theta, 0), kinetic)
            if fault and fault.place not in places:
                places.add(fault.place)
                yield fault
    for index, part in lattice.parts.items():
        strongest = max((float(np.abs(patch.values).max()) for patch in part.magnetic_fields), default=0.0)
        if strongest > _STRONGEST_FIELD:
            strong = np.abs(terrain.laid(part.magnetic_fields)) > _STRONGEST_FIELD
            if any((strong & (beam.reach if near is None else near)).any() for beam in terrain.beams):
                field = unit_of(scene, "h/q per cell")
                cause = (
                    f"is too strong for the cells: beyond {field.format(_STRONGEST_FIELD, 2)} the orbits are "
                    "about a cell wide, and the lattice distorts them"
                )
                yield Fault(("elements", index, "value"), cause, finer_cells(scene))


def _blamed(
    terrain: Terrain, beam: Beam, excess: NDArray[np.float64], kinetic: NDArray[np.float64]
) -> Fault | None:
    """The warning for the element that does most to shorten the wave where `excess` is largest."""
    lattice, scene = terrain.lattice, terrain.lattice.scene
    worst = np.unravel_index(int(excess.argmax()), excess.shape)
    outcome = "reflects like a wall" if excess[worst] > 3.9 else "slows the wave, or reflects it"
    gain, heavier = kinetic[worst] / max(beam.kinetic, 1e-12), beam.theta / terrain.theta[worst]
    if heavier > gain:
        media = [index for index, part in lattice.parts.items() if part.thetas]
        there = [index for index in media if terrain.laid(lattice.parts[index].thetas)[worst]]
        index = (there or media)[-1]
        field = "mass" if getattr(scene.original.elements[index], "mass", None) else "theta"
        cause = f"makes the wave shorter than 4 cells, so the heavier part wrongly {outcome}"
        return Fault(("elements", index, field), cause, finer_cells(scene))
    drops = {}
    for index, patches in potentials_of(lattice).items():
        own = terrain.laid(patches)
        drops[index] = float(own[beam.cells].mean() - own[worst])
    if not drops or lattice.parts[index := max(drops, key=drops.__getitem__)].setting:
        return None  # A lens or a plate is shaped for the lattice's own dispersion.
    line = terrain.potential[tuple(slice(max(at - 1, 0), at + 2) for at in worst)]
    steps = max(
        float(np.abs(np.diff(terrain.potential, axis=axis)).max(initial=0)) for axis in range(line.ndim)
    )
    slope = steps < beam.theta / 2
    outcome = "turns it back, as in a Bloch oscillation" if slope and excess[worst] > 3.9 else outcome
    cause = (
        f"gives the wave a kinetic energy of {energy_text(scene, kinetic[worst])}, and beyond "
        f"{energy_text(scene, 2 * terrain.theta[worst])} it is shorter than 4 cells: "
        f"the {'slope' if slope else 'well'} wrongly {outcome}"
    )
    return Fault(potential_place(lattice, index), cause, finer_cells(scene))


def theta_warnings(terrain: Terrain) -> Iterator[Fault]:
    """A θ so large that even long waves have the wrong speed."""
    lattice, scene = terrain.lattice, terrain.lattice.scene
    if not heeds_limits(scene) or scene.scale.scaled:
        return
    if cause := _wrong_speed(theta := float(lattice.physics.theta), terrain):
        yield Fault(("physics", "theta"), cause, _lower_theta(lattice, theta))
        return
    for index, part in lattice.parts.items():
        largest = max((float(np.max(patch.values)) for patch in part.thetas), default=0.0)
        if largest and (cause := _wrong_speed(largest, terrain)):
            inside = terrain.laid(part.thetas) > 0.9 * largest
            if any((inside & beam.reach).any() for beam in terrain.beams):
                field = "mass" if getattr(scene.original.elements[index], "mass", None) else "theta"
                yield Fault(("elements", index, field), cause, finer_cells(scene))


def _wrong_speed(theta: float, terrain: Terrain) -> str:
    angle = 2 * theta / turns_per_cycle(terrain.order)
    if abs((ratio := math.tan(angle) / angle) - 1) <= _WRONG_SPEED and angle < 1:
        return ""
    effect = (
        "run backwards"
        if ratio < 0
        else f"move at {ratio:.0%} of their speed"
        if angle < 1
        else "move at a wrong speed"
    )
    return f"θ = {theta:.3g} is too long a step for Schrödinger's equation: packets {effect}"


def _lower_theta(lattice: Lattice, theta: float) -> Cure | None:
    """The usual θ and more cycles, if that is the same experiment: nothing else may count in cycles."""
    total, scene = lattice.total, lattice.scene
    if (
        total.potentials
        or total.thetas
        or total.dampings
        or total.emissions
        or lattice.changes
        or lattice.accumulators
    ):
        return finer_cells(scene)
    if any(getattr(element, "energy", None) for element in scene.original.elements):
        return finer_cells(scene)
    cycles = round(scene.run.cycles * theta / _USUAL_THETA)
    return Cure(
        "Lower θ, and run more cycles", ((("physics", "theta"), "pi/24"), (("run", "cycles"), cycles))
    )
