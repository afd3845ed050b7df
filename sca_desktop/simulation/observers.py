"""Observers: what looks at a run on its way. Importing this loads no numba."""

import bisect
import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Value = TypeVar("Value")


class Observer:
    """Something that a run shows itself to, at the cycles when it says that it is due.

    It is due `every` so much time from 0 on, or `at` some times, each met at the nearest cycle. Times are in
    the scene's units, or `in_cycles`. With neither it is due about 200 times in a run.

    A subclass writes `observe`, and may write its own `due`. If it gathers anything, `save` and `restore`
    let it follow the run back to a checkpoint.
    """

    # For a subclass that does not call __init__.
    _every: float | None = None
    _times: list[float] | None = None
    _in_cycles = False

    def __init__(
        self, *, every: float | None = None, at: Iterable[float] | None = None, in_cycles: bool = False
    ) -> None:
        if every is not None and at is not None:
            raise ValueError("every: cannot be given together with at")
        if every is not None and not (isinstance(every, Real) and 0 < every < math.inf):
            raise ValueError(f"every: must be a positive number, got {every!r}")
        if at is not None and not isinstance(at, Iterable):
            raise TypeError(f"at: must be a list of times, got {at!r}")
        self._every, self._in_cycles = every, in_cycles
        self._times = None if at is None else sorted(map(float, at))
        if self._times and not all(0 <= time < math.inf for time in self._times):
            raise ValueError("at: must hold times of 0 or more")

    def due(self, simulation: Any, cycle: int) -> int | None:
        """The first cycle from `cycle` on at which it is to see the run, or None if there is none."""
        step = 1.0 if self._in_cycles else simulation.time_step
        if self._times is not None:
            index = bisect.bisect_left(self._times, cycle, key=lambda time: _nearest(time / step))
            return _nearest(self._times[index] / step) if index < len(self._times) else None
        if self._every is None:
            stride = 2 * max(round(simulation.last_cycle / 400), 1)
            usual = -(-cycle // stride) * stride
            return min(usual, simulation.last_cycle) if cycle <= simulation.last_cycle else usual
        interval = max(self._every / step, 1.0)
        return max(_nearest(math.ceil((cycle - 0.5) / interval) * interval), cycle)

    def observe(self, simulation: Any) -> None:
        """Looks at the `Simulation`. It may also measure it, or `stop` it."""
        raise NotImplementedError

    def before_jump(self, simulation: Any) -> Any:
        """Looks at a run that is about to be measured, set or edited. `after_jump` gets what it returns."""

    def after_jump(self, simulation: Any, before: Any) -> None:
        """Looks at a run that has just been measured, set or edited."""

    def save(self) -> Any:
        """What it has gathered so far, in a form that later observing leaves alone."""

    def restore(self, saved: Any) -> None:
        """Goes back to what `save` returned. None stands for the time before it saw anything."""


def _nearest(cycles: float) -> int:
    return math.floor(cycles + 0.5)


class Recorder(Observer, Generic[Value]):
    """An observer that keeps what a function returns: `Recorder(lambda run: run.psi, every=100)`."""

    def __init__(
        self,
        read: Callable[[Any], Value],
        *,
        every: float | None = None,
        at: Iterable[float] | None = None,
        in_cycles: bool = False,
    ) -> None:
        super().__init__(every=every, at=at, in_cycles=in_cycles)
        self._read = read
        self._moments: list[tuple[int, float, Value]] = []

    @property
    def cycles(self) -> NDArray[np.int64]:
        """The cycle of each value."""
        return np.array([moment[0] for moment in self._moments], np.int64)

    @property
    def time(self) -> NDArray[np.float64]:
        """The time of each value, in the scene's units."""
        return np.array([moment[1] for moment in self._moments], float)

    @property
    def values(self) -> list[Value]:
        """What the function returned, in order."""
        return [moment[2] for moment in self._moments]

    def observe(self, simulation: Any) -> None:
        if self._moments and self._moments[-1][0] > simulation.cycle:
            raise ValueError("observers: this one has recorded another run; give each run its own")
        self._moments.append((simulation.cycle, simulation.time, self._read(simulation)))

    def save(self) -> Any:
        return tuple(self._moments)

    def restore(self, saved: Any) -> None:
        self._moments = list(saved or ())
