"""A scene's formulas in t, as functions of the cycle that can be sampled at many times at once."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.spectra import sample_points
from sca_desktop.scene import (
    COORDINATES,
    Bounds,
    Element,
    Formula,
    Place,
    Scale,
    Scene,
    field_specs,
    in_scene_coordinates,
    scope_at,
)

Values = NDArray[np.float64]

_DENSE = {1: 4096, 2: 96, 3: 20}
_MOST_KEY_TIMES = 12


@dataclass(frozen=True)
class Signal:
    """One formula in t, in cells and cycles."""

    formula: Formula
    variables: tuple[tuple[str, float], ...]
    scale: Scale
    unit: str
    """That of its field, on the lattice."""
    box: Bounds
    """Where it acts."""
    coordinates: tuple[str, ...] = COORDINATES

    @property
    def uniform(self) -> bool:
        return self.formula.names.isdisjoint(self.coordinates)

    def __call__(self, cycles: Values, points: Values | None = None) -> Values:
        """Its values as [cycle, point], at `points` given as [axis, point]. It is 0 where it has no value."""
        at = in_scene_coordinates(tuple(points), self.coordinates, self.scale) if points is not None else ()
        known = self._known(cycles[:, None]) | dict(zip(self.coordinates, at, strict=False))
        values = np.zeros((len(cycles), 1 if points is None else points.shape[1]))
        with suppress(ValueError), np.errstate(all="ignore"):  # The lattice reports a formula that fails.
            values += self.scale.to_lattice(np.real(self.formula(known)) + 0.0, self.unit)
        values[~(np.abs(values) < 1e100)] = 0
        return np.minimum(values, self.scale.highest_potential) if self.unit == "rad/cycle" else values

    def dense_points(self) -> Values:
        """Points that fill its box, as [axis, z, y, x]."""
        longest = max(high - low for low, high in self.box)
        count = int(min(_DENSE[len(self.box)], max(2 * longest, 8)))
        return np.array(np.broadcast_arrays(*sample_points(self.box, count)))

    def telling_points(self, cycles: Values, count: int) -> Values | None:
        """About `count` points where it changes most during `cycles`, as [axis, point]; None if uniform.

        A pulse that is short in both space and time is found by the formula's parts that hold only t.
        """
        if self.uniform:
            return None
        picks = [int(share * (len(cycles) - 1)) for share in (0, 0.237, 0.519, 0.771, 1)]
        for part in self.formula.parts_in_t(self._known(cycles))[:_MOST_KEY_TIMES]:
            steepest = int(np.argmax(np.abs(np.diff(part, append=part[-1]))))
            picks += int(np.argmin(part)), int(np.argmax(part)), steepest, min(steepest + 1, len(part) - 1)
        points = self.dense_points().reshape(len(self.box), -1)
        changes = np.abs(np.diff(self(cycles[np.unique(picks)], points), axis=0))
        if not changes.size:
            return points[:, :1]
        best = changes.argmax(axis=1)[np.argsort(-changes.max(axis=1), kind="stable")][: max(count // 2, 1)]
        changing = np.flatnonzero(changes.max(axis=0))
        changing = changing if changing.size else np.arange(points.shape[1])
        # Steps of the golden ratio line up with no row of the grid.
        spread = changing[((np.arange(count - len(best)) * 0.618034 + 0.31) % 1 * changing.size).astype(int)]
        return points[:, np.unique(np.concatenate([best, spread]))]

    def _known(self, cycles: Values) -> dict[str, Any]:
        return dict(self.variables) | {"t": cycles * self.scale.time_step}


def signals_of(scene: Scene) -> Iterator[tuple[Place, Signal]]:
    """The formulas in t that the wave or a summing instrument feels, in a scene in cells, by their places."""
    original, variables = scene.original, tuple(scope_at(scene).variables.items())
    grid = tuple((-0.5, size - 0.5) for size in scene.grid.size)
    parts: list[tuple[Place, Any, Bounds]] = [(("physics",), original.physics, grid)]
    for index, element in enumerate(scene.elements):
        if element.enabled and element.uses("t") and not is_passive(element):
            shape = getattr(element, "shape", None)
            bounds = shape.bounds()[: len(grid)] if shape and not shape.uses("t") else ()
            bounds = (*bounds, *grid[len(bounds) :])
            box = tuple(
                (min(max(low, first), last), max(min(high, last), first))
                for (low, high), (first, last) in zip(bounds, grid, strict=True)
            )
            parts.append((("elements", index), original.elements[index], box))
    for place, part, box in parts:
        for inner, value in part.leaves():
            if "t" in value.formula.names:
                used = tuple(pair for pair in variables if pair[0] in value.formula.names)
                unit, names = unit_at(part, inner), getattr(value, "coordinates", COORDINATES)
                yield (*place, *inner), Signal(value.formula, used, scene.scale, unit, box, names)


def unit_at(part: Any, place: Place) -> str:
    """The lattice unit of the field at `place` within a part of a scene."""
    unit = ""
    for step in place:
        if isinstance(step, str):
            unit = next(spec.unit for spec in field_specs(cast(Any, type(part))) if spec.name == step)
        part = getattr(part, step) if isinstance(step, str) else part[step]
    return unit


class _Onlooker:
    """A builder that has nothing but what a passive detector needs."""

    probed = False

    def probe_region(self, name: str, region: object, absorbing: bool, heading: int = 0) -> None:
        self.probed = not absorbing


@lru_cache(maxsize=256)
def is_passive(element: Element) -> bool:
    """Whether an element, such as a label or a detector that does not absorb, leaves every cycle alone."""
    if type(element).build is Element.build:
        return True
    onlooker = _Onlooker()
    try:
        element.build(cast(Any, onlooker))
    except (AttributeError, ValueError):
        return False
    return onlooker.probed
