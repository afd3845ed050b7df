from typing import Literal

from sca_desktop.scene.element import LineElement, Tool
from sca_desktop.scene.protocols import Ink, LatticeBuilder


class Screen(LineElement):
    """Sums |ψ|² over the cycles, at unit steps along a line. It leaves the wave alone."""

    tool = Tool("instruments", "Drag from one end of the screen to the other", "C", rank=1)
    ink = Ink.INSTRUMENT
    reports = True

    type: Literal["screen"] = "screen"

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.probe_line(self.name, self.start, self.end)
