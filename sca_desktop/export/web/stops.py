"""The values at which a page's sliders stop, and the combinations of them that it holds."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

from sca_desktop.scene import Scene, Slider, parameter_values, parameters

MOST_STOPS = 101
_USUAL_STOPS = {1: 41, 2: 13, 3: 6}
"""By the number of sliders."""
_MOST_COMBINATIONS = 450
_ANGLES = (1, 5, 15, 45, 90, 180, 360)

Values = tuple[float, ...]


@dataclass(frozen=True)
class Stops:
    """The parameters that a page can change, and the set-ups that it holds."""

    names: tuple[str, ...]
    """The sliders, and then the other parameters that a lesson sets."""
    values: tuple[Values, ...]
    """For each of them, rising."""
    combinations: tuple[Values, ...]
    """The first is the scene's own."""
    singly: bool
    """Whether only one slider at a time can leave its starting place."""

    def key(self, combination: Values) -> str:
        return ",".join(
            str(stops.index(value)) for stops, value in zip(self.values, combination, strict=True)
        )


def sliders_of(scene: Scene) -> dict[str, Slider]:
    """The sliders that the scene uses, and one for each other parameter that a goal lets a student move."""
    named = {name for step in scene.lesson if step.goal for name in step.goal.sliders or ()}
    return {
        name: parameters.slider_of(scene, name)
        for name, one in scene.parameters.items()
        if (isinstance(one, Slider) or name in named) and scene.uses(name)
    }


def usual_stops(scene: Scene) -> int:
    """How many stops the sliders of a live page get, so that their combinations stay few."""
    return _USUAL_STOPS.get(len(sliders_of(scene)), 9)


def stops_of(scene: Scene, most: int, singly: bool = False) -> Stops:
    """Up to `most` round stops for each slider, and the values that the scene and its lesson start from."""
    sliders, own, whole = sliders_of(scene), parameter_values(scene.parameters), parameters.counting(scene)
    starts = [own, *(own | dict(step.values) for step in scene.lesson)]
    names = (
        *sliders,
        *(name for name in own if name not in sliders and len({one[name] for one in starts}) > 1),
    )
    rounded = {name: _round_stops(slider, most, name in whole) for name, slider in sliders.items()}
    values = tuple(_merged(rounded.get(name, ()), [float(one[name]) for one in starts]) for name in names)
    bases = list(dict.fromkeys(tuple(float(one[name]) for name in names) for one in starts))
    moving = values[: len(sliders)]
    fixed = dict.fromkeys(base[len(sliders) :] for base in bases)
    singly = len(sliders) > 1 and (singly or math.prod(map(len, moving)) * len(fixed) > _MOST_COMBINATIONS)
    if singly:
        others = [
            (*base[:axis], value, *base[axis + 1 :])
            for base in bases
            for axis, stops in enumerate(moving)
            for value in stops
        ]
    else:
        others = [(*one, *rest) for rest in fixed for one in itertools.product(*moving)]
    return Stops(names, values, tuple(dict.fromkeys([*bases, *others])), singly)


def _round_stops(slider: Slider, most: int, whole: bool) -> Values:
    """The ends, and between them the multiples of the shortest round step that gives no more than `most`."""
    low, high = float(slider.min), float(slider.max)
    if most < 3:
        return (low, high)[: 2 * (most - 1)]
    power = math.floor(math.log10((high - low) / most))
    steps = [digit * 10.0**exponent for exponent in range(power, power + 4) for digit in (1, 2.5, 5)]
    if high - low >= 90 and low % 45 == high % 45 == 0:
        steps = [*_ANGLES, *(step for step in steps if step > _ANGLES[-1])]
    for step in (2 if step == 2.5 else max(step, whole) for step in steps):
        # A multiple that is next to an end would crowd it.
        first, last = math.ceil(low / step + 0.2), math.floor(high / step - 0.2)
        if last - first + 3 <= most:
            return (low, *(round(count * step, 9 - power) + 0.0 for count in range(first, last + 1)), high)
    return low, high


def _merged(stops: Values, starts: list[float]) -> Values:
    """The stops and the starting values, each in place of a stop that is the same but for rounding."""
    kept = (
        stop
        for stop in stops
        if not any(math.isclose(stop, one, rel_tol=1e-8, abs_tol=1e-30) for one in starts)
    )
    return tuple(sorted({*kept, *starts}))


def described(names: tuple[str, ...], combination: Values, own: Mapping[str, float]) -> str:
    """A combination by what differs from the scene's `own` values, such as "flux = 0.5"."""
    return ", ".join(
        f"{name} = {value:g}" for name, value in zip(names, combination, strict=True) if value != own[name]
    )
