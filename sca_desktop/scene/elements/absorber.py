from typing import Literal

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import NonNegative, about
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class Absorber(ShapedElement):
    """Removes probability. It is graded from its rim, and reflects little if three wavelengths deep."""

    tool = Tool("materials", "Drag out the absorber", "A", rank=3)
    style = Style.ABSORBER

    type: Literal["absorber"] = "absorber"
    strength: NonNegative = about("The rate at which the amplitude falls deep inside", 0.08, "1/cycle")

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.damp(self.region, self.strength)
