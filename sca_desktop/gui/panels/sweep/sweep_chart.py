"""A sweep's results so far: a curve per detector, or one detector's heat map over two parameters."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Signal

from sca_desktop.analysis import PointResult, Range, SweepPlan, detector_names, detector_values
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render import Theme


def _edges(varied: Range) -> tuple[float, float]:
    half_step = (varied.stop - varied.start) / (varied.count - 1) / 2
    return varied.start - half_step, varied.stop + half_step


class SweepChart(Chart):
    picked = Signal(object)
    """The parameters' values at the point nearest to a click."""

    def __init__(self, theme: Theme) -> None:
        super().__init__("Results of the sweep", theme)
        self._sweep: SweepPlan | None = None
        self.heat = pg.ImageItem(axisOrder="col-major")
        self.item.addItem(self.heat)
        self._bar = pg.ColorBarItem(colorMap="viridis", interactive=False, width=12, colorMapMenu=False)
        self._bar.setImageItem(self.heat, insert_in=self.item)
        self._line = pg.InfiniteLine(pen=pg.mkPen(theme.muted, dash=[4, 4]))
        self._ring = pg.ScatterPlotItem(size=12, pen=pg.mkPen("#ff5c8a", width=2), brush=None)
        for mark in (self._line, self._ring):
            self.item.addItem(mark, ignoreBounds=True)
        self.clicked.connect(self._pick)
        self.show_results(None, {}, "")

    def show_results(
        self, sweep: SweepPlan | None, results: Mapping[int, PointResult], detector: str
    ) -> None:
        self._sweep = sweep
        ranges = sweep.ranges if sweep else ()
        values = (
            {name: detector_values(sweep, results, name) for name in detector_names(results)} if sweep else {}
        )
        mapped = len(ranges) == 2 and detector in values
        self.show_curves(
            {name: (ranges[0].values, y) for name, y in values.items() if y.ndim == 1}, dots=True
        )
        self.heat.setVisible(mapped)
        self._bar.setVisible(mapped)
        self._line.setVisible(len(ranges) == 1)
        self._ring.setVisible(len(ranges) == 2)
        names = [varied.name for varied in ranges] or ["parameter"]
        self.set_labels(names[0], names[1] if names[1:] else "probability")
        if mapped:
            (left, right), (bottom, top) = map(_edges, ranges)
            self.heat.setImage(values[detector], autoLevels=False)
            self.heat.setRect(QRectF(left, bottom, right - left, top - bottom))
            self._bar.setLevels((0, np.nanmax(values[detector]) or 1))
            self._bar.getAxis("right").setTextPen(self.theme.muted)
            self.item.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        elif len(ranges) == 1:
            highest = max((np.nanmax(y) for y in values.values()), default=1) or 1
            self.item.setRange(xRange=(ranges[0].start, ranges[0].stop), yRange=(0, highest), padding=0.04)
        elif not ranges:
            self.item.setRange(xRange=(0, 1), yRange=(0, 1), padding=0.04)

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
