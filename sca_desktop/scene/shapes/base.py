"""What all shapes share: parts cut out of them, and the handles of a box or of a list of points."""

import copy
import itertools
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import model_validator
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.fields import Angle, BoxSize, Position, about, check_like_center
from sca_desktop.scene.geometry import (
    TOLERANCE,
    Bounds,
    Changes,
    Coordinates,
    Drag,
    Handle,
    Placement,
    Point,
    midpoint,
    placed,
)
from sca_desktop.scene.model import OneOf, Typed
from sca_desktop.scene.region import Region
from sca_desktop.scene.registry import Registry

SHAPES = Registry("Shape", "sca_desktop.scene.shapes")
"""The shape classes, by type."""


class Shape(Typed, Region):
    """A region that is stored in a scene, and can be drawn and edited.

    A subclass's docstring is its help text.
    """

    gesture: ClassVar[str | None] = None
    """How it is drawn: by one "drag", by "clicks" at its corners, "freehand", or from a picture "file"."""

    minus: Annotated[tuple[Any, ...], OneOf(SHAPES, several=True)] = about("Shapes cut out of it", ())

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        """Like `contains`, before `minus` is cut out."""
        raise NotImplementedError

    def figure(self) -> BaseGeometry | None:
        """Like `outline`, before `minus` is cut out."""
        return None

    @property
    def pictured(self) -> bool:
        return any(hole.pictured for hole in self.minus)

    def own_axes(self) -> int:
        return len(self.bounds())

    def varies_along(self) -> int:
        return max([self.own_axes(), *(hole.varies_along() for hole in self.minus)])

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        inside = self.covers(at)
        for hole in self.minus:
            inside = inside & ~hole.contains(at)
        return inside

    def outline(self) -> BaseGeometry | None:
        return _outline(self)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        """The fields of the shape that a gesture makes."""
        raise NotImplementedError

    def handles(self) -> list[Handle]:
        return []

    def dragged(self, key: str, to: Point) -> Changes:
        raise KeyError(key)


AnyShape = Annotated[Shape, OneOf(SHAPES)]
_ShapeClass = TypeVar("_ShapeClass", bound=type[Shape])


def register_shape(kind: _ShapeClass) -> _ShapeClass:
    """The class decorator that makes a shape known by its `type`."""
    SHAPES.add(kind.type_name(), kind)
    return kind


@lru_cache(maxsize=256)
def _outline(shape: Shape) -> BaseGeometry | None:
    figure, holes = shape.figure(), [hole.outline() for hole in shape.minus]
    if figure is None or any(hole is None for hole in holes):
        return None
    return shapely.difference(figure, shapely.union_all(holes)) if holes else figure


class BoxShape(Shape):
    """A shape that fills a box."""

    gesture: ClassVar[str | None] = "drag"

    center: Position = about("Its middle", unit="cells")
    size: BoxSize = about("Its full extent along each of its own axes", unit="cells")
    angle: Angle = about("Counter-clockwise from +x, about z", 0.0, "°")

    @model_validator(mode="after")
    def _same_axes(self) -> Self:
        check_like_center(self.center, size=self.size)
        return self

    @property
    def placement(self) -> Placement:
        return Placement(self.center, self.angle)

    def corners(self) -> list[Point]:
        signs = itertools.product((-0.5, 0.5), repeat=len(self.size))
        return [self.placement.point(*np.multiply(corner, self.size).tolist()) for corner in signs]

    def bounds(self) -> Bounds:
        return tuple((min(axis), max(axis)) for axis in zip(*self.corners(), strict=True))

    def in_box(self, at: Coordinates) -> NDArray[np.bool_]:
        inside = np.asarray(True)
        for offset, size in zip(self.placement.local(at), self.size, strict=False):
            inside = inside & (np.abs(offset) <= size / 2 + TOLERANCE)
        return inside

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        sides = [abs(b - a) for a, b in zip(drag.start, drag.end, strict=True)]
        if drag.length < 1:
            sides = [min(40.0, drag.room // 4)] * len(sides)
        elif len(sides) == 3:
            # Drawn in a slice it has no depth: a circle becomes a ball, and a bar a plate.
            sides[min(reversed(range(3)), key=sides.__getitem__)] = max(sides)
        return {"center": midpoint(drag.start, drag.end), "size": [max(side, 1.0) for side in sides]}

    def _grips(self) -> dict[str, tuple[int, ...]]:
        """Corners and the middles of sides, as -1, 0 or 1 along each axis; a solid has one on each face."""
        grips = [grip for grip in itertools.product((-1, 0, 1), repeat=len(self.size)) if any(grip)]
        kept = [grip for grip in grips if not any(grip[2:]) or not any(grip[:2])]
        return {"box " + " ".join(map(str, grip)): grip for grip in kept}

    def handles(self) -> list[Handle]:
        return [
            Handle(
                key,
                self.placement.point(*(sign * size / 2 for sign, size in zip(grip, self.size, strict=True))),
            )
            for key, grip in self._grips().items()
        ]

    def dragged(self, key: str, to: Point) -> Changes:
        """The changes that bring a side or a corner to a point. The opposite side stays where it is."""
        size, shift = list(self.size), [0.0] * len(self.size)
        reached = self.placement.local(placed(self.center, to))
        for axis, sign in enumerate(self._grips()[key]):
            if sign:
                fixed = -sign * size[axis] / 2
                size[axis] = max(sign * (reached[axis] - fixed), 1.0)
                shift[axis] = fixed + sign * size[axis] / 2
        return {"center": self.placement.point(*shift), "size": size}


def points_bounds(points: tuple[Point, ...], reach: float = 0.0) -> Bounds:
    """A box round points in the xy plane."""
    return tuple((min(axis) - reach, max(axis) + reach) for axis in zip(*points, strict=False))[:2]


def covered_by(figure: BaseGeometry, at: Coordinates) -> NDArray[np.bool_]:
    """Which points lie in a figure of the xy plane; 1D points lie on y = 0."""
    figure = copy.copy(figure)  # Threads cannot share a prepared figure.
    shapely.prepare(figure)
    return np.asarray(shapely.intersects_xy(figure, at[0], at[1] if len(at) > 1 else 0.0))
