from typing import Literal

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import RealProfile, about
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class Medium(ShapedElement):
    """A region with another θ, as if the particle had another mass there."""

    tool = Tool("materials", "Drag out the medium", "N", rank=2)
    style = Style.MEDIUM

    type: Literal["medium"] = "medium"
    theta: RealProfile = about(
        "A lower θ is a heavier, slower particle; may use x, y, z and t", "pi/38", "rad"
    )

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.set_theta(self.region, self.theta)
