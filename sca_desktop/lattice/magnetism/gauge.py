"""All the flux in a scene: the phases of the bonds, the kernel's gauge, and the phase that sources get."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain, slabs
from sca_desktop.lattice.magnetism.induction import coulomb_phase
from sca_desktop.lattice.magnetism.landau import LandauGauge, interpolated
from sca_desktop.lattice.magnetism.solenoids import Flux
from sca_desktop.lattice.patches import composed
from sca_desktop.scene import Point, cell_centres

_BESIDE = 1e-7
_MOST_CACHED_CELLS = 1 << 19
"""Up to this size a grid is likely to be watched live, and its change of gauge is worth 16 bytes a cell."""


@dataclass(frozen=True, eq=False)
class Magnetism:
    """All the magnetic flux of a lattice, and the gauges in which it is stepped and shown."""

    domain: Domain
    refined: bool
    fluxes: tuple[Flux, ...]
    field: LandauGauge | None

    @property
    def gauged(self) -> tuple[Flux, ...]:
        """The solenoids that make the kernel's gauge differ from the table's."""
        return self.fluxes if self.refined else ()

    @cached_property
    def kernel_phases(self) -> tuple[Any, ...] | None:
        if not self.fluxes and not self.field:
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
        if self.field:
            phases[:2] = (own + field for own, field in zip(phases, self.field.phases, strict=False))
        return tuple(phases)

    def table_phases(self) -> tuple[Any, ...] | None:
        """The phases of the grid's bonds in the gauge of the rule's table."""
        if not self.gauged:
            return self.kernel_phases and tuple(map(self.domain.on_grid, self.kernel_phases))
        x, y = cell_centres(self.domain.grid_cells[:2])
        phases = [self.domain.on_grid(phase) for phase in self.field.phases] if self.field else [0.0, 0.0]
        for flux in self.fluxes:
            phases = [phases[0] + flux.along(x, y, x + 1, y), phases[1] + flux.along(x, y, x, y + 1)]
        return (*phases, 0.0)[: self.domain.axes]

    def to_table(self, psi: NDArray[np.complex128]) -> None:
        """Takes the grid's ψ from the kernel's gauge to the table's, in place."""
        if self.gauged and math.prod(self.domain.size[:2]) <= _MOST_CACHED_CELLS:
            psi *= self._grid_factor
        else:
            _regauge(psi, self.domain.grid_cells, self.gauged, ())

    def from_table(self, psi: NDArray[np.complex128]) -> None:
        _regauge(psi, self.domain.grid_cells, (), self.gauged)

    def turns_psi(self, new: "Magnetism") -> bool:
        """Whether `hand_over` has anything to do."""
        return self.gauged != new.gauged or (self.refined and self.field is not new.field)

    def hand_over(self, state: NDArray[np.complex128], new: "Magnetism", reference: Point) -> None:
        """Takes the lattice's ψ from this kernel gauge to that of `new`, in place.

        A change of field induces its electric field. The phase at the sources' `reference` stays.
        """
        _regauge(state, self.domain.lattice_cells, self.gauged, new.gauged)
        counts = Counter(new.field.parts if new.field else ())
        counts.subtract(self.field.parts if self.field else ())
        changed = [(part, count) for part, count in counts.items() if count and self.refined]
        phase: Any = sum(count * coulomb_phase(self.domain, *part) for part, count in changed)
        if np.ndim(phase):
            state *= _turned(phase - interpolated(self.domain, phase, reference))

    def reference(self, centers: Sequence[Point | None]) -> Point:
        """The point that the phases of sources at these centres are referred to: their centroid."""
        points = [(center or self.domain.middle)[:2] for center in centers] or [self.domain.middle[:2]]
        if len(set(points)) == 1:
            return points[0]
        x, *y = (math.fsum(along) / len(points) for along in zip(*points, strict=True))
        # A line that starts on a solenoid has no bearing from it.
        on_flux = any(math.dist((x, *y), (flux.x, flux.y)) < _BESIDE / 10 for flux in self.fluxes)
        return (x - _BESIDE, y[0] - _BESIDE / math.pi) if on_flux else (x, *y)

    def carrier(self, reference: Point, center: Point) -> "Carrier | None":
        """What gives a source at `center` its kinetic momentum, if anything has to."""
        return Carrier(self, reference, center) if self.refined and (self.fluxes or self.field) else None

    @cached_property
    def _grid_factor(self) -> NDArray[np.complex128]:
        factor = np.ones(self.domain.size[1::-1], np.complex128)
        _regauge(factor, self.domain.grid_cells, self.gauged, ())
        return factor


class Carrier:
    """The phase that gives a source its kinetic momentum in a vector potential.

    exp(i∫φ·dl) from the sources' centroid via a source's own centre to a cell, in the kernel's gauge.
    """

    def __init__(self, magnetism: Magnetism, reference: Point, center: Point) -> None:
        self._fluxes, self._domain, self._center = magnetism.fluxes, magnetism.domain, center[:2]
        self._lead = sum(float(flux.along(*reference[:2], *center[:2])) for flux in self._fluxes)
        self._field = None
        if field := magnetism.field:
            integral = field.integral(self._center) + field.between(reference[:2], self._center)
            self._field = np.broadcast_to(integral, self._domain.shape)

    def __call__(self, at: tuple[NDArray[Any], ...]) -> NDArray[np.complex128]:
        (x0, y0), (x, y) = self._center, at[:2]
        phase: Any = self._lead
        for flux in self._fluxes:
            phase = phase + flux.along(x0, y0, x, y) - flux.gauge(x, y)
        if self._field is not None:
            index = [(axis + m).astype(np.intp) for axis, m in zip(at, self._domain.margins, strict=True)]
            phase = phase + self._field[tuple(index[::-1])]
        return _turned(phase)


def _regauge(
    psi: NDArray[np.complex128], cells: tuple[range, ...], old: tuple[Flux, ...], new: tuple[Flux, ...]
) -> None:
    counts = Counter(old)
    counts.subtract(new)
    if changed := [(flux, count) for flux, count in counts.items() if count]:
        for rows, part in slabs(cells[:2]):
            x, y = cell_centres(part)
            psi[..., rows, :] *= _turned(sum(count * flux.gauge(x, y) for flux, count in changed))


def _turned(phase: Any) -> NDArray[np.complex128]:
    """exp(i · phase) from one tangent, which is several times quicker than a sine and a cosine."""
    tangent = np.tan(0.5 * phase)
    scale = 2 / (1 + tangent * tangent)
    factor = np.empty(np.shape(phase), np.complex128)
    np.subtract(scale, 1, out=factor.real)
    np.multiply(scale, tangent, out=factor.imag)
    return factor
