"""Bohmian paths as lines to draw. What is kept is bounded, and shared among a run's checkpoints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.paths.swarm import Swarm
from sca_desktop.analysis.paths.tracer import PathTracer, path_refusal
from sca_desktop.scene import Scene
from sca_desktop.simulation import TrailObserver, Trails

if TYPE_CHECKING:
    from sca_desktop.simulation import Simulation

MOST_LINES = 400
"""Of more paths than this, some are only dots."""
_USUAL_COUNTS = {1: 16, 2: 100, 3: 200}
_STEPS = 32
"""From the first row of a stretch to its last. A power of two."""
_MOST_PIECES = 40_000
_TOLERANCE = 1 / 1800
"""How far a piece may be from its path, in widths of the grid."""
_ROWS_OF_A_DIAGRAM = 1000


def path_count(scene: Scene) -> int:
    """How many paths a scene's view has, when it shows any."""
    return scene.view.path_count or _USUAL_COUNTS[scene.grid.axes * scene.physics.particles]


@dataclass(frozen=True)
class PathRequest:
    """The paths that a scene's view asks for. Calling it makes their observer."""

    count: int
    seed: int

    @classmethod
    def of(cls, scene: Scene) -> "PathRequest | None":
        shown = scene.view.paths and not path_refusal(scene)
        return cls(path_count(scene), scene.run.seed) if shown else None

    def __call__(self) -> "TrailKeeper":
        return TrailKeeper(self.count, self.seed)


class _Row(NamedTuple):
    """The paths that have lines, at one cycle."""

    cycle: int
    numbers: NDArray[np.intp]
    places: NDArray[np.float64]


class _Stretch(NamedTuple):
    """The pieces between some rows, as in `Trails`."""

    pieces: NDArray[np.float32]
    numbers: NDArray[np.int32]
    ways: NDArray[np.float64]
    """How far the paths had gone on average since the start, at the end of each piece."""
    way: float


class TrailKeeper(PathTracer, TrailObserver):
    """An observer that carries Bohmian paths, and keeps where they have been."""

    def __init__(self, count: int, seed: int) -> None:
        super().__init__(count, seed)
        self._each = -(-count // MOST_LINES)
        self._rows: tuple[_Row, ...] = ()
        self._stretches: tuple[_Stretch, ...] = ()

    def trails(self, simulation: "Simulation") -> Trails:
        swarm, size = self.now(simulation), simulation.domain.size
        latest = self._stretch((*self._rows, self._row(swarm, len(size))), size)
        pieces, numbers, ways, _ = zip(*self._stretches, latest, strict=True)
        ages = (latest.way - np.concatenate(ways)) / max(size)
        heads = np.insert(swarm.points[swarm.alive, : len(size)], len(size), swarm.cycle, axis=1)
        return Trails(
            np.concatenate(pieces),
            np.concatenate(numbers),
            ages.astype(np.float32),
            heads.astype(np.float32),
            self._count,
            self._count // self._each,
        )

    def save(self) -> Any:
        return super().save(), self._rows, self._stretches

    def restore(self, saved: Any) -> None:
        own, self._rows, self._stretches = saved or (None, (), ())
        super().restore(own)

    def _settle(self, swarm: Swarm, simulation: "Simulation") -> None:
        super()._settle(swarm, simulation)
        size, rows = simulation.domain.size, self._rows
        # A space-time diagram shows the whole run, so it needs few rows, and none may be dropped.
        if len(size) == 1 and rows and len(rows[-1].numbers) and swarm.stride:
            span = max(simulation.last_cycle, swarm.cycle)
            if swarm.cycle - rows[-1].cycle < span / _ROWS_OF_A_DIAGRAM:
                return
        self._rows = rows = (*rows, self._row(swarm, len(size)))
        if len(rows) > _STEPS:
            self._rows, stretches = rows[-1:], [*self._stretches, self._stretch(rows, size)]
            stretches = [one for one in stretches[:-1] if len(one.pieces)] + stretches[-1:]
            if len(size) > 1:
                newer = np.cumsum([len(one.pieces) for one in stretches[::-1]])
                del stretches[: int((newer[1:] > _MOST_PIECES).sum())]
            self._stretches = tuple(stretches)

    def _row(self, swarm: Swarm, axes: int) -> _Row:
        lined = swarm.numbers % self._each == 0
        return _Row(swarm.cycle, swarm.numbers[lined], swarm.points[lined, :axes])

    def _stretch(self, rows: Sequence[_Row], size: tuple[int, ...]) -> _Stretch:
        numbers, points = _table(rows, len(size))
        periodic = np.array(self._flow.domain.periodic if self._flow else False)
        steps = np.abs(np.diff(points[..., :-1], axis=0))
        steps = np.where(periodic, np.minimum(steps, size - steps), steps)
        lengths = np.sqrt((steps**2).sum(axis=2))
        means = np.nansum(lengths, axis=1) / np.maximum(np.isfinite(lengths).sum(axis=1), 1)
        ways = np.cumsum([self._stretches[-1].way if self._stretches else 0.0, *means])

        kept = _corners(points, _TOLERANCE * max(size))
        before = np.maximum.accumulate(kept * np.arange(len(kept))[:, None], axis=0)
        starts, paths = np.nonzero(kept[1:])
        pieces = np.stack([points[before[starts, paths], paths], points[starts + 1, paths]], axis=1)
        spans = np.abs(pieces[:, 1] - pieces[:, 0])
        at_a_seam = (periodic & (spans[:, :-1] > np.divide(size, 2))).any(axis=1) & (
            before[starts, paths] == starts
        )
        drawn = (spans[:, : max(len(size), 2)].sum(axis=1) > 1e-4) & ~at_a_seam
        return _Stretch(
            pieces[drawn].astype(np.float32),
            numbers[paths[drawn]].astype(np.int32),
            ways[starts[drawn] + 1],
            float(ways[-1]),
        )


def _table(rows: Sequence[_Row], axes: int) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The paths in some rows, and their places and cycles [row, path]. The last row fills a power of two."""
    numbers = np.unique(np.concatenate([row.numbers for row in rows]))
    points = np.full((2 ** math.ceil(math.log2(max(len(rows) - 1, 1))) + 1, len(numbers), axes + 1), np.nan)
    for table, row in zip(points, rows, strict=False):
        whole = len(row.numbers) == len(numbers)
        table[slice(None) if whole else np.searchsorted(numbers, row.numbers), :axes] = row.places
        table[:, axes] = row.cycle
    points[len(rows) :] = points[len(rows) - 1]
    return numbers, points


def _corners(points: NDArray[np.float64], tolerance: float) -> NDArray[np.bool_]:
    """The rows that each path needs: its ends, and any that lies off the line between two coarser ones."""
    kept = np.zeros(points.shape[:2], bool)
    kept[[0, -1]] = True
    half = 1
    while (whole := 2 * half) < len(points):
        low, middle, high = points[:-1:whole], points[half::whole], points[whole::whole]
        share = (middle - low)[..., -1:] / np.maximum((high - low)[..., -1:], 1)
        needed = ~(np.abs(low + share * (high - low) - middle).max(axis=2) <= tolerance)
        if half > 1:
            needed |= kept[half // 2 :: whole] | kept[half + half // 2 :: whole]
        kept[half::whole], half = needed, whole
    return kept
