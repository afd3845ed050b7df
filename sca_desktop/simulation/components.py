"""The components of ψ, stepped side by side. An ordinary wave has one; which-path detectors add more."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine import Drive, Fields, Stepper, Window
from sca_desktop.lattice import Marker, branch_fields, recording


class Components:
    """A state indexed [component, z, y, x], with a stepper for each component. Probabilities are sums."""

    def __init__(
        self,
        psi: NDArray[np.complex128],
        fields: Fields,
        markers: Sequence[Marker],
        new_stepper: Callable[[NDArray[np.complex128], Fields], Stepper],
    ) -> None:
        self.fields, self._markers = fields, markers
        self._amplitudes = recording(markers)[0]
        pairs = zip(self._split(psi), branch_fields(fields, markers), strict=True)
        self.steppers = [new_stepper(wave, own) for wave, own in pairs]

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
        for stepper in self.steppers:
            stepper.step(cycles)

    def read(self, window: Window | None = None) -> NDArray[np.complex128]:
        """A copy of the state within `window`."""
        waves = [stepper.read(window) for stepper in self.steppers]
        return np.stack(waves) if waves[1:] else waves[0][None]

    def write(self, psi: NDArray[np.complex128]) -> None:
        """Replaces the state. One without the leading axis has left no record yet."""
        for stepper, wave in zip(self.steppers, self._split(psi), strict=True):
            stepper.write(wave)

    def set_fields(self, fields: Fields) -> None:
        self.fields = fields
        for stepper, own in zip(self.steppers, branch_fields(fields, self._markers), strict=True):
            stepper.set_fields(own)

    def move_markers(self, markers: Sequence[Marker]) -> None:
        """Puts the which-path detectors elsewhere. Their efficiencies must be the same as before."""
        if markers != self._markers:
            self._markers = markers
            self.set_fields(self.fields)

    def set_drives(self, drives: Sequence[Drive]) -> None:
        for stepper, amplitude in zip(self.steppers, self._amplitudes, strict=True):
            stepper.set_drives([replace(drive, amplitudes=amplitude * drive.amplitudes) for drive in drives])

    def set_probes(self, cells: ArrayLike) -> None:
        for stepper in self.steppers:
            stepper.set_probes(cells)

    def take_probe_sums(self) -> NDArray[np.float64]:
        return reduce(np.add, (stepper.take_probe_sums() for stepper in self.steppers))

    def expose(self, stride: int) -> None:
        for stepper in self.steppers:
            stepper.expose(stride)

    def exposure(self, window: Window) -> NDArray[np.float64]:
        return reduce(np.add, (stepper.exposure(window) for stepper in self.steppers))

    def norm(self) -> float:
        return sum(stepper.norm() for stepper in self.steppers)

    def add_probability(self, out: NDArray[np.float64], weight: float, window: Window | None = None) -> None:
        for stepper in self.steppers:
            stepper.add_probability(out, weight, window)

    def _split(self, psi: NDArray[np.complex128]) -> Sequence[NDArray[np.complex128]]:
        if psi.ndim > len(self.fields.shape):
            return list(psi)
        return [psi if amplitude == 1 else amplitude * psi for amplitude in self._amplitudes]
