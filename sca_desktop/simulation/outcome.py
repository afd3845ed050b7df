"""How a scene that is being edited ends: a quick preview, then the exact result."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import same_outcome, stepped_size
from sca_desktop.scene import Fault, Scene
from sca_desktop.simulation.core import Simulation
from sca_desktop.simulation.observers import Recorder
from sca_desktop.simulation.snapshot import Snapshot
from sca_desktop.simulation.time_series import PlotSeries, Samples, Topic
from sca_desktop.simulation.trails import TrailObserver

REST_SECONDS = 0.3
"""A pause this long in the edits is taken for their end."""
_SLICE_SECONDS = 0.02
_LONGEST_LINE_PREVIEW = 5e8
"""In cells × cycles. On a line single precision saves little, so a long preview only doubles the wait."""
_FIRST_SLICE = 8
_MOMENTS = 200
_PREVIEW_SPARSENESS = 8
"""Of the readings along the way, which would otherwise take longer than the run."""

Tracing = Callable[[], TrailObserver] | None
"""What makes the observer of a run's paths. Equal ones give the same paths."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """How a scene's run ends."""

    scene: Scene
    exact: bool
    """Whether it has the scene's own precision."""
    snapshot: Snapshot
    """At the scene's `run.cycles`, with the exposure."""
    warnings: tuple[Fault, ...]
    moments: list[NDArray[np.float32]]
    """In 1D, |ψ| at even intervals."""
    topics: frozenset[Topic]
    readings: Samples | None
    """Of the topics, over the whole run."""
    tracing: Tracing = None


def _amplitude(run: Simulation) -> NDArray[np.float32]:
    return np.asarray(np.linalg.norm(run.components, axis=0), np.float32)


class _Pass:
    """One run from start to end, in slices."""

    def __init__(
        self,
        simulation: Simulation,
        exact: bool,
        topics: frozenset[Topic],
        tracing: Tracing,
        clock: Callable[[], float],
    ) -> None:
        self.simulation, self.scene, self.exact, self._clock = (
            simulation,
            simulation.scene_in_cells,
            exact,
            clock,
        )
        self._series = PlotSeries(1 if exact else _PREVIEW_SPARSENESS)
        self._series.wanted = topics
        self._tracing, self._tracers = tracing, [tracing()] if tracing else []
        self._end = simulation.last_cycle
        count = min(_MOMENTS, self._end) if simulation.domain.axes == 1 else 0
        stops = [self._end * (2 * index + 1) // (2 * count) for index in range(count)]
        self._moments = Recorder(_amplitude, at=stops, in_cycles=True)
        self._slice, self._cycle_seconds = _FIRST_SLICE, 0.0

    @property
    def progress(self) -> float:
        return self.simulation.cycle / max(self._end, 1)

    @property
    def seconds_left(self) -> float:
        return (self._end - self.simulation.cycle) * self._cycle_seconds

    def work(self) -> Outcome | None:
        simulation, series, started = self.simulation, self._series, self._clock()
        simulation.advance(
            min(simulation.cycle + self._slice, self._end), [series, self._moments, *self._tracers]
        )
        if simulation.cycle == self._end:
            trails = self._tracers[0].trails(simulation) if self._tracers else None
            results = replace(simulation.snapshot(), trails=trails), simulation.warnings, self._moments.values
            readings = series.wanted, series.readings(simulation)
            return Outcome(self.scene, self.exact, *results, *readings, self._tracing)
        self._cycle_seconds = max(self._clock() - started, 1e-6) / self._slice
        self._slice = max(min(int(_SLICE_SECONDS / self._cycle_seconds), 8 * self._slice), 1)
        return None


class Outcomes:
    """The outcomes of a scene that is being edited.

    Call `work` while it is `busy`, and `want` whenever the scene changes.

    An exact run is dropped as soon as it is out of date. A preview is not, or a drag would get no result at
    all: it is dropped once the edits rest, unless it is about to end. Each drop doubles the rest that the
    next one takes, so results come however the edits are timed.
    """

    def __init__(self, scene: Scene, clock: Callable[[], float] = time.perf_counter) -> None:
        self.latest: Outcome | None = None
        self.topics: frozenset[Topic] = frozenset()
        """What to read along the way."""
        self.tracing: Tracing = None
        self._wanted, self._clock = scene, clock
        self._edited_at, self._rest = clock(), REST_SECONDS
        self._simulations: dict[bool, Simulation] = {}
        self._pass: _Pass | None = None

    @property
    def busy(self) -> bool:
        latest = self.latest
        if not (latest and latest.exact and self._is_wanted(latest.scene)):
            return True
        return not (latest.topics >= self.topics and self.tracing in (None, latest.tracing))

    @property
    def progress(self) -> float:
        """Of the run in hand, 0 to 1."""
        return self._pass.progress if self._pass else 0.0

    def want(self, scene: Scene) -> None:
        if not self._is_wanted(scene):
            self._edited_at = self._clock()
        self._wanted = scene
        if not self.busy:
            self._pass = None

    def work(self) -> Outcome | None:
        """Works for a moment, and returns the outcome that this completes. It may raise `SceneError`."""
        run, self._pass = self._pass, None
        if run is None or self._drops(run):
            run = self._start()
        if outcome := run.work():
            self.latest, self._rest = outcome, REST_SECONDS
        else:
            self._pass = run
        return outcome

    def _is_wanted(self, scene: Scene) -> bool:
        return scene is self._wanted or same_outcome(scene, self._wanted)

    def _drops(self, run: _Pass) -> bool:
        if self._is_wanted(run.scene):
            return False
        if self.latest and same_outcome(self.latest.scene, run.scene):
            return True
        if min(self._clock() - self._edited_at, run.seconds_left) < self._rest:
            return False
        self._rest *= 2
        return True

    def _start(self) -> _Pass:
        scene = self._wanted
        single = scene.physics.precision == "single"
        previews = not single and not (self.latest and self._is_wanted(self.latest.scene))
        if len(stepped_size(scene)) == 1 and scene.grid.size[0] * scene.run.cycles > _LONGEST_LINE_PREVIEW:
            previews = False
        if simulation := self._simulations.get(previews):
            simulation.restart(scene)
        else:
            simulation = Simulation(scene, exposure=True, preview=previews)
            self._simulations[previews] = simulation
        return _Pass(simulation, not previews, self.topics, self.tracing, self._clock)
