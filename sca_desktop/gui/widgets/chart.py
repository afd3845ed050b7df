"""A pyqtgraph plot in the window's colours, in which users' names stay text."""

import html
import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent

from sca_desktop.render import Theme

if TYPE_CHECKING:
    from PySide6.QtWidgets import QGraphicsView as PlotWidget
else:
    from pyqtgraph import PlotWidget

# Okabe and Ito's colours, which colour-blind eyes tell apart; each list reads on its own ground.
_ON_LIGHT = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_ON_DARK = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#ffffff")
_LONGEST_NAME = 28


def _plain(text: str) -> str:
    """pyqtgraph reads every label as HTML."""
    return html.escape(text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…")


class Chart(PlotWidget):
    clicked = Signal(float, float)

    def __init__(self, name: str, theme: Theme, with_legend: bool = True) -> None:
        super().__init__()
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
            axis.setStyle(maxTextLevel=0, maxTickLevel=1)
        self._curves: dict[str, Any] = {}
        self._labels = "", ""
        self._styles: Mapping[str, Literal["dashes", "dots"]] = {}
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

    def set_labels(self, bottom: str, left: str) -> None:
        if (bottom, left) != self._labels:
            self._labels = bottom, left
            self._restyle()

    def show_curves(
        self,
        curves: dict[str, tuple[Any, Any]],
        dots: bool = False,
        styles: Mapping[str, Literal["dashes", "dots"]] | None = None,
    ) -> None:
        """Each is its x and y, by name. NaN leaves a gap. A curve in `styles` has no solid line."""
        if list(curves) != list(self._curves) or (styles or {}) != self._styles:
            self._styles = styles or {}
            for old in self._curves.values():
                self.item.removeItem(old)
            style = {"symbol": "o", "symbolSize": 5, "symbolPen": None} if dots else {}
            self._curves = {
                name: self.item.plot(antialias=True, connect="finite", **style) for name in curves
            }
            self._restyle()
        for name, (x, y) in curves.items():
            self._curves[name].setData(x, y)

    def colours(self) -> dict[str, str]:
        """Of the curves, by name."""
        return dict(zip(self._curves, itertools.cycle(_ON_DARK if self.theme.dark else _ON_LIGHT)))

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
        for side, label in zip(("bottom", "left"), self._labels, strict=True):
            self.item.setLabel(side, _plain(label), color=self.theme.muted)
        for name, colour in self.colours().items():
            curve, style = self._curves[name], self._styles.get(name)
            curve.setPen(pg.mkPen(colour, width=1.5, dash=[3, 3] if style == "dashes" else None))
            curve.setSymbolBrush(colour)
            if style == "dots":
                curve.setPen(None)
                curve.setSymbol("o")
                curve.setSymbolPen(None)
                curve.setSymbolSize(4)
        named = self.colours().items() if self._with_legend else ()
        legend = [f'<span style="color: {colour}">●</span> {_plain(name)}' for name, colour in named]
        self.item.setTitle(
            "&emsp;".join(legend) or None, color=self.theme.text, size=f"{self.font().pointSize()}pt"
        )
        self.item.titleLabel.setMinimumWidth(1)  # a long legend must not push the plot out of sight
