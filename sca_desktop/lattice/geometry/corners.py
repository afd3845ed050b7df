"""Corners that jut out, and the ends of mirrors, made to act where they are drawn.

In an open wedge of angle π/p, ψ goes as rᵖ sin pφ. Cells follow that badly, with an error in a²ᵖ that jumps
with the corner's place in its cell, and so spoils an extrapolation. A small potential round the corner
cancels it. Its strength comes from a model of the bare wedge, and its effect vanishes with the cell.
"""

import cmath
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from sca_desktop.engine import Field
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import Point, Region, kinetic_term

_NARROWEST = math.radians(205)
_MOST_CORNERS, _NEWTON_STEPS = 200, 3
# In cells:
_MODEL_RADIUS, _POTENTIAL_RADIUS = 8, 2.0
_APART = 1.5
_NEAREST_FACE = 1e-4
_HAIR = 1e-6
"""The wedge is narrowed by this angle, as a centre on a face belongs to the wall."""

Places = NDArray[np.complex128]


class Corner(NamedTuple):
    """A wedge of open space, which runs counter-clockwise from the angle `start`. Points are x + iy."""

    at: complex
    start: float
    opening: float

    @classmethod
    def between(cls, before: complex, at: complex, after: complex) -> "Corner":
        """On the right of a path."""
        start = cmath.phase(before - at) + _HAIR
        return cls(at, start, (cmath.phase(after - at) - _HAIR - start) % math.tau)

    def wave(self, offsets: Places) -> NDArray[np.float64]:
        """rᵖ sin pφ, and 0 in the wall."""
        angle, power = (np.angle(offsets) - self.start) % math.tau, math.pi / self.opening
        return np.abs(offsets) ** power * np.sin(power * angle) * (angle < self.opening)

    def distances(self, offsets: Places, step: complex) -> NDArray[np.float64]:
        """How far along a bond a face lies; infinite if none does."""
        found = np.full(len(offsets), np.inf)
        for angle in self.start, self.start + self.opening:
            here, way = offsets * cmath.exp(-1j * angle), step * cmath.exp(-1j * angle)
            along = -here.imag / (way.imag or 1e-30)
            meets = (along >= 0) & (along <= 1) & (here.real + along * way.real >= -_HAIR)
            found = np.where(meets, np.minimum(found, along), found)
        return found


def wall_corners(region: Region) -> list[Corner]:
    """Those that jut out of a wall, if it has an outline."""
    if (outline := region.outline()) is None:
        return []
    corners: list[Corner] = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(outline))):
        points = [complex(*point) for point in ring.coords[:-1]]
        corners += map(Corner.between, points[-1:] + points, points, points[1:] + points[:1])
    return [corner for corner in corners if corner.opening > _NARROWEST]


def mirror_ends(path: Sequence[Point]) -> list[Corner]:
    points = [complex(*point[:2]) for point in path]
    return [Corner.between(inner, end, inner) for end, inner in (points[:2], points[:-3:-1])]


def corner_potentials(domain: Domain, corners: Sequence[Corner], theta: Field, walls: Any) -> list[Patch]:
    """For each corner that stands clear of the edges, of other corners and of other walls."""
    if len(corners) > _MOST_CORNERS:
        return []
    places, patches = np.array([corner.at for corner in corners]), []
    for corner in corners:
        point = corner.at.real, corner.at.imag
        room = min(min(at, size - 1 - at) for at, size in zip(point, domain.size, strict=True))
        if room <= _POTENTIAL_RADIUS + 1 or np.count_nonzero(np.abs(places - corner.at) < _APART) > 1:
            continue
        cells, values = _cancelling_potential(corner)
        index = Patch.at_cells(domain, [cells.real.astype(np.intp), cells.imag.astype(np.intp)], 0).index
        if not np.broadcast_to(walls, domain.shape)[index].any():
            patches.append(Patch(index, values * kinetic_term(np.broadcast_to(theta, domain.shape)[index])))
    return patches


def _cancelling_potential(corner: Corner) -> tuple[Places, NDArray[np.float64]]:
    """Its cells and values, for H = −∇².

    The model's rim holds the true wave. The strength is that with which the rim then feels the true flux.
    """
    steps = np.arange(-_MODEL_RADIUS, _MODEL_RADIUS + 2)
    cells = (steps + math.floor(corner.at.real) + 1j * (steps[:, None] + math.floor(corner.at.imag))).ravel()
    offsets = cells - corner.at
    wave = corner.wave(offsets)
    inner = (wave > 0) & (np.abs(offsets) < _MODEL_RADIUS)
    faces, bonds = np.zeros(len(cells)), np.zeros((len(cells), len(cells)))
    for step, shift in (1, 1), (-1, -1), (1j, len(steps)), (-1j, -len(steps)):
        distances = corner.distances(offsets, step)
        faces += 1 / np.maximum(distances, _NEAREST_FACE)
        uncut = np.flatnonzero(inner & np.isinf(distances))
        bonds[uncut, uncut] += 1
        bonds[uncut, uncut + shift] = -1
    bump = np.maximum(1 - (np.abs(offsets) / _POTENTIAL_RADIUS) ** 2, 0) * (wave > 0)
    felt = (bump - bonds @ bump / 8)[inner]  # A bond takes the mean of its cells' potentials.
    rows = (bonds + np.diag(faces))[inner]
    push, strength = -rows[:, ~inner] @ wave[~inner], 0.0
    for _ in range(_NEWTON_STEPS):
        found = np.linalg.solve(rows[:, inner] + np.diag(strength * felt), push)
        strength += push @ (found - wave[inner]) / (felt @ found**2)
    return cells[bump > 0], strength * bump[bump > 0]
