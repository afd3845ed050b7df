import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sca_desktop import Simulation, TimeSeries, load_scene
from tests.gallery.running import HOPPING, peaks, run

SLOW = pytest.mark.slow


def spins(name, every, **parameters):
    series = TimeSeries(every=every)
    Simulation(load_scene(f"gallery/{name}").with_parameters(parameters)).run(observers=series)
    return series.time, series.observables["spin"]


@pytest.mark.parametrize("tilt", [60, pytest.param(90, marks=SLOW), pytest.param(180, marks=SLOW)])
def test_stern_gerlach_sends_the_cosine_squared_of_half_the_tilt_up(tilt):
    up = math.cos(math.radians(tilt / 2)) ** 2
    assert run("stern-gerlach", tilt=tilt).detectors == pytest.approx({"Up": up, "Down": 1 - up}, abs=0.012)


@pytest.mark.parametrize("turn", [90, pytest.param(0, marks=SLOW), pytest.param(60, marks=SLOW)])
def test_stern_gerlach_chain_forgets_z_as_far_as_the_middle_magnet_is_turned(turn):
    kept = math.cos(math.radians(turn / 2)) ** 2
    expected = {"−z": 1 / 2, "−x": (1 - kept) / 2, "Up": kept**2 / 2, "Down": kept * (1 - kept) / 2}
    assert run("stern-gerlach-chain", turn=turn).detectors == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("field", "tilt"), [(0.01, 70), (0.017, 120)])
def test_larmor_precession_goes_round_a_cone_at_the_rate_of_the_field(field, tilt):
    time, spin = spins("larmor-precession", 100, field=field, tilt=tilt)
    assert_allclose(
        spin[:, 0] + 1j * spin[:, 1], math.sin(math.radians(tilt)) * np.exp(1j * field * time), atol=1e-9
    )
    assert_allclose(spin[:, 2], math.cos(math.radians(tilt)), atol=1e-9)


@pytest.mark.parametrize("detuning", [0, -0.004])
def test_rabi_flopping_follows_rabis_formula(detuning):
    time, spin = spins("rabi-flopping", 100, detuning=detuning)
    rate = math.hypot(0.004, detuning)
    assert_allclose((1 - spin[:, 2]) / 2, (0.004 / rate * np.sin(rate * time / 2)) ** 2, atol=0.005)


@pytest.mark.parametrize(("wait", "pulse"), [(600, 180), (400, 180), (600, 0)])
def test_spin_echo_returns_after_twice_the_wait(wait, pulse):
    time, spin = spins("spin-echo", 50, wait=wait, pulse=pulse)
    # The two spins are pushed apart in momentum and in place, and the mean spin is their overlap.
    since = (time - wait).clip(0) * (pulse == 180)
    kick, way = 5e-5 * (time - 2 * since), HOPPING * 5e-5 * (time**2 - 2 * since**2)
    drift = way - 2 * HOPPING * kick * time
    overlap = np.exp(-((kick * 130) ** 2 + (drift / 130) ** 2) / 4)
    assert_allclose(spin[time != wait, 0], overlap[time != wait], atol=0.005)
    assert (spin[time == 2 * wait, 0] > 0.99) == (pulse == 180)


@pytest.mark.parametrize("turn", [360, 720, *(pytest.param(turn, marks=SLOW) for turn in (0, 180, 270))])
def test_spin_turned_once_has_changed_its_sign(turn):
    detectors, to_a = run("spin-turned-once", turn=turn).detectors, math.cos(math.radians(turn / 4)) ** 2
    assert detectors == pytest.approx({"A": to_a, "B": 1 - to_a}, abs=0.04)


def contrast(pattern):
    middle = pattern[140:200]
    return np.ptp(middle) / (middle.max() + middle.min())


def test_quantum_eraser_brings_back_the_fringes_that_the_marks_took():
    screens = run("quantum-eraser").screens
    assert contrast(screens["Any spin"]) < 0.1
    assert contrast(screens["Analysed"]) > 0.9
    assert np.abs(peaks(screens["Analysed"]) - 169.5).min() < 1


@SLOW
def test_quantum_eraser_has_antifringes_for_down_and_plain_fringes_without_marks():
    down = run("quantum-eraser", analyser=180).screens["Analysed"]
    assert down[169] < 0.02 * down.max()
    assert contrast(run("quantum-eraser", marking=0).screens["Any spin"]) > 0.9
    assert contrast(run("quantum-eraser", analyser=90).screens["Analysed"]) < 0.2
