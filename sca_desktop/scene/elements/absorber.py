from typing import Annotated, Literal

from sca_desktop.scene.element import MaterialElement, ShapedElement, Tool, register_element
from sca_desktop.scene.fields import NumberOrProfile, about
from sca_desktop.scene.protocols import LatticeBuilder, Style
from sca_desktop.scene.values import Profile


@register_element
class Absorber(ShapedElement, MaterialElement):
    """Removes probability. It is graded from its rim, and reflects little if three wavelengths deep."""

    tool = Tool("materials", "Drag out the absorber", "A", rank=3)
    style = Style.ABSORBER

    type: Literal["absorber"] = "absorber"
    strength: Annotated[float | Profile, NumberOrProfile(low=0)] = about(
        "The rate at which the amplitude falls deep inside; may use x, y, z and t", 0.08, "1/cycle"
    )

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.damp(self.region, self.strength)
