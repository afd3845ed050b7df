"""What the instruments have found, drawn where they are."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from sca_desktop.render.frame import Plane
from sca_desktop.render.pens import Pens, colour, polygon
from sca_desktop.render.sketch import TEXT_PIXELS, marks_of
from sca_desktop.render.spacetime import strongest
from sca_desktop.scene.geometry import Point
from sca_desktop.scene.protocols import Ink
from sca_desktop.simulation.snapshot import Snapshot
from sca_desktop.simulation.survey import survey

_PATTERN_HEIGHT = 0.13
"""As a share of the panel's longer side."""
_FULL_FROM = {2: 2e-2, 3: 1e-3}
"""By axes, about the probability that must cross a screen before its pattern has its full height."""
_MOST_POINTS = 600


def reading(probability: float, as_share: bool) -> str:
    """An emitter's output has no total for a reading to be a share of."""
    return f"{max(probability, 0.0):.1%}" if as_share else f"{round(probability, 4):,.4g}"


def paint_readouts(pens: Pens, snapshot: Snapshot) -> None:
    plane, scene = pens.panel.plane, snapshot.scene
    if plane is None or not (snapshot.detectors or snapshot.screens):
        return
    notes = survey(scene)
    for name, (start, end, *_) in notes.screens.items():
        if name in snapshot.screens and _lies_in(plane, start, end):
            values = snapshot.screens[name]
            crossed = float(values.sum()) * scene.physics.theta / _FULL_FROM[scene.grid.axes]
            _pattern(pens, plane.to_panel(start), plane.to_panel(end), values, min(crossed, 1.0))
    for name, index in notes.detectors.items():
        marks = marks_of(scene.elements[index], pens.panel)
        if name in snapshot.detectors and marks:
            box = pens.rectangle(marks[0].geometry.bounds).intersected(pens.box)
            if not box.isEmpty():
                # In 1D the curves run through the middle.
                at = (
                    box.center()
                    if pens.panel.square_cells
                    else QPointF(box.center().x(), box.top() + 32 * pens.scale)
                )
                text = reading(snapshot.detectors[name], as_share=not notes.drives)
                pens.tag(at, text, pens.ink(Ink.INSTRUMENT), TEXT_PIXELS, bold=True)


def _lies_in(plane: Plane, start: Point, end: Point) -> bool:
    if not 1 < len(start) > max(plane.axes):
        return False
    others = [axis for axis in range(len(start)) if axis not in plane.axes]
    return all(abs(point[axis] - plane.through[axis]) <= 0.5 for point in (start, end) for axis in others)


def _pattern(pens: Pens, start: Point, end: Point, values: NDArray[np.float64], growth: float) -> None:
    """It stands on the screen's outer side if it fits there, even squeezed; else on the inner."""
    first, run = np.array(start), np.subtract(end, start)
    length, highest = float(np.hypot(*run)), float(values.max(initial=0))
    if length < 1 or len(values) < 2 or not 0 < highest < np.inf:
        return
    low, high = np.reshape(pens.panel.extent, (2, 2))
    middle, rise = first + run / 2, np.array([-run[1], run[0]]) * (_PATTERN_HEIGHT * max(high - low) / length)
    if rise @ (middle - (low + high) / 2) < 0:
        rise = -rise
    for share in 1.0, 0.8, 0.6, 0.45, -1.0:
        if ((low <= middle + share * rise) & (middle + share * rise <= high)).all():
            break
    rise *= share
    kept = strongest(values, _MOST_POINTS)
    feet = first + kept[:, None] * (run / max(length, len(values) - 1))
    tops = feet + (growth * values[kept, None] / highest) * rise
    painter, outline = pens.painter, pens.to_pixels.map(polygon(np.vstack([feet[:1], tops, feet[-1:]])))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    for tint in colour(pens.theme.plot, 0.65), pens.ink(Ink.INSTRUMENT, 0.35):
        painter.setBrush(tint)
        painter.drawPolygon(outline)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pens.pen(pens.ink(Ink.INSTRUMENT), 1.0))
    painter.drawPolyline(outline)
