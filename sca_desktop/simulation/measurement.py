"""Asking whether the particle is in a region. Importing this loads no numba."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sca_desktop.scene import Region

if TYPE_CHECKING:
    from sca_desktop.simulation.core import Simulation

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Measurement:
    cycle: int
    region: Region
    probability: float
    """Of finding the particle in the region. What has been absorbed counts as outside."""
    found: bool

    @classmethod
    def drawn(cls, simulation: "Simulation", region: Region, seed: int, attempt: int) -> "Measurement":
        """By Born's rule. Each `attempt` with a seed has its own random number."""
        total = simulation.norm + simulation.absorbed
        probability = min(simulation.probability_in(region) / total, 1.0) if total > 0 else 0.0
        chance = np.random.default_rng([seed, attempt]).uniform(_ROUNDING, 1 - _ROUNDING)
        return cls(simulation.cycle, region, probability, bool(chance < probability))

    def apply(self, simulation: "Simulation") -> None:
        """Collapses ψ."""
        if self.probability:
            simulation.project(self.region, inside=self.found)
