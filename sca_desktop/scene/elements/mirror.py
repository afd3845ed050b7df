from typing import Literal

from sca_desktop.scene.element import LineElement, MaterialElement, Tool, register_element
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class Mirror(LineElement, MaterialElement):
    """A perfect mirror of no thickness: it cuts every bond that it crosses or touches."""

    tool = Tool("optics", "Drag from end to end, or click for one at 45°", "M", rank=0, in_sight=True)
    style = Style.MIRROR

    type: Literal["mirror"] = "mirror"

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.cut_bonds([self.start, self.end])
