from typing import Literal

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import Flag, about
from sca_desktop.scene.geometry import Changes, Drag
from sca_desktop.scene.protocols import LatticeBuilder, Style

_SIGNS = {"any": 0, "left": -1, "right": 1}


@register_element
class Detector(ShapedElement):
    """Reports the probability inside it or, if it absorbs, all that it has taken."""

    tool = Tool("instruments", "Drag out the detector", "D", rank=0)
    style = Style.INSTRUMENT
    reports = True

    type: Literal["detector"] = "detector"
    absorbing: Flag = about("Take what arrives; make it three wavelengths deep", False)
    heading: Literal["any", "left", "right"] = about(
        "Unless it absorbs: pictures count only the part of the wave that moves this way along x", "any"
    )

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        # One that lets the wave through would read 0 by the end of the run.
        return {**super().drawn(drag), "absorbing": True}

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.probe_region(self.name, self.region, self.absorbing, _SIGNS[self.heading])
