import math
from typing import Annotated, Literal

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import Choice, Flag, about
from sca_desktop.scene.geometry import BeamSection, Changes, Drag
from sca_desktop.scene.protocols import LatticeBuilder, Style
from sca_desktop.scene.spin import SpinDirection

_SIGNS = {"any": 0, "left": -1, "right": 1}


@register_element
class Detector(ShapedElement):
    """Reports the probability inside it or, if it absorbs, all that it has taken."""

    tool = Tool("instruments", "Click on a beam, or drag out the detector", "D", rank=0)
    style = Style.INSTRUMENT
    reports = True

    type: Literal["detector"] = "detector"
    absorbing: Flag = about("Take what arrives; make it three wavelengths deep", False)
    heading: Annotated[str, Choice(tuple(_SIGNS))] = about(
        "Unless it absorbs: pictures count only the part of the wave that moves this way along x", "any"
    )
    spin: SpinDirection | None = about("With spin, it counts only the part along this direction", None, "°")

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        shape = super().drawn(drag)["shape"]
        if drag.length < 1 and "size" in shape:
            shape |= _fitted(drag, shape["size"][0])
        # One that lets the wave through would read 0 by the end of the run. But to take
        # one of two particles would end the other too.
        return {"shape": shape, "absorbing": drag.particles == 1}

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.probe_region(self.name, self.region, self.absorbing, _SIGNS[self.heading])


def _fitted(drag: Drag, usual: float) -> Changes:
    """The box that a click makes: deep enough to absorb the wave, and across the whole beam if on one."""
    depth = max(float(round(min(BeamSection.DEPTH * drag.wavelength, drag.room / 4))), usual)
    if not (beam := drag.beam):
        return {"size": [depth] * len(drag.start)}
    width = max(float(round(min(beam.width, drag.room))), usual)
    if drag.shape != "rectangle":  # A round one is too thin at its sides.
        depth = max(depth, width)
    center = tuple(round(at, 1) for at in beam.center)
    if any(abs(part) > math.sqrt(0.5) for part in beam.way[2:]):
        return {"center": center, "size": [width, width, depth]}
    angle = round(math.degrees(math.atan2(beam.way[1], beam.way[0])), 1) % 180
    size = [width, depth, width] if angle >= 90 else [depth, width, width]
    return {"center": center, "size": size[: len(center)], "angle": angle % 90}
