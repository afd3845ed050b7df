"""The worker's loop: it follows the window's orders, steps the run and hands over frames."""

import math
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from sca_desktop.analysis import PathRequest
from sca_desktop.gui.playback.compiling import Precompiler
from sca_desktop.gui.playback.live_run import LiveRun
from sca_desktop.gui.playback.outcome_run import OutcomeRun, OutcomeStatus
from sca_desktop.gui.playback.pace import FRAME_SECONDS, Pace, frame_interval, next_due
from sca_desktop.lattice import stepped_size
from sca_desktop.render import Frame
from sca_desktop.scene import Fault, Scene, SceneError
from sca_desktop.simulation import TimelineStatus, Topic

AtEnd = Literal["loop", "pause", "continue"]
RunAction = Callable[[LiveRun], object]

_MOST_PROVISIONAL_CELLS = 1 << 20
_QUIET_SECONDS = 0.2
"""The longest that the worker is on its way to a cycle, or to an outcome, without a report."""
_REPLAY_SECONDS = 0.4
"""A replay goes on for this long whatever comes, so that a slider under the hand gets whole results."""


@dataclass(frozen=True, eq=False)
class Orders:
    """What the window wants now. Only the latest orders count, which is how edits coalesce."""

    scene: Scene
    run: int = 0
    """A new number starts the run again."""
    playing: bool = False
    speed: float = 1.0
    """A multiple of the scene's own speed."""
    at_end: AtEnd = "loop"
    outcome: bool = False
    """Show how the run ends. The live run waits where it is."""
    plotted: frozenset[Topic] = frozenset()
    refusal: SceneError | None = None
    """Why the scene cannot be run, if that is known beforehand."""


@dataclass(frozen=True, eq=False)
class Report:
    """A frame, progress or a failure. The worker sends no other until this one is acknowledged."""

    orders: Orders
    frame: Frame | None = None
    warnings: tuple[Fault, ...] = ()
    failure: str = ""
    ended: bool = False
    """The run has reached its length, and stopped there."""
    course: TimelineStatus | None = None
    outcome: OutcomeStatus | None = None
    provisional: bool = False
    """The frame comes from slow code, as the kernel is still being compiled."""


@dataclass(frozen=True)
class _Move:
    """A step or a jump along the timeline.

    To some cycles before or after `origin`, which if None is wherever the run is or is bound for.
    """

    origin: int | None = None
    cycles: int = 0
    replay: bool = False
    """Whether the present scene is first run from its start to the present moment."""


class Worker:
    """What steps the run behind the window, and makes its frames.

    `work` runs on the worker's thread; the other public methods are for the window's.
    """

    def __init__(self, orders: Orders, report: Callable[[Report], None]) -> None:
        self._report = report
        # Shared between the threads, under the condition's lock.
        self._changed = threading.Condition()
        self.orders = orders
        self._actions: list[RunAction] = []
        self._move: _Move | None = None
        self._in_flight = False
        self._stopping = False
        # The worker's own.
        self._followed: Orders | None = None
        self._run: LiveRun | None = None
        self._outcome: OutcomeRun | None = None
        self._pace = Pace()
        self._goal: int | None = None
        self._replay_to: float | None = None
        """A time in the scene's units, as the new run may have other cycles. It waits out an outcome."""
        self._due = 0.0
        self._halted = False
        self._precompiler = Precompiler(self.order)

    def order(self, **changes: Any) -> None:
        with self._changed:
            if "run" in changes:
                self._actions, self._move = [], None
            self.orders = replace(self.orders, **changes)
            self._changed.notify()

    def step(self, cycles: int) -> None:
        """Back, if `cycles` is negative."""
        with self._changed:
            move = self._move or _Move()
            self._move = replace(move, cycles=move.cycles + cycles)
            self._changed.notify()

    def seek(self, cycle: int) -> None:
        with self._changed:
            self._move = _Move(cycle, replay=bool(self._move and self._move.replay))
            self._changed.notify()

    def replay(self, **changes: Any) -> None:
        """Like `order`, and the run becomes that of the scene alone, at the moment that it had reached."""
        with self._changed:
            self.order(**changes)
            self._move = replace(self._move or _Move(), replay=True)

    def submit(self, action: RunAction, then_seek: int | None = None) -> None:
        """Has `action` called with the run, between two slices of stepping. A frame follows."""
        with self._changed:
            self._actions.append(action)
            if then_seek is not None:
                self.seek(then_seek)
            self._changed.notify()

    def acknowledge(self) -> None:
        with self._changed:
            self._in_flight = False
            self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._stopping = True
            self._changed.notify()

    def work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._has_news() or self._has_cycles_to_run())
                if self._stopping:
                    break
                orders, actions, move = self.orders, self._actions, self._move
                self._actions, self._move = [], None
            try:
                report = self._turn(orders, actions, move)
            except Exception as error:
                self._halted, self._goal = True, None
                if not isinstance(error, SceneError):
                    self._run = self._outcome = None  # It may be half-way through anything.
                report = Report(orders, failure=_explained(error))
            if report:
                self._send(report)
        self._run = self._outcome = None
        self._precompiler.cancel()

    def _has_news(self) -> bool:
        return self._stopping or self.orders is not self._followed or bool(self._actions or self._move)

    def _has_cycles_to_run(self) -> bool:
        if self._outcome:
            return not self._halted and self._outcome.outcomes.busy
        return not self._halted and (self.orders.playing or self._goal is not None)

    def _turn(self, orders: Orders, actions: list[RunAction], move: _Move | None) -> Report | None:
        before, self._followed = self._followed, orders
        edited = before is None or before.scene is not orders.scene or before.run != orders.run
        edited = edited or (before is not None and before.outcome != orders.outcome)
        edited = edited or (before is not None and not orders.plotted <= before.plotted)
        provisional = bool(self._run and self._run.provisional)
        if self._halted and not (edited or actions or move or orders.playing or provisional):
            return None
        if move and move.replay:
            self._replay_to = self._present()
        elif before and before.run != orders.run:
            self._replay_to = None
        if before is None or before.run != orders.run:
            self._run = self._outcome = self._goal = None
        if before is None or before.scene.grid != orders.scene.grid or before.run != orders.run:
            self._pace = Pace()
        self._halted = False
        if orders.refusal:
            raise orders.refusal
        compiling = self._precompiler.is_pending(orders.scene)
        if compiling and (actions or orders.outcome or not _suits_numpy(orders.scene)):
            self._put_off(orders, actions, move)
            self._followed = before
            return None
        if self._run and self._run.provisional != compiling:
            self._replay_to, self._run = self._present(), None
        if orders.outcome:
            return self._work_out(orders, before.scene if before else None)
        self._outcome = None
        fresh = self._run is None
        run = self._run = self._run or LiveRun(orders.scene, compiling)
        run.series.wanted = frozenset() if compiling else orders.plotted
        replaying = self._replay_to is not None
        if self._replay_to is not None:
            run.start_with(orders.scene)
            self._goal, self._replay_to = round(self._replay_to / orders.scene.scale.time_step), None
        if (left_at := run.follow(orders.scene)) is not None and self._goal is None:
            self._goal = left_at
        if actions and replaying and fresh and self._goal is not None:
            self._advance(run, self._goal - run.cycle, heeding=False)  # They are meant for that moment.
        for action in actions:
            action(run)

        if move:
            origin = next(cycle for cycle in (move.origin, self._goal, run.cycle) if cycle is not None)
            self._goal = max(origin + move.cycles, run.timeline.earliest)
        if self._goal is not None:
            self._approach(run, self._goal, replaying)
        elif orders.playing and not fresh:
            self._play(run, orders)
        elif not (edited or fresh or actions):
            return None
        started = time.perf_counter()
        frame = run.frame()
        self._pace.drew(time.perf_counter() - started)
        course = run.timeline.course()
        return Report(orders, frame, run.warnings, ended=self._halted, course=course, provisional=compiling)

    def _put_off(self, orders: Orders, actions: list[RunAction], move: _Move | None) -> None:
        """Leaves this turn's work to the next, and waits for new orders. A kernel's arrival is one."""
        with self._changed:
            self._changed.wait_for(lambda: self._stopping or self.orders is not orders)
            if self.orders.run == orders.run:
                self._actions, self._move = actions + self._actions, self._move or move

    def _present(self) -> float | None:
        """The time that the live run is at or is bound for."""
        if self._replay_to is not None or self._run is None:
            return self._replay_to
        return (self._run.cycle if self._goal is None else self._goal) * self._run.scene.scale.time_step

    def _work_out(self, orders: Orders, before: Scene | None) -> Report | None:
        """Works towards an outcome until there is one, or news, or a report of progress is due."""
        scene, self._goal = orders.scene, None
        run = self._outcome = self._outcome or OutcomeRun(scene)
        outcomes, outcome = run.outcomes, None
        if not outcomes.progress:
            self._due = max(self._due, time.perf_counter())
        outcomes.topics, outcomes.tracing = orders.plotted, PathRequest.of(scene)
        outcomes.want(scene)
        if before and before is not scene and (before.view != scene.view or not outcomes.busy):
            outcome = outcomes.latest
        while outcomes.busy and not outcome:
            outcome = outcomes.work()
            if time.perf_counter() > self._due + _QUIET_SECONDS:
                break
            if self._has_news() and not outcome:
                return None
        frame = run.frame(outcome, scene) if outcome else None
        return Report(orders, frame, run.warnings, outcome=run.status())

    def _approach(self, run: LiveRun, goal: int, replaying: bool) -> None:
        run.timeline.jump_towards(goal)
        until = time.perf_counter() + (_REPLAY_SECONDS if replaying else _QUIET_SECONDS)
        self._advance(run, goal - run.cycle, until, heeding=not replaying)
        if run.cycle >= goal:
            self._goal = None

    def _play(self, run: LiveRun, orders: Orders) -> None:
        """Steps to the next frame."""
        cycles = self._pace.frame_cycles(orders.speed * orders.scene.run.cycles_per_frame)
        end = orders.scene.run.cycles
        if orders.at_end == "continue" or end == 0:
            self._advance(run, cycles)
        elif run.cycle >= end:
            run.rewind()
        else:
            self._advance(run, min(cycles, end - run.cycle))
            self._halted = run.cycle >= end and orders.at_end == "pause"

    def _advance(self, run: LiveRun, cycles: int, until: float = math.inf, heeding: bool = True) -> None:
        """Steps in even slices, and leaves off once the clock passes `until`, or for news if `heeding`."""
        done = 0
        while done < cycles and not (
            done and ((heeding and self._has_news()) or time.perf_counter() > until)
        ):
            slices = -(-(cycles - done) // self._pace.slice_cycles())
            count = (cycles - done) // slices
            started = time.perf_counter()
            run.advance(count)
            self._pace.stepped(count, time.perf_counter() - started)
            done += count

    def _send(self, report: Report) -> None:
        orders = report.orders
        interval = FRAME_SECONDS
        if orders.playing:
            interval = frame_interval(orders.speed * orders.scene.run.cycles_per_frame)
        with self._changed:
            self._changed.wait_for(lambda: self._stopping or not self._in_flight)
        ready = time.perf_counter()
        # On Windows only a sleep is finer than 15.6 ms. News never lifts this limit on frames.
        time.sleep(max(self._due - ready, 0))
        with self._changed:
            self._changed.wait_for(self._has_news, self._due + interval - FRAME_SECONDS - time.perf_counter())
            if self._stopping:
                return
            self._in_flight = True
        self._due = next_due(self._due, interval, ready, time.perf_counter())
        self._report(report)


def _suits_numpy(scene: Scene) -> bool:
    return not scene.physics.spin and math.prod(stepped_size(scene)) <= _MOST_PROVISIONAL_CELLS


def _explained(error: Exception) -> str:
    if isinstance(error, SceneError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this scene. Try a smaller grid."
    return f"{type(error).__name__}: {error}\n\n{''.join(traceback.format_exception(error))}"
