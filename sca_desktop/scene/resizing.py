"""Changing the grid's size around what is on it. No element is ever removed."""

import math
from collections.abc import Sequence

from sca_desktop.scene import edits
from sca_desktop.scene.document import Scene
from sca_desktop.scene.element import Element
from sca_desktop.scene.errors import Fault, SceneError
from sca_desktop.scene.formula import COORDINATES
from sca_desktop.scene.geometry import Bounds, Motion, Point
from sca_desktop.scene.parameters import with_replaced
from sca_desktop.scene.protocols import Style
from sca_desktop.scene.region import Region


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


def shares_on_grid(scene: Scene) -> list[float]:
    """For each element, how much of the box round it is on the grid, from 0 to 1."""

    def share(low: float, high: float, size: int) -> float:
        overlap = min(high, size - 0.5) - max(low, -0.5)
        return max(overlap, 0) / (high - low) if high > low else float(overlap >= 0)

    return [
        math.prod(
            share(*ends, size) for ends, size in zip(content_bounds([element]), scene.grid.size, strict=False)
        )
        for element in scene.elements
    ]


def cut_off(before: Scene, after: Scene) -> tuple[Element, ...]:
    """The elements of which less is on the grid after a change of size."""
    shares = zip(after.elements, shares_on_grid(before), shares_on_grid(after), strict=True)
    return tuple(element for element, old, new in shares if new < old - 1e-6)


def resized(scene: Scene, size: Sequence[int], anchor: Sequence[float]) -> Scene:
    """The scene on a grid of another size.

    Along each axis the content keeps to the low edge (`anchor` 0), middle (0.5) or high edge (1).
    """
    pairs = zip(scene.grid.size, size, anchor, strict=False)
    # Rounding towards zero makes growing and shrinking back cancel exactly.
    return _regridded(scene, size, [math.trunc((new - old) * part) for old, new, part in pairs])


def fitted(scene: Scene, margin: int) -> Scene:
    """The smallest grid that leaves `margin` cells round the content."""
    bounds = content_bounds(scene.elements)[: scene.grid.axes]
    if not bounds:
        raise SceneError([Fault(("grid", "size"), "cannot be fitted: nothing in the scene has a place")])
    size, shift = list(scene.grid.size), []
    for axis, (low, high) in enumerate(bounds):
        first, last = math.floor(low + 0.5) - margin, math.ceil(high - 0.5) + margin
        size[axis] = max(last - first + 1, 2)
        if scene.grid.edge_per_axis[axis] == "periodic":
            size[axis] += size[axis] % 2
        shift.append(-first)
    return _regridded(scene, size, shift)


def _regridded(scene: Scene, size: Sequence[int], shift: Sequence[int]) -> Scene:
    """The scene on a new grid, with its content shifted.

    It shifts by whole cells only, so that every element covers the same cells as before.
    """
    edges = scene.grid.edges
    if isinstance(edges, tuple):
        edges = (*edges, edges[-1], edges[-1])[: len(size)]
    scene = edits.changed(scene, ("grid",), {"size": list(size), "edges": edges})
    if not any(shift):
        return scene
    motion = Motion(shift=tuple(map(float, shift)))
    for index, element in enumerate(scene.elements):
        scene = edits.reshaped(scene, index, element.moved(motion))
    for name, cells in zip(COORDINATES, shift, strict=False):
        if cells and scene.uses(name):
            scene = with_replaced(scene, name, f"({name} {'-' if cells > 0 else '+'} {abs(cells)})")
    return scene
