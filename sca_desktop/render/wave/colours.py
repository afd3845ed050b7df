"""Colour maps, laid out in Björn Ottosson's perceptual space Oklab. A table holds packed RGBA pixels."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

PackedPixels = NDArray[np.uint32]
Stops = tuple[tuple[float, float, float], ...]
"""Evenly spaced colours, as lightness, chroma and hue in degrees."""

SHADES = 1024
DISC_RADIUS = 192
BALL_RADIUS = 20

_NIGHT = (0.15, 0.025, 275.0)
_WHITE = (1.0, 0.0, 275.0)

# Lightness changes in even steps, so that the order of the values survives any kind of colour blindness.
_SEQUENTIAL: dict[str, Stops] = {
    "ember": (
        _NIGHT,
        (0.27, 0.115, 285),
        (0.39, 0.165, 310),
        (0.51, 0.19, 350),
        (0.63, 0.195, 22),
        (0.75, 0.17, 55),
        (0.87, 0.145, 86),
        (0.99, 0.045, 102),
    ),
    "ocean": (
        _NIGHT,
        (0.32, 0.12, 270),
        (0.49, 0.14, 252),
        (0.66, 0.125, 222),
        (0.83, 0.12, 185),
        (0.99, 0.02, 160),
    ),
    "forest": (
        _NIGHT,
        (0.31, 0.08, 265),
        (0.47, 0.08, 215),
        (0.63, 0.125, 168),
        (0.79, 0.18, 135),
        (0.95, 0.16, 105),
    ),
    "grey": ((0.13, 0, 0), _WHITE),
    "print": (
        _WHITE,
        (0.85, 0.085, 85),
        (0.70, 0.15, 42),
        (0.55, 0.18, 0),
        (0.40, 0.15, 315),
        (0.25, 0.1, 280),
    ),
    # A qualitative map: each band is a contour. Light blue is nothing, and white is the most.
    "paper": (
        (0.87, 0.05, 232),
        (0.58, 0.13, 248),
        (0.85, 0.12, 132),
        (0.60, 0.16, 145),
        (0.80, 0.11, 20),
        (0.59, 0.2, 27),
        (0.84, 0.12, 74),
        (0.72, 0.17, 55),
        (0.79, 0.07, 312),
        (0.52, 0.15, 303),
        (0.95, 0.11, 105),
        _WHITE,
    ),
}

_LAB_TO_CONES = np.array(
    [[1, 0.3963377774, 0.2158037573], [1, -0.1055613458, -0.0638541728], [1, -0.0894841775, -1.2914855480]]
)
_CONES_TO_RGB = np.array(
    [
        [4.0767416621, -3.3077115913, 0.2309699292],
        [-1.2684380046, 2.6097574011, -0.3413193965],
        [-0.0041960863, -0.7034186147, 1.7076147010],
    ]
)


def has_light_ground(name: str) -> bool:
    """Whether the map shows an empty cell in a light colour."""
    return _SEQUENTIAL[name][0][0] > 0.5


def channels(pixels: PackedPixels) -> NDArray[np.uint8]:
    """Packed pixels as the same memory with a last axis of R, G, B and A."""
    return np.ascontiguousarray(pixels)[..., None].view(np.uint8)


@cache
def sequential(name: str) -> PackedPixels:
    """The shades of a named colour map, from an empty cell's to the fullest."""
    along = np.linspace(0, 1, SHADES)
    if name == "paper":
        steps = len(_SEQUENTIAL[name])
        along = np.floor(along**0.8 * steps).clip(0, steps - 1) / (steps - 1)
    return _packed(_blend(_SEQUENTIAL[name], along))


@cache
def diverging(light: bool) -> PackedPixels:
    """The shades for signed values: blue below 0 and red above, equally light at equal distances."""
    stops: Stops
    if light:
        stops = (0.36, 0.13, 262), (0.68, 0.13, 245), _WHITE, (0.68, 0.16, 38), (0.36, 0.14, 20)
    else:
        cold = (0.95, 0.05, 205), (0.82, 0.12, 220), (0.66, 0.16, 245), (0.45, 0.16, 262)
        warm = (0.45, 0.16, 22), (0.66, 0.19, 38), (0.82, 0.14, 68), (0.95, 0.07, 92)
        stops = *cold, _NIGHT, *warm
    return _packed(_blend(stops, np.linspace(0, 1, SHADES + 1)))


@cache
def phase_disc(light: bool) -> PackedPixels:
    """The colours of the complex numbers in the unit disc, indexed [imaginary, real]."""
    side = np.linspace(-1, 1, 2 * DISC_RADIUS + 1)
    radius = np.hypot(side, side[:, None]).clip(0, 1)[..., None]
    hue = np.arctan2(side[:, None], side) + np.radians(25)
    # Green is lighter than red, so that eyes which confuse the two still see a full circle.
    lightness = (0.66 if light else 0.75) - 0.07 * np.cos(hue)
    rim = np.stack([lightness, 0.165 * np.cos(hue), 0.165 * np.sin(hue)], axis=-1)
    ground = _blend((_WHITE if light else _NIGHT,), np.zeros(1))[0]
    # Colour comes up before lightness does, or a faint wave's stripes would blur into grey.
    return _packed(ground + (rim - ground) * (1 - (1 - radius) ** np.array([1.6, 2.4, 2.4])))


@cache
def spin_ball(light: bool) -> PackedPixels:
    """The colours of the mean spins in the unit ball, indexed [x, y, z].

    Up is orange and down is blue, which all eyes tell apart; +x is green and −x pink; +y is pale and −y dull.
    """
    side = np.linspace(-1, 1, 2 * BALL_RADIUS + 1)
    x, y, z = np.meshgrid(side, side, side, indexing="ij")
    chroma = 0.17 * (z + 1j * x) * np.exp(1j * np.radians(58))
    lightness = (0.6 + 0.2 * y if light else 0.75 + 0.21 * y) + 0.04 * x
    return _packed(np.stack([lightness, chroma.real, chroma.imag], axis=-1))


def _blend(stops: Stops, along: NDArray[Any]) -> NDArray[np.float64]:
    lightness, chroma, hue = np.array(stops, float).T
    lab = lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue))
    return np.stack([np.interp(along, np.linspace(0, 1, len(stops)), part) for part in lab], axis=-1)


def _packed(lab: NDArray[np.float64]) -> PackedPixels:
    cones = np.einsum("ij,...j", _LAB_TO_CONES, lab)
    linear = np.einsum("ij,...j", _CONES_TO_RGB, cones * cones * cones).clip(0, 1)
    rgba = np.full((*lab.shape[:-1], 4), 255, np.uint8)
    rgba[..., :3] = np.round(
        255 * np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    )
    return rgba.view(np.uint32)[..., 0]
