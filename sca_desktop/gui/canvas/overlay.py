"""Paints what only editing shows: handles, snap marks, guides, the rubber band and read-outs."""

from collections.abc import Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from sca_desktop.gui.canvas.feedback import Feedback, Segment
from sca_desktop.gui.canvas.grips import Grip
from sca_desktop.render import Theme
from sca_desktop.scene import Style

_SHADE = QColor(0, 0, 0, 130)
_NO_BRUSH = Qt.BrushStyle.NoBrush


class Overlay:
    """The painter of handles and of a tool's feedback over one panel."""

    def __init__(self, painter: QPainter, to_pixels: QTransform, area: QRectF, theme: Theme) -> None:
        self._painter, self._to_pixels, self._area, self._theme = painter, to_pixels, area, theme
        self._snap = QColor(theme.colours[Style.INSTRUMENT])

    def grips(self, grips: Iterable[Grip], hovered: complex | None) -> None:
        painter, accent = self._painter, QColor(self._theme.selection)
        for grip in grips:
            at, is_hovered = self._at(grip.spot), grip.spot == hovered
            if grip.frame:
                painter.setPen(QPen(accent, 1, Qt.PenStyle.DotLine))
                painter.setBrush(_NO_BRUSH)
                box = QRectF(*map(self._at, grip.frame)).normalized()
                painter.drawRect(box & self._area.adjusted(-2, -2, 2, 2))
            painter.setPen(QPen(accent, 1.5))
            painter.setBrush(accent if is_hovered else QColor(self._theme.handle))
            size = 5.5 if is_hovered else 4.0
            if grip.handle is None:
                painter.drawLine(self._at(grip.root), at)
                painter.drawEllipse(at, 9, 9)
                self._turning_arrow(at, QColor("white") if is_hovered else QColor("#1c2430"))
            elif grip.handle.role == "size":
                painter.drawRect(QRectF(at.x() - size, at.y() - size, 2 * size, 2 * size))
            else:
                painter.drawEllipse(at, size + 1, size + 1)

    def _guides(self, segments: Iterable[Segment]) -> None:
        # Dashes far outside the window would take long to lay out.
        near = self._area.adjusted(-2000, -2000, 2000, 2000)
        for start, end in segments:
            line = QLineF(self._at(start), self._at(end))
            is_near = near.contains(line.p1()) and near.contains(line.p2())
            self._painter.setPen(
                QPen(self._snap, 1.2, Qt.PenStyle.DashLine if is_near else Qt.PenStyle.SolidLine)
            )
            self._painter.drawLine(line)

    def feedback(self, feedback: Feedback, pointer: complex) -> None:
        painter = self._painter
        self._guides(feedback.guides)
        for mark in feedback.marks:
            self._ring(self._at(mark), 7, self._snap, 2)
        if feedback.brush:
            self._ring(self._at(pointer), feedback.brush / 2 * self._to_pixels.m11(), QColor("white"), 1)
        if feedback.band:
            fill = QColor(self._theme.selection)
            painter.setPen(QPen(fill, 1))
            fill.setAlpha(45)
            painter.setBrush(fill)
            painter.drawRect(QRectF(*map(self._at, feedback.band)).normalized())
        if feedback.readout:
            box = self._text_box(feedback.readout)
            box.moveTopLeft(self._at(pointer) + QPointF(16, 18))
            box.moveLeft(max(min(box.left(), self._area.right() - box.width()), self._area.left()))
            if box.bottom() > self._area.bottom():
                box.moveBottom(min(self._at(pointer).y() - 16, self._area.bottom()))
            box.moveTop(max(box.top(), self._area.top()))
            self._label(box, feedback.readout)

    def caption(self, text: str, center: QPointF) -> None:
        box = self._text_box(text).adjusted(-8, -6, 8, 6)
        box.moveCenter(center)
        self._label(box, text)

    def _at(self, spot: complex) -> QPointF:
        return self._to_pixels.map(QPointF(spot.real, spot.imag))

    def _ring(self, at: QPointF, radius: float, colour: QColor, width: float) -> None:
        self._painter.setBrush(_NO_BRUSH)
        for pen in (QPen(_SHADE, width + 2), QPen(colour, width)):
            self._painter.setPen(pen)
            self._painter.drawEllipse(at, radius, radius)

    def _turning_arrow(self, at: QPointF, colour: QColor) -> None:
        path, circle = QPainterPath(), QRectF(at.x() - 4.5, at.y() - 4.5, 9, 9)
        path.arcMoveTo(circle, -20)
        path.arcTo(circle, -20, -295)
        tip = path.currentPosition() + QPointF(0.8, 0.8)
        path.moveTo(tip + QPointF(0, -3.4))
        path.lineTo(tip)
        path.lineTo(tip + QPointF(-3.4, 0))
        self._painter.strokePath(path, QPen(colour, 1.4))

    def _text_box(self, text: str) -> QRectF:
        return self._painter.boundingRect(self._area, Qt.AlignmentFlag.AlignCenter, text).adjusted(
            -7, -4, 7, 4
        )

    def _label(self, box: QRectF, text: str) -> None:
        self._painter.setPen(QPen(QColor(255, 255, 255, 60), 1))
        self._painter.setBrush(QColor(24, 28, 36, 225))
        self._painter.drawRoundedRect(box, 5, 5)
        self._painter.setPen(QColor("white"))
        self._painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
