"""Elements as JSON text, for the clipboard."""

import json
from collections.abc import Iterable
from typing import Any

from sca_desktop.scene import VERSION, Fault, Scene, SceneError, added, changed


def copied_text(scene: Scene, indices: Iterable[int]) -> str:
    """The elements, and the parameters that their formulas use."""
    elements = [scene.elements[index] for index in sorted(indices)]
    parameters = scene.model_dump(include={"parameters"})["parameters"]
    used = {name: value for name, value in parameters.items() if any(each.uses(name) for each in elements)}
    data = {"version": VERSION, "parameters": used, "elements": [each.model_dump() for each in elements]}
    data |= {"units": {"system": scene.units.system}}
    return json.dumps(data, ensure_ascii=False)


def pasted(scene: Scene, text: str) -> tuple[Scene, range]:
    """The scene with the elements in `text` appended, and their indices.

    The text may be a copied selection, a whole scene, a list of elements or one element. A parameter that
    the scene has already keeps its value.
    """
    parameters, elements = _contents(text, scene.units.system)
    count = len(scene.elements)
    if missing := {name: value for name, value in parameters.items() if name not in scene.parameters}:
        scene = changed(scene, ("parameters",), scene.parameters | missing)
    try:
        for element in elements:
            scene = added(scene, element | {"locked": False})
    except SceneError as error:
        place = ("elements", len(scene.elements) - count)
        raise SceneError(Fault(place + fault.place[2:], fault.cause) for fault in error.faults) from None
    except RecursionError:
        raise SceneError([Fault((), "shapes are nested too deeply")]) from None
    return scene, range(count, len(scene.elements))


def _contents(text: str, system: str) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or "type" in data:
        data = {"elements": data if isinstance(data, list) else [data]}
    parameters, elements = data.get("parameters", {}), data.get("elements")
    if not (isinstance(elements, list) and elements and all(isinstance(each, dict) for each in elements)):
        raise SceneError([Fault((), "the clipboard holds no elements")])
    theirs = data["units"].get("system", "lattice") if isinstance(data.get("units"), dict) else None
    if (theirs := str(theirs or ("lattice" if "grid" in data else system)).lower()) != system:
        cause = (
            f"these elements are in {theirs[:20]} units and this scene is in {system} ones; convert one first"
        )
        raise SceneError([Fault((), cause)])
    if not isinstance(parameters, dict):
        raise SceneError([Fault(("parameters",), "must be an object")])
    return parameters, elements
