"""The faces of walls, mirrors and edges: how far each lies from the cells beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Faces
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.lines import crossed_stretches, whole_numbers
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import TOLERANCE, Point


@dataclass(frozen=True, eq=False)
class FacePatch:
    """One element's faces, as in `Faces`. It may have repeats."""

    cells: NDArray[np.intp]
    """[face, axis]: coordinates on the grid. It extends along the axes that these leave out."""
    sides: NDArray[np.intp]
    distances: NDArray[np.float64]

    @classmethod
    def joined(cls, parts: Sequence["FacePatch"]) -> "FacePatch":
        return cls(*map(np.concatenate, zip(*((p.cells, p.sides, p.distances) for p in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.sides)

    def only(self, kept: NDArray[Any]) -> "FacePatch":
        return FacePatch(self.cells[kept], self.sides[kept], self.distances[kept])

    def on_lattice(self, domain: Domain) -> "FacePatch":
        """Wound round periodic axes, and without the cells beyond the others."""
        cells, kept = self.cells.copy(), np.ones(len(self), bool)
        for along, run, periodic in zip(cells.T, domain.lattice_cells, domain.periodic, strict=False):
            if periodic:
                along %= len(run)
            kept &= (along >= run.start) & (along < run.stop)
        return FacePatch(cells, self.sides, self.distances).only(kept)

    def repeated(self, axis: int, cells: range) -> "FacePatch":
        """A copy at each of `cells` along an axis, which may be the first that it leaves out."""
        copies = self.only(np.repeat(np.arange(len(self)), len(cells)))
        columns = list(copies.cells.T)
        columns[axis : axis + 1] = [np.tile(np.array(cells, np.intp), len(self))]
        return FacePatch(np.column_stack(columns), copies.sides, copies.distances)

    def continued(self, domain: Domain) -> "FacePatch":
        """With the faces of the outermost cells carried straight outward through the margins."""
        whole = self
        for axis, (size, margin) in enumerate(
            zip(domain.size[: self.cells.shape[1]], domain.margins, strict=False)
        ):
            ends = ((0, range(-margin, 0)), (size - 1, range(size, size + margin))) if margin else ()
            across = whole.sides // 2 != axis
            onward = [
                whole.only(across & (whole.cells[:, axis] == end)).repeated(axis, run) for end, run in ends
            ]
            whole = FacePatch.joined([whole, *onward])
        return whole

    def cuts(self, domain: Domain) -> list[Patch]:
        """For each axis of the lattice, the bonds that the faces lie on."""
        patches = []
        for axis in range(domain.axes):
            bonds = self.only(self.sides // 2 == axis)
            if len(bonds):
                bonds.cells[:, axis] -= 1 - bonds.sides % 2
            patches.append(Patch.at_cells(domain, list(bonds.on_lattice(domain).cells.T), True))
        return patches


def mirror_faces(domain: Domain, path: Sequence[Point]) -> FacePatch:
    """Both sides of a polyline. A cell whose centre lies on it is 0 from it on every side."""
    parts = []
    for axis, (low, high, rows) in enumerate(crossed_stretches(domain, path)):
        stretch, first = whole_numbers(low - 1 - TOLERANCE, high + TOLERANCE)
        for ahead, cell, distances in (
            (1, first, low[stretch] - first),
            (0, first + 1, first + 1 - high[stretch]),
        ):
            columns = [cell]
            if rows is not None:
                columns.insert(1 - axis, rows[stretch])
            sides = np.full(len(cell), 2 * axis + ahead)
            parts.append(FacePatch(np.column_stack(columns), sides, distances.clip(0, 1)))
    return FacePatch.joined(parts).on_lattice(domain)


def composed_faces(domain: Domain, patches: Sequence[FacePatch], walls: Any) -> Faces | None:
    """The nearest face on each side of each open cell, with those of the `wall` edges."""
    if not domain.exact:
        return None
    whole = []
    for patch in patches:
        for axis in range(patch.cells.shape[1], domain.axes):
            patch = patch.repeated(axis, domain.lattice_cells[axis])
        whole.append(Faces(domain.flat(tuple(patch.cells.T)), patch.sides, patch.distances))
    closed = [axis for axis, edge in enumerate(domain.edges) if edge == "wall"]
    return _nearest(whole + _edges(domain, domain.shape, closed), domain.shape, walls)


def faces_on_grid(domain: Domain, faces: Faces | None, walls: Any) -> Faces | None:
    """A lattice's faces without its margins, in whose place the edges are closed. `walls` are the grid's."""
    if not (domain.exact and any(domain.margins)):
        return faces
    shape = domain.size[::-1]
    parts = _edges(domain, shape, [axis for axis, margin in enumerate(domain.margins) if margin])
    if faces:
        index = np.column_stack(np.unravel_index(faces.cells, domain.shape)) - domain.margins[::-1]
        kept = ((index >= 0) & (index < shape)).all(axis=1)
        cells = np.asarray(np.ravel_multi_index(tuple(index[kept].T), shape))
        parts.append(Faces(cells, faces.sides[kept], faces.distances[kept]))
    return _nearest(parts, shape, walls)


def _edges(domain: Domain, shape: tuple[int, ...], axes: Sequence[int]) -> list[Faces]:
    found = []
    for axis in axes:
        for ahead in (0, 1):
            index = [np.arange(size) for size in shape]
            index[-1 - axis] = index[-1 - axis][[-ahead]]
            cells = np.ravel(np.ravel_multi_index(np.ix_(*index), shape))
            sides, gaps = np.full(len(cells), 2 * axis + ahead), np.full(len(cells), domain.edge_gaps[axis])
            found.append(Faces(cells, sides, gaps))
    return found


def _nearest(parts: Sequence[Faces], shape: tuple[int, ...], walls: Any) -> Faces | None:
    if not parts:
        return None
    keys = np.concatenate([6 * part.cells + part.sides for part in parts])
    ranks = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[ranks], prepend=-1))
    cells, sides = np.divmod(keys[ranks[firsts]], 6)
    kept = ~np.broadcast_to(walls, shape)[np.unravel_index(cells, shape)]
    if not kept.any():
        return None
    distances = np.minimum.reduceat(np.concatenate([part.distances for part in parts])[ranks], firsts)
    return Faces(cells[kept], sides[kept], distances[kept])
