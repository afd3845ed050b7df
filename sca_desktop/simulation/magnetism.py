"""All the flux in a scene: the phases of the bonds, the kernel's gauge, and the phase that sources get."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.geometry import Point, cell_centres
from sca_desktop.simulation.domain import Domain, slabs
from sca_desktop.simulation.patches import Patch, composed
from sca_desktop.simulation.solenoids import Flux

_MOST_CACHED_CELLS = 1 << 20
_RAY_SAMPLES = 12


@dataclass(frozen=True, eq=False)
class Magnetism:
    domain: Domain
    refined: bool
    fluxes: tuple[Flux, ...]
    fields: tuple[Patch, ...]
    """Quanta per plaquette."""

    @property
    def gauged(self) -> tuple[Flux, ...]:
        """The solenoids that make the kernel's gauge differ from the table's."""
        return self.fluxes if self.refined else ()

    @cached_property
    def kernel_phases(self) -> tuple[Any, ...] | None:
        if not self.fluxes and not self.fields:
            return None
        patches = [
            pair
            for flux in self.fluxes
            for pair in (flux.kernel_phases if self.refined else flux.paper_phases)(self.domain)
        ]
        phases = [
            composed(self.domain, [patch for along, patch in patches if along == axis], outward=False)
            for axis in range(self.domain.axes)
        ]
        if self.fields:
            phases[:2] = (own + field for own, field in zip(phases, self._field_phases, strict=False))
        return tuple(phases)

    def table_phases(self) -> tuple[Any, ...] | None:
        """The phases of the grid's bonds in the gauge of the rule's table."""
        if not self.gauged:
            return self.kernel_phases and tuple(map(self.domain.on_grid, self.kernel_phases))
        x, y = cell_centres(self.domain.grid_cells[:2])
        phases = [self.domain.on_grid(phase) for phase in self._field_phases] if self.fields else [0.0, 0.0]
        for flux in self.fluxes:
            phases = [phases[0] + flux.along(x, y, x + 1, y), phases[1] + flux.along(x, y, x, y + 1)]
        return (*phases, 0.0)[: self.domain.axes]

    def gauge(self, x: Any, y: Any) -> Any:
        return sum(flux.gauge(x, y) for flux in self.gauged)

    def to_table(self, psi: NDArray[np.complex128]) -> None:
        """Takes the grid's ψ from the kernel's gauge to the table's, in place."""
        if self.gauged and math.prod(self.domain.size[:2]) <= _MOST_CACHED_CELLS:
            psi *= self._grid_factor
        else:
            self.regauge(psi, self.domain.grid_cells, None)

    def from_table(self, psi: NDArray[np.complex128]) -> None:
        np.conj(psi, out=psi)  # Conjugating twice turns the change of gauge round.
        self.to_table(psi)
        np.conj(psi, out=psi)

    def regauge(self, psi: NDArray[np.complex128], cells: tuple[range, ...], new: "Magnetism | None") -> None:
        """Takes a block of ψ from this kernel gauge to that of `new`, or to the table's, in place."""
        if self.gauged != (new.gauged if new else ()):
            for rows, part in slabs(cells[:2]):
                x, y = cell_centres(part)
                psi[..., rows, :] *= turned(self.gauge(x, y) - (new.gauge(x, y) if new else 0))

    def carrier(self, first: Point, center: Point) -> "Carrier | None":
        """What gives a source at `center` its kinetic momentum, if anything has to."""
        return Carrier(self, first, center) if self.refined and (self.fluxes or self.fields) else None

    def field_integral(self, start: Point) -> NDArray[np.float64]:
        """∫φ·dl of the magnetic fields from `start` straight to every cell of the lattice.

        Its gradient is φ less the vector potential that has no component along those lines, and that one
        follows from the mean field along each line.
        """
        x, y = cell_centres(self.domain.lattice_cells[:2])
        along_y = self._field_phases[1]
        row = int(np.clip(round(start[1] - y[0, 0]), 0, len(y) - 1))
        level = y[row : row + 1]
        across = (level - start[1]) * self._mean_field(start, x + 0.5, level)
        up = along_y - (x - start[0]) * self._mean_field(start, x, y + 0.5)
        integral = _running(up + 0 * y, -2)
        integral += _running(across, -1) - integral[..., row : row + 1, :]
        return np.asarray(integral - self.interpolated(integral, start))

    def interpolated(self, field: NDArray[np.float64], point: Point) -> NDArray[np.float64]:
        """A field of the lattice at a point of the xy plane."""
        for axis, run in enumerate(self.domain.lattice_cells[:2]):
            weights = (1 - np.abs(np.array(run) - np.clip(point[axis], run[0], run[-1]))).clip(0)
            field = (field * weights.reshape(-1, *(1,) * axis)).sum(-1 - axis, keepdims=True)
        return field

    @cached_property
    def _grid_factor(self) -> NDArray[np.complex128]:
        return turned(self.gauge(*cell_centres(self.domain.grid_cells[:2])))

    @cached_property
    def _field(self) -> NDArray[np.float64]:
        """Radians round each plaquette."""
        return np.asarray(math.tau * composed(self.domain, self.fields))

    @cached_property
    def _field_phases(self) -> tuple[Any, Any]:
        """The Landau gauge about the middle column; a periodic x closes it with phases on the seam."""
        *_, rows, columns = self.domain.shape
        field = np.broadcast_to(self._field, (*self._field.shape[:-1], columns))
        along_y = _running(field, -1)
        along_y -= along_y[..., columns // 2, None].copy()
        if not self.domain.periodic[0]:
            return 0.0, along_y
        seam = -_running(field.sum(-1, keepdims=True) + np.zeros((rows, 1)), -2)
        return seam * (np.arange(columns) == columns - 1), along_y

    def _mean_field(self, start: Point, x: Any, y: Any) -> Any:
        """∫ s B ds over the way s, from 0 at `start` to 1 at each point."""
        field, total = self._field, np.asarray(0.0)
        for s in np.sqrt((np.arange(_RAY_SAMPLES) + 0.5) / _RAY_SAMPLES):
            sample = field
            for axis, along in enumerate((x, y)):
                if field.shape[-1 - axis] > 1:
                    way = start[axis] + s * (along.ravel() - start[axis]) + self.domain.margins[axis]
                    sample = sample.take(np.floor(way).astype(np.intp), -1 - axis, mode="clip")
            total = total + sample
        return total / (2 * _RAY_SAMPLES)


class Carrier:
    """exp(i∫φ·dl) from the first source's centre via a source's own to a cell, in the kernel's gauge."""

    def __init__(self, magnetism: Magnetism, first: Point, center: Point) -> None:
        self._magnetism, self._center = magnetism, center[:2]
        self._lead = sum(float(flux.along(*first[:2], *center[:2])) for flux in magnetism.fluxes)
        self._field = magnetism.field_integral(center) if magnetism.fields else None
        if self._field is not None and first[:2] != center[:2]:
            self._field += magnetism.interpolated(magnetism.field_integral(first), center)

    def __call__(self, at: tuple[NDArray[Any], ...]) -> NDArray[np.complex128]:
        magnetism, (x, y) = self._magnetism, at[:2]
        phase = self._lead - magnetism.gauge(x, y)
        phase = phase + sum(flux.along(*self._center, x, y) for flux in magnetism.fluxes)
        if self._field is not None:
            index = [(axis + m).astype(np.intp) for axis, m in zip(at, magnetism.domain.margins, strict=True)]
            phase = phase + np.broadcast_to(self._field, magnetism.domain.shape)[tuple(index[::-1])]
        return turned(phase)


def turned(phase: Any) -> NDArray[np.complex128]:
    """exp(i · phase), at half the cost of the complex exponential."""
    factor = np.empty(np.shape(phase), np.complex128)
    np.cos(phase, out=factor.real)
    np.sin(phase, out=factor.imag)
    return factor


def _running(values: NDArray[np.float64], dimension: int) -> NDArray[np.float64]:
    """The sum of all the values before each."""
    return np.asarray(np.cumsum(values, dimension) - values)
