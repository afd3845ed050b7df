"""Asking whether the particle is in a region. Importing this loads no numba."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sca_desktop.scene import Region

_ROUNDING = 1e-12


class Measurable(Protocol):
    """What a measurement needs of a run."""

    @property
    def cycle(self) -> int: ...

    @property
    def norm(self) -> float: ...

    @property
    def absorbed(self) -> float: ...

    def probability_in(self, region: Region) -> float: ...

    def project(self, region: Region, inside: bool) -> None: ...


@dataclass(frozen=True, eq=False)
class Measurement:
    """The answer to whether the particle was in a region: `found`, and the `probability` of a yes."""

    cycle: int
    region: Region
    probability: float
    """Of finding the particle in the region. What has been absorbed counts as outside."""
    found: bool

    @classmethod
    def drawn(cls, simulation: Measurable, region: Region, seed: int, attempt: int) -> "Measurement":
        """By Born's rule. Each `attempt` with a seed has its own random number."""
        total = simulation.norm + simulation.absorbed
        probability = min(simulation.probability_in(region) / total, 1.0) if total > 0 else 0.0
        chance = np.random.default_rng([seed, attempt]).uniform(_ROUNDING, 1 - _ROUNDING)
        return cls(simulation.cycle, region, probability, bool(chance < probability))

    def apply(self, simulation: Measurable) -> None:
        """Collapses ψ."""
        if self.probability:
            simulation.project(self.region, inside=self.found)
