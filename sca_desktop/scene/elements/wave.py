from typing import Annotated, Any, Literal

from numpy.typing import NDArray

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.fields import Varying, about
from sca_desktop.scene.formula import BOTH_PLACES, COORDINATES
from sca_desktop.scene.geometry import Changes, Coordinates, Drag
from sca_desktop.scene.source import InitialState
from sca_desktop.scene.values import Profile


@register_element
class Wave(InitialState):
    """Any initial state, as a formula."""

    tool = Tool("sources", "Click to start from a Gaussian there, then edit its formula", "Shift+W")

    type: Literal["wave"] = "wave"
    formula: Annotated[Profile, Varying(real=False, also=BOTH_PLACES)] = about(
        "ψ in x, y and z, or for two particles in x1 and x2; i is the imaginary unit"
    )

    @property
    def is_joint(self) -> bool:
        return self.formula.coordinates == BOTH_PLACES

    def wave(self, at: Coordinates) -> NDArray[Any]:
        return self.formula(at)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        squares = " + ".join(
            f"({name} - {drag.written(at)})^2" for name, at in zip(COORDINATES, drag.start, strict=False)
        )
        divisor = round(2 * max(drag.length, 15) ** 2) * (drag.cell or 1.0) ** 2
        return {"formula": f"exp(-({squares}) / {divisor:.9g})"}
