import math

import pytest
from pytest import approx

from tests.gallery.running import THETA, density, run


@pytest.mark.parametrize(("flux", "shift"), [(0, 0), (0.25, 0), (0.5, 0), (1, 0), (0, 1), (0, 3)])
def test_mach_zehnder_exits_follow_the_phase_between_the_paths(flux, shift):
    exits = run("mach-zehnder", flux=flux, shift=shift).detectors
    share = math.cos(math.pi * (flux + shift / 6)) ** 2
    assert (exits["A"], exits["B"]) == approx((share, 1 - share), abs=0.04)


@pytest.mark.parametrize("shift", [0, 1, 2])
def test_michelson_exit_follows_twice_the_shift_of_the_mirror(shift):
    share = math.cos(math.tau * shift / 8) ** 2
    exits = run("michelson", shift=shift).detectors
    assert (exits["Exit"], exits["Back"]) == approx((share, 1 - share), abs=0.04)


@pytest.mark.parametrize("rotation", [0, 0.6, 1.2])
def test_sagnac_phase_is_rotation_times_area(rotation):
    phase = 2 * math.radians(rotation) / 1000 * 105.5**2 / THETA
    exits = run("sagnac", rotation=rotation).detectors
    assert exits["Exit"] / sum(exits.values()) == approx(math.sin(phase / 2) ** 2, abs=0.07)


def test_fabry_perot_resonates_every_half_wavelength():
    free = run("fabry-perot", reflectance=0).detectors["Through"]
    resonant = run("fabry-perot")
    assert resonant.detectors["Through"] > 0.6 * free
    assert density(resonant)[100, 121:155].max() > 8 * density(resonant)[100, 200]
    assert run("fabry-perot", gap=29.6).detectors["Through"] > 0.6 * free
    between = run("fabry-perot", gap=32.6).detectors["Through"]
    assert between / free == approx((0.2 / 1.8) ** 2, abs=0.01)


def test_aharonov_bohm_ring_shuts_at_half_a_quantum_and_opens_at_a_whole_one():
    none, half, whole = (run("aharonov-bohm-ring", flux=flux).detectors["Outlet"] for flux in (0, 0.5, 1))
    assert none > 0.5
    assert half < 1e-4 * none
    assert whole == approx(none, rel=1e-3)


def test_aharonov_bohm_double_slit_loses_its_middle_fringe_at_half_a_quantum():
    half, whole = (run("aharonov-bohm-double-slit", flux=flux).screens["Screen"] for flux in (0.5, 1))
    assert whole.argmax() in (159, 160)
    assert half[160] < 0.01 * whole[160]
