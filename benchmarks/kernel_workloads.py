"""The states and fields that the kernel is timed on."""

import math
from dataclasses import replace

import numpy as np

from sca_desktop.engine.fields import Fields

THETA = math.pi / 24


def noise(shape):
    """A state that fills the grid."""
    parts = np.random.default_rng(0).normal(size=(*shape, 2))
    return parts.view(complex)[..., 0]


def packet(size):
    """The packet of the paper's double slit, scaled to the grid."""
    y, x = np.ogrid[:size, :size]
    squared = (x - size / 4) ** 2 + (y - size / 2) ** 2
    return np.exp(-squared / (2 * (0.08 * size) ** 2) + 1j * math.pi / 5 * x)


def double_slit(size):
    """The paper's double slit, scaled to the grid."""
    y, x = (np.abs(u - (size - 1) / 2) * 500 / size for u in np.ogrid[:size, :size])
    walls = (x < 8) & ~((y > 10) & (y < 30))
    walls[:, 0] = True
    return Fields((size, size), "paper", reflectors=walls)


def solenoid():
    """The paper's solenoid behind the double slit: every bond has another phase."""
    y, x = np.mgrid[-250:250, -266:234]
    strength = 0.8 / THETA / np.maximum(x * x + y * y, 1)
    return replace(double_slit(500), phase=(-y * strength, x * strength))


def bowl(size):
    """A smooth potential: every bond has another value."""
    y, x = np.ogrid[:size, :size]
    return Fields((size, size), "paper", potential=0.2 * ((x / size - 0.5) ** 2 + (y / size - 0.5) ** 2))


def cube():
    """128³, with a ball of wall in the middle."""
    z, y, x = np.ogrid[-64:64, -64:64, -64:64]
    return Fields((128, 128, 128), "paper", reflectors=x * x + y * y + z * z < 16**2)


def interferometer():
    """Fields and probes like a drawn Mach-Zehnder: margins, slanted sheets and mirrors, a line of phase."""
    size, margin = 630, 64
    y, x = np.ogrid[:size, :size]
    depth_y, depth_x = (np.maximum(np.abs(u - 314.5) - (314.5 - margin), 0) / margin for u in (y, x))
    on_an_arm = np.abs(np.abs(x - 315) - 135) < 60
    mirrors = (np.abs(x - y) == 270) & on_an_arm
    fields = Fields(
        (size, size),
        periodic=(False, False),
        potential=0.1 * ((np.abs(x - y) <= 1) & on_an_arm),
        damping=0.04 * (depth_x**2 + depth_y**2),
        phase=(0.0, math.pi * ((y == 300) & (x > 300))),
        cuts=(mirrors, mirrors),
    )
    probed = np.zeros(fields.shape, bool)
    probed[margin:-margin, 550] = probed[500:560, 410:490] = probed[410:490, 480:540] = True
    return fields, np.flatnonzero(probed)


def oscillator(stretches, every):
    """The paper's adiabatic oscillator from the start of its ramp: fields, and a potential per stretch."""
    stiffness = 2.18e-7 * (1 + 0.00002 * every * np.arange(stretches))
    return Fields((400,), "paper"), stiffness[:, None] / 2 * (np.arange(400) - 200) ** 2
