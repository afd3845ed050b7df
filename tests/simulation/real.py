"""Scenes in real units, and the textbook's answers to them."""

import numpy as np
from scipy import constants

from sca_desktop import Scene

HBAR = constants.hbar / constants.e * 1e15
MASS = constants.m_e / constants.e * 1e12
"""Of the electron, in eV fs²/nm²."""


def lab(size, time, *elements, origin=None, edges="wall", units=None, cell=None, **more):
    grid = {
        "size": list(size),
        "origin": origin or [-side / 2 for side in size],
        "edges": edges,
        "cell": cell,
    }
    units = {"system": "lab"} | (units or {})
    return Scene(units=units, grid=grid, run={"time": time}, elements=list(elements), **more)


def slab(low, high):
    return {"type": "rectangle", "center": [(low + high) / 2], "size": [high - low]}


def transmission(energy, layers, mass=1.0):
    """By transfer matrices, through layers of (width, potential) or (width, potential, mass)."""
    matrix = np.eye(2, dtype=complex)
    for width, height, *own in layers:
        m = mass * (own[0] if own else 1)
        q = np.sqrt(2 * m * MASS * (energy - height) + 0j) / HBAR
        matrix = (
            np.array(
                [
                    [np.cos(q * width), m * np.sin(q * width) / q],
                    [-q * np.sin(q * width) / m, np.cos(q * width)],
                ]
            )
            @ matrix
        )
    v = np.sqrt(2 * mass * MASS * energy) / HBAR / mass
    return 4 / abs(matrix[0, 0] + matrix[1, 1] + 1j * (matrix[1, 0] / v - v * matrix[0, 1])) ** 2


def packet_transmission(energy, sigma, layers, mass=1.0):
    k = np.sqrt(2 * mass * MASS * energy) / HBAR + np.linspace(-5, 5, 1501) / sigma
    weights = np.exp(-(np.linspace(-5, 5, 1501) ** 2))
    return np.average(
        [transmission((HBAR * one) ** 2 / (2 * mass * MASS), layers, mass) for one in k], weights=weights
    )


def scattering(energy, sigma, layers, mass=1.0, linger=0, **more):
    """A packet meets the layers, and has left them when the run ends. Detector T is beyond them.

    The run lasts for `linger` more widths of the packet, for a resonance to decay.
    """
    speed, elements, x = np.sqrt(2 * energy / (mass * MASS)), [], 0.0
    for width, height, *own in layers:
        elements.append({"type": "potential", "value": height, "shape": slab(x, x + width)})
        elements += [{"type": "medium", "mass": one, "shape": slab(x, x + width)} for one in own]
        x += width
    reach = (14 + linger) * sigma + x
    elements += [
        {"type": "packet", "center": [-5 * sigma], "sigma": sigma, "energy": energy},
        {"type": "detector", "name": "T", "shape": slab(x, reach)},
    ]
    return lab([2 * reach], ((12 + linger) * sigma + x) / speed, *elements, units={"mass": mass}, **more)
