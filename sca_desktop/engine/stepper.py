"""A state and its fields, stepped."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Drive, Fields, Order, Precision, Window
from sca_desktop.engine.twin import Twin


class Stepper:
    """Steps one state. Use each from one thread at a time; any number may run at once."""

    def __init__(
        self,
        psi: ArrayLike,
        fields: Fields,
        *,
        order: Order | None = None,
        precision: Precision = "double",
        threads: int | None = None,
        cycle: int = 0,
    ) -> None:
        self._twin = Twin(psi, fields, order=order, cycle=cycle)
        self.fields = fields
        self.emitted = 0.0

    @property
    def cycle(self) -> int:
        return self._twin.cycle

    def step(self, cycles: int) -> None:
        self._twin.emitted = self.emitted
        self._twin.step(cycles)
        self.emitted = self._twin.emitted

    def step_through(self, potentials: NDArray[np.floating[Any]], every: int) -> None:
        """Step `every` cycles under each of `potentials` in turn, and keep the last."""
        for potential in potentials:
            self.set_fields(replace(self.fields, potential=potential))
            self.step(every)

    def read(self, window: Window | None = None) -> NDArray[np.complex128]:
        return self._twin.psi[window or ()].copy()

    def write(self, psi: ArrayLike, cycle: int | None = None) -> None:
        self._twin.psi[...] = psi
        if cycle is not None:
            self._twin.cycle = cycle

    def set_fields(self, fields: Fields) -> None:
        self._twin.set_fields(fields)
        self.fields = fields

    def set_drives(self, drives: Sequence[Drive]) -> None:
        self._twin.drives = tuple(drives)

    def set_probes(self, cells: ArrayLike) -> None:
        self._twin.set_probes(cells)

    def take_probe_sums(self) -> NDArray[np.float64]:
        sums = self._twin.probe_sums.copy()
        self._twin.probe_sums[:] = 0
        return sums

    def norm(self) -> float:
        """The total probability, Σ|ψ|²."""
        return float(np.sum(np.abs(self._twin.psi) ** 2))

    def add_probability(
        self, out: NDArray[np.floating[Any]], weight: float, window: Window | None = None
    ) -> None:
        out += weight * np.abs(self.read(window)) ** 2


def warm_up(precision: Precision = "double") -> None:
    """Compile or load everything that a 2D run needs."""
    Stepper(np.zeros((2, 2)), Fields((2, 2)), precision=precision).step(1)
