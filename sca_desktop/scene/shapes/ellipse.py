from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.geometry import TOLERANCE, Coordinates, Point, heading
from sca_desktop.scene.shapes.base import BoxShape, register_shape

_TURN = np.linspace(0, 2 * np.pi, 256, endpoint=False)


@register_shape
class Ellipse(BoxShape):
    """An ellipse in 2D, an ellipsoid in 3D."""

    type: Literal["ellipse"] = "ellipse"

    @classmethod
    def around(cls, center: Point, radii: Point) -> "Ellipse":
        """The ellipse with these radii, for an element's own use: its numbers are not checked again."""
        return cls.model_construct(center=center, size=tuple(2 * radius for radius in radii))

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        pairs = zip(self.placement.local(at), self.size, strict=False)
        return np.asarray(sum((offset / (size / 2 + TOLERANCE)) ** 2 for offset, size in pairs) <= 1)

    def figure(self) -> BaseGeometry | None:
        if len(self.size) != 2:
            return None
        along, across = self.size[0] / 2 * np.cos(_TURN), self.size[1] / 2 * np.sin(_TURN)
        cos, sin = heading(self.angle)
        ring = np.column_stack([cos * along - sin * across, sin * along + cos * across]) + self.center
        return shapely.LineString(ring).convex_hull
