"""The surface of a region as triangles, with its outlines. It asks only which points the region holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene import Bounds, Placement, Region

Points = NDArray[np.float64]
Inside = Callable[[tuple[Any, ...]], NDArray[np.bool_]]

_SAMPLES_PER_CELL, _FEWEST = 1.0, 16
_MOST = {2: 200, 3: 64}
"""Samples along an axis, by how many axes the region varies along."""
_HAIR = 1e-4
_HALVINGS = 6


@dataclass(frozen=True, eq=False)
class Mesh:
    """A surface in cells, as triangles."""

    points: Points
    normals: Points
    triangles: NDArray[np.intp]
    edges: Points
    """The outlines, indexed [piece, end, axis]."""

    @classmethod
    def of_rectangle(cls, corners: Points) -> "Mesh":
        normal = np.cross(corners[1] - corners[0], corners[3] - corners[0])
        normals = np.tile(normal / (np.linalg.norm(normal) or 1), (4, 1))
        edges = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
        return cls(corners, normals, np.array([[0, 1, 2], [0, 2, 3]]), edges)


def mesh_of(region: Region, box: Bounds) -> Mesh | None:
    """The part of a region in `box`, or None if that is nothing, or all of the box.

    It is sampled between its own faces, so a wall far thinner than a cell keeps its shape and its holes.
    """
    limits, bounds = np.array(box), np.array([*region.bounds(), *box[len(region.bounds()) :]])
    spans = np.column_stack([np.maximum(bounds[:, 0], limits[:, 0]), np.minimum(bounds[:, 1], limits[:, 1])])
    if (spans[:, 0] > spans[:, 1]).any():
        return None
    placement, turn = Placement((0.0, 0.0, 0.0)), np.eye(3)
    if (own := getattr(region, "placement", None)) and own.angle and (size := getattr(region, "size", ())):
        placement = Placement((*own.center[:2], 0.0), own.angle)
        turn = np.array([Placement((0.0, 0.0, 0.0), own.angle).point(*axis) for axis in turn])
        corners = placement.local((spans[0, :, None], spans[1]))
        spans[:2] = [
            (max(at.min(), -side / 2), min(at.max(), side / 2))
            for at, side in zip(corners, size, strict=False)
        ]

    def inside(local: tuple[Any, ...]) -> NDArray[np.bool_]:
        at: Any = placement.point(*local) if placement.angle else local
        found = region.contains(at)
        for along, (low, high) in zip((*at, *local), (*box, *spans), strict=True):
            found = found & (along >= low - _HAIR) & (along <= high + _HAIR)
        return found

    axes = max(region.varies_along(), 2)
    counts = (np.ptp(spans, axis=1) * _SAMPLES_PER_CELL).astype(int).clip(_FEWEST, _MOST[axes])
    counts[axes:] = 2
    places = [
        np.concatenate([[low - 2 * _HAIR], np.linspace(low, high, count), [high + 2 * _HAIR]])
        for (low, high), count in zip(spans, counts, strict=True)
    ]
    held = inside(np.ix_(*places))
    if not held.any() or (
        held[1:-1, 1:-1, 1:-1].all() and np.allclose(bounds.clip(*limits.T[..., None]), limits)
    ):
        return None
    points, quads, edges = _net(places, held, inside)
    points = points @ turn + placement.center
    facing = np.cross(points[quads[:, 2]] - points[quads[:, 0]], points[quads[:, 3]] - points[quads[:, 1]])
    normals = _sums(quads, facing, len(points))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-30
    return Mesh(points, normals, np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]]), points[edges])


def _net(places: list[Points], held: NDArray[np.bool_], inside: Inside) -> tuple[Points, Any, Any]:
    """A surface net: a point in each cube of samples that the surface cuts, and a quad for each crossing.

    The outlines are those sides of the quads which lie in an outer face of the samples.
    """
    cubes, crossings, rims, weights = [], [], [], []
    for axis in range(3):
        index = np.argwhere(np.diff(held, axis=axis))
        at = np.column_stack([along[index[:, n]] for n, along in enumerate(places)])
        starts_inside, reach = held[tuple(index.T)], np.diff(places[axis])[index[:, axis]]
        for halving in range(1, _HALVINGS + 1):
            middle = at + np.outer(reach / 2**halving, np.eye(3)[axis])
            at = np.where((inside(tuple(middle.T)) == starts_inside)[:, None], middle, at)
        one, other = np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3]]
        around = index[:, None] - np.array([one + other, other, 0 * one, one])
        around = np.where(starts_inside[:, None, None], around, around[:, ::-1])
        outer = ((around == 0) | (around == np.subtract(held.shape, 2))) & (np.arange(3) != axis)
        cubes.append(np.ravel_multi_index(tuple(around.T), held.shape).T)
        crossings.append(at)
        # A crossing of an outer face is only where a sample happened to be.
        weights.append(np.where((index[:, axis] == 0) | (index[:, axis] == held.shape[axis] - 2), 1e-4, 1.0))
        rims.append((outer & (around == np.roll(around, -1, axis=1))).any(axis=2))
    names, quads = np.unique(np.concatenate(cubes), return_inverse=True)
    quads = quads.reshape(-1, 4)
    weight = np.concatenate(weights)[:, None]
    points = _sums(quads, weight * np.concatenate(crossings), len(names)) / _sums(quads, weight, len(names))
    sides = np.stack([quads, np.roll(quads, -1, axis=1)], axis=2)[np.concatenate(rims)]
    return points, quads, np.unique(np.sort(sides), axis=0)


def _sums(quads: NDArray[np.intp], vectors: Points, count: int) -> Points:
    """For each point, the sum of the vectors of the quads that meet in it."""
    return np.column_stack([np.bincount(quads.ravel(), part.repeat(4), count) for part in vectors.T])
