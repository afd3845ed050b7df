"""Where the cells get a spin field wrong, a warning says so, and its cure gives the textbook's value."""

import math
import re

import numpy as np
import pytest
from scipy.optimize import brentq

from sca_desktop import Scene, SceneError, Simulation, find_states
from sca_desktop.scene import cured

pytestmark = pytest.mark.filterwarnings("ignore::sca_desktop.SceneWarning")

THETA = math.pi / 24


def box(center, size):
    return {"type": "rectangle", "center": center, "size": size}


def field(*value, **more):
    return {"type": "spin_field", "value": list(value), **more}


def with_spin(size, cycles, *elements, edges="absorbing"):
    setup = {"grid": {"size": size, "edges": edges}, "physics": {"spin": True}, "run": {"cycles": cycles}}
    return Scene(version=2, elements=list(elements), **setup)


def scattering(*obstacles, spin="+x"):
    packet = {"type": "packet", "center": [150], "sigma": 30, "wavelength": 10, "spin": spin}
    beyond = {"type": "detector", "name": "T", "shape": box([460], [280])}
    return with_spin([600], 2000, packet, *obstacles, beyond, edges="wall")


def textbook_share(height, width):
    k = math.tau / 10 + np.linspace(-4, 4, 201) / 30
    energy, weights = THETA * k**2, np.exp(-((30 * (k - math.tau / 10)) ** 2))
    sine = np.sin(np.sqrt((energy - height) / THETA + 0j) * width)
    passed = 1 / (1 + height**2 * sine**2 / (4 * energy * (energy - height))).real
    return np.average(passed, weights=weights)


@pytest.mark.parametrize(("height", "width"), [(-0.15, 21), (-0.17, 15), (0.3, 1)])
def test_a_well_or_barrier_of_one_spin_says_what_it_passes_and_should(height, width):
    scene = scattering(field(0.02, 0, 0), field(2 * height, 0, 0, shape=box([300], [width])))
    simulation = Simulation(scene).run()
    (warning,) = simulation.warnings
    assert warning.place == ("elements", 2, "value")
    seen, right = (float(text) / 100 for text in re.findall(r"([\d.]+)%", warning.cause))
    assert seen == pytest.approx(simulation.detectors["T"], 0.15)
    assert right == pytest.approx(textbook_share(height, width), 0.05)


def test_a_well_that_no_source_has_the_spin_for_is_no_fault():
    assert Simulation(scattering(field(-0.3, 0, 0, shape=box([300], [21])), spin="-x")).warnings == ()


def test_a_field_finer_than_the_cells_is_warned_of_and_cured():
    scene = scattering(field(0, "0.4*exp(-((x - 300)/0.1)^2)", 0), spin="+y")
    (warning,) = Simulation(scene).warnings
    assert warning.place == ("elements", 1, "value")
    assert "finer than the cells" in warning.cause
    delta = 0.2 * 0.1 * math.sqrt(math.pi) / (2 * THETA * math.tau / 10)
    assert Simulation(cured(scene, warning.cure)).run().detectors["T"] == pytest.approx(
        1 / (1 + delta**2), 0.02
    )


def splitter_in_a_field(spin, strength):
    return with_spin(
        [330, 200],
        3000,
        {"type": "packet", "center": [50, 70], "sigma": 16, "wavelength": 10, "direction": 0, "spin": spin},
        field(0, 0, strength, shape=box([200, 100], [160, 300])),
        {"type": "beam_splitter", "start": [140, 10], "end": [260, 130]},
    )


@pytest.mark.parametrize(("spin", "energy"), [("+z", -0.02), ("-z", 0.02)])
def test_a_splitter_in_a_field_is_fitted_to_the_wave_of_its_spin(spin, energy):
    scene = splitter_in_a_field(spin, 0.04)
    (warning,) = Simulation(scene).warnings
    wavelength = math.tau / math.sqrt((math.tau / 10) ** 2 + energy / THETA)
    assert cured(scene, warning.cure).elements[2].wavelength == pytest.approx(wavelength, 0.02)


def test_a_splitter_cannot_suit_two_spins_of_unlike_wavelengths():
    (warning,) = Simulation(splitter_in_a_field("+x", 0.05)).warnings
    assert "is right for one wavelength" in warning.cause
    assert Simulation(splitter_in_a_field("+x", 0.005)).warnings == ()


@pytest.mark.parametrize(("strength", "warns"), [(0.003, False), (0.02, True)])
def test_an_emitter_across_its_field_is_warned_of_once_its_spin_is_off(strength, warns):
    emitter = {"type": "emitter", "center": [200], "wavelength": 16}
    simulation = Simulation(with_spin([400], 6000, emitter, field(strength, 0, 0))).run()
    # The golden rule: on a line the density goes as one over the kinetic energy.
    shift = strength / 2 / (THETA * (math.tau / 16) ** 2)
    assert simulation.observables["spin"][0] == pytest.approx(shift, 0.1)
    assert [one.place for one in simulation.warnings] == [("elements", 0, "spin")] * warns


@pytest.mark.parametrize("rate", [0.3, 0.7, 1.0, 1.3])
def test_a_resonant_drive_flops_at_its_strength_or_is_warned_of(rate):
    drive = field(f"0.01*cos({rate}*t)", f"0.01*sin({rate}*t)", rate)
    scene = with_spin([8], 160, {"type": "wave", "formula": "1"}, drive, edges="periodic")
    simulation = Simulation(scene).run()
    assert bool(simulation.warnings) == (abs(math.acos(simulation.observables["spin"][2]) / 1.6 - 1) > 0.03)


def test_tesla_in_a_spin_field_is_refused_with_its_energy():
    with pytest.raises(SceneError, match=r"value\[2\]: must be an energy, in eV, got 1 T; .* 1.159e-4 eV"):
        Scene(units={"system": "lab"}, grid={"size": [9]}, run={"time": 1}, elements=[field(0, 0, "1 T")])


@pytest.mark.parametrize("even", [0, 0.003])
def test_a_shallow_well_binds_one_spin_although_its_tail_reaches_the_edge(even):
    scene = with_spin([120], 1, field(even, 0, 0), field(0.004, 0, 0, shape=box([59.5], [10])))
    spectrum = find_states(scene, 2)
    decay = brentq(
        lambda kappa: kappa - (k := math.sqrt(0.002 / THETA - kappa**2)) * math.tan(5 * k), 0, 0.12
    )
    assert spectrum.energies[0] + even / 2 == pytest.approx(-THETA * decay**2, 0.02)
    assert spectrum.unbound == (1,)
    assert "raises state 1:" in spectrum.warnings[0].cause
