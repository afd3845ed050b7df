from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.element import MaterialElement, ShapedElement, Tool, register_element
from sca_desktop.scene.fields import Number, Position, Vector, about, per_axis
from sca_desktop.scene.geometry import Bounds, Changes, Coordinates, Drag, Point
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style
from sca_desktop.scene.region import Region


@register_element
class Crystal(ShapedElement, MaterialElement):
    """A regular array of single reflecting cells."""

    tool = Tool("materials", "Drag out the crystal", "K", rank=4)
    style = Style.GUIDE
    of_the_lattice = True

    type: Literal["crystal"] = "crystal"
    spacing: Annotated[float | Point, Vector(Number(low=1), scalar=True)] = about(
        "From one atom to the next, along all axes or along each", 5.0, "cells"
    )
    origin: Position | None = about("Where one atom is; none means the grid's origin", None, "cells")

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_wall(_Atoms(self))

    def draw(self, painter: Painter) -> None:
        super().draw(painter)
        painter.area(_Atoms(self), Style.WALL)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return super().drawn(drag) | {"origin": [round(at) for at in drag.start]}


@dataclass(frozen=True)
class _Atoms(Region):
    """The whole cells that are nearest to the lattice's sites."""

    whole_cells = True

    crystal: Crystal

    def bounds(self) -> Bounds:
        return tuple((low - 0.5, high + 0.5) for low, high in self.crystal.region.bounds())

    def varies_along(self) -> int:
        return max(len(self.crystal.origin or (0, 0, 0)), self.crystal.region.varies_along())

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        cells = tuple(np.floor(axis + 0.5) for axis in at)
        inside = np.ones(np.broadcast_shapes(*map(np.shape, cells)), np.bool_)
        origins = self.crystal.origin or (0.0,) * len(at)
        for cell, origin, spacing in zip(
            cells, origins, per_axis(self.crystal.spacing, len(at)), strict=False
        ):
            site = origin + spacing * np.round((cell - origin) / spacing)
            inside &= np.floor(site + 0.5) == cell
        # The shape is asked only at the sites: a brush stroke with holes is slow to answer.
        if inside.any():
            sites = tuple(np.broadcast_to(cell, inside.shape)[inside] for cell in cells)
            inside[inside.copy()] = self.crystal.region.contains(sites)
        return inside
