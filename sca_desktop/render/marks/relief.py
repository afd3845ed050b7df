"""Which potentials are hills and which are wells, and by how much."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from sca_desktop.lattice import Inventory, inventory_of
from sca_desktop.render.frame import Panel
from sca_desktop.render.marks.cache import weakly_cached
from sca_desktop.render.marks.sketch import Mark, marks_of, torus_of
from sca_desktop.scene import Scene, Style, Unit, unit_of

_MOST_HEIGHTS = 4
_SAMPLES_ACROSS = 17


@dataclass(frozen=True)
class Heights:
    """The lowest and the highest value of a potential, in rad/cycle."""

    low: float
    high: float

    @property
    def is_well(self) -> bool:
        return -self.low > max(self.high, 0.0)

    def text(self, unit: Unit) -> str:
        """Such as "Well −2 eV". One that varies may be a bowl above 0, and is given only its extreme."""
        low, high = (unit.format(value, 3).replace("-", "−") for value in (self.low, self.high))
        if low != high:
            return f"V to {low if self.is_well else high}"
        return f"{'Well' if self.is_well else 'Hill' if self.high else 'V ='} {low}"


@lru_cache(maxsize=8)
def heights_of(inventory: Inventory) -> dict[int, Heights]:
    """By the index of the element, from a few points inside it."""
    found = {}
    for index, region, value in inventory.potentials:
        bounds = [*region.bounds(), *[(-np.inf, np.inf)] * 3]
        axes = [
            np.linspace(max(low, 0), min(high, size - 1), _SAMPLES_ACROSS)
            for (low, high), size in zip(bounds, inventory.setting.size, strict=False)
        ]
        at = tuple(axis.ravel() for axis in np.meshgrid(*axes))
        # The real lattice reports a formula that fails.
        with suppress(ValueError):
            if not getattr(value, "uniform", False):
                inside = np.broadcast_to(region.contains(at), at[0].shape)
                at = tuple(axis[inside] for axis in at)
            values = value(at)
            found[index] = Heights(float(values.min()), float(values.max()))
    return found


@weakly_cached
def as_well(mark: Mark) -> Mark:
    return replace(mark, style=Style.WELL)


def element_marks(scene: Scene, panel: Panel) -> list[tuple[Mark, ...]]:
    """What each element draws in a panel, with the potentials that lie below 0 as wells."""
    length, torus = unit_of(scene, "cells"), torus_of(scene)
    marks = [marks_of(element, panel, length, torus) for element in scene.elements]
    for index in (index for index, one in heights_of(inventory_of(scene)).items() if one.is_well):
        marks[index] = tuple(
            as_well(mark) if mark.style is Style.POTENTIAL else mark for mark in marks[index]
        )
    return marks


def height_labels(scene: Scene) -> dict[int, str]:
    """Each potential's value as text, by the index of its element; none if they would hide the wave."""
    heights, unit = heights_of(inventory_of(scene)), unit_of(scene, "rad/cycle")
    return {index: one.text(unit) for index, one in heights.items()} if len(heights) <= _MOST_HEIGHTS else {}
