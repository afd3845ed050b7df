"""Converting a scene to other units keeps its experiment."""

import math

import numpy as np
import pytest

from sca_desktop import Simulation
from sca_desktop.scene import Scene, SceneError, in_units

ELECTRON = {"particle": "electron", "cell_size": 0.5}


def lattice(*elements, size=(400,), **rest):
    return Scene(**{"version": 2, "grid": {"size": size}, "units": ELECTRON} | rest, elements=elements)


def packet(*center, **rest):
    return {"type": "packet", "center": center, "sigma": 20, "wavelength": 30} | rest


@pytest.mark.parametrize(("system", "cell"), [("lab", 0.5), ("natural", 1.0)])
def test_formulas_and_parameters_give_the_motion_that_newton_does(system, cell):
    slope = {"type": "potential", "value": "-force * (x - start) * (1 + t / 1000) + 0 * hbar / m"}
    parameters = {"force": 2e-5, "start": {"value": 120, "min": 0, "max": 200}}
    scene = lattice(packet("start"), slope, parameters=parameters, run={"cycles": 1000})
    converted = in_units(scene, system)
    start = converted.parameters["start"]
    assert (start.value, start.max, start.unit) == (120 * cell, 200 * cell, "nm" * (system == "lab"))
    simulation = Simulation(converted)
    simulation.run()
    mass = 12 / math.pi
    travelled = (math.tau / 30 * 1000 + 2e-5 * (1000**2 / 2 + 1000**2 / 6)) / mass
    assert simulation.observables["position"][0] / cell - 120 == pytest.approx(travelled, rel=0.01)


def test_an_electron_circles_as_before_in_a_field_of_the_other_sign():
    field = {"type": "magnetic_field", "value": "b"}
    scene = lattice(
        packet(50, 50, sigma=10, wavelength=20),
        field,
        size=(120, 120),
        parameters={"b": 0.002},
        run={"cycles": 300},
    )
    converted = in_units(scene, "lab")
    assert converted.elements[1].value == pytest.approx(-0.002 * 4135.667697 / 0.25)
    runs = [Simulation(one) for one in (scene, converted)]
    for run in runs:
        run.run()
    before, after = (np.array(run.observables["position"]) for run in runs)
    assert abs(before[1] - 50) > 8
    np.testing.assert_allclose(after / 0.5, before, atol=0.7)


def test_an_emitter_and_a_medium_keep_their_meaning():
    medium = {
        "type": "medium",
        "theta": "pi/48",
        "shape": {"type": "rectangle", "center": [300], "size": [50]},
    }
    scene = lattice({"type": "emitter", "center": [100], "wavelength": 12}, medium, run={"cycles": 3000})
    converted = in_units(scene, "lab")
    assert converted.elements[1].mass.constant == pytest.approx(2)
    for one in scene, converted:
        simulation = Simulation(one)
        simulation.run(one.run.length * 2 / 3)
        before = simulation.emitted
        simulation.run()
        assert simulation.emitted - before == pytest.approx(1000 * 1e-3, rel=0.1)


def test_lab_and_natural_units_convert_there_and_back():
    lab = in_units(lattice(packet(100), {"type": "potential", "value": 0.01}), "lab")
    back = in_units(in_units(lab, "natural"), "lab")
    assert back.run.time == pytest.approx(lab.run.time)
    assert back.elements[1].value.constant == pytest.approx(lab.elements[1].value.constant)


@pytest.mark.parametrize(
    ("scene", "named"),
    [
        (lattice({"type": "crystal"}), "crystal"),
        (lattice(physics={"rule": "paper"}), "paper rule"),
        (lattice(physics={"coin": "hadamard"}), "coin"),
        (lattice(physics={"theta": "a"}, parameters={"a": 0.1}), "physics.theta"),
        (
            lattice({"type": "solenoid", "center": [5, 5]}, size=(9, 9), units={"particle": "neutron"}),
            r"elements\[0\].flux",
        ),
    ],
)
def test_what_has_no_meaning_there_is_refused_by_name(scene, named):
    with pytest.raises(SceneError, match=named):
        in_units(scene, "lab")
