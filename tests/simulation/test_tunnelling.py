"""Tunnelling through a sharp barrier, at a quarter of the usual θ and V."""

import math

import numpy as np
import pytest

from tests.simulation.parts import THETA, box, packet, run, scene, shaped, speed

SIGMA, WAVELENGTH = 60, 10


def transfer_matrix(potential, theta):
    """The transmission of the packet through V as the bonds smooth it."""
    offsets = np.linspace(-4, 4, 201)
    k = math.tau / WAVELENGTH + offsets / SIGMA
    here, beyond = np.ones_like(k, complex), np.exp(1j * k)
    for value in [*np.convolve(potential, [0.25, 0.5, 0.25]), 0]:
        here, beyond = (2 * np.cos(k) + value / theta) * here - beyond, here
    incoming = (beyond - here * np.exp(-1j * k)) / (2 * np.sin(k))
    return np.average(np.abs(incoming) ** -2, weights=np.exp(-(offsets**2)))


@pytest.mark.parametrize(("height", "width"), [(0.1, 2), (0.1, 4), (0.1, 8), (0.06, 6), (0.2, 3)])
def test_a_detector_behind_a_barrier_reads_what_the_transfer_matrix_passes(height, width):
    theta = THETA / 4
    barrier = shaped("potential", box((599.5 + width / 2,), (width,)), value=height / 4)
    behind = shaped("detector", box((1000,), (100,)), name="passed", absorbing=True)
    setup = scene((1100,), packet((300,), SIGMA, WAVELENGTH), barrier, behind, theta=theta)
    passed = run(setup, 1200 / speed(WAVELENGTH, theta)).detectors["passed"]
    assert passed == pytest.approx(transfer_matrix([height / 4] * width, theta), rel=0.04)
