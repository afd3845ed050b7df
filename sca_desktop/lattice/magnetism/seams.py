"""The phase of a source where it wraps round a periodic edge, at which the vector potential jumps."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.wrapping import bounds_of, folded, middles_of
from sca_desktop.lattice.magnetism.gauge import Carrier
from sca_desktop.scene import Point, cell_centres


def carry_round(
    wave: NDArray[np.complex128], carrier: Carrier, domain: Domain, fields: Fields, center: Point
) -> None:
    """Gives the wrapped cells of the grid's `wave` the phase of the short way there, in place of `carrier`'s.

    It sums the bonds' phases along x and then y, less half the flux of that rectangle. In a uniform field
    that is the integral along the straight line.
    """
    at = cell_centres(domain.grid_cells)
    x, y = folded(domain, at, middles_of(domain, bounds_of([center])))[:2]
    ranks = np.ix_(np.argsort(y.ravel()), np.argsort(x.ravel()))
    phases = (np.broadcast_to(domain.on_grid(fields.phase_along(axis)), wave.shape) for axis in range(2))
    along_x, along_y = (phase[..., ranks[0], ranks[1]] for phase in phases)
    x, y, cell = (
        np.sort(x, axis=None),
        np.sort(y, axis=None),
        np.rint(center[:2]).clip(0, np.array(domain.size[:2]) - 2),
    )
    column, row = (
        int(np.abs(line[:-1] - middle).argmin()) for line, middle in zip((x, y), cell, strict=True)
    )
    flux = along_x + np.roll(along_y, -1, -1) - np.roll(along_x, -1, -2) - along_y
    flux = _summed(_summed(np.remainder(flux + math.pi, math.tau) - math.pi, column, -1), row, -2)
    straight = _summed(along_x[..., row : row + 1, :], column, -1) + _summed(along_y, row, -2) - flux / 2

    # The carrier starts between cells, which adds a slope.
    usual = np.broadcast_to(carrier(at), wave.shape)[..., ranks[0], ranks[1]]
    rest = usual * np.exp(-1j * straight)
    start, right, above = (
        rest[..., row + up, column + on, None, None] for on, up in ((0, 0), (1, 0), (0, 1))
    )
    slope = np.angle(right / start) * (x - x[column]) + np.angle(above / start) * (y - y[row])[:, None]
    wrapped = (x != ranks[1]) | (y[:, None] != ranks[0])
    wave[..., ranks[0], ranks[1]] *= np.where(wrapped, start * np.exp(1j * slope) / rest, 1)


def _summed(bonds: NDArray[Any], first: int, dimension: int) -> NDArray[Any]:
    """The sum over the bonds from the cell `first` to each cell."""
    before = np.cumsum(bonds, dimension) - bonds
    return np.asarray(before - before.take([first], dimension))
