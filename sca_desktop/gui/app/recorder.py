"""Records a widget as it appears, in real time."""

import queue
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QCursor, QImage, QPainter, QPen
from PySide6.QtWidgets import QWidget

from sca_desktop.export import ClipFormat
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.render import Pixels, blank, painting_on
from sca_desktop.simulation import Progress

_MOST_WAITING = 6
_WIDEST = 1920
_POINTER = [(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)]


class WindowRecorder(QObject):
    """A recording of a widget to a video file, in real time.

    If the encoder falls behind, frames are left out: the clip keeps time, and the window never waits.
    """

    stopped = Signal()
    saved = Signal(object)
    failed = Signal(object)
    secondPassed = Signal(int)

    def __init__(self, widget: QWidget, path: Path, format: ClipFormat, parent: QObject) -> None:
        super().__init__(parent)
        self.path, self._widget, self._format, self._fps = path, widget, format, format.usual_fps
        ratio = min(widget.devicePixelRatioF(), _WIDEST / max(1, widget.width()))
        self._size = (max(1, round(widget.width() * ratio)), max(1, round(widget.height() * ratio)))
        self._waiting: queue.SimpleQueue[tuple[int, QImage] | None] = queue.SimpleQueue()
        self._began, self._number = time.perf_counter(), -1
        self._timer = QTimer(self, interval=500 // self._fps, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._capture)
        task = run_in_background(self, self._encode, self.saved.emit, self._fail)
        task.precious = True
        task.destroyed.connect(self.deleteLater)
        self._timer.start()
        self._capture()

    def stop(self) -> None:
        """Ends the recording. `saved` or `failed` follows."""
        if self._timer.isActive():
            self._timer.stop()
            self._capture(last=True)
            self._waiting.put(None)
            self.stopped.emit()

    def _capture(self, last: bool = False) -> None:
        number = int((time.perf_counter() - self._began) * self._fps) if self._number >= 0 else 0
        if number == self._number or (self._waiting.qsize() >= _MOST_WAITING and not last):
            return
        if number // self._fps != self._number // self._fps:
            self.secondPassed.emit(number // self._fps)
        self._number = number
        image = self._widget.grab().toImage()
        if self._widget.underMouse():
            _paint_pointer(image, QPointF(self._widget.mapFromGlobal(QCursor.pos())))
        self._waiting.put((number, image))

    def _encode(self, progress: Progress) -> Path:
        # A recording cannot be made again, so closing the window ends it but keeps it.
        with self._format.writer(self.path, self._size, Fraction(self._fps), 0) as write:
            while item := self._next(progress.cancelled):
                write(item[0], self._fitted(item[1]))
        return self.path

    def _next(self, cancelled: Callable[[], bool]) -> tuple[int, QImage] | None:
        while True:
            try:
                return self._waiting.get(timeout=0.1)
            except queue.Empty:
                if cancelled():
                    return None

    def _fitted(self, image: QImage) -> Pixels:
        """The widget's picture at the clip's size.

        The widget may be resized meanwhile, but the clip's size is fixed.
        """
        pixels = blank(self._size)
        image.setDevicePixelRatio(1)
        shrink = min(self._size[0] / image.width(), self._size[1] / image.height())
        target, whole = (
            QRectF(0, 0, shrink * image.width(), shrink * image.height()),
            QRectF(0, 0, *self._size),
        )
        target.moveCenter(whole.center())
        with painting_on(pixels) as painter:
            painter.fillRect(whole, image.pixelColor(0, 0))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(target, image)
        return pixels

    def _fail(self, error: Exception) -> None:
        self.stop()
        self.failed.emit(error)


def _paint_pointer(image: QImage, tip: QPointF) -> None:
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor("black"), 1))
        painter.setBrush(QColor("white"))
        painter.drawPolygon([tip + QPointF(x, y) for x, y in _POINTER])
