"""The look that the figures share."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from math import pi
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D

PAGE_WIDTH = 7.2
BLUE, ORANGE, GREEN, RED, PURPLE = "#1f6fb4", "#ee7f1b", "#2b9a4b", "#cf2f36", "#8057b5"
BLACK, GREY, FAINT = "#1d2430", "#79818d", "#e4e7ec"

MEASURED: dict[str, Any] = {"marker": "*", "markersize": 6.5, "markeredgewidth": 0, "linestyle": "none"}
RINGED: dict[str, Any] = {"marker": "o", "markersize": 6.5, "fillstyle": "none", "linestyle": "none"}
DASHED: dict[str, Any] = {"color": GREY, "linestyle": (0, (4, 2)), "linewidth": 0.8}

_SETTINGS = {
    "font.size": 8,
    "text.color": BLACK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": BLACK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 8,
    "axes.titlepad": 4,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "figure.constrained_layout.wspace": 0.05,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markeredgewidth": 0.7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "savefig.dpi": 220,
    **{f"{axis}tick.color": GREY for axis in "xy"},
    **{f"{axis}tick.labelcolor": BLACK for axis in "xy"},
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}


def house_style() -> AbstractContextManager[None]:
    """The matplotlib settings that hold while a figure is drawn and saved, in place of the user's own."""
    return matplotlib.style.context(["default", _SETTINGS])


def parts_of(figure: Figure, *titles: str) -> list[SubFigure]:
    """Splits a figure into lettered parts, one above the other."""
    parts: list[SubFigure] = list(figure.subfigures(len(titles), 1, squeeze=False)[:, 0])
    for letter, part, title in zip("abcd", parts, titles, strict=False):
        part.suptitle(f"({letter})  {title}", x=0.01, ha="left", fontsize=8.5, fontweight="bold")
    return parts


def in_pi(angle: float) -> str:
    """An angle such as "−3π/2"."""
    share = Fraction(angle / pi).limit_denominator(200)
    top = {0: "0", 1: "π", -1: "-π"}.get(share.numerator, f"{share.numerator}π").replace("-", "−")
    return top if share.denominator == 1 else f"{top}/{share.denominator}"


def tick_in_pi(axis: Axis, angles: Iterable[float]) -> None:
    angles = list(angles)
    axis.set_ticks(angles, [in_pi(angle) for angle in angles])
    axis.set_ticks([], minor=True)


def key(label: str, **look: Any) -> Line2D:
    """A legend entry that stands for several curves."""
    return Line2D([], [], label=label, **{"color": BLACK, **look})


def legend_above(axes: Axes, entries: Sequence[Line2D] | None = None, columns: int = 3) -> None:
    axes.legend(
        handles=entries,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        borderaxespad=0.2,
        columnspacing=1.2,
        handlelength=1.6,
        handletextpad=0.5,
    )
