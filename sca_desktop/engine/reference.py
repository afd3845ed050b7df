"""The automaton in plain NumPy: the slow, readable reference that the compiled kernel is held to.

In a layer every cell has one partner, so a layer is ψ ← own · ψ + other · ψ[partner].
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Drive, Fields, Order
from sca_desktop.engine.rule import Stretch, block, bond_terms, odd_cycle, stretch_of, stretched_block
from sca_desktop.engine.spin import turned

Complex = NDArray[np.complex128]


class Layer(NamedTuple):
    """One layer of bonds, as each cell sees it."""

    own: Complex
    other: Complex
    partner: NDArray[np.intp]
    dimension: int

    def apply(self, psi: Complex) -> Complex:
        return self.own * psi + self.other * psi.take(self.partner, self.dimension)


def build_layer(fields: Fields, axis: int, parity: int, order: Order | None = None) -> Layer:
    """The blocks of the bonds along `axis` whose first cell has this parity."""
    dimension, terms = -1 - axis, bond_terms(fields, axis, order or fields.default_order)
    size = fields.shape[dimension]
    cell = np.arange(size)
    leads = cell % 2 == parity
    partner = np.where(leads, cell + 1, cell - 1) % size
    bond, leads = np.where(leads, cell, partner), leads.reshape(-1, *(1,) * axis)
    first, second, coupling, cut = (part.take(bond, dimension) for part in terms)
    diagonal = np.where(leads, first, second)
    own, other = block(diagonal, np.where(leads, coupling, coupling.conj()))
    if margin := fields.margin_along(axis):
        stretch = Stretch._make(part[bond].reshape(leads.shape) for part in stretch_of(size, margin))
        stretched, theta = stretch.stretched & np.logical_not(cut), np.where(cut, 1.0, np.abs(coupling))
        a, b, d = stretched_block(stretch, theta, order or fields.default_order)
        turn, direction = (
            np.exp(-1j * (diagonal - theta)),
            -np.where(leads, coupling, coupling.conj()) / theta,
        )
        own = np.where(stretched, turn * np.where(leads, a, d), own)
        other = np.where(stretched, turn * b * direction, other)
    if fields.coin is not None:
        ((a, b), (c, d)), kept = fields.coin, np.exp(diagonal.imag)
        own = np.where(cut, own, kept * np.where(leads, a, d))
        other = np.where(cut, other, kept * np.where(leads, b, c))
    return Layer(own, other, partner, dimension)


class ReferenceStepper:
    """A state that NumPy steps, with drives and probes as in `Stepper`. With spin ψ has its axis."""

    def __init__(self, psi: ArrayLike, fields: Fields, *, order: Order | None = None, cycle: int = 0) -> None:
        self.psi: Complex = np.array(psi, np.complex128, order="C")
        self.order = order or fields.default_order
        self.cycle = cycle
        self.drives: Sequence[Drive] = ()
        self.emitted = 0.0
        self.set_fields(fields)
        self.set_probes([])

    def set_fields(self, fields: Fields) -> None:
        self._fields = fields
        even = [
            build_layer(fields, axis, parity, self.order)
            for axis in range(len(fields.shape))
            for parity in (0, 1)
        ]
        self._layers = even, odd_cycle(even, self.order)

    def set_probes(self, cells: ArrayLike) -> None:
        self._probes = np.asarray(cells, np.intp)
        self.probe_sums = np.zeros(len(self._probes))

    def step(self, cycles: int) -> None:
        field = self._fields.spin_field
        for _ in range(cycles):
            if field and self.cycle % 2 == 0:
                self.psi = turned(field, self.psi)
            for layer in self._layers[self.cycle % 2]:
                self.psi = layer.apply(self.psi)
            if field and self.cycle % 2:
                self.psi = turned(field, self.psi)
            self.cycle += 1
            for drive in self.drives:
                self._emit(drive)
            if len(self._probes):
                self.probe_sums += np.abs(self.psi.take(self._probes)) ** 2

    def _emit(self, drive: Drive) -> None:
        driven = np.unique(np.asarray(drive.cells)[~self._fields.in_margins(drive.cells)])
        before = np.linalg.norm(self.psi.take(driven)) ** 2
        added = drive.amplitudes * drive.signal(np.array(self.cycle))
        np.add.at(self.psi, np.unravel_index(drive.cells, self.psi.shape), added)
        self.emitted += float(np.linalg.norm(self.psi.take(driven)) ** 2 - before)
