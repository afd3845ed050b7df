"""From gestures, which are made on a scene in cells, to edits in the units of its original.

An element's `drawn` and `dragged`, and its defaults, suit a lattice on which the wave is about 10 cells long.
A scene in real units is given such a lattice for the purpose, with a round cell: its drawing scale.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sca_desktop.scene.document import Scene
from sca_desktop.scene.element import Element
from sca_desktop.scene.evaluation import DEFAULT_WAVELENGTH, scope_at, setting_of
from sca_desktop.scene.fields import Number, is_list
from sca_desktop.scene.geometry import BeamSection, Changes, Drag, Motion, Point
from sca_desktop.scene.model import Model, OneOf, field_specs
from sca_desktop.scene.pairs import next_particle
from sca_desktop.scene.rounding import round_step, significant
from sca_desktop.scene.scale import AS_WRITTEN, Scale
from sca_desktop.scene.scaling import conversion_of, element_in_cells, from_cells
from sca_desktop.scene.shapes.base import Shape
from sca_desktop.scene.shapes.stroke import Stroke
from sca_desktop.scene.source import InitialState
from sca_desktop.scene.units import FLUX_QUANTUM
from sca_desktop.scene.values import Scope

_WAVES_ACROSS = {1: 100, 2: 30, 3: 8}
"""By the number of axes: how many waves of a first source fit into the shortest side."""
_WAVES_OF_A_PAIR = 20
_USUAL_ENERGY = 0.05
"""In rad/cycle, that of the wave which the defaults are made for."""
_FEWEST_CELLS, _MOST_CELLS = 60, 2500


def usual_wavelength(size: Point, particles: int = 1) -> float:
    """The wavelength of a first source on a grid of this size, in real units."""
    return min(size) / (_WAVES_ACROSS[len(size)] if particles == 1 else _WAVES_OF_A_PAIR)


def _wavelength(cells: Scene) -> float:
    """That of the first moving source, in the original's real units."""
    lengths = (element.own_wavelength for element in cells.elements if element.enabled)
    return next(filter(None, lengths), 0.0) * cells.scale.cell or usual_wavelength(
        cells.original.grid.size, cells.physics.particles
    )


def drawing_scale(cells: Scene) -> Scale:
    """The lattice on which the elements of a scene in cells are drawn and reshaped."""
    scene = cells.original
    if not scene.units.real:
        return AS_WRITTEN
    wavelength, size, kinetic = _wavelength(cells), scene.grid.size, scope_at(scene).kinetic
    cell = min(max(wavelength / DEFAULT_WAVELENGTH, max(size) / _MOST_CELLS), min(size) / _FEWEST_CELLS)
    cell, quantum = round_step(cell / 1.5), abs(scene.units.flux_quantum)
    return Scale(
        tuple(round(side / cell) for side in size),
        cell,
        _USUAL_ENERGY / (kinetic * (math.tau / wavelength) ** 2),
        hbar=scene.units.hbar,
        kinetic=kinetic,
        flux_quantum=quantum if math.isfinite(quantum) else FLUX_QUANTUM,
    )


def own_motion(motion: Motion, scale: Scale) -> Motion:
    """A motion in the cells of `scale`, in the scene's units."""
    if not scale.scaled:
        return motion
    shift = _tidy(tuple(part * scale.cell for part in motion.shift), scale.cell)
    return Motion(shift, motion.turn, _tidy(scale.from_cells(motion.pivot), scale.cell))


def drawn_element(
    cells: Scene,
    kind: type[Element],
    points: Iterable[Point],
    shape: str,
    brush: float,
    beam: BeamSection | None = None,
    normal: int = 2,
) -> Changes:
    """The element that a gesture through `points` makes, as it would stand in the file of `cells.original`.

    `points` and `beam` are in the cells of `cells`, and `brush` is in those of the drawing scale.
    """
    scale, particles = drawing_scale(cells), cells.physics.particles
    whose = (
        {"particle": next_particle(cells.elements)}
        if particles == 2 and issubclass(kind, InitialState)
        else {}
    )
    if not scale.scaled:
        wavelength, room = setting_of(cells).wavelength, min(cells.grid.size)
        drag = Drag(tuple(points), shape, wavelength, room, brush, beam=beam, normal=normal)
        return {"type": kind.type_name(), **kind.drawn(replace(drag, particles=particles)), **whose}
    places = tuple(_drawing_point(point, cells.scale, scale) for point in points)
    wavelength = _wavelength(cells)
    if beam:
        width = beam.width * cells.scale.cell / scale.cell
        beam = BeamSection(_drawing_point(beam.center, cells.scale, scale), beam.way, width)
    drag = Drag(places, shape, wavelength / scale.cell, min(scale.size), brush, scale.cell, beam)
    drag = replace(drag, particles=particles, energy=scale.factor("rad/cycle"), normal=normal)
    data = _in_own_units(kind, _with_defaults(kind, kind.drawn(drag), scale), scale)
    if "wavelength" in data and "energy" in kind.model_fields:
        energy = scale.hbar * scale.kinetic * (math.tau / wavelength) ** 2
        follows = any(element.own_wavelength for element in cells.elements if element.enabled)
        data |= {"wavelength": None, "energy": significant(energy, 12 if follows else 2)}
    return {"type": kind.type_name(), **data, **whose}


def drawn_stroke(cells: Scene, points: Iterable[Point], brush: float) -> Changes:
    """The shape that a brush leaves, as it would stand in a file. The arguments are `drawn_element`'s."""
    scale = drawing_scale(cells)
    return drawn_shape(Stroke, (_drawing_point(point, cells.scale, scale) for point in points), scale, brush)


def drawn_shape(
    kind: type[Shape], points: Iterable[Point], scale: Scale, brush: float = Drag.brush
) -> Changes:
    """The shape that a gesture makes on a drawing `scale`, as it would stand in a file."""
    changes = kind.drawn(Drag(tuple(points), brush=brush, cell=scale.cell if scale.scaled else None))
    if scale.scaled:
        changes = _in_own_units(kind, _with_defaults(kind, changes, scale), scale)
    return {"type": kind.type_name(), **changes}


def dragged_handle(cells: Scene, index: int, key: str, to: Point) -> Changes:
    """The changes to an element of `cells.original` that bring its handle `key` to a point in cells."""
    scene, scale = cells.original, drawing_scale(cells)
    if not scale.scaled:
        return cells.elements[index].dragged(key, to)
    element = element_in_cells(
        scene.elements[index], conversion_of(scene.elements, scale, True, scene.physics.mass_ratio)
    )
    changes = element.dragged(key, _drawing_point(to, cells.scale, scale))
    return _in_own_units(type(element), changes, scale, element)


def _drawing_point(point: Point, lattice: Scale, drawing: Scale) -> Point:
    if not drawing.scaled:
        return point
    return tuple(round(at, 6) for at in drawing.to_cells(lattice.from_cells(point)))


def _with_defaults(kind: type[Model], changes: Changes, scale: Scale) -> Changes:
    """`changes` with the defaults that are in cells, each set to what is round in the scene's units."""
    filled, completed = dict(changes), kind.completed(dict(changes))
    for spec in field_specs(kind):
        value = completed.get(spec.name, None if spec.info.is_required() else spec.info.default)
        if spec.name in changes:
            if isinstance(spec.kind, OneOf) and isinstance(value, dict):
                filled[spec.name] = _with_defaults(spec.kind.options[value["type"]], value, scale)
        elif spec.has_dimension and is_list(value):
            filled[spec.name] = value
        elif spec.has_dimension and value:
            factor = scale.factor(spec.unit)
            try:
                filled[spec.name] = significant(Number(formulas=False).read(value, Scope()) * factor) / factor
            except ValueError:  # A formula in x or t has no one value to convert.
                filled[spec.name] = value
    return filled


def _in_own_units(kind: type[Model], changes: Changes, scale: Scale, owner: Model | None = None) -> Changes:
    tidy: Changes = _tidy(from_cells(kind, changes, scale, owner))
    return tidy


def _tidy(value: Any, cell: float | None = None) -> Any:
    """Numbers without the dust of a conversion: to 12 digits or, for places, to a millionth of a `cell`."""
    if isinstance(value, dict):
        return {name: _tidy(item, cell) for name, item in value.items()}
    if is_list(value):
        return tuple(_tidy(item, cell) for item in value)
    if not isinstance(value, float):
        return value
    return (round(value, 6 - math.floor(math.log10(cell))) if cell else significant(value, 12)) + 0.0
