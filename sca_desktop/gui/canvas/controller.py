"""Routes the left mouse button to the tool in hand, and to the gesture that it began."""

from PySide6.QtCore import QObject, Qt, Signal

from sca_desktop.gui.canvas.feedback import Feedback
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.tools.base import CanvasTool, Gesture
from sca_desktop.gui.canvas.tools.select import SelectTool
from sca_desktop.gui.canvas.workbench import Workbench


class ToolController(QObject):
    """The router of the left mouse button to the tool in hand, and to the gesture that it began."""

    changed = Signal()
    """The feedback, hint or cursor may be different."""
    toolChanged = Signal()

    def __init__(self, bench: Workbench, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.bench = bench
        self.select_tool = SelectTool(bench)
        self.tool: CanvasTool = self.select_tool
        self.kept = False
        """Whether the tool stays in the hand, because it was picked twice."""
        self.gesture: Gesture | None = None
        self.pointer: MousePosition | None = None
        self.feedback = Feedback()
        bench.document.opened.connect(self.put_down)
        bench.document.undo_stack.indexChanged.connect(self.cancel)
        bench.document.attempt_stack.indexChanged.connect(self.cancel)
        bench.document.sceneChanged.connect(self._forget_hover)

    @property
    def hint(self) -> str:
        if self.gesture and self.gesture.hint and self.feedback != Feedback():
            return self.gesture.hint
        hint = self.tool.hint_for(self.feedback)
        if self.tool is self.select_tool:
            return hint
        return hint + (". Esc puts the tool down" if self.kept or self.tool.stays else "")

    @property
    def cursor(self) -> Qt.CursorShape:
        return self.tool.cursor_for(self.feedback)

    def pick(self, tool: CanvasTool) -> None:
        self.kept = tool is self.tool and tool is not self.select_tool
        self.tool = tool
        self.cancel()
        self.toolChanged.emit()

    def put_down(self) -> None:
        self.pick(self.select_tool)

    def press(self, pointer: MousePosition) -> None:
        if self.gesture is None:
            self.gesture = self.tool.press(pointer)
        self.move(pointer)

    def move(self, pointer: MousePosition | None) -> None:
        """Follows the pointer. None means that the pointer is not over a place where elements are edited."""
        if self.gesture is None:
            before = self.feedback
            self.pointer, self.feedback = pointer, self.tool.hover(pointer) if pointer else Feedback()
            if self.feedback == before and not before.brush:
                return
        elif pointer and self._is_in_gesture(pointer):
            gesture, self.pointer = self.gesture, pointer
            gesture.move(pointer)
            self.feedback = gesture.feedback
        self.changed.emit()

    def release(self, pointer: MousePosition) -> None:
        if self.gesture and self._is_in_gesture(pointer):
            if pointer != self.pointer:
                self.move(pointer)
            if self.gesture.release(pointer):
                self.finish()

    def finish(self) -> None:
        gesture, self.gesture = self.gesture, None
        if gesture:
            gesture.finish()
            self._forget_hover()
            if not (self.kept or self.tool.stays):
                self.put_down()
            self.move(self.pointer)

    def take_back(self) -> None:
        if self.gesture:
            self.gesture.take_back()
            self.move(self.pointer)

    def cancel(self) -> None:
        gesture, self.gesture, self.feedback = self.gesture, None, Feedback()
        if gesture:
            gesture.cancel()
        self.changed.emit()

    def escape(self) -> bool:
        """Backs out of the gesture, else the tool, else the selection. False if there is none of these."""
        if self.gesture:
            self.cancel()
        elif self.tool is not self.select_tool:
            self.put_down()
        elif self.bench.document.selection:
            self.bench.document.select(())
        else:
            return False
        return True

    def _is_in_gesture(self, pointer: MousePosition) -> bool:
        return self.gesture is not None and pointer.viewpoint.plane == self.gesture.start.viewpoint.plane

    def _forget_hover(self) -> None:
        if self.gesture is None:
            self.cancel()
