"""The dispersion formulas describe the automaton itself."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sca_desktop.engine.automaton import Automaton
from sca_desktop.engine.dispersion import frequency, group_velocity

ORDERS = ["symmetric", "alternating", "fixed"]
THETA = math.pi / 24


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("theta", [THETA, 0.7])
def test_frequencies_are_the_eigenphases_of_two_cycles(order, theta):
    size = 14
    columns = []
    for psi in np.eye(size):
        automaton = Automaton(psi, theta=theta, order=order)
        automaton.step(2)
        columns.append(automaton.psi)
    found = np.linalg.eigvals(np.array(columns).T)
    expected = np.exp(-2j * frequency(2 * np.pi * np.arange(size) / size, theta, order))
    assert_allclose(np.sort(np.angle(found * 1j)), np.sort(np.angle(expected * 1j)), atol=1e-12)


@pytest.mark.parametrize("order", ORDERS)
def test_group_velocity_is_the_slope_of_the_frequency(order):
    k = np.linspace(-4, 4, 41)
    slope = (frequency(k + 1e-6, 0.3, order) - frequency(k - 1e-6, 0.3, order)) / 2e-6
    assert_allclose(group_velocity(k, 0.3, order), slope, atol=1e-8)


def test_the_papers_top_speed():
    assert group_velocity(math.pi / 2, THETA, "alternating") == pytest.approx(0.2588, abs=5e-5)
