"""The timeline's slider."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip

from sca_desktop.gui.playback.controls.measuring import finding
from sca_desktop.gui.widgets.numbers import time_text
from sca_desktop.gui.widgets.slider import JumpSlider
from sca_desktop.scene import Scene
from sca_desktop.simulation import Measurement, TimelineStatus

_LARGEST = 2**31 - 1
_RADIUS = 7
"""Of the handle, as the style sheet has it."""
_MEASURED = "#e8890c"
_HELP = "Drag to go back or on in the run. Ticks mark edits, and diamonds measurements."


class Scrubber(JumpSlider):
    """The slider that moves through the timeline."""

    def __init__(self) -> None:
        super().__init__("Timeline")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMinimumHeight(24)
        self._course = TimelineStatus()
        self._scene: Scene | None = None

    def show_course(self, course: TimelineStatus, cycle: int, scene: Scene) -> None:
        self._course, self._scene = course, scene
        self.show_position(cycle, 0, min(max(scene.run.cycles, course.furthest, 1), _LARGEST))
        self.update()

    def x_of(self, cycle: int) -> float:
        return _RADIUS + (self.width() - 2 * _RADIUS) * min(cycle / self.maximum(), 1.0)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self._text_at(event.x()), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        course, palette, y = self._course, self.palette(), self.height() / 2
        accent, text = palette.accent().color(), palette.text().color()
        now = self.sliderPosition()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for first, last, colour in (
                (0, self.maximum(), _faded(text, 0.14)),
                (course.earliest, course.furthest, _faded(accent, 0.35)),
                (course.earliest, min(max(now, course.earliest), course.furthest), accent),
            ):
                painter.setBrush(colour)
                ends = QPointF(self.x_of(first), y - 2), QPointF(self.x_of(last), y + 2)
                painter.drawRoundedRect(QRectF(*ends), 2, 2)
            # A drag leaves many marks on each pixel.
            marks = {(isinstance(one, Measurement), round(self.x_of(one.cycle))) for one in course.events}
            for measured, x in sorted(marks):
                painter.setBrush(QColor(_MEASURED) if measured else _faded(text, 0.7))
                if measured:
                    corners = (x - 4.5, y - 7.5), (x, y - 12), (x + 4.5, y - 7.5), (x, y - 3)
                    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
                else:
                    painter.drawRect(QRectF(x - 1, y - 10, 2, 7))
            painter.setPen(QPen(accent, 2))
            painter.setBrush(accent if self.hasFocus() or self.isSliderDown() else palette.base().color())
            painter.drawEllipse(QPointF(self.x_of(now), y), _RADIUS - 1, _RADIUS - 1)

    def _moment(self, cycle: int) -> str:
        scene = self._scene
        return f"t = {time_text(scene, cycle)}" if scene and scene.units.real else f"Cycle {cycle:,}"

    def _text_at(self, x: int) -> str:
        near = [one for one in self._course.events if abs(self.x_of(one.cycle) - x) <= 5]
        lines = [f"{self._moment(one.cycle)}: {finding(one)}" for one in near if isinstance(one, Measurement)]
        return "\n".join(lines[-8:] or [f"{self._moment(one.cycle)}: an edit" for one in near[:1]]) or _HELP


def _faded(colour: QColor, opacity: float) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(opacity)
    return faded
