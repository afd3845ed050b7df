from typing import Annotated, Literal

from sca_desktop.scene.element import Element, Tool, register_element
from sca_desktop.scene.fields import Number, Position, TextLine, about
from sca_desktop.scene.geometry import Changes, Drag
from sca_desktop.scene.protocols import Painter, Style


@register_element
class Label(Element):
    """A line of text. It does nothing to the wave."""

    tool = Tool("notes", "Click where the text goes, then type it", "T", rank=0)

    type: Literal["label"] = "label"
    text: TextLine = about("Plain text", "Label")
    center: Position = about("Its middle", unit="cells")
    scale: Annotated[float, Number(low=0.3, high=10)] = about(
        "The size of the letters, against the usual", 1.0
    )

    def draw(self, painter: Painter) -> None:
        painter.text(self.center, self.text, Style.NOTE, self.scale)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"center": drag.end}
