"""A scene's stationary states: eigenvectors of the rule's Hamiltonian.

Absorbing edges count as walls, and absorbers are left out.
"""

import math
import multiprocessing
import signal
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.eigensolver import EigenstateError, eigenpairs
from sca_desktop.analysis.exchange import exchange_basis
from sca_desktop.analysis.levels import as_stepped, open_axes, reaching
from sca_desktop.analysis.spin_states import (
    at_the_rim,
    mean_spins,
    orbitals_of,
    spin_eigenpairs,
    without_spin,
)
from sca_desktop.engine import Fields, Order, ReferenceStepper, hamiltonian, hopping
from sca_desktop.lattice import (
    Domain,
    Lattice,
    available_memory,
    check_capacity,
    coordinates_of,
    detail_warnings,
    enlarged,
    in_cells,
    in_order,
    inventory_of,
    lattice_of,
    lattice_warnings,
    pole_warnings,
    stepped_size,
)
from sca_desktop.scene import AS_WRITTEN, Cure, Fault, Scale, Scene, unit_of
from sca_desktop.simulation import (
    Progress,
    ProgressArgument,
    check_scene,
    count_of,
    issue_warnings,
    reporting,
)

MAX_CELLS = 2_200_000
_BYTES_PER_STATE_AND_CELL = 120
_COARSE = 0.028
_KINK = 7.0
"""The weight of the second order. Fitted to thin wells and barriers, it gives 0.6 to 3 times their error."""
_SQUEEZED = 0.02
"""The share of its kinetic energy by which an open edge may raise a level."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Stationary states with their energies, in the scene's units."""

    scene: Scene
    energies: NDArray[np.float64]
    """Rising. A degenerate level is listed once for each of its states."""
    states: NDArray[np.complexfloating[Any, Any]]
    """Indexed [state, z, y, x], or with spin [state, spin, z, y, x], and orthonormal: Σ|ψ|² = 1."""
    frequencies: NDArray[np.float64]
    """The rate at which the automaton turns each state's phase, as an energy. Its steps are finite."""
    coordinates: tuple[NDArray[np.float64], ...]
    """The centres of the cells: an array for each axis, x first."""
    warnings: tuple[Fault, ...] = ()
    scale: Scale = AS_WRITTEN
    """The lattice that they were found on."""
    unbound: tuple[int, ...] = ()
    """The states that reach an absorbing edge, and so leak away in a run."""

    @property
    def spins(self) -> NDArray[np.float64] | None:
        """With spin, each state's ⟨σx⟩, ⟨σy⟩ and ⟨σz⟩."""
        return mean_spins(self.states) if self.scene.physics.spin else None

    @property
    def orbitals(self) -> NDArray[np.complexfloating[Any, Any]]:
        """`states` without an axis of spin: each is the wave of its likeliest spin."""
        return orbitals_of(self.states) if self.scene.physics.spin else self.states

    def _repr_png_(self) -> bytes:
        from sca_desktop.render import figure_png, spectrum_figure

        return figure_png(spectrum_figure(self))


def find_states(
    scene: Scene, count: int = 8, near: float | None = None, *, progress: ProgressArgument = None
) -> Spectrum:
    """The `count` lowest stationary states of a scene, or those nearest to the energy `near`.

    None is skipped. If they cannot be found it raises `EigenstateError`.
    """
    check_scene(scene)
    check_near(near)
    with reporting(progress) as reporter:
        spectrum = spectrum_of(scene, count_of("count", count, least=1), near, reporter)
    issue_warnings(spectrum.warnings)
    return spectrum


def check_near(near: object) -> None:
    if near is not None and not (isinstance(near, Real) and math.isfinite(near)):
        raise ValueError(f"near: must be a finite energy, got {near!r}")


def _lattice_of(scene: Scene) -> tuple[Lattice, Fields]:
    """For a scene in cells: its lattice, and the fields of its Hamiltonian."""
    if math.prod(stepped_size(scene)) > MAX_CELLS:
        raise EigenstateError(f"The grid is too large: states are found on up to {MAX_CELLS:,} cells.")
    check_capacity(domain := Domain.of(scene))
    lattice = lattice_of(scene, domain)
    return lattice, as_stepped(scene, lattice.grid_fields())


def energies_of(scene: Scene, count: int, near: float | None, progress: Progress) -> NDArray[np.float64]:
    """Only the energies of a scene in cells, in its original's units, for extrapolation.

    Each cell feels its own potential, and not the blur of its bonds' means, unless a sheet allows for that.
    """
    from scipy import sparse  # slow to import

    (lattice, fields), unit = _lattice_of(scene), scene.scale.factor("rad/cycle")
    blurred = bool(inventory_of(scene).sheets)
    own = (fields.potential - lattice.grid_potential_at_corners()) * (not blurred)
    rest = replace(fields, potential=fields.potential - own, imbalance=fields.imbalance if blurred else None)
    matrix, free = _matrix_of(rest, count)
    matrix = (matrix + sparse.diags_array(np.broadcast_to(own, free.shape)[free])).tocsc()
    near, sign = None if near is None else near / unit, scene.physics.exchange_sign
    return unit * _eigenpairs(matrix, fields, free, sign, count, near, progress, rough=True)[0]


def _eigenpairs(
    matrix: Any,
    fields: Fields,
    free: NDArray[np.bool_],
    sign: int,
    count: int,
    near: float | None,
    progress: Progress,
    rough: bool = False,
) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """`eigenpairs`, for identical particles only among the states that an exchange multiplies by `sign`."""
    if fields.spin_field:
        return spin_eigenpairs(matrix, fields, count, near, progress, rough)
    if not sign:
        return eigenpairs(matrix, count, near, free.ndim, progress, rough)
    if count > (size := (basis := exchange_basis(free, sign)).shape[1]):
        raise EigenstateError(f"The two particles have only {size:,} states on this grid, not {count:,}.")
    energies, vectors = eigenpairs((basis.T @ matrix @ basis).tocsc(), count, near, 2, progress, rough)
    return energies, basis @ vectors


def spectrum_of(scene: Scene, count: int, near: float | None, progress: Progress) -> Spectrum:
    """`find_states`, without checking its arguments or issuing warnings."""
    lattice, stepped = _lattice_of(scene := in_cells(scene))
    fields = lattice.grid_fields()
    scale, order, unit = scene.scale, scene.physics.layer_order, scene.scale.factor("rad/cycle")
    near = None if near is None else near / unit
    energies, states = states_of(stepped, count, near, progress, scene.physics.exchange_sign)
    frequencies = _frequencies(fields, order, energies, states)
    coordinates = coordinates_of(scene)
    about_the_set_up = [
        fault
        for fault in (*lattice_warnings(lattice), *detail_warnings(scene))
        if fault.place[0] == "grid"
        or (fault.place[0] == "elements" and not scene.elements[int(fault.place[1])].restarts)
    ]
    orbital = without_spin(stepped, energies, states)
    outside = at_the_rim(stepped, energies, states, open_axes(scene))
    about_the_set_up += _at_open_edges(scene, stepped, outside, *orbital)
    about_the_set_up += (poles := pole_warnings(lattice, (np.abs(psi) ** 2 for psi in orbital[1])))
    if scale.scaled and not poles:
        about_the_set_up += _too_coarse(scene, stepped, *orbital)
    return Spectrum(
        scene.original,
        unit * energies,
        states,
        unit * frequencies,
        coordinates,
        in_order(about_the_set_up),
        scale,
        tuple(np.flatnonzero(reaching(fields, outside, orbital[1], open_axes(scene))).tolist()),
    )


def _matrix_of(fields: Fields, count: int) -> tuple[Any, NDArray[np.bool_]]:
    """`hamiltonian`, if so many of its states can be found."""
    if fields.coin is not None:
        raise EigenstateError("A quantum walk has no Hamiltonian; remove the coin.")
    matrix, free = hamiltonian(fields)
    if (size := matrix.shape[0]) == 0:
        raise EigenstateError("Walls fill the whole grid.")
    if count > size:
        raise EigenstateError(f"The grid has only {size:,} open cells, and so as many states, not {count:,}.")
    if count * free.size * _BYTES_PER_STATE_AND_CELL > available_memory():
        raise EigenstateError(f"{count:,} states of {free.size:,} cells do not fit in memory; ask for fewer.")
    return matrix, free


def states_of(
    fields: Fields, count: int, near: float | None = None, progress: Progress | None = None, sign: int = 0
) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
    """The energies and states of a lattice. Each state is real and positive where it is largest."""
    matrix, free = _matrix_of(fields, count)
    energies, vectors = _eigenpairs(matrix, fields, free, sign, count, near, progress or Progress())
    peaks = vectors[np.abs(vectors).argmax(axis=0), np.arange(count)]
    states = np.zeros((count, *free.shape), np.complex128)
    states[:, free] = (vectors * (np.abs(peaks) / peaks)).T
    return energies, states


def _too_coarse(
    scene: Scene, fields: Fields, energies: NDArray[np.float64], states: NDArray[np.complex128]
) -> list[Fault]:
    """Warns of levels that the cell shifts: it lowers k² by k⁴a²/12, and its bonds smooth the potential."""
    axes = len(fields.shape)
    shifts, kinetic, kinks = np.zeros((3, len(states)))
    for dimension in range(axes):
        potential = np.broadcast_to(fields.along(axes - 1 - dimension).potential, fields.shape)
        ahead = hopping(fields, axes - 1 - dimension)
        behind = np.roll(ahead, 1, dimension).conj()
        inner, sums = (ahead != 0) & (behind != 0), np.abs(ahead) + np.abs(behind)
        bend = np.roll(potential, 1, dimension) - 2 * potential + np.roll(potential, -1, dimension)
        # The smoothing at second order, which matters where a thin feature gives ψ a kink.
        jump = np.abs(np.roll(potential, -1, dimension) - potential) / (4 * axes)
        second = np.where(ahead != 0, jump**2 / (np.abs(ahead) + 2 * jump + 1e-300), 0)
        for index, psi in enumerate(states):
            kinks[index] += (second * np.abs(psi * np.roll(psi, -1, dimension))).sum()
            pushed = sums * psi - ahead * np.roll(psi, -1, dimension) - behind * np.roll(psi, 1, dimension)
            kinetic[index] += np.vdot(psi[inner], pushed[inner]).real
            lowered = np.abs(pushed[inner]) ** 2 / (6 * sums[inner])
            shifts[index] += (bend[inner] * np.abs(psi[inner]) ** 2 / (4 * axes) - lowered).sum()
    # A level near 0 is judged against its kinetic energy, since the zero of the potential is arbitrary.
    shares = np.abs(shifts + _KINK * kinks) / np.maximum(np.maximum(np.abs(energies), kinetic / 2), 1e-12)
    if not (coarse := np.flatnonzero(shares > _COARSE)).size:
        return []
    worst = shares.argmax()
    order = 1 if _KINK * kinks[worst] > 0.5 * abs(shifts[worst]) else 2
    length, cell = unit_of(scene, "cells"), (_COARSE / (order + 1) / shares[worst]) ** (1 / order)
    which = _named(coarse)
    cause = (
        f"cells of {length.format(1, 3)} are coarse for {which}, off by up to {min(shares.max(), 1):.0%}; "
        f"{length.format(cell, 2)} would do, or ask for the continuum's value"
    )
    finer = Cure("Use finer cells", ((("grid", "cell"), float(f"{cell * scene.scale.cell:.2g}")),))
    return [Fault(("grid", "cell"), cause, finer)]


def _named(states: NDArray[np.intp]) -> str:
    return f"state {states[0]}" + f" and {states.size - 1} more" * (states.size > 1)


def _at_open_edges(
    scene: Scene,
    fields: Fields,
    outside: NDArray[np.float64],
    energies: NDArray[np.float64],
    states: NDArray[np.complex128],
) -> list[Fault]:
    """Warns of levels that an absorbing edge raises: by θ|∇ψ|² there, times the depth of the missing tail.

    The `energies` leave out the spin's mean, and those `outside` what the spin has at the edge.
    """
    edges = scene.grid.edge_per_axis
    if scene.physics.rule == "paper" or not (
        axes := [n for n, edge in enumerate(edges) if edge == "absorbing"]
    ):
        return []
    potential, theta = (np.broadcast_to(field, fields.shape) for field in (fields.potential, fields.theta))
    shares, held = np.zeros(len(states)), np.ones(len(states), bool)
    for index, (energy, psi) in enumerate(zip(energies, states, strict=True)):
        density = np.abs(psi) ** 2
        kinetic = max(energy - float((density * potential).sum()), 1e-12)
        for axis in open_axes(scene):
            rim, height, hop = (field.take([0, -1], -1 - axis) for field in (density, potential, theta))
            decay = np.sqrt(np.maximum((height - outside[index]) / hop, fields.shape[-1 - axis] ** -2.0))
            shares[index] += (hop * rim / (2 * decay)).sum() * (4 if scene.physics.exact else 1) / kinetic
            held[index] &= (rim * (height - outside[index])).sum() >= 0
    if not (raised := np.flatnonzero(shares > _SQUEEZED)).size:
        return []
    cause = (
        f"an absorbing edge counts as a wall here, and raises {_named(raised)}: "
        "the grid is too small, or nothing else holds the wave"
    )
    # A well may bind a state that the edges have pushed out of it.
    if held[raised[0]] or (raised[0] == 0 and np.ptp(potential)):
        return [Fault(("grid", "edges"), cause, enlarged(scene, axes, 2))]
    walls = ["wall" if edge == "absorbing" else edge for edge in edges]
    return [Fault(("grid", "edges"), cause, Cure("Make the edges walls", ((("grid", "edges"), walls),)))]


def _frequencies(
    fields: Fields, order: Order, energies: NDArray[np.float64], states: NDArray[np.complex128]
) -> NDArray[np.float64]:
    """From the phase lost in the two cycles after which the rule repeats, which fixes each up to π."""
    stepper, found = ReferenceStepper(states[0], replace(fields, damping=0.0), order=order), []
    for energy, state in zip(energies.tolist(), states, strict=True):
        stepper.psi = state
        stepper.step(2)
        turned = -float(np.angle(np.vdot(state, stepper.psi))) / 2
        found.append(energy + math.remainder(turned - energy, math.pi))
    return np.array(found)


def find_states_apart(scene: Scene, count: int, near: float | None, progress: Progress) -> Spectrum:
    """Like `find_states`, in a process of its own, because factoring a matrix cannot be interrupted.

    The states come in single precision.
    """
    context = multiprocessing.get_context("spawn")
    here, there = context.Pipe()
    process = context.Process(target=_serve, args=(there,), daemon=True)
    process.start()
    there.close()
    try:
        here.send((scene, count, near))
        while not here.poll(0.05):
            progress.check()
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
    """Answers one question. Ctrl-C is for the window, and if that has gone nobody waits for an answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        scene, count, near = connection.recv()
        try:
            spectrum = spectrum_of(scene, count, near, Progress())
            connection.send(replace(spectrum, states=spectrum.states.astype(np.complex64)))
        except Exception as error:
            connection.send(error)
