"""Asking whether the particle is in a region. Importing this loads no numba."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sca_desktop.scene import Region

if TYPE_CHECKING:
    from sca_desktop.simulation.core import Experiment

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Measurement:
    cycle: int
    region: Region
    probability: float
    """Of finding the particle in the region. What has been absorbed counts as outside."""
    found: bool

    @classmethod
    def drawn(cls, experiment: "Experiment", region: Region, seed: int, attempt: int) -> "Measurement":
        """By Born's rule. Each `attempt` with a seed has its own random number."""
        total = experiment.norm + experiment.absorbed
        probability = min(experiment.probability_in(region) / total, 1.0) if total > 0 else 0.0
        chance = np.random.default_rng([seed, attempt]).uniform(_ROUNDING, 1 - _ROUNDING)
        return cls(experiment.cycle, region, probability, bool(chance < probability))

    def apply(self, experiment: "Experiment") -> None:
        """Collapses ψ."""
        if self.probability:
            experiment.project(self.region, inside=self.found)
