from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.fields import RealProfile, about
from sca_desktop.scene.formula import COORDINATES
from sca_desktop.scene.geometry import Coordinates
from sca_desktop.scene.shapes.base import Shape


class FormulaShape(Shape):
    """The points where a condition holds."""

    type: Literal["formula"] = "formula"
    where: RealProfile = about("A condition on x, y and z, such as hypot(x - 50, y - 50) < 20")

    def own_axes(self) -> int:
        names = self.where.formula.names if self.where.formula else frozenset()
        return max((axis + 1 for axis, name in enumerate(COORDINATES) if name in names), default=0)

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        return np.asarray(self.where(at) != 0)
