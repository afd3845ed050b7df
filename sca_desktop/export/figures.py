"""Plots as a figure in a file. It needs no Qt."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sca_desktop.analysis import PointResult, SweepPlan
from sca_desktop.render import Plot, plots_figure, sweep_plots
from sca_desktop.scene import replacing

_DOTS_PER_INCH = 150


def write_figure(path: Path, plots: Sequence[Plot], title: str = "") -> None:
    """Writes plots as one figure, in the format of the path's suffix."""
    figure = plots_figure(plots, title)
    with replacing(path) as partial:
        figure.savefig(partial, dpi=_DOTS_PER_INCH)


def write_plot(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    """Writes the figure of a sweep: curves over one parameter, or a heat map per detector over two."""
    write_figure(path, sweep_plots(sweep, results), sweep.scene.title)
