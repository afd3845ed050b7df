"""Moving, turning and reshaping with the mouse."""

import cmath
import math
from dataclasses import replace

from sca_desktop.gui.canvas.arranging import cloned, described, middle, moved
from sca_desktop.gui.canvas.feedback import Feedback, box_text, length_text, number, position_text, span_text
from sca_desktop.gui.canvas.handles import angle_of, ends_of, is_box, landmarks, line_of
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.snapping import Snap, in_steps, run_along, stepped_angle, stepped_direction
from sca_desktop.gui.canvas.tools.base import EditGesture
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.scene import Handle, Motion, dragged_handle, own_motion, reshaped

_MODIFIERS = "Shift holds steps of 45°; Alt turns snapping off; Esc cancels"


class Moving(EditGesture):
    """The gesture that starts on an element.

    A click selects; a drag moves the selection, or with Ctrl a copy.
    """

    hint = _MODIFIERS

    def __init__(self, bench: Workbench, start: MousePosition, index: int) -> None:
        document = bench.document
        before = document.selection
        if start.shift:
            self._clicked = [n for n in before if n != index] if index in before else [*before, index]
        else:
            self._clicked = [index]
        if index not in before:
            document.select(self._clicked)
        self._indices, self._taken = bench.movable, bench.shown.elements[index]
        verb = "Copy" if start.control else "Move"
        super().__init__(bench, start, f"{verb} {described(document.scene, self._indices)}")
        self._snapper = bench.snapper(start.viewpoint, () if start.control else self._indices)

    def drag(self, pointer: MousePosition) -> None:
        viewpoint, snap = pointer.viewpoint, self._shift(pointer)
        in_cells = Motion(viewpoint.shift(snap.spot))
        motion = own_motion(in_cells, viewpoint.lattice)
        if self.start.control:
            copies = range(len(self.base.elements), len(self.base.elements) + len(self._indices))
            self.preview(lambda scene: moved(*cloned(scene, self._indices), motion), copies)
        else:
            self.preview(lambda scene: moved(scene, self._indices, motion))
        place = position_text(in_cells.point(self._taken.pivot() or ()), viewpoint)
        readout = f"{place}\n{span_text(snap.spot, viewpoint)}"
        self.feedback = Feedback(marks=snap.marks, guides=snap.guides, readout=readout)

    def _shift(self, pointer: MousePosition) -> Snap:
        viewpoint, shift = pointer.viewpoint, pointer.spot - self.start.spot
        pivot = viewpoint.spot(self._taken.pivot() or ())
        if pointer.shift and (direction := stepped_direction(shift, pointer)):
            shift = run_along(shift, direction, pointer)
            return Snap(shift, guides=((pivot, pivot + shift),))
        shift = in_steps(shift, pointer)
        for spot in map(viewpoint.spot, landmarks(self._taken)):
            if end := self._snapper.end_near(spot + shift, pointer):
                return replace(end, spot=end.spot - spot)
        if line := line_of(self._taken):
            first, last = (viewpoint.spot(point) + shift for point in line)
            if further := self._snapper.line(first, last, pointer):
                return replace(further, spot=shift + further.spot)
        elif beam := self._snapper.beam_near(pivot + shift, pointer):
            return replace(beam, spot=beam.spot - pivot)
        return Snap(shift)

    def finish(self) -> None:
        if self.dragging:
            super().finish()
        else:
            self.bench.document.select(self._clicked)


class Turning(EditGesture):
    """The gesture that turns the selection by its rotation handle."""

    hint = _MODIFIERS

    def __init__(self, bench: Workbench, start: MousePosition) -> None:
        self._indices = bench.movable
        super().__init__(bench, start, f"Rotate {described(bench.document.scene, self._indices)}")
        self._pivot = complex(*middle(bench.shown, self._indices) or ())
        alone = bench.shown.elements[self._indices[0]] if len(self._indices) == 1 else None
        self._angle = (angle_of(alone) if alone else None) or 0.0

    def drag(self, pointer: MousePosition) -> None:
        swept = cmath.phase((pointer.spot - self._pivot) * (self.start.spot - self._pivot).conjugate())
        angle = self._angle + math.degrees(swept)
        step = stepped_angle(angle, pointer)
        angle = round(angle, 2 if pointer.alt else 0) if step is None else step
        # An element that depends on t turns about the place that its formulas give at the start.
        motion = Motion(turn=round(angle - self._angle, 9), pivot=middle(self.base, self._indices) or ())
        self.preview(lambda scene: moved(scene, self._indices, motion))
        self.feedback = Feedback(
            marks=() if step is None else (self._pivot,),
            guides=((self._pivot, pointer.spot),),
            readout=f"{number(180 - (180 - angle) % 360)}°",
        )


class Reshaping(EditGesture):
    """The gesture that drags one handle of an element."""

    hint = _MODIFIERS

    def __init__(self, bench: Workbench, start: MousePosition, handle: Handle) -> None:
        (self._index,) = selection = bench.document.selection
        super().__init__(bench, start, f"Reshape {described(bench.document.scene, selection)}")
        self._handle, self._snapper = handle, bench.snapper(start.viewpoint, selection)
        element = self.base_cells.elements[self._index]
        self._at_rest = next((each for each in element.handles() if each.key == handle.key), handle).position

    def drag(self, pointer: MousePosition) -> None:
        viewpoint, handle, index = pointer.viewpoint, self._handle, self._index
        home = viewpoint.spot(handle.position)
        spot = home + pointer.spot - self.start.spot
        anchor = viewpoint.spot(handle.anchor) if handle.anchor else None
        if anchor is not None and handle.role != "size":
            snap = self._snapper.point_from(anchor, spot, pointer)
        elif ends_of(self.base_cells.elements[index]) or anchor is not None:
            snap = Snap(home + in_steps(spot - home, pointer))
        else:
            snap = self._snapper.point(spot, pointer)
        to = viewpoint.point(viewpoint.spot(self._at_rest) + snap.spot - home, self._at_rest)
        self.preview(
            lambda scene: reshaped(scene, index, dragged_handle(self.base_cells, index, handle.key, to))
        )
        readout = (
            self._size(pointer, snap.spot) if anchor is None else span_text(snap.spot - anchor, viewpoint)
        )
        self.feedback = Feedback(marks=snap.marks, guides=snap.guides, readout=readout)

    def _size(self, pointer: MousePosition, spot: complex) -> str:
        viewpoint, element = pointer.viewpoint, self.bench.shown.elements[self._index]
        if not is_box(element):
            if isinstance(value := getattr(element, self._handle.key, None), float):
                return f"{self._handle.key} {length_text(value, viewpoint)}"
            return position_text(viewpoint.point(spot), viewpoint)
        upright = cmath.rect(1, -math.radians(angle_of(element) or 0)) if viewpoint.is_xy else 1
        spots = [viewpoint.spot(handle.position) * upright for handle in element.handles()]
        sides = ([spot.real for spot in spots], [spot.imag for spot in spots])
        return box_text(complex(*(max(side) - min(side) for side in sides)), viewpoint)
