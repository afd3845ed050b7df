"""The levels of whole scenes meet closed forms, or a warning says why not."""

import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Scene, SceneWarning, Simulation, converge, find_states
from sca_desktop.scene import cured

THETA = math.pi / 24


def opened(size, value):
    grid = {"size": size, "origin": [-side / 2 for side in size], "cell": 0.05 * len(size) ** 2}
    elements = [{"type": "potential", "value": value}]
    return Scene(units={"system": "natural"}, grid=grid, run={"time": 1}, elements=elements)


def test_a_cube_s_levels_are_sums_of_three_of_a_line():
    line = 2 * THETA * (1 - np.cos(np.pi * np.arange(1, 13) / 13))
    levels = np.sort(sum(np.ix_(line, line, line)), axis=None)[:17]
    assert find_states(Scene(grid={"size": [12] * 3, "edges": "wall"}), 17).energies == approx(levels)


def test_twelve_quanta_on_a_torus_give_twelve_states_in_a_landau_level():
    field = {"type": "magnetic_field", "value": "12/1600"}
    torus = Scene(grid={"size": [40, 40], "edges": "periodic"}, elements=[field])
    assert find_states(torus, 16).energies == approx([0.00613] * 12 + [0.01832] * 4, rel=2e-3)


@pytest.mark.parametrize(
    ("scene", "levels"),
    [
        (opened([4], "x^2/2"), [0.5, 1.5, 2.5]),
        (opened([4, 10], "(x^2 + y^2)/2"), [1, 2, 2]),
        (opened([6], "-0.1*sech(x)^2"), [-((math.sqrt(1.8) - 1) ** 2) / 8]),
        (
            Scene(grid={"size": [40]}, elements=[{"type": "potential", "value": "pi/24*(x-19.5)^2/1e4"}]),
            [THETA / 100],
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::sca_desktop.SceneWarning")
def test_levels_that_an_open_edge_raises_are_warned_of_until_the_grid_is_large_enough(scene, levels):
    with pytest.warns(SceneWarning, match="counts as a wall here, and raises state 0"):
        spectrum = find_states(scene, len(levels))
    for _ in range(4):
        if spectrum.warnings:
            spectrum = find_states(cured(spectrum.scene, spectrum.warnings[0].cure), len(levels))
    assert spectrum.warnings == () and spectrum.energies == approx(levels, rel=0.02)


def test_the_continuum_s_levels_carry_that_warning_too():
    with pytest.warns(SceneWarning, match="counts as a wall here"):
        converge(opened([4], "x^2/2"), states=2)


def test_only_what_a_well_does_not_bind_is_warned_of():
    well = opened([20], "-sech(x)^2")
    assert find_states(well, 1).warnings == ()
    with pytest.warns(SceneWarning, match="raises state 1 and 1 more.*make the edges walls"):
        spectrum = find_states(well, 3)
    assert find_states(cured(well, spectrum.warnings[0].cure), 3).warnings == ()


def atom(size, cell, value, *sources, origin=None):
    grid = {"size": size, "origin": origin or [-side / 2 for side in size], "edges": "wall", "cell": cell}
    elements = [{"type": "potential", "value": value}, *sources]
    return Scene(units={"system": "natural"}, grid=grid, run={"time": 1}, elements=elements)


@pytest.mark.parametrize(
    ("scene", "level"),
    [
        (atom([20], 0.2, "-1/x", origin=[0]), -0.5),
        (atom([6, 6], 0.1, "-1/hypot(x, y)"), -2),
        (atom([12] * 3, 0.6, "-1/hypot(x, y, z)"), -0.5),
    ],
)
def test_a_coulomb_level_s_warning_gives_its_error(scene, level):
    with pytest.warns(SceneWarning, match="potential's pole"):
        spectrum = find_states(scene, 1)
    (warning,) = spectrum.warnings
    said = float(warning.cause.split()[-1].rstrip("%")) / 100
    assert said == approx(abs(spectrum.energies[0] / level - 1), rel=0.25)
    if scene.grid.axes < 3:
        assert find_states(cured(scene, warning.cure), 1).energies[0] == approx(level, rel=0.03)


def test_a_run_warns_of_a_pole_too():
    scene = atom([20], 0.05, "-1/x", {"type": "wave", "formula": "x * exp(-x)"}, origin=[0])
    with pytest.warns(SceneWarning, match="potential's pole"):
        (warning,) = Simulation(scene).run().warnings
    assert Simulation(cured(scene, warning.cure)).run().observables["energy"] == approx(-0.5, rel=0.02)
