"""A plot's curves as a table."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sca_desktop.export.tables import table
from sca_desktop.render import Plot


def write_plot_table(path: Path, plot: Plot) -> None:
    """Writes a plot as CSV: a row for each x, rising, and a column for each curve, with its gaps empty.

    A heat map has a row for each cell.
    """
    if plot.heat_map:
        _write_cells(path, plot, plot.heat_map.values, plot.heat_map.label)
        return
    unit = f" ({plot.y.label})" if plot.y.label else ""
    columns = [dict(zip(curve.x.tolist(), curve.y.tolist(), strict=True)) for curve in plot.named.values()]
    with table(path, [plot.x.label, *(name + unit for name in plot.named)]) as write:
        for x in sorted({x for column in columns for x in column if math.isfinite(x)}):
            values = (column.get(x, math.nan) for column in columns)
            write([x, *(None if math.isnan(value) else value for value in values)])


def _write_cells(path: Path, plot: Plot, values: NDArray[np.float64], label: str) -> None:
    x, y = (
        [float(f"{axis.low + (cell + 0.5) * (axis.high - axis.low) / count:.12g}") for cell in range(count)]
        for axis, count in zip((plot.x, plot.y), values.shape, strict=True)
    )
    with table(path, [plot.x.label, plot.y.label, label]) as write:
        for column, row in np.argwhere(np.isfinite(values)):
            write([x[column], y[row], float(values[column, row])])
