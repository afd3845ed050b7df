"""The stationary states of a lattice: eigenvectors of H, the sum over bonds of [[C, D], [D*, C]].

Absorbing edges count as walls, and absorbers are left out. The automaton's own frequencies differ from
these energies at order θ².
"""

import math
import multiprocessing
import signal
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from sca_desktop.engine import Fields, hopping

MAX_STATES = 64
MAX_CELLS = 2_200_000
MAX_CELLS_TO_FACTOR_IN_3D = 120_000
_DENSE_CELLS = 600
_TOLERANCE = 1e-7


class EigenstateError(Exception):
    """The states cannot be found; the text says why."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    energies: NDArray[np.float64]
    """In radians per cycle, rising."""
    states: NDArray[np.complex64]
    """One normalised array, shaped like the grid, per energy."""


def hamiltonian(fields: Fields) -> tuple[Any, NDArray[np.bool_]]:
    """H as a sparse matrix over the cells that a wave can reach, and which cells those are."""
    shape, axes = fields.shape, len(fields.shape)
    cells = np.arange(math.prod(shape)).reshape(shape)
    free = ~np.broadcast_to(fields.reflectors, shape)
    own = np.broadcast_to(fields.theta + fields.potential / (2 * axes), shape)
    diagonal, forward = np.zeros(shape), sparse.csr_array((cells.size, cells.size), dtype=complex)
    for axis in range(axes):
        dimension, hops = axes - 1 - axis, hopping(fields, axis)
        if fields.rule == "paper":
            on_bond = own + fields.theta * fields.phase_along(axis) ** 2 / (8 * axes)
            # The minus sign of this rule's cut bond detunes both of its cells, which become nodes.
            free = free & (hops != 0) & (np.roll(hops, 1, dimension) != 0)
        else:
            on_bond = (own + np.roll(own, -1, dimension)) / 2
        ahead, behind = np.array(on_bond), np.roll(on_bond, 1, dimension)
        if not fields.is_periodic(axis):
            for bonds, end in ((ahead, -1), (behind, 0)):
                np.moveaxis(bonds, dimension, 0)[end] = np.moveaxis(own, dimension, 0)[end]
        diagonal += ahead + behind
        pairs = cells.ravel(), np.roll(cells, -1, dimension).ravel()
        forward = forward - sparse.csr_array((hops.ravel(), pairs), shape=forward.shape)
    kept = cells[free]
    matrix = (forward + forward.conj().T + sparse.diags_array(diagonal.ravel())).tocsr()[kept][:, kept]
    return (matrix if matrix.data.imag.any() else matrix.real).tocsc(), free


def find_states(fields: Fields, count: int, near: float | None = None) -> Spectrum:
    """The `count` lowest states, or those nearest to an energy."""
    if fields.coin is not None:
        raise EigenstateError("A quantum walk has no Hamiltonian; remove the coin.")
    if math.prod(fields.shape) > MAX_CELLS:
        raise EigenstateError(f"The grid is too large: states are found on up to {MAX_CELLS:,} cells.")
    matrix, free = hamiltonian(fields)
    size = matrix.shape[0]
    if size == 0:
        raise EigenstateError("Walls fill the whole grid.")
    count = min(count, size, MAX_STATES)
    if size <= _DENSE_CELLS:
        basis = np.eye(size)
    else:
        try:
            basis = linalg.qr(_span(matrix, count, near, len(fields.shape)), mode="economic")[0]
        except (ArpackError, RuntimeError) as error:
            raise EigenstateError(f"The solver failed: {error}") from None
    # ARPACK's complex vectors are not orthogonal within a degenerate level; these are.
    energies, mixes = linalg.eigh(basis.conj().T @ (matrix @ basis))
    chosen = np.sort(np.argsort(energies if near is None else np.abs(energies - near))[:count])
    vectors = (basis @ mixes[:, chosen]).T
    peaks = vectors[np.arange(count), np.abs(vectors).argmax(axis=1)]
    states = np.zeros((count, *fields.shape), np.complex64)
    states[:, free] = vectors * (np.abs(peaks) / peaks)[:, None]
    return Spectrum(energies[chosen], states)


def _span(matrix: Any, count: int, near: float | None, axes: int) -> NDArray[Any]:
    size = matrix.shape[0]
    start = np.random.default_rng(0).standard_normal(size).astype(matrix.dtype)

    def solve(wanted: int, tolerance: float, shift: float | None) -> Any:
        options: dict[str, Any] = {
            "v0": start,
            "tol": tolerance,
            "ncv": max(3 * wanted, 20 if wanted == 1 else 40),
        }
        if shift is None:
            return eigsh(matrix, wanted, which="SA", **options)
        shifted = (matrix - shift * sparse.eye_array(size)).tocsc()
        factors = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
        inverse = LinearOperator(matrix.shape, matvec=factors.solve, dtype=matrix.dtype)
        return eigsh(matrix, wanted, sigma=shift, OPinv=inverse, **options)

    # Factors fill up in 3D, where the levels also lie far enough apart to do without them.
    if axes == 3 and near is None:
        return np.asarray(solve(count + 4, _TOLERANCE, None)[1])
    if axes == 3 and size > MAX_CELLS_TO_FACTOR_IN_3D:
        limit = f"{MAX_CELLS_TO_FACTOR_IN_3D:,}"
        raise EigenstateError(f"In 3D, states near an energy are found on up to {limit} cells.")
    if near is None:
        # Start below Gershgorin's bound, then close in: a shift near the ground state converges far sooner.
        diagonal = matrix.diagonal().real
        floor = (diagonal + abs(diagonal) - abs(matrix).sum(axis=1)).min() - 1e-9
        ground = float(solve(1, 1e-3, floor)[0][0])
        near = ground - 0.02 * (ground - floor)
    return np.asarray(solve(count + 2, _TOLERANCE, near + 1e-12)[1])


def find_states_apart(
    fields: Fields, count: int, near: float | None, cancelled: Callable[[], bool]
) -> Spectrum | None:
    """Like `find_states`, in a process of its own, because factoring a matrix cannot be interrupted."""
    context = multiprocessing.get_context("spawn")
    here, there = context.Pipe()
    process = context.Process(target=_serve, args=(there,), daemon=True)
    process.start()
    there.close()
    try:
        here.send((fields, count, near))
        while not here.poll(0.05):
            if cancelled():
                return None
        answer = here.recv()
    except (EOFError, OSError):
        raise EigenstateError("The solver stopped, probably for lack of memory.") from None
    finally:
        process.kill()
        process.join()
        here.close()
    if isinstance(answer, Spectrum):
        return answer
    raise answer


def _serve(connection: Connection) -> None:
    """Ctrl-C is for the window, and if the window has gone nobody waits for an answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        question = connection.recv()
        try:
            connection.send(find_states(*question))
        except Exception as error:
            connection.send(error)
