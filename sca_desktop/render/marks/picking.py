"""What a click can take."""

import shapely
from shapely.geometry.base import BaseGeometry

from sca_desktop.render.frame import Panel
from sca_desktop.render.marks.sketch import TEXT_PIXELS, Mark, marks_of, torus_of
from sca_desktop.scene import Scene, unit_of

_LETTER_WIDTH = 0.56
_LINE_HEIGHT = 1.3


def footprint(
    scene: Scene, index: int, panel: Panel, pixel: tuple[float, float] = (0.0, 0.0)
) -> BaseGeometry:
    """What an element draws in a panel, in its u and v; empty if nothing.

    Text keeps its size on the screen, so it is a point unless `pixel` gives a pixel's size in u and v.
    """
    marks = marks_of(scene.elements[index], panel, unit_of(scene, "cells"), torus_of(scene))
    parts = [_covered(mark, pixel) for mark in marks]
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _covered(mark: Mark, pixel: tuple[float, float]) -> BaseGeometry:
    if not mark.text or not all(pixel):
        return mark.geometry
    rows, (u, v, *_) = mark.text.splitlines(), mark.geometry.bounds
    half = TEXT_PIXELS * mark.size / 2
    across = half * _LETTER_WIDTH * max(map(len, rows)) * abs(pixel[0])
    up = half * _LINE_HEIGHT * len(rows) * abs(pixel[1])
    return shapely.box(u - across, v - up, u + across, v + up)
