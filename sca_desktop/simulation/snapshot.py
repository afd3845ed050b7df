"""One moment of a run, safe to hand to another thread."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.scene import Scene


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Arrays are shaped like the grid, without its margins, and in the gauge of the rule's table."""

    scene: Scene
    """With its formulas in t worked out for this cycle."""
    cycle: int
    psi: NDArray[np.complex128]
    norm: float
    absorbed: float
    emitted: float
    detectors: Mapping[str, float]
    screens: Mapping[str, NDArray[np.float64]]
    fields: Callable[[], Fields]
    """The lattice. It is worked out on demand, and stays the same object until the lattice changes."""
    exposure: NDArray[np.float64] | None = None
    """Σ|ψ|² over the cycles so far, if the run keeps it."""
    records: tuple[NDArray[np.complex128], ...] = ()
    """With which-path detectors, the wave for each set of their records. `psi` then has their summed |ψ|²."""

    @property
    def waves(self) -> tuple[NDArray[np.complex128], ...]:
        """The waves whose probabilities and currents add up."""
        return self.records or (self.psi,)
