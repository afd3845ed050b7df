"""The one run loop: it steps from one observer's due cycle to the next, and reports progress."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

from sca_desktop.simulation.observers import Observer
from sca_desktop.simulation.progress import Progress

_SLICE_SECONDS = 0.05
"""About the longest that a run steps without a word to its `Progress`."""


class RunLoop:
    """The run loop of one simulation, which remembers the observers that have seen it."""

    def __init__(self) -> None:
        self.stopping = False
        self._seen: WeakKeyDictionary[Observer, int] = WeakKeyDictionary()
        self._slice = 2

    def run(
        self,
        simulation: Any,
        step: Callable[[int], None],
        end: int,
        observers: Sequence[Observer],
        progress: Progress | None,
    ) -> None:
        """Steps to the cycle `end`. No observer sees a cycle twice, however the run is divided."""
        start, self.stopping = simulation.cycle, False
        while True:
            cycle, stop = simulation.cycle, end
            for observer in observers:
                if self._seen.get(observer) != cycle and observer.due(simulation, cycle) == cycle:
                    self._seen[observer] = cycle
                    observer.observe(simulation)
            for observer in observers:  # One that has changed the run may have made another due sooner.
                if (due := observer.due(simulation, cycle + 1)) is not None:
                    stop = min(stop, max(due, cycle + 1))
            if progress:
                progress.report((cycle - start) / (end - start) if end > start else 1.0)
            if cycle >= end or self.stopping:
                return
            cycles, began = min(stop - cycle, self._slice) if progress else stop - cycle, time.perf_counter()
            step(cycles)
            fitting = int(_SLICE_SECONDS * cycles / max(time.perf_counter() - began, 1e-6))
            self._slice = max(min(fitting, 8 * max(cycles, self._slice // 8)), 2)

    @contextmanager
    def jump(self, simulation: Any) -> Iterator[None]:
        """Shows the observers the run before and after ψ or the scene changes at a stroke."""
        before = [(observer, observer.before_jump(simulation)) for observer in list(self._seen)]
        yield
        for observer, seen in before:
            observer.after_jump(simulation, seen)

    def save(self) -> dict[Observer, tuple[int, Any]]:
        return {observer: (cycle, observer.save()) for observer, cycle in self._seen.items()}

    def restore(self, saved: Mapping[Observer, tuple[int, Any]]) -> None:
        """Takes every observer back. One that is not in `saved` forgets all."""
        for observer in {*self._seen, *saved}:
            self._seen[observer], gathered = saved.get(observer, (-1, None))
            observer.restore(gathered)
