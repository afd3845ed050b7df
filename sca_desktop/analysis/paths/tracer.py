"""The observer that carries paths along a run. Importing this loads no numba."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.paths.swarm import Swarm
from sca_desktop.scene import Fault, Scene, SceneError
from sca_desktop.simulation import Observer

if TYPE_CHECKING:
    from sca_desktop.simulation import Flow, Simulation


def path_refusal(scene: Scene) -> str:
    """Why a scene can have no Bohmian paths. It is empty if it can."""
    return "a walk with a coin has no current to carry Bohmian paths" if scene.physics.coin else ""


class PathTracer(Observer):
    """An observer that carries Bohmian paths, from the first cycle that it sees.

    When it looks depends only on the wave, so the paths do not depend on how the run is divided or read.
    """

    def __init__(self, count: int, seed: int | None = None) -> None:
        self._count, self._seed = count, seed
        self._swarm: Swarm | None = None
        self._began = 0
        self._flow: Flow | None = None

    def due(self, simulation: "Simulation", cycle: int) -> int | None:
        return max(self._swarm.due, cycle) if self._swarm and self._follows(simulation) else cycle

    def observe(self, simulation: "Simulation") -> None:
        if not self._follows(simulation):
            raise ValueError("observers: these paths are of another run, or have missed a part of this one")
        if not self._swarm or simulation.cycle == self._swarm.due:
            self._settle(self.now(simulation), simulation)

    def now(self, simulation: "Simulation") -> Swarm:
        """The paths at the present cycle. Asking changes nothing."""
        flow = self._flow_of(simulation)
        if self._swarm:
            return self._swarm.moved(flow)
        if refusal := path_refusal(simulation.scene_in_cells):
            raise SceneError([Fault(("physics", "coin"), refusal)])
        seed = simulation.scene.run.seed if self._seed is None else self._seed
        return Swarm.seeded(flow, self._count, seed, self._start(simulation))

    def before_jump(self, simulation: "Simulation") -> tuple[Swarm, NDArray[np.float64]] | None:
        if not (self._swarm and self._follows(simulation)):
            return None
        return self.now(simulation), self._flow_of(simulation).density()

    def after_jump(self, simulation: "Simulation", before: tuple[Swarm, NDArray[np.float64]] | None) -> None:
        if before and simulation.cycle == self._began:
            self.restore(None)
            self.observe(simulation)
        elif before:
            self._settle(before[0].jumped(self._flow_of(simulation), before[1]), simulation)

    def save(self) -> Any:
        return self._swarm, self._began

    def restore(self, saved: Any) -> None:
        (self._swarm, self._began), self._flow = saved or (None, 0), None

    def _start(self, simulation: "Simulation") -> NDArray[np.float64] | None:
        """The places to start from, in cells, if they are not to be drawn from |ψ|²."""
        return None

    def _settle(self, swarm: Swarm, simulation: "Simulation") -> None:
        """Makes `swarm` the one that the paths go on from."""
        assert self._flow
        self._began = self._began if self._swarm else swarm.cycle
        self._swarm = swarm.planned(self._flow)

    def _follows(self, simulation: "Simulation") -> bool:
        return not self._swarm or self._swarm.cycle <= simulation.cycle <= self._swarm.due

    def _flow_of(self, simulation: "Simulation") -> "Flow":
        from sca_desktop.simulation import Flow  # loads numba

        self._flow = Flow(simulation, self._flow)
        return self._flow
