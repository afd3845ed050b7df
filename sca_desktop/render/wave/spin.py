"""The view that colours a wave by its spin."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import spin_density
from sca_desktop.render.frame import Legend
from sca_desktop.render.wave import colours
from sca_desktop.scene import direction_text, unit_vector
from sca_desktop.simulation import Snapshot

_KEY = ("-y", "+y", "-x", "+x", "-z", "+z")
_SWATCH = 40


def shows_spin(snapshot: Snapshot) -> bool:
    """Whether the view colours by spin, and there is one."""
    return snapshot.scene.view.mode == "spin" and snapshot.spinor is not None


def spins_of(waves: NDArray[Any]) -> NDArray[np.float32]:
    """ψ†σψ in each cell, as [part, ...], for components that are up and down in turn."""
    pairs = waves.astype(np.complex64, copy=False).reshape(-1, 2, *waves.shape[1:])
    return np.asarray(sum(map(spin_density, pairs[1:]), spin_density(pairs[0])))


def spin_colours(spins: NDArray[np.float32], amplitude: NDArray[Any], light: bool) -> NDArray[np.uint8]:
    """The RGBA colour of each cell's mean spin, at full strength."""
    radius = colours.BALL_RADIUS
    gain = radius / np.maximum(amplitude * amplitude, 1e-36)
    x, y, z = (np.rint(np.nan_to_num(part * gain).clip(-radius, radius)) + radius for part in spins)
    index = (x * (2 * radius + 1) + y) * (2 * radius + 1) + z
    return colours.channels(colours.spin_ball(light).take(index.astype(np.intp), mode="clip"))


def spin_image(
    spins: NDArray[np.float32], amplitude: NDArray[Any], tone: NDArray[np.float32], light: bool
) -> NDArray[np.uint8]:
    """Pixels with the colour of each cell's spin, as strong as its `tone`."""
    image, ground = spin_colours(spins, amplitude, light), _ground(light)
    strength = np.nan_to_num(tone * (2 - tone))
    for channel in range(3):
        image[..., channel] = ground[channel] + 0.5 + (image[..., channel] - ground[channel]) * strength
    return image


@cache
def _ground(light: bool) -> NDArray[np.float32]:
    return np.asarray(colours.channels(colours.sequential("print" if light else "ember")[:1])[0], np.float32)


@cache
def spin_legend(light: bool) -> Legend:
    """A swatch for each way along each axis."""
    spins = np.array([unit_vector(word) for word in _KEY], np.float32).T.repeat(_SWATCH, axis=1)
    ticks = tuple(((place + 0.5) / len(_KEY), direction_text(word)) for place, word in enumerate(_KEY))
    return Legend("Spin", spin_colours(spins, np.ones(spins.shape[1], np.float32), light), ticks)


def without_common_phase(spinor: NDArray[Any]) -> NDArray[Any]:
    """Up and down with the phase of up taken out, so that they change only as the spin does."""
    return np.asarray(spinor * np.exp(-1j * np.angle(spinor[0])))
