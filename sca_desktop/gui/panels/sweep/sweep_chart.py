"""A sweep's results so far: a curve per detector, or one detector's heat map over two parameters."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal

from sca_desktop.analysis import PointResult, SweepPlan
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render import HEAT_MAP_MARK, Theme, sweep_plot


class SweepChart(Chart):
    """The chart of a sweep, which marks where the scene stands and lets a click pick a point."""

    picked = Signal(object)
    """The parameters' values at the point nearest to a click."""

    def __init__(self, theme: Theme) -> None:
        super().__init__("Results of the sweep", theme)
        self._sweep: SweepPlan | None = None
        self._line = pg.InfiniteLine(pen=pg.mkPen(theme.muted, dash=[4, 4]))
        self._ring = pg.ScatterPlotItem(size=12, pen=pg.mkPen(HEAT_MAP_MARK, width=2), brush=None)
        for mark in (self._line, self._ring):
            self.item.addItem(mark, ignoreBounds=True)
        self.clicked.connect(self._pick)
        self.show_results(None, {}, "")

    def show_results(
        self, sweep: SweepPlan | None, results: Mapping[int, PointResult], detector: str
    ) -> None:
        """Plots the results so far. Over two parameters, only those of `detector`."""
        self._sweep = sweep
        self.show_plot(sweep_plot(sweep, results, detector))
        varied = len(sweep.ranges) if sweep else 0
        self._line.setVisible(varied == 1)
        self._ring.setVisible(varied == 2)

    def mark(self, parameters: Mapping[str, float]) -> None:
        """Shows where the scene stands."""
        here = [parameters.get(varied.name, 0.0) for varied in self._sweep.ranges] if self._sweep else [0.0]
        self._line.setPos(here[0])
        self._ring.setData(here[:1], here[-1:])

    def _pick(self, x: float, y: float) -> None:
        if self._sweep:
            pairs = zip(self._sweep.ranges, (x, y), strict=False)
            self.picked.emit(
                {one.name: one.values[np.abs(np.subtract(one.values, at)).argmin()] for one, at in pairs}
            )
