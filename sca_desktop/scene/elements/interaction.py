from typing import Annotated, Literal, Self

from pydantic import model_validator

from sca_desktop.scene.element import Element, Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Varying, about
from sca_desktop.scene.formula import DISTANCE
from sca_desktop.scene.geometry import Changes, Drag
from sca_desktop.scene.protocols import LatticeBuilder
from sca_desktop.scene.values import Profile

_USUAL_RANGE, _USUAL_HEIGHT = 4.0, 0.1


@register_element
class Interaction(Element):
    """A potential energy between two particles, which depends on their distance. Several add up."""

    tool = Tool(
        "fields",
        "Drag out its range. Drag below the axis for an attraction",
        "Shift+I",
        rank=9,
        signed="value",
    )
    for_pairs = True

    type: Literal["interaction"] = "interaction"
    value: Annotated[Profile, Varying(also=DISTANCE)] = about(
        "A formula in the distance r, which may use t; above 0 it repels", unit="rad/cycle"
    )

    @model_validator(mode="after")
    def _has_no_place(self) -> Self:
        if not self.value.uniform and self.value.coordinates != DISTANCE:
            raise FieldError("value", 'depends only on the distance "r" between the particles, not on "x"')
        return self

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_interaction(self.value)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        reach = (drag.length if drag.length >= 1 else _USUAL_RANGE) * (drag.cell or 1.0)
        return {"value": f"{_USUAL_HEIGHT * drag.energy:.2g} * exp(-(r / {reach:.3g})^2)"}
