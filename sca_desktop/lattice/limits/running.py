"""Warnings that only the running wave can give."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.limits.band import band_warnings, theta_warnings, wrapping
from sca_desktop.lattice.limits.cures import cells_text, finer_cells, heeds_limits, length_text
from sca_desktop.lattice.limits.poles import pole_warnings
from sca_desktop.lattice.limits.reach import Terrain
from sca_desktop.lattice.limits.spin import spin_field_warnings
from sca_desktop.lattice.pairs.plane import PairLattice
from sca_desktop.scene import Fault

_MOST_LINES = 32
_MUCH_TOO_SHORT = 0.1
_PRESENT = 1e-3
"""A density that is this share of the largest counts as the wave being there."""
TOO_SHORT = "is in waves shorter than"


def running_warnings(lattice: Lattice, waves: NDArray[np.complex128], total: float) -> list[Fault]:
    """What is wrong at this moment with `waves`, given as [component, z, y, x] in the kernel's gauge.

    `total` is all the probability that the run has had.
    """
    scene = lattice.scene
    if not heeds_limits(scene):
        return []
    density = (waves.real**2 + waves.imag**2).sum(axis=0)
    if not (norm := float(density.sum())) > 0.02 * total:
        return []
    faults, seen = [], [(lattice, density)]
    if isinstance(lattice, PairLattice):
        seen = [(line, density.sum(axis)) for axis, line in enumerate(lattice.lines)]
    for own, there in seen:
        faults += pole_warnings(own, [there])
        if own.changes:
            terrain, near = Terrain(own), _beside(there > _PRESENT * there.max())
            faults += [*wrapping(terrain, near), *band_warnings(terrain, near), *theta_warnings(terrain)]
            faults += spin_field_warnings(own)
    # In real units the cells are the product's promise of accuracy, so it speaks sooner.
    shortest = (8 if lattice.domain.axes == 1 else 6) if scene.scale.scaled else 4
    share = max(
        _share_beyond(lattice, waves, axis, 1.1 * math.tau / shortest) for axis in range(waves.ndim - 1)
    )
    if share * norm > _MUCH_TOO_SHORT * max(norm, total / 2):
        cause = (
            f"{share:.0%} of the wave {TOO_SHORT} {length_text(scene, shortest)}, too short for "
            f"{cells_text(scene)}, so it moves too slowly"
        )
        cure = finer_cells(scene, 4)
        if cure and not scene.units.real and lattice.changes:
            cure = type(cure)(cure.label, (*cure.edits, (("grid", "cell"), 0.25)))
        faults.append(Fault(("grid", "cell") if scene.scale.scaled else ("grid",), cause, cure))
    return faults


def _beside(cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
    grown = cells.copy()
    for axis in range(cells.ndim):
        source, target = np.moveaxis(cells, axis, 0), np.moveaxis(grown, axis, 0)
        target[1:] |= source[:-1]
        target[:-1] |= source[1:]
    return grown


def _share_beyond(lattice: Lattice, waves: NDArray[np.complex128], axis: int, k: float) -> float:
    """The share of the probability whose kinetic wave number along an axis exceeds `k`, from some lines."""
    shape = waves.shape[1:]
    per_axis = _MOST_LINES if len(shape) < 3 else 12
    some: Any = [slice(size // per_axis // 2, None, max(size // per_axis, 1)) for size in shape]
    some[-1 - axis] = slice(None)
    lines = np.moveaxis(waves[(slice(None), *some)], -1 - axis, -1)
    if np.any(phase := lattice.fields.phase_along(axis)):
        phase = np.moveaxis(np.broadcast_to(lattice.domain.on_grid(phase), shape)[tuple(some)], -1 - axis, -1)
        lines = lines * np.exp(-1j * (np.cumsum(phase, axis=-1) - phase))
    if lines.shape[-1] < 8:
        return 0.0
    power = (np.abs(np.fft.fft(lines)) ** 2).reshape(-1, lines.shape[-1]).sum(axis=0)
    return float(power[np.abs(math.tau * np.fft.fftfreq(len(power))) > k].sum() / (power.sum() or 1.0))
