import math
from typing import Annotated, Literal

import numpy as np

from sca_desktop.scene.element import LineElement, Tool, register_element
from sca_desktop.scene.fields import Choice, Real, about
from sca_desktop.scene.geometry import Changes, Drag, Handle, Placement, Point, bearing, midpoint
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style

_SAG, _EXACT_SAG = 0.02, 2e-4
"""How far, in cells, a straight piece may stray from the curve."""


@register_element
class CurvedMirror(LineElement):
    """A mirror along an arc of a circle, a parabola, or half an ellipse."""

    tool = Tool("optics", "Drag from one end to the other, then bend it by its middle handle", "R", rank=3)
    style = Style.MIRROR
    fewest_axes = 2

    type: Literal["curved_mirror"] = "curved_mirror"
    curve: Annotated[str, Choice(("arc", "parabola", "ellipse"))] = about("The kind of curve", "arc")
    depth: Real = about("How far its middle bulges to the left of the way from start to end", 20.0, "cells")

    @property
    def placement(self) -> Placement:
        return Placement(midpoint(self.start, self.end)[:2], bearing(self.start, self.end))

    @property
    def half_chord(self) -> float:
        return math.dist(self.start[:2], self.end[:2]) / 2

    def path(self, sag: float = _SAG) -> list[Point]:
        half, depth = self.half_chord, self.depth
        if abs(depth) < 1e-6 or half < 1e-6:
            return [self.start[:2], self.end[:2]]
        most = 500 if sag == _SAG else 1000
        steps = np.linspace(-1, 1, 2 * min(math.ceil(math.sqrt(abs(depth) / sag)) + 4, most) + 1)
        if self.curve == "parabola":
            along, across = half * steps, depth * (1 - steps**2)
        elif self.curve == "ellipse":
            along, across = half * np.sin(steps * np.pi / 2), depth * np.cos(steps * np.pi / 2)
        else:
            radius, turn = (half**2 + depth**2) / (2 * depth), 2 * math.atan2(depth, half) * steps
            along, across = radius * np.sin(turn), depth - 2 * radius * np.sin(turn / 2) ** 2
        placement = self.placement
        inner = [placement.point(*offset) for offset in np.column_stack([along, across])[1:-1].tolist()]
        # The exact ends keep it tight where it meets another mirror.
        return [self.start[:2], *inner, self.end[:2]]

    def foci(self) -> list[Point]:
        half, depth = self.half_chord, self.depth
        if self.curve == "ellipse":
            reach = math.sqrt(abs(half**2 - depth**2))
            return [
                self.placement.point(*((side, 0) if half > abs(depth) else (0, side)))
                for side in (-reach, reach)
            ]
        if abs(depth) <= half / 20:
            return []
        distance = (half**2 + (depth**2 if self.curve == "arc" else 0)) / (4 * depth)
        return [self.placement.point(0, depth - distance)]

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.cut_bonds(self.path(_EXACT_SAG if lattice.setting.exact else _SAG))

    def draw(self, painter: Painter) -> None:
        painter.line(self.path(), self.style)
        for focus in self.foci():
            painter.marker(focus, Style.GUIDE)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        ends = super().drawn(drag)
        return ends | {"depth": round(math.dist(ends["start"], ends["end"]) / 8, 1)}

    def handles(self) -> list[Handle]:
        return [*super().handles(), Handle("depth", self.placement.point(0, self.depth))]

    def dragged(self, key: str, to: Point) -> Changes:
        return (
            {"depth": round(self.placement.local(to)[1], 1)} if key == "depth" else super().dragged(key, to)
        )
