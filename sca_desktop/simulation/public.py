"""The public face of a running scene."""

from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene import Scene
from sca_desktop.simulation.core import Experiment


class Simulation:
    """Runs a scene. `norm` + `absorbed` = the initial norm + `emitted`.

    A scene that cannot be built, at the start or at a later `t`, raises `SceneError`. No result depends on
    how the cycles are divided among calls of `step`.
    """

    def __init__(self, scene: Scene) -> None:
        if not isinstance(scene, Scene):
            raise TypeError(f"scene: must be a Scene, such as load_scene returns, got {type(scene).__name__}")
        self._experiment = Experiment(scene)

    def step(self, cycles: int = 1) -> None:
        """Advance the run by `cycles` cycles."""
        if isinstance(cycles, bool) or not isinstance(cycles, Integral):
            raise TypeError(f"cycles: must be an integer, got {cycles!r}")
        if cycles < 0:
            raise ValueError(f"cycles: must be 0 or more, got {cycles}")
        self._experiment.step(int(cycles))

    @property
    def scene(self) -> Scene:
        return self._experiment.scene

    @property
    def cycle(self) -> int:
        """How many cycles have been stepped."""
        return self._experiment.cycle

    @property
    def psi(self) -> NDArray[np.complex128]:
        """A copy of the state on the grid, indexed [z, y, x]."""
        return self._experiment.psi

    @property
    def norm(self) -> float:
        """The probability on the grid."""
        return self._experiment.norm

    @property
    def absorbed(self) -> float:
        """The probability that edges, absorbers, detectors and new walls have taken."""
        return self._experiment.absorbed

    @property
    def emitted(self) -> float:
        """The net probability that emitters have added."""
        return self._experiment.emitted

    @property
    def detectors(self) -> dict[str, float]:
        """By name: the probability inside each now or, if it absorbs, all that it has taken."""
        return self._experiment.detectors

    @property
    def screens(self) -> dict[str, NDArray[np.float64]]:
        """By name: Σ|ψ|² over the cycles, at unit steps from its start to its end."""
        return self._experiment.screens
