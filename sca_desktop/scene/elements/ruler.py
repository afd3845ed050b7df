from typing import Literal

from sca_desktop.scene.element import LineElement, Tool, register_element
from sca_desktop.scene.geometry import Changes, Drag
from sca_desktop.scene.protocols import Painter, Style


@register_element
class Ruler(LineElement):
    """Shows a distance. It does nothing to the wave."""

    tool = Tool("notes", "Drag along the distance to measure", "J", rank=1)
    style = Style.NOTE

    type: Literal["ruler"] = "ruler"

    def draw(self, painter: Painter) -> None:
        middle = self.pivot()
        painter.arrow(middle, self.start, self.style)
        painter.arrow(middle, self.end, self.style)
        painter.distance(middle, round(self.length, 1), self.style)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        drag = drag.at_least(50, 0)
        return {"start": drag.start, "end": drag.end}
