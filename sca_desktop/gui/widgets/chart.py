"""Draws a plot with pyqtgraph, in the window's colours. Users' names stay text."""

import html
from typing import TYPE_CHECKING, Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent

from sca_desktop.render import HEAT_MAP_COLOURS, HEAT_MAP_MARK, OPACITIES, WIDTHS, Curve, Plot, Theme

if TYPE_CHECKING:
    from PySide6.QtWidgets import QGraphicsView as PlotWidget
else:
    from pyqtgraph import PlotWidget

_LONGEST_NAME = 28


def _plain(text: str) -> str:
    """pyqtgraph reads every label as HTML."""
    return html.escape(text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…")


def bullet_of(curve: Curve) -> str:
    """What stands for a curve in a key."""
    return "○" if curve.style == "kept" else "●"


def _style_of(plot: Plot) -> object:
    """What stays the same from frame to frame, and is slow to set."""
    curves = [(curve.name, curve.colour, curve.style, curve.errors is None) for curve in plot.curves]
    return plot.x.label, plot.y.label, curves, plot.labels


class Chart(PlotWidget):
    """A widget that shows the curves or the heat map of a `Plot`."""

    clicked = Signal(float, float)

    def __init__(self, name: str, theme: Theme, with_legend: bool = True, magnified: float = 1.0) -> None:
        super().__init__()
        self._magnified = magnified
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * magnified)
        self.setFont(font)
        view: Any = self
        self.item = view.getPlotItem()
        self.item.setMenuEnabled(False)
        self.item.setMouseEnabled(False, False)
        self.item.hideButtons()
        self.item.layout.setContentsMargins(2, 4, 10, 2)
        for side in ("bottom", "left"):
            axis = self.item.getAxis(side)
            # Only before it has a label: later, this call rescales the ticks once more, for good.
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTextLevel=0, maxTickLevel=1, tickFont=font)
        self.heat = pg.ImageItem(axisOrder="col-major")
        self.item.addItem(self.heat)
        self._line = pg.InfiniteLine()
        self._ring = pg.ScatterPlotItem(size=12, pen=pg.mkPen(HEAT_MAP_MARK, width=2), brush=None)
        for mark in (self._line, self._ring):
            self.item.vb.addItem(mark, ignoreBounds=True)
            mark.setZValue(1)
        self._colour_bar: Any = None
        self._shown = Plot()
        self._lines: list[Any] = []
        self._labels: list[Any] = []
        self._error_bars: dict[int, Any] = {}
        self._with_legend = with_legend
        self.setAccessibleName(name)
        self.setMinimumSize(160, 110)
        self.set_theme(theme)

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.setBackgroundBrush(QColor(theme.plot))
        for side in ("bottom", "left"):
            axis = self.item.getAxis(side)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.muted)
        self._restyle()

    def show_plot(self, plot: Plot) -> None:
        """Shows `plot` in place of the last one."""
        before, self._shown = self._shown, plot
        if _style_of(plot) != _style_of(before):
            self._restyle()
        else:
            self._fill()
        self.item.setAspectLocked(plot.to_scale)
        self.item.setRange(xRange=plot.x.limits, yRange=plot.y.limits, padding=0)

    def pixel_of(self, x: float, y: float) -> QPointF:
        return QPointF(self.mapFromScene(self.item.vb.mapViewToScene(QPointF(x, y))))

    def sizeHint(self) -> QSize:
        return QSize(360, 190)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self.mapToScene(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and self.item.vb.sceneBoundingRect().contains(spot):
            point = self.item.vb.mapSceneToView(spot)
            self.clicked.emit(point.x(), point.y())

    def _restyle(self) -> None:
        plot, theme, size = self._shown, self.theme, f"{self.font().pointSize()}pt"
        for side, axis in ("bottom", plot.x), ("left", plot.y):
            self.item.setLabel(side, _plain(axis.label), color=theme.muted, **{"font-size": size})
            self.item.showAxis(side, not plot.labels)
        for old in *self._lines, *self._labels, *self._error_bars.values():
            self.item.removeItem(old)
        self._lines = list(map(self._add_line, plot.curves))
        self._labels = [pg.TextItem(label.text, theme.muted, anchor=(0.5, 0.5)) for label in plot.labels]
        for text, label in zip(self._labels, plot.labels, strict=True):
            text.setFont(self.font())
            text.setPos(label.x, label.y)
            self.item.addItem(text)
        self._error_bars = {
            index: pg.ErrorBarItem(pen=pg.mkPen(theme.curve_colour(curve.colour)))
            for index, curve in enumerate(plot.curves)
            if curve.errors is not None
        }
        for bars in self._error_bars.values():
            self.item.addItem(bars)
        legend = [
            f'<span style="color: {theme.curve_colour(curve.colour)}">{bullet_of(curve)}</span> '
            + _plain(f"{curve.name} {curve.value}" if plot.labels else curve.name)
            for curve in (plot.named.values() if self._with_legend else ())
        ]
        self.item.setTitle("&nbsp; &nbsp;".join(legend) or None, color=theme.text, size=size)
        self.item.titleLabel.setMinimumWidth(1)  # a long legend must not push the plot out of sight
        self._fill()

    def _add_line(self, curve: Curve) -> Any:
        colour, style = QColor(self.theme.curve_colour(curve.colour)), curve.style
        colour.setAlphaF(OPACITIES.get(style, 1.0))
        dash = [3, 3] if style in ("dashes", "kept", "hidden") else None
        pen = pg.mkPen(colour, width=1.5 * WIDTHS.get(style, 1.0) * self._magnified, dash=dash)
        size = {"dots": 4, "marked": 5}.get(style)
        marks = {"symbol": "o", "symbolSize": size, "symbolPen": None, "symbolBrush": colour} if size else {}
        return self.item.plot(antialias=True, connect="finite", pen=None if style == "dots" else pen, **marks)

    def _fill(self) -> None:
        plot, heat_map = self._shown, self._shown.heat_map
        for index, (line, curve) in enumerate(zip(self._lines, plot.curves, strict=True)):
            line.setData(*(([], []) if curve.style == "unseen" else (curve.x, curve.y)))
            if curve.errors is not None:
                self._error_bars[index].setData(x=curve.x, y=curve.y, height=2 * curve.errors)
        self._line.setVisible(len(plot.here) == 1)
        self._ring.setVisible(len(plot.here) == 2)
        if plot.here:
            self._line.setPen(pg.mkPen(HEAT_MAP_MARK if heat_map else self.theme.muted, dash=[4, 4]))
            self._line.setPos(plot.here[0])
            self._ring.setData(plot.here[:1], plot.here[-1:])
        if heat_map and self._colour_bar is None:
            self._colour_bar = pg.ColorBarItem(
                colorMap=HEAT_MAP_COLOURS, interactive=False, width=12, colorMapMenu=False
            )
            # Its own fixed width leaves out every number as long as 0.00015.
            self._colour_bar.axis.setWidth(None)
            self._colour_bar.axis.setStyle(maxTextLevel=0, maxTickLevel=1, tickFont=self.font())
            self._colour_bar.setImageItem(self.heat, insert_in=self.item)
        for part in filter(None, (self.heat, self._colour_bar)):
            part.setVisible(heat_map is not None)
        if heat_map:
            x, y = plot.x, plot.y
            self.heat.setImage(heat_map.values, autoLevels=False)
            self.heat.setRect(QRectF(x.low, y.low, x.high - x.low, y.high - y.low))
            self._colour_bar.setLevels((0, heat_map.top))
            self._colour_bar.getAxis("right").setTextPen(self.theme.muted)
