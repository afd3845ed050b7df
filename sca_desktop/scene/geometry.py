"""Plain geometry that elements and gestures share. Points are tuples, x first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, ...]
Coordinates = tuple[NDArray[np.float64], ...]
"""Arrays of x, y and z that broadcast against each other."""
Bounds = tuple[tuple[float, float], ...]
"""Low and high per axis, x first. The axes that are left out are unbounded."""
Changes = dict[str, Any]
"""New values for some of a model's fields."""

TOLERANCE = 1e-9
"""Nearer than this to an outline counts as on it."""


def cell_centres(window: Sequence[range]) -> Coordinates:
    """The cells in one range per axis, x first, laid out to broadcast to [z, y, x]."""
    return tuple(np.array(cells, float).reshape(-1, *(1,) * axis) for axis, cells in enumerate(window))


def planar(point: Point) -> tuple[float, float]:
    """The x and y of a point; a point of a 1D scene lies on y = 0."""
    return point[0], point[1] if len(point) > 1 else 0.0


def heading(angle: float) -> tuple[float, float]:
    """The unit vector at `angle` degrees, exact at right angles."""
    if angle % 90 == 0:
        return ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[int(angle // 90) % 4]
    return math.cos(math.radians(angle)), math.sin(math.radians(angle))


def bearing(start: Point, end: Point) -> float:
    """The angle from `start` to `end` in the xy plane, in degrees."""
    (x0, y0), (x1, y1) = planar(start), planar(end)
    return math.degrees(math.atan2(y1 - y0, x1 - x0))


def midpoint(start: Point, end: Point) -> Point:
    """The point halfway between two points."""
    return tuple((a + b) / 2 for a, b in zip(start, end, strict=False))


def placed(old: Point, new: Point) -> Point:
    """`old` with as many coordinates replaced as `new` has."""
    return (*new[: len(old)], *old[len(new) :])


@dataclass(frozen=True)
class Placement:
    """Axes turned by `angle` about z, with their origin at `center`."""

    center: Point
    angle: float = 0.0

    def local(self, at: Sequence[Any]) -> tuple[Any, ...]:
        """Numbers or arrays of scene coordinates, as along, across and up."""
        offsets = [value - origin for value, origin in zip(at, self.center, strict=False)]
        if len(offsets) > 1 and self.angle:
            (cos, sin), (x, y) = heading(self.angle), offsets[:2]
            # At right angles each axis keeps its own shape, which broadcasts far more cheaply.
            if sin == 0 or cos == 0:
                offsets[:2] = (cos * x, cos * y) if cos else (sin * y, -sin * x)
            else:
                offsets[:2] = cos * x + sin * y, cos * y - sin * x
        return tuple(offsets)

    def point(self, along: float, across: float = 0.0, up: float = 0.0) -> Point:
        cos, sin = heading(self.angle if len(self.center) > 1 else 0)
        offsets = cos * along - sin * across, sin * along + cos * across, up
        return tuple(origin + offset for origin, offset in zip(self.center, offsets, strict=False))


@dataclass(frozen=True)
class Motion:
    """A turn about `pivot` in the xy plane, then a shift."""

    shift: Point = ()
    turn: float = 0.0
    pivot: Point = (0.0, 0.0)

    def point(self, point: Point) -> Point:
        if self.turn and len(point) > 1:
            pivot = planar(self.pivot)
            turned = Placement(pivot, self.turn).point(point[0] - pivot[0], point[1] - pivot[1])
            point = placed(point, turned)
        return placed(point, tuple(a + b for a, b in zip(point, self.shift, strict=False)))

    def vector(self, vector: Point) -> Point:
        return Motion(turn=self.turn).point(vector)

    def angle(self, angle: float) -> float:
        return 180 - (180 - angle - self.turn) % 360 if self.turn else angle


@dataclass(frozen=True)
class Handle:
    """A point that can be dragged to reshape an element."""

    key: str
    position: Point
    role: Literal["end", "size", "aim"] = "size"
    anchor: Point | None = None
    """Where lengths and angles are measured from during the drag."""


@dataclass(frozen=True)
class BeamSection:
    """A beam where it passes a point."""

    DEPTH: ClassVar[float] = 4.0
    """The wavelengths over which a detector that is placed by a click absorbs it."""

    center: Point
    way: Point
    """The unit vector along which it travels."""
    width: float


@dataclass(frozen=True)
class Drag:
    """The gesture that makes an element. A click is a drag of no length."""

    points: tuple[Point, ...]
    shape: str = "rectangle"
    """The type of shape, for an element that has one."""
    wavelength: float = 10.0
    """That of the scene's sources, so that new parts fit them."""
    room: float = 1000.0
    """The shortest side of the grid, so that new parts fit into it."""
    brush: float = 6.0
    """The width of a freehand stroke."""
    cell: float | None = None
    """In real units, the length of these cells. Numbers are converted later, but formulas are not."""
    beam: BeamSection | None = None
    """The beam that a click has landed on, so that a new instrument fits it."""
    particles: int = 1
    energy: float = 1.0
    """What 1 rad/cycle is in the scene's units, for formulas."""
    normal: int = 2
    """In 3D, the axis across the slice that it is made in."""

    @property
    def start(self) -> Point:
        return self.points[0]

    @property
    def end(self) -> Point:
        return self.points[-1]

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def angle(self) -> float:
        return round(bearing(self.start, self.end), 9)

    def written(self, cells: float) -> str:
        """A length or a coordinate as a formula needs it: in the scene's units."""
        return f"{cells * (self.cell or 1.0):g}"

    def at_least(self, length: float, angle: float) -> "Drag":
        """This drag or, in place of a click, one of a usual `length` and `angle` centred on it."""
        if self.length >= 1:
            return self
        placement = Placement(self.start, angle)
        return replace(self, points=(placement.point(-length / 2), placement.point(length / 2)))
