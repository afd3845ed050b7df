"""Runs a gallery scene, and the lattice's theory that its tests share."""

import math

import numpy as np
from scipy.signal import find_peaks

from sca_desktop import Simulation, load_scene

THETA = math.pi / 24
HOPPING = math.tan(2 * THETA) / 2
"""ω = HOPPING · k² for long waves: the finite step makes it 2% more than θ."""


def run(name, cycles=None, **parameters):
    """To the end of the scene's run, unless `cycles` is given."""
    simulation = Simulation(load_scene(f"gallery/{name}").with_parameters(parameters))
    simulation.step(simulation.scene.run.cycles if cycles is None else round(cycles))
    return simulation


def density(simulation):
    return np.abs(simulation.psi) ** 2


def centre(simulation):
    """⟨x⟩, ⟨y⟩ and so on."""
    weights = density(simulation)
    return np.array([np.average(axis, weights=weights) for axis in np.indices(weights.shape)[::-1]])


def spread(simulation):
    """The σ along x of the Gaussian packet with the same variance."""
    weights = density(simulation)
    offsets = np.indices(weights.shape)[-1] - centre(simulation)[0]
    return math.sqrt(2 * np.average(offsets**2, weights=weights))


def distances(simulation, x, y):
    rows, columns = np.indices(simulation.psi.shape)
    return np.hypot(columns - x, rows - y)


def peaks(pattern, prominence=0.1):
    return find_peaks(pattern, prominence=prominence * np.ptp(pattern))[0]


def slope(wavelength, across):
    """dy/dx of a ray whose wave number along y is `across`. On a lattice, velocity follows sin k."""
    cosine = 1 + math.cos(math.tau / wavelength) - math.cos(across)
    return math.sin(across) / math.sqrt(1 - cosine**2)
