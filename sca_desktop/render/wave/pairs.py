"""The curves on the line of two particles, and the lines over their joint picture."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import EnergyAxis, Lines
from sca_desktop.render.layout import DENSITY_DEPTH
from sca_desktop.render.theme import Series
from sca_desktop.render.wave import curves, energy
from sca_desktop.render.wave.shading import Magnitudes, Shader
from sca_desktop.simulation import Snapshot

_LEVELS = (0.5, 0.1)
"""The shares of an interaction's range at which its contours lie."""
_MOST_CONTOURS = 12
_ROOM = 1.2
"""For the amplitude, as two packets that meet pile up higher than one does."""
_WELL_ROOM = 1.3 / DENSITY_DEPTH
"""There is this much less room below the axis than above."""


def marginals(amplitude: Magnitudes) -> Magnitudes:
    """The root of each particle's density, as [particle, x], from the joint |ψ|."""
    density = amplitude * amplitude
    return np.asarray(np.sqrt([density.sum(axis=0), density.sum(axis=1)]))


def density_curves(snapshot: Snapshot, amplitudes: Magnitudes, shader: Shader, mean: bool) -> list[Lines]:
    """A curve for each particle, or one for two that are identical."""
    shader = replace(shader, scale=_ROOM * shader.scale)
    word = "Mean density" if mean else "Density"
    if snapshot.scene.physics.exchange_sign:
        return [curves.density_curve(amplitudes[0], shader, f"{word} of either particle")]
    return [
        replace(curves.density_curve(amplitudes[number - 1], shader, f"Particle {number}"), series=series)
        for number, series in ((2, Series.SECOND), (1, Series.FIRST))
    ]


def potential_curves(snapshot: Snapshot, highest: float) -> tuple[list[Lines], EnergyAxis | None, float]:
    """The potential that each particle feels, its axis, and the `highest` value so far."""
    assert snapshot.pair
    scene = snapshot.scene
    if not inventory_of(scene).potentials:
        return [], None, highest
    first, second = (np.broadcast_to(line().potential, scene.grid.size) for line in snapshot.pair.lines)
    heights = (energy.height_of(np.where(one < 0, _WELL_ROOM * one, one)) for one in (first, second))
    highest = max(highest, *heights)
    if (axis := energy.axis_for(highest)) is None:
        return [], None, highest
    if np.array_equal(first, second):
        return energy.diagram(scene, axis, first, None), axis, highest
    found = [
        replace(curve, series=series, label=curve.label.replace("V", name, 1))
        for name, series, potential in (("V₂", Series.WELL, second), ("V₁", Series.POTENTIAL, first))
        if potential.any()
        for curve in energy.diagram(scene, axis, potential, None)
    ]
    return found, axis, highest


def interaction_contours(interaction: NDArray[np.float64] | None) -> list[Lines]:
    """Lines of equal distance, at which the interaction has fallen to some shares of its range."""
    if interaction is None or not np.ptp(interaction):
        return []
    size, far = len(interaction), interaction[len(interaction) // 2]
    rise = np.abs(interaction - far)
    distances = np.concatenate(
        [np.flatnonzero(np.diff(rise > share * rise.max())) + 0.5 for share in _LEVELS]
    )
    paths = [np.array([[r - 0.5, -0.5], [size - 0.5, size - 0.5 - r]]) for r in distances[:_MOST_CONTOURS]]
    series = Series.POTENTIAL if interaction[rise.argmax()] > far else Series.WELL
    return [Lines(series, [*paths, *(path[:, ::-1] for path in paths)])]
