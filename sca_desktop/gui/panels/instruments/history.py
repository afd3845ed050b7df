"""Gives the plots the whole run, by going over in the background what was not read at the time."""

import math

from PySide6.QtCore import QObject, Signal

from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.render import Frame
from sca_desktop.simulation import (
    Sample,
    SampleHistory,
    Samples,
    TimelineStatus,
    Topic,
    agreement,
    replay_samples,
)


class PlotHistory(QObject):
    """The history of the live run for the topics in sight. It leaves the live run alone."""

    grown = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._history = SampleHistory()
        self._topics: frozenset[Topic] = frozenset()
        self._task: Task | None = None
        self._replayed = TimelineStatus()
        self._cycles = range(0)
        self._found: list[Sample] = []
        """The task's thread adds to it."""
        self._failure = ""

    @property
    def remark(self) -> str:
        """Why the plots are not whole, if they are not."""
        if self._task:
            return f"Filling in: {len(self._found) / len(self._cycles):.0%}"
        return self._failure

    def want(self, topics: frozenset[Topic]) -> None:
        if topics != self._topics:
            self._topics, self._failure = topics, ""
            self._stop()

    def follow(self, frame: Frame, course: TimelineStatus) -> None:
        """Takes each frame of the live run, with its timeline."""
        if frame.readings is not None:
            if agreement(self._history.course, course) < math.inf:
                self._failure = ""
            self._history.follow(course, frame.readings, frame.snapshot.scene.run.cycles)

    def samples(self, frame: Frame) -> Samples | None:
        """The run's readings as far as they are known yet. `frame` is the one that was last followed."""
        if frame.readings is None:
            return None
        history, course = self._history, self._history.course
        history.add(self._found[:], self._replayed)
        if self._task and agreement(self._replayed, course) <= len(self._found) * self._cycles.step:
            self._stop()
        idle = self._topics and not (self._task or self._failure) and course.first_scene
        if idle and (last := history.missing(self._topics)) is not None:
            self._replay(course, range(0, last + 1, history.stride))
        return history.samples(frame.readings.taken[-1])

    def _replay(self, course: TimelineStatus, cycles: range) -> None:
        topics, self._replayed, self._cycles = self._topics, course, cycles
        found = self._found = []
        self._task = run_in_background(
            self,
            lambda progress: replay_samples(course, topics, cycles, found.append, progress),
            lambda _: self._finish(""),
            lambda error: self._finish(f"Not filled in: {str(error) or type(error).__name__}"),
            lambda _: self.grown.emit(),
        )

    def _finish(self, failure: str) -> None:
        self._stop()
        # A gap that a whole replay has left would only call for the same replay again.
        gap, same = self._history.missing(self._topics), agreement(self._replayed, self._history.course)
        in_vain = gap is not None and gap in self._cycles and gap < same
        self._failure = failure or "Part of this run cannot be read." * in_vain
        self.grown.emit()

    def _stop(self) -> None:
        if self._task:
            self._task.cancel()
        self._history.add(self._found[:], self._replayed)
        self._task, self._found = None, []
