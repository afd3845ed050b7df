"""The eraser, which cuts a stroke out of every shape that it touches."""

import shapely

from sca_desktop.gui.canvas.feedback import Feedback
from sca_desktop.gui.canvas.picking import footprints
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.tools.base import CanvasTool, EditGesture, Gesture
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.scene import Element, Scene, ShapedElement, changed, drawn_stroke


class EraseTool(CanvasTool):
    """The tool that cuts a stroke out of every shape that it touches."""

    name, label, key = "eraser", "Eraser", "X"
    hint = "Eraser: drag to cut into walls and other shapes"
    help = "Cuts into walls and other shapes. To remove a whole element, select it and press Delete."

    @property
    def uses_brush(self) -> bool:
        return True

    @property
    def stays(self) -> bool:
        return True

    def hover(self, pointer: MousePosition) -> Feedback:
        return Feedback(brush=self.bench.brush_cells)

    def press(self, pointer: MousePosition) -> Gesture | None:
        if pointer.viewpoint.is_xy or pointer.viewpoint.is_line:
            return _Erasing(self.bench, pointer)
        self.bench.noticed.emit("The eraser cuts along z: use it in the slice that shows x and y")
        return None


class _Erasing(EditGesture):
    """One stroke of the eraser."""

    def __init__(self, bench: Workbench, start: MousePosition) -> None:
        super().__init__(bench, start, "Erase")
        self._covered = footprints(bench.shown, start.viewpoint)
        self._trail = [start.spot]
        self._touched: set[int] = set()
        self.feedback = Feedback(brush=bench.brush_cells)
        self.drag(start)

    def drag(self, pointer: MousePosition) -> None:
        step = shapely.multipoints([(spot.real, spot.imag) for spot in (self._trail[-1], pointer.spot)])
        self._trail.append(pointer.spot)
        distances = shapely.distance(self._covered, step.convex_hull) if self._covered else ()
        self._touched |= {
            index for index, distance in enumerate(distances) if distance < self.feedback.brush / 2
        }
        self.preview(self._erased)

    def _erased(self, scene: Scene) -> Scene:
        points = tuple(self.start.viewpoint.point(spot)[:2] for spot in self._trail)
        stroke = drawn_stroke(self.base_cells, points, self.bench.brush)
        for index in self._touched:
            element = scene.elements[index]
            if (
                isinstance(element, ShapedElement)
                and element.shape
                and element.enabled
                and not element.locked
            ):
                scene = changed(scene, ("elements", index, "shape", "minus"), [*element.shape.minus, stroke])
        return scene

    def finish(self) -> None:
        if self._touched and not self.bench.document.previewing:
            self.bench.noticed.emit(_why_uncut(self.bench.document.scene.elements[max(self._touched)]))
        super().finish()


def _why_uncut(element: Element) -> str:
    kind = element.type_label()
    if not (isinstance(element, ShapedElement) and element.shape):
        return f"{kind}: the eraser cuts only drawn shapes. To remove this, select it and press Delete"
    if element.locked:
        return f"{kind}: this is locked. Unlock it in the Elements list to cut it"
    return f"{kind}: this is switched off" if not element.enabled else f"{kind}: this could not be cut"
