"""The rule, in plain NumPy. Steps, the Hamiltonian and currents are all derived from `bond_terms`.

Each bond carries the block exp(−i [[C, D], [D*, C]]) · exp(−γ/2n), on a lattice of n axes:

    rule      fields        C                   D            a cut bond
    paper     first cell    θ + (V + θφ²/4)/2n  −θ(1 − iφ)   D = 0, C = θ + π
    refined   their mean    θ + V/2n            −θ exp(−iφ)  D = 0

Along an axis the bonds that start at even cells form one layer, and those at odd cells another. A cycle
applies every layer once.

A cut bond with a *face*, at a distance d from one of its cells, shows each cell only its own fields. That
cell has θ/d in place of θ in the Hamiltonian, and `face_phases` in a step.

A *margin* is a perfectly matched layer: its cells have complex widths h along their axis, and hold √h ψ.
Its bonds along that axis have `stretched_block` in place of the part of the block that θ gives.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.dispersion import turns_per_cycle
from sca_desktop.engine.fields import Faces, Fields, Order

Item = TypeVar("Item")

_NEAREST_FACE = 1e-5
"""It bounds θ/d."""
_MOST_TURN = 0.8 * math.pi
_OUTER_CELLS = 24
MOST_STRETCHED_THETA = 0.7
"""Towards π/4 every wave moves at full speed, and a cell's width no longer matters to it."""


class BondTerms(NamedTuple):
    """The numbers in the blocks of the bonds along one axis, each stored at its bond's first cell."""

    first: NDArray[np.complex128]
    second: NDArray[np.complex128]
    """C − iγ/2n, for the bond's first and second cell. They differ only where the bond is cut."""
    coupling: NDArray[np.complex128]
    """D."""
    cut: NDArray[np.bool_]


class Stretch(NamedTuple):
    """The bonds along an axis with margins. Each one's Hamiltonian is 2θ · `rate` times a projector."""

    rate: NDArray[np.complex128]
    first: NDArray[np.complex128]
    mixed: NDArray[np.complex128]
    """The projector is [[first, −mixed], [−mixed, 1 − first]]."""
    loss: NDArray[np.float64]
    """A faint damping, over θ. Without it a barely bound state, whose tail feels the far end, could grow."""
    stretched: NDArray[np.bool_]


def on_bond(rule: str, first: Any, second: Any) -> Any:
    """The value of a field that a bond sees, from those at its two cells."""
    return first if rule == "paper" else (first + second) / 2


def uncut_terms(rule: str, axes: int, theta: Any, potential: Any, phi: Any) -> tuple[Any, Any]:
    """C and D of an uncut bond. An imaginary potential −iγ damps."""
    if rule == "paper":
        return theta + (potential + theta * phi**2 / 4) / (2 * axes), -theta * (1 - 1j * phi)
    return theta + potential / (2 * axes), -theta * np.exp(-1j * phi)


def face_phases(fields: Fields, faces: Faces, order: Order | None) -> NDArray[np.float64]:
    """What stands for θ at each face: in a step of that `order`, or with none in the Hamiltonian.

    A layer that is applied twice in a row gets arctan(tan 2θ / 2d), with which a long wave has its node
    exactly at the face. Phases repeat after π a cycle, so the sum of a cell's is kept short of that: a cell
    with two near faces would otherwise come back into the band, as a state that does not exist.
    """
    theta = np.broadcast_to(fields.theta, fields.shape)[np.unravel_index(faces.cells, fields.shape)]
    if fields.second_theta is not None:
        second = np.broadcast_to(fields.second_theta, fields.shape).flat[faces.cells]
        theta = np.where(faces.sides // 2 == 1, second, theta)
    distances = np.maximum(faces.distances, _NEAREST_FACE)
    if order is None:
        return np.asarray(theta / distances)
    turns = turns_per_cycle(order)
    angle = 2 * theta / turns
    phases = np.arctan2(np.sin(angle), 2 * distances * np.cos(angle))
    _, cell = np.unique(faces.cells, return_inverse=True)
    most = np.maximum(_MOST_TURN - (len(fields.shape) - 1) * angle, math.pi / 2)
    return np.asarray(turns * phases * most / np.maximum(np.bincount(cell, phases)[cell], most))


def bond_terms(fields: Fields, axis: int, order: Order | None = None) -> BondTerms:
    """The terms of every bond along `axis`. The bond across a closed edge shows each end only itself.

    Only faces depend on the `order`: see `face_phases`.
    """
    shape, rule, dimension, own = fields.shape, fields.rule, -1 - axis, fields.along(axis)

    def ahead(field: Any) -> Any:
        return np.roll(np.broadcast_to(field, shape), -1, dimension) if np.ndim(field) else field

    def closed(theta: Any, potential: Any) -> Any:
        if rule == "paper":
            return theta + math.pi + 1j * np.imag(potential) / (2 * len(shape))
        return uncut_terms(rule, len(shape), theta, potential, 0.0)[0]

    cell = np.asarray(own.theta, float), own.potential - 1j * np.asarray(fields.damping, float)
    bond = [on_bond(rule, field, ahead(field)) for field in cell]
    diagonal, coupling = uncut_terms(rule, len(shape), bond[0], bond[1], fields.phase_along(axis))
    cut = fields.cuts_along(axis) | fields.reflectors | (rule != "paper" and ahead(fields.reflectors))
    last = np.arange(shape[dimension]).reshape(-1, *(1,) * axis) == shape[dimension] - 1
    edge = last & (not fields.is_periodic(axis))
    cut = np.broadcast_to(cut | edge, shape)
    diagonal = np.where(cut, closed(*bond), diagonal)
    apart, forward, backward = edge, cell[0], cell[0]
    if faces := fields.faces:
        phases, mine = np.zeros((2, *shape)), faces.sides // 2 == axis
        phases.reshape(2, -1)[faces.sides[mine] % 2, faces.cells[mine]] = face_phases(fields, faces, order)[
            mine
        ]
        apart = edge | (cut & ((phases[1] != 0) | (ahead(phases[0]) != 0)))
        backward, forward = np.where(phases != 0, phases, cell[0])
    first = np.where(apart, closed(forward, cell[1]), diagonal)
    second = np.where(apart, ahead(closed(backward, cell[1])), diagonal)
    return BondTerms(first, second, np.where(cut, 0j, coupling), cut)


def block(diagonal: Any, coupling: Any) -> tuple[Any, Any]:
    """A row of exp(−i [[C, D], [D*, C]]): what a cell keeps of its own ψ, and takes of its partner's."""
    turn, size = np.exp(-1j * diagonal), np.abs(coupling)
    return turn * np.cos(size), -1j * turn * coupling * np.sinc(size / math.pi)


def _profile(size: int, margin: int, places: Any) -> tuple[Any, Any, Any]:
    """The depth into a margin in cells, h there, and the loss.

    The outer cells widen exponentially, and the more there are the longer the waves that they take. Before
    them a deep margin has a gentle ramp, for waves near the top of the band, which stretching only damps.
    """
    depth = np.maximum(np.abs(places - (size - 1) / 2) - (size - 1) / 2 + margin, 0)
    outer = max(min(margin, _OUTER_CELLS), margin // 4, 1)
    ramp, widest = max(margin - outer, 0), max(outer**4 / 1000, 2)
    way = np.maximum(depth - ramp, 0) / outer
    width = 1 + way**1.3 * (widest**way - 1) * np.exp(1.1j)
    if ramp:
        width = width + 2.5j / max(ramp, _OUTER_CELLS) * np.minimum(depth / ramp, 1) ** 3
    return depth, width, way**6 / widest**2


def cell_widths(size: int, margin: int) -> NDArray[np.complex128]:
    """h of each cell along an axis of `size` cells, its two margins included."""
    return np.asarray(_profile(size, margin, np.arange(size))[1])


def stretch_of(size: int, margin: int) -> Stretch:
    """H = θ/h [[1/h₁, −1/√(h₁h₂)], [−1/√(h₁h₂), 1/h₂]], with h at the bond's middle and at its cells."""
    cells, first = np.arange(size), cell_widths(size, margin)
    second, (depth, middle, loss) = (
        np.roll(first, -1),
        _profile(size, margin, np.minimum(cells + 0.5, size - 1)),
    )
    total = first + second
    rate, mixed = total / (2 * first * middle * second), np.sqrt(first) * np.sqrt(second) / total
    return Stretch(rate, second / total, mixed, loss, (depth > 0) & (cells < size - 1))


def stretched_block(stretch: Stretch, theta: Any, order: Order) -> tuple[Any, Any, Any]:
    """a, b and d of the block [[a, b], [b, d]] of a bond in a margin, with no potential and no phase.

    The layers that act in a row make up Crank and Nicolson's step, so stretching changes no frequency.
    """
    turns = turns_per_cycle(order)
    half = 1j * stretch.rate * np.tan(2 * theta / turns)
    change, kept = ((1 - half) / (1 + half)) ** (turns / 2) - 1, np.exp(-theta * stretch.loss / 2)
    return (
        kept * (1 + change * stretch.first),
        -kept * change * stretch.mixed,
        kept * (1 + change * (1 - stretch.first)),
    )


def odd_cycle(layers: Sequence[Item], order: Order) -> list[Item]:
    """The layers of an odd cycle in turn, given those of an even one: X0 X1 Y0 Y1 Z0 Z1."""
    if order == "alternating":
        return [layers[index ^ 1] for index in range(len(layers))]
    return list(layers[::-1] if order == "symmetric" else layers)


def hamiltonian(fields: Fields) -> tuple[Any, NDArray[np.bool_]]:
    """H, the sum over bonds of [[C, D], [D*, C]] without damping, and the cells that a wave can reach.

    It is a sparse matrix over those cells. With spin they have a leading axis of 2, and H has ½ b·σ too.
    """
    from scipy import sparse  # slow to import

    shape = fields.shape
    cells = np.arange(math.prod(shape)).reshape(shape)
    free = ~np.broadcast_to(fields.reflectors, shape)
    diagonal, forward = np.zeros(shape), sparse.csr_array((cells.size, cells.size), dtype=complex)
    for axis in range(len(shape)):
        terms, dimension = bond_terms(fields, axis), -1 - axis
        if fields.rule == "paper":  # The π of its cut bond detunes both cells, which become nodes.
            free = free & ~terms.cut & ~np.roll(terms.cut, 1, dimension)
        diagonal += terms.first.real + np.roll(terms.second.real, 1, dimension)
        pairs = cells.ravel(), np.roll(cells, -1, dimension).ravel()
        forward = forward + sparse.csr_array((terms.coupling.ravel(), pairs), shape=forward.shape)
    kept = cells[free]
    matrix = (forward + forward.conj().T + sparse.diags_array(diagonal.ravel())).tocsr()[kept][:, kept]
    if fields.spin_field:
        x, y, z = (sparse.diags_array(np.broadcast_to(part, shape)[free] / 2) for part in fields.spin_field)
        matrix = sparse.block_array([[matrix + z, x - 1j * y], [x + 1j * y, matrix - z]], format="csr")
        free = np.stack([free, free])
    return (matrix if matrix.data.imag.any() else matrix.real).tocsc(), free


def hopping(fields: Fields, axis: int) -> NDArray[np.complex128]:
    """−D for each bond along `axis`, stored at its first cell. A coin has no D."""
    return -bond_terms(fields, axis).coupling


def bond_current(psi: NDArray[Any], hops: NDArray[Any], dimension: int) -> NDArray[np.floating[Any]]:
    """The probability per cycle that flows from each cell to the next: J = −2 Im(ψ*(r) D ψ(r + e)).

    `hops` come from `hopping`, and `dimension` is the array's. Under `refined` it is gauge invariant.
    """
    flow = np.roll(psi, -1, dimension)
    flow *= hops
    flow *= psi.conj()
    return np.asarray(2 * flow.imag)
