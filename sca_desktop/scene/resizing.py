"""Changing the grid's size around what is on it. No element is ever removed."""

import math
from collections.abc import Sequence

from sca_desktop.scene import edits
from sca_desktop.scene.document import Scene
from sca_desktop.scene.element import Element
from sca_desktop.scene.errors import Fault, SceneError
from sca_desktop.scene.flat_rectangle import FlatRectangle
from sca_desktop.scene.formula import BOTH_PLACES, COORDINATES
from sca_desktop.scene.geometry import Bounds, Motion, Point
from sca_desktop.scene.parameters import with_replaced
from sca_desktop.scene.protocols import Style
from sca_desktop.scene.region import Region
from sca_desktop.scene.rounding import significant


class _BoundsPainter:
    """A painter that only notes how far the drawing reaches."""

    def __init__(self) -> None:
        self.reached: list[list[float]] = [[], [], []]

    def line(self, points: Sequence[Point], style: Style) -> None:
        for point in points:
            for axis, at in zip(self.reached, point, strict=False):
                axis.append(at)

    def arrow(self, start: Point, end: Point, style: Style) -> None:
        self.line([start], style)

    def area(self, region: Region, style: Style) -> None:
        self.line(list(zip(*region.bounds(), strict=True)), style)

    def flat(self, rectangle: FlatRectangle, style: Style) -> None:
        self.line(list(map(tuple, rectangle.corners.tolist())), style)

    def marker(self, center: Point, style: Style) -> None:
        self.line([center], style)

    def text(self, center: Point, text: str, style: Style, scale: float = 1.0) -> None:
        self.line([center], style)

    def distance(self, center: Point, cells: float, style: Style) -> None:
        self.line([center], style)


def content_bounds(elements: Sequence[Element]) -> Bounds:
    """A box round all that has a place. What fills the grid, such as a plane wave, does not count."""
    extent = _BoundsPainter()
    for element in elements:
        element.draw(extent)
    return tuple((min(axis), max(axis)) for axis in extent.reached if axis)


def grid_bounds(scene: Scene) -> Bounds:
    """Where the grid's edges lie, in the units of a scene as it is written."""
    corner = scene.grid.origin or (0.0 if scene.units.real else -0.5,) * scene.grid.axes
    return tuple((low, low + size) for low, size in zip(corner, scene.grid.size, strict=True))


def shares_on_grid(scene: Scene) -> list[float]:
    """For each element, how much of the box round it is on the grid, from 0 to 1."""

    def share(low: float, high: float, first: float, last: float) -> float:
        overlap = min(high, last) - max(low, first)
        return max(overlap, 0) / (high - low) if high > low else float(overlap >= 0)

    grid = grid_bounds(scene)
    return [
        math.prod(share(*ends, *edges) for ends, edges in zip(content_bounds([element]), grid, strict=False))
        for element in scene.elements
    ]


def cut_off(before: Scene, after: Scene) -> tuple[Element, ...]:
    """The elements of which less is on the grid after a change of size."""
    shares = zip(after.elements, shares_on_grid(before), shares_on_grid(after), strict=True)
    return tuple(element for element, old, new in shares if new < old - 1e-6)


def resized(scene: Scene, size: Sequence[float], anchor: Sequence[float]) -> Scene:
    """The scene on a grid of another size.

    Along each axis the content keeps to the low edge (`anchor` 0), middle (0.5) or high edge (1).
    """
    pairs = zip(scene.grid.size, size, anchor, strict=False)
    if scene.units.real:
        lows = (
            low + (old - new) * part
            for (low, _), (old, new, part) in zip(grid_bounds(scene), pairs, strict=False)
        )
        return _reframed(scene, size, [*lows, 0.0, 0.0][: len(size)])
    # Rounding towards zero makes growing and shrinking back cancel exactly.
    return _regridded(scene, size, [math.trunc((new - old) * part) for old, new, part in pairs])


def fitted(scene: Scene, margin: float) -> Scene:
    """The smallest grid that leaves a `margin` round the content."""
    bounds = content_bounds(scene.elements)[: scene.grid.axes]
    if not bounds:
        raise SceneError([Fault(("grid", "size"), "cannot be fitted: nothing in the scene has a place")])
    if scene.units.real:
        box = [(low - margin, high + margin) for low, high in bounds] + list(
            grid_bounds(scene)[len(bounds) :]
        )
        return _reframed(scene, [high - low for low, high in box], [low for low, _ in box])
    size, shift, margin = list(scene.grid.size), [], round(margin)
    for axis, (low, high) in enumerate(bounds):
        first, last = math.floor(low + 0.5) - margin, math.ceil(high - 0.5) + margin
        size[axis] = max(last - first + 1, 2)
        if scene.grid.edge_per_axis[axis] == "periodic":
            size[axis] += size[axis] % 2
        shift.append(-first)
    return _regridded(scene, size, shift)


def _edges_for(scene: Scene, axes: int) -> str | tuple[str, ...]:
    edges = scene.grid.edges
    return (*edges, edges[-1], edges[-1])[:axes] if isinstance(edges, tuple) else edges


def _reframed(scene: Scene, size: Sequence[float], corner: Sequence[float]) -> Scene:
    """A scene in real units on a new grid. Its origin moves, so that the content keeps its numbers."""
    origin = [round(low, 9) + 0.0 for low in corner]
    grid = {"size": [significant(side, 12) for side in size], "origin": origin if any(origin) else None}
    return edits.changed(scene, ("grid",), scene.grid.merged(grid | {"edges": _edges_for(scene, len(size))}))


def _regridded(scene: Scene, size: Sequence[float], shift: Sequence[int]) -> Scene:
    """The scene on a new grid, with its content shifted.

    It shifts by whole cells only, so that every element covers the same cells as before.
    """
    scene = edits.changed(scene, ("grid",), {"size": list(size), "edges": _edges_for(scene, len(size))})
    if not any(shift):
        return scene
    motion = Motion(shift=tuple(map(float, shift)))
    for index, element in enumerate(scene.elements):
        scene = edits.reshaped(scene, index, element.moved(motion))
    for name, cells in *zip(COORDINATES, shift, strict=False), *((name, shift[0]) for name in BOTH_PLACES):
        if cells and name not in scene.parameters and scene.uses(name):
            scene = with_replaced(scene, name, f"({name} {'-' if cells > 0 else '+'} {abs(cells)})")
    return scene
