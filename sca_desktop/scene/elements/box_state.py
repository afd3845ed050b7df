from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.fields import Number, Position, Vector, about, check_like_center, per_axis
from sca_desktop.scene.geometry import Changes, Coordinates, Drag, Handle, Point
from sca_desktop.scene.protocols import Painter, Style
from sca_desktop.scene.shapes.rectangle import Rectangle
from sca_desktop.scene.source import InitialState


@register_element
class BoxState(InitialState):
    """A standing wave in a box: sin(nπu/L) along each axis, and 0 outside. It brings no walls."""

    tool = Tool("sources", "Drag from corner to corner of the box", "Shift+B")

    type: Literal["box_state"] = "box_state"
    center: Position = about("The middle of the box", unit="cells")
    size: Annotated[Point, Vector(Number(positive=True))] = about(
        "Its length L along each axis", unit="cells"
    )
    n: Annotated[int | tuple[int, ...], Vector(Number(positive=True, whole=True), scalar=True)] = about(
        "Half waves along all axes, or along each", 1
    )

    @model_validator(mode="after")
    def _same_axes(self) -> Self:
        check_like_center(self.center, size=self.size, n=self.n)
        return self

    def _box(self) -> Rectangle:
        return Rectangle.model_construct(center=self.center, size=self.size)

    def wave(self, at: Coordinates) -> NDArray[Any]:
        psi = np.asarray(1.0)
        numbers = per_axis(self.n, len(self.center))
        for axis, center, length, n in zip(at, self.center, self.size, numbers, strict=False):
            u = axis - (center - length / 2)
            psi = psi * np.where((u > 0) & (u < length), np.sin(n * np.pi * u / length), 0)
        return psi

    def draw(self, painter: Painter) -> None:
        painter.area(self._box(), Style.SOURCE)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return Rectangle.drawn(drag) | {"n": 2}

    def handles(self) -> list[Handle]:
        return self._box().handles()

    def dragged(self, key: str, to: Point) -> Changes:
        return self._box().dragged(key, to)
