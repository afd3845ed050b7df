"""From a scene in its own units to the same scene in cells and cycles, by the unit that each field declares.

The lattice, the renderer and the canvas see only the result. Its numbers remember the formulas that they
came from, which are in the original's units: so it is never saved or validated again, but made anew.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from sca_desktop.scene.element import Element, particle_of
from sca_desktop.scene.fields import Kind, PointList, Vector, is_list
from sca_desktop.scene.geometry import Changes, Point
from sca_desktop.scene.model import Model, OneOf, field_specs
from sca_desktop.scene.protocols import Conversion
from sca_desktop.scene.scale import Scale
from sca_desktop.scene.spin import VectorProfile
from sca_desktop.scene.values import Profile, remembering

Part = TypeVar("Part", bound=Model)


def conversion_of(
    elements: tuple[Element, ...], scale: Scale, real: bool, mass_ratio: float = 1.0
) -> Conversion:
    """What the `elements` of one scene need to know to state themselves in cells."""

    def kinetic_at(other: int, usual: float, point: Point | None) -> float:
        felt = (one for one in reversed(elements) if one.enabled and particle_of(one) != other)
        return next(filter(None, (one.kinetic_at(point, usual) for one in felt)), usual)

    heavier = scale if mass_ratio == 1 else replace(scale, kinetic=scale.kinetic / mass_ratio)
    second = Conversion(heavier, real, partial(kinetic_at, 1, heavier.kinetic))
    return Conversion(scale, real, partial(kinetic_at, 2, scale.kinetic), second)


def conversion_for(element: Element, conversion: Conversion) -> Conversion:
    """The conversion that has the mass of the element's own particle."""
    return conversion.second if conversion.second and particle_of(element) == 2 else conversion


def element_in_cells(element: Element, conversion: Conversion) -> Element:
    """An element with all its numbers in cells and cycles."""
    changes = _changes(element, conversion.scale) if conversion.scale.scaled else {}
    changes |= element.in_cells(conversion_for(element, conversion))
    return element.model_copy(update=changes) if changes else element


def part_in_cells(part: Part, scale: Scale) -> Part:
    """A shape or another plain part of a scene, with all its numbers in cells and cycles."""
    return part.model_copy(update=_changes(part, scale)) if scale.scaled else part


def from_cells(kind: type[Model], changes: Changes, scale: Scale, owner: Model | None = None) -> Changes:
    """Some fields of a `kind` of model, from numbers in cells to the scene's units. Text stays as it is.

    `owner` is the model that they change, which tells the type of a shape if they do not.
    """
    specs, restated = {spec.name: spec for spec in field_specs(kind)}, dict(changes)
    for name, value in changes.items():
        if (spec := specs.get(name)) and isinstance(spec.kind, OneOf) and value is not None:
            inner = partial(_member_from_cells, spec.kind, scale)
            olds = getattr(owner, name, None)
            olds = olds if spec.kind.several and olds and len(olds) == len(value) else [olds] * len(value)
            restated[name] = list(map(inner, value, olds)) if spec.kind.several else inner(value, olds[0])
        elif spec and spec.unit and value is not None:
            factor = scale.factor(spec.unit)
            restated[name] = _each_number(spec.kind, value, scale.from_cells, lambda v, f=factor: v * f)
    return restated


def _member_from_cells(family: OneOf, scale: Scale, changes: Changes, owner: Any) -> Changes:
    kind = family.options[changes["type"]] if "type" in changes else type(owner)
    return from_cells(kind, changes, scale, owner)


def _changes(part: Model, scale: Scale) -> Changes:
    changes: Changes = {}
    for spec in field_specs(type(part)):
        value = getattr(part, spec.name)
        if isinstance(value, Profile):
            changes[spec.name] = replace(value, scale=scale, unit=spec.unit)
        elif isinstance(spec.kind, VectorProfile):
            changes[spec.name] = tuple(replace(one, scale=scale, unit=spec.unit) for one in value)
        elif isinstance(value, Model):
            changes[spec.name] = part_in_cells(value, scale)
        elif value and isinstance(spec.kind, OneOf):
            changes[spec.name] = tuple(part_in_cells(item, scale) for item in value)
        elif value is not None and spec.unit:
            convert = partial(scale.to_lattice, unit=spec.unit)
            changes[spec.name] = _each_number(spec.kind, value, scale.to_cells, convert)
    return changes


def _each_number(kind: Kind, value: Any, point: Callable[[Point], Point], number: Callable[..., Any]) -> Any:
    if isinstance(kind, PointList):
        return tuple(_each_number(Vector(moves="point"), item, point, number) for item in value)
    if not is_list(value):
        return value if isinstance(value, str) else remembering(value, number(value))
    if isinstance(kind, Vector) and kind.moves == "point":
        return tuple(map(remembering, value, point(tuple(value))))
    return tuple(_each_number(Kind(), item, point, number) for item in value)
