import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Flag, Number, Position, Positive, about
from sca_desktop.scene.geometry import Changes, Coordinates, Drag, Handle, Placement, Point
from sca_desktop.scene.protocols import Painter, Style
from sca_desktop.scene.shapes.ellipse import Ellipse
from sca_desktop.scene.source import InitialState

_HIGHEST_N = 30
_LETTERS = "spdfghik"


def _laguerre(degree: int, order: int, x: NDArray[np.float64]) -> NDArray[np.float64]:
    lower, current = np.zeros_like(x), np.ones_like(x)
    for k in range(degree):
        lower, current = current, ((2 * k + 1 + order - x) * current - (k + order) * lower) / (k + 1)
    return current


def _polar_part(degree: int, order: int, z: NDArray[np.float64], r: NDArray[np.float64]) -> NDArray[Any]:
    """The polynomial that makes a solid harmonic of (x + iy)^order, by Legendre's recurrence."""
    lower, current = np.zeros_like(r), np.ones_like(r)
    for k in range(order, degree):
        lower, current = current, ((2 * k + 1) * z * current - (k + order) * r**2 * lower) / (k + 1 - order)
    return current


@register_element
class HydrogenState(InitialState):
    """An orbital of hydrogen, Rₙₗ(r) Yₗₘ about z, without the sign (−1)ᵐ.

    It stands still in the potential −ħ²/(mass · radius · r), which is −2θ/(radius · r) in lattice units.
    """

    tool = Tool("sources", "Press at the nucleus, and drag out the size of the orbital")
    fewest_axes = 3

    type: Literal["hydrogen_state"] = "hydrogen_state"
    center: Position = about("The nucleus", unit="cells")
    radius: Positive = about("Bohr's radius, which is 0.0529 nm for hydrogen", 2.0, "cells")
    n: Annotated[int, Number(low=1, high=_HIGHEST_N, whole=True)] = about("The level", 1)
    l: Annotated[int, Number(low=0, high=_HIGHEST_N, whole=True)] = about(  # noqa: E741
        "The angular momentum, below n", 0
    )
    m: Annotated[int, Number(low=-_HIGHEST_N, high=_HIGHEST_N, whole=True)] = about(
        "Its part along z, from −l to l", 0
    )
    real: Flag = about("The chemist's lobes: cos mφ, or sin |m|φ for m below 0, in place of exp imφ", False)
    labelled: Flag = about("Write its quantum numbers above it", False)

    @model_validator(mode="after")
    def _exists(self) -> Self:
        if len(self.center) != 3:
            raise FieldError("center", f"must have 3 numbers, got {len(self.center)}")
        if self.l >= self.n:
            raise FieldError("l", f"must be below n, {self.n}, got {self.l}")
        if abs(self.m) > self.l:
            raise FieldError("m", f"must be from {-self.l} to {self.l}, as l is {self.l}, got {self.m}")
        return self

    @property
    def orbit(self) -> float:
        """The radius of Bohr's orbit."""
        return self.n**2 * self.radius

    def wave(self, at: Coordinates) -> NDArray[Any]:
        x, y, z = (
            2 * (axis - mid) / (self.n * self.radius) for axis, mid in zip(at, self.center, strict=True)
        )
        r, order = np.sqrt(x**2 + y**2 + z**2), abs(self.m)
        around = (x + 1j * y) ** order
        if self.real:
            around = around.imag if self.m < 0 else around.real
        elif self.m < 0:
            around = around.conj()
        radial = _laguerre(self.n - self.l - 1, 2 * self.l + 1, r) * np.exp(-r / 2)
        return np.asarray(
            radial * _polar_part(self.l, order, z, r) * around / math.factorial(self.n + self.l)
        )

    def draw(self, painter: Painter) -> None:
        painter.area(Ellipse.around(self.center, (self.orbit,) * 3), Style.SOURCE)
        if self.labelled:
            name = f"{self.n}{_LETTERS[self.l]}" if self.l < len(_LETTERS) else f"n = {self.n}, l = {self.l}"
            above = Placement(self.center).point(0, 0, self.n * (1.5 * self.n + 3) * self.radius)
            painter.text(above, f"{name}, m = {self.m}".replace("-", "−"), Style.NOTE, 1.2)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        orbit = drag.length if drag.length >= 1 else drag.room / 8
        return {"center": drag.start, "radius": max(round(orbit / 4, 1), 0.5), "n": 2, "l": 1}

    def handles(self) -> list[Handle]:
        return [Handle("radius", Placement(self.center).point(self.orbit), "size", self.center)]

    def dragged(self, key: str, to: Point) -> Changes:
        return {"radius": max(round(abs(to[0] - self.center[0]) / self.n**2, 2), 0.1)}
