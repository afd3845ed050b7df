from typing import Annotated, Literal, Self

from pydantic import model_validator

from sca_desktop.scene.element import LineElement, Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Number, about
from sca_desktop.scene.geometry import Changes, Drag
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style


@register_element
class WhichPath(LineElement):
    """Records whether the particle crosses a line. What has crossed cannot interfere with what has not."""

    tool = Tool("instruments", "Drag across one slit or one beam, from side to side", "Y", rank=2)
    style = Style.INSTRUMENT
    fewest_axes = 2

    type: Literal["which_path"] = "which_path"
    efficiency: Annotated[float, Number(low=0, high=1)] = about(
        "The chance that a crossing is recorded; fringes keep √(1 − efficiency) of their contrast", 1.0
    )

    @model_validator(mode="after")
    def _steady(self) -> Self:
        for place, value in self.leaves():
            if place[0] == "efficiency" and "t" in value.formula.names:
                raise FieldError(place, "cannot depend on t")
        return self

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.mark_crossings(self.start, self.end, self.efficiency)

    def draw(self, painter: Painter) -> None:
        start, end = self.start[:2], self.end[:2]
        painter.line([start, end], self.style)
        painter.marker(end, self.style)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        drag = drag.at_least(round(3 * drag.wavelength), 90)
        return {"start": drag.start[:2], "end": drag.end[:2]}
