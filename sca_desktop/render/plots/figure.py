"""Draws plots with matplotlib, on white. It needs neither Qt nor a display."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sca_desktop.render.plots.model import KEPT_OPACITY, OPACITIES, CurveStyle, HeatMap, Plot
from sca_desktop.render.theme import HEAT_MAP_COLOURS, LIGHT

_MOST_COLUMNS = 3
_STYLES: dict[CurveStyle, dict[str, Any]] = {
    "solid": {},
    "dashes": {"linestyle": "--", "linewidth": 1},
    "kept": {"linestyle": "--", "alpha": KEPT_OPACITY},
    "dots": {"linestyle": "none", "marker": "o", "markersize": 3},
    "marked": {"marker": "o", "markersize": 3},
    "bold": {"linewidth": 2.5},
    "guide": {"linewidth": 1, "alpha": OPACITIES["guide"]},
    "hidden": {"linestyle": "--", "linewidth": 1, "alpha": OPACITIES["hidden"]},
}


def literal(text: str) -> str:
    """Text that matplotlib shows as it is. It would read what is between two dollar signs as mathematics."""
    return text.replace("$", r"\$")


def plots_figure(plots: Sequence[Plot], title: str = "") -> Figure:
    """A matplotlib figure of the plots, three to a row."""
    columns = max(min(len(plots), _MOST_COLUMNS), 1)
    rows = max(-(-len(plots) // columns), 1)
    alone = len(plots) == 1 and plots[0].heat_map is None
    figure = Figure(figsize=(7, 4.2) if alone else (5 * columns, 4 * rows), layout="constrained")
    for number, plot in enumerate(plots, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set(title=literal(plot.title), xlabel=literal(plot.x.label), ylabel=literal(plot.y.label))
        axes.set_aspect("equal" if plot.to_scale else "auto")
        if plot.remark:
            axes.text(0.5, 0.5, literal(plot.remark), ha="center", va="center")
            axes.set_axis_off()
        elif plot.bars:
            _bars(axes, plot)
        elif plot.heat_map:
            _heat_map(axes, plot, plot.heat_map)
        elif plot.labels:
            _drawing(axes, plot)
        elif key := _curves(axes, plot):
            names = list(map(literal, key))
            if alone:
                figure.legend(key.values(), names, loc="outside right center", frameon=False)
            else:
                axes.legend(key.values(), names, frameon=False)
    figure.suptitle(literal(title))
    return figure


def _curves(axes: Axes, plot: Plot) -> dict[str, Any]:
    """Returns the lines of the key, by name."""
    key = {}
    for curve in plot.curves:
        colour = LIGHT.curve_colour(curve.colour)
        (line,) = axes.plot(curve.x, curve.y, color=colour, **_STYLES[curve.style])
        if curve.errors is not None:
            axes.errorbar(curve.x, curve.y, curve.errors, fmt="none", ecolor=colour)
        if curve.name:
            key[curve.name] = line
    bottom, top = plot.y.limits
    # A figure has a frame, on which what cannot be negative stands.
    axes.set(xlim=plot.x.limits, ylim=(bottom if plot.y.low else 0, top))
    if plot.y.suffix:
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}{plot.y.suffix}")
    axes.grid(alpha=0.3)
    return key


def _drawing(axes: Axes, plot: Plot) -> None:
    _curves(axes, replace(plot, curves=tuple(curve for curve in plot.curves if curve.style != "unseen")))
    for label in plot.labels:
        axes.text(label.x, label.y, literal(label.text), ha="center", va="center")
    axes.set_title(literal("   ".join(f"{name} {one.value}" for name, one in plot.named.items())), size=10)
    axes.set_axis_off()


def _bars(axes: Axes, plot: Plot) -> None:
    places, bars = range(len(plot.bars)), plot.bars
    drawn = axes.barh(
        places, [bar.length for bar in bars], color=[LIGHT.curve_colour(bar.colour) for bar in bars]
    )
    axes.bar_label(drawn, [bar.value for bar in bars], padding=3)
    axes.set_yticks(places, [literal(bar.name) for bar in bars])
    axes.set_xlim(plot.x.limits)
    axes.invert_yaxis()


def _heat_map(axes: Axes, plot: Plot, heat_map: HeatMap) -> None:
    counts = zip((plot.x, plot.y), heat_map.values.shape, strict=True)
    x, y = (np.linspace(axis.low, axis.high, count + 1) for axis, count in counts)
    mesh = axes.pcolormesh(x, y, heat_map.values.T, cmap=HEAT_MAP_COLOURS, vmin=0, vmax=heat_map.top)
    axes.figure.colorbar(mesh, label=literal(heat_map.label))
