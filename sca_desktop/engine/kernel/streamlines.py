"""Carrying points along the current, from cell to cell, in closed form.

In a cell the density is even, and each part of the current is linear from one face to the other, as in
Pollock's method for groundwater. The density changes as those flows say. So the points stay distributed as
it is, none passes another, and none crosses a face through which nothing flows.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.compiler import inlined, kernel
from sca_desktop.engine.kernel.flux import (
    BEAT,
    DENSITY,
    FLOWS,
    GAIN,
    LOSS,
    READINGS,
    WALL,
    Waves,
    read_cell,
)
from sca_desktop.engine.kernel.vectors import Pointer, advanced, pointer_to

LIFE = 3
"""A point is x, y, z, and the loss that it can still outlive. It has ended when that is 0 or less."""
ROOM = READINGS + 6
_MOST_CELLS = 512
"""Only a point that whirls round the very middle of a vortex comes to this."""
_INSIDE = 0.5 - 1e-9
_EMPTY = 1e-200
_LEAST_LEFT = 0.02
"""Of a cell's density, however fast it drains."""


@inlined
def _log_ratio(x: float) -> float:
    return math.log1p(x) / x if x != 0 else 1.0


@inlined
def _exp_ratio(x: float) -> float:
    return math.expm1(min(x, 700.0)) / x if x != 0 else 1.0


@inlined
def _carry_one(waves: Waves, point: Pointer, start: float, end: float, found: Pointer) -> None:
    """In the variable s = ∫ dt/ρ, a point's place in its cell and the density are both exponentials."""
    axes, time = waves.constants.layers // 2, start
    cell, within = advanced(found, READINGS), advanced(found, READINGS + 3)
    for axis in range(3):
        if not -0.5 <= point[axis] < waves.extents[axis, 0] - 2 * waves.extents[axis, 2] - 0.5:
            point[LIFE] = found[BEAT] = 0
            return
        cell[axis] = math.floor(point[axis] + 0.5)
        within[axis] = point[axis] - cell[axis]
    for _ in range(_MOST_CELLS):
        extents = waves.extents
        x, y, z = int(cell[0]) + extents[0, 2], int(cell[1]) + extents[1, 2], int(cell[2]) + extents[2, 2]
        read_cell(waves, x, y, z, found)
        density = found[DENSITY]
        if found[WALL] and not waves.constants.paper:
            point[LIFE] = 0
        drain = found[LOSS] * density - found[GAIN]
        for axis in range(axes):
            drain += found[FLOWS + 2 * axis + 1] - found[FLOWS + 2 * axis]
        if not (density > _EMPTY and math.isfinite(drain) and point[LIFE] > 0):
            break
        far = start + end
        if far * drain > (1 - _LEAST_LEFT) * density:
            drain = (1 - _LEAST_LEFT) * density / far
        now = density - drain * time
        s, leaving, way = (end - time) / now * _log_ratio(-drain * (end - time) / now), -1, 0.0
        for axis in range(axes):
            behind, ahead = found[FLOWS + 2 * axis], found[FLOWS + 2 * axis + 1]
            flow = behind + (ahead - behind) * (within[axis] + 0.5)
            if (flow > 0 and ahead > 0) or (flow < 0 and behind < 0):
                steady = (math.copysign(0.5, flow) - within[axis]) / flow
                needed = steady * _log_ratio(max((ahead - behind) * steady, 1e-15 - 1))
                if needed < s:
                    s, leaving, way = needed, axis, math.copysign(1.0, flow)
        for axis in range(axes):
            behind, ahead = found[FLOWS + 2 * axis], found[FLOWS + 2 * axis + 1]
            flow = behind + (ahead - behind) * (within[axis] + 0.5)
            within[axis] = min(max(within[axis] + flow * s * _exp_ratio((ahead - behind) * s), -0.5), 0.5)
        elapsed = now * s * _exp_ratio(-drain * s)
        point[LIFE] -= found[LOSS] * elapsed - min(found[GAIN], 0.0) * s
        time = min(time + elapsed, end)
        if leaving < 0 or point[LIFE] <= 0:
            break
        size = extents[leaving, 0] - 2 * extents[leaving, 2]
        if not (extents[leaving, 1] or 0 <= cell[leaving] + way < size):
            point[LIFE] = 0
            break
        cell[leaving], within[leaving] = (cell[leaving] + way) % size, -way / 2
    for axis in range(axes):
        point[axis] = cell[axis] + min(max(within[axis], -_INSIDE), _INSIDE)


@kernel
def carry_points(
    waves: Waves, points: NDArray[np.float64], start: float, end: float, room: NDArray[np.float64]
) -> float:
    """Moves points from one time to another, in cycles from the present. One of the two must be 0.

    Returns the root mean square of the frequency of the wave's beats at them, in radians a cycle.
    """
    total, count = 0.0, 0
    for index in range(len(points)):
        if points[index, LIFE] > 0:
            _carry_one(waves, pointer_to(points, 4 * index), start, end, pointer_to(room, 0))
            total, count = total + room[BEAT] ** 2, count + 1
    return math.sqrt(total / max(count, 1))
