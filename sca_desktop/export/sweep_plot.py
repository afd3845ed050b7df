"""A sweep as a figure: curves over one parameter, or a heat map per detector over two."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from sca_desktop.analysis import PointResult, SweepPlan, detector_names, detector_values
from sca_desktop.scene import replacing

_MOST_COLUMNS = 3


def _literal(text: str) -> str:
    """Matplotlib would read what stands between two dollar signs as mathematics."""
    return text.replace("$", r"\$")


def write_plot(path: Path, sweep: SweepPlan, results: Mapping[int, PointResult]) -> None:
    values = {_literal(name): detector_values(sweep, results, name) for name in detector_names(results)}
    first, *others = sweep.ranges
    if others:
        columns = max(min(len(values), _MOST_COLUMNS), 1)
        rows = max(-(-len(values) // columns), 1)
        figure = Figure(figsize=(5 * columns, 4 * rows), layout="constrained")
        for number, (name, grid) in enumerate(values.items(), 1):
            axes = figure.add_subplot(rows, columns, number)
            mesh = axes.pcolormesh(first.values, others[0].values, grid.T, shading="nearest", vmin=0)
            axes.set(title=name, xlabel=first.name, ylabel=others[0].name)
            figure.colorbar(mesh, label="probability")
    else:
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        axes = figure.add_subplot()
        curves = [axes.plot(first.values, curve, marker="o", markersize=3)[0] for curve in values.values()]
        axes.set(xlabel=first.name, ylabel="probability", ylim=(0, None))
        axes.grid(alpha=0.3)
        figure.legend(curves, list(values), loc="outside right center", frameon=False)
    figure.suptitle(_literal(sweep.scene.title))
    with replacing(path) as partial:
        figure.savefig(partial, dpi=150)
