"""The compiled rays of the 3D view. Light adds up as the square of a colour's channels.

A voxel is one 64-bit word with red, green, blue and tone in lanes of 16 bits. Each holds 10 bits, so that
one multiplication by a weight of 6 bits interpolates all four.

`cloud` and `surface` fill `out`, an image and its depths. `rows` is the first row to fill and the step to
the next, by which threads share the work.
"""

import math
from typing import Any

import numpy as np
from numpy import float32 as f32
from numpy import uint64 as u64

from sca_desktop.engine import compiled, inlined

_BRICK_BITS = 2
BRICK = 1 << _BRICK_BITS
FAR = 1e30

_FULL = 1023
_LANES, _HALVES = u64(0x03FF03FF03FF03FF), u64(0x0020002000200020)
_OPAQUE = 0.02
_KNEE = 0.6
_EDGE = 3.0
"""A jump of so many cells in depth is an edge."""
_ASIDE = 0.125, 0.375, -0.125, -0.375, 0.125
"""Each two in a row are where in a pixel one of four rays goes."""
_RELIEF = 0.2
_HEAT = 0.3
"""The white that a glowing cloud adds at full tone."""


@inlined
def _relief(tone: Any, x: int, y: int, z: int) -> Any:
    """How light a cell of a cloud is, from 0 to 1: the cloud is lit from above."""
    depth, rows, columns = tone.shape
    along_x = tone[z, y, u64(max(x - 1, 0))] - tone[z, y, u64(min(x + 1, columns - 1))]
    along_y = tone[z, u64(max(y - 1, 0)), x] - tone[z, u64(min(y + 1, rows - 1)), x]
    up = tone[u64(max(z - 1, 0)), y, x] - tone[u64(min(z + 1, depth - 1)), y, x]
    slope = f32(math.sqrt(along_x * along_x + along_y * along_y + up * up + f32(4e-4)))
    return f32(1 - _RELIEF) + f32(_RELIEF) * min(max(up / slope, f32(-1)), f32(1))


@compiled
def pack(colours: Any, tone: Any, faintest: float, packed: Any, heights: Any, bricks: Any) -> None:
    """Fills `packed` and `bricks`: for a surface if there are `heights`, else for a cloud."""
    lowest, gain = f32(faintest), f32(1 / (1 - faintest))
    for z in range(tone.shape[0]):
        for y in range(tone.shape[1]):
            for x in range(tone.shape[2]):
                if heights.size:
                    seen, t, shade = heights[z + 1, y + 1, x + 1] > 1, max(f32(0.25), tone[z, y, x]), f32(1)
                elif tone[z, y, x] > lowest:
                    seen, t, shade = True, (tone[z, y, x] - lowest) * gain, _relief(tone, x, y, z)
                else:
                    continue
                rgb = u64(colours[z, y, x])
                lanes = rgb & u64(0xFF) | (rgb & u64(0xFF00)) << u64(8) | (rgb & u64(0xFF0000)) << u64(16)
                word = lanes * u64(np.int32(t * shade * f32(256) + f32(0.5))) >> u64(6) & _LANES
                packed[z + 1, y + 1, x + 1] = word | (u64(np.int32(t * f32(_FULL))) & _LANES) << u64(48)
                if seen:  # It counts on both sides of its centre.
                    for k in z >> _BRICK_BITS, z + 1 >> _BRICK_BITS:
                        for j in y >> _BRICK_BITS, y + 1 >> _BRICK_BITS:
                            bricks[u64(k), u64(j), u64(x >> _BRICK_BITS)] = 1
                            bricks[u64(k), u64(j), u64(x + 1 >> _BRICK_BITS)] = 1


@inlined
def _between(low: Any, high: Any, weight: Any) -> Any:
    return (low * (u64(64) - weight) + high * weight + _HALVES) >> u64(6) & _LANES


@inlined
def _voxel(packed: Any, x: Any, y: Any, z: Any) -> Any:
    """The red, green and blue times the tone, and the tone, each 0 to 1."""
    a, b, c = u64(np.int32(x * f32(64))), u64(np.int32(y * f32(64))), u64(np.int32(z * f32(64)))
    i, j, k, one = a >> u64(6), b >> u64(6), c >> u64(6), u64(1)
    a, b, c = a & u64(63), b & u64(63), c & u64(63)
    below = _between(
        _between(packed[k, j, i], packed[k, j, i + one], a),
        _between(packed[k, j + one, i], packed[k, j + one, i + one], a),
        b,
    )
    above = _between(
        _between(packed[k + one, j, i], packed[k + one, j, i + one], a),
        _between(packed[k + one, j + one, i], packed[k + one, j + one, i + one], a),
        b,
    )
    word, unit = np.int64(_between(below, above, c)), f32(1 / _FULL)
    red, green, blue = f32(word & _FULL), f32(word >> 16 & _FULL), f32(word >> 32 & _FULL)
    return red * unit, green * unit, blue * unit, f32(word >> 48) * unit


@inlined
def _height(heights: Any, x: Any, y: Any, z: Any) -> Any:
    i, j, k, one = u64(np.int32(x)), u64(np.int32(y)), u64(np.int32(z)), u64(1)
    a, b, c = x - f32(np.int32(x)), y - f32(np.int32(y)), z - f32(np.int32(z))
    h00 = heights[k, j, i] + a * (heights[k, j, i + one] - heights[k, j, i])
    h01 = heights[k, j + one, i] + a * (heights[k, j + one, i + one] - heights[k, j + one, i])
    k += one
    h10 = heights[k, j, i] + a * (heights[k, j, i + one] - heights[k, j, i])
    h11 = heights[k, j + one, i] + a * (heights[k, j + one, i + one] - heights[k, j + one, i])
    below = h00 + b * (h01 - h00)
    return below + c * (h10 + b * (h11 - h10) - below)


@inlined
def _height_near(heights: Any, x: Any, y: Any, z: Any) -> Any:
    """The same for a point that may be outside the block."""
    depth, rows, columns = heights.shape
    x, y, z = max(x, f32(0)), max(y, f32(0)), max(z, f32(0))
    return _height(heights, min(x, f32(columns - 1.01)), min(y, f32(rows - 1.01)), min(z, f32(depth - 1.01)))


@inlined
def _span(eye: Any, way: Any, limits: Any, corner: Any) -> Any:
    """From where to where a ray is within the limits and past the cut corner, and by which axis it enters."""
    first, last, face = f32(0), f32(FAR), 0
    for axis in range(3):
        one, other = (limits[0, axis] - eye[axis]) / way[axis], (limits[1, axis] - eye[axis]) / way[axis]
        if min(one, other) > first:
            first, face = min(one, other), axis
        last = min(last, max(one, other))
    if corner.size:  # The eye is in it.
        out, side = f32(FAR), 0
        for axis in range(3):
            reach = (corner[axis] - eye[axis]) / way[axis]
            if reach > 0 and reach < out:
                out, side = reach, axis
        if out > first:
            first, face = out, side
    return first, last, face


@inlined
def _spot(eye: Any, way: Any, at: Any, limits: Any) -> Any:
    """A point of a ray. Rounding cannot take it out of the block."""
    x = min(max(eye[0] + at * way[0], limits[0, 0]), limits[1, 0])
    y = min(max(eye[1] + at * way[1], limits[0, 1]), limits[1, 1])
    return x, y, min(max(eye[2] + at * way[2], limits[0, 2]), limits[1, 2])


@inlined
def _clear_for(bricks: Any, x: Any, y: Any, z: Any, way: Any) -> Any:
    """How far a ray goes on in an empty brick, or −1 if the brick is not empty."""
    i, j, k = np.int32(x) >> _BRICK_BITS, np.int32(y) >> _BRICK_BITS, np.int32(z) >> _BRICK_BITS
    if bricks[u64(k), u64(j), u64(i)]:
        return f32(-1)
    along_x = (f32((i + (way[0] > 0)) * BRICK) - x) / way[0]
    along_y = (f32((j + (way[1] > 0)) * BRICK) - y) / way[1]
    return max(min(along_x, along_y, (f32((k + (way[2] > 0)) * BRICK) - z) / way[2]), f32(0))


@inlined
def _ray(lens: Any, row: float, column: float) -> Any:
    """A pixel's unit vector, and the length along it of a unit of depth."""
    u, v, tiny = f32(column), f32(row), f32(1e-9)
    x = lens[0, 0] + u * lens[1, 0] + v * lens[2, 0]
    y = lens[0, 1] + u * lens[1, 1] + v * lens[2, 1]
    z = lens[0, 2] + u * lens[1, 2] + v * lens[2, 2]
    length = f32(math.sqrt(x * x + y * y + z * z))
    return ((x or tiny) / length, (y or tiny) / length, (z or tiny) / length), length


@inlined
def _through_layer(light: Any, layer: Any) -> Any:
    """`light` is the red, green and blue so far, and the share that still comes through."""
    word, unit = np.int64(layer), f32(1 / 255)
    red, green, blue = f32(word & 255) * unit, f32(word >> 8 & 255) * unit, f32(word >> 16 & 255) * unit
    share = light[3] * f32(word >> 24) * unit
    red, green, blue = share * red * red, share * green * green, share * blue * blue
    return light[0] + red, light[1] + green, light[2] + blue, light[3] - share


@inlined
def _richer(light: Any, white: Any) -> Any:
    """Hues that mix along a ray turn grey. This takes some of the grey out again, and adds `white`."""
    red, green, blue = light
    grey, top = f32(0.6) * min(red, green, blue), max(red, green, blue) + f32(1e-9)
    grey *= f32(1) - grey / (f32(0.6) * top) * f32(0.5)
    gain = top / (top - grey)
    return (red - grey) * gain + white, (green - grey) * gain + white, (blue - grey) * gain + white


@inlined
def _pixel(light: Any, ground: Any, glows: bool) -> Any:
    """As Qt's RGB32. Where a cloud `glows`, what is too bright for one channel turns it towards white."""
    red, green, blue, clear = light
    red, green, blue = red + clear * ground[0], green + clear * ground[1], blue + clear * ground[2]
    excess = max(red, green, blue) - f32(_KNEE)
    if glows and excess > 0:
        top = f32(_KNEE) + f32(1 - _KNEE) * excess / (excess + f32(1 - _KNEE))
        white = f32(0.5) * excess * excess / (excess * excess + f32(1))
        gain, white = (f32(1) - white) * top / (excess + f32(_KNEE)), white * top
        red, green, blue = red * gain + white, green * gain + white, blue * gain + white
    word = 255
    for channel in red, green, blue:
        word = word << 8 | int(f32(255) * f32(math.sqrt(min(channel, f32(1)))) + f32(0.5))
    return word


@compiled
def cloud(
    sight: Any, packed: Any, bricks: Any, matter: Any, step: float, layers: Any, out: Any, rows: Any
) -> None:
    """Fills `image` with the cloud among the `layers`, and `depths` with where it hides what is behind.

    `matter` is its opacity, and how much more light it gives than it stops. On a light ground it gives no
    more, and is so much denser.
    """
    eye, lens, limits, corner, ground = sight
    (counts, layer_depths, layer_colours), (image, depths) = layers, out
    opacity, radiance = matter
    glows, stride = ground[1] < 0.5, f32(step)
    strength, gain = f32(opacity * step * (1 if glows else radiance)), f32(radiance if glows else 1)
    for row in range(rows[0], image.shape[0], rows[1]):
        for column in range(image.shape[1]):
            way, length = _ray(lens, float(row), float(column))
            at, last, _ = _span(eye, way, limits, corner)
            light, layer, hidden = (f32(0), f32(0), f32(0), f32(1)), 0, f32(FAR)
            own, hot, stopped = (f32(0), f32(0), f32(0)), f32(0), f32(0)
            # Samples lie at the same distances on all rays, and the first has only its share of a step.
            weight = f32(1) - at / stride % f32(1)
            at += weight * stride
            while at < last and light[3] > _OPAQUE:
                x, y, z = _spot(eye, way, at, limits)
                clear = _clear_for(bricks, x, y, z, way)
                if clear >= 0:
                    at, weight = at + f32(np.int32(clear / stride) + 1) * stride, f32(1)
                    continue
                red, green, blue, tone = _voxel(packed, x, y, z)
                while layer < counts[row, column] and layer_depths[layer, row, column] * length < at:
                    light, layer = _through_layer(light, layer_colours[layer, row, column]), layer + 1
                share = strength * weight
                share *= light[3] / (f32(1) + share * tone * tone)
                glow = gain * share
                own = own[0] + glow * red * red, own[1] + glow * green * green, own[2] + glow * blue * blue
                hot += glow * (tone * tone) ** 4
                light = light[0], light[1], light[2], light[3] - share * tone * tone
                stopped += share * tone * tone
                if stopped > 0.45:
                    hidden = min(hidden, at)
                at, weight = at + stride, f32(1)
            own = _richer(own, f32(_HEAT) * hot) if glows else own
            light = light[0] + own[0], light[1] + own[1], light[2] + own[2], light[3]
            for rest in range(layer, counts[row, column]):
                light = _through_layer(light, layer_colours[rest, row, column])
            image[row, column], depths[row, column] = _pixel(light, ground, glows), hidden / length


@inlined
def _meeting(heights: Any, bricks: Any, eye: Any, way: Any, at: Any, last: Any, limits: Any) -> Any:
    """How far along a ray the surface is, or `FAR`. It is `at` itself where the ray starts inside."""
    first, stride = at, max(f32(0.6), last * f32(1e-4))
    while at < last:
        x, y, z = _spot(eye, way, at, limits)
        clear = _clear_for(bricks, x, y, z, way)
        if clear >= 0:
            at += clear + stride / f32(64)
            continue
        inner = _height(heights, x, y, z)
        if inner < 1:
            at += stride
        elif at == first:
            return at
        else:
            near = max(at - stride, first)
            x, y, z = _spot(eye, way, near, limits)
            outer = _height(heights, x, y, z)
            return near + (at - near) * max(f32(1) - outer, f32(1e-3)) / max(inner - outer, f32(1e-3))
    return f32(FAR)


@inlined
def _lit(packed: Any, heights: Any, spot: Any, way: Any, face: int, lighting: Any) -> Any:
    """The light from a spot of the surface or, if `face` is an axis, from one where it has been cut open."""
    (x, y, z), (lamps, reach) = spot, lighting
    red, green, blue, tone = _voxel(packed, x, y, z)
    scale, one = f32(1) / max(tone * tone, f32(1e-4)), f32(1)
    if face < 0:
        nx = _height_near(heights, x - reach, y, z) - _height_near(heights, x + reach, y, z)
        ny = _height_near(heights, x, y - reach, z) - _height_near(heights, x, y + reach, z)
        nz = _height_near(heights, x, y, z - reach) - _height_near(heights, x, y, z + reach)
    else:
        nx, ny, nz = -way[0] * f32(face == 0), -way[1] * f32(face == 1), -way[2] * f32(face == 2)
        scale *= f32(0.7) + f32(2.2) * tone * tone
    size = one / f32(math.sqrt(nx * nx + ny * ny + nz * nz) + 1e-20)
    nx, ny, nz = nx * size, ny * size, nz * size
    facing = max(-(nx * way[0] + ny * way[1] + nz * way[2]), f32(0))
    key = nx * lamps[0, 0] + ny * lamps[0, 1] + nz * lamps[0, 2]
    fill = max(nx * lamps[1, 0] + ny * lamps[1, 1] + nz * lamps[1, 2], f32(0))
    wrapped = max(key + f32(0.25), f32(0)) * f32(0.8)
    rim = (one - facing) * (one - facing) * (one - facing)
    scale *= (
        f32(0.08) + f32(0.95) * wrapped * wrapped + f32(0.25) * fill + f32(0.15) * facing + f32(0.3) * rim
    )
    sheen = max(nx * lamps[2, 0] + ny * lamps[2, 1] + nz * lamps[2, 2], f32(0)) * f32(face < 0)
    for _ in range(4):
        sheen *= sheen
    gleam = sheen * sheen
    shine = f32(0.05) * sheen + f32(0.45) * gleam * gleam * gleam * gleam
    return scale * red * red + shine, scale * green * green + shine, scale * blue * blue + shine


@inlined
def _at_an_edge(depths: Any, row: int, column: int) -> bool:
    here, jump = depths[row, column], f32(0)
    for other in max(row - 1, 0), min(row + 1, depths.shape[0] - 1):
        jump = max(jump, abs(depths[other, column] - here))
    for other in max(column - 1, 0), min(column + 1, depths.shape[1] - 1):
        jump = max(jump, abs(depths[row, other] - here))
    return bool(jump > _EDGE)


@compiled
def surface(
    sight: Any,
    packed: Any,
    bricks: Any,
    heights: Any,
    lighting: Any,
    layers: Any,
    again: bool,
    out: Any,
    rows: Any,
) -> None:
    """The lit surface among the `layers`, and its depths. Called `again`, it smooths the edges that it found.

    `lighting` is the directions of the key light, the fill light and the highlight, and the cells over which
    a slope is taken.
    """
    eye, lens, limits, corner, ground = sight
    (counts, layer_depths, layer_colours), (image, depths) = layers, out
    for row in range(rows[0], image.shape[0], rows[1]):
        for column in range(image.shape[1]):
            if again and not _at_an_edge(depths, row, column):
                continue
            total = 0
            for sample in range(4 if again else 1):
                way, length = _ray(lens, row + again * _ASIDE[sample], column + again * _ASIDE[sample + 1])
                first, last, face = _span(eye, way, limits, corner)
                at = _meeting(heights, bricks, eye, way, first, last, limits)
                light = f32(0), f32(0), f32(0), f32(1)
                for layer in range(counts[row, column]):
                    if layer_depths[layer, row, column] * length < at:
                        light = _through_layer(light, layer_colours[layer, row, column])
                if at < last:
                    spot, clear = _spot(eye, way, at, limits), light[3]
                    red, green, blue = _lit(packed, heights, spot, way, face if at == first else -1, lighting)
                    light = light[0] + clear * red, light[1] + clear * green, light[2] + clear * blue, f32(0)
                word = _pixel(light, ground, False)
                total += word & 0xFF00FF | (word & 0xFF00) << 24  # With room for each channel to grow.
                if not again:
                    depths[row, column] = at / length if at < last else FAR
            total >>= 2 * again
            image[row, column] = 0xFF000000 | total & 0xFF00FF | total >> 24 & 0xFF00
