import math
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from sca_desktop.scene.element import Tool, check_ends, end_handles, register_element
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Number, Position, Positive, about
from sca_desktop.scene.geometry import Changes, Drag, Handle, Placement, Point, midpoint, placed
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Painter, Style
from sca_desktop.scene.scale import EMITTER_RATE
from sca_desktop.scene.source import Source, warn_of_aliasing
from sca_desktop.scene.values import remembering


@register_element
class Emitter(Source):
    """A continuous source at a point or along a line, switched on smoothly."""

    tool = Tool("sources", "Click for a point source, or drag for a line source", "E", rank=1)
    alternatives = ((("center",), ("start", "end")), (("wavelength",), ("energy",)))

    type: Literal["emitter"] = "emitter"
    center: Position | None = about("Where a point source is; or give start and end", None, "cells")
    start: Position | None = about("One end of a line source", None, "cells")
    end: Position | None = about("Its other end", None, "cells")
    wavelength: Annotated[float, Number(low=2, in_cells=True)] | None = about(
        "The wavelength that it sends out; in lattice units 10", None, "cells"
    )
    energy: Positive | None = about(
        "The kinetic energy that it sends out, in place of a wavelength", None, "rad/cycle"
    )

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        return (
            data | {"wavelength": 10.0}
            if data.get("wavelength") is None and data.get("energy") is None
            else data
        )

    def in_cells(self, conversion: Conversion) -> Changes:
        scale, changes = conversion.scale, {}
        if scale.scaled:
            rate = scale.time_step / (EMITTER_RATE if conversion.real else 1)
            changes["amplitude"] = remembering(self.amplitude, self.amplitude * math.sqrt(rate))
        if self.energy is None:
            return changes
        wavelength = conversion.wavelength(self.energy, self.pivot())
        return changes | {"wavelength": remembering(self.energy, wavelength), "energy": None}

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
    def own_wavelength(self) -> float | None:
        return self.wavelength

    def restated(self) -> Changes:
        if self.center is None:
            return {"center": self.pivot()}
        across, reach = Placement(self.center, 90), 3 * (self.wavelength or 1.0)
        return {"start": across.point(-reach), "end": across.point(reach)}

    def equivalents(self, conversion: Conversion) -> Changes:
        if self.wavelength:
            return self.restated() | {"energy": conversion.energy(self.wavelength, self.pivot())}
        return self.restated() | {"wavelength": conversion.wavelength(self.energy or 1.0, self.pivot())}

    def build(self, lattice: LatticeBuilder) -> None:
        assert self.wavelength, "an energy is a wavelength in cells"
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
