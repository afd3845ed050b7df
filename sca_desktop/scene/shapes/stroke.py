import math
from typing import Annotated, Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.fields import PointList, Positive, about
from sca_desktop.scene.geometry import TOLERANCE, Bounds, Changes, Coordinates, Drag, Point, planar
from sca_desktop.scene.shapes.base import Shape, covered_by, points_bounds

_SIDES_PER_QUARTER = 16


class Stroke(Shape):
    """The trail of a round brush in the xy plane."""

    gesture = "freehand"

    type: Literal["stroke"] = "stroke"
    points: Annotated[tuple[Point, ...], PointList(fewest=1)] = about("The path of the brush", unit="cells")
    width: Positive = about("The diameter of the brush", 6.0, "cells")

    def bounds(self) -> Bounds:
        return points_bounds(self.points, self.width / 2)

    def _path(self) -> BaseGeometry:
        points = [planar(point) for point in self.points]
        return shapely.LineString(points) if len(set(points)) > 1 else shapely.Point(points[0])

    def _widened(self, radius: float) -> BaseGeometry:
        return shapely.buffer(self._path(), radius, quad_segs=_SIDES_PER_QUARTER)

    def figure(self) -> BaseGeometry | None:
        return self._widened(self.width / 2) if len(self.points[0]) > 1 else None

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        # Polygons only approximate the round ends, so the points close to the rim are measured exactly.
        radius, slack = self.width / 2, 2 * (1 - math.cos(math.pi / _SIDES_PER_QUARTER)) + 0.01
        inside = np.array(covered_by(self._widened(radius * (1 - slack)), at))
        doubtful = covered_by(self._widened(radius * (1 + slack)), at) & ~inside
        x, y = np.broadcast_arrays(at[0], at[1] if len(at) > 1 else 0.0)
        path = self._path()
        shapely.prepare(path)
        inside[doubtful] = shapely.dwithin(path, shapely.points(x[doubtful], y[doubtful]), radius + TOLERANCE)
        return inside

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        points = np.array([planar(point) for point in drag.points])
        if len(points) > 2:
            points = shapely.get_coordinates(shapely.simplify(shapely.LineString(points), 0.25))
        return {"points": points[:, : len(drag.start)].round(2).tolist(), "width": drag.brush}
