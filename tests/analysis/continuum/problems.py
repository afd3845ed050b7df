"""Seeded random problems with closed forms: barriers, wells, round and triangular billiards, and rings."""

import numpy as np

from sca_desktop import converge
from tests.analysis.continuum.references import disc, natural, outside, ring_levels
from tests.simulation.real import HBAR, MASS, packet_transmission, scattering


def layer(random, heights, widths):
    energy, mass = 10 ** random.uniform(-1.5, 1), 10 ** random.uniform(-1, 0.3)
    wavelength = 2 * np.pi * HBAR / np.sqrt(2 * mass * MASS * energy)
    layers = [(wavelength * random.uniform(*widths), energy * random.uniform(*heights))]
    sigma = wavelength * random.uniform(3, 6)
    scene = scattering(energy, sigma, layers, mass, linger=3)
    return scene, None, [packet_transmission(energy, sigma, layers, mass)]


def barrier(random):
    return layer(random, (0.5, 2), (0.1, 0.9))


def well(random):
    return layer(random, (-8, -0.5), (0.1, 1.2))


def round_billiard(random):
    radius, center = random.uniform(0.7, 0.93), random.uniform(-0.05, 0.05, 2).tolist()
    return natural([2, 2], 1, outside(disc(center, radius))), 3, ring_levels(0, radius, 0, 3)


def triangle(random):
    """Equilateral, or half a square, turned by any angle."""
    radius, turn = random.uniform(0.8, 0.97), random.uniform(0, 2 * np.pi)
    if random.random() < 0.5:
        angles, levels = (
            np.array([0, 2, 4]) * np.pi / 3,
            8 * np.pi**2 / (27 * radius**2) * np.array([3, 7, 7]),
        )
    else:
        angles, levels = np.array([0, 1, 2]) * np.pi / 2, np.pi**2 / (4 * radius**2) * np.array([5, 10, 13])
    points = radius * np.column_stack([np.cos(angles + turn), np.sin(angles + turn)])
    return natural([2, 2], 1, outside({"type": "polygon", "points": points.tolist()})), 3, levels


def ring(random):
    outer, center = random.uniform(0.8, 0.93), random.uniform(-0.05, 0.05, 2).tolist()
    inner, flux = outer * random.uniform(0.25, 0.65), random.uniform(-1, 1)
    solenoid = {"type": "solenoid", "center": center, "flux": flux, "radius": inner, "shielded": True}
    return natural([2, 2], 1, outside(disc(center, outer)), solenoid), 3, ring_levels(inner, outer, flux, 3)


KINDS = barrier, well, round_billiard, triangle, ring


def trial(seed):
    """The worst error of a problem's numbers over their bars, and their widest bar over their value."""
    scene, states, truth = KINDS[seed % len(KINDS)](np.random.default_rng(seed))
    found = converge(scene, states=states, budget=600)
    estimates = found.energies if states else found.detectors.values()
    pairs = list(zip(estimates, truth, strict=True))
    return max(abs(one.value - right) / one.error for one, right in pairs), max(
        one.error / right for one, right in pairs
    )
