from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.fields import NonNegative, Number, about
from sca_desktop.scene.geometry import (
    TOLERANCE,
    Bounds,
    Changes,
    Coordinates,
    Drag,
    Handle,
    Point,
)
from sca_desktop.scene.plate import Plate
from sca_desktop.scene.protocols import LatticeBuilder, Openings, Painter, Style
from sca_desktop.scene.region import Region


@register_element
class Slits(Plate):
    """A wall with evenly spaced openings."""

    tool = Tool("optics", "Drag from one end of the wall to the other", "S", rank=2, in_sight=True)
    fewest_axes = 2

    type: Literal["slits"] = "slits"
    count: Annotated[int, Number(low=0, high=2000, whole=True)] = about("The number of openings", 2)
    width: NonNegative = about("The width of each opening; 0 shuts them", 10.0, "cells")
    separation: NonNegative = about("From the middle of one opening to the next", 40.0, "cells")

    @property
    def reach(self) -> float:
        """From the centre to the middle of the outermost opening."""
        return (self.count - 1) * self.separation / 2

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_wall(_PiercedWall(self))
        if self.count and self.width:
            lattice.note_openings(
                Openings(self.center[:2], self.angle, self.count, self.width, self.separation)
            )
        if self.thickness < 1 and not lattice.setting.exact:
            lattice.warn("thickness", "a wall thinner than one cell may leak")
        if 0 < self.width < 1:
            lattice.warn("width", "an opening narrower than one cell may stay shut")

    def draw(self, painter: Painter) -> None:
        painter.area(_PiercedWall(self), Style.WALL)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        drag = drag.at_least(min(200, drag.room), 90)
        place = cls.between(drag.start, drag.end)
        unit = max(min(round(drag.wavelength), round(place["length"] / 8)), 1)
        return place | {"width": unit, "separation": 4 * unit}

    def handles(self) -> list[Handle]:
        ends = super().handles()
        width = [Handle("width", self.placement.point(self.reach + self.width / 2))] if self.count else []
        return (
            ends
            + width
            + ([Handle("separation", self.placement.point(-self.reach))] if self.count > 1 else [])
        )

    def dragged(self, key: str, to: Point) -> Changes:
        along = self.placement.local(to)[0]
        if key == "width":
            return {"width": max(round(2 * (along - self.reach), 1), 0.0)}
        if key == "separation":
            return {"separation": round(abs(2 * along / (self.count - 1)), 1)}
        return super().dragged(key, to)


@dataclass(frozen=True)
class _PiercedWall(Region):
    """The wall of `Slits`, without its openings.

    Unlike in a shape with holes, the rim of an opening is wall.
    """

    slits: Slits

    def bounds(self) -> Bounds:
        return self.slits.body().bounds()

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        slits, wall = self.slits, self.slits.body().contains(at)
        if slits.count == 0:
            return wall
        from_first = slits.placement.local(at)[0] + slits.reach
        nearest = np.round(from_first / max(slits.separation, TOLERANCE)).clip(0, slits.count - 1)
        return np.asarray(
            wall & (np.abs(from_first - nearest * slits.separation) >= slits.width / 2 - TOLERANCE)
        )

    def outline(self) -> BaseGeometry | None:
        slits = self.slits
        middles = (n * slits.separation - slits.reach for n in range(slits.count if slits.width else 0))
        openings = [slits.piece(middle, slits.width, slits.thickness + 2).figure() for middle in middles]
        wall = self.slits.body().figure()
        return shapely.difference(wall, shapely.union_all(openings)) if openings else wall
