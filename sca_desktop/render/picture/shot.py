"""A frame, with what is written and plotted beside it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sca_desktop.render.frame import Frame
from sca_desktop.scene import unit_of
from sca_desktop.simulation import Snapshot


@dataclass(frozen=True, eq=False)
class Readings:
    """The detectors so far, against time or a parameter, and how high the plots must reach."""

    label: str
    span: tuple[float, float]
    points: Sequence[tuple[float, Mapping[str, float]]]
    detector_top: float
    screen_top: float


@dataclass(frozen=True, eq=False)
class Shot:
    """What one picture shows: a frame, its caption, and the readings to plot beside it."""

    frame: Frame
    caption: str
    readings: Readings | None = None


def time_caption(snapshot: Snapshot) -> str:
    """A snapshot's time as text, in cycles or in the scene's unit."""
    time = unit_of(snapshot.scene, "cycles")
    if not time.physical:
        return f"cycle {snapshot.cycle}"
    factor, symbol = time.factor, time.symbol
    digits = math.floor(math.log10(max(1, snapshot.scene.run.cycles) * factor))
    if symbol == "fs" and digits >= 6:
        steps = min(digits // 3, 5)
        factor, symbol, digits = factor / 1000**steps, ("ns", "µs", "ms", "s")[steps - 2], digits - 3 * steps
    # A fixed number of decimals keeps the counter from jumping.
    return f"t = {snapshot.cycle * factor:.{min(15, max(0, 3 - digits))}f} {symbol}"
