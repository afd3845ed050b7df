"""Which cycles an export shows."""

from collections.abc import Sequence

from sca_desktop.export.errors import ExportError

MOST_FRAMES = 1_000_000


def every(start: int, end: int, step: int) -> Sequence[int]:
    """The cycles start, start + step, … up to `end`."""
    _check("every", start, end, (end - start) // step + 1)
    return range(start, end + 1, step)


def spread(start: int, end: int, count: int) -> Sequence[int]:
    """`count` whole numbers from `start` to `end`, as evenly as can be. One alone is `end`."""
    _check("seconds", start, end, count)
    if count <= 1:
        return [end]
    return [start + ((end - start) * index + (count - 1) // 2) // (count - 1) for index in range(count)]


def _check(option: str, start: int, end: int, count: int) -> None:
    if start > end:
        raise ExportError("start", f"must not be after the last cycle, {end}, got {start}")
    if count > MOST_FRAMES:
        raise ExportError(option, f"gives {count:,} frames, and {MOST_FRAMES:,} is the most")
