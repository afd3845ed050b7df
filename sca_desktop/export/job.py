"""Progress, cancelling, and running the stages of an export side by side."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from sca_desktop.export.errors import Cancelled

Item = TypeVar("Item")
Result = TypeVar("Result")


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

    def until(self, ended: threading.Event) -> "Job":
        return Job(self._progress, lambda: ended.is_set() or self._cancelled())


@contextmanager
def overlapped(
    job: Job, first: Callable[[Job], Iterator[Item]], second: Callable[[Item], Result]
) -> Iterator[Iterator[Result]]:
    """Runs two stages, each in its own thread and one item ahead of its reader. Both end with the block."""
    ended = threading.Event()
    with ThreadPoolExecutor(1, "sca-export") as one, ThreadPoolExecutor(1, "sca-export") as other:
        try:
            yield _ahead(other, map(second, _ahead(one, first(job.until(ended)))))
        finally:
            ended.set()


def _ahead(thread: ThreadPoolExecutor, items: Iterator[Item]) -> Iterator[Item]:
    coming = thread.submit(next, items, None)
    while (item := coming.result()) is not None:
        coming = thread.submit(next, items, None)
        yield item
