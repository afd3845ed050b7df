"""A line of text that is applied on Enter or on leaving it, and is marked if it is refused."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QStyle, QStyleOptionFrame

from sca_desktop.gui.widgets.basic import sentence, tone_colour
from sca_desktop.scene import Place, SceneError

_STEPS = {Qt.Key.Key_Up: 1.0, Qt.Key.Key_Down: -1.0}


def cause_of(error: ValueError, places: tuple[Place, ...] = ()) -> str:
    """Why an edit at `places` was refused. The place at fault is named only if it is another."""
    if not isinstance(error, SceneError):
        return sentence(str(error))
    fault = error.faults[0]
    here = any(fault.place[: len(place)] == place for place in places)
    return sentence(fault.cause) if here else str(fault)


class Entry(QLineEdit):
    """A line of text that is applied on Enter or on leaving it, and is marked if it is refused."""

    errorChanged = Signal()

    def __init__(
        self, name: str, apply: Callable[[str], None], step: Callable[[float], None] | None = None
    ) -> None:
        """Up and Down call `step` with ±1, ±10 or ±0.1. It and `apply` refuse with a `ValueError`."""
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMaxLength(1_000_000)
        self.error: ValueError | None = None
        self.pending = False
        """Whether it holds typing that has not been applied."""
        self.held = False
        """While set, leaving it applies nothing."""
        self._apply, self._step = apply, step
        self._shown = self._unit = ""
        self._clicked_into = False
        self.textEdited.connect(self._typed)
        self.editingFinished.connect(self.commit)

    def show_value(self, text: str, placeholder: str = "", unit: str = "", implied: bool = False) -> None:
        """Follows the scene, but never replaces typing. An `implied` value, an equivalent, is faint."""
        if implied and text:
            text, placeholder = "", text
        if (placeholder, unit) != (self.placeholderText(), self._unit):
            self._unit = unit
            self.setPlaceholderText(placeholder)
            self.update()
        if text != self._shown:
            self._shown = text
            if not self.pending:
                self.revert()

    @property
    def visible_text(self) -> str:
        """What shows while it has no focus. Text that is cut short ends in an ellipsis."""
        return self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self._text_rect().width() + 2
        )

    def commit(self) -> None:
        if self.pending and not self.held:
            self.pending = False
            self._attempt(lambda: self._apply(self.text()))

    def revert(self) -> None:
        self.pending = False
        if self.text() != self._shown:
            self.setText(self._shown)
            self.setCursorPosition(0)
        self._mark(None)

    def sizeHint(self) -> QSize:
        return QSize(60, super().sizeHint().height())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            if event.key() in _STEPS or (event.key() == Qt.Key.Key_Escape and (self.pending or self.error)):
                event.accept()
                return True
            if self._is_history_key(event) and not self.pending:
                event.ignore()  # with nothing typed, Undo is the document's
                return True
            if event.matches(QKeySequence.StandardKey.Save):
                self.commit()
            if (event.key(), event.modifiers()) == (Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier):
                self.commit()
                event.ignore()  # it exports; X11 would take it for the end of the line
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.pending or self.error):
            self.revert()
        elif event.key() in _STEPS and (step := self._step):
            self.commit()
            shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._attempt(
                lambda: step(_STEPS[Qt.Key(event.key())] * (10 if shift else 0.1 if control else 1))
            )
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._clicked_into = event.reason() == Qt.FocusReason.MouseFocusReason

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """The first click selects a plain number, so that typing replaces it."""
        super().mouseReleaseEvent(event)
        if self._clicked_into and not self.hasSelectedText():
            with suppress(ValueError):
                float(self.text())
                self.selectAll()
        self._clicked_into = False

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            needed = self.fontMetrics().horizontalAdvance(
                f"{self.text() or self.placeholderText()} {self._unit}"
            )
            if self._unit and needed + 10 <= self.width():
                painter.setPen(tone_colour("remark", self.palette()))
                right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(self.rect().adjusted(0, 0, -5, 0), right, self._unit)
            if not self.hasFocus() and (text := self.visible_text) != self.text():
                room = self._text_rect()
                painter.fillRect(room.adjusted(-1, 0, 2, 0), self.palette().base())
                painter.setPen(self.palette().text().color())
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
            if self.error:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(tone_colour("error", self.palette()), 2))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 2, 2)

    def _text_rect(self) -> QRect:
        self.initStyleOption(option := QStyleOptionFrame())
        return (
            self.style()
            .subElementRect(QStyle.SubElement.SE_LineEditContents, option, self)
            .adjusted(2, 0, -2, 0)
        )

    @staticmethod
    def _is_history_key(event: QKeyEvent) -> bool:
        return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)

    def _typed(self) -> None:
        self.pending = True

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            action()
        except ValueError as error:
            self._mark(error.with_traceback(None))
        else:
            self.revert()

    def _mark(self, error: ValueError | None) -> None:
        if error is not self.error:
            self.error = error
            self.update()
            self.errorChanged.emit()
