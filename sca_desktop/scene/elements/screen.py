import math
from typing import Annotated, Literal

from sca_desktop.scene.element import LineElement, Tool, register_element
from sca_desktop.scene.fields import Flag, Number, about
from sca_desktop.scene.geometry import TOLERANCE, Changes
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Style
from sca_desktop.scene.values import remembering

_USUAL_POINTS = 200


@register_element
class Screen(LineElement):
    """Gathers the density over time, along a line. It leaves the wave alone."""

    tool = Tool("instruments", "Drag from one end of the screen to the other", "C", rank=1)
    style = Style.INSTRUMENT
    reports = True

    type: Literal["screen"] = "screen"
    points: Annotated[int, Number(low=1, high=1_000_000, whole=True)] | None = about(
        "Its even steps, ends included; none means 200 in real units, and unit steps in lattice units",
        None,
        automatic=True,
    )
    fraunhofer: Flag = about("Show the far-field curve of the nearest slits beside the pattern", False)
    hits: Flag = about("Show single particles as dots, drawn from the pattern with the run's seed", False)
    particles: Annotated[int, Number(low=1, high=100_000, whole=True)] = about(
        "For the hits: how many particles the sources send in one run", 10_000
    )

    def in_cells(self, conversion: Conversion) -> Changes:
        if self.points or not conversion.scale.scaled:
            return {}
        if conversion.real:
            return {"points": _USUAL_POINTS if self.length else 1}
        steps = math.floor(self.length + TOLERANCE)
        last = tuple(
            a + (b - a) * steps / (self.length or 1) for a, b in zip(self.start, self.end, strict=True)
        )
        return {
            "points": steps + 1,
            "end": tuple(map(remembering, self.end, conversion.scale.to_cells(last))),
        }

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.probe_line(
            self.name, self.start, self.end, self.particles * self.hits, self.fraunhofer, self.points
        )
