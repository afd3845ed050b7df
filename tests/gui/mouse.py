"""A hand on the mouse and keyboard of a canvas. Places are points of the scene; events are real."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QToolButton

from sca_desktop.gui.canvas.grips import grips_of

LEFT, RIGHT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton
NONE = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CTRL = Qt.KeyboardModifier.ControlModifier
ALT = Qt.KeyboardModifier.AltModifier


class Mouse:
    def __init__(self, canvas):
        self.canvas = canvas
        self.view = None
        """In 3D, the view to use; otherwise the canvas chooses."""
        self._held = Qt.MouseButton.NoButton

    def place(self, point, off=(0, 0)):
        """The widget and the pixel for a point, missed by `off` pixels."""
        QApplication.processEvents()
        widget, pixel = self.canvas.widget_at(point)
        if self.view:
            spot = QPointF(*self.view.panel.plane.to_panel(point))
            widget, pixel = self.view.viewport(), self.view.to_pixels.map(spot).toPoint()
        return widget, pixel + QPoint(*off)

    def move(self, point, keys=NONE, off=(0, 0)):
        widget, pixel = self.place(point, off)
        # QTest.mouseMove takes no modifiers.
        local, on_screen = QPointF(pixel), QPointF(widget.mapToGlobal(pixel))
        event = QMouseEvent(QMouseEvent.Type.MouseMove, local, on_screen, Qt.NoButton, self._held, keys)
        QApplication.sendEvent(widget, event)

    def press(self, point, keys=NONE, off=(0, 0), button=LEFT):
        self.move(point, keys, off)
        widget, pixel = self.place(point, off)
        self._held = button
        QTest.mousePress(widget, button, keys, pixel)

    def release(self, point, keys=NONE, off=(0, 0)):
        widget, pixel = self.place(point, off)
        button, self._held = self._held, Qt.MouseButton.NoButton
        QTest.mouseRelease(widget, button, keys, pixel)

    def click(self, point, keys=NONE, off=(0, 0), button=LEFT):
        self.press(point, keys, off, button)
        self.release(point, keys, off)

    def double_click(self, point):
        self.click(point)
        widget, pixel = self.place(point)
        QTest.mouseDClick(widget, LEFT, NONE, pixel)
        QTest.mouseRelease(widget, LEFT, NONE, pixel)

    def drag(self, start, *points, keys=NONE, offs=((0, 0), (0, 0)), release=True):
        """Through `points`; `offs` are the misses, in pixels, at the two ends."""
        self.press(start, keys, offs[0])
        self.move(tuple((a + b) / 2 for a, b in zip(start, points[0], strict=True)), keys)
        for point in points:
            self.move(point, keys, offs[1])
        if release:
            self.release(points[-1], keys, offs[1])

    def wheel(self, point, notches):
        widget, pixel = self.place(point)
        places = QPointF(pixel), QPointF(widget.mapToGlobal(pixel))
        turn = QPoint(), QPoint(0, 120 * notches)
        QApplication.sendEvent(
            widget, QWheelEvent(*places, *turn, Qt.NoButton, NONE, Qt.NoScrollPhase, False)
        )

    def pick(self, name):
        """Clicks a tool's button, or its entry in the menu of its group."""
        bar = self.canvas.tool_bar
        action = bar.tool_actions[name]
        if button := bar.widgetForAction(action):
            QTest.mouseClick(button, LEFT)
            return
        button = next(b for b in bar.findChildren(QToolButton) if b.menu() and action in b.menu().actions())
        button.menu().popup(button.mapToGlobal(QPoint()))
        self.choose(action.text())

    def choose(self, text):
        """Clicks an entry of the menu that is open."""
        menu = QApplication.activePopupWidget()
        assert isinstance(menu, QMenu)
        action = next(action for action in menu.actions() if action.text().replace("&", "") == text)
        QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())
        self.canvas.window().activateWindow()
        QApplication.processEvents()

    def draw(self, name, start, *points, **options):
        """Picks a tool and clicks or drags with it. Returns the last element of the scene."""
        self.pick(name)
        if points:
            self.drag(start, *points, **options)
        else:
            self.click(start, **options)
        return self.canvas.bench.document.scene.elements[-1]

    def key(self, keys):
        """Such as "Ctrl+C". It goes where the keyboard's focus is."""
        combination = QKeySequence(keys)[0]
        QTest.keyClick(
            self.canvas.window().windowHandle(), combination.key(), combination.keyboardModifiers()
        )

    def rotation_handle(self):
        view = self.canvas.panels.views[0]
        spot = next(grip.spot for grip in grips_of(self.canvas.bench, view.viewpoint) if grip.handle is None)
        return view.viewpoint.point(spot)
