import math
from typing import Literal

from sca_desktop.scene.element import Element, Tool, register_element
from sca_desktop.scene.fields import Flag, NonNegative, Position, Real, about
from sca_desktop.scene.geometry import Changes, Drag, Handle, Placement, Point
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style
from sca_desktop.scene.shapes.ellipse import Ellipse


@register_element
class Solenoid(Element):
    """A magnetic flux along +z. Paths that pass it on opposite sides differ in phase by 360° a quantum."""

    tool = Tool("fields", "Click for a thin solenoid, or drag out its radius", "O", rank=0, in_sight=True)
    fewest_axes = 2

    type: Literal["solenoid"] = "solenoid"
    center: Position = about("Where it pierces the plane", unit="cells")
    flux: Real = about("Half a quantum swaps bright and dark; whole quanta change nothing", 0.5, "h/q")
    radius: NonNegative = about("The field is uniform inside this radius", 0.0, "cells")
    shielded: Flag = about("Keep the wave out of the field, by making the disc a wall", False)

    def _disc(self) -> Ellipse:
        return Ellipse.around(self.center[:2], (self.radius, self.radius))

    def build(self, lattice: LatticeBuilder) -> None:
        # Bonds and sources' lines that cross a shielded disc must not feel the field in it.
        lattice.add_flux(self.center[:2], self.flux, 0.0 if self.shielded else self.radius)
        if self.shielded and self.radius:
            lattice.add_wall(self._disc())

    def draw(self, painter: Painter) -> None:
        if self.radius:
            painter.area(self._disc(), Style.WALL if self.shielded else Style.MAGNETIC)
        painter.marker(self.center[:2], Style.MAGNETIC)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        if drag.length >= 2:
            return {"center": drag.start[:2], "radius": round(drag.length, 1)}
        # A thin one acts at the middle between four cells, so it snaps there instead of to a cell.
        return {"center": tuple(along + 0.5 * (along % 1 == 0) for along in drag.start[:2]), "radius": 0.0}

    def handles(self) -> list[Handle]:
        center = self.center[:2]
        return [Handle("radius", Placement(center).point(self.radius), "size", center)] if self.radius else []

    def dragged(self, key: str, to: Point) -> Changes:
        return {"radius": round(math.dist(self.center[:2], to[:2]), 1)}
