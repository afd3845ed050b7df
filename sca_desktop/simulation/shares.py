"""What pictures show of each detector: a share of the particle or, beside emitters, of what they send."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields, bond_current, hopping
from sca_desktop.lattice import RATE, Cover, PassiveDetector, inventory_of, shown_time
from sca_desktop.scene import Scene, SceneError, scene_at
from sca_desktop.simulation.solver import Solver

_LOOKS_AT_A_PULSE = 64
_CUT_OFF = 1e-4
"""Cutting a wave off at a detector's ends turns some of it round; less than this share of it counts as 0."""


def sending_rate(scene: Scene) -> float:
    """The probability per cycle that a scene's emitters would send into free space, in all directions."""
    return RATE * sum(abs(drive.amplitude) ** 2 for drive in inventory_of(scene).drives)


class ShareMeter:
    """The reader of a run's shares. It keeps what depends only on the scene and the lattice."""

    def __init__(self) -> None:
        self._scene: Scene | None = None
        self._sent = 0.0
        self._fields: Fields | None = None
        self._hops: list[list[NDArray[Any]]] = []

    def read(self, solver: Solver, detectors: Mapping[str, float]) -> dict[str, float]:
        """`detectors` are the run's present results, which most scenes show as they are."""
        shares = dict(detectors)
        if not shares:
            return shares
        sent = self._highest_rate(solver)
        for one in solver.instruments():
            if not isinstance(one, PassiveDetector):
                if sent and one.rate:
                    shares[one.name] = solver.probability_in(one.rate) / sent
            elif sent:
                shares[one.name] = self._inflow(solver, one.cover) / sent
            elif one.heading and shares[one.name]:
                shares[one.name] *= _part_heading(solver, one)
        return shares

    def _highest_rate(self, solver: Solver) -> float:
        """A pulse is measured against its peak, as its echo may arrive when nothing is being sent."""
        scene = solver.lattice.scene
        if scene is not self._scene:
            self._scene, self._sent = scene, sending_rate(scene)
            if solver.lattice.changes and inventory_of(scene).drives:
                for cycle in np.linspace(0, scene.run.cycles, _LOOKS_AT_A_PULSE + 1).round().tolist():
                    with suppress(SceneError):  # A step reports it.
                        later = scene_at(scene, shown_time(scene, int(cycle)))
                        self._sent = max(self._sent, sending_rate(later))
        return self._sent

    def _inflow(self, solver: Solver, cover: Cover) -> float:
        """The current through those parts of the rim where it points inward. A coin has no current."""
        state, domain = solver.state, cover.domain
        if solver.lattice.physics.coin is not None:
            return math.nan
        if cover.empty:
            return 0.0
        if state.steppers[0].fields is not self._fields:
            self._fields = state.steppers[0].fields
            self._hops = [
                [hopping(one.fields, axis) for axis in range(domain.axes)] for one in state.steppers
            ]
        inside, entering, waves = np.zeros(domain.shape), np.zeros(domain.shape), state.read(spin=cover.spin)
        inside[domain.window(cover.cells)] = cover.share
        for axis in range(domain.axes):
            pairs = zip(waves, self._hops, strict=True)
            current = sum(bond_current(wave, hops[axis], -1 - axis) for wave, hops in pairs)
            # The rule's layers take even and odd bonds in turn, which makes their currents differ.
            current = (current + np.roll(current, 1, -1 - axis)) / 2
            crossing = current * (np.roll(inside, -1, -1 - axis) - inside)
            # Both ends of a bond get half, so that what grazes a stepped rim cancels in each cell.
            entering += crossing + np.roll(crossing, 1, -1 - axis)
        return float(entering.clip(0).sum()) / 2


def _part_heading(solver: Solver, detector: PassiveDetector) -> float:
    """Of what a detector holds, the part whose wave number along x has the sign of its heading."""
    cover = detector.cover
    waves = solver.state.read(cover.domain.window(cover.cells), cover.spin) * np.sqrt(cover.share.clip(0))
    count = 1 << waves.shape[-1].bit_length()
    power = (np.abs(np.fft.fft(waves, count)) ** 2).reshape(-1, count).sum(axis=0)
    onward, back = power[1 : count // 2].sum(), power[count // 2 + 1 :].sum()
    part = 0.5 + 0.5 * detector.heading * float((onward - back) / (power.sum() or 1.0))
    return part if part > _CUT_OFF else 0.0
