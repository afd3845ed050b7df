"""How many cycles go into a frame, and when the frame is due."""

import math

FRAME_SECONDS = 1 / 60
SLICE_SECONDS = 0.04
"""The longest that the worker steps without looking at its orders."""
FULL_SPEED = math.inf

# Seconds of stepping that a second of drawing must buy, when the machine cannot keep up.
_STEPPING_SHARE = 1.0
_STEPPING_SECONDS_AT_FULL_SPEED = 0.1
"""Fixed, because a time that followed the cost of drawing would space the frames unevenly."""


class Pace:
    """How many cycles go into a slice and a frame.

    Learns what stepping and drawing cost. A slow machine gets fewer cycles a frame, then fewer frames.
    """

    def __init__(self) -> None:
        self._cycle_seconds = 0.0
        self._drawing_seconds = 0.0

    def stepped(self, cycles: int, seconds: float) -> None:
        self._cycle_seconds = _blended(self._cycle_seconds, seconds / cycles)

    def drew(self, seconds: float) -> None:
        self._drawing_seconds = _blended(self._drawing_seconds, seconds)

    def slice_cycles(self) -> int:
        return self._cycles_in(SLICE_SECONDS)

    def frame_cycles(self, wanted: float) -> int:
        """`wanted` is the cycles in a sixtieth of a second, or `FULL_SPEED`."""
        seconds = max(FRAME_SECONDS - self._drawing_seconds, _STEPPING_SHARE * self._drawing_seconds)
        if wanted == FULL_SPEED:
            return self._cycles_in(max(seconds, _STEPPING_SECONDS_AT_FULL_SPEED))
        return min(max(round(wanted), 1), self._cycles_in(seconds))

    def _cycles_in(self, seconds: float) -> int:
        return max(int(seconds / self._cycle_seconds), 1) if self._cycle_seconds else 1


def frame_interval(wanted: float) -> float:
    """Below one cycle a frame, slow motion comes from fewer frames."""
    return FRAME_SECONDS / min(wanted, 1.0)


def next_due(due: float, interval: float, ready: float, sent: float) -> float:
    """When the next frame is due, after one that was `due`, `ready` and `sent` at these times.

    Counting from when it was due keeps small delays from adding up. A frame that was slow to make is not
    made up for, but a timer that woke late is.
    """
    return min(max(due + interval, ready + 0.75 * FRAME_SECONDS), sent + FRAME_SECONDS)


def _blended(average: float, sample: float) -> float:
    # A mean that one stall, such as a compilation, can neither raise much nor hold up for long.
    if not average or sample < average / 3:
        return sample
    return 0.8 * average + 0.2 * min(sample, 3 * average)
