from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.fields import RealProfile, about
from sca_desktop.scene.formula import COORDINATES
from sca_desktop.scene.geometry import Changes, Coordinates, Drag
from sca_desktop.scene.shapes.base import Shape, register_shape


@register_shape
class FormulaShape(Shape):
    """The points where a condition holds."""

    gesture = "drag"

    type: Literal["formula"] = "formula"
    where: RealProfile = about("A condition on x, y and z, such as hypot(x - 50, y - 50) < 20")

    def own_axes(self) -> int:
        names = self.where.formula.names if self.where.formula else frozenset()
        return max((axis + 1 for axis, name in enumerate(COORDINATES) if name in names), default=0)

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        return np.asarray(self.where(at) != 0)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        """A disc round the start of the drag, as a formula to go on from."""
        radius = drag.length if drag.length >= 1 else min(20.0, drag.room / 8)
        squares = (
            f"({name} - {drag.written(at)})^2" for name, at in zip(COORDINATES, drag.start, strict=False)
        )
        return {"where": f"{' + '.join(squares)} < {drag.written(round(radius, 1))}^2"}
