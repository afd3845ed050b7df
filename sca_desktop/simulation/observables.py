"""The mean position, wave number and energy of a wave, whatever its gauge."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from sca_desktop.engine import Fields, Stepper
from sca_desktop.lattice import Domain
from sca_desktop.scene import Physics

Wave = tuple[NDArray[np.complex128], Fields]
"""A branch on the lattice, margins included, with the fields that it runs in."""
_ENERGY_OFFSET = 1.3


class Moments(NamedTuple):
    mean: float
    spread: float
    """The standard deviation."""


def _moments(values: NDArray[Any], weights: NDArray[Any]) -> NDArray[np.float64]:
    weighted = weights * values
    return np.array([np.sum(part, dtype=float) for part in (weights, weighted, weighted * values)])


def _from_sums(sums: NDArray[np.float64]) -> Moments:
    total, first, second = map(float, sums)
    if not total > 0:
        return Moments(math.nan, math.nan)
    return Moments(first / total, math.sqrt(max(second / total - (first / total) ** 2, 0.0)))


def _density(psi: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(psi.real**2 + psi.imag**2)


def _summed_to(density: NDArray[Any], dimension: int) -> NDArray[Any]:
    return np.asarray(density.sum(tuple(set(range(density.ndim)) - {dimension % density.ndim}), float))


def positions(waves: Sequence[Wave], domain: Domain) -> list[Moments]:
    """Along each axis, of the wave on the grid."""
    density = np.sum([_density(psi[domain.grid_window]) for psi, _ in waves], axis=0)
    return [
        _from_sums(_moments(np.arange(size), _summed_to(density, -1 - axis)))
        for axis, size in enumerate(domain.size)
    ]


def wave_numbers(waves: Sequence[Wave]) -> list[Moments]:
    """Along each axis, of the kinetic momentum over the zone from −π to π."""
    axes = range(len(waves[0][1].shape))
    return [_from_sums(np.sum([_spectrum(*wave, axis) for wave in waves], axis=0)) for axis in axes]


def _spectrum(psi: NDArray[np.complex128], fields: Fields, axis: int) -> NDArray[np.float64]:
    """Each line of cells is taken to the gauge in which its bonds all have one phase."""
    dimension, phase = -1 - axis, np.array(fields.phase_along(axis), float, ndmin=psi.ndim)
    cells, periodic = psi.shape[dimension], fields.is_periodic(axis)
    lines, shift = np.moveaxis(psi, dimension, -1).astype(np.complex64), np.zeros(1)
    if phase.any():
        phase = np.moveaxis(phase, dimension, -1) + np.zeros(cells)
        if periodic:  # No gauge removes the flux through a ring.
            shift = phase.mean(axis=-1, keepdims=True)
        gauge = np.remainder(np.cumsum(phase - shift, axis=-1) - (phase - shift), math.tau).astype(np.float32)
        lines *= np.cos(gauge) - 1j * np.sin(gauge)
    modes = cells if periodic else fft.next_fast_len(cells + 1)
    weights, k = (
        _density(fft.fft(lines, modes, norm="ortho", overwrite_x=True)),
        math.tau * fft.fftfreq(modes),
    )
    if shift.any():
        return _moments(np.remainder(k - shift + math.pi, math.tau) - math.pi, weights)
    return _moments(k, _summed_to(weights, -1))


class EnergyMeter:
    """The mean frequency: the phase lost per cycle, over the two cycles in which the rule repeats.

    Unlike ⟨H⟩, which it equals to order θ², the automaton conserves it exactly.
    """

    def __init__(self) -> None:
        self._steppers: dict[tuple[int, Physics], tuple[Fields, Stepper]] = {}

    def read(self, waves: Sequence[Wave], physics: Physics, cycle: int) -> float:
        kept, self._steppers = self._steppers, {}
        overlap, potential, total = 0j, 0.0, 0.0
        for psi, fields in waves:
            key = id(fields), physics
            _, stepper = self._steppers[key] = kept.get(key) or (fields, _lossless(psi, fields, physics))
            stepper.write(psi, cycle)
            stepper.step(2)
            overlap += (psi.conj() * stepper.read()).sum()
            density = _density(psi)
            potential += float((density * fields.potential).sum())
            total += float(density.sum())
        if not total > 0:
            return math.nan
        # A phase gives the energy up to a multiple of π: take the one in the band above the potential.
        middle = potential / total + min(2 * waves[0][0].ndim * physics.theta, _ENERGY_OFFSET)
        return middle + math.remainder(-float(np.angle(overlap)) / 2 - middle, math.pi)


def _lossless(psi: NDArray[np.complex128], fields: Fields, physics: Physics) -> Stepper:
    order, precision = physics.layer_order, physics.precision
    return Stepper(psi, replace(fields, damping=0.0), order=order, precision=precision, threads=1)
