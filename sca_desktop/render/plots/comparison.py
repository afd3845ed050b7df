"""A plot with the curves of an earlier one beneath its own."""

from collections.abc import Mapping
from dataclasses import replace

from sca_desktop.render.plots.model import Plot, PlotAxis


def compared(plot: Plot, kept: Plot, now: Mapping[str, float], then: Mapping[str, float]) -> Plot:
    """`plot` with `kept`'s measured curves, named by the parameters that were different `then`.

    Curves on other axes are left out.
    """
    if (plot.x.label, plot.y.label) != (kept.x.label, kept.y.label) or not plot.curves:
        return plot
    was = ", ".join(f"{name} = {value:g}" for name, value in then.items() if now.get(name, value) != value)
    earlier = tuple(
        replace(curve, name=f"{name} ({was or 'kept'})", style="kept", errors=None)
        for name, curve in kept.named.items()
        if curve.style in ("solid", "marked")
    )
    return replace(plot, x=_both(plot.x, kept.x), y=_both(plot.y, kept.y), curves=plot.curves + earlier)


def _both(axis: PlotAxis, other: PlotAxis) -> PlotAxis:
    return replace(axis, low=min(axis.low, other.low), high=max(axis.high, other.high))
