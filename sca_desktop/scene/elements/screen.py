from typing import Annotated, Literal

from sca_desktop.scene.element import LineElement, Tool, register_element
from sca_desktop.scene.fields import Flag, Number, about
from sca_desktop.scene.protocols import LatticeBuilder, Style


@register_element
class Screen(LineElement):
    """Sums |ψ|² over the cycles, at unit steps along a line. It leaves the wave alone."""

    tool = Tool("instruments", "Drag from one end of the screen to the other", "C", rank=1)
    style = Style.INSTRUMENT
    reports = True

    type: Literal["screen"] = "screen"
    fraunhofer: Flag = about("Show the far-field curve of the nearest slits beside the pattern", False)
    hits: Flag = about("Show single particles as dots, drawn from the pattern with the run's seed", False)
    particles: Annotated[int, Number(low=1, high=100_000, whole=True)] = about(
        "For the hits: how many particles the sources send in one run", 10_000
    )

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.probe_line(self.name, self.start, self.end, self.particles * self.hits, self.fraunhofer)
