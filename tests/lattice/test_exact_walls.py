"""Under exact geometry walls, mirrors and edges act where they are drawn: against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from sca_desktop import Scene, Simulation, find_states
from sca_desktop.lattice import scene_warnings

THETA = math.pi / 24
BESSEL_ZERO = special.jn_zeros(0, 1)[0]


def scene(size, *elements, edges="wall", cycles=0, **physics):
    grid = {"size": size, "edges": edges}
    return Scene(version=2, grid=grid, run={"cycles": cycles}, physics=physics, elements=elements)


def wall(kind, **shape):
    return {"type": "wall", "shape": {"type": kind, **shape}}


def well(hole, axes=2):
    return wall("rectangle", center=[0] * axes, size=[999] * axes, minus=[hole])


def ellipse(center, diameter):
    return {"type": "ellipse", "center": center, "size": [diameter] * len(center)}


def packet(center, sigma=4, **fields):
    return {"type": "packet", "center": center, "sigma": sigma, **fields}


def detector(name, **shape):
    return {"type": "detector", "name": name, "shape": {"type": "rectangle", **shape}}


def lowest(made):
    return find_states(made, count=1).energies[0] / THETA


def ran(made):
    simulation = Simulation(made)
    simulation.step(simulation.last_cycle)  # Sharp packets probe walls best; `run` would warn of them.
    return simulation


@pytest.mark.parametrize("size", [[41], [21, 30], [9, 12, 10]])
def test_wall_edges_lie_half_a_cell_out(size):
    assert lowest(scene(size)) == pytest.approx(sum(2 - 2 * math.cos(math.pi / n) for n in size), rel=1e-9)


@pytest.mark.parametrize("at", [-0.3, 4.0, 4.01, 4.4, 4.99])
@pytest.mark.parametrize("kind", ["mirror", "thick", "thin", "formula"])
def test_a_box_on_a_line(kind, at):
    element = {
        "mirror": {"type": "mirror", "start": [at]},
        "thick": wall("rectangle", center=[at - 10], size=[20]),
        "thin": wall("rectangle", center=[at - 0.0005], size=[0.001]),
        "formula": wall("formula", where=f"abs(x - {at - 0.02}) < 0.02"),
    }[kind]
    assert lowest(scene([60], element)) == pytest.approx(2 - 2 * math.cos(math.pi / (59.5 - at)), rel=2e-5)


def round_well(kind, radius):
    c = [radius + 1.2, radius + 1.45]
    r = f"hypot(x - {c[0]}, y - {c[1]})"
    ends = [c[0] - radius, c[1]], [c[0] + radius, c[1]]
    elements = {
        "ellipse": [well(ellipse(c, 2 * radius))],
        "stroke": [well({"type": "stroke", "points": [c], "width": 2 * radius})],
        "formula": [wall("formula", where=f"{r} > {radius}")],
        "thin ring": [
            {"type": "wall", "shape": ellipse(c, 2 * radius + 0.1) | {"minus": [ellipse(c, 2 * radius)]}}
        ],
        "thin formula": [wall("formula", where=f"abs({r} - {radius + 0.02}) < 0.02")],
        "mirrors": [
            {"type": "curved_mirror", "start": a, "end": b, "depth": radius} for a, b in (ends, ends[::-1])
        ],
    }[kind]
    return [2 * radius + 4] * 2, elements, c


ROUND = ["ellipse", "stroke", "formula", "thin ring", "thin formula", "mirrors"]


@pytest.mark.parametrize("kind", ROUND)
def test_a_round_well_converges_at_second_order(kind):
    errors = []
    for radius in (10, 20, 40):
        size, elements, _ = round_well(kind, radius)
        errors.append(lowest(scene(size, *elements)) * (radius / BESSEL_ZERO) ** 2 - 1)
    assert abs(errors[0]) < 4e-3
    assert_allclose(np.diff(-np.log2(np.abs(errors))), 2, atol=0.2)


@pytest.mark.parametrize("edges", ["absorbing", "periodic"])
@pytest.mark.parametrize("kind", ROUND)
def test_a_closed_wall_is_tight(kind, edges):
    size, elements, center = round_well(kind, 15)
    simulation = ran(scene(size, *elements, packet(center, 2, wavelength=6), edges=edges, cycles=600))
    x, y = np.meshgrid(*simulation.coordinates)
    inside = np.hypot(x - center[0], y - center[1]) < 15
    assert (np.abs(simulation.psi[inside]) ** 2).sum() == pytest.approx(1, abs=1e-12)


def test_an_equilateral_triangle():
    errors = []
    for side in (30, 60):
        turns = np.radians([7, 127, 247])
        corners = np.column_stack([np.cos(turns), np.sin(turns)]) * side / math.sqrt(3) + 0.6 * side
        made = scene([int(1.2 * side) + 2] * 2, well({"type": "polygon", "points": corners.tolist()}))
        errors.append(lowest(made) / (16 * math.pi**2 / (3 * side**2)) - 1)
    assert abs(errors[1]) < 1.2e-3
    assert errors[0] / errors[1] == pytest.approx(4, abs=0.6)


@pytest.mark.parametrize("thin", [False, True])
def test_a_ball(thin):
    center = [10.2, 10.4, 10.7]
    shell = {"type": "wall", "shape": ellipse(center, 18.2) | {"minus": [ellipse(center, 18)]}}
    made = scene([22] * 3, shell if thin else well(ellipse(center, 18), 3))
    assert lowest(made) == pytest.approx((math.pi / 9) ** 2, rel=8e-3)


def test_the_nearest_of_overlapping_walls_counts_and_flat_ones_extend_along_z():
    left = [wall("formula", where="x < 2.2"), wall("rectangle", center=[0, 0], size=[5.4, 99])]
    mirror = {"type": "mirror", "start": [-5, 17.3], "end": [40, 17.3]}
    lengths = 19.5 - 2.7, 17.8, 6
    expected = sum(2 - 2 * math.cos(math.pi / length) for length in lengths)
    assert lowest(scene([20, 20, 6], *left, mirror)) == pytest.approx(expected, rel=2e-4)


def test_a_shielded_solenoid_with_half_a_quantum_makes_a_ring():
    """With half a quantum the radial wave is sin(k(r − a))/√r."""
    center = [31.3, 31.6]
    core = {"type": "solenoid", "center": center, "flux": 0.5, "radius": 9.7, "shielded": True}
    assert lowest(scene([64, 64], well(ellipse(center, 60)), core)) == pytest.approx(
        (math.pi / 20.3) ** 2, rel=2e-3
    )


@pytest.mark.parametrize("thickness", [0.05, 3.3])
@pytest.mark.parametrize("first", [-20, 0.4])
def test_shut_slits_are_tight_through_a_margin(thickness, first):
    slits = {
        "type": "slits",
        "center": [40.3, 14.5],
        "length": 29 - 2 * first,
        "thickness": thickness,
        "width": 0,
    }
    made = scene([80, 30], packet([20, 15], 3, wavelength=8), slits, edges="absorbing", cycles=400)
    assert not scene_warnings(made)
    assert (np.abs(ran(made).psi[:, 43:]) ** 2).sum() < 1e-20


def test_a_crystal_stays_single_cells():
    crystal = {"type": "crystal", "shape": {"type": "rectangle", "center": [10, 10], "size": [12, 12]}}
    exact, cells = (scene([20, 20], crystal, edges="periodic", geometry=name) for name in ("exact", "cells"))
    assert lowest(exact) == pytest.approx(lowest(cells), rel=1e-10)


@pytest.mark.parametrize("kind", ["mirror", "wall"])
@pytest.mark.parametrize("start", [30, 52])
def test_a_reading_is_smooth_under_a_drag(kind, start):
    """Also when the face cuts through the packet at the start."""
    readings = []
    for at in np.linspace(59.5, 60.5, 41).tolist():
        face = {"type": "mirror", "start": [at]} if kind == "mirror" else wall("formula", where=f"x > {at}")
        near = detector("near", center=[45], size=[3])
        made = scene([120], packet([start], 8, wavelength=12), face, near, cycles=4 * (70 - start))
        readings.append(ran(made).detectors["near"])
    assert np.abs(np.diff(readings)).max() < 0.1 * np.ptp(readings)


@pytest.mark.slow
def test_a_hard_disc_scatters_as_its_partial_waves():
    """The same packet, expanded in the modes of the plane outside the disc."""

    def returned(scale):
        disc = {"type": "wall", "shape": ellipse([(60.2 + 0.5) * scale - 0.5, 60 * scale - 0.5], 12 * scale)}
        source = packet([35 * scale - 0.5, 60 * scale - 0.5], 6 * scale, wavelength=12 * scale)
        made = scene([120 * scale] * 2, source, disc, cycles=360 * scale**2)
        return (np.abs(ran(made).psi) ** 2).reshape(120, scale, 120, scale).sum(axis=(1, 3))[:, :50].sum()

    radius, time = 6.0, 360 * math.tan(2 * THETA) / 2
    r, k = np.arange(radius + 0.125, 75, 0.25)[:, None], np.arange(0.005, 1.4, 0.01)
    angles = np.arange(128) * math.tau / 128
    x, y = r * np.cos(angles) + 25.7, r * np.sin(angles)
    start = np.exp(-(x**2 + y**2) / 72 + 1j * math.tau / 12 * x) / math.sqrt(36 * math.pi)
    parts, later = np.fft.fft(start) / 128, np.zeros((len(r), 2048), complex)
    for m in range(30):
        j, n = special.jv(m, k * radius), special.yv(m, k * radius)
        modes = (special.jv(m, k * r) * n - special.yv(m, k * r) * j) / np.hypot(j, n)
        weights = (parts[:, m] * r[:, 0] * 0.25) @ modes
        later[:, m] = later[:, -m] = modes @ (weights * np.exp(-1j * k**2 * time) * k * 0.01)
    density = np.abs(2048 * np.fft.ifft(later)) ** 2 * r * 0.25 * math.tau / 2048
    expected = density[r * np.cos(np.arange(2048) * math.tau / 2048) < -10.7].sum()
    errors = [returned(scale) / expected - 1 for scale in (1, 2)]
    assert errors[0] / errors[1] == pytest.approx(4, abs=0.8)
    assert abs(4 * errors[1] - errors[0]) / 3 < 3e-3
