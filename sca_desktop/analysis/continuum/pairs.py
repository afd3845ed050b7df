"""Two quicker methods for two particles: one for those that do not interact, and one for smooth scenes."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.continuum.implicit import HANDLED, ImplicitLine
from sca_desktop.analysis.continuum.method import Method, Unsuitable, require_only
from sca_desktop.analysis.continuum.result import Refinement
from sca_desktop.lattice import (
    Demands,
    Domain,
    Lattice,
    LineLattice,
    PairLattice,
    check_capacity,
    detector_shares,
    initial_state,
    inventory_of,
    probability,
    starting_state,
)
from sca_desktop.scene import Everywhere, ProfileError, Scale, Scene, kinetic_term
from sca_desktop.simulation import JointChance, Progress, chance_from, coincidences_of, purity_of

Values = NDArray[np.float64]

_CANCELLED = 1e-9
_POINTS_PER_WAVE, _FEWEST_ACROSS = 3.5, 48
_FIRST_TURN, _FEWEST_STEPS = 0.4, 8
"""The radians by which the fastest wave turns in a step of the first run."""
_SMOOTH, _LOOKS = 0.8, 16
"""The largest fourth difference of a smooth potential over its height, from so many places in a cell."""
_MOST_SHRINKING = 8
_AT_AN_EDGE, _LEFT_OUT = 1e-8, 1e-5
"""The probability that may reach an absorbing edge, and that may lie in the shortest waves."""


def _readings(scale: Scale, line: Lattice, joint: JointChance, purity: float) -> Refinement:
    shares, whole = detector_shares(line), np.ones(line.domain.size)
    detectors = {name: joint(share, whole) + joint(whole, share) for name, share in shares.items()}
    return Refinement(scale.cell, detectors, coincidences=coincidences_of(joint, shares), purity=purity)


class IndependentLines(ImplicitLine):
    """Solves each particle's line alone, if they do not interact and start as a symmetrised product."""

    def __init__(self, scene: Scene, demands: Demands) -> None:
        super().__init__(scene, demands)
        self.first_cell /= self.ratio
        self._each = ImplicitLine(scene, demands), ImplicitLine(scene, demands)

    def cells_of(self, scale: Scale) -> int:
        return scale.size[0]

    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        scene = self.scene.on_scale(scale)
        domain = replace(Domain.of(scene).line, of_a_pair=False)  # These cells are as fine as any line's.
        lines = [LineLattice(scene, particle, domain, 0, None) for particle in (1, 2)]
        for line in lines:
            require_only(line, HANDLED)
        starts = [initial_state(line)[0] for line in lines]
        weights = np.array([[0, 1], [scene.physics.exchange_sign, 0]], float)

        def chance(waves: NDArray[Any], first: Values, second: Values) -> float:
            along, up = ((waves.conj() * shares) @ waves.T for shares in (first, second))
            return float(np.einsum("ij,kl,ik,jl", weights, weights, along, up).real)

        grid, whole = domain.grid_window[0], np.ones(domain.size)
        total = chance(np.array(starts)[:, grid], whole, whole)
        if total < _CANCELLED or lines[0].accumulators:
            raise Unsuitable
        weights /= math.sqrt(total)
        ends = np.array([self._each[n].evolved(lines[n], starts[n], progress)[0][grid] for n in (0, 1)])
        overlaps = ends.conj() @ ends.T
        reduced = weights @ overlaps.T @ weights.T @ overlaps
        with np.errstate(all="ignore"):
            purity = float((np.trace(reduced @ reduced) / np.trace(reduced) ** 2).real)
        return _readings(scale, lines[0], partial(chance, ends), purity)


class PairSplitStep(Method):
    """Solves a scene of sources, smooth steady potentials and interactions, and passive detectors.

    Between walls the modes are sines, and round a ring they are Fourier's.
    """

    name = "split steps with the FFT"
    ratio, cost_order = 1.25, 3.0

    def __init__(self, scene: Scene, demands: Demands) -> None:
        super().__init__(scene, demands)
        wave = math.tau / (demands.wave_number or 1e-300) / _POINTS_PER_WAVE
        self.first_cell = min(wave, scene.grid.size[0] / _FEWEST_ACROSS)
        self._smooth = False
        for _ in range(_MOST_SHRINKING):
            cells = scene.on_scale(self.scale(self.first_cell))
            if self._is_smooth(cells) and _holds_the_state(cells):
                self._smooth = True
                break
            self.first_cell /= self.ratio
        self._steps = max(scene.run.length * demands.depth / _FIRST_TURN, _FEWEST_STEPS)

    @cached_property
    def slowest(self) -> float:
        return 2.0

    def scale(self, cell: float) -> Scale:
        """With a number of cells that the FFT is quick on."""
        from scipy import fft  # slow to import

        (length,) = self.scene.grid.size
        return super().scale(length / (2 * fft.next_fast_len(math.ceil(length / cell / 2 - 1e-9), real=True)))

    def solve(self, scale: Scale, progress: Progress) -> Refinement:
        if not self._smooth:
            raise Unsuitable
        scene = self.scene.on_scale(scale)
        check_capacity(domain := Domain.of(scene))
        lattice = PairLattice(scene, domain)
        for line in lattice.lines:
            require_only(line, {"states", "joint_states", "potentials", "interactions", "instruments"})
        if lattice.changes or lattice.accumulators:
            raise Unsuitable
        (size,), (k, forward, back) = scene.grid.size, _modes(domain)
        steps = round(self._steps * self.first_cell / scale.cell)
        cycles, x = scene.run.cycles / steps, np.arange(size, dtype=float)
        along, up = (
            np.exp(-0.5j * cycles * kinetic_term(line.physics.theta) * k**2) for line in lattice.lines
        )
        first, second = (_potential(line.scene, x) for line in lattice.lines)
        kick = np.exp(-1j * cycles * (first + second[:, None] + _interaction(scene, x - x[:, None])))
        drift, modes = np.outer(up, along), forward(starting_state(lattice)[0][domain.grid_window])
        for _ in range(steps):
            progress.check()
            psi = back(modes * drift)
            if any(domain.margins) and max(probability(psi.take([0, -1], n)) for n in (0, 1)) > _AT_AN_EDGE:
                raise Unsuitable
            modes = forward(psi * kick) * drift
        psi = back(modes)
        return _readings(scale, lattice.lines[0], chance_from(np.abs(psi) ** 2), purity_of(psi))

    def _is_smooth(self, scene: Scene) -> bool:
        inventory, x = inventory_of(scene), np.arange(scene.grid.size[0] * _LOOKS) / _LOOKS
        if inventory.sheets or inventory.walls or inventory.mirrors or inventory.media or inventory.sinks:
            return False
        if not all(isinstance(region, Everywhere) for _, region, _ in inventory.potentials):
            return False
        try:
            parts = [value((x[:-_LOOKS],)) + 0 * x[:-_LOOKS] for *_, value in inventory.potentials]
            parts.append(_interaction(scene, x - x[len(x) // 2]))
        except ProfileError:
            return False
        for values in (one.reshape(-1, _LOOKS) for one in parts):
            height = min(float(np.ptp(values)), 4 * self.demands.depth * scene.scale.time_step)
            values = (
                np.concatenate([values, values[:4]]) if "periodic" in scene.grid.edge_per_axis else values
            )
            if np.abs(np.diff(values, 4, axis=0)).max() > _SMOOTH * height + 1e-14:
                return False
        return True


def _modes(domain: Domain) -> tuple[Values, Callable[[Any], Any], Callable[[Any], Any]]:
    """The wave numbers along an axis, and the transforms to their modes and back."""
    from scipy import fft  # slow to import

    size = domain.size[0]
    if domain.periodic[0]:
        return (
            math.tau * np.fft.fftfreq(size),
            partial(fft.fftn, norm="ortho"),
            partial(fft.ifftn, norm="ortho"),
        )
    return (
        math.pi * np.arange(1.0, size + 1) / size,
        partial(fft.dstn, norm="ortho"),
        partial(fft.idstn, norm="ortho"),
    )


def _holds_the_state(scene: Scene) -> bool:
    """Whether next to none of the starting state is in the shortest waves of these cells."""
    check_capacity(domain := Domain.of(scene))
    k, forward, _ = _modes(domain)
    short = np.abs(k) > 0.8 * math.pi
    modes = forward(starting_state(PairLattice(scene, domain))[0][domain.grid_window])
    return probability(modes[short | short[:, None]]) < _LEFT_OUT


def _potential(line: Scene, x: Values) -> Values:
    """At the very points, since a mean over cells would bring back an error of second order."""
    return np.asarray(sum((value((x,)) for *_, value in inventory_of(line).potentials), np.zeros(len(x))))


def _interaction(scene: Scene, apart: Values) -> Values:
    r = np.abs(apart)
    r = np.minimum(r, scene.grid.size[0] - r) if scene.grid.edge_per_axis == ("periodic",) else r
    return np.asarray(sum((value((r,)) for _, value in inventory_of(scene).interactions), np.zeros(r.shape)))
