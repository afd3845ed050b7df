"""One panel's picture and axes, and the part of it that is in sight."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QTransform
from PySide6.QtWidgets import QGraphicsItem, QWidget

from sca_desktop.render import EnergyAxis, Panel, Theme, axis_of
from sca_desktop.scene import Scene, Unit

if TYPE_CHECKING:
    from PySide6.QtWidgets import QGraphicsView as GraphicsView
else:
    from pyqtgraph import GraphicsView

CELLS_FROM = 8.0
"""From this many pixels a cell, cells are drawn as squares and not blended."""
_FEWEST_CELLS = 4.0
_MOST_GRIDS = 8.0
_PADDING = 0.015
_AXIS_WIDTH = 46
_WIDE_AXIS = 76
"""Room for counts of cycles, and for the energies of close levels."""


class _UnitAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis beside cells, whose ticks are round in the scene's units and counted from its origin."""

    _unit, _cells = Unit("", ""), (0.0, 1.0)

    def show_unit(self, text: str, unit: Unit) -> None:
        if (self.labelText, self._unit) != (text, unit):
            self._unit = unit
            self.setLabel(text)
            self.setRange(*self._cells)

    def setRange(self, low: float, high: float) -> None:
        self._cells = low, high
        super().setRange(self._unit.reading(low), self._unit.reading(high))


class Viewport(GraphicsView):
    """One panel's picture and axes, which can be zoomed and panned."""

    navigated = Signal()
    """It has been zoomed, panned or fitted."""

    def __init__(self, panel: Panel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.panel = panel
        self.fitted = True
        """Whether it shows the whole panel, and keeps doing so when resized."""
        self.energy: EnergyAxis | None = None
        """What the upright axis reads, beside curves with a potential."""
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, lockAspect=panel.square_cells)
        self.box.disableAutoRange()
        self.image = pg.ImageItem(axisOrder="row-major")
        self.box.addItem(self.image)
        self._axes = [_UnitAxis(side, linkView=self.box, maxTickLength=4) for side in ("bottom", "left")]
        self._rows: tuple[NDArray[np.uint8], tuple[float, ...]] | None = None
        self._layout = pg.GraphicsLayout()
        self._layout.setSpacing(0)
        self._layout.addItem(self._axes[1], 0, 0)
        self._layout.addItem(self.box, 0, 1)
        self._layout.addItem(self._axes[0], 1, 1)
        for axis in self._axes:
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTextLevel=0, maxTickLevel=1)
            axis.setTickDensity(1.6)
            axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self._axes[1].setWidth(_AXIS_WIDTH if panel.square_cells else _WIDE_AXIS)
        self.show_axes(True)
        pyqtgraph_view: Any = self
        pyqtgraph_view.setCentralItem(self._layout)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.box.sigResized.connect(self._resized)
        self.box.sigRangeChanged.connect(self._follow_zoom)
        self.fit()

    @property
    def plot_area(self) -> QRectF:
        """The rectangle inside the axes, in the widget's pixels."""
        area: QRectF = self.box.mapRectToScene(self.box.rect())
        return area

    @property
    def visible(self) -> tuple[complex, complex]:
        (u0, u1), (v0, v1) = self.box.viewRange()
        return complex(u0, v0), complex(u1, v1)

    @property
    def pixels_per_unit(self) -> tuple[float, float]:
        (low, high), area = self.visible, self.plot_area
        return max(area.width(), 1) / (high - low).real, max(area.height(), 1) / (high - low).imag

    @property
    def to_pixels(self) -> QTransform:
        (low, _), area, (wide, tall) = self.visible, self.plot_area, self.pixels_per_unit
        return QTransform(wide, 0, 0, -tall, area.left() - wide * low.real, area.bottom() + tall * low.imag)

    def spot_at(self, position: QPointF) -> complex:
        (low, _), area, (wide, tall) = self.visible, self.plot_area, self.pixels_per_unit
        return low + complex((position.x() - area.left()) / wide, (area.bottom() - position.y()) / tall)

    def set_panel(self, panel: Panel) -> None:
        old, self.panel = self.panel.extent, panel
        if panel.extent == old:
            return
        if panel.title == "Momentum" and not self.fitted:
            return
        if panel.square_cells or panel.extent[::2] != old[::2]:
            self.fit()
        else:
            self.box.setYRange(panel.extent[1], panel.extent[3], padding=0)

    def set_image(self, rows: NDArray[np.uint8] | None, extent: tuple[float, ...] = ()) -> None:
        self._rows = None if rows is None else (rows, extent)
        if rows is None:
            self.image.clear()
            return
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._is_blended(rows))
        self.image.setImage(_averaged(rows, self._shrinkage(rows)), autoLevels=False, levels=None)
        self.image.setRect(QRectF(QPointF(*extent[:2]), QPointF(*extent[2:])))

    def set_theme(self, theme: Theme) -> None:
        self.setBackgroundBrush(QColor(theme.canvas))
        faint = QColor(theme.text)
        faint.setAlphaF(0.35)
        for axis in self._axes:
            axis.setPen(faint)
            axis.setTextPen(QColor(theme.muted))

    def show_axes(self, shown: bool) -> None:
        self._layout.setContentsMargins(*((2, 8, 8, 3) if shown else (0, 0, 0, 0)))
        for axis in self._axes:
            axis.setVisible(shown)
        if self.panel.shares_axis:
            self._axes[0].hide()

    def label_axes(self, scene: Scene) -> None:
        for axis, name in zip(self._axes, self.panel.labels, strict=True):
            text, unit = axis_of(scene, name)
            if not unit.physical:
                text = "" if self.panel.kind == "grid" else name
            if self.energy and axis is self._axes[1]:
                text, unit = self.energy.reading(scene)
            axis.show_unit(text, unit if unit.factor else Unit("", ""))

    def fit(self) -> None:
        u0, v0, u1, v1 = self.panel.extent
        self.fitted = True
        self.box.setRange(xRange=(u0, u1), yRange=(v0, v1), padding=_PADDING * self.panel.square_cells)
        self.navigated.emit()

    def show_whole(self) -> None:
        """What Fit to Window does."""
        self.fit()

    def zoom(self, factor: float, about: complex | None = None) -> None:
        """Zooms by a factor. `about` stays where it is on the screen. Along a 1D scene, only x is zoomed."""
        (low, high), (u0, v0, u1, v1) = self.visible, self.panel.extent
        if self.panel.square_cells:
            seen, whole = min((high - low).real, (high - low).imag), max(u1 - u0, v1 - v0)
        else:
            seen, whole = (high - low).real, u1 - u0
        closest, farthest = min(_FEWEST_CELLS, whole / 16), _MOST_GRIDS * whole
        factor = seen / min(max(seen / factor, closest), farthest)
        about = (low + high) / 2 if about is None else about
        self.show_between(about + (low - about) / factor, about + (high - about) / factor)

    def pan(self, pixels: QPointF) -> None:
        (low, high), (wide, tall) = self.visible, self.pixels_per_unit
        shift = complex(-pixels.x() / wide, pixels.y() / tall)
        self.show_between(low + shift, high + shift)

    def show_between(self, low: complex, high: complex) -> None:
        self.fitted = False
        v_range = (low.imag, high.imag) if self.panel.square_cells else None
        self.box.setRange(xRange=(low.real, high.real), yRange=v_range, padding=0)
        self.navigated.emit()

    def follow(self, other: "Viewport") -> None:
        """Shows the same stretch of x as `other`."""
        self.fitted = other.fitted
        self.box.setXRange(other.visible[0].real, other.visible[1].real, padding=0)

    def _resized(self) -> None:
        if self.fitted:
            self.fit()
        self._follow_zoom()

    def _follow_zoom(self) -> None:
        if self._rows:
            self.set_image(*self._rows)
        self.viewport().update()

    def _is_blended(self, rows: NDArray[np.uint8]) -> bool:
        width = self.panel.extent[2] - self.panel.extent[0]
        return bool(self.pixels_per_unit[0] * width / rows.shape[1] < CELLS_FROM)

    def _shrinkage(self, rows: NDArray[np.uint8]) -> tuple[int, int]:
        """How many of the image's columns, and of its rows, fall on one pixel of the screen."""
        (u0, v0, u1, v1), (wide, tall) = self.panel.extent, self.pixels_per_unit
        counts = rows.shape[1] / (wide * (u1 - u0)), rows.shape[0] / (tall * (v1 - v0))
        columns, lines = (max(math.floor(count / self.devicePixelRatioF() + 0.25), 1) for count in counts)
        return columns, lines


def _averaged(rows: NDArray[np.uint8], factors: tuple[int, int]) -> NDArray[np.uint8]:
    """The image with blocks of pixels averaged.

    The painter blends only four pixels, so fringes finer than the screen would turn into moiré.
    """
    if factors == (1, 1):
        return rows
    height, width = rows.shape[:2]
    rows = np.ascontiguousarray(rows)
    # Averaging treats all four channels alike; this format is the one that Qt need not convert.
    whole = QImage(rows.data, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)
    width, height = math.ceil(width / factors[0]), math.ceil(height / factors[1])
    small = whole.scaled(
        width, height, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
    return np.frombuffer(small.constBits(), np.uint8).reshape(height, width, 4).copy()
