"""What an element draws in a panel, as geometry that painting and picking share."""

import itertools
import operator
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from sca_desktop.lattice import Domain, period_shifts
from sca_desktop.render.frame import Panel, PanelExtent, Plane
from sca_desktop.render.marks.cache import weakly_cached
from sca_desktop.render.marks.tracing import Stipple, section
from sca_desktop.scene import Element, Everywhere, FlatRectangle, Point, Region, Scene, Style, Unit

TEXT_PIXELS = 13
MarkForm = Literal["line", "arrow", "area", "rim", "marker", "text"]

_CELLS = Unit("cells", "cells")
_THIN_SURFACES = (Style.MIRROR, Style.SPLITTER)
_RIBBON = 0.05
"""In 1D a source's area is a ribbon on the axis, with this share of the panel's height."""


@dataclass(frozen=True, eq=False)
class Mark:
    """One piece of an element's drawing in a panel, before it is painted."""

    form: MarkForm
    style: Style
    geometry: BaseGeometry
    """In the panel's u and v."""
    aside: bool = False
    """Whether it lies off the slice, and is seen from afar."""
    text: str = ""
    size: float = 1.0
    stipple: Stipple | None = None
    """What is inside a rim."""


def marks_of(
    element: Element, panel: Panel, length: Unit = _CELLS, torus: Domain | None = None
) -> tuple[Mark, ...]:
    """`length` is the unit that distances are written in. Lines and areas wrap round a `torus`."""
    return _marks(element, panel.plane, panel.extent, length, torus) if panel.plane else ()


def torus_of(scene: Scene) -> Domain | None:
    """The scene's grid, if elements wrap round an edge of it."""
    grid = scene.grid
    if not (scene.physics.exact and "periodic" in grid.edge_per_axis):
        return None
    return Domain(grid.size, grid.edge_per_axis, (0,) * grid.axes, exact=True)


@weakly_cached
def _marks(
    element: Element, plane: Plane, extent: PanelExtent, length: Unit, torus: Domain | None
) -> tuple[Mark, ...]:
    sketch = _Sketch(plane, extent, length, torus)
    with suppress(ValueError):
        element.draw(sketch)
    return tuple(mark for mark in sketch.marks if not mark.geometry.is_empty)


class _Sketch:
    """The `Painter` that elements draw on."""

    def __init__(self, plane: Plane, extent: PanelExtent, length: Unit, torus: Domain | None) -> None:
        self._plane, self._extent, self._length, self._torus = plane, extent, length, torus
        self.marks: list[Mark] = []

    def line(self, points: Sequence[Point], style: Style) -> None:
        for shift in self._shifts(points) if points else ():
            self._line([tuple(map(operator.add, point, shift)) for point in points], style)

    def _line(self, points: Sequence[Point], style: Style) -> None:
        if len(self._plane.axes) == 1:
            places = sorted({points[0][0], points[-1][0]})
            if len(places) == 1 or style in _THIN_SURFACES:
                self._uprights(places, style)
                return
        elif len(points[0]) < 3 or style in _THIN_SURFACES:
            points = [point[:2] for point in points]
            if 2 in self._plane.axes:
                self._cut_surface(points, style)
                return
        self.marks.append(Mark("line", style, self._path(points), self._aside(points)))

    def arrow(self, start: Point, end: Point, style: Style) -> None:
        if (path := self._path([start, end])).length:
            self.marks.append(Mark("arrow", style, path, self._aside([start])))
        else:
            self.marker(start, style)

    def area(self, region: Region, style: Style) -> None:
        left, bottom, right, top = extent = self._extent
        if len(self._plane.axes) == 1 and style is Style.SOURCE:
            extent = left, _RIBBON * bottom, right, _RIBBON * top
        if not isinstance(region, Everywhere):
            # A shape whose formula fails gets the rim, by which it can still be picked and mended.
            with suppress(ValueError):
                found = section(region, self._plane, extent)
                if isinstance(found, Stipple):
                    self.marks.append(Mark("rim", style, shapely.box(*found.extent).exterior, stipple=found))
                else:
                    self.marks.append(Mark("area", style, found))
                    self._wrapped_areas(region, style, extent)
                return
        self.marks.append(Mark("rim", style, shapely.box(*self._extent).exterior))

    def flat(self, rectangle: FlatRectangle, style: Style) -> None:
        normal = 3 - sum(self._plane.axes)
        if ends := rectangle.cut(normal, self._plane.through[normal]):
            self.marks.append(Mark("line", style, self._path(ends)))
        else:
            corners = list(map(tuple, rectangle.corners.tolist()))
            self.marks.append(Mark("line", style, self._path([*corners, corners[0]]), self._aside(corners)))

    def _wrapped_areas(self, region: Region, style: Style, extent: PanelExtent) -> None:
        left, bottom, right, top = extent
        for shift in self._shifts(list(zip(*region.bounds(), strict=True)))[1:]:
            u, v = self._plane.to_panel(shift)
            plane = replace(self._plane, through=tuple(map(operator.sub, self._plane.through, shift)))
            found = section(region, plane, (left - u, bottom - v, right - u, top - v))
            if not isinstance(found, Stipple):
                self.marks.append(Mark("area", style, affinity.translate(found, u, v)))

    def _shifts(self, points: Sequence[Point]) -> list[Point]:
        """None at all, and then the whole periods that bring some of a path onto the grid."""
        shifts = period_shifts(self._torus, points) if self._torus and points else []
        return [(0.0,) * 3, *((*shift, 0.0, 0.0)[:3] for shift in shifts if any(shift))]

    def marker(self, center: Point, style: Style) -> None:
        if len(center) == 2 and 2 in self._plane.axes:
            self._uprights([center[self._plane.axes[0]]], style, aside=self._aside([center]))
        else:
            self.marks.append(Mark("marker", style, self._point(center), self._aside([center])))

    def text(self, center: Point, text: str, style: Style, scale: float = 1.0) -> None:
        if len(center) > max(self._plane.axes):
            self.marks.append(Mark("text", style, self._point(center), self._aside([center]), text, scale))

    def distance(self, center: Point, cells: float, style: Style) -> None:
        self.text(center, self._length.format(cells, 5), style)

    def _point(self, point: Point) -> BaseGeometry:
        return shapely.Point(self._plane.to_panel(point))

    def _path(self, points: Sequence[Point]) -> BaseGeometry:
        places = [self._plane.to_panel(point) for point in points]
        return shapely.LineString(places) if len(set(places)) > 1 else shapely.Point(places[0])

    def _aside(self, points: Sequence[Point]) -> bool:
        through, axes = self._plane.through, self._plane.axes
        return any(
            abs(at - through[axis]) > 0.5
            for point in points
            for axis, at in enumerate(point)
            if axis not in axes
        )

    def _uprights(self, places: Sequence[float], style: Style, aside: bool = False) -> None:
        _, bottom, _, top = self._extent
        lines = shapely.MultiLineString([[(u, bottom), (u, top)] for u in places])
        self.marks.append(Mark("line", style, lines, aside))

    def _cut_surface(self, points: Sequence[Point], style: Style) -> None:
        """A line of the xy plane extends along z, so an upright slice cuts it in upright lines."""
        along = self._plane.axes[0]
        level = self._plane.through[1 - along]
        places = []
        for start, end in itertools.pairwise(points):
            before, after = start[1 - along] - level, end[1 - along] - level
            if before * after <= 0 and before != after:
                places.append(start[along] + (end[along] - start[along]) * before / (before - after))
            elif before == after == 0:
                places += start[along], end[along]
        self._uprights(places, style)
