"""Which stationary states are bound, and the levels of a line quickly enough to follow a drag."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.eigensolver import eigenpairs
from sca_desktop.analysis.spin_states import at_the_rim, spin_eigenpairs, without_spin
from sca_desktop.engine import Fields, hamiltonian
from sca_desktop.scene import Scene, kinetic_term
from sca_desktop.simulation import Progress

MOST_CELLS_FOR_LEVELS = 50_000


def as_stepped(scene: Scene, fields: Fields) -> Fields:
    """The fields of a scene's Hamiltonian.

    Where the lattice is only a method, it has the mass that the automaton's long waves have.
    """
    if not scene.scale.scaled:
        return fields
    second = None if fields.second_theta is None else kinetic_term(fields.second_theta)
    return replace(fields, theta=kinetic_term(fields.theta), second_theta=second)


def reaching(
    fields: Fields, energies: NDArray[np.float64], states: NDArray[Any], axes: Iterable[int]
) -> NDArray[np.bool_]:
    """Which states travel to the grid's edge along one of `axes`, so that only the edge holds them."""
    potential, found = np.broadcast_to(fields.potential, fields.shape), np.zeros(len(states), bool)
    for dimension in (-1 - axis for axis in axes):
        rim = potential.take([0, -1], dimension)
        for index, (energy, psi) in enumerate(zip(energies, states, strict=True)):
            there = np.square(np.abs(psi.take([0, -1], dimension)))[rim < energy].sum()
            # The lowest state of an empty box of N cells has about 40/N³ there.
            found[index] |= there * fields.shape[dimension] ** 3 > 1
    return found


def open_axes(scene: Scene) -> list[int]:
    edges = scene.grid.edge_per_axis * scene.physics.particles
    return [axis for axis, edge in enumerate(edges) if edge == "absorbing"]


def line_levels(scene: Scene, fields: Fields, count: int) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """The bound ones among the lowest `count` states of a 1D scene in cells, with their energies.

    If no well holds any, they are those that the grid's edges hold, unless these absorb.
    """
    from scipy import linalg, sparse  # slow to import

    nothing = np.zeros(0), np.zeros((0, *fields.shape))
    if fields.coin is not None or fields.shape[0] > MOST_CELLS_FOR_LEVELS:
        return nothing
    matrix, free = hamiltonian(as_stepped(scene, fields))
    if (count := min(count, matrix.shape[0])) < 1 or not np.isfinite(matrix.data).all():
        return nothing
    if fields.spin_field:
        energies, vectors = spin_eigenpairs(matrix, fields, count, None, Progress(), rough=True)
    elif np.iscomplexobj(matrix) or sparse.triu(matrix, 2).count_nonzero():  # A ring.
        energies, vectors = eigenpairs(matrix, count, None, 1, Progress(), rough=True)
    else:
        found, vectors = linalg.eigh_tridiagonal(
            matrix.diagonal(), matrix.diagonal(1), select="i", select_range=(0, count - 1)
        )
        energies = np.asarray(found, np.float64)
    states = np.zeros((count, *free.shape), vectors.dtype)
    states[:, free] = vectors.T
    outside = at_the_rim(fields, energies, states, [0])
    states = without_spin(fields, energies, states)[1]
    held = ~reaching(fields, outside, states, [0])
    return (energies[held], states[held]) if held.any() or open_axes(scene) else (energies, states)
