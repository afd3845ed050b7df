"""The textbook problems against their closed forms, and the figures that their descriptions quote.

A line must come within 3%. Each problem is tried at its defaults; runs at other values that cost more than
a second are slow tests.
"""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import constants, optimize, special

from sca_desktop import Simulation, TimeSeries, find_states, load_scene
from sca_desktop.lattice import in_cells
from sca_desktop.lattice.warnings import scene_warnings
from sca_desktop.scene.shipped import shipped_scenes
from tests.gallery.running import peaks
from tests.simulation.pairs import line_levels
from tests.simulation.real import HBAR, MASS, packet_transmission, transmission

pytestmark = pytest.mark.filterwarnings("error::sca_desktop.SceneWarning")
NAMES = [name.removeprefix("textbook/") for name in shipped_scenes() if name.startswith("textbook/")]
BOHR = constants.value("Bohr radius") * 1e9


def problem(name, **parameters):
    return load_scene(f"textbook/{name}").with_parameters(parameters)


def run(name, until=None, **parameters):
    return Simulation(problem(name, **parameters)).run(until)


def series(name, times, **parameters):
    recorded = TimeSeries(at=list(times))
    Simulation(problem(name, **parameters)).run(max(times), observers=[recorded])
    return recorded


def levels(name, count, **parameters):
    return find_states(problem(name, **parameters), count=count).energies


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def quotes(name, *figures):
    description = problem(name).description
    assert [figure for figure in figures if figure not in description] == []


def standing(name, until, **parameters):
    """A run whose density has not moved, and the energy at which its phase turned meanwhile, within π."""
    simulation = Simulation(problem(name, **parameters))
    first = simulation.psi
    overlap = np.vdot(first, simulation.run(until).psi)
    assert abs(overlap) > 0.995
    return simulation, -np.angle(overlap) * HBAR / simulation.time


def test_the_manual_lists_exactly_the_problems_that_ship():
    page = (Path(__file__).parents[2] / "docs" / "internals" / "scene-tests.md").read_text("utf-8")
    assert sorted(re.findall(r"^\| `textbook/([\w-]+)` \|", page, re.M)) == sorted(NAMES)
    assert len(NAMES) >= 12


@pytest.mark.parametrize("name", NAMES)
def test_a_problem_is_in_real_units_and_is_live_and_unwarned_across_its_sliders(name):
    scene = problem(name)
    assert scene.units.real
    assert any(test.startswith(f"test_{name.replace('-', '_')}_") for test in globals())
    assert scene_warnings(in_cells(scene)) == ()
    for key, slider in scene.parameters.items():
        assert slider.label and scene.uses(key)
        for end in {slider.min, slider.max} - {slider.value}:
            moved = in_cells(scene.with_parameters({key: end}))
            assert scene_warnings(moved) == (), f"{key} = {end}"
            assert math.prod(moved.grid.size) * moved.run.cycles < 6e9, f"{key} = {end}"


def test_no_other_example_has_a_problems_title():
    titles = [load_scene(name).title for name in shipped_scenes()]
    assert [name for name in NAMES if titles.count(problem(name).title) != 1] == []


def rectangular(energy, height, width):
    """T of a rectangular barrier or well, for an electron of one energy."""
    phase = np.sqrt(2 * MASS * (energy - height) + 0j) / HBAR * width
    return 1 / (1 + height**2 * (np.sin(phase) ** 2).real / (4 * energy * (energy - height)))


def over_packet(function, k, sigma):
    """The mean of a function of the wave number over a Gaussian packet."""
    offsets = np.linspace(-5, 5, 2000)
    return np.average(function(k + offsets / sigma), weights=np.exp(-(offsets**2)))


def over_electron(function, energy, sigma):
    """The same for a function of an electron's energy."""
    k = math.sqrt(2 * MASS * energy) / HBAR
    return over_packet(lambda k: function((HBAR * k) ** 2 / (2 * MASS)), k, sigma)


@pytest.mark.parametrize(
    ("energy", "height", "width"), [(5, 6, 0.5), slow(5, 6, 0.25), slow(7, 6, 0.5), slow(4, 8, 0.8)]
)
def test_barrier_passes_what_the_sinh_formula_gives(energy, height, width):
    found = run("barrier", energy=energy, height=height, width=width).detectors
    expected = over_electron(lambda e: rectangular(e, height, width), energy, 4)
    assert found["Transmitted"] == approx(expected, rel=0.03)
    assert found["Reflected"] == approx(1 - expected, rel=0.03)


def step_reflection(energy, height):
    k, beyond = np.sqrt(energy), np.sqrt(energy - height + 0j)
    return np.abs((k - beyond) / (k + beyond)) ** 2


@pytest.mark.parametrize(("energy", "height"), [(2, 1.5), slow(2, -3), slow(2, 3), slow(3, 1)])
def test_step_reflects_by_the_mismatch_of_wave_numbers(energy, height):
    expected = over_electron(lambda e: step_reflection(e, height), energy, 4)
    assert run("step", energy=energy, height=height).detectors["Reflected"] == approx(expected, rel=0.03)


@pytest.mark.parametrize("width", [0.5, slow(0.375), slow(0.25), slow(0.45), slow(0.8)])
def test_ramsauer_townsend_is_clear_at_whole_half_waves(width):
    expected = over_electron(lambda e: rectangular(e, -5.3, width), 0.72, 4)
    assert run("ramsauer-townsend", width=width).detectors["Transmitted"] == approx(expected, rel=0.03)


def algaas(width):
    return width, 0.23, 0.092 / 0.067


@pytest.mark.parametrize(
    ("energy", "well", "barrier"),
    [(72, 5, 2), slow(85, 5, 2), slow(120, 5, 2), slow(72, 7, 2), slow(72, 5, 1)],
)
def test_resonant_tunnelling_follows_the_transfer_matrices(energy, well, barrier):
    found = run("resonant-tunnelling", energy=energy, well=well, barrier=barrier).detectors["Transmitted"]
    layers = [algaas(barrier), (well, 0), algaas(barrier)]
    assert found == approx(packet_transmission(energy / 1000, 30, layers, 0.067), rel=0.03)


@pytest.mark.parametrize(("alpha", "k"), [(2, 2), slow(-2, 2), slow(4, 1.5), slow(-4, 2.8)])
def test_delta_barrier_passes_the_same_for_either_sign(alpha, k):
    expected = over_packet(lambda k: 1 / (1 + (alpha / k) ** 2), k, 5)
    assert run("delta-barrier", alpha=alpha, k=k).detectors["Transmitted"] == approx(expected, rel=0.03)


def test_the_descriptions_of_scattering_quote_the_right_figures():
    quotes(
        "barrier",
        f"{rectangular(5, 6, 0.5):.2%}",
        f"{over_electron(lambda e: rectangular(e, 6, 0.5), 5, 4):.2%}",
        f"{over_electron(lambda e: rectangular(e, 6, 0.25), 5, 4):.0%}",
    )
    packet = over_electron(lambda e: step_reflection(e, 1.5), 2, 4)
    quotes("step", f"{step_reflection(2, 1.5):.1%}", f"{packet:.1%}")
    quotes("ramsauer-townsend", f"{rectangular(0.72, -5.3, 0.375):.0%}")
    assert min(rectangular(0.72, -5.3, width) for width in (0.25, 0.5)) > 0.999
    both = [algaas(2), (5, 0), algaas(2)]
    alone, packet = transmission(0.072, both[:1], 0.067), packet_transmission(0.072, 30, both, 0.067)
    quotes("resonant-tunnelling", f"{alone:.0%}", f"{packet:.0%}")
    assert transmission(0.072, both, 0.067) > 0.99


@pytest.mark.parametrize("width", [1, 1.73])
def test_infinite_well_sloshes_at_the_difference_of_its_levels(width):
    lowest = (math.pi * HBAR / width) ** 2 / (2 * MASS)
    assert levels("infinite-well", 4, width=width) == approx(lowest * np.arange(1, 5) ** 2, rel=1e-3)
    found = series("infinite-well", np.linspace(0, 8, 9), width=width)
    expected = 0.5 + 4 / (3 * math.pi) * np.cos(3 * lowest * found.time / HBAR)
    assert found.detectors["Left half"] == approx(expected, rel=0.03)


@pytest.mark.parametrize(("depth", "width"), [(1, 1), (5, 2), (0.5, 0.8)])
def test_finite_well_holds_the_root_of_k_tan_k(depth, width):
    strength = width / 2 * math.sqrt(2 * MASS * depth) / HBAR
    z = optimize.brentq(lambda z: z - strength * math.cos(z), 0, math.pi / 2)
    simulation, energy = standing("finite-well", 8, depth=depth, width=width)
    assert energy == approx(depth * (z / strength) ** 2, rel=0.01)
    outside = math.cos(z) ** 2 / (1 + z * math.tan(z))
    assert 1 - simulation.detectors["In the well"] == approx(outside, rel=0.03)
    if depth == 1:
        quotes("finite-well", f"{energy:.2f} eV", f"{outside:.1%}")


@pytest.mark.parametrize(("n", "stiffness"), [(2, 516), (0, 300), (8, 1000)])
def test_molecular_vibration_has_even_levels_and_tails_past_the_turning_points(n, stiffness):
    reduced = 1.007825 * 34.968853 / (1.007825 + 34.968853) * constants.atomic_mass
    quantum = constants.hbar * math.sqrt(stiffness / reduced) / constants.e
    found = levels("molecular-vibration", 9, stiffness=stiffness)
    assert found == approx(quantum * (np.arange(9) + 0.5), rel=0.01)
    simulation, _ = standing("molecular-vibration", 3, n=n, stiffness=stiffness)
    xi = np.linspace(0, 9, 90_001)
    weights = special.eval_hermite(n, xi) ** 2 * np.exp(-(xi**2))
    beyond = weights[xi**2 > 2 * n + 1].sum() / weights.sum()
    assert 1 - simulation.detectors["Classical range"] == approx(beyond, rel=0.03)
    quotes("molecular-vibration", *{0: [f"{1 - beyond:.1%}"], 2: [f"{quantum:.3f} eV"]}.get(n, []))


@pytest.mark.parametrize(("displacement", "width"), [(4, 1), (5, 0.5), slow(2, 2)])
def test_coherent_state_swings_classically_and_a_squeezed_one_breathes(displacement, width):
    found = series("coherent-state", np.linspace(0, 7, 15), displacement=displacement, width=width)
    t = found.time
    assert found.observables["position"][:, 0] == approx(displacement * np.cos(t), abs=0.01 * displacement)
    spread = np.hypot(width * np.cos(t), np.sin(t) / width) / math.sqrt(2)
    assert found.observables["spread"][:, 0] == approx(spread, rel=0.03)


@pytest.mark.parametrize(("spread", "energy"), [(0.5, 1), (0.3, 0.1), slow(2, 2)])
def test_spreading_packet_widens_as_a_free_gaussian(spread, energy):
    found = run("spreading-packet", spread=spread, energy=energy).observables
    assert found["spread"][0] == approx(math.hypot(spread, HBAR * 20 / (2 * MASS * spread)), rel=0.01)
    assert found["position"][0] == approx(20 * math.sqrt(2 * energy / MASS), rel=0.01)


@pytest.mark.parametrize(("height", "gravity"), [(50, 9.81), (30, 3.7)])
def test_bouncing_neutron_is_a_sum_of_airy_functions(height, gravity):
    weight = constants.m_n * gravity
    length = (constants.hbar**2 / (2 * constants.m_n * weight)) ** (1 / 3)
    zeros, _, _, slopes = special.ai_zeros(40)
    energies = -zeros * weight * length / constants.e
    assert levels("bouncing-neutron", 3, gravity=gravity) == approx(energies[:3], rel=0.01, abs=0)
    if height == 50:
        quotes("bouncing-neutron", *(f"{energy * 1e12:.2f}" for energy in energies[:3]))

    found = series("bouncing-neutron", np.linspace(0, 2e13, 11), height=height, gravity=gravity)
    x = np.linspace(0, 130e-6, 1301)
    states = special.airy(x / length + zeros[:, None])[0] / slopes[:, None]
    shares = states @ np.exp(-(((x - height * 1e-6) / 6e-6) ** 2) / 2)
    density = np.abs((shares * np.exp(-1j * np.outer(found.time, energies) / HBAR)) @ states) ** 2
    assert found.observables["position"][:, 0] == approx(density @ x / density.sum(1) * 1e9, rel=0.03)


def inversion_splitting(barrier):
    """E₁ − E₀ of the quartic double well, in a basis of sines."""
    n, x = np.arange(1, 81), np.linspace(0, 0.2, 2001)
    sines = np.sin(np.outer(n, x) * math.pi / 0.2) / math.sqrt(1000)
    potential = barrier * (((x - 0.1) / 0.038) ** 2 - 1) ** 2
    kinetic = (n * math.pi * HBAR / 0.2) ** 2 / (2 * 4530 * MASS)
    return np.diff(np.linalg.eigvalsh(np.diag(kinetic) + sines * potential @ sines.T))[0]


@pytest.mark.parametrize(("barrier", "tilt"), [(292, 0), (150, 0), slow(350, 0), slow(292, 200)])
def test_ammonia_tunnels_at_the_splitting_of_its_levels(barrier, tilt):
    splitting = inversion_splitting(barrier / 1000)
    # The tilt counts between the wells' bottoms, and the nitrogen's mean place is 6% further in.
    gap = math.hypot(splitting, 0.94 * tilt * 1e-6)
    assert np.diff(levels("ammonia", 2, barrier=barrier, tilt=tilt))[0] == approx(gap, rel=0.03)
    found = series("ammonia", np.array([0.25, 0.5]) * math.tau * HBAR / gap, barrier=barrier, tilt=tilt)
    assert found.detectors["Right"] == approx(np.array([0.5, 1]) * (splitting / gap) ** 2, abs=0.03)
    if (barrier, tilt) == (292, 0):
        quotes("ammonia", f"{math.tau * HBAR / gap / 1000:.0f} ps", f"{gap / math.tau / HBAR * 1e6:.0f} GHz")


@pytest.mark.parametrize(("n", "charge"), [(2, 1), (1, 1), (3, 1), (1, 2)])
def test_hydrogen_has_bohrs_levels(n, charge):
    bohr = -13.6057 * charge**2 / np.array([n, n + 1]) ** 2
    simulation, energy = standing("hydrogen", HBAR / abs(bohr[0]), n=n, Z=charge)
    assert energy == approx(bohr[0], rel=0.03)
    assert levels("hydrogen", 2, n=n, Z=charge) == approx(bohr, rel=0.03)
    assert simulation.observables["position"][0] == approx(n * (n + 0.5) * BOHR / charge, rel=0.03)
    assert simulation.detectors["Within Bohr's orbit"] == approx(special.gammainc(2 * n + 1, 2 * n), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("energy", "separation"), [(1.5, 3), (1, 4.5)])
def test_double_slit_is_bright_where_the_paths_differ_by_a_wavelength(energy, separation):
    """Within 6%: one slit's own pattern draws the fringes inwards."""
    wavelength = math.tau * HBAR / math.sqrt(2 * MASS * energy)
    pattern = run("double-slit", energy=energy, separation=separation).screens["Screen"]
    bright = np.linspace(-10, 10, len(pattern))[peaks(pattern)]
    first = 16 * math.tan(math.asin(wavelength / separation))
    assert np.sort(bright[np.argsort(np.abs(bright))[:3]]) == approx([-first, 0, first], abs=0.06 * first)


@pytest.mark.parametrize(("field", "energy"), [(5, 5), slow(10, 2), slow(4, 6)])
def test_cyclotron_circles_counter_clockwise_at_mv_over_eb(field, energy):
    """The radius and the angle are each within 2%."""
    omega = constants.e * field / constants.m_e * 1e-15
    radius = math.sqrt(2 * energy / 1000 / MASS) / omega
    found = series("cyclotron", np.array([1, 2, 3]) / omega, field=field, energy=energy)
    x, y = found.observables["position"].T
    assert np.hypot(x, y) == approx(radius, rel=0.02)
    assert np.arctan2(x, -y) == approx([1, 2, 3], rel=0.02)
    if field == 5:
        quotes(
            "cyclotron", f"{radius:.1f} nm", f"{math.tau / omega / 1000:.2f} ps", f"{HBAR * omega * 1000:.3f}"
        )


def annulus_level(order):
    def mismatch(k):
        return special.jv(order, 8 * k) * special.yv(order, 12 * k) - (
            special.jv(order, 12 * k) * special.yv(order, 8 * k)
        )

    return (HBAR * optimize.brentq(mismatch, 0.6, 1.1)) ** 2 / (2 * MASS)


@pytest.mark.parametrize("flux", [slow(0.5), 0.2])
def test_ring_with_flux_has_bessel_levels_of_shifted_order(flux):
    """The levels are within 1%, and their distances from the lowest within 2% of the largest."""
    expected = np.sort([annulus_level(abs(turns + flux)) for turns in range(-3, 3)])[:4]
    found = levels("ring-with-flux", 4, flux=flux)
    assert found == approx(expected, rel=0.01)
    assert found - found[0] == approx(expected - expected[0], abs=0.02 * np.ptp(expected))


def test_ring_with_flux_is_dark_on_the_far_side_at_half_a_quantum():
    dark, bright = (run("ring-with-flux", 700, flux=flux).detectors["Far side"] for flux in (0.5, 1))
    assert dark < 0.1 * bright


@pytest.mark.parametrize(("n", "radius"), [(5, 7.13), (1, 5), (3, 8.5)])
def test_quantum_corral_holds_a_bessel_wave(n, radius):
    """The energy is within 1%."""
    expected = (HBAR * special.jn_zeros(0, n)[-1] / radius) ** 2 / (2 * 0.38 * MASS)
    _, energy = standing("quantum-corral", HBAR / expected, n=n, radius=radius)
    assert energy == approx(expected, rel=0.01)
    if n == 5:
        quotes("quantum-corral", f"{expected:.2f} eV")


def test_two_electrons_swing_as_kohn_says_and_have_the_levels_of_their_distance():
    times = np.array([0.25, 0.5, 1.0]) * math.tau * HBAR
    swing = series("two-electrons", times).observables["position"]
    assert swing == approx(np.outer([0, -0.4, 0.4], [1, 1]), abs=0.004)
    odd = line_levels(lambda r: MASS * r**2 / (4 * HBAR**2) + 1.44 / np.hypot(r, 0.2), HBAR**2 / MASS, 4, 6)[
        1::2
    ]
    assert levels("two-electrons", 4) == approx(
        np.sort(np.add.outer(odd, [0.5, 1.5, 2.5]), None)[:4], rel=0.01
    )
    quotes("two-electrons", f"{math.tau * HBAR:.2f} fs")


@pytest.mark.parametrize(("n", "degree", "order"), [(2, 1, 1), slow(1, 0, 0), slow(3, 2, -2), slow(4, 3, 1)])
def test_hydrogen_orbitals_stand_still_at_bohrs_levels(n, degree, order):
    scene = problem("hydrogen-orbitals", n=n, l=degree, ml=order)
    simulation, radius = Simulation(scene), scene.elements[0].radius
    first = simulation.psi
    overlap = np.vdot(first, simulation.run(25).psi)
    assert abs(overlap) > 0.995
    assert np.angle(overlap) / simulation.time == approx(1 / (2 * (n * radius) ** 2), rel=0.02)
    square = sum(spread**2 for spread in simulation.observables["spread"])
    assert square == approx((n * radius) ** 2 / 2 * (5 * n**2 + 1 - 3 * degree * (degree + 1)), rel=0.03)


@pytest.mark.parametrize(("share", "order"), [(0.5, 0), slow(0.2, 0), slow(0.5, 1)])
def test_hydrogen_beat_swings_the_charge_at_the_frequency_of_lyman_alpha(share, order):
    quotes("hydrogen-beat", "0.405 fs", "121.6 nm", "0.0394 nm")
    period = math.tau * HBAR / (0.75 * constants.value("Rydberg constant times hc in eV"))
    dipole = 128 * math.sqrt(2) / 243 * BOHR
    assert (period, constants.c * 1e-6 * period, dipole) == approx((0.405, 121.6, 0.0394), rel=2e-3)
    found = series("hydrogen-beat", np.array([0, 0.25, 0.5]) * period, share=share, ml=order)
    turns = (
        np.exp(1j * math.tau * np.array(found.time) / period) * 2 * math.sqrt(share * (1 - share)) * dipole
    )
    x, y, z = np.transpose(found.observables["position"])
    assert (x + 1j * y if order else z) == approx(
        turns / math.sqrt(2) if order else turns.real, abs=0.1 * dipole
    )


def test_hydrogen_molecule_ion_has_the_exact_curve_with_its_minimum_at_two_bohr_radii():
    quotes("hydrogen-molecule-ion", "0.106 nm", "−16.4 eV", "2.8 eV")

    def energy(radii, anti=0):
        scene = problem("hydrogen-molecule-ion", distance=radii * BOHR, anti=anti)
        return Simulation(scene).observables["energy"] / constants.value("Hartree energy in eV")

    # The electron's exact energies, in hartrees, from the equation separated in spheroidal coordinates.
    exact = {(1.5, 0): -1.24899, (2, 0): -1.10263, (3, 0): -0.91090, (2, 1): -0.66753}
    found = {key: energy(*key) for key in exact}
    assert {key: value - 1 / key[0] for key, value in found.items()} == approx(exact, rel=0.03)
    assert found[2, 0] < min(found[1.5, 0], found[3, 0]) < -0.5 < found[2, 1]
    standing("hydrogen-molecule-ion", 0.05)
