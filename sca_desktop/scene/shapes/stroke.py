import math
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.fields import PointList, Positive, about
from sca_desktop.scene.geometry import TOLERANCE, Bounds, Changes, Coordinates, Drag, Point, planar
from sca_desktop.scene.shapes.base import Shape, covered_by, points_bounds, register_shape

_SIDES_PER_QUARTER = 16
_SIDES_AT_ONCE = 32


@register_shape
class Stroke(Shape):
    """The trail of a round brush in the xy plane."""

    gesture = "freehand"

    type: Literal["stroke"] = "stroke"
    points: Annotated[tuple[Point, ...], PointList(fewest=1)] = about("The path of the brush", unit="cells")
    width: Positive = about("The diameter of the brush", 6.0, "cells")

    def bounds(self) -> Bounds:
        return points_bounds(self.points, self.width / 2)

    def figure(self) -> BaseGeometry | None:
        return _widened(self.points, self.width / 2) if len(self.points[0]) > 1 else None

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        # Polygons only approximate the round ends, so the points close to the rim are measured exactly.
        radius, slack = self.width / 2, 2 * (1 - math.cos(math.pi / _SIDES_PER_QUARTER)) + 0.01
        inside = np.array(covered_by(_widened(self.points, radius * (1 - slack)), at))
        doubtful = covered_by(_widened(self.points, radius * (1 + slack)), at) & ~inside
        x, y = np.broadcast_arrays(at[0], at[1] if len(at) > 1 else 0.0)
        path = _path(self.points)
        shapely.prepare(path)
        inside[doubtful] = shapely.dwithin(path, shapely.points(x[doubtful], y[doubtful]), radius + TOLERANCE)
        return inside

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        points = np.array([planar(point) for point in drag.points])
        if len(points) > 2:
            points = shapely.get_coordinates(shapely.simplify(shapely.LineString(points), 0.25))
        return {"points": points[:, : len(drag.start)].round(2).tolist(), "width": drag.brush}


def _path(points: tuple[Point, ...]) -> BaseGeometry:
    flat = [planar(point) for point in points]
    return shapely.LineString(flat) if len(set(flat)) > 1 else shapely.Point(flat[0])


@lru_cache(maxsize=96)
def _widened(points: tuple[Point, ...], radius: float) -> BaseGeometry:
    """The area that a brush covers along a path.

    It is made piece by piece, as a whole scribble takes minutes.
    """
    firsts = range(0, max(len(points) - 1, 1), _SIDES_AT_ONCE)
    pieces = [_path(points[first : first + _SIDES_AT_ONCE + 1]) for first in firsts]
    return shapely.union_all(shapely.buffer(pieces, radius, quad_segs=_SIDES_PER_QUARTER))
