from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationInfo, model_validator

from sca_desktop.scene.element import MaterialElement, Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import (
    Angle,
    Choice,
    Number,
    Position,
    Real,
    Vector,
    about,
    check_like_center,
    scope_of,
)
from sca_desktop.scene.geometry import TOLERANCE, Changes, Coordinates, Drag, Handle, Point
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Painter, Setting, Style
from sca_desktop.scene.region import Everywhere
from sca_desktop.scene.samples import PACKING, Interpolant, SampleArray, SamplePlaces, is_even, unpacked
from sca_desktop.scene.shapes.rectangle import Rectangle
from sca_desktop.scene.values import remembering

_MANY_SAMPLES = 16


@register_element
class SampledPotential(MaterialElement):
    """A potential from the numbers of an array or a table, or the greys of a picture, stored in the scene."""

    tool = Tool("materials", "Drag out its box, then import a file in Properties", "Shift+U", rank=2)

    type: Literal["sampled_potential"] = "sampled_potential"
    values: Annotated[str, SampleArray()] = about(
        f"The samples, indexed [z, y, x] from the low corner: lists, or {PACKING}", unit="rad/cycle"
    )
    coordinates: Annotated[tuple[str, ...], SamplePlaces()] | None = about(
        "The samples' places along each axis, x first; the outermost lie on the sides of the box. "
        "With none, each sample fills an equal part of the box",
        None,
    )
    factor: Real = about("Multiplies the samples. For a picture, the energy of black over that of white", 1.0)
    offset: Real = about("Is added inside the box. For a picture, the energy of white", 0.0, "rad/cycle")
    interpolation: Annotated[str, Choice(("smooth", "linear", "steps"))] = about(
        "What lies between the samples", "smooth"
    )
    center: Position | None = about(
        "The middle of the box; none means that of the coordinates, or of the grid",
        None,
        "cells",
        automatic=True,
    )
    size: Annotated[Point, Vector(Number(positive=True))] | None = about(
        "The extent of the box; none means that of the coordinates, or of the grid",
        None,
        "cells",
        automatic=True,
    )
    angle: Angle = about("Counter-clockwise from +x, about z", 0.0, "°")

    @model_validator(mode="after")
    def _has_a_place_for_each_sample(self, info: ValidationInfo) -> Self:
        counts, axes = list(reversed(unpacked(self.values).shape)), scope_of(info).axes or 3
        if len(counts) > axes:
            advice = "; give a column of x as coordinates" * (2 in counts and axes == 1)
            raise FieldError("values", f"has {len(counts)} axes, but the grid has {axes}{advice}")
        if self.coordinates and (given := [len(unpacked(axis)) for axis in self.coordinates]) != counts:
            raise FieldError("coordinates", f"must have the lengths {counts}, x first, got {given}")
        for name, vector in ("center", self.center), ("size", self.size):
            if vector and len(vector) < len(counts):
                raise FieldError(name, f"must have a number for each of the {len(counts)} axes of values")
        if self.center and self.size:
            check_like_center(self.center, size=self.size)
        return self

    @property
    def _box(self) -> Rectangle | None:
        """Its box, if that is given. It is not validated, as it may have fewer axes than the grid."""
        if self.center is None or self.size is None:
            return None
        return Rectangle.model_construct(center=self.center, size=self.size, angle=self.angle)

    def _usual_box(self, grid: list[tuple[float, float]], spans: list[tuple[float, float]]) -> Changes:
        """The box in place of one that is not given: that of the coordinates' `spans`, else the grid."""
        count = len(self.center or self.size or spans or grid)
        sides = [*spans, *grid[len(spans) :]][:count]
        usual = {"center": [(a + b) / 2 for a, b in sides], "size": [b - a for a, b in sides]}
        return {name: tuple(value) for name, value in usual.items() if getattr(self, name) is None}

    def _ends(self, index: int) -> Point:
        return tuple(float(unpacked(axis)[index]) for axis in self.coordinates or ())

    def in_cells(self, conversion: Conversion) -> Changes:
        if not (scale := conversion.scale).scaled:
            return {}
        grid = [(-gap, size - 1 + gap) for size, gap in zip(scale.size, scale.edge_gaps, strict=False)]
        spans = list(zip(scale.to_cells(self._ends(0)), scale.to_cells(self._ends(-1)), strict=True))
        # The samples stay in the scene's units, so the factor takes them to the lattice's.
        factor = remembering(self.factor, scale.to_lattice(self.factor, "rad/cycle"))
        return {"factor": factor, **self._usual_box(grid, spans)}

    def build(self, lattice: LatticeBuilder) -> None:
        setting = lattice.setting
        spans = list(zip(self._ends(0), self._ends(-1), strict=True))
        usual = self._usual_box([(-0.5, size - 0.5) for size in setting.size], spans)
        box = self.model_copy(update=usual)._box
        assert box is not None
        relief = _Relief(
            self.values, self.coordinates, self.interpolation, box, setting, self.factor, self.offset
        )
        lattice.add_potential(box if self.angle else _to_the_edges(box, relief.places, setting), relief)

    def draw(self, painter: Painter) -> None:
        painter.area(self._box or Everywhere(), Style.POTENTIAL)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        """A small hill stands in the box until a file is imported."""
        slope = np.hanning(9)
        hill = 0.03 * (np.outer(slope, slope) if len(drag.start) > 1 else slope)
        return {**Rectangle.drawn(drag), "values": hill.tolist()}

    def handles(self) -> list[Handle]:
        return self._box.handles() if self._box else []

    def dragged(self, key: str, to: Point) -> Changes:
        return self._box.dragged(key, to) if self._box else {}


@dataclass(frozen=True)
class _Relief:
    """The values of a sampled potential at any cells. Two are equal if only factor and offset differ."""

    values: str
    coordinates: tuple[str, ...] | None
    interpolation: str
    box: Rectangle
    setting: Setting
    factor: float = field(compare=False)
    offset: float = field(compare=False)
    uniform = False
    """As for a formula in x, pictures show its contours."""

    @property
    def places(self) -> tuple[NDArray[np.float64], ...]:
        """Where the samples lie along each of their axes, in cells from the middle of the box."""
        if self.coordinates:
            shares = [(axis - axis[0]) / np.ptp(axis) for axis in map(unpacked, self.coordinates)]
        else:
            shares = [(np.arange(count) + 0.5) / count for count in reversed(unpacked(self.values).shape)]
        return tuple((share - 0.5) * side for share, side in zip(shares, self.box.size, strict=False))

    def __call__(self, at: Coordinates) -> NDArray[Any]:
        points = tuple((np.shape(axis), np.asarray(axis, float).tobytes()) for axis in at)
        return self.offset + self.factor * _unscaled(self, points)


@lru_cache(maxsize=4)
def _unscaled(relief: _Relief, points: tuple[tuple[tuple[int, ...], bytes], ...]) -> NDArray[np.float64]:
    """Kept, so that a slider or a formula in t that only scales the samples costs little."""
    at = tuple(np.frombuffer(content).reshape(shape) for shape, content in points)
    local = relief.box.placement.local(_unwrapped(at, relief.box, relief.setting))
    return Interpolant(relief.values, relief.places, relief.interpolation)(local)


def _to_the_edges(box: Rectangle, places: tuple[NDArray[np.float64], ...], setting: Setting) -> Rectangle:
    """The box, reaching the grid's edges where samples only stop short of them as the cells' centres do."""
    sides = []
    for axis, ((low, high), size) in enumerate(zip(box.bounds(), setting.size, strict=False)):
        own, reach = places[axis] if axis < len(places) else np.zeros(1), 0.5
        if len(own) >= _MANY_SAMPLES and is_even(own) and own[-1] - own[0] > high - low - TOLERANCE:
            reach = max(reach, own[1] - own[0])
        if low <= reach - 0.5 + TOLERANCE and high >= size - 0.5 - reach - TOLERANCE:
            low, high = min(low, -0.5), max(high, size - 0.5)
        sides.append((low, high))
    return box.model_copy(
        update={"center": tuple((a + b) / 2 for a, b in sides), "size": tuple(b - a for a, b in sides)}
    )


def _unwrapped(at: Coordinates, box: Rectangle, setting: Setting) -> Coordinates:
    """The points, with those that the box reaches across a periodic edge brought to its side."""
    moved = list(at)
    for axis, (low, high) in enumerate(box.bounds()):
        if setting.edges[axis] == "periodic" and high - low <= (period := setting.size[axis]) + TOLERANCE:
            moved[axis] = at[axis] - period * np.round((at[axis] - (low + high) / 2) / period)
    return tuple(moved)
