"""From a wall's region to the cells that it covers, the bonds that it cuts, and its faces."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.coverage import Cover, cover
from sca_desktop.lattice.geometry.faces import FacePatch
from sca_desktop.lattice.geometry.solid import BondPoints, Solid
from sca_desktop.lattice.geometry.thin import HAIR, outline_points, sampled_points, separating
from sca_desktop.lattice.geometry.wrapping import wound
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import TOLERANCE, ProfileError, Region

_OUTLINE_PRECISION = 1e-5
"""Enough where the search starts from an outline, and so ends alike wherever the shape is put."""
_POINTS_AT_ONCE = 1024
"""With fewer a call costs more than its points, so each step of a search for few faces tries many."""


class LaidWall(NamedTuple):
    """A wall on the lattice."""

    cover: Cover
    cuts: list[Patch] | None = None
    """For each axis, the bonds that it crosses between two open cells, if there are any."""
    faces: FacePatch | None = None


def laid_wall(domain: Domain, region: Region, *, refined: bool) -> LaidWall:
    """Under the geometry of cells a wall has no faces, and only a picture's thin lines cut bonds."""
    exact = domain.exact and not region.whole_cells
    if not (exact or (refined and region.pictured)):
        return LaidWall(cover(domain, region, by_share=False))
    try:
        return _laid(Solid(domain, region.sealed()), region, exact)
    except ProfileError:  # Such as sqrt(x), between the first cell and the edge.
        return _laid(Solid(domain, region.sealed(), past_centres=False), region, exact)


def _laid(solid: Solid, region: Region, exact: bool) -> LaidWall:
    domain = solid.domain
    if 0 in solid.shape:
        return LaidWall(cover(domain, region, by_share=False))
    covered = _covered(solid) if exact else cover(domain, region, by_share=False)
    if solid.axes == 2 and (outline := region.outline()) is not None:
        points, precision = outline_points(solid, outline), _OUTLINE_PRECISION
    else:
        points, precision = separating(solid, sampled_points(solid), with_tips=exact), TOLERANCE
    parts = [part for axis in range(solid.axes) for part in _faces(solid, axis, points[axis], precision)]
    faces, thin = (
        FacePatch.joined(some).on_lattice(domain).continued(domain) for some in zip(*parts, strict=True)
    )
    return LaidWall(
        covered, thin.cuts(domain) if len(thin) else None, faces if exact and len(faces) else None
    )


def _covered(solid: Solid) -> Cover:
    domain = solid.domain
    inside, cells = np.array(solid.inside, ndmin=domain.axes), list(domain.grid_cells)
    for axis, (run, size) in enumerate(zip(solid.cells, domain.size, strict=False)):
        if axis in solid.wraps:
            inside, cells[axis] = wound(inside, run, axis, size)
            continue
        cells[axis] = range(max(run.start, 0), min(run.stop, size))
        if inside.shape[-1 - axis] > 1:
            inside = inside.take(np.array(cells[axis], np.intp) - run.start, -1 - axis)
    return Cover(domain, tuple(cells), inside)


def _faces(
    solid: Solid, axis: int, points: BondPoints, precision: float
) -> list[tuple[FacePatch, FacePatch]]:
    """Behind the cells and ahead of them: all faces, and those on bonds whose other cell is open too."""
    step = np.arange(solid.axes) == axis
    changes = np.diff(np.broadcast_to(solid.inside, solid.shape), axis=-1 - axis)
    rim = np.column_stack(np.unravel_index(np.flatnonzero(changes), changes.shape)[::-1]) + solid.corner
    bonds, found = np.concatenate([rim, points.cells]), []
    for ahead in (0, 1):
        cells = bonds if ahead else bonds + step
        reach = np.concatenate([np.ones(len(rim)), points.offsets if ahead else 1 - points.offsets])
        ranks = np.lexsort((reach, *cells.T))
        ranks = ranks[~solid.at_centres(cells[ranks])]
        nearest = ranks[np.diff(cells[ranks], axis=0, prepend=solid.corner[None] - 1).any(axis=1)]
        distances = _distances(solid, axis, cells[nearest], 2 * ahead - 1, reach[nearest], precision)
        faces = FacePatch(cells[nearest], np.full(len(nearest), 2 * axis + ahead), distances)
        found.append((faces, faces.only(solid.open_bonds(axis, bonds[nearest]))))
    return found


def _distances(
    solid: Solid, axis: int, cells: NDArray[np.intp], sign: int, reach: NDArray[np.float64], precision: float
) -> NDArray[np.float64]:
    """How far the region begins from cells outside it, given a `reach` at which it holds a point."""
    short = np.maximum(reach - 2 * HAIR, 0)
    unsure = np.flatnonzero(solid.along(axis, cells, sign * short[:, None])[:, 0])
    parts = max(_POINTS_AT_ONCE // max(len(unsure), 1), 2)
    low, width, cells = np.zeros(len(unsure)), reach[unsure], cells[unsure]
    while width.max(initial=0) > precision:
        width = width / parts
        inside = solid.along(axis, cells, sign * (low[:, None] + width[:, None] * np.arange(1, parts)))
        low += width * np.where(inside.any(axis=1), inside.argmax(axis=1), parts - 1)
    found = reach.copy()
    found[unsure] = low + width
    return found
