import math
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Real, about
from sca_desktop.scene.geometry import Changes, Drag, Handle, Point
from sca_desktop.scene.plate import GradedPlate
from sca_desktop.scene.protocols import Painter, Style
from sca_desktop.scene.shapes.polygon import Polygon


@register_element
class Lens(GradedPlate):
    """A graded lens: it delays each part of a parallel beam so that all reach the focus in step."""

    tool = Tool("optics", "Drag across the beam, from one rim of the lens to the other", "L", rank=4)
    fewest_axes = 2

    type: Literal["lens"] = "lens"
    focal_length: Real = about("From the lens to its focus; a negative one spreads the beam", 200.0, "cells")

    @model_validator(mode="after")
    def _has_a_focus(self) -> Self:
        if self.focal_length == 0:
            raise FieldError("focal_length", "must not be 0")
        return self

    def delay(self, along: NDArray[np.float64], k: float) -> NDArray[np.float64]:
        focus = self.focal_length
        path = np.hypot(focus, along.clip(-self.length / 2, self.length / 2))
        return np.asarray(k * (math.hypot(focus, self.length / 2) - path if focus > 0 else path + focus))

    def draw(self, painter: Painter) -> None:
        steps = np.linspace(-1, 1, 33)
        bulge = 1 - 0.85 * steps**2 if self.focal_length > 0 else 0.3 + 0.7 * steps**2
        face = np.column_stack([steps * self.length / 2, bulge * self.thickness / 2])
        points = tuple(self.placement.point(*offset) for offset in [*face.tolist(), *(-face).tolist()])
        painter.area(Polygon.model_construct(points=points), Style.MEDIUM)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        fields = super().drawn(drag)
        return fields | {"focal_length": max(round(1.2 * fields["length"]), 1)}

    def handles(self) -> list[Handle]:
        sides = {"focus": -self.focal_length, "other focus": self.focal_length}
        return super().handles() + [
            Handle(key, self.placement.point(0, side), "aim") for key, side in sides.items()
        ]

    def dragged(self, key: str, to: Point) -> Changes:
        if "focus" not in key:
            return super().dragged(key, to)
        distance = max(round(abs(self.placement.local(to)[1]), 1), 1.0)
        return {"focal_length": math.copysign(distance, self.focal_length)}
