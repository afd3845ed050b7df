from typing import Literal

from sca_desktop.scene.element import MaterialElement, ShapedElement, Tool, register_element
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class Wall(ShapedElement, MaterialElement):
    """Cells that the wave cannot enter."""

    tool = Tool("materials", "Drag out the wall", "W", rank=0)
    style = Style.WALL

    type: Literal["wall"] = "wall"

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_wall(self.region)
