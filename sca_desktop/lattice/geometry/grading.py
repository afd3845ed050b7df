"""Damping that rises from the rim of a region, so that a wave meets no step."""

import math

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.geometry.coverage import Cover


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
