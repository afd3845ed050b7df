"""The readings of a whole run, including those that nobody asked for at the time. It loads no numba."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from sca_desktop.lattice import same_setup
from sca_desktop.simulation.observers import Recorder
from sca_desktop.simulation.progress import Progress
from sca_desktop.simulation.time_series import MOST_SAMPLES, Sample, Samples, Topic, sample_for
from sca_desktop.simulation.timeline import TimelineStatus

if TYPE_CHECKING:
    from sca_desktop.simulation.core import Simulation


def agreement(old: TimelineStatus, new: TimelineStatus) -> float:
    """The cycle before which two timelines are the same run: 0 if they start differently."""
    if old.first_scene and new.first_scene and not same_setup(old.first_scene, new.first_scene):
        return 0
    if new.first_scene and not old.first_scene:
        return 0
    # A long log forgets its older half, which is no change of the run.
    logs = ([one for one in course.events if one.cycle >= new.earliest] for course in (old, new))
    for pair in itertools.zip_longest(*logs):
        if pair[0] is not pair[1]:
            return min(event.cycle for event in pair if event)
    return math.inf


class SampleHistory:
    """The samples of a timeline's run, from wherever they come, for as long as they hold true."""

    def __init__(self) -> None:
        self.course = TimelineStatus()
        self.stride = 0
        """The cycles between two samples."""
        self._by_cycle: dict[int, Sample] = {}
        self._length = 0

    def follow(self, course: TimelineStatus, readings: Samples, length: int) -> None:
        """Takes the live run's readings, and forgets what an edit has undone. `length` is in cycles."""
        valid = agreement(self.course, course) if length == self._length else 0
        if valid < math.inf:
            self._by_cycle = {cycle: one for cycle, one in self._by_cycle.items() if cycle < valid}
        stride = max(self.stride if valid else 0, readings.stride)
        if stride != self.stride or len(self._by_cycle) > 2 * MOST_SAMPLES:
            self._by_cycle = {cycle: one for cycle, one in self._by_cycle.items() if cycle % stride == 0}
        self.course, self.stride, self._length = course, stride, length
        self.add(readings.taken, course)

    def add(self, samples: Iterable[Sample], course: TimelineStatus) -> None:
        """Takes those samples of the run `course` that are also of the present run."""
        valid = agreement(course, self.course)
        for sample in samples:
            if sample.cycle < valid and sample.cycle % self.stride == 0:
                old = self._by_cycle.setdefault(sample.cycle, sample)
                if not sample.observables.keys() <= old.observables.keys():
                    means = {**old.observables, **sample.observables}
                    self._by_cycle[sample.cycle] = sample._replace(observables=means)

    def missing(self, topics: Iterable[Topic]) -> int | None:
        """The last cycle that the run has passed without reading all of `topics`, if there is one."""
        for cycle in reversed(range(0, self.course.furthest + 1, self.stride or 1)):
            sample = self._by_cycle.get(cycle)
            if sample is None or not all(map(sample.has, topics)):
                return cycle
        return None

    def samples(self, present: Sample) -> Samples:
        """All that is known, before and after the `present`."""
        known = self._by_cycle | {present.cycle: present}
        return Samples(tuple(known[cycle] for cycle in sorted(known)), self.stride)


def replay_samples(
    course: TimelineStatus,
    topics: frozenset[Topic],
    cycles: range,
    take: Callable[[Sample], object],
    progress: Progress,
) -> None:
    """Runs a timeline again, edits and measurements too, and hands `take` a sample at each of `cycles`."""
    from sca_desktop.simulation.core import Simulation  # loads numba

    def read(run: "Simulation") -> None:
        take(sample_for(run, topics))

    assert course.first_scene is not None
    simulation = Simulation(course.first_scene)
    observers = [Recorder(read, at=cycles, in_cycles=True)]
    for event in course.events:
        if event.cycle < cycles[-1]:
            simulation.advance(event.cycle, observers, progress)
            event.apply(simulation)
    simulation.advance(cycles[-1], observers, progress)
