"""The cures that several warnings share, and those of the warnings that elements give."""

import math
from collections.abc import Collection
from dataclasses import replace

from sca_desktop.scene import Cure, Fault, Scene, SceneError, formula_of, resized, unit_of

AUTOMATIC = Cure("Update as often as needed", ((("physics", "update_every"), None),))
_TO_NATURAL = ("units", "system"), "natural"
_OF_THE_LATTICE = ("aliases:", "too thin for its delay", "no sheet one cell thick")
"""How the elements' own warnings begin that are about the lattice's limits."""
_OF_WHOLE_CELLS = (
    "a wall thinner than one cell",
    "an opening narrower than one cell",
    "is too thin or too small",
)
_CLEAR_OF_THE_EDGE = 2.5
"""In σ."""


def rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")


def length_text(scene: Scene, cells: float) -> str:
    """A length in cells, as it reads in the scene's units."""
    return unit_of(scene, "cells").format(cells, 3)


def energy_text(scene: Scene, energy: float) -> str:
    """An energy in rad/cycle, as it reads in the scene's units."""
    return unit_of(scene, "rad/cycle").format(energy, 3)


def cells_text(scene: Scene) -> str:
    """What to call the cells, which in real units the user has not drawn."""
    return f"cells of {length_text(scene, 1)} (grid.cell)" if scene.scale.scaled else "the cells"


def heeds_limits(scene: Scene) -> bool:
    """Whether a scene stands for Schrödinger's equation, and is not about the lattice itself."""
    physics = scene.physics
    return not (physics.discrete or physics.coin or physics.rule == "paper")


def finer_cells(scene: Scene, factor: float = 2.0) -> Cure | None:
    """The same experiment on finer cells. One in lattice units leaves the choice to the product."""
    original = scene.original
    if original.units.real:
        return Cure("Use finer cells", ((("grid", "cell"), rounded(scene.scale.cell / factor, 2)),))
    theta = formula_of(original.physics.theta)
    if not heeds_limits(scene) or (theta and theta.names - {"pi"}):
        return None
    if any(element.of_the_lattice for element in original.elements):
        return None
    return Cure("Refine it, in natural units", (_TO_NATURAL,))


def shorter_cycles(scene: Scene, factor: float) -> Cure | None:
    """The same experiment in `factor` times as many cycles."""
    if (converting := finer_cells(scene)) is None:
        return None
    edits = (
        (("grid", "cell"), scene.scale.cell),
        (("physics", "theta"), rounded(scene.physics.theta / factor, 2)),
    )
    if scene.units.real:
        return Cure("Use shorter cycles", edits)
    return Cure("Refine time, in natural units", (*converting.edits, *edits))


def with_threshold(index: int, threshold: float) -> Cure:
    """A lower threshold for the picture that is an element's shape."""
    return Cure("Lower the threshold", ((("elements", index, "shape", "threshold"), threshold),))


def enlarged(scene: Scene, axes: Collection[int], factor: float) -> Cure | None:
    """A grid that is `factor` times as long along some `axes`, with the content in its middle."""
    old = scene.original
    size = [extent * (factor if axis in axes else 1) for axis, extent in enumerate(old.grid.size)]
    try:
        new = resized(old, size if old.units.real else [round(cells) for cells in size], [0.5] * len(size))
    except SceneError:
        return None
    moved = (
        (("elements", index), after.model_dump())
        for index, (before, after) in enumerate(zip(old.elements, new.elements, strict=True))
        if before != after
    )
    return Cure("Enlarge the grid", ((("grid",), new.grid.model_dump()), *moved))


def finished(scene: Scene, fault: Fault) -> Fault | None:
    """An element's own warning, with its cure and in the scene's units; None if it is not wanted."""
    index = int(fault.place[1])
    if fault.cause.startswith(_OF_THE_LATTICE):
        if scene.physics.discrete:
            return None
        cause = (
            f"needs waves that are too short for {cells_text(scene)}" if scene.scale.scaled else fault.cause
        )
        return Fault(fault.place, cause, finer_cells(scene, 4))
    if fault.cause.startswith(_OF_WHOLE_CELLS):
        solid = scene.elements[index].type in ("wall", "slits") and not fault.cause.startswith("an opening")
        if solid and scene.physics.geometry == "cells" and heeds_limits(scene):
            return replace(fault, cure=Cure("Use exact geometry", ((("physics", "geometry"), "exact"),)))
        cause = f"{fault.cause}, on {cells_text(scene)}" if scene.scale.scaled else fault.cause
        return Fault(fault.place, cause, finer_cells(scene, 4) if scene.scale.scaled else None)
    if fault.cause.startswith("the edge of the grid cuts off"):
        return replace(fault, cure=_onto_the_grid(scene, index))
    if fault.cause.startswith("has no pixel dark enough: "):
        return replace(fault, cure=with_threshold(index, float(fault.cause.split()[-1])))
    return fault


def _onto_the_grid(scene: Scene, index: int) -> Cure | None:
    element, center = scene.elements[index], []
    sigmas = getattr(element, "sigmas", ())
    for at, sigma, size in zip(element.pivot() or (), sigmas, scene.grid.size, strict=False):
        if (room := _CLEAR_OF_THE_EDGE * sigma) > size / 2:
            return None
        center.append(min(max(at, room - 0.5), size - 0.5 - room))
    digits = 3 - math.floor(math.log10(scene.scale.cell))
    written = [round(at, digits) for at in scene.scale.from_cells(tuple(center))]
    return Cure("Move it onto the grid", ((("elements", index, "center"), written),)) if center else None
