"""The outline of any region in a panel, found from `contains` where it has none of its own."""

import math
from collections.abc import Callable
from typing import NamedTuple, cast

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.render.frame import PanelExtent, Plane
from sca_desktop.scene import Region

Test = Callable[[NDArray[np.float64], NDArray[np.float64]], NDArray[np.bool_]]

_MOST_SAMPLES = 1_200_000
_MOST_VERTICES = 30_000
_HALVINGS = 5


class Stipple(NamedTuple):
    """A grid of samples that stands in for an outline too intricate to draw in good time."""

    inside: NDArray[np.bool_]
    """Samples that fill `extent`, indexed [v, u]."""
    extent: PanelExtent


def section(region: Region, plane: Plane, extent: PanelExtent) -> BaseGeometry | Stipple:
    """Where `region` meets the plane. In 1D that is bands, as high as `extent`."""
    if plane.axes == (0, 1) and (outline := region.outline()) is not None:
        return outline
    bounds = region.bounds()
    window = [(extent[n], extent[n + 2]) for n in (0, 1)]
    for n, axis in enumerate(plane.axes):
        if axis < len(bounds):
            # Whole cells, so that samples keep their places in each cell.
            low, high = math.floor(bounds[axis][0]) - 0.5, math.ceil(bounds[axis][1]) + 0.5
            window[n] = max(window[n][0], low), min(window[n][1], high)
    (left, right), (bottom, top) = window
    if left >= right or bottom >= top:
        return shapely.Polygon()

    def inside(u: NDArray[np.float64], v: NDArray[np.float64]) -> NDArray[np.bool_]:
        given = dict(zip(plane.axes, (u, v), strict=False))
        at = tuple(given.get(axis, np.asarray(rest)) for axis, rest in enumerate(plane.through))
        return np.asarray(region.contains(at) & ((left <= u) & (u <= right)) & ((bottom <= v) & (v <= top)))

    if len(plane.axes) == 1:
        return _bands(inside, (left, bottom, right, top))
    return _traced(inside, (left, bottom, right, top))


def _samples(low: float, high: float, step: float) -> NDArray[np.float64]:
    """From just outside one end to just outside the other."""
    return low + step * (np.arange(math.ceil((high - low) / step) + 2) - 0.5)


def _crossings(inside: Test, first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.float64]:
    """The point on the outline between each pair of points, of which just one is inside."""
    side = inside(*first.T)
    for _ in range(_HALVINGS):
        middle = (first + second) / 2
        same = (inside(*middle.T) == side)[:, None]
        first, second = np.where(same, middle, first), np.where(same, second, middle)
    return (first + second) / 2


def _bands(inside: Test, window: PanelExtent) -> BaseGeometry:
    left, bottom, right, top = window
    u = _samples(left, right, max(0.125, (right - left) / _MOST_SAMPLES))
    points = np.column_stack([u, np.zeros_like(u)])
    changes = np.flatnonzero(np.diff(inside(*points.T)))
    ends = _crossings(inside, points[changes], points[changes + 1])[:, 0]
    return shapely.MultiPolygon(list(shapely.box(ends[::2], [bottom], ends[1::2], [top])))


def _traced(inside: Test, window: PanelExtent) -> BaseGeometry | Stipple:
    left, bottom, right, top = window
    step = math.ceil(2 * math.sqrt((right - left) * (top - bottom) / _MOST_SAMPLES)) / 2
    u, v = _samples(left, right, step), _samples(bottom, top, step)
    samples = inside(u, v[:, None])
    if sum(np.count_nonzero(np.diff(samples, axis=axis)) for axis in (0, 1)) > _MOST_VERTICES:
        return Stipple(samples[1:-1, 1:-1], (left, bottom, u[-1] - step / 2, v[-1] - step / 2))
    generator = contourpy.contour_generator(z=samples, fill_type="ChunkCombinedOffsetOffset")
    indices, rings, polygons = (part[0] for part in generator.filled(0.5, 2))
    if indices is None or rings is None or polygons is None:
        return shapely.Polygon()
    # Each vertex lies halfway between a sample that is inside and one that is not.
    indices, origin = np.round(2 * np.asarray(indices, float)) / 2, np.array([u[0], v[0]])
    points = _crossings(inside, origin + step * np.floor(indices), origin + step * np.ceil(indices))
    offsets = rings.astype(np.int64), polygons.astype(np.int64)
    parts = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets)
    parts = shapely.get_parts(shapely.simplify(parts, step / 16, preserve_topology=False))
    return cast(BaseGeometry, shapely.multipolygons(parts[~shapely.is_empty(parts)]))
