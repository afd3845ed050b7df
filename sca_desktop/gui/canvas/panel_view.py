"""A panel that answers the mouse and the keyboard."""

import sys

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QInputDevice,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.scene_view import SceneView
from sca_desktop.gui.canvas.tools.base import SLOP
from sca_desktop.render import Panel

Button = Qt.MouseButton
Key = Qt.Key
Modifier = Qt.KeyboardModifier

ZOOM_STEP = 1.25
_ARROWS = {Key.Key_Left: -1 + 0j, Key.Key_Right: 1 + 0j, Key.Key_Up: 1j, Key.Key_Down: -1j}
_MODIFIER_KEYS = {
    Key.Key_Shift: Modifier.ShiftModifier,
    Key.Key_Control: Modifier.ControlModifier,
    Key.Key_Alt: Modifier.AltModifier,
}
_PAN_STEP = 40
_CATCH_UP_MS = 36
"""While outcomes are worked out, a drag follows every third move of a 60 Hz mouse."""


def is_two_finger_scroll(event: QWheelEvent) -> bool:
    """Whether it comes from a touchpad, and is no pinch, which some systems send as a wheel with Ctrl."""
    is_touchpad = event.deviceType() == QInputDevice.DeviceType.TouchPad
    has_phases = event.phase() != Qt.ScrollPhase.NoScrollPhase
    # On macOS a mouse may pass for a touchpad, but only fingers have phases.
    by_fingers = has_phases or (is_touchpad and sys.platform != "darwin")
    return by_fingers and not event.modifiers() & Modifier.ControlModifier


class PanelView(SceneView):
    """A `SceneView` that answers the mouse and the keyboard."""

    cursorMoved = Signal(object)
    """The point of the scene under the pointer, or None."""
    menuRequested = Signal(QPoint, object)
    """Where on the screen, and the `MousePosition` there or None."""
    nudged = Signal(object)
    doubleClicked = Signal(object)

    def __init__(
        self, panel: Panel, index: int, controller: ToolController, parent: QWidget | None = None
    ) -> None:
        super().__init__(panel, index, controller, parent)
        self._position: QPointF | None = None
        self._held_keys = Modifier.NoModifier
        self._catching_up = QTimer(self, singleShot=True, interval=_CATCH_UP_MS)
        self._catching_up.timeout.connect(self._catch_up)
        self._pan_start: QPointF | None = None
        self._panning = False
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.viewport().setAcceptDrops(False)
        self.setAccessibleName(panel.title or "Grid")
        controller.changed.connect(self._show_cursor)
        self._show_cursor()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._position = event.position()
        if event.button() in (Button.RightButton, Button.MiddleButton):
            self._pan_start, self._panning = event.position(), False
        elif event.button() == Button.LeftButton and (pointer := self._pointer(event.modifiers())):
            self.controller.press(pointer)
        elif event.button() == Button.LeftButton and self.controller.tool is not self.controller.select_tool:
            where = (
                "on the line above" if self.controller.bench.document.scene.grid.axes == 1 else "on the grid"
            )
            self.controller.bench.noticed.emit(f"This picture only shows the wave; draw {where}.")

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Button.LeftButton and self.controller.gesture:
            self.controller.finish()
            return
        if event.button() == Button.LeftButton and self.controller.tool is self.controller.select_tool:
            self.doubleClicked.emit(self._pointer(event.modifiers()))
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        last, self._position = self._position, event.position()
        controller = self.controller
        if (
            self._pan_start is None
            and controller.bench.document.throttled
            and controller.tool is controller.select_tool
        ):
            self._held_keys = event.modifiers()  # Only the latest place counts in moving and reshaping.
            if not self._catching_up.isActive():
                self._catching_up.start()
        elif self._pan_start is None:
            self._point(event.modifiers())
        elif self._panning or (event.position() - self._pan_start).manhattanLength() > SLOP:
            self.pan(event.position() - (last if self._panning and last is not None else self._pan_start))
            self._panning = True
            self._show_cursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._position = event.position()
        pointer = self._pointer(event.modifiers())
        if event.button() == Button.LeftButton:
            if pointer:
                self.controller.release(pointer)
        elif self._pan_start is not None:
            was_click, self._pan_start, self._panning = not self._panning, None, False
            self._show_cursor()
            if was_click and event.button() == Button.RightButton:
                if self.controller.gesture:
                    self.controller.cancel()
                elif not self.presenting:
                    self.menuRequested.emit(event.globalPosition().toPoint(), pointer)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Opens the menu for the keyboard only.

        The right button also pans, so its menu waits for the release.
        """
        if event.reason() == QContextMenuEvent.Reason.Keyboard and not self.presenting:
            self.menuRequested.emit(event.globalPos(), None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._position = event.position()
        if is_two_finger_scroll(event):
            pixels = QPointF(event.pixelDelta())
            self.pan(QPointF(event.angleDelta()) * (_PAN_STEP / 120) if pixels.isNull() else pixels)
        else:
            notches = (event.angleDelta().y() or event.angleDelta().x()) / 120
            self.zoom(ZOOM_STEP ** min(max(notches, -20), 20), self.spot_at(event.position()))
        self._point(event.modifiers())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom(max(1 + event.value(), 0.1), self.spot_at(event.position()))
            return True
        return super().viewportEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.controller.move(None)
        self.cursorMoved.emit(None)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            # In mid-gesture, a command would act on a scene that is only a preview.
            is_escape = event.key() == Key.Key_Escape and not self.presenting
            if is_escape or (self.controller.gesture and event.key() != Key.Key_Space):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, controller = event.key(), self.controller
        if key in _MODIFIER_KEYS and controller.pointer:
            self._point(event.modifiers() | _MODIFIER_KEYS[Key(key)])
        elif key == Key.Key_Escape:
            event.setAccepted(not self.presenting and controller.escape())
        elif key in (Key.Key_Return, Key.Key_Enter):
            self._enter()
        elif controller.gesture:
            if key in (Key.Key_Backspace, Key.Key_Delete):
                controller.take_back()
        elif key in _ARROWS and not self.presenting:
            self._arrow(_ARROWS[Key(key)], event.modifiers())
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MODIFIER_KEYS and self.controller.pointer:
            self._point(event.modifiers() & ~_MODIFIER_KEYS[Key(event.key())])
        else:
            event.ignore()

    def _enter(self) -> None:
        """Ends a gesture, or clicks in the middle with the tool in hand."""
        controller, viewpoint = self.controller, self.viewpoint
        if controller.gesture:
            controller.finish()
        elif viewpoint and controller.tool is not controller.select_tool:
            middle = MousePosition(viewpoint, sum(viewpoint.visible, 0j) / 2)
            controller.press(middle)
            controller.release(middle)

    def _arrow(self, direction: complex, modifiers: Modifier) -> None:
        if (viewpoint := self.viewpoint) and self.controller.bench.document.selection:
            step = (
                10 if Modifier.ShiftModifier in modifiers else 0.1 if Modifier.AltModifier in modifiers else 1
            )
            self.nudged.emit(viewpoint.shift(step * viewpoint.step * direction))
        else:
            self.pan(QPointF(-direction.real, direction.imag) * _PAN_STEP)

    def _pointer(self, modifiers: Modifier) -> MousePosition | None:
        if self._position is None or (viewpoint := self.viewpoint) is None:
            return None
        return MousePosition(
            viewpoint, self.spot_at(self._position), *(m in modifiers for m in _MODIFIER_KEYS.values())
        )

    def _point(self, modifiers: Modifier) -> None:
        self.controller.move(self._pointer(modifiers))
        if self._position is not None and self.panel.plane:
            spot = self.spot_at(self._position)
            self.cursorMoved.emit(self.panel.plane.to_scene(spot.real, spot.imag))

    def _catch_up(self) -> None:
        self._catching_up.stop()
        self._point(self._held_keys)
        self._later.stop()
        self.viewport().update()

    def _show_cursor(self) -> None:
        shape = self.controller.cursor if self.viewpoint else Qt.CursorShape.ArrowCursor
        shape = Qt.CursorShape.ClosedHandCursor if self._panning else shape
        if self.viewport().cursor().shape() != shape:
            self.viewport().setCursor(shape)
