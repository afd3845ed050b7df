"""The tool that selects, and starts every change to what is already there."""

from PySide6.QtCore import Qt

from sca_desktop.gui.canvas.feedback import Feedback
from sca_desktop.gui.canvas.grips import grip_under
from sca_desktop.gui.canvas.handles import can_move
from sca_desktop.gui.canvas.picking import element_under, elements_in_band
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.tools.base import Band, CanvasTool, Gesture
from sca_desktop.gui.canvas.tools.transforms import Moving, Reshaping, Turning


class SelectTool(CanvasTool):
    """The tool that selects elements, and starts moving, turning or reshaping them."""

    name, label, key = "select", "Select", "V"
    hint = "Click an element to select it, or drag round several. The wheel zooms; right-drag pans"

    @property
    def stays(self) -> bool:
        return True

    def hover(self, pointer: MousePosition) -> Feedback:
        if grip := grip_under(self.bench, pointer):
            return Feedback(grip=grip.spot)
        return Feedback(hovered=element_under(self.bench.shown, pointer))

    def hint_for(self, feedback: Feedback) -> str:
        if feedback.grip is not None:
            return "Drag the handle. Shift holds steps of 45°; Alt turns snapping off"
        if feedback.hovered is None:
            return self.hint
        element = self.bench.shown.elements[feedback.hovered]
        if (attempt := self.bench.document.attempt) and feedback.hovered < len(attempt.scene.elements):
            return f"{element.label} is part of the lesson's set-up, and stays where it is"
        if element.locked:
            return f"{element.label} is locked; right-click to unlock it"
        if not can_move(element):
            return f"{element.label}: click to see its fields"
        return f"{element.label}: drag to move it, Ctrl-drag to copy it, Shift-click to select more"

    def cursor_for(self, feedback: Feedback) -> Qt.CursorShape:
        if feedback.grip is not None:
            return Qt.CursorShape.PointingHandCursor
        movable = feedback.hovered is not None and can_move(self.bench.shown.elements[feedback.hovered])
        return Qt.CursorShape.SizeAllCursor if movable else Qt.CursorShape.ArrowCursor

    def press(self, pointer: MousePosition) -> Gesture:
        bench = self.bench
        if grip := grip_under(bench, pointer):
            return Reshaping(bench, pointer, grip.handle) if grip.handle else Turning(bench, pointer)
        index = element_under(bench.shown, pointer)
        if index is None or not can_move(bench.shown.elements[index]):
            return Band(bench, pointer, self._select_between)
        return Moving(bench, pointer, index)

    def _select_between(self, start: MousePosition, end: MousePosition) -> None:
        bench, kept = self.bench, self.bench.document.selection if start.shift else ()
        if end is not start:
            taken = elements_in_band(bench.shown, start.viewpoint, start.exact, end.exact)
            bench.document.select([*kept, *taken])
        else:
            index = element_under(bench.shown, start)
            bench.document.select(sorted(set(kept) ^ (set() if index is None else {index})))
