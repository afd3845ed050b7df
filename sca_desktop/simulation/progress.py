"""The one way in which long work reports its progress, and learns that it is cancelled."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class Cancelled(Exception):
    """The work was stopped through its `Progress`."""


class Progress:
    """The link between long work and whoever waits for it.

    `report` is called with the share done, from 0 to 1. Once `cancelled` returns true, the work raises
    `Cancelled`. Both may be called from other threads.
    """

    def __init__(
        self, report: Callable[[float], object] | None = None, cancelled: Callable[[], bool] | None = None
    ) -> None:
        self._report = report or (lambda _fraction: None)
        self.cancelled = cancelled or (lambda: False)

    def check(self) -> None:
        """Raises `Cancelled` if the work is to stop."""
        if self.cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Says which share is done, after a `check`."""
        self.check()
        self._report(fraction)

    def part(self, start: float, end: float) -> "Progress":
        """The progress of a stage that takes this one from `start` to `end`."""
        return Progress(lambda fraction: self._report(start + (end - start) * fraction), self.cancelled)

    def until(self, ended: Callable[[], bool]) -> "Progress":
        """This progress, cancelled also once `ended` returns true."""
        return Progress(self._report, lambda: ended() or self.cancelled())


ProgressArgument = Progress | Callable[[float], object] | bool | None
"""What public functions take: a `Progress`, a function of the share done, or True for a bar."""


@contextmanager
def reporting(progress: ProgressArgument) -> Iterator[Progress]:
    """The `Progress` that an argument stands for. A bar shows on standard error after a second."""
    if isinstance(progress, Progress):
        yield progress
    elif callable(progress) or not progress:
        yield Progress(progress or None)
    elif progress is True:
        with _bar() as bar:

            def report(fraction: float) -> None:
                # At first the time spent compiling would be taken for the pace.
                bar.bar_format = "{l_bar}{bar}|" + " {remaining} left" * (fraction > 0.05)
                bar.update(round(bar.total * fraction) - bar.n)

            yield Progress(report)
    else:
        raise TypeError(f"progress: must be a Progress, a function or True, got {progress!r}")


def _bar() -> Any:
    from tqdm import tqdm

    interval = 0.1 if sys.stderr.isatty() or "ipykernel" in sys.modules else 10.0
    return tqdm(total=1000, delay=1.0, mininterval=interval, maxinterval=60, leave=False)
