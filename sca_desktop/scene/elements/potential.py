from typing import Any, Literal

from sca_desktop.scene.element import MaterialElement, ShapedElement, Tool, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import RealProfile, about, is_list
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class Potential(ShapedElement, MaterialElement):
    """A hill or a well of potential energy. Potentials add where they overlap."""

    tool = Tool(
        "materials", "Drag out its region. In 1D, drag below the axis for a well", "U", rank=1, signed="value"
    )
    style = Style.POTENTIAL

    type: Literal["potential"] = "potential"
    value: RealProfile = about(
        "May use x, y, z and t; a wave of 10 cells has an energy of 0.05", 0.03, "rad/cycle"
    )

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        if is_list(data.get("value")):
            raise FieldError(
                "value", 'must be a number or a formula; an array is the "values" of a sampled_potential'
            )
        return data

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_potential(self.region, self.value)
