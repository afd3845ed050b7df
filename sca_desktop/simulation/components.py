"""The components of ψ, stepped side by side. Spin doubles them, and so does each which-path detector."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Drive, Fields, SpinorStepper, Stepper, Window, spin_part, spinor
from sca_desktop.lattice import (
    Accumulator,
    Lattice,
    Marker,
    branch_fields,
    probed_cells,
    probed_spins,
    recording,
)
from sca_desktop.scene import Point


class Components:
    """A state indexed [component, z, y, x], with a stepper for each component. Probabilities are sums.

    With spin, each branch of the which-path records has two components in a row: up, then down.
    """

    def __init__(
        self,
        psi: NDArray[np.complex128],
        fields: Fields,
        markers: Sequence[Marker],
        stepper: type[Stepper] = Stepper,
        **options: Any,
    ) -> None:
        """The `options` are those of a `Stepper`. Without spin, `stepper` may be a stand-in for that."""
        self.fields, self._markers = fields, markers
        self._amplitudes = recording(markers)[0]
        self._spins = 2 if fields.spin_field else 1
        waves, self.steppers = self._split(psi), list[Stepper]()
        self._branches: list[Stepper | SpinorStepper] = []
        for index, own in enumerate(branch_fields(fields, markers)):
            if self._spins == 2:
                self._branches.append(pair := SpinorStepper(waves[2 * index : 2 * index + 2], own, **options))
                self.steppers += pair.components
            else:
                self._branches.append(one := stepper(waves[index], own, **options))
                self.steppers.append(one)

    @property
    def cycle(self) -> int:
        return self.steppers[0].cycle

    @property
    def emitted(self) -> float:
        return sum(stepper.emitted for stepper in self.steppers)

    @emitted.setter
    def emitted(self, value: float) -> None:
        for stepper in self.steppers:
            stepper.emitted = value / len(self.steppers)

    def step(self, cycles: int) -> None:
        for branch in self._branches:
            branch.step(cycles)

    def step_through(self, lattice: Lattice, times: NDArray[np.float64], every: int) -> None:
        """Steps a line `every` cycles at each of the `times`. Raises `ProfileError` before the first step."""
        potentials = lattice.line_potentials(times) if self._spins == 1 or lattice.total.varying else None
        for branch in self._branches:
            if isinstance(branch, SpinorStepper):
                branch.step_through(potentials, lattice.line_spin_fields(times), every)
            elif potentials is not None:
                branch.step_through(potentials, every)

    def read(self, window: Window | None = None, spin: Point | None = None) -> NDArray[np.complex128]:
        """A copy of the state within `window`: all of it, or the part whose `spin` is along a unit vector."""
        waves = [stepper.read(window) for stepper in self.steppers]
        psi = np.stack(waves) if waves[1:] else waves[0][None]
        if spin is None:
            return psi
        return np.concatenate([spin_part(spin, pair) for pair in np.split(psi, len(self._branches))])

    def branches(self) -> list[tuple[NDArray[np.complex128], Fields]]:
        """A copy of each branch, which with spin has that axis, and the fields that it runs in."""
        return [(one.read(), one.fields) for one in self._branches]

    def write(self, psi: NDArray[np.complex128]) -> None:
        """Replaces the state. One with fewer components has left no record yet; a single wave is up."""
        for stepper, wave in zip(self.steppers, self._split(psi), strict=True):
            stepper.write(wave)

    def set_fields(self, fields: Fields) -> None:
        self.fields = fields
        for branch, own in zip(self._branches, branch_fields(fields, self._markers), strict=True):
            branch.set_fields(own)

    def move_markers(self, markers: Sequence[Marker]) -> None:
        """Puts the which-path detectors elsewhere. Their efficiencies must be the same as before."""
        if markers != self._markers:
            self._markers = markers
            self.set_fields(self.fields)

    def set_drives(self, drives: Sequence[Drive]) -> None:
        weights = [
            np.kron(self._amplitudes, spinor(drive.spin or (0, 0, 1)))
            if self._spins == 2
            else self._amplitudes
            for drive in drives
        ]
        for index, stepper in enumerate(self.steppers):
            pairs = zip(drives, weights, strict=True)
            stepper.set_drives([replace(one, amplitudes=own[index] * one.amplitudes) for one, own in pairs])

    def set_probes(self, accumulators: Sequence[Accumulator]) -> None:
        cells = probed_cells(accumulators)
        for branch in self._branches:
            if isinstance(branch, SpinorStepper):
                branch.set_probes(cells, probed_spins(accumulators))
            else:
                branch.set_probes(cells)

    def take_probe_sums(self) -> NDArray[np.float64]:
        return reduce(np.add, (branch.take_probe_sums() for branch in self._branches))

    def expose(self, stride: int) -> None:
        for stepper in self.steppers:
            stepper.expose(stride)

    def exposure(self, window: Window) -> NDArray[np.float64]:
        return reduce(np.add, (stepper.exposure(window) for stepper in self.steppers))

    def norm(self) -> float:
        return sum(stepper.norm() for stepper in self.steppers)

    def add_probability(
        self, out: NDArray[np.float64], weight: float, window: Window | None = None, spin: Point | None = None
    ) -> None:
        if spin is not None:
            out += weight * np.square(np.abs(self.read(window, spin))).sum(axis=0)
            return
        for stepper in self.steppers:
            stepper.add_probability(out, weight, window)

    def _split(self, psi: NDArray[np.complex128]) -> Sequence[NDArray[np.complex128]]:
        waves = (
            list(psi) if psi.ndim > len(self.fields.shape) else [psi] if self._spins == 1 else [psi, 0 * psi]
        )
        if len(waves) == self._spins * len(self._amplitudes):
            return waves
        return [amplitude * wave for amplitude in self._amplitudes for wave in waves]
