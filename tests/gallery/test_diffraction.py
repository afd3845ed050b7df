"""Slits, obstacles and the patterns behind them."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import jn_zeros

from tests.gallery.running import HOPPING, density, peaks, run, slope, spread


def test_double_slit_fringes_are_wavelength_times_distance_over_separation_apart():
    fringes = peaks(run("double-slit").screens["Screen"]) - 199.5
    nearest = np.sort(np.abs(fringes))[:3]
    assert nearest[0] < 1
    # A lattice wave runs at sin k rather than k, which widens the pattern by 7%.
    assert nearest[1:] == approx(290 * slope(10, math.tau / 44), rel=0.04)
    assert nearest[1:] == approx(10 * 290 / 44, rel=0.12)


def test_single_slit_is_dark_where_its_edges_differ_by_a_wavelength():
    pattern = run("single-slit").screens["Screen"]
    dark = np.sort(np.abs(peaks(-pattern, 0.005) - 159.5))[:2]
    assert dark == approx(310 * slope(8, math.tau / 32), rel=0.05)


def test_grating_sends_its_orders_where_the_grating_equation_says():
    side = 340 * slope(6, math.tau / 16)
    assert peaks(run("grating").screens["Screen"], 0.2) - 239.5 == approx([-side, 0, side], abs=6)


def test_talbot_carpet_copies_the_slits_shifted_and_then_in_line():
    length = 2 * 40**2 / 5 * np.sinc(2 / 5)
    carpet = density(run("talbot-carpet"))
    slits = np.abs(np.arange(240) % 40 - 19.5) < 5
    shifted, in_line = (carpet[:, round(15 + share * length)] for share in (0.5, 1))
    assert np.corrcoef(shifted, np.roll(slits, 20))[0, 1] > 0.8
    assert np.corrcoef(in_line, slits)[0, 1] > 0.7


def test_poisson_spot_is_bright_in_the_middle_of_the_shadow():
    shadow = run("poisson-spot").screens["Screen"][42 - 12 : 42 + 13]
    assert shadow.argmax() == 12
    assert shadow[12] > 5 * shadow.min()


def test_round_hole_3d_has_the_dark_ring_of_the_airy_pattern():
    pattern = run("round-hole-3d").screens["Screen"]
    dark = np.sort(np.abs(peaks(-pattern, 0.002) - 36))[:2]
    assert dark == approx(46 * slope(5, jn_zeros(1, 1)[0] / 9), rel=0.08)


@pytest.mark.parametrize("phase", [0, 180])
def test_two_emitters_are_bright_where_their_paths_are_in_step(phase):
    bright = peaks(run("two-emitters", phase=phase).screens["Screen"], 0.3)
    difference = np.hypot(230, bright - 128.5) - np.hypot(230, bright - 170.5)
    assert difference / 14 == approx([-0.5, 0.5] if phase else [-1, 0, 1], abs=0.06)


@pytest.mark.parametrize("width", [6, 12])
def test_spreading_packet_widens_as_a_free_gaussian_does(width):
    expected = math.hypot(width, 2 * HOPPING * 800 / width)
    assert spread(run("spreading-packet", 800, width=width)) == approx(expected, rel=0.02)
