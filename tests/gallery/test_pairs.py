"""The scenes of two particles, against theory or an independent solver."""

import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Simulation, load_scene
from sca_desktop.scene.edits import changed
from tests.gallery.running import HOPPING, density, run
from tests.simulation.pairs import box, reflectance, split_steps

pytestmark = pytest.mark.filterwarnings("error::sca_desktop.SceneWarning")


def apart(simulation):
    return simulation.coincidences["Left"]["Right"]


@pytest.mark.parametrize(
    ("delay", "share"), [(0, 0.5), (30, 0.5), pytest.param(-100, 0.2, marks=pytest.mark.slow)]
)
def test_hong_ou_mandel_has_a_dip_as_wide_as_the_packets(delay, share):
    overlap = math.exp(-(delay**2) / (2 * 25**2))
    wanted = share**2 + (1 - share) ** 2 - 2 * share * (1 - share) * overlap
    assert apart(run("hong-ou-mandel", delay=delay, reflectance=share)) == approx(wanted, abs=0.006)


def test_hong_ou_mandel_always_parts_fermions():
    scene = changed(load_scene("gallery/hong-ou-mandel"), ("physics", "statistics"), "fermions")
    assert apart(Simulation(scene).run()) == approx(1, abs=0.006)


def test_entangling_collision_leaves_the_purity_of_two_branches():
    assert run("entangling-collision", 0).observables["purity"] == approx(1, abs=1e-9)
    ks = math.tau / 16 + np.linspace(-3, 3, 13) / 50
    shares = [reflectance(lambda r: 0.048 * math.exp(-((r / 3) ** 2)), k, 2 * HOPPING, 15) for k in ks]
    bounced = np.average(shares, weights=np.exp(-(np.linspace(-3, 3, 13) ** 2) / 2))
    simulation = run("entangling-collision")
    assert np.tril(density(simulation)).sum() == approx(bounced, abs=0.03)
    assert simulation.observables["purity"] == approx(bounced**2 + (1 - bounced) ** 2, abs=0.02)
    assert 0.4 < bounced < 0.6


@pytest.mark.parametrize("symmetry", [-1, 0, 1])
def test_exchange_in_a_box_changes_the_distance_by_the_exchange_integral(symmetry):
    simulation = run("exchange-in-a-box", 2000, symmetry=symmetry)
    assert apart(simulation) == approx(0.5 - 2 * symmetry * (4 / (3 * math.pi)) ** 2, abs=1e-3)
    x = simulation.coordinates[0] / 200
    square = 1 / 6 - 5 / (8 * math.pi**2) - 2 * symmetry * (16 / (9 * math.pi**2)) ** 2
    assert (density(simulation) * (x - x[:, None]) ** 2).sum() == approx(square, rel=2e-3)


def test_epr_pair_has_a_sharp_distance_and_total_momentum_and_keeps_its_entanglement():
    simulation, x, k = run("epr-pair", 0), np.arange(500), math.tau * np.fft.fftfreq(500)
    assert (density(simulation) * (x[:, None] - x - 200) ** 2).sum() == approx(6**2, rel=1e-6)
    momenta = np.abs(np.fft.fft2(simulation.psi, norm="ortho")) ** 2
    assert (momenta * (k[:, None] + k) ** 2).sum() == approx(1 / 36**2, rel=1e-6)
    assert simulation.observables["spread"] == approx([math.hypot(6, 36) / 2] * 2)
    simulation.project(box(130, 1))
    assert simulation.observables["spread"][1] == approx(6 * 36 / math.hypot(6, 36), rel=1e-3)
    assert run("epr-pair").observables["purity"] == approx(2 * 6 * 36 / (6**2 + 36**2), rel=1e-6)


@pytest.mark.parametrize(("binding", "breaks"), [(2, False), pytest.param(0.3, True, marks=pytest.mark.slow)])
def test_bound_pair_crosses_whole_unless_it_has_the_energy_to_break(binding, breaks):
    x, a = np.arange(-0.5, 439, 2) + 1, 0.2 * math.sqrt(binding)
    first, second = np.meshgrid(x, x)
    psi = np.exp(-(((first + second) / 2 - 110) ** 2) / 1250 + 0.2j * (first + second)) / np.cosh(
        a * (first - second)
    )
    barrier = 0.0055 * np.interp(x, [215.5, 217.5, 221.5, 223.5], [0, 1, 1, 0])
    potential = barrier + barrier[:, None] - 0.0214 * binding / np.cosh(a * (first - second)) ** 2
    end = np.abs(split_steps(psi, x, lambda _: potential, 4200, 700, (HOPPING, HOPPING))) ** 2
    simulation = run("bound-pair", binding=binding)
    assert simulation.coincidences["Right"]["Right"] == approx(end[110:, 110:].sum(), abs=0.045)
    assert apart(simulation) == approx(2 * end[110:, :110].sum(), abs=0.02)
    assert apart(simulation) > 0.1 if breaks else apart(simulation) < 1e-3
