"""A plug-in for SCA Desktop that adds one element."""

import math
from pathlib import Path
from typing import Literal

import numpy as np

from sca_desktop.plugin import (
    Changes,
    Coordinates,
    Drag,
    Element,
    Ellipse,
    Handle,
    LatticeBuilder,
    Painter,
    Placement,
    Point,
    Position,
    Positive,
    Real,
    Style,
    Tool,
    about,
    register_element,
)


@register_element
class Dome(Element):
    """A round hill of potential."""

    tool = Tool(
        "materials",
        "Press at the top of the dome, and drag out its radius",
        icon=Path(__file__).with_name("dome.svg"),
    )

    type: Literal["dome"] = "dome"
    center: Position = about("Its top", unit="cells")
    radius: Positive = about("Where it falls to 0", 20.0, "cells")
    height: Real = about("The potential at its top", 0.1, "rad/cycle")

    def disc(self) -> Ellipse:
        return Ellipse.around(self.center, (self.radius,) * len(self.center))

    def build(self, lattice: LatticeBuilder) -> None:
        def potential(at: Coordinates) -> np.ndarray:
            squared = sum(offset**2 for offset in Placement(self.center).local(at))
            return self.height * np.maximum(1 - squared / self.radius**2, 0)

        lattice.add_potential(self.disc(), potential)

    def draw(self, painter: Painter) -> None:
        painter.area(self.disc(), Style.POTENTIAL)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"center": drag.start, "radius": max(drag.length, 2.0)}

    def handles(self) -> list[Handle]:
        return [Handle("radius", Placement(self.center).point(self.radius))]

    def dragged(self, key: str, to: Point) -> Changes:
        return {"radius": max(math.dist(self.center, to[: len(self.center)]), 1.0)}
