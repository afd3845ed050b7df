"""The automaton in plain NumPy: the slow, readable twin that the compiled kernel is held to.

In a layer every cell has one partner, so a layer is ψ ← own · ψ + other · ψ[partner].
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Drive, Fields, Order

Complex = NDArray[np.complex128]


class Layer(NamedTuple):
    own: Complex
    other: Complex
    partner: NDArray[np.intp]
    dimension: int

    def apply(self, psi: Complex) -> Complex:
        return self.own * psi + self.other * psi.take(self.partner, self.dimension)


def build_layer(fields: Fields, axis: int, parity: int) -> Layer:
    """The blocks of the bonds along `axis` whose first cell has this parity."""
    axes = len(fields.shape)
    dimension = axes - 1 - axis
    size = fields.shape[dimension]
    along = [size if d == dimension else 1 for d in range(axes)]
    cell = np.arange(size)
    leads = cell % 2 == parity
    partner = np.where(leads, cell + 1, cell - 1)
    partner = partner % size if fields.is_periodic(axis) else partner.clip(0, size - 1)
    first = np.where(leads, cell, partner)
    second = np.where(leads, partner, cell)

    def at(field: ArrayLike, cells: NDArray[np.intp]) -> NDArray[Any]:
        return np.broadcast_to(field, fields.shape).take(cells, dimension)

    def on_bond(field: ArrayLike) -> NDArray[np.float64]:
        field = np.asarray(field, float)
        return at(field, first) if fields.rule == "paper" else (at(field, first) + at(field, second)) / 2

    theta, potential = on_bond(fields.theta), on_bond(fields.potential)
    phi = at(np.asarray(fields.phase_along(axis), float), first)
    cut = at(fields.cuts_along(axis), first) | at(fields.reflectors, first) | (partner == cell).reshape(along)
    if fields.rule == "paper":
        common = np.exp(-1j * (theta + (potential + theta * phi**2 / 4) / (2 * axes)))
        angle, direction = theta * np.hypot(1, phi), np.exp(-1j * np.arctan(phi))
        closed = -np.exp(-1j * theta)
    else:
        cut = cut | at(fields.reflectors, second)
        common = closed = np.exp(-1j * (theta + potential / (2 * axes)))
        angle, direction = theta, np.exp(-1j * phi)

    leads = leads.reshape(along)
    if fields.coin is None:
        own = common * np.cos(angle)
        other = 1j * common * np.sin(angle) * np.where(leads, direction, direction.conj())
    else:
        (a, b), (c, d) = fields.coin
        own, other = np.where(leads, a, d), np.where(leads, b, c)
    kept = np.exp(-on_bond(fields.damping) / (2 * axes))
    return Layer(kept * np.where(cut, closed, own), kept * np.where(cut, 0j, other), partner, dimension)


class ReferenceStepper:
    """Steps `psi` with drives and probes, as `Stepper` does."""

    def __init__(self, psi: ArrayLike, fields: Fields, *, order: Order | None = None, cycle: int = 0) -> None:
        self.psi: Complex = np.array(psi, np.complex128, order="C")
        self.order = order or fields.default_order
        self.cycle = cycle
        self.drives: Sequence[Drive] = ()
        self.emitted = 0.0
        self.set_fields(fields)
        self.set_probes([])

    def set_fields(self, fields: Fields) -> None:
        even = [build_layer(fields, axis, parity) for axis in range(self.psi.ndim) for parity in (0, 1)]
        odd = {
            "fixed": even,
            "symmetric": even[::-1],
            "alternating": [even[index ^ 1] for index in range(len(even))],
        }
        self._layers = even, odd[self.order]

    def set_probes(self, cells: ArrayLike) -> None:
        self._probes = np.asarray(cells, np.intp)
        self.probe_sums = np.zeros(len(self._probes))

    def step(self, cycles: int) -> None:
        for _ in range(cycles):
            for layer in self._layers[self.cycle % 2]:
                self.psi = layer.apply(self.psi)
            self.cycle += 1
            for drive in self.drives:
                self._emit(drive)
            if len(self._probes):
                self.probe_sums += np.abs(self.psi.take(self._probes)) ** 2

    def _emit(self, drive: Drive) -> None:
        driven = np.unique(drive.cells)
        before = np.linalg.norm(self.psi.take(driven)) ** 2
        added = drive.amplitudes * drive.signal(np.array(self.cycle))
        np.add.at(self.psi, np.unravel_index(drive.cells, self.psi.shape), added)
        self.emitted += float(np.linalg.norm(self.psi.take(driven)) ** 2 - before)
