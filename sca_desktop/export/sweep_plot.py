"""A sweep as a figure: curves over one parameter, or a heat map per detector over two."""

from collections.abc import Mapping
from pathlib import Path

from sca_desktop.analysis import PointResult, SweepPlan
from sca_desktop.render import plots_figure, sweep_plots
from sca_desktop.scene import replacing


def write_plot(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    """Writes the figure of a sweep, in the format of the path's suffix. It needs no Qt."""
    figure = plots_figure(sweep_plots(sweep, results), sweep.scene.title)
    with replacing(path) as partial:
        figure.savefig(partial, dpi=150)
