"""Edits. Each returns a new scene that shares what did not change, or raises `SceneError`."""

import math
from collections.abc import Iterable, Mapping
from string import ascii_uppercase
from typing import Any

from pydantic import ValidationError

from sca_desktop.scene.document import MAX_ELEMENTS, Scene, repeated_name, scene_from_data
from sca_desktop.scene.element import ELEMENTS, Element
from sca_desktop.scene.errors import Fault, Place, SceneError, scene_error
from sca_desktop.scene.evaluation import scope_at
from sca_desktop.scene.geometry import Changes
from sca_desktop.scene.model import Model, OneOf
from sca_desktop.scene.pairs import pair_fault

_ELEMENT = OneOf(ELEMENTS)


def changed(scene: Scene, place: Place, value: Any) -> Scene:
    """Puts `value`, as it would stand in a file, at `place`. Setting an alternative clears the other."""
    if place[0] == "elements" and len(place) > 1:
        index = int(place[1])
        edited = _with_element(scene, index, _put(scene.elements[index], place[2:], value))
        return _with_goals_following(edited, scene.elements[index], edited.elements[index])
    if place[0] == "parameters":
        return _with_parameters(scene, _put(with_elements(scene, ()), place, value))
    if place[0] == "physics":  # In lattice units θ gives formulas the mass.
        return _with_parameters(scene, _put(with_elements(scene, ()), place, value))
    if place[0] in ("grid", "units", "elements"):
        edited = scene_from_data(_put(scene, place, value))
        pairs = zip(scene.elements, edited.elements, strict=False)
        kept = [old if old == new else new for old, new in pairs]
        return with_elements(edited, [*kept, *edited.elements[len(kept) :]])
    return with_elements(scene_from_data(_put(with_elements(scene, ()), place, value)), scene.elements)


def lasting(scene: Scene, time: float) -> Scene:
    """The scene with a run of this length, in its own units."""
    if scene.units.real:
        return changed(scene, ("run", "time"), time)
    return changed(scene, ("run", "cycles"), math.floor(time + 0.5))


def reshaped(scene: Scene, index: int, changes: Changes) -> Scene:
    """Applies a gesture to one element: `changes` come from its `moved` or `dragged`."""
    return _with_element(scene, index, scene.elements[index].merged(changes, gesture=True))


def added(scene: Scene, element: Mapping[str, Any] | Element) -> Scene:
    """Appends an element. An instrument is given a name that is still free."""
    data = element.model_dump() if isinstance(element, Element) else dict(element)
    kind = _ELEMENT.options.get(str(data.get("type")))
    if kind and kind.reports:
        data["name"] = _free_name(scene, str(data.get("name") or _usual_name(scene, kind)))
    return _with_element(scene, len(scene.elements), data)


def with_elements(scene: Scene, elements: Iterable[Element]) -> Scene:
    """The scene with only these of its own elements, in this order."""
    elements = tuple(elements)
    if len(elements) > MAX_ELEMENTS:
        raise SceneError([Fault(("elements",), f"may have {MAX_ELEMENTS} items at most")])
    if fault := repeated_name(elements) or pair_fault(scene.grid, scene.physics, elements):
        raise SceneError([fault])
    return scene.model_copy(update={"elements": elements})


def _with_goals_following(scene: Scene, old: Element, new: Element) -> Scene:
    """The scene with a detector's new name in the goals of its lesson."""
    if not scene.lesson or old.name == new.name or not old.type == new.type == "detector":
        return scene
    others = [one.name for one in scene.elements if one.type == new.type and one is not new]
    lesson = tuple(step.with_detector_renamed(old.name, new.name, others) for step in scene.lesson)
    return scene.model_copy(update={"lesson": lesson})


def _with_parameters(scene: Scene, bare_data: Any) -> Scene:
    """Works out again only the elements that use a changed parameter: a slider does this at every move."""
    edited = with_elements(scene_from_data(bare_data), scene.elements)
    old, new = scope_at(scene).variables, scope_at(edited).variables
    names = {name for name in {*old, *new} if old.get(name) != new.get(name)}
    for index, element in enumerate(scene.elements):
        if any(not names.isdisjoint(value.formula.names) for _, value in element.leaves()):
            edited = _with_element(edited, index, element)
    return edited


def _with_element(scene: Scene, index: int, data: Any) -> Scene:
    try:
        element = _ELEMENT.read(data, scope_at(scene))
    except ValidationError as error:
        raise scene_error(error, ("elements", index)) from None
    except ValueError as error:
        raise SceneError([Fault(("elements", index, *getattr(error, "place", ())), str(error))]) from None
    return with_elements(scene, (*scene.elements[:index], element, *scene.elements[index + 1 :]))


def _usual_name(scene: Scene, kind: type[Element]) -> str:
    """Coincidences are named after two detectors, so with two particles each gets a letter."""
    letters = ascii_uppercase if scene.physics.particles == 2 and kind.type_name() == "detector" else ""
    taken = {element.name for element in scene.elements}
    return next((letter for letter in letters if letter not in taken), kind.type_label())


def _free_name(scene: Scene, wanted: str) -> str:
    taken = {element.name for element in scene.elements}
    stem = wanted.rstrip("0123456789").rstrip()
    names = (wanted, *(f"{stem} {number}" for number in range(2, len(taken) + 3)))
    return next(name for name in names if name not in taken)


def _put(part: Any, place: Place, value: Any) -> Any:
    """The data of `part`, with `value` at `place` inside it."""
    if not place:
        return value
    step, rest = place[0], place[1:]
    if isinstance(part, Model):
        return part.merged({str(step): _put(getattr(part, str(step), None), rest, value)})
    if isinstance(part, dict):
        return part | {step: _put(part.get(step), rest, value)}
    return [_put(item, rest, value) if index == step else item for index, item in enumerate(part)]
