"""The mean position, wave number and energy of the wave that is on the grid, whatever its gauge.

The margins take part in derivatives but not in the means, so the grid's edge is no step in ψ.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields, cell_widths, times_pauli
from sca_desktop.lattice import Domain
from sca_desktop.scene import Physics

if TYPE_CHECKING:
    from sca_desktop.engine import SpinorStepper, Stepper

OBSERVABLES = ("position", "spread", "momentum", "momentum_spread", "energy", "purity", "spin")
"""Only two particles have a purity, and only a particle with spin has that."""
Component = tuple[NDArray[np.complex128], Fields]
"""One branch of ψ on the lattice, margins included, with the fields that it runs in."""
_ENERGY_OFFSET = 1.3


class Moments(NamedTuple):
    """A mean and a standard deviation."""

    mean: float
    spread: float

    @classmethod
    def from_sums(cls, sums: NDArray[np.float64]) -> "Moments":
        """From Σw, Σwv and Σwv²; NaN if there is no weight."""
        total, first, second = map(float, sums)
        if not total > 0:
            return cls(math.nan, math.nan)
        return cls(first / total, math.sqrt(max(second / total - (first / total) ** 2, 0.0)))


class Meter:
    """What reads observables, in lattice units. It keeps the steppers that the energy needs."""

    def __init__(self) -> None:
        self._steppers: dict[tuple[int, Physics], tuple[Fields, Stepper | SpinorStepper]] = {}

    def read(
        self, names: Collection[str], waves: Sequence[Component], domain: Domain, physics: Physics, cycle: int
    ) -> dict[str, Any]:
        """The named observables, and any that come with them at no cost. Only with spin is there `spin`."""
        found: dict[str, Any] = {}
        parts = [(part, fields) for psi, fields in waves for part in (psi if physics.spin else [psi])]
        for mean, spread, moments in (
            ("position", "spread", _positions),
            ("momentum", "momentum_spread", _wave_numbers),
        ):
            if mean in names or spread in names:
                found[mean], found[spread] = map(list, zip(*moments(parts, domain), strict=True))
        if "energy" in names:
            found["energy"] = math.nan if physics.coin else self._energy(waves, domain, physics, cycle)
        if "spin" in names and physics.spin:
            found["spin"] = mean_spin([part[domain.grid_window] for part, _ in parts])
        return found

    def _energy(self, waves: Sequence[Component], domain: Domain, physics: Physics, cycle: int) -> float:
        """The mean frequency: the phase lost per cycle, over the two cycles in which the rule repeats.

        Unlike ⟨H⟩, which it equals to order θ², the automaton conserves it exactly.
        """
        kept, self._steppers = self._steppers, {}
        overlap, potential, total, grid = 0j, 0.0, 0.0, domain.grid_window
        for psi, fields in waves:
            key = id(fields), physics
            _, stepper = self._steppers[key] = kept.get(key) or (fields, _lossless(psi, fields, physics))
            stepper.write(psi, cycle)
            stepper.step(2)
            overlap += ((on_grid := psi[domain.grid_index]).conj() * stepper.read(grid)).sum()
            density = _density(on_grid)
            potential += float((density * domain.on_grid(fields.potential)).sum())
            if field := fields.spin_field:
                potential += np.vdot(on_grid, times_pauli(list(map(domain.on_grid, field)), on_grid)).real / 2
            total += float(density.sum())
        if not total > 0:
            return math.nan
        # A phase gives the energy up to a multiple of π: take the one in the band above the potential.
        middle = potential / total + min(2 * domain.axes * physics.theta, _ENERGY_OFFSET)
        return middle + math.remainder(-float(np.angle(overlap)) / 2 - middle, math.pi)


def mean_spin(waves: Sequence[NDArray[Any]]) -> list[float]:
    """⟨σx⟩, ⟨σy⟩ and ⟨σz⟩ of components that are up and down in turn; NaN if they are empty."""
    ups, downs = waves[::2], waves[1::2]
    up, down = (sum(float(_density(wave).sum()) for wave in part) for part in (ups, downs))
    crossed = 2 * sum(complex((one.conj() * other).sum()) for one, other in zip(ups, downs, strict=True))
    return [part / (up + down) if up + down else math.nan for part in (crossed.real, crossed.imag, up - down)]


def _lossless(psi: NDArray[np.complex128], fields: Fields, physics: Physics) -> "Stepper | SpinorStepper":
    from sca_desktop.engine import SpinorStepper, Stepper  # loads numba

    order, precision, kind = (
        physics.layer_order,
        physics.precision,
        SpinorStepper if physics.spin else Stepper,
    )
    return kind(psi, replace(fields, damping=0.0), order=order, precision=precision, threads=1)


def _sums(values: NDArray[Any], weights: NDArray[Any]) -> NDArray[np.float64]:
    weighted = weights * values
    return np.array([np.sum(part, dtype=float) for part in (weights, weighted, weighted * values)])


def _density(psi: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(psi.real**2 + psi.imag**2)


def _summed_to(density: NDArray[Any], dimension: int) -> NDArray[Any]:
    return np.asarray(density.sum(tuple(set(range(density.ndim)) - {dimension % density.ndim}), float))


def _positions(waves: Sequence[Component], domain: Domain) -> list[Moments]:
    density = np.sum([_density(psi[domain.grid_window]) for psi, _ in waves], axis=0)
    return [
        Moments.from_sums(_sums(np.arange(size), _summed_to(density, -1 - axis)))
        for axis, size in enumerate(domain.size)
    ]


def _wave_numbers(waves: Sequence[Component], domain: Domain) -> list[Moments]:
    """Along each axis, of the kinetic momentum over the zone from −π to π."""
    return [
        Moments.from_sums(np.sum([_momentum_sums(*wave, domain, axis) for wave in waves], axis=0))
        for axis in range(domain.axes)
    ]


def _quasi_momenta(weights: NDArray[Any], theta: float) -> NDArray[np.float64]:
    """The wave number that each Fourier mode stands for.

    The layers repeat every two cells, so a wave of k has a faint partner at k ± π, which belongs to it.
    Counted where it lies, it would add tens of percent to a packet's spread.
    """
    k, half = math.tau * np.fft.fftfreq(len(weights)), len(weights) // 2
    faint = weights < min(4 * math.sin(2 * theta) ** 4, 0.25) * np.roll(weights, half)
    return np.where(faint, np.roll(k, half), k)


def _fading(cells: int, margin: int) -> NDArray[np.complex128]:
    """What turns a line with stretched margins into a ψ that fades out smoothly, and so has a derivative."""
    from scipy.special import betainc  # slow to import

    places = np.arange(cells)
    left = np.minimum(places, places[::-1]) / margin
    return np.asarray(
        betainc(4, 4, np.clip((left - 0.25) / 0.75, 0, 1)) / np.sqrt(cell_widths(cells, margin))
    )


def _momentum_sums(psi: NDArray[Any], fields: Fields, domain: Domain, axis: int) -> NDArray[np.float64]:
    """Each line of cells is taken to the gauge in which its bonds all have one phase."""
    from scipy import fft  # slow to import

    dimension, window = -1 - axis, list(domain.grid_window)
    on_grid, window[dimension] = window[dimension], slice(None)
    lines, shift = np.moveaxis(psi[tuple(window)], dimension, -1), np.zeros(1)
    cells, periodic = lines.shape[-1], fields.is_periodic(axis)
    if fields.margin_along(axis):
        lines = lines * _fading(cells, fields.margin_along(axis))
    if np.any(fields.phase_along(axis)):
        phase = np.broadcast_to(fields.phase_along(axis), psi.shape)[tuple(window)]
        phase = np.moveaxis(phase, dimension, -1)
        if periodic:  # No gauge removes the flux through a ring.
            shift = phase.mean(axis=-1, keepdims=True)
        lines = lines * np.exp(-1j * (np.cumsum(phase - shift, axis=-1) - (phase - shift)))
    modes = cells if periodic else 2 * fft.next_fast_len(cells // 2 + 1)
    spectrum = fft.fft(lines, modes, norm="ortho")
    weights = _summed_to(_density(spectrum), -1)
    k = _quasi_momenta(weights, float(np.max(fields.theta)))
    if shift.any():
        return _sums(np.remainder(k - shift + math.pi, math.tau) - math.pi, _density(spectrum))
    if not domain.margins[axis]:
        return _sums(k, weights)
    inside, kicked = lines[..., on_grid], fft.ifft(k * spectrum, norm="ortho")[..., on_grid]
    return np.array([_density(inside).sum(), (inside.conj() * kicked).real.sum(), _density(kicked).sum()])
