"""A viewport with the scene's elements and the tools' marks drawn over its picture."""

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.feedback import Feedback
from sca_desktop.gui.canvas.grips import Grip, grips_of
from sca_desktop.gui.canvas.overlay import Overlay
from sca_desktop.gui.canvas.pointer import Viewpoint
from sca_desktop.gui.canvas.viewport import Viewport
from sca_desktop.render import (
    LIGHT,
    Frame,
    Panel,
    Theme,
    paint_elements,
    paint_readouts,
    paint_time_arrow,
    paint_wave,
    theme_on,
)
from sca_desktop.scene import unit_of

_NOT_YET = 0.3
"""The opacity of the document's elements over those of an earlier moment."""
_THROTTLE_MS = 24
"""A wait that lets every other move of a 60 Hz mouse pass without a repaint."""


class SceneView(Viewport):
    """A viewport with the scene's elements, handles and tool feedback drawn over its picture."""

    def __init__(
        self, panel: Panel, index: int, controller: ToolController, parent: QWidget | None = None
    ) -> None:
        super().__init__(panel, parent)
        self.index, self.controller = index, controller
        self.presenting = False
        self.text_scale = 1.0
        self.prompt = ""
        """Shown while there is nothing else to see."""
        self._frame: Frame | None = None
        self._theme = LIGHT
        self._layer = QImage()
        self._layer_key: tuple[object, ...] = ()
        self._grips: list[Grip] = []
        self._later = QTimer(
            self, singleShot=True, interval=_THROTTLE_MS, timerType=Qt.TimerType.PreciseTimer
        )
        self._later.timeout.connect(self.viewport().update)
        controller.changed.connect(self.redraw)
        controller.bench.document.selectionChanged.connect(self.redraw)

    @property
    def viewpoint(self) -> Viewpoint | None:
        """Its panel at the present zoom, or None if elements are not edited here."""
        if self.panel.plane is None or self.presenting:
            return None
        cells = self.controller.bench.document.in_cells
        unit = unit_of(cells, "cells")
        return Viewpoint(self.panel, self.panel.plane, self.pixels_per_unit, self.visible, unit, cells.scale)

    def redraw(self) -> None:
        if not self.controller.bench.document.throttled:
            self.viewport().update()
        elif not self._later.isActive():
            self._later.start()

    def show_frame(self, frame: Frame | None) -> None:
        self._frame = frame
        if frame is None:
            self.set_image(None)
        else:
            self.set_image(frame.images[self.index], frame.panels[self.index].extent)
            if self.panel.plane and frame.energy != self.energy:
                self.energy = frame.energy
                self.label_axes(frame.snapshot.scene)
        self.redraw()

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        super().set_theme(theme)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, self.backgroundBrush())
        if self._frame is None:
            u0, v0, u1, v1 = self.panel.extent
            grid = self.to_pixels.mapRect(QRectF(QPointF(u0, v0), QPointF(u1, v1)))
            painter.fillRect(grid & self.plot_area, QColor(self._panel_theme().plot))

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        to_pixels, area = self.to_pixels, self.plot_area
        painter.save()
        painter.setClipRect(area.toRect())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        if self._frame:
            paint_wave(painter, self._frame, self.index, to_pixels, self._theme, self.text_scale)
        if self.panel.shows_elements:
            painter.drawImage(0, 0, self._elements())
        if self._frame:
            continuum = self.controller.bench.continuum
            paint_readouts(
                painter, self._frame, self.index, to_pixels, self._theme, self.text_scale, continuum
            )
            if self.presenting:
                paint_time_arrow(painter, self._frame, self.index, to_pixels, self._theme, self.text_scale)
        if self.viewpoint:
            overlay, feedback = Overlay(painter, to_pixels, area, self._panel_theme()), self._feedback()
            if self.controller.tool is self.controller.select_tool:
                is_idle = not (self.controller.gesture and self.controller.gesture.dragging)
                overlay.grips([grip for grip in self._grips if grip.handle or is_idle], feedback.grip)
            if self.controller.pointer:
                overlay.feedback(feedback, self.controller.pointer.exact)
            if self.prompt and not self.controller.gesture:
                overlay.caption(self.prompt, QPointF(area.center().x(), area.top() + area.height() / 5))
        painter.restore()

    def _panel_theme(self) -> Theme:
        return theme_on(self.panel, self.controller.bench.document.scene.view, self._theme)

    def _feedback(self) -> Feedback:
        pointer = self.controller.pointer
        is_here = pointer is not None and pointer.viewpoint.plane == self.panel.plane
        return self.controller.feedback if is_here else Feedback()

    def _elements(self) -> QImage:
        """The elements as a picture, which is kept because they change far less often than the wave."""
        bench, viewpoint, ratio = self.controller.bench, self.viewpoint, self.devicePixelRatioF()
        scene, hovered = bench.shown, self.controller.feedback.hovered
        selection = bench.document.selection if viewpoint else ()
        size, to_pixels = self.viewport().size() * ratio, self.to_pixels
        key: tuple[object, ...]
        key = (scene, selection, hovered, self.panel, to_pixels, size, ratio, self._theme, self.presenting)
        key += (bench.recalled, self.text_scale)
        if key != self._layer_key:
            self._layer_key, self._layer = key, QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
            self._layer.setDevicePixelRatio(ratio)
            self._layer.fill(Qt.GlobalColor.transparent)
            with QPainter(self._layer) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                if bench.recalled:
                    paint_elements(
                        painter, bench.recalled, self.panel, to_pixels, self._theme, self.text_scale
                    )
                    painter.setOpacity(_NOT_YET)
                paint_elements(
                    painter, scene, self.panel, to_pixels, self._theme, self.text_scale, selection, hovered
                )
            self._grips = grips_of(bench, viewpoint) if viewpoint else []
        return self._layer
