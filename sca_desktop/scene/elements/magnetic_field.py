from typing import Literal

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import Real, about
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class MagneticField(ShapedElement):
    """A uniform magnetic field along +z. A wave of length λ circles at a radius of 1/(λ·value)."""

    tool = Tool("fields", "Drag out the region of the field", "G", rank=1)
    style = Style.MAGNETIC
    fewest_axes = 2

    type: Literal["magnetic_field"] = "magnetic_field"
    value: Real = about("The flux through each cell", 0.002, "h/q per cell")

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_magnetic_field(self.region, self.value)
