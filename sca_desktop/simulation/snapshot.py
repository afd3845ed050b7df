"""One moment of a run, safe to hand to another thread."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.scene import Scene
from sca_desktop.simulation.observables import mean_spin
from sca_desktop.simulation.pair_readings import PairSnapshot
from sca_desktop.simulation.trails import Trails


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One moment of a run.

    Arrays are shaped like the grid, without its margins, and in the gauge of the rule's table.
    """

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
    components: NDArray[np.complex128] | None = None
    """The state with its leading axis, if that is known. `psi` has the components' summed |ψ|²."""
    shown: Mapping[str, float] = field(default_factory=dict)
    """What pictures show in place of `detectors`."""
    pair: PairSnapshot | None = None
    """With two particles, whose arrays are indexed [x2, x1]."""
    spinor: NDArray[np.complex128] | None = None
    """With spin, `Simulation.psi`: up and down along the leading axis."""
    trails: Trails | None = None
    """The Bohmian paths, if someone has traced them."""

    @property
    def mean_spin(self) -> tuple[float, ...]:
        """⟨σx⟩, ⟨σy⟩ and ⟨σz⟩, for a particle with spin."""
        return tuple(mean_spin(list(self.waves)))

    @property
    def shares(self) -> dict[str, float]:
        """Each detector's reading in pictures: see `Simulation.shares`."""
        return {name: self.shown.get(name, value) for name, value in self.detectors.items()}

    @property
    def waves(self) -> NDArray[np.complex128]:
        """The waves whose probabilities and currents add up, along a leading axis."""
        return self.psi[None] if self.components is None else self.components


def as_one_wave(spinor: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Up and down as one array: their summed probability, with the phase of up unless down is far likelier.

    Where both are alike, rounding must not decide.
    """
    up, down = spinor.real**2 + spinor.imag**2
    takes_down = down > 2.5 * up
    gain = np.sqrt((up + down) / np.maximum(np.where(takes_down, down, up), np.finfo(float).tiny))
    return np.asarray(gain * np.where(takes_down, spinor[1], spinor[0]))
