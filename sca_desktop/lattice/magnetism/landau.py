"""The vector potential of magnetic fields of any shape, in the Landau gauge about the middle column."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.patches import Patch, composed
from sca_desktop.scene import Point, cell_centres

_RAY_SAMPLES = 12
_KEPT_INTEGRALS = 3


class LandauGauge:
    """The vector potential of a magnetic field, with bonds along y that carry it all."""

    def __init__(self, domain: Domain, quanta: Sequence[Patch], changing: Sequence[Patch] = ()) -> None:
        """`quanta` give the flux through each plaquette. Those among them that follow t are `changing`."""
        self._domain = domain
        self.parts = [(patch, patch in changing) for patch in quanta]
        self._field: NDArray[np.float64] = composed(domain, quanta)
        self._field *= math.tau
        self._integrals: dict[Point, NDArray[np.float64]] = {}
        *_, rows, columns = domain.shape
        field = np.broadcast_to(self._field, (*self._field.shape[:-1], columns))
        along_y = running_sum(field, -1)
        along_y -= along_y[..., columns // 2, None].copy()
        along_x: Any = 0.0
        if domain.periodic[0]:  # The seam's bonds make up for the jump in the others.
            seam = -running_sum(field.sum(-1, keepdims=True) + np.zeros((rows, 1)), -2)
            along_x = seam * (np.arange(columns) == columns - 1)
        phases = [along_x, along_y]
        if changing and any(domain.periodic[:2]):
            # The flux through the ring of a periodic axis is no gauge: a change must not push round it.
            for axis, phase in enumerate(LandauGauge(domain, changing).phases):
                if domain.periodic[axis] and np.ndim(phase):
                    last = np.arange(size := domain.size[axis]).reshape(-1, *(1,) * axis) == size - 1
                    phases[axis] = phases[axis] - last * size * domain.on_grid(phase).mean(
                        (-1, -2), keepdims=True
                    )
        self.phases: tuple[Any, Any] = phases[0], phases[1]

    def integral(self, start: Point) -> NDArray[np.float64]:
        """∫φ·dl from `start` straight to every cell of the lattice. Do not change it."""
        if start not in self._integrals:
            recent = list(self._integrals.items())[1 - _KEPT_INTEGRALS :]
            self._integrals = dict([*recent, (start, self._integrate(start))])
        return self._integrals[start]

    def between(self, start: Point, end: Point) -> Any:
        return 0.0 if start == end else interpolated(self._domain, self.integral(start), end)

    def _integrate(self, start: Point) -> NDArray[np.float64]:
        """Its gradient is φ less the vector potential that has no component along those straight lines.

        That one follows from the mean field along each line, which is smooth where φ is not.
        """
        x, y = cell_centres(self._domain.lattice_cells[:2])
        row = int(np.clip(round(start[1] - y[0, 0]), 0, len(y) - 1))
        level = y[row : row + 1]
        across = (level - start[1]) * self._mean_field(start, x + 0.5, level) + 0 * x
        up = self.phases[1] - (x - start[0]) * self._mean_field(start, x, y + 0.5)
        integral = running_sum(np.broadcast_to(up, (*up.shape[:-2], len(y), len(x))), -2)
        integral += running_sum(across, -1) - integral[..., row : row + 1, :]
        integral -= interpolated(self._domain, integral, start)
        return integral

    def _mean_field(self, start: Point, x: Any, y: Any) -> Any:
        """∫ s B ds over the way s, from 0 at `start` to 1 at each point."""
        total: Any = 0.0
        for s in np.sqrt((np.arange(_RAY_SAMPLES) + 0.5) / _RAY_SAMPLES):
            sample = self._field
            for axis, along in (1, y), (0, x):
                if sample.shape[-1 - axis] > 1:
                    way = start[axis] + s * (along.ravel() - start[axis]) + self._domain.margins[axis]
                    sample = sample.take(np.floor(way).astype(np.intp), -1 - axis, mode="clip")
            total += sample
        return total / (2 * _RAY_SAMPLES)


def interpolated(domain: Domain, field: NDArray[np.float64], point: Point) -> NDArray[np.float64]:
    """A field of the lattice at a point of the xy plane."""
    for axis, run in enumerate(domain.lattice_cells[:2]):
        cell, part = divmod(min(max(point[axis], run[0]), run[-1]) - run[0], 1)
        low, high = (field.take([int(cell) + step], -1 - axis, mode="clip") for step in (0, 1))
        field = (1 - part) * low + part * high
    return field


def running_sum(values: NDArray[np.float64], dimension: int) -> NDArray[np.float64]:
    """The sum of all the values before each."""
    sums = np.cumsum(values, dimension)
    sums -= values
    return sums
