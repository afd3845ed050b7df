"""Damping that rises from the rim of a region, so that a wave meets no step."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.geometry.coverage import Cover
from sca_desktop.lattice.geometry.wrapping import folded, middles_of
from sca_desktop.scene import TOLERANCE, Region


def graded(cover: Cover, deepest: float) -> tuple[NDArray[np.float64], float]:
    """A weight that rises from 0 at the rim as the square of the depth, and the depth at which it is 1.

    That depth is `deepest`, or less in a thinner region. Only a periodic edge of the grid can be a rim.
    """
    from scipy.ndimage import distance_transform_edt  # slow to import, and not every scene absorbs

    inside, reach, domain = cover.share > 0, math.ceil(deepest), cover.domain
    crop = []
    for axis, (run, size) in enumerate(zip(cover.cells, domain.size, strict=True)):
        widths = [(0, 0)] * inside.ndim
        if domain.periodic[axis] and len(run) == size > 0 and inside.shape[-1 - axis] > 1:
            widths[-1 - axis] = (min(reach, size),) * 2
            inside = np.pad(inside, widths, "wrap")
        elif domain.periodic[axis] and len(run) < size:
            widths[-1 - axis] = 1, 1
            inside = np.pad(inside, widths)
        crop.append(slice(widths[-1 - axis][0], -widths[-1 - axis][1] or None))
    if inside.all():
        return np.ones(cover.share.shape), deepest
    depth = (np.asarray(distance_transform_edt(inside))[tuple(crop[::-1])] - 0.5).clip(0, deepest)
    full = float(depth.max())
    return (depth / full) ** 2, full


def graded_as_drawn(cover: Cover, region: Region, deepest: float) -> tuple[NDArray[np.float64], float]:
    """`graded`. For extrapolation the depth counts from the drawn rim, and not from the rim of the cells."""
    domain = cover.domain
    if not domain.for_extrapolation or not len(rim := _rim(cover, region)):
        return graded(cover, deepest)
    from scipy.spatial import KDTree  # slow to import

    axes = [axis for axis in range(domain.axes) if cover.share.shape[-1 - axis] > 1]
    sizes, gaps, periodic = (
        np.array(each)[axes] for each in (domain.size, domain.edge_gaps, domain.periodic)
    )
    periods = np.where(periodic, sizes, 4 * sizes + 4 * deepest)
    tree = KDTree((rim[:, axes] + 2) % periods, boxsize=periods)

    def depth_at(points: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(np.minimum(tree.query(points + 2, distance_upper_bound=deepest)[0], deepest))

    index = np.nonzero(cover.share)
    points = np.column_stack([index[-1 - axis] + cover.cells[axis].start for axis in axes]).astype(float)
    depth = np.zeros(cover.share.shape)
    depth[index] = depths = depth_at(points)
    # The deepest point lies between the centres.
    best, around = points[depths.argmax()], np.array(list(itertools.product((-1, 0, 1), repeat=len(axes))))
    for step in 0.5 * 0.7 ** np.arange(24):
        tries = np.where(periodic, best + step * around, (best + step * around).clip(-gaps, sizes - 1 + gaps))
        best = tries[depth_at(tries).argmax()]
    full = max(float(depth_at(best[None])[0]), TOLERANCE)
    return (depth / full) ** 2, full


def _rim(cover: Cover, region: Region) -> NDArray[np.float64]:
    """[point, axis]: where the region's outline crosses the bonds of the grid."""
    domain = cover.domain
    inside = np.zeros(
        [size if n > 1 else 1 for size, n in zip(domain.size[::-1], cover.share.shape, strict=True)]
    )
    block = zip(cover.cells[::-1], cover.share.shape, strict=True)
    inside[tuple(slice(run.start, run.stop) if n > 1 else slice(None) for run, n in block)] = cover.share
    rings = {axis: at for axis, at in enumerate(domain.middle) if domain.periodic[axis]}
    middles, found = rings | middles_of(domain, region.bounds()), []
    for axis, periodic in enumerate(domain.periodic):
        changes = inside != np.roll(inside, -1, -1 - axis)
        np.moveaxis(changes, -1 - axis, 0)[-1] &= periodic
        points, begins = np.argwhere(changes)[:, ::-1].astype(float), inside[changes] > 0
        for width in 0.5 ** np.arange(1, 16) if len(points) else ():
            points[:, axis] += width
            points[:, axis] -= width * (region.contains(folded(domain, tuple(points.T), middles)) != begins)
        found.append(points)
    return np.concatenate(found)
