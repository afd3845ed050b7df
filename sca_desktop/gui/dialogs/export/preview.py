"""What an export will look like. A drag on it crops."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.tasks import run_in_background
from sca_desktop.render import Composition, Shot, mapping
from sca_desktop.scene import COORDINATES

_SHORTEST_DRAG = 6


class Preview(QWidget):
    """A picture of what an export will look like. A drag on it crops."""

    cropped = Signal(object)
    """The first and last cell by the name of their axis; nothing, to show the whole grid again."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(480, 320)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("Preview")
        self.composition: Composition | None = None
        self.shots: Sequence[Shot] = ()
        self.picture: QImage | None = None
        self._asked: QSize | None = None
        self._busy = False
        self._band: QRectF | None = None

    def show_shots(self, composition: Composition, shots: Sequence[Shot]) -> None:
        self.composition, self._asked = composition, None
        self.shots = shots if composition.fits(shots) else ()
        self.update()

    def from_composition(self) -> QTransform:
        """The transform from the export's pixels to this widget's."""
        width, height = self.composition.size if self.composition else (1, 1)
        zoom = min(self.width() / width, self.height() / height)
        left, top = (self.width() - zoom * width) / 2, (self.height() - zoom * height) / 2
        return QTransform(zoom, 0, 0, zoom, round(left), round(top))

    def paintEvent(self, _event: QPaintEvent) -> None:
        if self.composition is None:
            return
        page = self.from_composition().mapRect(QRectF(0, 0, *self.composition.size))
        with QPainter(self) as painter:
            size = page.size() * self.devicePixelRatioF()
            if self.shots and (picture := self._drawn(self.composition, size)) is not None:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(page, picture)
            else:
                painter.drawText(page, Qt.AlignmentFlag.AlignCenter, "Preparing the preview…")
            painter.setPen(self.palette().mid().color())
            painter.drawRect(page.adjusted(0, 0, -1, -1))
            if self._band:
                painter.setPen(QPen(self.palette().accent().color(), 1.5))
                painter.setBrush(QColor(255, 255, 255, 40))
                painter.drawRect(self._band.normalized())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._band = QRectF(event.position(), event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._band is not None:
            self._band.setBottomRight(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        band, self._band = self._band, None
        self.update()
        if band is not None:
            self._crop(QRectF(band.topLeft(), event.position()).normalized())

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.cropped.emit({})

    def _drawn(self, composition: Composition, size: QSizeF) -> QImage | None:
        """The picture or, while one with a 3D view is made in the background, the one before it."""
        pixels = size.toSize().expandedTo(QSizeF(1, 1).toSize())
        if self._asked != pixels and not self._busy:
            self._asked, paint = pixels, partial(_painted, composition, self.shots, pixels)
            if any(shot.frame.volume for shot in self.shots):
                self._busy = True
                run_in_background(self, lambda _: paint(), self._take)
            else:
                self.picture = paint()
        return self.picture

    def _take(self, picture: QImage) -> None:
        self.picture, self._busy = picture, False
        self.update()

    def _crop(self, band: QRectF) -> None:
        if self.composition is None or band.width() < _SHORTEST_DRAG:
            return
        for panel, rect in self.composition.tiles():
            to_widget = mapping(self.composition.look.extent(panel), rect) * self.from_composition()
            shown = self.from_composition().mapRect(rect)
            if shown.contains(band.center()) and panel.labels[0] in COORDINATES:
                inside = band.adjusted(0, 0, 0, 1).intersected(shown)
                cells = to_widget.inverted()[0].mapRect(inside)
                low, high = cells.topLeft() + QPointF(0.01, 0.01), cells.bottomRight() - QPointF(0.01, 0.01)
                ranges = (round(low.x()), round(high.x())), (round(low.y()), round(high.y()))
                self.cropped.emit(dict(zip(panel.labels, ranges, strict=True)))
                return


def _painted(composition: Composition, shots: Sequence[Shot], pixels: QSize) -> QImage:
    picture = QImage(pixels, QImage.Format.Format_RGB32)
    with QPainter(picture) as painter:
        painter.scale(pixels.width() / composition.size[0], pixels.height() / composition.size[1])
        composition.paint(painter, shots)
    return picture
