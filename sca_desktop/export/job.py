"""Progress, cancelling, and running the stages of an export side by side."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from sca_desktop.export.errors import Cancelled

Item = TypeVar("Item")


class Job:
    """The link between an export and whoever waits for it."""

    def __init__(
        self,
        progress: Callable[[float], None] = lambda _fraction: None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self._progress, self._cancelled = progress, cancelled

    def check(self) -> None:
        if self._cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        self.check()
        self._progress(fraction)

    def part(self, start: float, end: float) -> "Job":
        """A job whose whole is the stretch from `start` to `end` of this one."""
        return Job(lambda fraction: self._progress(start + (end - start) * fraction), self._cancelled)

    @contextmanager
    def ahead(self, stage: Callable[["Job"], Iterable[Item]]) -> Iterator[Iterator[Item]]:
        """Runs a stage in a thread of its own, one item ahead of its reader. It ends with the block."""
        ended = threading.Event()
        items = iter(stage(Job(self._progress, lambda: ended.is_set() or self._cancelled())))

        def read() -> Iterator[Item]:
            coming = thread.submit(next, items, None)
            while (item := coming.result()) is not None:
                coming = thread.submit(next, items, None)
                yield item

        with ThreadPoolExecutor(1, "sca-export") as thread:
            try:
                yield read()
            finally:
                ended.set()
                if isinstance(items, Generator):
                    thread.submit(items.close)
