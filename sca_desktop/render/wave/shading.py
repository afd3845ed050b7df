"""From amplitudes to pixels, and the legend that reads them back."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.render.frame import Legend
from sca_desktop.render.wave import colours, spin
from sca_desktop.scene import View

Magnitudes = NDArray[np.float32]
Image = NDArray[np.uint8]

HEADROOM = 2.0
"""The amplitude at the top of the colour bar, in units of the scale. Two equal waves in step reach it."""
DECADES = 6

_SLOPE = 1.2
_LEGEND_SHADES = 256
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def magnitudes(psi: NDArray[Any]) -> Magnitudes:
    """|ψ| in each cell, in single precision."""
    return np.asarray(np.abs(psi.astype(np.complex64, copy=False)))


@dataclass(frozen=True)
class Shader:
    """The colouring of a wave, for one view and scale.

    Colour follows |ψ| rather than |ψ|², which keeps faint parts in sight, and eases off at the top.
    """

    view: View
    scale: float
    """The amplitude of a typical peak."""

    @property
    def unit(self) -> float:
        return self.scale / math.sqrt(self.view.brightness)

    @property
    def _light(self) -> bool:
        return colours.has_light_ground(self.view.colours)

    def tone(self, amplitude: NDArray[Any]) -> Magnitudes:
        """The place of each amplitude on the colour bar, 0 to 1."""
        tone: Magnitudes
        if self.view.logarithmic:
            tone = np.multiply(amplitude, 10 ** (DECADES / 2) / HEADROOM / self.unit, dtype=np.float32)
            np.log(np.maximum(tone, 1, out=tone), out=tone)
            tone *= 2 / (DECADES * math.log(10))
        else:
            tone = np.multiply(amplitude, _SLOPE / self.unit, dtype=np.float32)
            np.tanh(tone, out=tone)
            tone *= 1 / math.tanh(_SLOPE * HEADROOM)
        return np.asarray(np.minimum(tone, 1, out=tone))

    def image(self, psi: NDArray[Any], amplitude: Magnitudes) -> Image:
        if self.view.mode == "phase":
            return self._phase(psi, amplitude)
        return self._real(psi) if self.view.mode == "real" else self.density(amplitude)

    def spin_image(self, waves: NDArray[Any], amplitude: Magnitudes) -> Image:
        """The colours of components that are up and down in turn."""
        return spin.spin_image(spin.spins_of(waves), amplitude, self.tone(amplitude), self._light)

    def spin_legend(self) -> Legend:
        return spin.spin_legend(self._light)

    def density(self, amplitude: NDArray[Any]) -> Image:
        tone = self.tone(amplitude)
        tone *= colours.SHADES - 1
        return _looked_up(colours.sequential(self.view.colours), tone)

    def _real(self, psi: NDArray[Any]) -> Image:
        real = psi.real.astype(np.float32)
        tone = self.tone(np.abs(real))
        np.copysign(tone, real, out=tone)
        tone *= colours.SHADES / 2
        tone += colours.SHADES / 2 + 0.5
        return _looked_up(colours.diverging(self._light), tone)

    def _phase(self, psi: NDArray[Any], amplitude: Magnitudes) -> Image:
        # A table over the complex plane spares an arctangent for each cell.
        radius = colours.DISC_RADIUS
        gain = self.tone(amplitude)
        gain *= radius
        gain /= np.maximum(amplitude, 1e-30)
        column, row = psi.real.astype(np.float32), psi.imag.astype(np.float32)
        for part in column, row:
            part *= gain
            np.rint(part, out=part)
        row *= 2 * radius + 1
        row += column
        row += radius * (2 * radius + 2)
        return _looked_up(colours.phase_disc(self._light), row)

    def legend(self, title: str) -> Legend:
        """`title` names the quantity, where the view shows a density."""
        if self.view.mode == "phase":
            turn = np.exp(1j * np.linspace(-np.pi, np.pi, _LEGEND_SHADES)) * HEADROOM * self.unit
            ticks = (0.0, "−π"), (0.25, "−π/2"), (0.5, "0"), (0.75, "π/2"), (1.0, "π")
            return Legend("Phase", self._phase(turn, magnitudes(turn)), ticks)
        if self.view.mode == "real":
            marks = self._ticks(power=1)[:1]
            below = [(0.5 - place / 2, f"−{label}") for place, label in marks]
            above = [(0.5 + place / 2, label) for place, label in marks]
            return Legend("Re ψ", _bar(colours.diverging(self._light)), (*below, (0.5, "0"), *above))
        zero = () if self.view.logarithmic else ((0.0, "0"),)
        return Legend(
            title, _bar(colours.sequential(self.view.colours)), (*zero, *self._ticks(power=2)[::-1])
        )

    def _ticks(self, power: int) -> list[tuple[float, str]]:
        """Round values of amplitude ** power, from the top down. They slide as the scale changes."""
        top = (HEADROOM * self.unit) ** power
        decade = math.floor(math.log10(top))
        if self.view.logarithmic:
            rounds = [(1, exponent) for exponent in range(decade, decade - DECADES, -1)]
        else:
            rounds = [(digit, exponent) for exponent in range(decade, decade - 3, -1) for digit in (3, 1)]
        values = np.array([digit * 10.0**exponent for digit, exponent in rounds])
        places = self.tone(values ** (1 / power)).tolist()
        return [
            (place, _written(*number))
            for place, value, number in zip(places, values, rounds, strict=True)
            if value <= top and (self.view.logarithmic or 0.17 < place < 0.97)
        ]


def _looked_up(table: colours.PackedPixels, index: Magnitudes) -> Image:
    return colours.channels(table.take(index.astype(np.intp), mode="clip"))


def _bar(table: colours.PackedPixels) -> Image:
    return colours.channels(table[np.linspace(0, len(table) - 1, _LEGEND_SHADES).round().astype(int)])


def _written(digit: int, exponent: int) -> str:
    if -2 <= exponent <= 3:
        return f"{digit * 10.0**exponent:g}"
    return ("" if digit == 1 else f"{digit}×") + power_of_ten(exponent)


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)
