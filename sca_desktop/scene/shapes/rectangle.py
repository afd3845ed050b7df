from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.geometry import Coordinates
from sca_desktop.scene.shapes.base import BoxShape, register_shape


@register_shape
class Rectangle(BoxShape):
    """An interval in 1D, a rectangle in 2D, a box in 3D."""

    type: Literal["rectangle"] = "rectangle"

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        return self.in_box(at)

    def figure(self) -> BaseGeometry | None:
        return shapely.multipoints(self.corners()).convex_hull if len(self.size) == 2 else None

    def share(self, cells: Coordinates) -> NDArray[np.float64]:
        if self.minus or self.angle % 90:
            return super().share(cells)
        share = np.asarray(1.0)
        for axis, (low, high) in zip(cells, self.bounds(), strict=False):
            share = share * (np.minimum(axis + 0.5, high) - np.maximum(axis - 0.5, low)).clip(0, 1)
        return share
