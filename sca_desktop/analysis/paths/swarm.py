"""`Swarm`: all the paths of a run at one cycle, and how they get to the next.

The wave is looked at every few cycles, more often where it beats faster. The current of one look carries
the paths from halfway since the last look to halfway to the next, which is of second order.
"""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.paths.quantiles import Cumulative
from sca_desktop.analysis.paths.seeding import points_at, points_from, points_in
from sca_desktop.engine import Faces

if TYPE_CHECKING:
    from sca_desktop.simulation import Flow

_LEAST_TURN, _MOST_TURN = 0.04, 0.35
"""The radians by which the wave's beats turn between two looks. Slow beats can afford the more looks."""
_SHORTEST, _LONGEST = 2, 4096
_LOOKS_AT_A_CLOSED_LINE = 600
"""In the time so far. Its paths are exact however rarely it is looked at."""
_CROWD = 3
"""When emitters have made so many times the paths that were asked for, every other one ends."""


@dataclass(frozen=True, eq=False)
class Swarm:
    """The paths of a run at one cycle, in cells. It still holds those that have just ended."""

    count: int
    """How many were asked for."""
    seed: int
    cycle: int
    numbers: NDArray[np.intp]
    """Of each path, rising."""
    points: NDArray[np.float64]
    """Rows of x, y, z and a life, which has run out at 0."""
    weight: float
    """The probability that one path stands for. It is infinite for paths whose starts were given."""
    born: int
    faces: Faces | None
    owed: float = 0.5
    """The part of a path that emitters have added towards the next."""
    beat: float = 0.0
    stride: int = 0
    """The cycles to the next look; 0 until that is planned."""
    ahead: NDArray[np.float64] | None = None
    """The points halfway there."""
    line: Cumulative | None = None
    closed: bool = False
    """Whether it is on a line that has lost nothing since the last look."""

    @classmethod
    def seeded(cls, flow: "Flow", count: int, seed: int, start: NDArray[np.float64] | None = None) -> "Swarm":
        """`count` paths for all the probability, that of emitters too; or one from each place of `start`."""
        if start is not None:
            numbers = np.arange(count)
            points = flow.carry(points_at(start, numbers, seed), 0)[0]
            return cls(count, seed, flow.cycle, numbers, points, math.inf, count, flow.faces)
        norm = float((density := flow.density()).sum())
        weight = (norm + flow.steady_norm()) / count
        numbers = np.arange(round(norm / weight) if weight else 0)
        points = points_in(density, numbers, seed)
        return cls(count, seed, flow.cycle, numbers, points, weight, len(numbers), flow.faces)

    @property
    def alive(self) -> NDArray[np.bool_]:
        return np.asarray(self.points[:, 3] > 0)

    @property
    def due(self) -> int:
        return self.cycle + self.stride

    def moved(self, flow: "Flow") -> "Swarm":
        """The swarm at the cycle of `flow`, which must be no later than `due`."""
        if not (elapsed := flow.cycle - self.cycle):
            return self
        numbers, starts, points, since = self.numbers, self.points, self.points, float(elapsed)
        if self.ahead is not None and 2 * elapsed >= self.stride:
            points, since = self.ahead, elapsed - self.stride / 2
        if not (alive := self.alive).all():
            numbers, starts, points = numbers[alive], starts[alive], points[alive]
        line = _line_of(flow)
        earlier = self.line if line and self.line and line.follows(self.line) else None
        closed = bool(line and earlier and line.keeps_all_of(earlier))
        if earlier and (closed or self.closed):
            points, beat = starts.copy(), flow.carry(starts, 0)[1]
        else:
            points, beat = flow.carry(flow.pushed(points, self.faces), -since)
        if line and earlier:
            alive = points[:, 3] > 0
            points[alive, 0] = line.corrected(points[alive, 0], earlier, starts[alive, 0])
        later = replace(
            self,
            cycle=flow.cycle,
            numbers=numbers,
            points=points,
            ahead=None,
            beat=beat,
            faces=flow.faces,
            line=line,
            closed=closed,
        )
        return later._fed(flow, elapsed)

    def planned(self, flow: "Flow") -> "Swarm":
        """The same, with its next look chosen."""
        turn = min(max(math.sqrt(self.beat), _LEAST_TURN), _MOST_TURN)
        cycles = min(turn / self.beat if self.beat > 0 else math.inf, _LONGEST, flow.steady_for())
        if self.closed:
            cycles = max(cycles, self.cycle / _LOOKS_AT_A_CLOSED_LINE)
        stride = _stride_within(min(cycles, 3 * self.stride + 1), flow.theta) - self.cycle % 2
        ahead = None if self.closed else flow.carry(self.points, stride / 2)[0]
        return replace(self, stride=stride, ahead=ahead, line=self.line or _line_of(flow))

    def jumped(self, flow: "Flow", old: NDArray[np.float64]) -> "Swarm":
        """After the density has changed from `old` at a stroke, as in a measurement.

        Paths end where it has fallen, in proportion, and new ones start where it has risen.
        """
        new, points = flow.density(), self.points.copy()
        weight, given = max(self.weight, float(new.sum()) / self.count), math.isinf(self.weight)
        if not given and weight:
            new, old = new / weight, old / (self.weight or math.inf)
        cells = tuple(np.floor(points[:, : new.ndim] + 0.5).astype(np.intp).T[::-1])
        chances = np.random.default_rng([self.seed, self.cycle, self.born]).random(len(points))
        points[chances * old[cells] >= new[cells], 3] = 0
        swarm = replace(
            self, points=points, weight=weight, faces=flow.faces, stride=0, line=None, closed=False
        )
        if given or (risen := np.maximum(new - old, 0)).sum() < 0.5:
            return swarm
        numbers = self.born + np.arange(max(round(new.sum()) - int(swarm.alive.sum()), 0))
        return swarm._with(numbers, points_in(risen, numbers, self.seed))

    def _fed(self, flow: "Flow", cycles: int) -> "Swarm":
        if not 0 < self.weight < math.inf or not (sources := flow.sources()):
            return self
        owed = self.owed + cycles * float(sources[1].sum()) / self.weight
        swarm = replace(self, owed=owed % 1)
        if not owed >= 1:
            return swarm
        numbers = self.born + np.arange(int(min(owed, _CROWD * self.count)))
        swarm = swarm._with(numbers, points_from(*sources, flow.domain.axes, numbers, self.seed))
        if len(swarm.points) <= _CROWD * self.count + 8:
            return swarm
        points = swarm.points.copy()
        points[np.random.default_rng([self.seed, self.cycle]).permutation(len(points))[::2], 3] = 0
        return replace(swarm, points=points, weight=2 * self.weight)

    def _with(self, numbers: NDArray[np.intp], points: NDArray[np.float64]) -> "Swarm":
        numbers, points = np.concatenate([self.numbers, numbers]), np.concatenate([self.points, points])
        return replace(
            self, numbers=numbers, points=points, born=self.born + len(numbers) - len(self.numbers)
        )


def _stride_within(cycles: float, theta: float) -> int:
    """It is even, as the rule repeats every two cycles.

    A smooth wave has a faint partner at the top of the band, which beats with it at 4θ. Looks that kept in
    step with that would take it for a steady current, so a long stride holds an odd number of half beats.
    """
    if cycles >= (half := math.pi / (4 * theta)):
        return max(2 * round((2 * ((cycles / half - 1) // 2) + 1) * half / 2), _SHORTEST)
    return max(int(cycles) // 2 * 2, _SHORTEST)


def _line_of(flow: "Flow") -> Cumulative | None:
    """None unless the probability to a path's left tells where it is."""
    if flow.domain.axes > 1 or flow.sources():
        return None
    return Cumulative.of(flow.density(), flow.after_a_cut() if flow.domain.periodic[0] else 0)
