"""Snapping: to other elements' ends, to the beams' paths, to steps of 45° and to round places."""

import cmath
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sca_desktop.analysis import beam_paths
from sca_desktop.gui.canvas.feedback import Segment
from sca_desktop.gui.canvas.handles import landmarks
from sca_desktop.gui.canvas.pointer import REACH, MousePosition, Viewpoint, across, along
from sca_desktop.scene import Point, Scene, heading

STEP = 45.0
_NEAR_STEP = 4.0
"""Within this many degrees, an angle goes to a step by itself."""
_NEAR_STEP_IF_SHORT = 15.0
"""A few pixels at the end of a short drag are many degrees."""
_LINE_REACH = 1.5 * REACH
"""A line is aimed by its two ends, so its middle misses by more than a point does."""
_HALF_CELLS_FROM = 24.0
"""From this many pixels a cell, the borders between cells attract too."""


@dataclass(frozen=True)
class Snap:
    """A snapped position, with the marks and guides that show why it lies there."""

    spot: complex
    marks: tuple[complex, ...] = ()
    guides: tuple[Segment, ...] = ()

    @property
    def held(self) -> bool:
        """Whether something other than the grid has drawn it."""
        return bool(self.marks)


def stepped_angle(angle: float, pointer: MousePosition, slack: float = _NEAR_STEP) -> float | None:
    """The multiple of 45° that an angle snaps to, if any."""
    step = STEP * round(angle / STEP)
    return step if pointer.shift or (not pointer.alt and abs(angle - step) <= slack) else None


def stepped_direction(offset: complex, pointer: MousePosition) -> complex | None:
    if not offset:
        return None
    slack = math.degrees(0.8 * REACH / pointer.viewpoint.pixels(offset))
    slack = min(max(slack, _NEAR_STEP), _NEAR_STEP_IF_SHORT)
    step = stepped_angle(math.degrees(cmath.phase(offset)), pointer, slack)
    return None if step is None else complex(*heading(step))


def in_steps(offset: complex, pointer: MousePosition) -> complex:
    """An offset in whole cells or, in real units, in round lengths."""
    viewpoint = pointer.viewpoint
    if viewpoint.lattice.scaled:
        step = viewpoint.step / (100 if pointer.alt else 1)
        return complex(round(offset.real / step), round(offset.imag / step)) * step
    if pointer.alt:
        return complex(round(offset.real, 3), round(offset.imag, 3))
    parts = 2 if viewpoint.scale[0] >= _HALF_CELLS_FROM else 1
    return complex(round(offset.real * parts), round(offset.imag * parts)) / parts


def on_grid(spot: complex, pointer: MousePosition) -> complex:
    zero = pointer.viewpoint.zero
    return zero + in_steps(spot - zero, pointer)


def run_along(offset: complex, direction: complex, pointer: MousePosition) -> complex:
    """The part of `offset` along a unit vector; along a step of 45°, in whole cells."""
    run = along(offset, direction) * direction
    whole = in_steps(run, pointer)
    return whole if abs(across(whole, direction)) < 1e-9 else run


class Snapper:
    """The finder of what a point snaps to in one panel. `without` are the elements being dragged."""

    def __init__(self, scene: Scene, viewpoint: Viewpoint, without: Collection[int]) -> None:
        others = (element for index, element in enumerate(scene.elements) if index not in without)
        spots = (viewpoint.spot(point) for element in others for point in landmarks(element))
        self._ends = [Snap(spot, (spot,)) for spot in spots]
        self._beams = _beams(scene, viewpoint, without) if viewpoint.is_xy else []
        self._crossings = _crossings(self._beams)

    def end_near(self, spot: complex, pointer: MousePosition) -> Snap | None:
        return _nearest(self._ends, spot, pointer)

    def beam_near(self, spot: complex, pointer: MousePosition) -> Snap | None:
        feet = (_foot(spot, beam, pointer) for beam in self._beams)
        return _nearest(self._crossings, spot, pointer, _LINE_REACH) or _nearest(feet, spot, pointer)

    def point(self, spot: complex, pointer: MousePosition) -> Snap:
        return self.end_near(spot, pointer) or self.beam_near(spot, pointer) or Snap(on_grid(spot, pointer))

    def point_from(self, anchor: complex, spot: complex, pointer: MousePosition) -> Snap:
        """The far end of a line from `anchor`."""
        end = self.end_near(spot, pointer)
        if end and end.spot != anchor and not pointer.shift:
            return end
        if direction := stepped_direction(spot - anchor, pointer):
            reached = anchor + run_along(spot - anchor, direction, pointer)
            margin = direction * pointer.viewpoint.cells(4 * REACH)
            return Snap(reached, guides=((anchor - margin, reached + margin),))
        return self.beam_near(spot, pointer) or Snap(on_grid(spot, pointer))

    def line(self, start: complex, end: complex, pointer: MousePosition) -> Snap | None:
        """The shift that lays a line through a crossing of beams, or its middle on a beam."""
        if pointer.alt or start == end:
            return None
        middle, direction = (start + end) / 2, (end - start) / abs(end - start)
        misses = [
            (abs(across(crossing.spot - middle, direction)), crossing)
            for crossing in self._crossings
            if abs(along(crossing.spot - middle, direction)) < abs(end - start) / 2
        ]
        reach = pointer.viewpoint.cells(_LINE_REACH)
        near = [(round(miss, 6), abs(snap.spot - middle), n) for n, (miss, snap) in enumerate(misses)]
        if near and min(near)[0] <= reach:
            crossing = misses[min(near)[2]][1]
            shift = crossing.spot - middle
            if abs(shift) > reach:
                shift = crossing.spot - start - run_along(crossing.spot - start, direction, pointer)
            return replace(crossing, spot=shift)
        foot = self.beam_near(middle, pointer)
        return replace(foot, spot=foot.spot - middle) if foot else None


def _nearest(
    snaps: Iterable[Snap], spot: complex, pointer: MousePosition, reach: float = REACH
) -> Snap | None:
    best = None if pointer.alt else min(snaps, key=lambda snap: abs(snap.spot - spot), default=None)
    return best if best and pointer.viewpoint.pixels(best.spot - spot) <= reach else None


def _foot(spot: complex, beam: Segment, pointer: MousePosition) -> Snap:
    start, end = beam
    direction = (end - start) / abs(end - start)
    run = along(run_along(spot - start, direction, pointer), direction)
    foot = start + min(max(run, 0), abs(end - start)) * direction
    return Snap(foot, (foot,), (beam,))


def _beams(scene: Scene, viewpoint: Viewpoint, without: Collection[int]) -> list[Segment]:
    def spot(point: Point) -> complex:
        """Reflections are found numerically; rounding keeps whole cells whole."""
        if viewpoint.lattice.scaled:
            return viewpoint.spot(viewpoint.rounded(point, 1e-3))
        return viewpoint.spot(tuple(round(at, 3) for at in point))

    beams = ((spot(beam.start), spot(beam.end)) for beam in beam_paths(scene, without))
    return [(start, end) for start, end in beams if start != end]


def _crossings(beams: Sequence[Segment]) -> list[Snap]:
    """Where a beam meets another, or the line that another comes along.

    A splitter at the first kind of place joins two beams. A mirror at the second kind sends one beam down
    the path of the other. Either closes an interferometer.
    """
    if not beams:
        return []
    starts, ends = np.array(beams).T
    runs = ends - starts
    gaps = starts[None, :] - starts[:, None]
    with np.errstate(all="ignore"):
        turns = (runs[:, None].conj() * runs[None, :]).imag
        on_first = (gaps.conj() * runs[None, :]).imag / turns
        on_second = (gaps.conj() * runs[:, None]).imag / turns
    askew = np.abs(turns) > 0.1 * np.abs(runs[:, None] * runs[None, :])
    clear = 1 / np.abs(runs)[None, :]
    crossings = []
    for first, second in np.argwhere(askew & (on_first <= 1) & (on_second > clear) & (on_second < 1 - clear)):
        spot = complex(starts[first] + on_first[first, second] * runs[first])
        guide = (spot, beams[first][1]) if on_first[first, second] < 0 else beams[first]
        crossings.append(Snap(spot, (spot,), (guide, beams[second])))
    return crossings
