"""The error bar is honest, and is written with sensible digits."""

import math

import numpy as np
import pytest

from sca_desktop.analysis.continuum.estimates import with_error
from sca_desktop.analysis.continuum.extrapolation import extrapolated
from tests.analysis.continuum.problems import trial

CELLS = 1.4 ** -np.arange(6.0)


@pytest.mark.parametrize("seed", range(5))
def test_a_problem_of_each_kind_lies_within_twice_its_bar(seed):
    miss, bar = trial(seed)
    assert miss <= 2
    assert bar < 0.005


@pytest.mark.slow
def test_a_hundred_random_problems():
    misses, bars = np.array([trial(seed) for seed in range(100)]).T
    assert np.count_nonzero(misses <= 2) >= 95
    assert np.median(bars) < 0.002


def test_two_runs_give_no_bar():
    assert extrapolated(CELLS[:2], 1 + CELLS[:2, None] ** 2, 1.0)[1] == math.inf


@pytest.mark.parametrize("runs", [3, 4, 6])
@pytest.mark.parametrize("order", [0.7, 1, 4 / 3, 2, 3])
def test_an_error_of_any_order_is_covered(order, runs):
    value, error = extrapolated(CELLS[:runs], 1 + 0.1 * CELLS[:runs, None] ** order, 1.0)
    assert abs(value - 1) <= 2 * error < 0.5


def test_a_steady_order_is_used():
    value, _ = extrapolated(CELLS, 1 + 0.1 * CELLS[:, None] ** (4 / 3), 1.0)
    assert value == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("runs", [3, 4, 6])
@pytest.mark.parametrize("noise", [0.03, 0.3])
def test_noise_from_the_sampling_of_edges_is_covered(noise, runs):
    factors = 1 + noise * np.random.default_rng(0).uniform(-1, 1, (runs, 4000))
    value, error = extrapolated(CELLS[:runs], 1 + 0.1 * factors * CELLS[:runs, None] ** 2, 1.0)
    assert np.mean(np.abs(value - 1) <= 2 * error) > 0.95


def test_a_value_that_still_grows_manyfold_has_no_bar():
    assert extrapolated(CELLS[:3], np.array([[1e-12], [1e-10], [1e-8]]), 1.0)[1] == math.inf


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((0.013812, 0.0001, "%", 100), "1.38% ± 0.01"),
        ((0.0142927, 5.2e-6), "0.014293 ± 0.000006"),
        ((-13.61, 0.14), "-13.6 ± 0.2"),
        ((3.2e-7, 2e-9), "3.20e-7 ± 0.02e-7"),
        ((0.5, math.inf), "0.500 ± ?"),
        ((1e-15, 1e-9), "0 ± 1e-9"),
        ((math.nan, math.inf), "unknown"),
    ],
)
def test_digits(numbers, text):
    assert with_error(*numbers) == text
