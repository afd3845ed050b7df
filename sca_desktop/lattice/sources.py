"""The waves that a scene's sources hold, whether they declare a wavelength or not."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.spectra import WaveNumbers, WaveSpectrum, sections_of, wave_numbers, wave_spectrum
from sca_desktop.scene import Coordinates, Element, Point, Scene, Setting, SpatialFunction, setting_of

_LONGEST = 4
"""No wavelength counts as more than this many lengths of the grid."""


@dataclass(frozen=True, eq=False)
class LaunchedWave:
    """One initial state, or one emitter, in cells."""

    size: tuple[int, ...]
    weight: float
    """Its probability against the others'."""
    declared: float | None
    """The wavelength that it says it has."""
    wave: SpatialFunction | None = None
    center: Point | None = None
    k: Point | None = None
    gauged: bool = False
    to_middle: Point = ()
    """The whole cells by which to move it clear of the periodic seams that it wraps round."""

    @classmethod
    def holding(cls, psi: NDArray[np.complex128]) -> "LaunchedWave":
        """The wave of an array on the grid."""

        def wave(at: Coordinates) -> NDArray[Any]:
            pairs = zip(at[::-1], psi.shape, strict=True)
            return np.asarray(psi[tuple(np.rint(axis).astype(int).clip(0, size - 1) for axis, size in pairs)])

        return cls(psi.shape[::-1], 1.0, None, wave, gauged=True)

    @cached_property
    def numbers(self) -> WaveNumbers | None:
        with suppress(ValueError):  # The lattice reports a formula that fails.
            box = tuple((-0.5, cells - 0.5) for cells in self.size)
            return wave_numbers(self.wave, box, self.center) if self.wave else None
        return None

    @cached_property
    def spectrum(self) -> WaveSpectrum | None:
        with suppress(ValueError):
            if any(self.to_middle):
                return self._centred().spectrum
            return wave_spectrum(self.wave, self.numbers, self.size) if self.wave and self.numbers else None
        return None

    def _centred(self) -> "LaunchedWave":
        wave, by = self.wave, self.to_middle
        assert wave and self.center

        def moved(at: Coordinates) -> NDArray[Any]:
            return wave((*(along - cells for along, cells in zip(at, by, strict=False)), *at[len(by) :]))

        center = tuple(at + cells for at, cells in zip(self.center, by, strict=True))
        return replace(self, wave=moved, center=center, to_middle=())

    @property
    def wave_number(self) -> float:
        """Its mean |k|."""
        return math.tau / self.declared if self.declared else self.spectrum.mean if self.spectrum else 0.0


class _Listener:
    """A builder that hears only of sources."""

    def __init__(self, element: Element, setting: Setting) -> None:
        self._element, self.setting = element, setting
        self.waves: list[LaunchedWave] = []

    def add_state(
        self,
        wave: SpatialFunction,
        weight: complex,
        center: Point | None,
        k: Point | None,
        gauged: bool = False,
    ) -> None:
        declared = self._element.own_wavelength or (
            math.tau / math.hypot(*k) if k and math.hypot(*k) > 1e-9 else None
        )
        setting = self.setting
        to_middle = tuple(
            round(size / 2 - at) if edge == "periodic" and setting.exact and not gauged else 0
            for at, size, edge in zip(center or (), setting.size, setting.edges, strict=False)
        )
        self.waves.append(
            LaunchedWave(setting.size, abs(weight) ** 2, declared, wave, center, k, gauged, to_middle)
        )

    def add_joint_state(self, wave: SpatialFunction, weight: complex, gauged: bool = False) -> None:
        for section in sections_of(wave, self.setting.size[0]):
            self.add_state(section, weight, None, None, gauged)

    def drive(self, start: Point, end: Point, wavelength: float, amplitude: complex) -> None:
        self.waves.append(LaunchedWave(self.setting.size, abs(amplitude) ** 2, wavelength))

    def __getattr__(self, name: str) -> Any:
        return lambda *arguments, **keywords: None


@lru_cache(maxsize=48)  # Each holds up to 170 kB, and dragging a source fills it.
def _waves_of(element: Element, setting: Setting) -> tuple[LaunchedWave, ...]:
    listener = _Listener(element, setting)
    with suppress(ValueError):
        element.build(cast(Any, listener))
    return tuple(listener.waves)


def launched_waves(scene: Scene) -> list[tuple[int, LaunchedWave]]:
    """The waves of a scene in cells, each after the index of its element."""
    setting = replace(setting_of(scene), wavelengths=(10.0,))
    return [
        (index, wave)
        for index, element in enumerate(scene.elements)
        if element.enabled and (element.restarts or element.own_wavelength)
        for wave in _waves_of(element, setting)
    ]


def weight_of(scene: Scene, index: int, wave: LaunchedWave) -> float:
    """A source's probability against the others'. An emitter's goes by its amplitude as it is written."""
    written = getattr(scene.original.elements[index], "amplitude", None)
    return wave.weight if wave.wave or written is None else float(written) ** 2


def measured_setting(scene: Scene) -> Setting:
    """What the elements of a scene in cells may know of it, with the wavelengths that its sources hold."""
    setting, original = setting_of(scene), scene.original
    if setting.rule == "paper" or scene.physics.coin:
        return setting
    lengths: list[float] = []
    weighted, longest = [], _LONGEST * max(setting.size)
    for index, wave in launched_waves(scene):
        weight = weight_of(scene, index, wave)
        if wave.declared:
            lengths.append(wave.declared)
        elif not weight or (wave.k is not None and not (original.units.real or original.physics.exact)):
            continue  # With whole cells, a packet at rest has no say, as in version 1.
        elif (spectrum := wave.spectrum) and spectrum.mean > math.tau / longest:
            lengths += math.tau / spectrum.high, min(math.tau / spectrum.low, longest)
        else:
            continue
        weighted.append((wave.declared or math.tau / wave.wave_number, weight))
    if not weighted:
        return setting
    mean = weighted[0][0]
    if len({length for length, _ in weighted}) > 1:
        weighted = weighted if any(weight for _, weight in weighted) else [(one, 1.0) for one, _ in weighted]
        mean = math.fsum(weight for _, weight in weighted) / math.fsum(w / length for length, w in weighted)
    return replace(setting, wavelengths=tuple(sorted(lengths)), mean_wavelength=max(mean, 2.0))
