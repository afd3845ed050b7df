"""Focusing and guiding."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.gallery.running import density, run


def brightest(simulation):
    weights = density(simulation)
    return np.unravel_index(weights.argmax(), weights.shape)[::-1]


@pytest.mark.parametrize("focal_length", [140, 200])
def test_lens_focuses_at_its_focal_length(focal_length):
    simulation = run("lens", focal_length=focal_length)
    x, y = brightest(simulation)
    assert x - 80 == approx(focal_length, rel=0.12)
    assert y == approx(129.5, abs=1)
    assert density(simulation)[y, x] > 8 * density(simulation)[100:160, 30:50].mean()


@pytest.mark.parametrize("focal_length", [80, 120])
def test_parabolic_mirror_gathers_the_packet_at_its_focus(focal_length):
    simulation = run("parabolic-mirror", 0, focal_length=focal_length)
    start = density(simulation).max()
    simulation.step(round((190 + focal_length) / 0.157))
    assert math.dist(brightest(simulation), (320 - focal_length, 159.5)) < 10
    assert density(simulation).max() > 5 * start


def test_elliptic_room_gathers_the_wave_at_the_other_focus():
    crossing = 300 / 0.134 - 100
    simulation = run("elliptic-room", crossing)
    assert math.dist(brightest(simulation), (249.5, 124.5)) < 3
    assert density(simulation).max() > 3 * density(run("elliptic-room", crossing, offset=40)).max()


def test_waveguide_delivers_round_gentle_bends_only():
    assert run("waveguide").detectors["Delivered"] > 0.9
    assert run("waveguide", bend=150).detectors["Delivered"] < 0.4
    assert run("waveguide", depth=0).detectors["Delivered"] < 0.2
