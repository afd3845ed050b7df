"""Edits of parameters that keep the formulas right. Each returns a new scene, or raises `SceneError`."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

from sca_desktop.scene import edits
from sca_desktop.scene.document import Scene, parameter_values, scene_from_data
from sca_desktop.scene.errors import Fault, SceneError
from sca_desktop.scene.formula import CONSTANTS, RESERVED, substituted
from sca_desktop.scene.settings import Slider
from sca_desktop.scene.values import ComputedInt


def with_replaced(
    scene: Scene, name: str, replacement: str, parameters: Mapping[str, Any] | None = None
) -> Scene:
    """Writes `replacement` for the variable `name` in every formula, and perhaps replaces the parameters."""
    data = scene.model_dump()
    for (*path, last), value in scene.leaves():
        if name in value.formula.names:
            part: Any = data
            for step in path:
                part = part[step]
            text = value.formula.text
            bare = replacement.removeprefix("(").removesuffix(")")
            part[last] = bare if text.strip() == name else substituted(text, name, replacement)
    return scene_from_data(data if parameters is None else data | {"parameters": parameters})


def renamed(scene: Scene, old: str, new: str) -> Scene:
    """The scene with a parameter renamed, in every formula too."""
    if new == old:
        return scene
    if new in scene.parameters or (new not in RESERVED and scene.uses(new)):
        raise SceneError([Fault(("parameters", new), f'the name "{new}" is in use')])
    parameters = {new if name == old else name: value for name, value in scene.parameters.items()}
    # A bad name is refused as a name, before it can spoil a formula.
    scene_from_data({"grid": {"size": [2]}, "parameters": parameters})
    sweep = {new if name == old else name: values for name, values in scene.sweep.items()}
    lesson = tuple(step.with_parameter_renamed(old, new) for step in scene.lesson)
    return with_replaced(scene.model_copy(update={"sweep": sweep, "lesson": lesson}), old, new, parameters)


def removed(scene: Scene, name: str) -> Scene:
    """The scene without a parameter. Formulas that used it get its value."""
    value = parameter_values(scene.parameters)[name]
    text = repr(value).removesuffix(".0")
    others = {other: kept for other, kept in scene.parameters.items() if other != name}
    sweep = {key: one for key, one in scene.sweep.items() if key in others}
    lesson = tuple(step.with_parameter_renamed(name, None) for step in scene.lesson)
    scene = scene.model_copy(update={"sweep": sweep, "lesson": lesson})
    return with_replaced(scene, name, f"({text})" if text.startswith("-") else text, others)


def added(scene: Scene, wanted: str, slider: Slider) -> tuple[Scene, str]:
    """The scene with one more parameter, and the name like `wanted` that was still free."""
    taken = {*scene.parameters, *RESERVED, *CONSTANTS}
    names = itertools.chain([wanted], (f"{wanted}{number}" for number in itertools.count(2)))
    name = next(name for name in names if name not in taken and not scene.uses(name))
    return edits.changed(scene, ("parameters", name), slider), name


def slider_round(value: float, low: float = -math.inf, high: float = math.inf, reach: float = 1.0) -> Slider:
    """A range from 0 to twice `value`, or ±`reach` round 0, that stays between `low` and `high`."""
    far = float(f"{2 * value:.2g}")
    ends = sorted((0.0, far)) if value else (-reach, reach)
    least, most = min(max(ends[0], low), value), max(min(ends[1], high), value)
    return Slider(value=value, min=least, max=most if most > least else least + 1)


def slider_of(scene: Scene, name: str) -> Slider:
    """A parameter as a slider. A plain number is given a range that suits it."""
    parameter = scene.parameters[name]
    return parameter if isinstance(parameter, Slider) else slider_round(parameter)


def counting(scene: Scene) -> set[str]:
    """The names that a whole number is made from."""
    whole = (value for _, value in scene.leaves() if isinstance(value, ComputedInt))
    return {name for value in whole for name in value.formula.names}


def slider_step(slider: Slider, counts: bool) -> float:
    """A power of ten that cuts the range into 100 to 1000 steps; 1 if it `counts` something."""
    span = slider.max - slider.min
    step: float = 10.0 ** max(math.floor(math.log10(span)) - 2, -300)
    return max(step, 1.0) if counts and span > 1 else step
