"""The curves of a 1D scene."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import frequency
from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import Lines
from sca_desktop.render.layout import CURVE_REACH
from sca_desktop.render.theme import Series
from sca_desktop.render.wave.shading import Magnitudes, Shader
from sca_desktop.render.wave.spacetime import strongest
from sca_desktop.scene import Scene, kinetic_term, unit_of

MOST_POINTS = 2048

_HEIGHT = 0.8
"""Of a typical peak. It leaves room for fringes."""
_POTENTIAL_HEIGHT = 1.3


def curve(series: Series, label: str, values: NDArray[Any], *, filled: bool = False) -> Lines:
    """`values` against the cells."""
    kept = strongest(values, MOST_POINTS)
    heights = np.nan_to_num(values[kept]).clip(-CURVE_REACH, CURVE_REACH)
    return Lines(series, [np.column_stack([kept, heights]).astype(float)], label, filled)


def density_curve(amplitude: Magnitudes, shader: Shader, label: str) -> Lines:
    if shader.view.logarithmic:
        return curve(Series.PROBABILITY, f"log {label}", CURVE_REACH * shader.tone(amplitude), filled=True)
    return curve(Series.PROBABILITY, label, _HEIGHT * (amplitude / shader.unit) ** 2, filled=True)


def part_curves(psi: NDArray[Any], shader: Shader) -> list[Lines]:
    gain = _HEIGHT / shader.unit
    return [curve(Series.IMAGINARY, "Im ψ", gain * psi.imag), curve(Series.REAL, "Re ψ", gain * psi.real)]


def current_curve(current: NDArray[Any], shader: Shader, theta: float) -> Lines:
    """At the highest speed that there is, the current is as high as the probability."""
    return curve(Series.CURRENT, "Current", current * (_HEIGHT / shader.unit**2 / (2 * theta)))


def height_of(potential: NDArray[Any]) -> float:
    """The size of a potential, less the tip of a pole, beside which all the rest would look flat."""
    sizes = np.abs(potential[potential != 0])
    return float(min(sizes.max(), 2 * np.quantile(sizes, 0.98, method="higher"))) if sizes.size else 0.0


def potential_curves(scene: Scene, potential: NDArray[Any], highest: float) -> list[Lines]:
    """The potential and, to judge its height by, the energy of the first moving source."""
    energy, unit = _energy(scene, potential), unit_of(scene, "rad/cycle")
    reach = max(highest, 1.25 * abs(energy or 0.0))
    if not reach:
        return []
    gain, extreme = _POTENTIAL_HEIGHT / reach, float(potential[np.abs(potential).argmax()])
    found = [curve(Series.POTENTIAL, f"V to {unit.format(extreme, 3)}", gain * potential, filled=True)]
    if energy is not None:
        level = np.array([[0, gain * energy], [len(potential) - 1, gain * energy]])
        found.append(Lines(Series.ENERGY, [level], f"E = {unit.format(energy, 3)}"))
    return found


def _energy(scene: Scene, potential: NDArray[Any]) -> float | None:
    inventory, physics = inventory_of(scene), scene.physics
    waves = [(launch.center[0], launch.k[0]) for launch in inventory.launches]
    waves += [(drive.start[0], math.tau / drive.wavelength) for drive in inventory.drives]
    if not waves or inventory.media or physics.coin is not None:
        return None
    place, k = waves[0]
    there = potential[min(max(round(place), 0), len(potential) - 1)]
    if scene.units.real:  # The lattice is only a method, so its error is not the source's.
        return float(kinetic_term(physics.theta) * k**2 + there)
    return float(frequency(k, physics.theta, physics.layer_order) + there)


def over_the_zone(lines: Lines, cells: int) -> Lines:
    """A curve against the modes of a shifted Fourier transform, as one against k."""
    paths = [(path - (cells // 2, 0)) * (2 * np.pi / cells, 1) for path in lines.paths]
    return Lines(lines.series, paths, lines.label, lines.filled)
