"""The measurements, on signals whose answers are known."""

import numpy as np
import pytest

from sca_desktop.paper.measure import frequencies_from_minima, fringes_of, peak_of, spectrum_of

CYCLES = np.arange(0, 100_001, 100)
OMEGA = 0.00254


@pytest.mark.parametrize("centre", [0.3, 57.25, 99.4])
def test_a_peak_is_found_between_cells_and_across_the_seam(centre):
    x = np.arange(100)
    distance = (x - centre + 50) % 100 - 50
    probability = np.exp(-((distance / 10) ** 2)) * (1 + 0.02 * (-1) ** x)
    assert peak_of(probability) % 100 == pytest.approx(centre, abs=0.01)


def test_minima_give_the_frequency_finer_than_the_sampling():
    _, omega = frequencies_from_minima(np.abs(np.sin(OMEGA * CYCLES)), 100)
    assert len(omega) == 79
    np.testing.assert_allclose(omega, OMEGA, rtol=0.002)


def test_a_rectified_sine_has_its_first_line_at_its_own_frequency():
    omega, amplitude = spectrum_of(np.abs(np.sin(OMEGA * CYCLES)), 100)
    assert omega[amplitude.argmax()] == pytest.approx(OMEGA, rel=0.002)
    assert amplitude.max() == pytest.approx(4 / (3 * np.pi), rel=0.01)


def test_ripples_are_not_fringes():
    y = np.arange(300)
    pattern = np.sin(np.pi * y / 100) ** 2 + 0.1 * np.sin(y) ** 2 * (np.abs(y - 100) < 12)
    assert fringes_of(pattern).tolist() == [50, 150, 250]
