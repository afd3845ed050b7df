"""Stretched margins, against closed forms and against grids so large that nothing reaches their ends."""

import math

import numpy as np
import pytest

from sca_desktop import Simulation, load_scene
from sca_desktop.engine.dispersion import frequency, group_velocity
from sca_desktop.engine.fields import Fields
from sca_desktop.engine.reference import build_layer
from sca_desktop.lattice.domain import Domain
from tests.simulation.parts import THETA, box, density, fields, line, packet, run, scene, shaped, solenoid

slow = pytest.mark.slow


def returned(axes, wavelength, theta=THETA, order="symmetric", **physics):
    """What an edge sends back of a packet. Only the normal counts, so a strip stands for a wide grid."""
    length, k = 2 * int(10 * max(wavelength, 12)), math.tau / wavelength
    source = {"type": "wave", "formula": f"exp(-((x - {length / 2}) / {length / 10})^2 / 2 + i * {k} * x)"}
    edges = ["absorbing", "periodic", "periodic"][:axes]
    setup = scene((length, 2, 2)[:axes], source, edges=edges, theta=theta, order=order, **physics)
    return run(setup, 1.3 * length / group_velocity(k, theta, order)).norm


@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize("wavelength", [4, 7, 20, 50, pytest.param(150, marks=slow)])
def test_an_edge_returns_less_than_a_ten_thousandth(axes, wavelength):
    assert returned(axes, wavelength) < 1e-4


@pytest.mark.parametrize("order", ["symmetric", "alternating", "fixed"])
@pytest.mark.parametrize("theta", [0.002, math.pi / 8, math.pi / 6])
@pytest.mark.parametrize("wavelength", [4, 20])
def test_so_it_does_for_every_order_and_theta(order, theta, wavelength):
    assert returned(2, wavelength, theta, order) < 1e-4


@pytest.mark.parametrize("theta", [0.002, THETA, math.pi / 8])
@pytest.mark.parametrize(("axes", "wavelength"), [(1, 500), (1, 5000), (2, 500), (3, 500)])
def test_so_it_does_of_a_steady_wave_too_slow_to_wait_for(axes, wavelength, theta):
    margin, k = Domain.of(scene((2,) * axes, theta=theta)).margins[0], math.tau / wavelength
    size = 2 * margin + 20
    bonds = Fields((size,), periodic=(False,), theta=theta, margins=(margin,))
    matrix = one = np.eye(size, dtype=complex)
    for layer in (build_layer(bonds, 0, parity) for parity in (0, 1, 1, 0)):
        matrix = layer.own[:, None] * matrix + layer.other[:, None] * matrix[layer.partner]
    psi = np.linalg.solve(matrix - np.exp(-2j * frequency(k, theta, "symmetric")) * one, one[margin])
    cells = margin + np.array([8, 16])
    out, back = np.linalg.solve(np.exp(1j * np.outer(cells, [k, -k])), psi[cells])
    assert abs(back / out) ** 2 < 1e-4


def test_the_shipped_spreading_packet_stays_right_if_left_running():
    simulation = run(load_scene("gallery/spreading-packet"), 6000)
    endless = density(
        run(scene((4260,), {"type": "packet", "center": [2129.5], "sigma": 6}, edges="wall"), 6000)
    )[2000:2260]
    assert np.abs(density(simulation) - np.outer(endless, endless)).max() < 0.02 * endless.max() ** 2


@pytest.mark.parametrize("wavelength", [4, 60])
def test_so_it_does_in_single_precision(wavelength):
    assert returned(2, wavelength, precision="single") < 1e-4


def test_the_width_does_not_depend_on_the_sources():
    assert len({Domain.of(scene((50, 50), packet((9, 9), 3, size))).margins for size in (4, 10, 90)}) == 1


@pytest.mark.parametrize(("size", "sigma", "cycles"), [((200, 200), 20, 10_000), ((400,), 40, 400_000)])
def test_a_resting_packet_spreads_as_in_free_space(size, sigma, cycles):
    source = {"type": "packet", "center": [(n - 1) / 2 for n in size], "sigma": sigma}
    width = math.hypot(sigma, math.tan(2 * THETA) * cycles / sigma)
    expected = math.erf(size[0] / 2 / width) ** len(size)
    assert run(scene(size, source), cycles).norm == pytest.approx(expected, rel=2e-3)


def materials(middle):
    """What runs through the margins, placed about the `middle` of a grid."""
    x, y = middle
    half = box((x, y + 500.25), (2000, 1000))
    return {
        "nothing": [],
        "potential": [shaped("potential", half, value=0.04)],
        "well": [shaped("potential", box((x, y), (2000, 10)), value=-0.05)],
        "medium": [shaped("medium", half, theta="pi/38")],
        "wall": [shaped("wall", box((x, y + 14), (2000, 3)))],
        "mirror": [line("mirror", (x - 999, y + 12.5), (x + 999, y + 12.5))],
        "absorber": [shaped("absorber", None, strength=0.001)],
        "solenoid": [solenoid((x + 10.5, y + 6.5), 0.4)],
    }


@pytest.mark.parametrize("material", materials((0, 0)))
def test_the_grid_is_a_window_on_a_larger_one_whatever_runs_through_its_edges(material):
    def psi(size, edges):
        middle = size // 2, size // 2
        parts = packet(middle, 4, 9, 30), *materials(middle)[material]
        return run(scene((size, size), *parts, edges=edges), 400).psi

    window, whole = psi(60, "absorbing"), psi(260, "wall")[100:160, 100:160]
    assert (abs(whole) ** 2).sum() < 0.5
    assert (abs(window - whole) ** 2).sum() < 1e-5


def test_a_wave_leaves_through_a_magnetic_field():
    def probability(size):
        field = shaped("magnetic_field", None, value=0.0003)
        return density(run(scene((size, size), packet((size // 2,) * 2, 7, 8, 30), field), 330))

    window, whole = probability(80), probability(240)[80:160, 80:160]
    assert whole.sum() < 0.3
    assert ((np.sqrt(window) - np.sqrt(whole)) ** 2).sum() < 1e-4


@pytest.mark.parametrize("depth", np.geomspace(1e-4, 0.1, 12))
def test_no_barely_bound_state_doubles_in_forty_million_cycles(depth):
    bonds = fields(
        scene(
            (6, 2), shaped("potential", box((2.5, 0), (2, 9)), value=-depth), edges=["absorbing", "periodic"]
        )
    )
    matrix = np.eye(bonds.shape[1])[:, None] * np.ones((2, 1), complex)
    layers = [build_layer(bonds, axis, parity) for axis in (0, 1) for parity in (0, 1)]
    for layer in layers + layers[::-1]:
        matrix = layer.apply(matrix)
    assert abs(np.linalg.eigvals(matrix[:, 0])).max() < 1 + 3e-8


@pytest.mark.parametrize("cycles", [10_000, pytest.param(100_000, marks=slow)])
@pytest.mark.parametrize("order", ["symmetric", "alternating", "fixed"])
@pytest.mark.parametrize("field", [0, 0.002, 0.03])
def test_noise_does_not_grow(order, field, cycles):
    found = materials((12, 8))
    parts = *found["well"], *found["medium"], *found["mirror"], shaped("magnetic_field", None, value=field)
    noise = np.random.default_rng(1).normal(size=(30, 24))
    simulation = Simulation(scene((24, 30), *parts, order=order), noise, threads=1)
    norms = []
    for _ in range(4):
        simulation.step(cycles // 4)
        norms.append(simulation.norm)
    assert max(norms[2:]) < 1.01 * norms[1] < (noise**2).sum()


def test_a_line_emitter_from_edge_to_edge_sends_a_plane_wave_at_its_rate():
    screen = line("screen", (100, 0), (100, 119), name="S")
    simulation = run(scene((120, 120), line("emitter", (4, 0), (4, 119), wavelength=10), screen), 2000)
    assert np.ptp(simulation.screens["S"]) < 1e-3 * simulation.screens["S"].mean()
    before = simulation.emitted
    simulation.step(1000)
    assert simulation.emitted - before == pytest.approx(1, rel=0.05)


def test_what_an_emitter_sends_in_from_a_margin_counts_as_emitted():
    sink = shaped("detector", box((30, 14), (30, 29)), name="D", absorbing=True)
    simulation = run(scene((60, 30), line("emitter", (10, -9), (10, 1), wavelength=6), sink), 900)
    assert 0 < simulation.detectors["D"] <= simulation.absorbed
    assert simulation.norm + simulation.absorbed == pytest.approx(simulation.emitted, abs=1e-12)


@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize(("wavelength", "sigma"), [(5, 12), (12, 12), (80, 30)])
def test_the_means_stay_right_while_a_wave_leaves(axes, wavelength, sigma):
    """Against the same cells of a longer grid, where the local wave number is the slope of the phase."""
    k, length = math.tau / wavelength, 10 * sigma
    source = {"type": "wave", "formula": f"exp(-((x - {length / 2}) / {sigma})^2 / 2 + i * {k} * x)"}
    cycles = 2 * int(length / 4 / group_velocity(k, THETA, "symmetric"))
    edges = ["absorbing", "periodic", "periodic"][:axes]
    found = run(scene((length, 2, 2)[:axes], source, edges=edges), cycles).observables
    whole = run(scene((4 * length,), source), cycles).psi
    slope = np.angle(whole[2 : length + 2] * np.roll(whole, 2)[:length].conj() * np.exp(-4j * k)) / 4 + k
    weights = abs(whole[:length]) ** 2
    assert 0.3 < weights.sum() < 0.7
    assert found["position"][0] == pytest.approx(np.average(np.arange(length), weights=weights), abs=0.02)
    assert found["momentum"][0] == pytest.approx(np.average(slope, weights=weights), rel=0.01)
    assert found["momentum_spread"][0] < 1.1 / sigma


def test_margins_damp_where_theta_is_too_large_to_stretch():
    simulation = run(scene((200,), packet((100,), 10, 6), theta=math.pi / 4), 600)
    assert fields(simulation.scene).margins is None
    assert simulation.norm < 1e-3
