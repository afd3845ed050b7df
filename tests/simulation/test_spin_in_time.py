"""Spin fields that change in time, which a line takes many updates at a time."""

import math

import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sca_desktop import Scene, SceneError, Simulation


def line(*elements, **parts):
    packet = {"type": "packet", "center": [60], "sigma": 12, "wavelength": 12, "spin": [50, 20]}
    setup = {"grid": {"size": [150]}, "physics": {"spin": True}, "run": {"cycles": 400}}
    return Scene(version=2, elements=[packet, *elements], **setup | parts)


def test_a_sweep_through_resonance_follows_landau_and_zener():
    scene = Scene(
        units={"system": "natural"},
        grid={"size": [20], "edges": "periodic", "cell": 0.5},
        physics={"spin": True},
        run={"time": 60},
        elements=[
            {"type": "wave", "formula": "1"},
            {"type": "spin_field", "value": ["exp(-((t - 30)/22)^6)", 0, "2*(t - 30)"]},
            {"type": "detector", "name": "up", "spin": "+z"},
        ],
    )
    assert Simulation(scene).run().detectors["up"] == pytest.approx(math.exp(-math.pi / 4), abs=2e-3)


@pytest.mark.parametrize("units", ["lattice", "natural"])
@pytest.mark.parametrize("potential", ["1e-4*x", "1e-4*x*sin(t/20)"])
@pytest.mark.parametrize("every", [None, 3])
def test_many_updates_at_once_give_what_single_cycles_give(units, potential, every):
    part = {"type": "rectangle", "center": [120], "size": [70]}
    real = {"grid": {"size": [150], "cell": 1}, "run": {"time": 100}} if units == "natural" else {}
    scene = line(
        {"type": "spin_field", "value": ["0.02*cos(t/9)", 0.01, "1e-4*x*sin(t/30)"]},
        {"type": "spin_field", "value": [0.01, "0.03*sin(t/15)", 0.005], "shape": part},
        {"type": "potential", "value": potential},
        {"type": "screen", "name": "x", "start": [90], "spin": "+x"},
        units={"system": units},
        physics={"spin": True, "update_every": every},
        **real,
    )
    whole, single = Simulation(scene), Simulation(scene)
    whole.step(301)
    for _ in range(301):
        single.step(1)
    assert_array_equal(whole.psi, single.psi)
    assert_allclose(whole.screens["x"], single.screens["x"], rtol=1e-12)


def test_a_field_that_fails_later_stops_the_run_there():
    simulation = Simulation(line({"type": "spin_field", "value": [0, "0.001*sqrt(100 - t)", 0]}))
    with pytest.raises(SceneError, match=r"elements\[1\].value\[1\]"):
        simulation.step(400)
    assert simulation.cycle == pytest.approx(100, abs=2)
