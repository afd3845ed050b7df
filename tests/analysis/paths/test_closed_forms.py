"""Single Bohmian paths against the formulas for them."""

import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import BohmianPaths, Scene, Simulation, find_states
from tests.analysis.paths.tracing import made, traced
from tests.simulation.parts import THETA, box, packet, shaped, solenoid, speed

KINETIC = math.tan(2 * THETA) / 2


def natural(size, time, *elements, cell, edges="wall"):
    grid = {"size": size, "origin": [-side / 2 for side in size], "edges": edges, "cell": cell}
    return Scene(units={"system": "natural"}, grid=grid, run={"time": time}, elements=elements)


def recorded(scene, start):
    paths = BohmianPaths(start=start)
    simulation = Simulation(scene, threads=1)
    simulation.advance(simulation.last_cycle, [paths])
    return paths.time[:, None, None], paths.positions


@pytest.mark.parametrize(("axes", "cell", "tolerance"), [(1, 0.05, 0.002), (2, 0.125, 0.01), (3, 0.33, 0.06)])
def test_the_paths_of_a_free_gaussian_spread_in_proportion(axes, cell, tolerance):
    """x = vt + x₀ √(1 + (t/2σ²)²), which here is 1.8 x₀ in the end."""
    k = np.array([0.3, -0.2, 0.1][:axes])
    wave = "exp(" + "".join(f"-{x}**2/4 + i*({k[n]})*{x}" for n, x in enumerate("xyz"[:axes])) + ")"
    start = np.array([[1.0, 0.5, -0.7], [-1.5, 0.2, 0.4], [0.1, -1.2, 1.0]])[:, :axes]
    time, positions = recorded(natural([20] * axes, 3, {"type": "wave", "formula": wave}, cell=cell), start)
    assert positions == approx(k * time + start * np.sqrt(1 + (time / 2) ** 2), abs=tolerance)


@pytest.mark.parametrize(("axes", "cell", "tolerance"), [(1, 0.02, 0.005), (2, 0.08, 0.05)])
def test_the_paths_of_a_coherent_state_all_swing_with_its_middle(axes, cell, tolerance):
    """In 2D the state goes round a circle, and each path goes round a circle of its own."""
    wave = "exp(-(x - 2)**2/2" + " - y**2/2 + 2*i*y" * (axes == 2) + ")"
    well = shaped("potential", None, value="x**2/2" + " + y**2/2" * (axes == 2))
    start = np.array([[2.0, 0.0], [2.8, 0.5], [1.3, -0.6]])[:, :axes]
    time, positions = recorded(
        natural([12] * axes, 6.3, {"type": "wave", "formula": wave}, well, cell=cell), start
    )
    swing = 2 * np.concatenate([np.cos(time) - 1, np.sin(time)], axis=2)[..., :axes]
    assert positions == approx(start + swing, abs=tolerance)


def circling(scene, radii, cycles, middle):
    _, paths = traced(scene, cycles, start=[[middle + radius, middle] for radius in radii], every=20)
    places = (paths.positions - middle) @ [1, 1j]
    return np.abs(places), np.unwrap(np.angle(places), axis=0)[-1] / cycles


@pytest.mark.parametrize("m", [1, -2])
def test_a_state_with_angular_momentum_turns_its_paths_at_m_over_r_squared(m):
    wave = f"(x - 49.5 + i*({np.sign(m)})*(y - 49.5))**{abs(m)} * exp(-((x - 49.5)**2 + (y - 49.5)**2)/200)"
    well = shaped("potential", None, value=f"{KINETIC / 1e4} * ((x - 49.5)**2 + (y - 49.5)**2)")
    radii = np.array([8, 12, 20])
    found, rates = circling(
        made([100, 100], {"type": "wave", "formula": wave}, well, edges="wall"), radii, 3000, 49.5
    )
    assert found == approx(np.broadcast_to(radii, found.shape), rel=0.01)
    assert rates == approx(2 * KINETIC * m / radii**2, rel=0.02)


def test_the_lowest_landau_state_turns_as_a_whole_at_half_the_cyclotron_frequency():
    field = 1 / 100
    wave = {"type": "packet", "center": [49.5, 49.5], "sigma": 20, "k": [0, 0]}
    wave["sigma"] = math.sqrt(2 / field)
    scene = made([100, 100], wave, shaped("magnetic_field", None, value=field / math.tau), edges="wall")
    found, rates = circling(scene, [10, 14, 20], 3000, 49.5)
    assert found == approx(np.broadcast_to([10, 14, 20], found.shape), rel=0.01)
    assert rates == approx(-KINETIC * field, rel=0.02)


@pytest.mark.slow
def test_a_solenoid_sets_the_paths_of_a_ring_going_round():
    """The lowest state round a flux of a quarter has v = −ħΦ/mr, though it meets no field."""
    ring = shaped("wall", box([29.5, 29.5], [24, 24], "ellipse"))
    rim = shaped("wall", {"type": "formula", "where": "(x - 29.5)**2 + (y - 29.5)**2 > 28**2"})
    scene = made([60, 60], ring, rim, solenoid([29.5, 29.5], 0.25), edges="wall")
    paths = BohmianPaths(start=[[29.5 + 18, 29.5], [29.5 + 23, 29.5]], every=100)
    Simulation(scene, find_states(scene, 1).states[0], threads=1).advance(6000, [paths])
    turned = np.unwrap(np.angle((paths.positions - 29.5) @ [1, 1j]), axis=0)[-1]
    assert turned == approx(-2 * KINETIC * 0.25 * 6000 / np.array([18, 23]) ** 2, rel=0.02)


@pytest.mark.parametrize(
    "physics", [{}, {"theta": 0.5}, {"order": "fixed"}, {"rule": "paper"}, {"precision": "single"}]
)
def test_a_path_in_the_middle_of_a_short_wave_keeps_up_with_it(physics):
    """The current of the Hamiltonian would be 0.5 cells behind at the usual θ, and 4.5 at 0.5."""
    theta = physics.get("theta", THETA)
    cycles = 2 * round(50 / speed(8, theta))
    scene = made([260, 4], packet([70, 2], [16, 1e4], 8), edges=["wall", "periodic"], **physics)
    simulation, paths = traced(scene, cycles, start=[[70, 1.2]])
    density = (np.abs(simulation.psi) ** 2).sum(axis=0)
    median = np.interp(0.5, density.cumsum() / density.sum(), np.arange(260) + 0.5)
    assert median > 160
    assert paths.positions[-1, 0] == approx([median, 1.2], abs=0.15 if theta == THETA else 0.7)
