"""The panel of a 3D scene that is turned with the mouse and the keys."""

import logging
import time
from functools import partial

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.headers import change_view
from sca_desktop.gui.canvas.panel_view import ZOOM_STEP, PanelView, is_two_finger_scroll
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.render import Frame, Lettering, Look, Panel, Theme, paint_panel, turned
from sca_desktop.scene import ZOOMS, View
from sca_desktop.simulation import Progress

Key = Qt.Key
log = logging.getLogger(__name__)

_DEGREES_PER_PIXEL, _DEGREES_PER_KEY = 0.4, 10.0
_TURNS = {Key.Key_Left: (-1, 0), Key.Key_Right: (1, 0), Key.Key_Up: (0, -1), Key.Key_Down: (0, 1)}
_MARGIN = 6
_DRAFT_SECONDS = 0.024
_LEAST_DETAIL = {"cloud": 0.3, "surface": 0.55}
_MOST_DRAFT_DETAIL = 0.99
_SETTLING_MS = 200


class VolumeView(PanelView):
    """The 3D view. Its pictures are made in the background: drafts while it changes, then a fine one.

    It turns the frame that it has, so turning never waits for the run.
    """

    def __init__(
        self, panel: Panel, index: int, controller: ToolController, parent: QWidget | None = None
    ) -> None:
        self.picture = QImage()
        self.pictures = 0
        """How many have been shown."""
        self.settled = False
        """Whether the picture is the fine one of the present frame and camera."""
        self._turned: dict[str, float] = {}
        """The camera's fields, until the document is told of them."""
        self._grip: QPointF | None = None
        self._wanted: tuple[object, ...] = ()
        self._stale, self._detail = False, 0.5
        self._drafting = False
        self._fine: Task | None = None
        super().__init__(panel, index, controller, parent)
        self._document = controller.bench.document
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self._settle)
        self._telling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._telling.timeout.connect(self._tell)
        self._document.opened.connect(self._turned.clear)
        controller.toolChanged.connect(self._make_room)
        self.setAccessibleName("3D view")
        self.setStatusTip("Drag or press the arrows to turn, scroll to zoom, double-click to fill the canvas")

    @property
    def camera(self) -> dict[str, float]:
        """The view's `azimuth`, `elevation` and `zoom`, as they are shown."""
        view = self._document.scene.view
        return {"azimuth": view.azimuth, "elevation": view.elevation, "zoom": view.zoom} | self._turned

    def show_axes(self, shown: bool) -> None:
        super().show_axes(False)

    def show_frame(self, frame: Frame | None) -> None:
        self._frame = frame
        if frame is None:
            self.picture = QImage()
        self.redraw()

    def redraw(self) -> None:
        self._want()
        if self.picture.isNull():
            self.viewport().update()

    def zoom(self, factor: float, about: complex | None = None) -> None:
        self._turn_to(zoom=round(min(max(self.camera["zoom"] * factor, ZOOMS[0]), ZOOMS[1]), 3))

    def pan(self, pixels: QPointF) -> None:
        """Turns, as the hand would turn a globe."""
        camera = self.camera
        azimuth = (camera["azimuth"] - pixels.x() * _DEGREES_PER_PIXEL + 180) % 360 - 180
        elevation = min(max(camera["elevation"] + pixels.y() * _DEGREES_PER_PIXEL, -90), 90)
        self._turn_to(azimuth=round(azimuth, 1), elevation=round(elevation, 1))

    def show_whole(self) -> None:
        self._turn_to(zoom=1.0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
        elif not self.controller.gesture:
            self._grip = event.position()
            self._show_cursor()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            super().mouseMoveEvent(event)
        else:
            last, self._grip = self._grip, event.position()
            self.pan(self._grip - last)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        self._show_cursor()
        super().mouseReleaseEvent(event)
        self._tell()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.controller.gesture:
            change_view(self._document, fill=not self._document.scene.view.fill)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if is_two_finger_scroll(event):
            super().wheelEvent(event)
        else:
            self.zoom(ZOOM_STEP ** min(max(event.angleDelta().y() / 240, -20), 20))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        if self.presenting or self.controller.gesture:
            super().keyPressEvent(event)
        elif key in _TURNS:
            self.pan(QPointF(*_TURNS[key]) * (_DEGREES_PER_KEY / _DEGREES_PER_PIXEL))
        elif key in (Key.Key_Return, Key.Key_Enter):
            change_view(self._document, fill=not self._document.scene.view.fill)
        else:
            super().keyPressEvent(event)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, self.backgroundBrush())

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        self._want()  # It may have been resized.
        area, size = self._area(), self.picture.deviceIndependentSize()
        if size.toSize() == area.size():
            painter.drawImage(area.topLeft(), self.picture)
            return
        painter.fillRect(area, QColor(self._panel_theme().plot))
        if not self.picture.isNull():
            target = QRectF(QPointF(), size.scaled(area.size(), Qt.AspectRatioMode.KeepAspectRatio))
            target.moveCenter(QRectF(area).center())
            painter.drawImage(target, self.picture)

    def _area(self) -> QRect:
        margin = 0 if self.presenting else _MARGIN
        return self.viewport().rect().adjusted(margin, margin, -margin, -margin)

    def _show_cursor(self) -> None:
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.OpenHandCursor if self._grip is None else shapes.ClosedHandCursor)

    def _make_room(self) -> None:
        """Tools work in the slices."""
        if self.controller.tool is not self.controller.select_tool and self._document.scene.view.fill:
            change_view(self._document, fill=False)

    def _turn_to(self, **fields: float) -> None:
        self._turned.update(fields)
        self._telling.start()
        self._want()

    def _tell(self) -> None:
        if self._turned and self._grip is None:
            view = View.model_validate(self._document.scene.view.merged(self._turned))
            self._turned.clear()
            self._document.set_view(view)

    def _want(self) -> None:
        """Asks for a new picture, if anything that it shows has changed."""
        wanted = (
            self._frame,
            self.camera,
            self._area(),
            self._theme,
            self.text_scale,
            self.devicePixelRatioF(),
        )
        if wanted != self._wanted:
            self._wanted, self._stale, self.settled = wanted, True, False
            self._settling.stop()
            if self._fine:
                self._fine.cancel()
        self._next()

    def _next(self) -> None:
        if self._stale and not self._drafting and self._frame and self._is_on_show():
            self._stale, self._drafting = False, True
            self._start(self._frame, self._detail)

    def _is_on_show(self) -> bool:
        return self.isVisible() and not self._area().isEmpty()

    def _settle(self) -> None:
        if self._fine:  # One that came too late is still at work.
            self._settling.start()
        elif self._frame and self._is_on_show():
            self._fine = self._start(self._frame, 1.0)
            self._fine.destroyed.connect(self._after_fine)

    def _after_fine(self) -> None:
        self._fine = None

    def _start(self, frame: Frame, detail: float) -> Task:
        ratio = self.devicePixelRatioF()
        image = QImage(self._area().size() * ratio, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        work = partial(
            _paint, image, turned(frame, **self.camera), self.index, self._theme, self.text_scale, detail
        )
        return run_in_background(self, work, partial(self._take, image, detail), self._fail)

    def _take(self, image: QImage, detail: float, seconds: float) -> None:
        if self._frame:
            self.picture, self.pictures, self.settled = image, self.pictures + 1, detail == 1
            self.viewport().update()
        if detail < 1:
            change = min(max(_DRAFT_SECONDS / max(seconds, 1e-4), 0.6), 1.3) ** 0.5
            least = _LEAST_DETAIL.get(self._document.scene.view.projection, detail)
            self._detail = min(max(detail * change, least), _MOST_DRAFT_DETAIL)
            self._drafting = False
            if not self._stale:
                self._settling.start()
            self._next()

    def _fail(self, error: Exception) -> None:
        self._drafting = False
        self.controller.bench.noticed.emit(f"The 3D view could not be drawn: {str(error) or 'out of memory'}")
        log.error("The 3D view could not be drawn", exc_info=error)


def _paint(
    image: QImage, frame: Frame, index: int, theme: Theme, scale: float, detail: float, _progress: Progress
) -> float:
    """Paints the 3D view on `image`, and returns the seconds of processor time that it took."""
    began = time.thread_time()
    with QPainter(image) as painter:
        rect = QRectF(QPointF(), image.deviceIndependentSize())
        paint_panel(Lettering(painter, theme, scale), rect, frame, index, Look(theme, detail=detail))
    return time.thread_time() - began
