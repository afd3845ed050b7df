"""The screens of the slit experiments, and Fraunhofer's patterns on them."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.patheffects import withStroke

from sca_desktop.paper.measure import fringes_of
from sca_desktop.paper.runs import Reals

BACK, FAR = "back", "far"
"""The scenes' names for the screens at x = 1 and x = 499."""
BEHIND_SLITS = 258
"""The first column after the wall."""
WAVELENGTH, SEPARATION, WIDTH = 10, 40, 20
AXIS = 249.5
_DISTANCE = 499 - (BEHIND_SLITS - 0.5)


def fraunhofer(y: Reals, width: float, separation: float = SEPARATION) -> Reals:
    """The far-field intensity of two slits, at heights `y` on the far screen."""
    sine = np.sin(np.arctan2(y - AXIS, _DISTANCE))
    return np.asarray(
        (np.cos(np.pi * separation * sine / WAVELENGTH) * np.sinc(width * sine / WAVELENGTH)) ** 2
    )


def fringe_offset(order: float) -> float:
    """How far from the axis the paths from two narrow slits differ by `order` wavelengths."""
    return _DISTANCE * math.tan(math.asin(order * WAVELENGTH / SEPARATION))


def screen_panels(figure: Figure | SubFigure) -> tuple[Axes, Axes]:
    back, far = figure.subplots(1, 2)
    for axes, title in ((back, "Reflected, at x = 1"), (far, "Passed, at x = 499")):
        axes.set(xlabel="y (cells)", xlim=(0, 499), title=title)
    back.set_ylabel("Σ|ψ|² over the cycles")
    return back, far


def draw_pattern(axes: Axes, pattern: Reals, colour: str, label: str, mark_peaks: bool = False) -> None:
    axes.fill_between(np.arange(pattern.size), pattern, color=colour, alpha=0.14, linewidth=0)
    axes.plot(pattern, color=colour, label=label, zorder=3)
    for y in fringes_of(pattern) if mark_peaks else ():
        halo = [withStroke(linewidth=2.5, foreground="white")]
        place: dict[str, Any] = {
            "xytext": (0, 2),
            "textcoords": "offset points",
            "ha": "center",
            "va": "bottom",
            "zorder": 4,
        }
        axes.annotate(str(y), (y, pattern[y]), color=colour, fontsize=6.5, path_effects=halo, **place)
