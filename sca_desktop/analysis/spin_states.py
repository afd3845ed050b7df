"""Stationary states with spin: finding them, and what each comes to as a wave and a direction."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.eigensolver import eigenpairs
from sca_desktop.engine import Fields, spin_density, spinor, times_pauli
from sca_desktop.lattice import common_axis
from sca_desktop.simulation import Progress


def spin_eigenpairs(
    matrix: Any, fields: Fields, count: int, near: float | None, progress: Progress, rough: bool = False
) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """`eigenpairs` of a Hamiltonian with spin.

    If b has one axis everywhere the two spins are solved apart, so that no level mixes them by chance.
    """
    from scipy import sparse  # slow to import

    field = np.array(np.broadcast_arrays(*fields.spin_field or ()), float).reshape(3, -1)
    axis, axes = common_axis(field) if field.any() else np.array([0.0, 0.0, 1.0]), len(fields.shape)
    if axis is None:
        return eigenpairs(matrix, count, near, axes, progress, rough)
    cells, found = matrix.shape[0] // 2, []
    for way in axis, -axis:
        basis = sparse.kron(spinor(way.tolist())[:, None], sparse.eye_array(cells), format="csc")
        own = (basis.conj().T @ matrix @ basis).tocsc()
        own = own if np.abs(own.data.imag).max(initial=0) > 1e-14 else own.real
        energies, vectors = eigenpairs(own, min(count, cells), near, axes, progress, rough)
        found.append((energies, basis @ vectors))
    energies, vectors = (np.concatenate(part, axis=-1) for part in zip(*found, strict=True))
    kept = np.argsort(energies if near is None else np.abs(energies - near), kind="stable")[:count]
    kept = kept[np.argsort(energies[kept], kind="stable")]
    return energies[kept], vectors[:, kept]


def mean_spins(states: NDArray[Any]) -> NDArray[np.float64]:
    """⟨σx⟩, ⟨σy⟩ and ⟨σz⟩ of each of some normalised states, given as [state, spin, ...]."""
    return np.array([spin_density(psi).reshape(3, -1).sum(axis=1) for psi in states], float)


def orbitals_of(states: NDArray[Any]) -> NDArray[Any]:
    """For each state, the normalised wave of its likeliest spin. Unless b twists, that is all of it."""
    found = []
    for psi, spin in zip(states, mean_spins(states), strict=True):
        length = float(np.linalg.norm(spin))
        way = spinor((spin / length).tolist() if length > 1e-6 else (0, 0, 1))
        wave = np.tensordot(way.conj(), psi, 1)
        peak = wave.flat[np.abs(wave).argmax()]
        found.append(wave * (abs(peak) / peak / np.linalg.norm(wave)))
    return np.array(found)


def without_spin(
    fields: Fields, energies: NDArray[np.float64], states: NDArray[Any]
) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """The energies less what b gives them, and the orbitals: what checks of the edges and the cell go by."""
    if not (field := fields.spin_field):
        return energies, states
    return energies - [np.vdot(psi, times_pauli(field, psi)).real / 2 for psi in states], orbitals_of(states)


def at_the_rim(
    fields: Fields, energies: NDArray[np.float64], states: NDArray[Any], axes: Iterable[int]
) -> NDArray[np.float64]:
    """The energies less what b gives them at the ends of some `axes`. They tell whether a state gets out."""
    if not (field := fields.spin_field):
        return energies
    rim = np.zeros(fields.shape, bool)
    for axis in axes:
        np.moveaxis(rim, -1 - axis, 0)[[0, -1]] = True
    there = [np.broadcast_to(part, fields.shape)[rim] for part in field]
    tails = (psi[:, rim] for psi in states)
    means = [np.vdot(psi, times_pauli(there, psi)).real / (np.vdot(psi, psi).real or 1.0) for psi in tails]
    return np.asarray(energies - np.array(means) / 2)
