"""A horizontal slider that jumps to a click and leaves the wheel to its dock."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QStyleOptionSlider


class JumpSlider(QSlider):
    """A horizontal slider that jumps to a click, and leaves the wheel to its dock."""

    cancelled = Signal()
    """Esc was pressed during a drag; `sliderReleased` follows."""

    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.spared_keys: tuple[Qt.Key, ...] = ()
        """Keys that never move it, and are left to the window."""
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_position(self, position: int, low: int, high: int) -> None:
        """Follows the scene without a signal, and leaves the handle to a hand that holds it."""
        if not self.isSliderDown():
            self.blockSignals(True)
            self.setRange(low, high)
            self.setPageStep(max((high - low) // 10, 1))
            self.setValue(min(max(position, low), high))
            self.blockSignals(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        handle = self.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, self
        )
        x = round(event.position().x())
        if event.button() == Qt.MouseButton.LeftButton and not handle.left() <= x <= handle.right():
            self.setSliderDown(True)
            along, span = x - handle.width() // 2, self.width() - handle.width()
            self.setValue(
                QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), along, span, option.upsideDown)
            )
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            super().mouseMoveEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.isSliderDown():
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                self.cancelled.emit()
                self.setSliderDown(False)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in self.spared_keys:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.setSliderDown(False)  # the release will not arrive

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if not event.buttons():
            self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
