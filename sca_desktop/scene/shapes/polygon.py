from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import model_validator
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import PointList, about
from sca_desktop.scene.geometry import TOLERANCE, Bounds, Changes, Coordinates, Drag, Handle, Point, placed
from sca_desktop.scene.shapes.base import Shape, covered_by, points_bounds, register_shape

_MOST_HANDLES = 100
_MOST_PIECES = 2000
"""An outline that its crossings cut into more is not worked out."""


@register_shape
class Polygon(Shape):
    """A closed figure in the xy plane."""

    gesture = "clicks"

    type: Literal["polygon"] = "polygon"
    points: Annotated[tuple[Point, ...], PointList(fewest=3)] = about("Its corners, in order", unit="cells")

    @model_validator(mode="after")
    def _in_a_plane(self) -> Self:
        if any(len(point) != 2 for point in self.points):
            raise FieldError("points", "a polygon needs two coordinates for each corner")
        return self

    def bounds(self) -> Bounds:
        return points_bounds(self.points)

    def figure(self) -> BaseGeometry | None:
        # Sides may cross; the parts that they enclose an odd number of times are inside.
        polygon = shapely.Polygon(self.points)
        if not polygon.is_valid and shapely.get_num_geometries(shapely.node(polygon.exterior)) > _MOST_PIECES:
            return None
        return shapely.buffer(shapely.make_valid(polygon), TOLERANCE, quad_segs=1, join_style="mitre")

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        return covered_by(_area(self), at)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"points": [point[:2] for point in drag.points]}

    def handles(self) -> list[Handle]:
        if len(self.points) > _MOST_HANDLES:
            return []
        return [Handle(str(n), point, "end", self.points[n - 1]) for n, point in enumerate(self.points)]

    def dragged(self, key: str, to: Point) -> Changes:
        return {
            "points": [placed(point, to) if str(n) == key else point for n, point in enumerate(self.points)]
        }


@lru_cache(maxsize=32)
def _area(polygon: Polygon) -> BaseGeometry:
    figure = polygon.figure()
    return shapely.Polygon(polygon.points) if figure is None else figure
