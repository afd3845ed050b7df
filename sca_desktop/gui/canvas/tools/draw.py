"""The tool of each type of element."""

import inspect
import itertools
import math
from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtGui import QIcon

from sca_desktop.analysis import beam_at
from sca_desktop.gui.canvas.feedback import Feedback, box_text, position_text, span_text
from sca_desktop.gui.canvas.handles import is_box, line_of
from sca_desktop.gui.canvas.pointer import REACH, MousePosition
from sca_desktop.gui.canvas.snapping import Snap
from sca_desktop.gui.canvas.tools.base import SLOP, CanvasTool, EditGesture, Gesture
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.gui.widgets.icons import element_icon
from sca_desktop.scene import (
    SHAPES,
    Element,
    Point,
    Scene,
    SceneError,
    ShapedElement,
    added,
    changed,
    drawn_element,
    is_built_in,
    suits_particles,
)

_SHAPE_HINTS = {
    "clicks": "Click each corner. To finish, click the first one again, double-click or press Enter",
    "freehand": "Paint with the brush",
}
_UPRIGHT = math.tan(math.radians(15))
_CROSSES = "Optics stand along z, so this one crosses the whole grid. Shorten or turn it in the xy slice"
_CANNOT_LEAN = "Optics stand along z, and cannot lean. Draw this in the xy slice, or use a wall"


class DrawTool(CanvasTool):
    """The tool that makes elements of one type."""

    def __init__(self, bench: Workbench, kind: type[Element]) -> None:
        super().__init__(bench)
        self.kind = kind
        self.name, self.label, self.fewest_axes = kind.type_name(), kind.type_label(), kind.fewest_axes
        self.hint, self.key = kind.tool.hint, kind.tool.key if is_built_in(kind) else ""
        self.group = "" if kind.tool.in_sight else kind.tool.group
        self.help = inspect.cleandoc(kind.__doc__ or "").partition("\n\n")[0]
        self.takes_shape = issubclass(kind, ShapedElement)

    def suits(self, scene: Scene) -> bool:
        in_these_units = not (self.kind.of_the_lattice and scene.units.real)
        if self.kind.needs_spin and not scene.physics.allows_spin:
            return False
        return super().suits(scene) and in_these_units and suits_particles(self.kind, scene.physics.particles)

    def icon(self) -> QIcon:
        return element_icon(self.name)

    @property
    def _gesture(self) -> str:
        return str(SHAPES[self.bench.shape].gesture) if self.takes_shape else "drag"

    @property
    def uses_brush(self) -> bool:
        return self._gesture == "freehand"

    @property
    def stays(self) -> bool:
        return self.uses_brush

    def hint_for(self, feedback: Feedback) -> str:
        return f"{self.label}: {_SHAPE_HINTS.get(self._gesture, self.hint)}"

    def hover(self, pointer: MousePosition) -> Feedback:
        if self.uses_brush:
            return Feedback(brush=self.bench.brush_cells)
        snap = self.bench.snapper(pointer.viewpoint).point(pointer.spot, pointer)
        return Feedback(marks=snap.marks, guides=snap.guides)

    def press(self, pointer: MousePosition) -> Gesture | None:
        if self._gesture == "drag":
            return _Dragging(self.bench, pointer, self.kind)
        if pointer.viewpoint.is_xy:
            return (_Painting if self.uses_brush else _Clicking)(self.bench, pointer, self.kind)
        self.bench.noticed.emit("This shape lies in the xy plane: draw it in the slice that shows x and y")
        return None


class _Drawing(EditGesture):
    """A gesture that makes an element."""

    def __init__(self, bench: Workbench, start: MousePosition, kind: type[Element]) -> None:
        super().__init__(bench, start, f"Add {kind.noun()}")
        self._kind, self._snapper = kind, bench.snapper(start.viewpoint)

    def _points(self, spots: Iterable[complex]) -> list[Point]:
        return [self.start.viewpoint.point(spot) for spot in spots]

    def _with_element(self, scene: Scene, spots: Iterable[complex]) -> Scene:
        points, bench = self._points(spots), self.bench
        fitted = len(set(points)) == 1 and (self._kind.reports or self._kind.fits_beams)
        beam = beam_at(self.base_cells, points[0]) if fitted else None
        normal = 3 - sum(self.start.viewpoint.plane.axes)
        made = drawn_element(self.base_cells, self._kind, points, bench.shape, bench.brush, beam, normal)
        if self._kind.needs_spin and not scene.physics.spin:
            scene = changed(scene, ("physics", "spin"), True)
        return added(scene, made)

    def _show(self, *spots: complex) -> None:
        self.preview(lambda scene: self._with_element(scene, spots), [len(self.base.elements)])

    def finish(self) -> None:
        super().finish()
        document = self.bench.document
        if len(document.scene.elements) > len(self.base.elements):
            self.bench.drawn.emit()
        if document.scene.physics.spin and not self.base.physics.spin:
            if document.scene.view.mode == "probability":
                document.set_view(document.scene.view.model_copy(update={"mode": "spin"}))
            self.bench.noticed.emit("The particle now has spin. Select a source to set its direction")


class _Dragging(_Drawing):
    """Making an element by one drag, or a click."""

    hint = "Shift holds steps of 45°; Alt turns snapping off; Esc cancels"

    def __init__(self, bench: Workbench, start: MousePosition, kind: type[Element]) -> None:
        super().__init__(bench, start, kind)
        self._is_sunk = self._is_below(start)
        try:
            trial = self._with_element(
                self.base, (0j, (30 + 20j) * bench.brush_cells / bench.brush)
            ).elements[-1]
        except SceneError:
            self._is_box = self._is_line = False
        else:
            self._is_box, self._is_line = is_box(trial), line_of(trial) is not None

    def _is_below(self, pointer: MousePosition) -> bool:
        """Whether it is clearly under the axis of a 1D scene."""
        return (
            pointer.viewpoint.is_line
            and pointer.exact.imag < 0
            and pointer.pixels_to(pointer.spot) > 2 * REACH
        )

    def _with_element(self, scene: Scene, spots: Iterable[complex]) -> Scene:
        scene, field = super()._with_element(scene, spots), self._kind.tool.signed
        if not (field and self._is_sunk):
            return scene
        value = scene.elements[-1].model_dump()[field]
        value = f"-{value}" if isinstance(value, str) else -value
        return changed(scene, ("elements", len(scene.elements) - 1, field), value)

    def drag(self, pointer: MousePosition) -> None:
        viewpoint, snapper = pointer.viewpoint, self._snapper
        self._is_sunk = self._is_below(pointer)
        origin = replace(self.start, alt=pointer.alt)
        first = snapper.point(origin.spot, origin)
        if self._is_box:
            last = self._corner(first.spot, pointer)
        elif first.held and not snapper.end_near(origin.spot, origin):
            # The start has jumped to a beam; the direction that the hand took still counts.
            last = snapper.point_from(first.spot, pointer.spot + first.spot - origin.spot, pointer)
        else:
            last = snapper.point_from(first.spot, pointer.spot, pointer)
        is_free = self._is_line and not any(snapper.end_near(snap.spot, pointer) for snap in (first, last))
        if is_free and (shift := snapper.line(first.spot, last.spot, pointer)):
            first, last = replace(shift, spot=first.spot + shift.spot), Snap(last.spot + shift.spot)
        run = last.spot - first.spot
        if self._is_edge_on and abs(run.real) > _UPRIGHT * abs(run.imag):
            self.cancel()
            self.feedback = Feedback(guides=((first.spot, last.spot),), readout="Only along z in this slice")
            return
        self._show(first.spot, last.spot)
        readout = (box_text if self._is_box else span_text)(last.spot - first.spot, viewpoint)
        if viewpoint.is_line and not self._is_box:
            readout = position_text(self._place(), viewpoint)
        self.feedback = Feedback(
            marks=first.marks + last.marks, guides=first.guides + last.guides, readout=readout
        )

    @property
    def _is_edge_on(self) -> bool:
        """Whether it is an optical element, which stands along z, in a slice that shows z."""
        in_3d = self.base.grid.axes == 3
        return in_3d and self._kind.tool.group == "optics" and not self.start.viewpoint.is_xy

    def _points(self, spots: Iterable[complex]) -> list[Point]:
        """The two ends of the drag in the scene.

        In 3D, optics stand along z. Drawn in a slice that shows z, they run through the grid behind it.
        """
        points, viewpoint = super()._points(spots), self.start.viewpoint
        if len(points[0]) < 3 or self._kind.tool.group != "optics":
            return points
        if viewpoint.is_xy:
            return [point[:2] for point in points]
        axis = viewpoint.plane.axes[0]
        at, depth = points[0][axis], self.base_cells.grid.size[1 - axis]
        return [(at, end) if axis == 0 else (end, at) for end in (-0.5, depth - 0.5)]

    def _place(self) -> Point:
        made = self.bench.document.in_cells.elements[len(self.base.elements) :]
        return (made[0].pivot() if made else None) or ()

    def _corner(self, first: complex, pointer: MousePosition) -> Snap:
        last = self._snapper.point(pointer.spot, pointer)
        if not pointer.shift or pointer.viewpoint.is_line:
            return last
        run = last.spot - first
        side = max(abs(run.real), abs(run.imag))
        return Snap(first + complex(math.copysign(side, run.real), math.copysign(side, run.imag)))

    def finish(self) -> None:
        if not self.dragging:
            spot = self._snapper.point(self.start.spot, self.start).spot
            self._show(spot, spot)
        super().finish()
        if self._is_edge_on:
            made = len(self.bench.document.scene.elements) > len(self.base.elements)
            self.bench.noticed.emit(_CROSSES if made else _CANNOT_LEAN)


class _Painting(_Drawing):
    """Making a shape freehand, with the brush."""

    def __init__(self, bench: Workbench, start: MousePosition, kind: type[Element]) -> None:
        super().__init__(bench, start, kind)
        self._trail = [start.spot]
        self.feedback = Feedback(brush=bench.brush_cells)
        self._show(start.spot)

    def drag(self, pointer: MousePosition) -> None:
        self._trail.append(pointer.spot)
        self._show(*self._trail)


class _Clicking(_Drawing):
    """Making a polygon by a click at each corner."""

    hint = f"{_SHAPE_HINTS['clicks']}. Backspace takes one back"

    def __init__(self, bench: Workbench, start: MousePosition, kind: type[Element]) -> None:
        super().__init__(bench, start, kind)
        self._corners = [self._snapper.point(start.spot, start).spot]

    def _closes(self, pointer: MousePosition) -> bool:
        return len(self._corners) >= 3 and pointer.pixels_to(self._corners[0]) <= REACH

    def _next(self, pointer: MousePosition) -> Snap | None:
        if self._closes(pointer) or pointer.pixels_to(self._corners[-1]) <= 2 * SLOP:
            return None
        return self._snapper.point_from(self._corners[-1], pointer.spot, pointer)

    def _show_corners(self, corners: list[complex]) -> None:
        if len(corners) >= 3:
            self._show(*corners)
        else:
            self.cancel()

    def move(self, pointer: MousePosition) -> None:
        snap = self._next(pointer)
        corners = [*self._corners, snap.spot] if snap else self._corners
        self._show_corners(corners)
        self.feedback = Feedback(
            marks=(corners[0], *(snap.marks if snap else ())),
            guides=tuple(itertools.pairwise(corners)),
            readout=span_text(corners[-1] - corners[-2], pointer.viewpoint) if snap else "",
        )

    def release(self, pointer: MousePosition) -> bool:
        if snap := self._next(pointer):
            self._corners.append(snap.spot)
            return False
        return self._closes(pointer)

    def take_back(self) -> None:
        self._corners = self._corners[:-1] or self._corners

    def finish(self) -> None:
        if len(self._corners) < 3:
            self.bench.noticed.emit("This shape needs three corners or more")
        self._show_corners(self._corners)
        super().finish()
