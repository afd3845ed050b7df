import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from sca_desktop.scene.element import LineElement, Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Direction, Flag, Number, about
from sca_desktop.scene.flat_rectangle import FlatRectangle
from sca_desktop.scene.geometry import TOLERANCE, Changes, Drag, Handle, Point
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Painter, Style
from sca_desktop.scene.spin import SpinDirection
from sca_desktop.scene.values import remembering

_USUAL_POINTS, _USUAL_ON_A_PLANE = 200, 65


@register_element
class Screen(LineElement):
    """Gathers the density over time, along a line or, in 3D, on a plane. It leaves the wave alone."""

    tool = Tool("instruments", "Drag from one end of the screen to the other", "C", rank=1)
    style = Style.INSTRUMENT
    reports = True

    type: Literal["screen"] = "screen"
    across: Direction | None = about(
        "In 3D, makes it a plane: its whole second side, with the line from start to end in its middle",
        None,
        "cells",
    )
    points: Annotated[int, Number(low=1, high=1_000_000, whole=True)] | None = about(
        "Its even steps, ends included; none means 200 in real units (65 on a plane), else unit steps",
        None,
        automatic=True,
    )
    spin: SpinDirection | None = about("With spin, it counts only the part along this direction", None, "°")
    fraunhofer: Flag = about("Show the far-field curve of the nearest slits beside the pattern", False)
    hits: Flag = about("Show single particles as dots, drawn from the pattern with the run's seed", False)
    particles: Annotated[int, Number(low=1, high=100_000, whole=True)] = about(
        "For the hits: how many particles the sources send in one run", 10_000
    )

    @model_validator(mode="after")
    def _spans_a_plane(self) -> Self:
        if self.across is None:
            return self
        if len(self.start) != 3 or len(self.across) != 3:
            raise FieldError("across", "needs a 3D grid, and x, y and z here and in start and end")
        side = FlatRectangle.square_to(self.start, self.end, self.across).across
        if not self.length or math.hypot(*side) <= 1e-6 * math.hypot(*self.across):
            raise FieldError("across", "spans no plane with the line from start to end")
        if self.fraunhofer:
            raise FieldError("fraunhofer", "is for a screen that is a line; this one has a side across")
        if self.points == 1:
            raise FieldError("points", "must be 2 or more on a plane")
        return self

    @property
    def plane(self) -> FlatRectangle | None:
        return FlatRectangle.square_to(self.start, self.end, self.across) if self.across else None

    def draw(self, painter: Painter) -> None:
        if plane := self.plane:
            painter.flat(plane, self.style)
        else:
            super().draw(painter)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        """In 3D it is a square, which stands on the slice that it is drawn in."""
        if len(drag.start) < 3:
            return super().drawn(drag)
        start, end = drag.start, drag.end
        if drag.length < 1:
            upright, half = 1 if drag.normal == 2 else 2, round(drag.room / 3)
            start, end = (
                tuple(at + side * (axis == upright) for axis, at in enumerate(start))
                for side in (-half, half)
            )
        side = float(round(math.dist(start, end)))
        return {"start": start, "end": end, "across": tuple(side * (n == drag.normal) for n in range(3))}

    def handles(self) -> list[Handle]:
        if not (plane := self.plane):
            return super().handles()
        middle = self.pivot()
        rim = tuple(at + side / 2 for at, side in zip(middle, plane.across, strict=True))
        return [*super().handles(), Handle("across", rim, "size", middle)]

    def dragged(self, key: str, to: Point) -> Changes:
        if key != "across" or not (plane := self.plane):
            return super().dragged(key, to)
        width = math.hypot(*plane.across)
        reach = sum((a - b) * side for a, b, side in zip(to, self.pivot(), plane.across, strict=True)) / width
        return {key: tuple(round(side * max(2 * abs(reach), 1) / width, 6) for side in plane.across)}

    def in_cells(self, conversion: Conversion) -> Changes:
        if self.points or not conversion.scale.scaled:
            return {}
        if conversion.real:
            return {"points": _USUAL_ON_A_PLANE if self.across else _USUAL_POINTS if self.length else 1}
        steps = math.floor(self.length + TOLERANCE)
        last = tuple(
            a + (b - a) * steps / (self.length or 1) for a, b in zip(self.start, self.end, strict=True)
        )
        return {
            "points": steps + 1,
            "end": tuple(map(remembering, self.end, conversion.scale.to_cells(last))),
        }

    def build(self, lattice: LatticeBuilder) -> None:
        if self.across and self.uses("t"):
            lattice.warn("across", "a plane starts afresh whenever t changes its number of points")
        particles = self.particles * self.hits
        lattice.probe_line(
            self.name, self.start, self.end, particles, self.fraunhofer, self.points, self.plane
        )
