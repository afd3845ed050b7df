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
    time = unit_of(snapshot.scene, "cycles").for_span(snapshot.scene.run.cycles)
    if not time.physical:
        return f"cycle {snapshot.cycle}"
    # A fixed number of decimals keeps the counter from jumping.
    decimals = min(15, max(0, 3 - math.floor(math.log10(max(1, snapshot.scene.run.cycles) * time.factor))))
    return f"t = {snapshot.cycle * time.factor:.{decimals}f} {time.symbol}"
