"""A stand-in for the compiled stepper, for the seconds in which that is compiled."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Drive, Fields, Order, Window
from sca_desktop.engine.reference import Complex, ReferenceStepper


class PlainSaved(NamedTuple):
    """A moment of a `PlainStepper`."""

    psi: Complex
    cycle: int
    exposure: NDArray[np.float64]

    @property
    def nbytes(self) -> int:
        return self.psi.nbytes + self.exposure.nbytes


class PlainStepper(ReferenceStepper):
    """The NumPy reference, with all that a run asks of a `Stepper`. It has one thread, and one precision."""

    def __init__(self, psi: ArrayLike, fields: Fields, *, order: Order | None, cycle: int, **_: Any) -> None:
        super().__init__(psi, fields, order=order, cycle=cycle)
        self._stride, self._exposure = 0, np.zeros(fields.shape)

    @property
    def fields(self) -> Fields:
        return self._fields

    def step(self, cycles: int) -> None:
        for cycle in range(self.cycle, self.cycle + cycles):
            super().step(1)
            if self._stride and cycle % self._stride == self._stride // 2:
                self.add_probability(self._exposure, self._stride)

    def step_through(self, potentials: NDArray[np.float64], every: int) -> None:
        for potential in potentials:
            self.set_fields(replace(self.fields, potential=potential))
            self.step(every)

    def read(self, window: Window | None = None) -> Complex:
        return self.psi[window or ()].copy()

    def write(self, psi: ArrayLike) -> None:
        self.psi = np.array(psi, np.complex128, order="C")

    def save(self) -> PlainSaved:
        return PlainSaved(self.read(), self.cycle, self.exposure())

    def load(self, saved: PlainSaved) -> None:
        self.psi, self.cycle, self._exposure = saved.psi.copy(), saved.cycle, saved.exposure.copy()

    def set_drives(self, drives: Sequence[Drive]) -> None:
        self.drives = drives

    def take_probe_sums(self) -> NDArray[np.float64]:
        sums, self.probe_sums = self.probe_sums, np.zeros_like(self.probe_sums)
        return sums

    def expose(self, stride: int) -> None:
        self._stride = stride

    def exposure(self, window: Window | None = None) -> NDArray[np.float64]:
        return self._exposure[window or ()].copy()

    def norm(self) -> float:
        return float(np.square(self.psi.view(np.float64)).sum())

    def add_probability(self, out: NDArray[np.float64], weight: float, window: Window | None = None) -> None:
        psi = self.psi[window or ()]
        out += weight * (psi.real**2 + psi.imag**2)
