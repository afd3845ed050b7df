"""The handles of the selection, as they lie in a panel."""

from dataclasses import dataclass

import shapely

from sca_desktop.gui.canvas.arranging import middle
from sca_desktop.gui.canvas.feedback import Segment
from sca_desktop.gui.canvas.handles import can_turn, line_of
from sca_desktop.gui.canvas.picking import footprints
from sca_desktop.gui.canvas.pointer import REACH, MousePosition, Viewpoint
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.scene import Handle

_STALK = 30.0
"""From the selection to its rotation handle, in pixels."""
_MARGIN = 14.0


@dataclass(frozen=True)
class Grip:
    """A handle of the selection, at its place in a panel."""

    spot: complex
    handle: Handle | None = None
    """None for the rotation handle."""
    root: complex = 0j
    """Where the stalk of the rotation handle starts."""
    frame: Segment | None = None
    """Opposite corners of a box round the several elements that it turns."""


def grips_of(bench: Workbench, viewpoint: Viewpoint) -> list[Grip]:
    if viewpoint.panel.kind == "slice":
        covered = footprints(bench.shown, viewpoint)
        if all(covered[index].is_empty for index in bench.document.selection):
            return []
    rotation = _rotation_grip(bench, viewpoint) if viewpoint.is_xy else None
    return [*_reshaping_grips(bench, viewpoint), *([rotation] if rotation else [])]


def grip_under(bench: Workbench, pointer: MousePosition) -> Grip | None:
    viewpoint = pointer.viewpoint
    grip = min(grips_of(bench, viewpoint), key=lambda grip: pointer.pixels_to(grip.spot), default=None)
    if grip is None or (distance := pointer.pixels_to(grip.spot)) > REACH:
        return None
    if grip.handle and (pivot := bench.shown.elements[bench.document.selection[0]].pivot()):
        # Handles crowd round a small element; its middle must still move it.
        return grip if distance <= pointer.pixels_to(viewpoint.spot(pivot)) else None
    return grip


def _reshaping_grips(bench: Workbench, viewpoint: Viewpoint) -> list[Grip]:
    selection = bench.document.selection
    if len(selection) != 1 or (element := bench.shown.elements[selection[0]]).locked:
        return []
    # In a slice, a handle that points out of the plane falls on the pivot.
    pivot = viewpoint.spot(element.pivot() or ()) if len(viewpoint.plane.through) == 3 else None
    grips = (Grip(viewpoint.spot(handle.position), handle) for handle in element.handles())
    return [grip for grip in grips if pivot is None or abs(grip.spot - pivot) > 1e-6]


def _rotation_grip(bench: Workbench, viewpoint: Viewpoint) -> Grip | None:
    scene, indices = bench.shown, bench.movable
    pivot = middle(scene, indices)
    if pivot is None or (len(indices) == 1 and not can_turn(scene.elements[indices[0]])):
        return None
    root = back = complex(*pivot)
    outward, frame = 1j, None
    if len(indices) == 1 and (line := line_of(scene.elements[indices[0]])):
        run = viewpoint.spot(line[1]) - viewpoint.spot(line[0])
        outward = 1j * run / abs(run) if run else 1j
    else:
        covered = footprints(scene, viewpoint)
        outline = shapely.GeometryCollection([covered[index] for index in indices])
        if not outline.is_empty:
            left, bottom, right, top = outline.bounds
            root, back = complex(root.real, top), complex(root.real, bottom)
            frame = (complex(left, bottom), complex(right, top)) if len(indices) > 1 else None
    stalk, margin = outward * viewpoint.cells(_STALK), viewpoint.cells(_MARGIN)
    low, high = viewpoint.visible

    def in_sight(spot: complex) -> complex:
        return complex(
            min(max(spot.real, low.real + margin), high.real - margin),
            min(max(spot.imag, low.imag + margin), high.imag - margin),
        )

    if in_sight(root + stalk) != root + stalk and in_sight(back - stalk) == back - stalk:
        return Grip(back - stalk, root=back, frame=frame)
    return Grip(in_sight(root + stalk), root=root, frame=frame)
