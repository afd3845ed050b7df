"""A smooth scene by split steps with the FFT, which needs few points a wavelength.

The lattice that it is given only lays out the sources and reads the detectors. The wave is stepped on half
as many points along each axis, and the steps shrink with the cell.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.continuum.method import Method, Unsuitable, require_only
from sca_desktop.analysis.continuum.result import Refinement
from sca_desktop.lattice import (
    Demands,
    Domain,
    Lattice,
    PassiveDetector,
    check_capacity,
    initial_state,
    inventory_of,
    probability,
)
from sca_desktop.scene import Coordinates, Everywhere, ProfileError, Scale, Scene, kinetic_term
from sca_desktop.simulation import Progress

_CELLS_PER_WAVE, _FEWEST_ACROSS = 7.0, 48
_FIRST_TURN = 0.6
"""The radians by which the fastest wave turns in a step of the first run."""
_FEWEST_STEPS = 8
_SMOOTH = 0.03
"""The largest fourth difference of a smooth potential, over its height."""
_AT_AN_EDGE, _LEFT_OUT = 1e-8, 1e-5
"""The probability that may reach an edge that is not periodic, and that may be too fine for the points."""


class SplitStep(Method):
    """Solves a scene of sources, smooth steady potentials and passive detectors, far from closed edges."""

    name = "split steps with the FFT"
    ratio = 1.25

    def __init__(self, scene: Scene, demands: Demands) -> None:
        super().__init__(scene, demands)
        wave = math.tau / (demands.wave_number or 1e-300) / _CELLS_PER_WAVE
        self.first_cell = min(wave, min(scene.grid.size) / _FEWEST_ACROSS)
        self.cost_order = scene.grid.axes + 1
        self._steps = max(scene.run.length * demands.depth / _FIRST_TURN, _FEWEST_STEPS)

    @cached_property
    def slowest(self) -> float:
        return 2.0

    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        from scipy import fft  # slow to import

        scene = self.scene.on_scale(scale)
        others = tuple(element for element in scene.elements if element.type != "potential")
        inventory = inventory_of(scene)
        if inventory.walls or inventory.mirrors or inventory.screens or inventory.sinks or scene.physics.spin:
            raise Unsuitable
        if any(element.enabled and element.uses("t") for element in scene.elements):
            raise Unsuitable
        self._check_smooth(scene)
        check_capacity(domain := Domain.of(scene))
        lattice = Lattice(scene.model_copy(update={"elements": others}), domain)
        require_only(lattice, {"states", "instruments"})

        points = [min(fft.next_fast_len(size // 2), size) for size in domain.size]
        modes = [np.rint(fft.fftfreq(count) * count).astype(int) for count in points]
        kept = np.ix_(*modes[::-1])
        spectrum = fft.fftn(initial_state(lattice)[0][domain.grid_window], norm="ortho")
        wave = np.ascontiguousarray(spectrum[kept])
        if probability(spectrum) - probability(wave) > _LEFT_OUT:
            raise Unsuitable
        steps = round(self._steps * self.first_cell / scale.cell)
        cycles = scene.run.cycles / steps
        squares = sum((math.tau * m / size) ** 2 for m, size in zip(kept, domain.size[::-1], strict=True))
        drift = np.exp(-0.5j * cycles * kinetic_term(scale.theta) * squares)
        at = _mesh([np.arange(count) * size / count for count, size in zip(points, domain.size, strict=True)])
        kick, twice = np.exp(-1j * cycles * _potential(scene, at)), drift**2
        closed = [-1 - axis for axis, periodic in enumerate(domain.periodic) if not periodic]
        wave *= drift
        for done in range(1, steps + 1):
            progress.check()
            wave = fft.ifftn(wave, norm="ortho", overwrite_x=True)
            if any(probability(wave.take([0, -1], dimension)) > _AT_AN_EDGE for dimension in closed):
                raise Unsuitable
            wave *= kick
            wave = fft.fftn(wave, norm="ortho", overwrite_x=True)
            wave *= drift if done == steps else twice

        spectrum[...] = 0
        spectrum[kept] = wave
        smooth = np.abs(fft.ifftn(spectrum, norm="ortho")) ** 2
        density = np.zeros(domain.shape)
        density[domain.grid_window] = smooth
        for axis in range(domain.axes):  # This takes out the blur of the detectors' means over cells.
            density[domain.grid_window] -= (
                np.roll(smooth, 1, axis) - 2 * smooth + np.roll(smooth, -1, axis)
            ) / (12 if domain.tents else 24)
        passive = (one for one in lattice.total.instruments if isinstance(one, PassiveDetector))
        return Refinement(scale.cell, {one.name: one.cover.total(density) for one in passive})

    def _check_smooth(self, scene: Scene) -> None:
        potential = _potential(scene, _mesh([np.arange(size, dtype=float) for size in scene.grid.size]))
        height = min(float(np.ptp(potential)), 4 * self.demands.depth * scene.scale.time_step)
        for dimension, size in enumerate(potential.shape):
            if size > 4 and np.abs(np.diff(potential, 4, dimension)).max() > _SMOOTH * height + 1e-14:
                raise Unsuitable


def _mesh(axes: list[NDArray[np.float64]]) -> Coordinates:
    return tuple(along.reshape(-1, *(1,) * axis) for axis, along in enumerate(axes))


def _potential(scene: Scene, at: Coordinates) -> NDArray[np.float64]:
    """At the very points, since a mean over cells would bring back an error of second order."""
    total: Any = np.zeros((1,) * len(at))
    for _, region, value in inventory_of(scene).potentials:
        if not isinstance(region, Everywhere):
            raise Unsuitable
        try:
            total = total + value(at)
        except ProfileError:
            raise Unsuitable from None
    return np.asarray(total)
