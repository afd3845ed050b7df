"""What comes within a cell of an absorbing edge goes on through it, also when the scene is on finer cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.scene import TOLERANCE, Bounds, Coordinates, Point, Region


def _strips(domain: Domain, kinds: Sequence[str] = ("absorbing",)) -> list[tuple[int, float, float]]:
    """For a refined scene in lattice units: each edge's axis, its place, and one of its own cells inward."""
    found = []
    for axis, (size, edge, gap) in enumerate(zip(domain.size, domain.edges, domain.edge_gaps, strict=False)):
        if domain.scaled and domain.refinement and edge in kinds:
            reach = domain.refinement * (1 + TOLERANCE)
            found += [(axis, -gap, reach - gap), (axis, size - 1 + gap, size - 1 + gap - reach)]
    return found


@dataclass(frozen=True, eq=False)
class _Continued(Region):
    """A region that goes straight on from `inner` to the `edge` of an axis, and beyond."""

    region: Region
    axis: int
    edge: float
    inner: float

    def sealed(self) -> Region:
        return _Continued(self.region.sealed(), self.axis, self.edge, self.inner)

    def bounds(self) -> Bounds:
        bounds = list(self.region.bounds())
        ends = (*bounds[self.axis], 2 * self.edge - self.inner)
        bounds[self.axis] = min(ends), max(ends)
        return tuple(bounds)

    def varies_along(self) -> int:
        return self.region.varies_along()

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        return np.asarray(self.region.contains(at) | self.region.contains(self._inward(at, 0.0)))

    def share(self, cells: Coordinates) -> NDArray[np.float64]:
        return np.asarray(np.maximum(self.region.share(cells), self.region.share(self._inward(cells, 0.5))))

    def _inward(self, at: Coordinates, more: float) -> Coordinates:
        limits: Any = (self.inner + more, None) if self.inner > self.edge else (None, self.inner - more)
        return (*at[: self.axis], np.clip(at[self.axis], *limits), *at[self.axis + 1 :])


def region_to_edges(domain: Domain, region: Region) -> Region:
    """The region, carried on to the edges that it just falls short of."""
    for axis, edge, inner in _strips(domain):
        if axis < len(bounds := region.bounds()):
            end = bounds[axis][edge > inner]
            if min(edge, inner) + TOLERANCE < end < max(edge, inner) - TOLERANCE / 2:
                region = _Continued(region, axis, edge, inner)
    return region


def path_to_edges(domain: Domain, path: Sequence[Point]) -> list[Point]:
    """A polyline, with each end carried straight out to an edge that it just falls short of."""
    points = list(path)
    for axis, edge, inner in _strips(domain) if domain.axes > 1 else ():
        for end in (0, -1):
            if axis < len(point := points[end]) and min(edge, inner) < point[axis] < max(edge, inner):
                points.insert(len(points) * -end, (*point[:axis], edge, *point[axis + 1 :]))
    return points


def line_to_edges(domain: Domain, start: Point, end: Point, *kinds: str) -> tuple[Point, Point]:
    """A straight line, carried on to the edges that it just falls short of: absorbing, or of `kinds`."""
    ends = np.array([start, end], float)
    for axis, edge, inner in _strips(domain, kinds or ("absorbing",)):
        step = ends[1] - ends[0]
        if len(step) > 1 and axis == np.abs(step).argmax() and abs(step[axis]) >= domain.refinement:
            short = (ends[:, axis] > min(edge, inner)) & (ends[:, axis] < max(edge, inner))
            ends += short[:, None] * (edge - ends[:, axis, None]) / step[axis] * step
    return tuple(ends[0].tolist()), tuple(ends[1].tolist())
