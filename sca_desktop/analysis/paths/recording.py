"""`BohmianPaths`: the paths of a run as numbers."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.analysis.paths.tracer import PathTracer
from sca_desktop.simulation import Observer, count_of

if TYPE_CHECKING:
    from sca_desktop.simulation import Simulation


class PathPositions(NamedTuple):
    """Where the paths that are on the grid are at one moment, in the scene's units."""

    cycle: int
    time: float
    numbers: NDArray[np.intp]
    positions: NDArray[np.float64]


def positions_of(tracer: PathTracer, simulation: "Simulation") -> PathPositions:
    """Where a tracer's paths are now."""
    swarm, axes = tracer.now(simulation), simulation.domain.axes
    alive, (origin, cell) = swarm.alive, _frame_of(simulation)
    return PathPositions(
        simulation.cycle, simulation.time, swarm.numbers[alive], origin + cell * swarm.points[alive, :axes]
    )


def _frame_of(simulation: "Simulation") -> tuple[NDArray[np.float64], float]:
    scale = simulation.scene_in_cells.scale
    return np.array(scale.origin[: simulation.domain.axes]), scale.cell


class BohmianPaths(PathTracer):
    """An observer that records Bohmian paths: `Simulation(scene).run(observers=BohmianPaths(200))`.

    `count` paths start as |ψ|² lies, or one at each of the places in `start`. Their places are noted `every`
    so much time or `at` some times, as for any `Observer`, and do not depend on those. `seed` stands in for
    the scene's.
    """

    def __init__(
        self,
        count: int | None = None,
        *,
        start: ArrayLike | None = None,
        seed: int | None = None,
        every: float | None = None,
        at: Iterable[float] | None = None,
        in_cycles: bool = False,
    ) -> None:
        if (count is None) == (start is None):
            raise ValueError("count: give either a count of paths, or the places where they start")
        self._places = None if start is None else _places(start)
        count = count_of("count", count if self._places is None else len(self._places), least=1)
        super().__init__(count, None if seed is None else count_of("seed", seed))
        self._noting = Observer(every=every, at=at, in_cycles=in_cycles)
        self._moments: list[PathPositions] = []

    @property
    def cycles(self) -> NDArray[np.int64]:
        """The cycle of each moment."""
        return np.array([moment.cycle for moment in self._moments], np.int64)

    @property
    def time(self) -> NDArray[np.float64]:
        """The time of each moment, in the scene's units."""
        return np.array([moment.time for moment in self._moments], float)

    @property
    def positions(self) -> NDArray[np.float64]:
        """Indexed [moment, path, axis], x first. It is NaN before a path starts, and once it has ended."""
        count = max((one.numbers[-1] + 1 for one in self._moments if len(one.numbers)), default=0)
        count = max(count, self._swarm.born if self._swarm else 0)
        axes = self._moments[0].positions.shape[1] if self._moments else 0
        positions = np.full((len(self._moments), count, axes), np.nan)
        for row, moment in zip(positions, self._moments, strict=True):
            row[moment.numbers] = moment.positions
        return positions

    def due(self, simulation: "Simulation", cycle: int) -> int | None:
        return min(
            one
            for one in (super().due(simulation, cycle), self._noting.due(simulation, cycle))
            if one is not None
        )

    def observe(self, simulation: "Simulation") -> None:
        super().observe(simulation)
        if self._noting.due(simulation, simulation.cycle) == simulation.cycle:
            self._moments.append(positions_of(self, simulation))

    def save(self) -> Any:
        return super().save(), tuple(self._moments)

    def restore(self, saved: Any) -> None:
        own, moments = saved or (None, ())
        super().restore(own)
        self._moments = list(moments)

    def _start(self, simulation: "Simulation") -> NDArray[np.float64] | None:
        if self._places is None:
            return None
        size, (origin, cell) = np.array(simulation.domain.size), _frame_of(simulation)
        if self._places.shape[1] != len(size):
            raise ValueError(
                f"start: each place must have {len(size)} coordinates, got {self._places.shape[1]}"
            )
        cells = (self._places - origin) / cell
        for index in np.flatnonzero(np.any((cells < -0.5) | (cells >= size - 0.5), axis=1)):
            raise ValueError(f"start[{index}]: must lie on the grid, got {self._places[index].tolist()}")
        return cells


def _places(start: ArrayLike) -> NDArray[np.float64]:
    try:
        places = np.array(start, float)
    except (TypeError, ValueError):
        raise TypeError("start: must be a list of places, each a list of numbers") from None
    if places.ndim not in (1, 2) or not places.size or not np.isfinite(places).all():
        raise ValueError("start: must be a list of one or more places, each a list of finite numbers")
    return places.reshape(len(places), -1)
