"""The two charts that phase and group velocity share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import pi

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from sca_desktop.engine import Field
from sca_desktop.paper.runs import Reals
from sca_desktop.paper.style import (
    BLUE,
    DASHED,
    GREEN,
    MEASURED,
    ORANGE,
    PURPLE,
    in_pi,
    key,
    tick_in_pi,
)

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE)
_THETAS = (pi / 12, pi / 24, pi / 48, pi / 96)


@dataclass(frozen=True)
class Velocity:
    """Three accounts of one velocity, each a function of k and θ."""

    name: str
    measured: Callable[[float, float], float]
    series: Callable[[Field, Field], Reals]
    base: Callable[[Field, Field], Reals]


def draw_against_k(axes: Axes, velocity: Velocity, reach: float, samples: Sequence[float]) -> None:
    k = np.linspace(-reach, reach, 400)
    entries = []
    for theta, colour in zip(_THETAS[:3], _COLOURS, strict=False):
        entries += axes.plot(k, velocity.series(k, theta), color=colour, label=f"θ = {in_pi(theta)}")
        axes.plot(k, velocity.base(k, theta), **DASHED)
        axes.plot(samples, [velocity.measured(at, theta) for at in samples], color=colour, **MEASURED)
    axes.set(xlabel="k (radians per cell)", ylabel=f"{velocity.name} (cells per cycle)", xlim=(-reach, reach))
    tick_in_pi(axes.xaxis, np.linspace(-reach, reach, 5))
    axes.legend(handles=[*entries, key("measured", **MEASURED), key("base", **DASHED)], loc="lower right")


def draw_error(axes: Axes, velocity: Velocity, wave_numbers: Sequence[float]) -> None:
    """The size of the relative error against θ."""
    theta = np.geomspace(_THETAS[-1] / 1.15, _THETAS[0] * 1.15, 20)
    for k, colour in zip(wave_numbers, _COLOURS, strict=False):
        error = np.abs(velocity.series(k, theta) / velocity.base(k, theta) - 1)
        axes.loglog(theta, error, color=colour, label=f"k = {in_pi(k)}")
        measured = [abs(velocity.measured(k, at) / velocity.base(k, at) - 1) for at in _THETAS]
        axes.loglog(_THETAS, measured, color=colour, **MEASURED)
    axes.set(xlabel="θ", ylabel=f"|relative error| of the {velocity.name}")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    tick_in_pi(axes.xaxis, _THETAS)
    axes.legend(loc="upper left")
