"""The compiled drawing of clear triangles, as layers that the rays then pass in order."""

from typing import Any

import numpy as np

from sca_desktop.engine import compiled, inlined

_SAME_DEPTH = 0.02
"""Two triangles that share an edge both cover the pixels on it."""


@inlined
def _insert(layers: Any, row: int, column: int, depth: float, colour: int) -> None:
    """Keeps a pixel's layers in order of depth. When it is full, the farthest goes."""
    counts, depths, colours = layers
    count: Any = np.int64(counts[row, column])
    place = count
    while place and depths[place - 1, row, column] > depth - _SAME_DEPTH:
        place -= 1
    if place == len(depths) or (place < count and depths[place, row, column] < depth + _SAME_DEPTH):
        return
    count = min(count + 1, len(depths))
    for later in range(count - 1, place, -1):
        depths[later, row, column] = depths[later - 1, row, column]
        colours[later, row, column] = colours[later - 1, row, column]
    counts[row, column], depths[place, row, column], colours[place, row, column] = count, depth, colour


@inlined
def _texel(texture: Any, u: float, v: float) -> int:
    rows, columns = texture.shape[:2]
    x, y = min(max(u * columns - 0.5, 0.0), columns - 1.0), min(max(v * rows - 0.5, 0.0), rows - 1.0)
    i, j = int(x), int(y)
    right, up, x, y, word = min(i + 1, columns - 1), min(j + 1, rows - 1), x - i, y - j, 0
    for channel in range(4):
        low = texture[j, i, channel] * (1 - x) + texture[j, right, channel] * x
        high = texture[up, i, channel] * (1 - x) + texture[up, right, channel] * x
        word |= int(low + y * (high - low) + 0.5) << 8 * channel
    return word


@compiled
def rasterise(points: Any, triangles: Any, values: Any, texture: Any, layers: Any) -> None:
    """Adds triangles to the `layers`. Each of the `points` is a column, a row and a depth.

    Its `values` are its RGBA from 0 to 255 or, if there is a `texture`, its place on that from 0 to 1.
    """
    rows, columns = layers[0].shape
    for index in range(len(triangles)):
        a, b, c = triangles[index, 0], triangles[index, 1], triangles[index, 2]
        x, y = points[a, 0], points[a, 1]
        xb, yb, xc, yc = points[b, 0] - x, points[b, 1] - y, points[c, 0] - x, points[c, 1] - y
        area = xb * yc - xc * yb
        if not abs(area) > 1e-9 or min(points[a, 2], points[b, 2], points[c, 2]) <= 0:
            continue
        left, right = max(x + min(0.0, xb, xc), 0.0), min(x + max(0.0, xb, xc), columns - 1.0)
        top, bottom = max(y + min(0.0, yb, yc), 0.0), min(y + max(0.0, yb, yc), rows - 1.0)
        xb, yb, xc, yc = xb / area, yb / area, xc / area, yc / area
        near_a, near_b, near_c = 1 / points[a, 2], 1 / points[b, 2], 1 / points[c, 2]
        for row in range(int(np.ceil(top)), int(np.floor(bottom)) + 1):
            for column in range(int(np.ceil(left)), int(np.floor(right)) + 1):
                wb, wc = (column - x) * yc - (row - y) * xc, (row - y) * xb - (column - x) * yb
                if min(wb, wc, 1 - wb - wc) < -1e-9:
                    continue
                wa, wb, wc = (1 - wb - wc) * near_a, wb * near_b, wc * near_c
                depth, colour = 1 / (wa + wb + wc), 0
                if texture.size:
                    u = wa * values[a, 0] + wb * values[b, 0] + wc * values[c, 0]
                    v = wa * values[a, 1] + wb * values[b, 1] + wc * values[c, 1]
                    colour = _texel(texture, u * depth, v * depth)
                else:
                    for part in range(4):
                        mixed = wa * values[a, part] + wb * values[b, part] + wc * values[c, part]
                        colour |= int(mixed * depth + 0.5) << 8 * part
                _insert(layers, row, column, depth, colour)
