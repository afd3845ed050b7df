"""What a tool shows over the picture while it is used."""

import cmath
import math
from dataclasses import dataclass

from sca_desktop.gui.canvas.pointer import Viewpoint
from sca_desktop.scene import Point

Segment = tuple[complex, complex]


@dataclass(frozen=True)
class Feedback:
    """What a tool shows over the picture at one moment."""

    hovered: int | None = None
    """The element that a click would take."""
    grip: complex | None = None
    """The handle that a click would take."""
    marks: tuple[complex, ...] = ()
    """What has been snapped to."""
    guides: tuple[Segment, ...] = ()
    band: Segment | None = None
    """Opposite corners of a rubber band."""
    brush: float = 0.0
    """The width of a circle round the pointer, in cells."""
    readout: str = ""


def number(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def length_text(cells: float, viewpoint: Viewpoint) -> str:
    if viewpoint.lattice.scaled:
        return viewpoint.unit.format(cells, 4)
    return viewpoint.unit.format(round(cells, 1), 5 - 2 * viewpoint.unit.physical)


def position_text(point: Point, viewpoint: Viewpoint) -> str:
    if viewpoint.lattice.scaled:
        own = viewpoint.lattice.from_cells(viewpoint.rounded(point, 1e-3))
        places = (
            f"{name} = {round(at, 12) + 0.0:.5g} {viewpoint.unit.symbol}"
            for name, at in zip("xyz", own, strict=False)
        )
        return ", ".join(map(str.rstrip, places))
    place = length_text if viewpoint.unit.physical else lambda at, _: number(at)
    return ", ".join(f"{name} = {place(at, viewpoint)}" for name, at in zip("xyz", point, strict=False))


def span_text(offset: complex, viewpoint: Viewpoint) -> str:
    length = length_text(abs(offset), viewpoint)
    return length if viewpoint.is_line else f"{length}   {number(math.degrees(cmath.phase(offset)))}°"


def box_text(offset: complex, viewpoint: Viewpoint) -> str:
    sides = (offset.real, offset.imag)[: len(viewpoint.plane.axes)]
    return " × ".join(length_text(abs(side), viewpoint) for side in sides)
