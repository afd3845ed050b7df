"""Running the stages of an export side by side."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from sca_desktop.simulation import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def overlapped(
    progress: Progress, first: Callable[[Progress], Iterator[Item]], second: Callable[[Item], Result]
) -> Iterator[Iterator[Result]]:
    """Runs two stages, each in its own thread and one item ahead of its reader. Both end with the block."""
    ended = threading.Event()
    with ThreadPoolExecutor(1, "sca-export") as one, ThreadPoolExecutor(1, "sca-export") as other:
        try:
            yield _ahead(other, map(second, _ahead(one, first(progress.until(ended.is_set)))))
        finally:
            ended.set()


def _ahead(thread: ThreadPoolExecutor, items: Iterator[Item]) -> Iterator[Item]:
    coming = thread.submit(next, items, None)
    while (item := coming.result()) is not None:
        coming = thread.submit(next, items, None)
        yield item
