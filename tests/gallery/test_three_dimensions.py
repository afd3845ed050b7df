"""The scenes in 3D against their theory."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import special

from sca_desktop import Scene, SceneError, Simulation
from sca_desktop.lattice import in_cells
from tests.gallery.running import THETA, density, run
from tests.gallery.test_textbook import problem


def test_airy_pattern_on_the_plane_is_that_of_a_round_hole():
    pattern, k, radius, distance = run("airy-pattern").screens["Screen"], math.tau / 5, 9, 48.5
    # On a lattice velocity follows sin k, so this wave vector is that which reaches each point.
    up, along = (np.indices(pattern.shape) - 35) / distance
    kx = np.full(pattern.shape, k)
    for _ in range(60):
        ky, kz = np.arcsin(along * np.sin(kx)), np.arcsin(up * np.sin(kx))
        kx = (kx + np.arccos(np.clip(2 + math.cos(k) - np.cos(ky) - np.cos(kz), -1, 1))) / 2
    x = radius * np.hypot(ky, kz) + 1e-9
    airy = (2 * special.j1(x) / x) ** 2 / (1 + up**2 + along**2)
    assert pattern / pattern.max() == approx(airy, abs=0.06)
    for way in (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1):
        line = tuple(35 + step * np.arange(33) for step in way)
        dark = np.flatnonzero(np.diff(pattern[line]) > 0)[0]
        assert x[line][dark] == approx(special.jn_zeros(1, 1)[0], rel=0.08)


@pytest.mark.parametrize(
    ("field", "sideways"), [(0.02, 0.9), pytest.param(0.013, 0.6, marks=pytest.mark.slow)]
)
def test_magnetic_spiral_climbs_the_classical_helix(field, sideways):
    heights, weights = np.arange(128), density(run("magnetic-spiral", 150, field=field, sideways=sideways))
    speed = 2 * THETA * math.sin(1.13)
    assert np.average(heights, weights=weights.sum(axis=(1, 2))) == approx(50 + 150 * speed, abs=2)
    y, x = np.indices(weights.shape[1:]) - 21.5
    centres = ((x + 1j * y) * weights).sum(axis=(1, 2))[65:105] / weights.sum(axis=(1, 2))[65:105]
    assert np.abs(centres) == approx(sideways / (math.tau * field), rel=0.08)
    # The lattice's cyclotron frequency falls a little with the speed.
    frequency = 2 * THETA * math.tau * field * (1 - sideways**2 / 8)
    turned = np.unwrap(np.angle(centres))
    assert np.polyfit(heights[65:105], turned, 1)[0] == approx(-frequency / speed, rel=0.04)
    assert np.abs(np.angle(centres * np.exp(1j * frequency / speed * heights[65:105]))).max() < 0.25


def orbital(**fields):
    source = {"type": "hydrogen_state", "center": [3.1, 2.8, 3.3], "radius": 0.4} | fields
    return Scene(grid={"size": [8, 7, 6], "edges": "wall"}, elements=[source])


@pytest.mark.parametrize(("n", "degree", "order"), [(1, 0, 0), (3, 0, 0), (3, 1, -1), (4, 3, 2), (6, 3, 1)])
def test_a_hydrogen_state_is_a_laguerre_function_times_a_spherical_harmonic(n, degree, order):
    z, y, x = np.indices((6, 7, 8)) - np.reshape([3.3, 2.8, 3.1], (3, 1, 1, 1))
    rho = 2 * (r := np.sqrt(x**2 + y**2 + z**2)) / (0.4 * n)
    radial = rho**degree * np.exp(-rho / 2) * special.eval_genlaguerre(n - degree - 1, 2 * degree + 1, rho)
    exact = radial * special.sph_harm_y(degree, order, np.arccos(z / r), np.arctan2(y, x))
    lobes = exact.imag if order < 0 else exact.real
    for real, wanted in (False, exact), (True, lobes):
        psi = Simulation(orbital(n=n, l=degree, m=order, real=real)).psi
        assert abs(np.vdot(wanted, psi)) / np.linalg.norm(wanted) == approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"n": 2, "l": 2}, "l: must be below n, 2, got 2"),
        ({"n": 2, "l": 1, "m": -2}, "m: must be from -1 to 1"),
        ({"center": [3, 3]}, "center: must have 3 numbers"),
    ],
)
def test_a_hydrogen_state_that_does_not_exist_is_refused_by_name(fields, words):
    with pytest.raises(SceneError, match=words):
        orbital(**fields)


def test_the_orbitals_sliders_give_the_nearest_state_that_exists():
    for n, degree, order in np.ndindex(4, 4, 7):
        state = problem("hydrogen-orbitals", n=n + 1, l=degree, ml=order - 3).elements[0]
        assert (state.l, state.m) == (min(degree, n), np.clip(order - 3, -state.l, state.l))
    assert in_cells(problem("hydrogen-orbitals", n=1, l=3, ml=3)).elements[0].l == 0
