"""What an element draws in the 3D view: surfaces, lines and text, in cells."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import shapely

from sca_desktop.render.marks.cache import weakly_cached
from sca_desktop.render.volume.meshes import Mesh, Points, mesh_of
from sca_desktop.scene import Bounds, Element, Everywhere, FlatRectangle, Point, Region, Style, Unit

_THIN_SURFACES = Style.MIRROR, Style.SPLITTER


@dataclass(eq=False)
class Drawing:
    """The `Painter` of the 3D view, which keeps what is drawn on it. Two coordinates extend along z."""

    box: Bounds
    length: Unit
    meshes: list[tuple[Mesh, Style]] = field(default_factory=list)
    lines: list[tuple[Points, Style]] = field(default_factory=list)
    """Each is indexed [piece, end, axis]."""
    dots: list[tuple[Point, Style]] = field(default_factory=list)
    texts: list[tuple[Point, str, Style, float]] = field(default_factory=list)

    def line(self, points: Sequence[Point], style: Style) -> None:
        if len(points) < 2:
            return
        if len(points[0]) == 3 and style not in _THIN_SURFACES:
            self.lines.append((np.array(list(itertools.pairwise(points)), float), style))
            return
        (left, right), (front, back), (floor, ceiling) = self.box
        path = shapely.clip_by_rect(
            shapely.LineString([point[:2] for point in points]),
            left - 0.01,
            front - 0.01,
            right + 0.01,
            back + 0.01,
        )
        for part in shapely.get_parts(path):
            trace = shapely.get_coordinates(part)
            rows = [np.column_stack([trace, np.full(len(trace), z)]) for z in (floor, ceiling)]
            self.meshes.append((_curtain(*rows), style))

    def arrow(self, start: Point, end: Point, style: Style) -> None:
        """The wave itself shows where it goes."""

    def area(self, region: Region, style: Style) -> None:
        if style is not Style.SOURCE and not isinstance(region, Everywhere):
            self.meshes += [(mesh, style)] if (mesh := mesh_of(region, self.box)) else []

    def flat(self, rectangle: FlatRectangle, style: Style) -> None:
        self.lines.append((Mesh.of_rectangle(rectangle.corners).edges, style))

    def marker(self, center: Point, style: Style) -> None:
        if len(center) == 2:
            self.line([(*center, z) for z in self.box[2]], style)
        elif style is not Style.SOURCE:
            self.dots.append((center, style))

    def text(self, center: Point, text: str, style: Style, scale: float = 1.0) -> None:
        self.texts.append(((*center, sum(self.box[2]) / 2)[:3], text, style, scale))

    def distance(self, center: Point, cells: float, style: Style) -> None:
        self.text(center, self.length.format(cells, 5), style)

    def top(self) -> Points | None:
        """The middle of its highest part, where its name goes."""
        parts = [mesh.points for mesh, _ in self.meshes] + [line.reshape(-1, 3) for line, _ in self.lines]
        if not parts:
            return None
        points = np.concatenate(parts)
        highest = points[points[:, 2] > points[:, 2].max() - 0.5]
        return np.asarray((highest.min(axis=0) + highest.max(axis=0)) / 2)


@weakly_cached
def drawing_of(element: Element, box: Bounds, length: Unit) -> Drawing:
    """`length` is the unit that distances are written in."""
    drawing = Drawing(box, length)
    with suppress(ValueError), np.errstate(all="ignore"):  # The lattice reports a formula that fails.
        element.draw(drawing)
    return drawing


def _curtain(foot: Points, head: Points) -> Mesh:
    """The upright surface between two copies of a line."""
    count, run = len(foot), np.gradient(foot, axis=0)
    normals = np.cross(run, (0, 0, 1)) / (np.linalg.norm(run, axis=1, keepdims=True) + 1e-30)
    first = np.arange(count - 1)[:, None]
    triangles = np.concatenate([np.add(first, (0, 1, count + 1)), np.add(first, (0, count + 1, count))])
    ring = np.concatenate([foot, head[::-1], foot[:1]])
    edges = np.stack([ring[:-1], ring[1:]], axis=1)
    return Mesh(np.concatenate([foot, head]), np.tile(normals, (2, 1)), triangles, edges)
