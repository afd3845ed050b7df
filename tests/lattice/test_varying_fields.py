"""Magnetic fields and absorbers whose values are formulas in x and y."""

import math

import numpy as np
import pytest

from sca_desktop import Scene, SceneError, Simulation, find_states, load_scene, save_scene
from tests.lattice.test_magnetism import plaquettes
from tests.simulation.parts import box, packet, run, scene, shaped


def test_each_plaquette_has_the_field_at_its_middle():
    field = shaped("magnetic_field", None, value="1e-4 * x * y")
    quanta = plaquettes(run(scene((30, 20), field)).snapshot().fields().phase)[:-1, :-1]
    y, x = np.indices(quanta.shape) + 0.5
    assert np.abs(quanta - 1e-4 * x * y).max() < 1e-13


def test_half_a_quantum_spread_out_inside_a_ring_makes_its_lowest_level_double():
    center = 27.5, 27.5
    outside = box((0, 0), (999, 999), minus=[box(center, (48, 48), "ellipse")])
    walls = shaped("wall", outside), shaped("wall", box(center, (28, 28), "ellipse"))
    field = shaped("magnetic_field", None, value="0.5 / (9 * pi) * exp(-((x - 27.5)^2 + (y - 27.5)^2) / 9)")
    first, second = find_states(scene((56, 56), *walls, field, edges="wall"), count=2).energies
    assert second == pytest.approx(first, rel=1e-6)


def test_a_spread_out_field_that_rises_pushes_round_its_own_middle():
    field = shaped("magnetic_field", None, value="(t > 0) / (9 * pi) * exp(-((x - 20)^2 + (y - 30)^2) / 9)")
    resting = {"type": "packet", "center": [45, 30], "sigma": 3}
    simulation = run(scene((70, 50), resting, field, edges="wall", update_every=2), 4)
    assert simulation.observables["momentum"] == pytest.approx([0, -1 / 25], abs=5e-4)


def test_an_absorber_takes_at_its_local_rate():
    """A slow packet keeps exp(−2∫γ dt)."""
    sink = shaped("absorber", None, strength="1e-6 * x * t / 100")
    resting = {"type": "packet", "center": [300], "sigma": 20}
    simulation = run(scene((400,), resting, sink, edges="wall", update_every=2), 400)
    assert simulation.norm == pytest.approx(math.exp(-1e-8 * 300 * 400**2), rel=5e-3)


def test_in_real_units_a_formula_that_is_level_equals_the_number():
    def position(field, strength):
        source = {"type": "packet", "center": [50, 50], "sigma": 8, "wavelength": 25}
        parts = {"type": "magnetic_field", "value": field}, {"type": "absorber", "strength": strength}
        grid = {"size": [100, 100], "cell": 1}
        simulation = Simulation(
            Scene(units={"system": "lab"}, grid=grid, run={"time": 400}, elements=[source, *parts])
        )
        simulation.step(simulation.last_cycle)
        return [simulation.norm, *simulation.observables["position"]]

    assert position("3 + 0 * x", "0.001 + 0 * y") == pytest.approx(position(3, 0.001), rel=1e-3)


@pytest.mark.parametrize(("kind", "key"), [("magnetic_field", "value"), ("absorber", "strength")])
def test_a_number_stays_a_float_and_a_formula_is_saved(kind, key, tmp_path):
    parts = (shaped(kind, None, **{key: value}) for value in (0.01, "0.01 * t", "0.001 * x"))
    save_scene(setup := scene((9, 9), *parts), tmp_path / "scene.json")
    assert [isinstance(getattr(one, key), float) for one in setup.elements] == [True, True, False]
    assert load_scene(tmp_path / "scene.json").elements == setup.elements


def test_a_negative_strength_is_refused_only_inside_the_shape():
    run(scene((40,), shaped("absorber", box((30,), (19,)), strength="0.01 * (x - 20)")))
    with pytest.raises(SceneError, match=r"elements\[1\]\.strength.*negative"):
        run(scene((40,), packet((9,), 3), shaped("absorber", None, strength="0.01 * (x - 20)")))


def test_a_field_that_varies_along_z_is_refused_and_one_that_ends_is_warned_of():
    with pytest.raises(SceneError, match=r"elements\[0\]\.value.*may not use z"):
        scene((8, 8, 8), shaped("magnetic_field", None, value="0.001 * z"))
    for size, places in ((4, 4, 3), [("elements", 0, "shape")]), ((4, 4, 20), []):
        simulation = run(scene((8, 8, 8), shaped("magnetic_field", box((4, 4, 4), size)), edges="wall"))
        assert [fault.place for fault in simulation.warnings] == places
