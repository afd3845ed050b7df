import numpy as np
import pytest
from scipy.stats import binomtest

from sca_desktop.scene.document import Scene
from sca_desktop.scene.shapes.rectangle import Rectangle
from sca_desktop.simulation.core import Simulation
from sca_desktop.simulation.measurement import Measurement

REGION, CELLS = Rectangle(center=[109.5], size=[20]), slice(100, 120)


@pytest.fixture
def simulation():
    """Part of its wave has left the grid."""
    packet = {"type": "packet", "center": [60], "sigma": 9, "k": [1.0]}
    simulation = Simulation(Scene(grid={"size": [120]}, elements=[packet]))
    simulation.step(270)
    assert 0.2 < simulation.absorbed < 0.7
    return simulation


@pytest.mark.parametrize("varied", ["seed", "attempt"])
def test_the_particle_is_found_as_often_as_borns_rule_says(simulation, varied):
    expected = (abs(simulation.psi[CELLS]) ** 2).sum()
    tries = [
        Measurement.drawn(simulation, REGION, **{"seed": 3, "attempt": 3, varied: n}) for n in range(2000)
    ]
    found = np.array([one.found for one in tries])
    assert tries[0].probability == pytest.approx(expected)
    assert binomtest(int(found.sum()), len(found), expected).pvalue > 0.001
    assert abs(np.corrcoef(found[1:], found[:-1])[0, 1]) < 0.08
    assert Measurement.drawn(simulation, REGION, 3, 3).found == found[3]


@pytest.mark.parametrize("found", [True, False])
def test_the_wave_collapses_and_a_second_measurement_agrees(simulation, found):
    before = simulation.psi
    tries = (Measurement.drawn(simulation, REGION, 0, attempt) for attempt in range(100))
    measurement = next(one for one in tries if one.found == found)
    measurement.apply(simulation)
    inside = np.isin(np.arange(120), np.arange(120)[CELLS])
    chance = measurement.probability if found else 1 - measurement.probability
    np.testing.assert_allclose(simulation.psi, before * (inside == found) / np.sqrt(chance), atol=1e-12)
    assert simulation.norm + simulation.absorbed == pytest.approx(1)
    assert {Measurement.drawn(simulation, REGION, 0, attempt).found for attempt in range(50)} == {found}


def test_nothing_is_found_in_an_empty_scene_or_off_the_grid(simulation):
    empty = Simulation(Scene(grid={"size": [120]}, elements=[]))
    for run, region in ((empty, REGION), (simulation, Rectangle(center=[-50], size=[10]))):
        before, measurement = run.psi, Measurement.drawn(run, region, 0, 0)
        measurement.apply(run)
        assert (measurement.found, measurement.probability) == (False, 0)
        np.testing.assert_array_equal(run.psi, before)
