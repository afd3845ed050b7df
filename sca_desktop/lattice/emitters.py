"""Continuous sources: the cells that they drive, how hard, and at which frequency."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Drive, Fields, Order, frequency
from sca_desktop.lattice.domain import Domain, stored_factor
from sca_desktop.lattice.geometry.lines import Cells, clipped, continuations, spread
from sca_desktop.lattice.geometry.reaching import line_to_edges
from sca_desktop.lattice.geometry.wrapping import bounds_of, middles_of, onto_grid
from sca_desktop.lattice.magnetism.gauge import Carrier
from sca_desktop.scene import EMITTER_RATE, Point, bearing, heading, kinetic_term, midpoint

RATE = EMITTER_RATE
_SAMPLES_PER_CELL = 4
_RAMP_PERIODS, _LONGEST_RAMP = 3, 20_000


@dataclass(frozen=True, eq=False)
class Emission:
    """A continuous source, laid on the cells."""

    domain: Domain
    center: Point
    cells: Cells
    weights: NDArray[np.float64]
    """Those of one plane of the grid add up to 1."""
    length: float
    normal: tuple[float, float]
    wavelength: float
    amplitude: complex
    endless: bool
    """Whether it is a line that goes on through a margin, or closes on itself."""
    spin: Point | None = None

    @classmethod
    def between(
        cls, domain: Domain, start: Point, end: Point, wavelength: float, amplitude: complex
    ) -> "Emission | None":
        """None if it is off the grid."""
        drawn, (start, end) = math.dist(start, end), line_to_edges(domain, start, end)
        amplitude *= math.sqrt(math.dist(start, end) / drawn) if drawn else 1
        start, end = line_to_edges(domain, start, end, "periodic")
        wraps = middles_of(domain, bounds_of([start, end]))
        starts, ends = clipped(domain, np.array([start], float), np.array([end], float), wraps=wraps)
        if not len(starts):
            return None
        major = int(np.abs(ends - starts).argmax())
        low, high = sorted((starts[0, major], ends[0, major]))
        closed = (
            domain.periodic[major] and low <= 0.5 and high >= domain.size[major] - 1.5 and high - low >= 1
        )
        if closed:
            # A line from edge to edge closes on itself, with no gap at the seam.
            step = (ends - starts) / (ends - starts)[0, major]
            starts = starts - (starts[0, major] + 0.5) * step
            ends = starts + domain.size[major] * step
        length = math.dist(starts[0], ends[0])
        segments = [(starts[0], ends[0])]
        if length >= 1 and len(start) > 1:
            segments += zip(*continuations(domain, np.concatenate([starts, ends]), major), strict=True)
        points, shares = [], []
        for first, last in segments:
            count = max(round(_SAMPLES_PER_CELL * math.dist(first, last)), 1)
            points.append(first + (np.arange(count)[:, None] + 0.5) / count * (last - first))
            shares.append(np.full(count, (math.dist(first, last) / length if length else 1) / count))
        laid = onto_grid(domain, np.concatenate(points), wraps)
        owners, cells, weights = spread(domain, laid, domain.lattice_cells)
        normal = heading(bearing(start, end) + 90) if domain.axes > 1 else (1.0, 0.0)
        weights *= np.concatenate(shares)[owners]
        endless = closed or len(segments) > 1
        return cls(
            domain, midpoint(start, end), cells, weights, length, normal, wavelength, amplitude, endless
        )

    def local(self, field: Any) -> Any:
        """A field of the lattice in each driven cell."""
        return np.broadcast_to(field, self.domain.shape)[self._index]

    @property
    def _index(self) -> tuple[NDArray[np.intp], ...]:
        return np.unravel_index(self.domain.flat(self.cells), self.domain.shape)

    def drive(self, fields: Fields, order: Order, carrier: Carrier | None) -> Drive:
        """The wavelength holds where the emitter is, whatever θ, V and the spin's field are there."""
        theta, potential = (
            float(np.average(self.local(field), weights=self.weights))
            for field in (fields.theta, fields.potential)
        )
        for part, share in zip(fields.spin_field or (), self.spin or (), strict=False):
            potential += share * float(np.average(self.local(part), weights=self.weights)) / 2
        k = math.tau / self.wavelength
        kinetic = sum(frequency(k * part, theta, order) for part in self.normal)
        size = self.amplitude * math.sqrt(RATE / self._rate(k, theta))
        amplitudes = size * self.weights * ~self.local(fields.reflectors) * stored_factor(fields, self._index)
        if carrier:
            amplitudes = amplitudes * carrier(self.cells)
        longest = _LONGEST_RAMP * self.domain.refinement**2 or math.inf
        ramp = _RAMP_PERIODS * math.tau / max(abs(kinetic), _RAMP_PERIODS * math.tau / longest)
        return Drive(self.domain.flat(self.cells), amplitudes, kinetic + potential, ramp, spin=self.spin)

    def _rate(self, k: float, theta: float) -> float:
        """The probability per cycle that the weights alone would send out, by the golden rule."""
        point = (math.inf, 1 / max(math.sin(k), k / 10), 1 / 2, k / math.tau)
        axes = len(self.center)
        if self.domain.refinement:  # Lattice units join the rates of a point and of a long line roughly.
            rate = 1 / math.hypot(1 / point[axes], self.length / point[axes - 1])
        elif self.endless:
            rate = point[axes - 1] / self.length
        else:
            steps = (np.arange(count := 64 + 4 * math.ceil(k * self.length)) + 0.5) / count
            cosines = np.cos(steps * math.pi / 2) if axes == 2 else steps
            rate = point[axes] * float(np.mean(np.sinc(k * self.length * cosines / math.tau) ** 2))
        rate /= float(kinetic_term(theta)) if self.domain.scaled else theta
        return rate * math.prod(self.domain.size[axes:])
