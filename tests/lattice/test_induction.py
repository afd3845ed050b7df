"""A magnetic field that changes, against Faraday's law; and the phases of several sources."""

import itertools
import math

import numpy as np
import pytest

from sca_desktop.lattice.magnetism.induction import _green
from tests.simulation.parts import box, density, packet, run, scene, shaped, solenoid


def resting(center, sigma=3):
    return {"type": "packet", "center": list(center), "sigma": sigma}


def kick(size, at, *fields, edges="wall"):
    """The kinetic momentum that a resting packet gains when `fields` are switched on by an edit."""
    simulation = run(scene(size, resting(at), edges=edges), 2)
    simulation.update(scene(size, resting(at), *fields, edges=edges))
    return simulation.observables["momentum"][:2]


def test_the_lattice_green_function_has_its_known_values():
    green = _green(np.arange(-40, 41), np.arange(-40, 41))
    assert [green[40, 40], green[40, 41], green[41, 41]] == pytest.approx([0, 1 / 4, 1 / math.pi], abs=1e-12)
    laplacian = np.diff(green, 2, axis=0)[:, 1:-1] + np.diff(green, 2, axis=1)[1:-1]
    laplacian[39, 39] -= 1
    assert np.abs(laplacian).max() < 1e-6


@pytest.mark.parametrize("edges", ["wall", "absorbing", "periodic"])
@pytest.mark.parametrize("at", [(60, 30), (30, 55), (50, 50)])
def test_a_round_field_pushes_round_itself_by_faradays_law(edges, at):
    """Δk = −ΔA, and outside the disc A = flux/r."""
    field = shaped("magnetic_field", box((30, 30), (16, 16), "ellipse"), value=1 / (64 * math.pi))
    x, y = at[0] - 30, at[1] - 30
    expected = np.array([y, -x]) / (x * x + y * y)
    assert kick((90, 76), at, field, edges=edges) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("size", [(90, 60), (90, 60, 2)])
@pytest.mark.parametrize("shape", [None, box((0, 0), (999, 999))])
def test_a_field_that_fills_the_grid_pushes_round_its_middle(size, shape):
    gained = kick(size, (64.5, 39.5), shaped("magnetic_field", shape, value=0.001))
    assert gained == pytest.approx([math.pi * 0.001 * 10, -math.pi * 0.001 * 20], abs=1e-4)


@pytest.mark.parametrize("axis", [0, 1])
def test_on_a_cylinder_a_rising_field_pushes_along_the_rings_and_not_at_the_middle(axis):
    edges, at = ["wall", "wall"], [20, 20]
    edges[axis], at[1 - axis] = "periodic", 39.5
    field = shaped("magnetic_field", None, value="0.001 * (t > 0)")
    gained = run(scene((60, 60), resting(at), field, edges=edges, update_every=2), 4).observables["momentum"]
    assert gained[axis] == pytest.approx((-1) ** axis * math.tau * 0.001 * 10, abs=1e-3)
    assert abs(gained[1 - axis]) < 1e-3


def test_a_field_that_rises_in_a_ring_acts_as_a_rising_solenoid():
    def ring(flux):
        center, radius = (30.5, 27.5), "hypot(x - 30.5, y - 27.5)"
        outside = box((0, 0), (999, 999), minus=[box(center, (48, 48), "ellipse")])
        walls = shaped("wall", outside), shaped("wall", box(center, (28, 28), "ellipse"))
        wave = {"type": "wave", "formula": f"sin(pi * ({radius} - 13.7) / 10.6) / sqrt({radius})"}
        return density(run(scene((70, 56), *walls, wave, flux, edges="wall"), 1500))

    disc = box((30.5, 27.5), (12, 12), "ellipse")
    found = ring(shaped("magnetic_field", disc, value="t / 1500 / (36 * pi)"))
    assert [found[:, :31].sum(), found[:28].sum()] == pytest.approx([0.5, 0.5], abs=0.003)
    assert np.abs(found - ring(solenoid((30.5, 27.5), "t / 1500"))).max() < 0.01 * found.max()


def test_a_rising_field_keeps_the_canonical_angular_momentum():
    """As in a betatron: r × k + B r²/2 stays 0 for a packet that starts at rest."""
    field = shaped("magnetic_field", None, value="0.001 * t / 300")
    simulation = run(scene((110, 100), resting((69.5, 49.5), 8), field, edges="wall", update_every=2), 300)
    psi, (y, x) = simulation.psi, np.indices((100, 110)) - np.array([49.5, 54.5])[:, None, None]
    flows = []
    for axis, phase in enumerate(simulation.snapshot().fields().phase):
        # Over two cells, as the layers repeat.
        ahead, behind = (np.roll(psi, shift, -1 - axis) for shift in (-1, 1))
        flows.append(abs(psi) ** 2 * np.angle(behind.conj() * np.exp(-2j * phase) * ahead) / 2)
    expected = -math.pi * 0.001 * (density(simulation) * (x * x + y * y)).sum()
    assert (x * flows[1] - y * flows[0]).sum() == pytest.approx(expected, rel=0.015)


def test_the_paper_rule_leaves_psi_alone_when_a_field_changes():
    simulation = run(scene((30, 20), resting((9, 9)), edges="wall", rule="paper"), 2)
    before = simulation.psi
    field = shaped("magnetic_field", None, value=0.01)
    simulation.update(scene((30, 20), resting((9, 9)), field, edges="wall", rule="paper"))
    assert np.abs(simulation.psi - before).max() < 1e-15


@pytest.mark.parametrize("flux", [shaped("magnetic_field", None, value=0.001), solenoid((30.5, 26.5), 0.3)])
def test_the_order_of_the_sources_means_nothing(flux):
    sources = {"type": "emitter", "center": [15, 15]}, packet((50, 18), 4), packet((30, 50), 4, 8, 200)
    first, *others = (run(scene((64, 64), *some, flux), 150).psi for some in itertools.permutations(sources))
    assert max(np.abs(psi - first).max() for psi in others) < 1e-12


def test_whole_quanta_at_the_centroid_of_the_sources_change_nothing():
    sources = packet((10.5, 20.5), 4), packet((30.5, 20.5), 4, 10, 180)
    plain, threaded = (
        density(run(scene((42, 40), *sources, solenoid((20.5, 20.5), flux), edges="wall"), 60))
        for flux in (0, 1)
    )
    assert np.abs(plain - threaded).max() < 1e-8
