"""A plot's curves as a table."""

import math
from pathlib import Path

from sca_desktop.export.tables import table
from sca_desktop.render import Plot


def write_plot_table(path: Path, plot: Plot) -> None:
    """Writes a plot as CSV: a row for each x, rising, and a column for each curve, with its gaps empty."""
    unit = f" ({plot.y.label})" if plot.y.label else ""
    columns = [dict(zip(curve.x.tolist(), curve.y.tolist(), strict=True)) for curve in plot.named.values()]
    with table(path, [plot.x.label, *(name + unit for name in plot.named)]) as write:
        for x in sorted({x for column in columns for x in column if math.isfinite(x)}):
            values = (column.get(x, math.nan) for column in columns)
            write([x, *(None if math.isnan(value) else value for value in values)])
