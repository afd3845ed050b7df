"""Scattering and trapping by potentials."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh_tridiagonal

from tests.gallery.running import HOPPING, THETA, centre, density, run

ENERGY = 0.0131
"""Of a wave of 20 cells; the scenes give their heights in this unit."""


def transmission(potential, sigma):
    """Of a packet of wavelength 20, by the transfer matrix for V as the bonds smooth it."""
    k = math.tau / 20 + np.linspace(-4, 4, 401) / sigma
    energy = 2 * HOPPING * (1 - np.cos(k))
    here, beyond = np.ones_like(k, complex), np.exp(1j * k)
    for value in [*np.convolve(potential, [0.25, 0.5, 0.25])[::-1], 0]:
        here, beyond = (2 + (value - energy) / HOPPING) * here - beyond, here
    incoming = (beyond - here * np.exp(-1j * k)) / (2j * np.sin(k))
    return np.average(np.abs(incoming) ** -2, weights=np.exp(-(((k - math.tau / 20) * sigma) ** 2)))


@pytest.mark.parametrize("width", [6, 12, 18])
def test_tunnelling_follows_the_transfer_matrix(width):
    passed = run("tunnelling", width=width).detectors["Transmitted"]
    assert passed == approx(transmission([1.3 * ENERGY] * width, 50), rel=0.05)


def test_double_barrier_passes_more_than_one_barrier_only_at_resonance():
    barrier = [1.6 * ENERGY] * 4
    assert transmission(barrier, 120) < 0.5
    for gap in (14.6, 24.6):
        assert run("double-barrier", gap=gap).detectors["Transmitted"] > 0.75
    detuned = run("double-barrier", gap=20).detectors["Transmitted"]
    assert detuned == approx(transmission(barrier + [0] * 20 + barrier, 120), rel=0.08)
    assert detuned < 0.12


@pytest.mark.parametrize("height", [0.7, -2])
def test_step_reflects_by_the_mismatch_of_wave_numbers(height):
    ratio = math.sqrt(1 - height)
    reflected = run("step", 6000, height=height).detectors["Reflected"]
    assert reflected == approx(((1 - ratio) / (1 + ratio)) ** 2, rel=0.25)


def test_step_above_the_energy_reflects_everything():
    assert run("step", 6000, height=1.5).detectors["Reflected"] > 0.99


def test_bragg_reflection_needs_the_bragg_condition():
    assert run("bragg-reflection").detectors["Reflected"] > 0.9
    assert run("bragg-reflection", spacing=5).detectors["Passed"] > 0.9


@pytest.mark.parametrize("force", [0.0024, 0.0048])
def test_bloch_oscillation_has_the_period_and_swing_of_the_band(force):
    period = math.tau / force
    simulation, path = run("bloch-oscillation", 0, force=force), []
    for step in range(1, 41):
        simulation.step(round(period * step / 40) - simulation.cycle)
        path.append(centre(simulation)[0])
    assert np.ptp(path) == approx(4 * THETA / force, rel=0.02)
    assert path[-1] == approx(240, abs=0.5)


def test_anderson_localisation_stops_a_packet_that_would_leave():
    simulation = run("anderson-localisation", 15_000)
    halfway = simulation.detectors["Near the start"]
    simulation.step(15_000)
    assert simulation.detectors["Near the start"] == approx(halfway, abs=0.08)
    assert halfway > 0.65
    assert run("anderson-localisation", 15_000, disorder=0).detectors["Near the start"] < 0.001


@pytest.mark.parametrize("hill", [1.2, 1.8])
def test_double_well_tunnels_in_the_time_that_its_splitting_sets(hill):
    potential = 0.001 * hill * np.minimum((((np.arange(220) - 109.5) / 40) ** 2 - 1) ** 2, 4)
    even, odd = eigh_tridiagonal(potential, np.full(219, -HOPPING), eigvals_only=True)[:2]
    crossing = math.pi / (odd - even)
    simulation = run("double-well", crossing / 2, hill=hill)
    assert simulation.detectors["Right"] == approx(0.5, abs=0.05)
    simulation.step(simulation.cycle)
    assert simulation.detectors["Right"] > 0.95
    assert run("double-well", crossing, hill=hill, tilt=0.2).detectors["Right"] < 0.1


def test_moving_wall_sends_the_packet_off_at_twice_its_speed():
    simulation = run("moving-wall", 7000)
    before = centre(simulation)[0]
    simulation.step(1000)
    assert (centre(simulation)[0] - before) / 1000 == approx(2 * 0.04, rel=0.03)
    assert density(simulation)[:370].sum() < 1e-3
