"""Which-path detectors: lines that keep a record of whether the particle has crossed them.

Each has a pointer of two states, which turns over on the bonds that the line crosses. In the basis that the
turn leaves alone the wave is two independent branches: in one nothing happens, and in the other those
bonds change sign. So the whole is unitary, and needs no moment of measurement. Importing this loads no numba.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.wrapping import Middles, bounds_of, middles_of
from sca_desktop.scene import Point

MOST_MARKERS = 4
_CELLS_AT_ONCE = 4096
_NUDGE = 1.0e-6, 1.7e-6
"""Keeps a line off the cell centres, where it would cross both of a cell's bonds or neither."""


@dataclass(frozen=True, eq=False)
class Marker:
    """A which-path detector, laid on the bonds."""

    efficiency: float
    """The chance that a crossing leaves a record."""
    bonds: tuple[NDArray[np.bool_], ...]
    """For x and for y, over the lattice's xy plane: whether the line crosses a cell's forward bond."""

    @classmethod
    def between(cls, domain: Domain, start: Point, end: Point, efficiency: float) -> "Marker":
        bounds = bounds_of([start[:2], end[:2]])
        # A line from edge to edge closes on itself, with no gap at the seam.
        wraps = {
            axis: middle
            for axis, middle in middles_of(domain, bounds).items()
            if bounds[axis][0] > 0.5 or bounds[axis][1] < domain.size[axis] - 1.5
        }
        path = [*_outward(domain, start, wraps)[::-1], *_outward(domain, end, wraps)]
        points = np.add(path, domain.margins[:2]) + _NUDGE
        bonds = tuple(np.zeros(domain.shape[-2:], bool) for _ in range(2))
        for (first, last), axis in itertools.product(itertools.pairwise(points), range(2)):
            crossed, across = bonds[axis] if axis == 0 else bonds[axis].T, 1 - axis
            low, high = sorted((first[across], last[across]))
            rows = np.arange(max(math.ceil(low), 0), min(math.ceil(high), len(crossed)))
            if across in wraps:
                rows = np.arange(math.ceil(low), math.ceil(high))
            shares = (rows - first[across]) / (last[across] - first[across] or 1)
            cells = np.floor(first[axis] + shares * (last[axis] - first[axis])).astype(np.intp)
            rows, cells = rows % len(crossed), cells % crossed.shape[1] if axis in wraps else cells
            inside = (cells >= -domain.periodic[axis]) & (cells < crossed.shape[1])
            crossed[rows[inside], cells[inside]] ^= True
        return cls(efficiency, bonds)


def _outward(domain: Domain, point: Point, wraps: Middles) -> list[Point]:
    """An end of a line and, if that touches an edge, a point straight beyond the lattice."""
    beyond = tuple(
        min(at, -margin - 1) if at <= 0.5 else max(at, size + margin) if at >= size - 1.5 else at
        for at, size, margin in zip(point[:2], domain.size, domain.margins, strict=False)
    )
    return [point[:2], tuple(point[axis] if axis in wraps else at for axis, at in enumerate(beyond))]


def recording(markers: Sequence[Marker]) -> NDArray[np.float64]:
    """The orthogonal matrix from branches to records. Its first row is how the branches start."""
    matrix: NDArray[Any] = np.ones((1, 1))
    for marker in markers:
        half = math.asin(math.sqrt(marker.efficiency)) / 2
        matrix = np.kron(matrix, [[math.cos(half), math.sin(half)], [math.sin(half), -math.cos(half)]])
    return matrix


def branch_fields(fields: Fields, markers: Sequence[Marker]) -> list[Fields]:
    """The lattice of each branch, in the order of `recording`."""
    found = []
    for turned in itertools.product((False, True), repeat=len(markers)):
        phases = [fields.phase_along(axis) for axis in range(len(fields.shape))]
        for marker in itertools.compress(markers, turned):
            phases[:2] = (phase + math.pi * bonds for phase, bonds in zip(phases, marker.bonds, strict=False))
        found.append(replace(fields, phase=tuple(phases)) if any(turned) else fields)
    return found


def merge(waves: NDArray[np.complex128], markers: Sequence[Marker]) -> NDArray[np.complex128]:
    """Turns branches, in place, into the wave for each set of records; the first is that with none.

    Returns one array that has the summed probability and, in each cell, the phase of the likeliest record.
    """
    if not markers:
        return np.asarray(waves[0])
    matrix, flat = recording(markers), waves.reshape(len(waves), -1)
    merged = np.empty(flat.shape[1], np.complex128)
    for first in range(0, len(merged), _CELLS_AT_ONCE):
        part = flat[:, first : first + _CELLS_AT_ONCE]
        part[...] = (matrix @ part.view(float)).view(complex)
        densities = part.real**2 + part.imag**2
        psi, highest = part[0], densities[0]
        for wave, density in zip(part[1:], densities[1:], strict=True):
            psi, highest = np.where(density > highest, wave, psi), np.maximum(highest, density)
        gain = np.sqrt(densities.sum(axis=0) / np.maximum(highest, np.finfo(float).tiny))
        np.multiply(psi, gain, out=merged[first : first + _CELLS_AT_ONCE])
    return merged.reshape(waves.shape[1:])
