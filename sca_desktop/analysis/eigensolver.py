"""The lowest eigenpairs of a sparse Hermitian matrix, or those nearest to a value, with none skipped.

From one start vector, Lanczos's method sees one member of a degenerate level, and the others only through
rounding. So what has been found is projected out, and it starts anew until nothing better appears.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.simulation import Progress

MAX_CELLS_TO_FACTOR_IN_3D = 120_000
_DENSE_CELLS, _DENSE_SHARE = 600, 0.15
_TOLERANCE, _ROUGH = 1e-9, 3e-6
_SAME_LEVEL = 1e-8
"""Energies that differ by less than this share of the range that was found count as equal."""

Operator = Callable[[NDArray[Any]], NDArray[Any]]


class EigenstateError(ValueError):
    """The stationary states cannot be found; the text says why."""


def eigenpairs(
    matrix: Any, count: int, near: float | None, axes: int, progress: Progress, rough: bool = False
) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """The eigenvalues, rising, and orthonormal eigenvectors as columns.

    `rough` vectors come sooner, and do for the eigenvalues, whose error is the square of theirs.
    """
    from scipy import linalg  # slow to import
    from scipy.sparse.linalg import ArpackError

    progress.report(0.0)
    size = matrix.shape[0]
    if size <= _DENSE_CELLS or count > _DENSE_SHARE * size:
        energies, vectors = linalg.eigh(matrix.toarray())
    else:
        try:
            energies, vectors = _search(matrix, count, near, axes, progress, _ROUGH if rough else _TOLERANCE)
        except (ArpackError, RuntimeError) as error:
            raise EigenstateError(f"The solver failed: {error}") from None
    progress.report(1.0)
    chosen = np.sort(np.argsort(_badness(energies, near), kind="stable")[:count])
    return energies[chosen], vectors[:, chosen]


def _badness(energies: NDArray[np.float64], near: float | None) -> NDArray[np.float64]:
    return energies if near is None else np.abs(energies - near)


def _search(
    matrix: Any, count: int, near: float | None, axes: int, progress: Progress, tolerance: float
) -> tuple[NDArray[np.float64], NDArray[Any]]:
    from scipy import linalg

    operator, size = _transformed(matrix, near, axes, progress), matrix.shape[0]
    found: NDArray[Any] = np.zeros((size, 0), matrix.dtype)
    energies, wanted, seed = np.zeros(0), count + 2, 0
    while True:
        more = _dominant(operator, found, min(wanted, (size - found.shape[1]) // 3), tolerance, seed)
        before = np.sort(_badness(energies, near))[:count]
        # ARPACK's complex vectors are not orthogonal within a degenerate level; these are.
        basis = linalg.qr(np.hstack([found, more]), mode="economic")[0]
        energies, mixes = linalg.eigh(basis.conj().T @ (matrix @ basis))
        found, seed = basis @ mixes, seed + 1
        progress.report(1 - 0.5**seed)
        if len(before) == count:
            gains = before - np.sort(_badness(energies, near))[:count]
            if not (gains > _SAME_LEVEL * np.ptp(energies) + 1e-13 * np.abs(energies).max()).any():
                return energies, found
        wanted = 2 if seed == 1 else max(count // 3, 2)


def _transformed(matrix: Any, near: float | None, axes: int, progress: Progress) -> Operator:
    """An operator with the matrix's eigenvectors, whose eigenvalues are largest for those that are wanted."""
    diagonal, radius = matrix.diagonal().real, abs(matrix).sum(axis=1) - abs(matrix.diagonal())
    floor, ceiling = (diagonal - radius).min() - 1e-9, (diagonal + radius).max()

    def checked(apply: Operator) -> Operator:
        def operator(vector: NDArray[Any]) -> NDArray[Any]:
            progress.check()
            return apply(vector)

        return operator

    # Factors fill up in 3D, where the levels also lie far enough apart to do without them.
    if axes == 3 and near is None:
        return checked(lambda vector: ceiling * vector - matrix @ vector)
    if axes == 3 and matrix.shape[0] > MAX_CELLS_TO_FACTOR_IN_3D:
        limit = f"{MAX_CELLS_TO_FACTOR_IN_3D:,}"
        raise EigenstateError(f"In 3D, states near an energy are found on up to {limit} cells.")
    if near is None:
        # Start below Gershgorin's bound, then close in: a shift near the ground state converges far sooner.
        nothing = np.zeros((matrix.shape[0], 0), matrix.dtype)
        rough = _dominant(checked(_inverse(matrix, floor)), nothing, 1, 1e-3, 0)[:, 0]
        ground = float(np.vdot(rough, matrix @ rough).real)
        return checked(_inverse(matrix, ground - 0.02 * (ground - floor)))
    # A shift that is itself an eigenvalue would drown all others in rounding.
    return checked(_inverse(matrix, min(max(near, floor), ceiling) + 1.37e-8 * (ceiling - floor)))


def _inverse(matrix: Any, shift: float) -> Operator:
    from scipy import sparse
    from scipy.sparse.linalg import splu

    shifted = (matrix - shift * sparse.eye_array(matrix.shape[0])).tocsc()
    return splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True}).solve


def _dominant(
    operator: Operator, found: NDArray[Any], count: int, tolerance: float, seed: int
) -> NDArray[Any]:
    """The eigenvectors with the largest eigenvalues, among those orthogonal to the columns of `found`."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    size, adjoint = len(found), found.conj().T

    def projected(vector: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(vector - found @ (adjoint @ vector)) if found.size else vector

    deflated: Any = LinearOperator(
        (size, size), lambda v: projected(operator(projected(v))), dtype=found.dtype
    )
    start = projected(np.random.default_rng(seed).standard_normal(size).astype(found.dtype))
    room = min(max(3 * count, 20 if count == 1 else 40), size - found.shape[1])
    return np.asarray(eigsh(deflated, count, v0=start, tol=tolerance, ncv=room)[1])
