import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.fields import Lengths, Number, Position, Vector, about, check_like_center, per_axis
from sca_desktop.scene.geometry import Changes, Coordinates, Drag, Handle, Placement, Point
from sca_desktop.scene.protocols import Painter, Style
from sca_desktop.scene.shapes.ellipse import Ellipse
from sca_desktop.scene.source import InitialState


def hermite_function(n: int, xi: NDArray[np.float64]) -> NDArray[np.float64]:
    """Hₙ(ξ) exp(−ξ²/2), scaled at each step of the recurrence because Hₙ alone overflows."""
    lower, current = np.zeros_like(xi), np.exp(-(xi**2) / 2)
    for m in range(1, n + 1):
        lower, current = current, math.sqrt(2 / m) * xi * current - math.sqrt((m - 1) / m) * lower
    return current


@register_element
class OscillatorState(InitialState):
    """A state of the harmonic oscillator: Hₙ(ξ) exp(−ξ²/2) along each axis, with ξ = (x − center)/ρ.

    It stands still in the potential θ (x − center)²/ρ⁴.
    """

    tool = Tool("sources", "Press at the centre, and drag out the width", "Shift+O")

    type: Literal["oscillator_state"] = "oscillator_state"
    center: Position = about("The bottom of the well", unit="cells")
    rho: Lengths = about("The width ρ of the ground state, for all axes or for each", 20.0, "cells")
    n: Annotated[int | tuple[int, ...], Vector(Number(low=0, high=500, whole=True), scalar=True)] = about(
        "The number of nodes along all axes, or along each", 0
    )

    @model_validator(mode="after")
    def _same_axes(self) -> Self:
        check_like_center(self.center, rho=self.rho, n=self.n)
        return self

    @property
    def widths(self) -> Point:
        return per_axis(self.rho, len(self.center))

    def wave(self, at: Coordinates) -> NDArray[Any]:
        psi = np.asarray(1.0)
        numbers = per_axis(self.n, len(self.center))
        for axis, center, rho, n in zip(at, self.center, self.widths, numbers, strict=False):
            psi = psi * hermite_function(int(n), (axis - center) / rho)
        return psi

    def draw(self, painter: Painter) -> None:
        painter.area(Ellipse.around(self.center, self.widths), Style.SOURCE)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"center": drag.start, "rho": round(drag.length, 1) if drag.length >= 1 else 20.0, "n": 1}

    def handles(self) -> list[Handle]:
        return [Handle("rho", Placement(self.center).point(self.widths[0]), "size", self.center)]

    def dragged(self, key: str, to: Point) -> Changes:
        rho = max(round(abs(to[0] - self.center[0]), 1), 1.0)
        if isinstance(self.rho, tuple):
            return {"rho": [width * rho / self.rho[0] for width in self.rho]}
        return {"rho": rho}
