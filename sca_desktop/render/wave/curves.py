"""The curves of a 1D scene."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.render.frame import Lines
from sca_desktop.render.layout import CURVE_REACH
from sca_desktop.render.theme import Series
from sca_desktop.render.wave.shading import Magnitudes, Shader
from sca_desktop.render.wave.spacetime import strongest
from sca_desktop.render.wave.spin import spins_of

MOST_POINTS = 2048

_HEIGHT = 0.8
"""Of a typical peak. It leaves room for fringes."""


def curve(
    series: Series, label: str, values: NDArray[Any], *, filled: bool = False, reach: float = CURVE_REACH
) -> Lines:
    """`values` against the cells, cut off at ± `reach`."""
    kept = strongest(values, MOST_POINTS)
    heights = np.nan_to_num(values[kept]).clip(-reach, reach)
    return Lines(series, [np.column_stack([kept, heights]).astype(float)], label, filled)


def density_curve(amplitude: Magnitudes, shader: Shader, label: str) -> Lines:
    if shader.view.logarithmic:
        return curve(Series.PROBABILITY, f"log {label}", CURVE_REACH * shader.tone(amplitude), filled=True)
    return curve(Series.PROBABILITY, label, _HEIGHT * (amplitude / shader.unit) ** 2, filled=True)


def standing_on(lines: Lines, height: float) -> Lines:
    """A curve with its base moved to `height`, and lower if there is less room above that."""
    gain = min(1 - height / CURVE_REACH, 1.0)
    return replace(lines, paths=[path * (1, gain) + (0, height) for path in lines.paths], base=height)


def part_curves(psi: NDArray[Any], shader: Shader) -> list[Lines]:
    gain = _HEIGHT / shader.unit
    return [curve(Series.IMAGINARY, "Im ψ", gain * psi.imag), curve(Series.REAL, "Re ψ", gain * psi.real)]


def spin_curves(waves: NDArray[Any], amplitude: Magnitudes, shader: Shader) -> list[Lines]:
    """The probability of up and of down, and the spin's parts across z, on the probability's scale."""
    gain = _HEIGHT / shader.unit**2
    (x, y, z), total = gain * spins_of(waves), gain * amplitude**2
    return [
        curve(Series.SPIN_Y, "σy", y),
        curve(Series.SPIN_X, "σx", x),
        curve(Series.DOWN, "Down", (total - z) / 2, filled=True),
        curve(Series.UP, "Up", (total + z) / 2, filled=True),
    ]


def current_curve(current: NDArray[Any], shader: Shader, theta: float) -> Lines:
    """At the highest speed that there is, the current is as high as the probability."""
    return curve(Series.CURRENT, "Current", current * (_HEIGHT / shader.unit**2 / (2 * theta)))


def against_k(lines: Lines, modes: int, cells: int) -> Lines:
    """A curve against the middle `modes` of a shifted Fourier transform, as one against k."""
    paths = [(path - (modes // 2, 0)) * (2 * np.pi / cells, 1) for path in lines.paths]
    return Lines(lines.series, paths, lines.label, lines.filled)
