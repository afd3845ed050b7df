"""What a plot holds, whoever draws it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

CurveStyle = Literal["solid", "dashes", "dots", "marked", "kept", "bold", "guide", "hidden", "unseen"]
"""A full line, a dashed line, points alone, a full line with markers, or an earlier run's pale dashes.

A drawing also has a thick line, a pale one, a pale and dashed one, and a curve that is only in its key.
"""
KEPT_OPACITY = 0.6
OPACITIES: dict[CurveStyle, float] = {"kept": KEPT_OPACITY, "guide": 0.45, "hidden": 0.35, "unseen": 0.0}
WIDTHS: dict[CurveStyle, float] = {"bold": 1.8, "guide": 0.7, "hidden": 0.7}
"""Against the usual line's."""


@dataclass(frozen=True)
class PlotAxis:
    """An axis of a plot: its label, and the range that it must show, from its left or lower end."""

    label: str = ""
    low: float = 0.0
    high: float = 1.0
    margin: float = 0.0
    """The room to leave at either end, as a share of the range."""
    suffix: str = ""
    """What follows the number at each tick."""

    @property
    def limits(self) -> tuple[float, float]:
        """The range with its margins. It is never empty."""
        room = (self.high - self.low) * self.margin if self.high != self.low else abs(self.low) / 20 or 0.5
        return self.low - room, self.high + room


@dataclass(frozen=True, eq=False)
class Curve:
    """A named series of points. NaN leaves a gap."""

    name: str
    """Users' text, to be shown as it is. A curve without a name is left out of the key."""
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    colour: int | None = 0
    """Its place in the theme's palette; None for a prediction, which has the colour of text."""
    style: CurveStyle = "solid"
    value: str = ""
    """What stands beside its name in the key."""
    errors: NDArray[np.float64] | None = None
    """How far each point's error bar reaches above and below it."""


@dataclass(frozen=True)
class PlotLabel:
    """A few letters at a point of a drawing."""

    text: str
    x: float
    y: float


@dataclass(frozen=True)
class Bar:
    """One named reading, as a level bar along the plot's x axis."""

    name: str
    length: float
    colour: int
    value: str


@dataclass(frozen=True, eq=False)
class HeatMap:
    """Values on even cells that fill the ranges of both axes, coloured from 0 to `top`."""

    values: NDArray[np.float64]
    """Indexed [x, y], each from its low end. NaN leaves a cell empty."""
    top: float
    label: str


@dataclass(frozen=True, eq=False)
class Plot:
    """Curves, bars or a heat map, with their axes, in the units that the user reads."""

    x: PlotAxis = PlotAxis()
    y: PlotAxis = PlotAxis()
    curves: tuple[Curve, ...] = ()
    bars: tuple[Bar, ...] = ()
    heat_map: HeatMap | None = None
    title: str = ""
    remark: str = ""
    """Why there is nothing to plot, to be shown in its place."""
    here: tuple[float, ...] = ()
    """Where the scene stands, which the window marks: an x, or an x and a y."""
    to_scale: bool = False
    """Whether both axes are lengths, and are drawn to one scale."""
    labels: tuple[PlotLabel, ...] = ()
    """With any, it is a drawing, and its axes are not shown."""

    @property
    def named(self) -> dict[str, Curve]:
        """The curves of the key, by name."""
        return {curve.name: curve for curve in self.curves if curve.name}


def range_with_zero(arrays: Iterable[ArrayLike]) -> tuple[float, float]:
    """The lowest and highest of 0 and all the finite values."""
    values = np.concatenate([np.zeros(1), *map(np.ravel, arrays)])
    finite = values[np.isfinite(values)]
    return float(finite.min()), float(finite.max())
