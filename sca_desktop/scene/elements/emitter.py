import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from sca_desktop.scene.element import Tool, check_ends, end_handles, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Number, Position, about
from sca_desktop.scene.geometry import Changes, Drag, Handle, Placement, Point, midpoint, placed
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style
from sca_desktop.scene.source import Source, warn_of_aliasing


@register_element
class Emitter(Source):
    """A continuous source at a point or along a line, switched on smoothly."""

    tool = Tool("sources", "Click for a point source, or drag for a line source", "E", rank=1)
    alternatives = (("center",), ("start", "end"))

    type: Literal["emitter"] = "emitter"
    center: Position | None = about("Where a point source is; or give start and end", None, "cells")
    start: Position | None = about("One end of a line source", None, "cells")
    end: Position | None = about("Its other end", None, "cells")
    wavelength: Annotated[float, Number(low=2)] = about("The wavelength that it sends out", 10.0, "cells")

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if self.start and self.end:
            check_ends(self.start, self.end)
        elif self.start or self.end:
            raise FieldError("end" if self.start else "start", "is required for a line source")
        elif not self.center:
            raise FieldError("center", "is required, unless start and end are given")
        return self

    @property
    def ends(self) -> tuple[Point, Point]:
        return self.center or self.start or (), self.center or self.end or ()

    @property
    def own_wavelength(self) -> float:
        return self.wavelength

    def restated(self) -> Changes:
        if self.center is None:
            return {"center": self.pivot()}
        across = Placement(self.center, 90)
        return {"start": across.point(-3 * self.wavelength), "end": across.point(3 * self.wavelength)}

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.drive(*self.ends, self.wavelength, self.weight)
        warn_of_aliasing(lattice, "wavelength", 2 * math.pi / self.wavelength)

    def draw(self, painter: Painter) -> None:
        if self.center:
            painter.marker(self.center, Style.SOURCE)
        else:
            painter.line(self.ends, Style.SOURCE)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        is_line = drag.length >= 2 and len(drag.start) > 1
        place: Changes = {"start": drag.start, "end": drag.end} if is_line else {"center": drag.start}
        return place | {"wavelength": max(drag.wavelength, 2.0)}

    def handles(self) -> list[Handle]:
        return [] if self.center else end_handles(*self.ends)

    def dragged(self, key: str, to: Point) -> Changes:
        return {key: placed(getattr(self, key), to)}

    def pivot(self) -> Point:
        return midpoint(*self.ends)
