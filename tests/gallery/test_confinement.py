"""Waves that wells, walls and magnetic fields hold."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import j0

from tests.gallery.running import HOPPING, centre, density, distances, peaks, run, spread


def test_coherent_state_swings_at_the_wells_frequency_and_keeps_its_width():
    # The lattice slows a swing by k²/16, with k its wave number at the bottom.
    period = math.tau * 20**2 / (2 * HOPPING) * (1 + (130 / 20**2) ** 2 / 16)
    simulation = run("coherent-state", 0)
    for step in range(1, 9):
        simulation.step(round(period / 8))
        assert centre(simulation)[0] == approx(239.5 - 130 * math.cos(math.tau * step / 8), abs=2)
        assert spread(simulation) == approx(20, rel=0.08)


def test_revivals_bring_copies_and_then_the_whole_packet_back():
    period = 300**2 / (4 * math.pi * HOPPING)
    simulation = run("revivals", 0)
    start = simulation.psi
    assert simulation.scene.run.cycles == approx(period, rel=0.002)
    for copies in (3, 2, 1):
        simulation.step(round(period / copies) - simulation.cycle)
        assert len(peaks(density(simulation), 0.3)) == copies
    assert abs(np.vdot(start, simulation.psi)) ** 2 > 0.9


def test_box_state_3d_only_turns_its_phase_at_the_rate_of_its_energy():
    start = run("box-state-3d", 0).psi
    overlap = np.vdot(start, run("box-state-3d", 150).psi)
    assert abs(overlap) > 0.99
    energy = sum(2 * HOPPING * (1 - math.cos(n * math.pi / 48)) for n in (2, 3, 4))
    assert -np.angle(overlap) / 150 == approx(energy, rel=0.005)


@pytest.mark.parametrize("field", [0.0012, 0.0024])
def test_cyclotron_orbit_has_the_radius_and_period_of_its_field(field):
    radius = 1 / (12 * field)
    # The mass on a lattice grows as 1 + k²/8.
    period = (1 + (math.tau / 12) ** 2 / 8) / (2 * HOPPING * field)
    simulation = run("cyclotron-orbit", 0, field=field)
    for direction in ((1, 0), (0, -1), (-1, 0), (0, 1)):
        simulation.step(round(period / 4))
        assert (centre(simulation) - 129.5) / radius == approx(direction, abs=0.08)


def test_edge_states_run_one_way_round_obstacles_without_an_echo():
    simulation = run("edge-states", 6000)
    weights = density(simulation)
    before, beyond = weights[:25, 45:55].sum(), weights[:25, 125:135].sum()
    assert beyond == approx(before, rel=0.1)
    assert simulation.detectors["Drain"] < 1e-3 * simulation.emitted
    assert weights[60:70, 40:140].max() < 1e-2 * weights.max()
    simulation.step(6000)
    assert simulation.detectors["Drain"] > 0.1 * simulation.emitted


def test_stadium_billiard_turns_to_speckle_while_a_circle_keeps_its_middle_dark():
    stadium = run("stadium-billiard")
    table = density(stadium)[density(stadium) > 0]
    # The intensities of a random wave are exponentially distributed.
    assert table.std() / table.mean() == approx(1, abs=0.25)
    assert stadium.detectors["Middle"] > 0.5 * math.pi * 20**2 / table.size
    assert run("stadium-billiard", straight=0).detectors["Middle"] < 0.2 * stadium.detectors["Middle"]


def test_quantum_corral_builds_up_a_bessel_wave_at_resonance():
    simulation = run("quantum-corral")
    radii = distances(simulation, 84.5, 84.5)
    inside = radii < 58
    bessel = j0(math.tau / 18 * radii[inside])
    assert np.corrcoef(density(simulation)[inside], bessel**2)[0, 1] > 0.95
    assert simulation.norm > 20 * run("quantum-corral", wavelength=17).norm


def test_whispering_gallery_carries_the_wave_round_the_rim():
    simulation = run("whispering-gallery", math.pi * 115 / 0.157)
    weights = density(simulation)
    assert weights[distances(simulation, 129.5, 129.5) > 95].sum() > 0.9
    assert centre(simulation)[1] > 215
    simulation.step(simulation.cycle)
    assert simulation.detectors["Middle"] < 0.05
    assert centre(simulation)[1] < 60
