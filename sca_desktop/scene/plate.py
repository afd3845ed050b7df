"""Elements that are a straight plate, and those among them that delay a wave without reflecting it."""

import math
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import frequency
from sca_desktop.scene.element import Element, end_handles
from sca_desktop.scene.fields import Angle, Number, Position, Positive, about
from sca_desktop.scene.geometry import (
    Changes,
    Coordinates,
    Drag,
    Handle,
    Placement,
    Point,
    bearing,
    heading,
    midpoint,
)
from sca_desktop.scene.protocols import LatticeBuilder, Setting
from sca_desktop.scene.shapes.rectangle import Rectangle


class Plate(Element):
    """An element in the form of a straight slab, with a middle, a direction, a length and a thickness."""

    center: Position = about("Its middle", unit="cells")
    angle: Angle = about("The direction that it runs in", 90.0, "°")
    length: Positive = about("From one end to the other", 200.0, "cells")
    thickness: Positive = about("From one face to the other", 4.0, "cells")

    @property
    def placement(self) -> Placement:
        return Placement(self.center[:2], self.angle)

    def piece(self, along: float, length: float, thickness: float) -> Rectangle:
        """A rectangle on its middle line."""
        if len(self.center) == 1:
            return Rectangle.model_construct(center=self.center, size=(thickness,))
        return Rectangle.model_construct(
            center=self.placement.point(along), size=(length, thickness), angle=self.angle
        )

    def body(self) -> Rectangle:
        return self.piece(0, self.length, self.thickness)

    @staticmethod
    def between(start: Point, end: Point) -> Changes:
        if len(start) == 1:
            return {"center": midpoint(start, end)}
        start, end = start[:2], end[:2]
        length = max(math.dist(start, end), 1.0)
        return {"center": midpoint(start, end), "angle": round(bearing(start, end), 9), "length": length}

    def _ends(self) -> tuple[Point, Point]:
        return self.placement.point(-self.length / 2), self.placement.point(self.length / 2)

    def handles(self) -> list[Handle]:
        return end_handles(*self._ends()) if len(self.center) > 1 else []

    def dragged(self, key: str, to: Point) -> Changes:
        start, end = self._ends()
        return self.between(to, end) if key == "start" else self.between(start, to)


class GradedPlate(Plate):
    """A well of potential that deepens smoothly from both faces, so that it delays and hardly reflects."""

    thickness: Positive = about("Three wavelengths or more keep reflections low", 30.0, "cells")
    wavelength: Annotated[float, Number(low=2, in_cells=True)] | None = about(
        "The wavelength that it is made for; none follows the sources' mean",
        None,
        "cells",
        automatic=True,
    )

    def delay(self, along: NDArray[np.float64], k: float) -> NDArray[np.float64]:
        """The phase, in radians, that it adds to a wave that crosses it head on."""
        raise NotImplementedError

    @property
    def _normal(self) -> Point:
        return heading(self.angle + 90) if len(self.center) > 1 else (1.0,)

    def potential(
        self, at: Coordinates, k: float, setting: Setting, delay: Callable[[NDArray[Any]], NDArray[Any]]
    ) -> NDArray[np.float64]:
        """What gives a wave of `k` a `delay`, which depends on the place along the plate."""

        def energy(number: Any) -> Any:
            return sum(frequency(number * part, setting.theta, setting.order) for part in self._normal)

        along, across = (
            self.placement.local(at) if len(self.center) > 1 else (np.zeros(1), *self.placement.local(at))
        )
        grading = np.cos(np.pi * (across / self.thickness).clip(-0.5, 0.5)) ** 2
        return np.asarray(energy(k) - energy(k + 2 * delay(along) / self.thickness * grading))

    def build(self, lattice: LatticeBuilder) -> None:
        setting = lattice.setting
        k = 2 * math.pi / (self.wavelength or setting.wavelength)
        delay = partial(self.delay, k=k)
        lattice.add_potential(self.body(), lambda at: self.potential(at, k, setting, delay))
        deepest = self.delay(np.array([0, self.length / 2]), k).max()
        if (k + 2 * deepest / self.thickness) * max(map(abs, self._normal)) > 0.8 * math.pi:
            lattice.warn("thickness", "too thin for its delay: the wave inside is too short for the grid")

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        drag = drag.at_least(100, 90)
        return cls.between(drag.start, drag.end) | {"thickness": max(round(3 * drag.wavelength), 1)}
