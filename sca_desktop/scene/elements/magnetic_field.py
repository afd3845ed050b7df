from typing import Annotated, Literal

from pydantic import field_validator

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import NumberOrProfile, about
from sca_desktop.scene.protocols import LatticeBuilder, Style
from sca_desktop.scene.values import Profile, formula_of


@register_element
class MagneticField(ShapedElement):
    """A magnetic field along +z. A wave of length λ circles at a radius of 1/(λ·value)."""

    tool = Tool("fields", "Drag out the region of the field", "G", rank=1)
    style = Style.MAGNETIC
    fewest_axes = 2

    type: Literal["magnetic_field"] = "magnetic_field"
    value: Annotated[float | Profile, NumberOrProfile()] = about(
        "The flux through each cell; may use x, y and t", 0.002, "h/q per cell"
    )

    @field_validator("value")
    @classmethod
    def _has_no_divergence(cls, value: float | Profile) -> float | Profile:
        if (formula := formula_of(value)) and "z" in formula.names:
            raise ValueError("may not use z: a field along z that varies with z would need magnetic charges")
        return value

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_magnetic_field(self.region, self.value)
