"""Where the lattice is only a method, a formula that jumps or is singular is averaged over the cell."""

import re
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from sca_desktop import Scene, SceneWarning, Simulation, find_states
from sca_desktop.lattice import Domain, Lattice, in_cells


def natural(size, cell, value, *more, time=1):
    grid = {"size": size, "origin": [-side / 2 for side in size], "edges": "wall", "cell": cell}
    elements = [{"type": "potential", "value": value}, *more]
    return Scene(units={"system": "natural"}, grid=grid, run={"time": time}, elements=elements)


def potential_of(scene):
    scene = in_cells(scene)
    return Lattice(scene, Domain.of(scene)).fields.potential * scene.scale.factor("rad/cycle")


@pytest.mark.parametrize("half", [0.25, 0.2713, 0.011])
def test_a_jump_keeps_its_area(half):
    assert potential_of(natural([4], 0.1, f"6*(abs(x)<{half})")).sum() * 0.1 == approx(12 * half, rel=1e-3)


def test_a_round_jump_keeps_its_area():
    assert potential_of(natural([4, 4], 0.25, "x^2+y^2<1.3")).sum() / 16 == approx(1.3 * np.pi, rel=1e-3)


def test_a_smooth_formula_is_taken_at_the_centres():
    x = np.arange(40) / 10 - 1.95
    assert potential_of(natural([4], 0.1, "cos(x)")) == approx(np.cos(x), abs=1e-12)


def test_a_pole_on_a_centre_has_its_mean():
    scene = natural([3, 3, 3], 0.25, "-1/sqrt((x-1/8)^2+(y-1/8)^2+(z-1/8)^2)")
    assert potential_of(scene).min() == approx(-2.380077 * 4, rel=0.01)


def test_a_jump_that_moves_does_not_depend_on_how_the_run_is_divided():
    scene = natural([10], 0.1, "2*(x>t)", {"type": "packet", "center": [-1], "sigma": 1, "k": [1]})
    whole, parts = Simulation(scene), Simulation(scene)
    whole.step(300)
    for _ in range(300):
        parts.step()
    assert parts.psi == approx(whole.psi, abs=1e-12)


def test_a_level_that_the_cell_shifts_is_warned_of():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert find_states(natural([1], 0.025, 0), 7).energies[-1] == approx(49 * np.pi**2 / 2, rel=0.03)
    with pytest.warns(SceneWarning, match="coarse for state 7 and 2 more"):
        assert find_states(natural([1], 0.025, 0), 10).energies[7] < 0.97 * 64 * np.pi**2 / 2


@pytest.mark.parametrize("strength", [1, 8, -1])
@pytest.mark.parametrize("place", [3, 3.05])
def test_a_level_that_a_thin_feature_shifts_is_warned_of_and_the_cure_mends_it(strength, place):
    def level(cell):
        thin = {"type": "rectangle", "center": [place], "size": [0.002]}
        scene = Scene(
            units={"system": "natural"},
            grid={"size": [6], "edges": "periodic", "cell": cell},
            run={"time": 1},
            elements=[{"type": "potential", "value": strength / 0.002, "shape": thin}],
        )
        with warnings.catch_warnings(action="ignore"):
            return find_states(scene, 1)

    turn, sign, top = (np.tan, 1, np.pi / 6 - 1e-9) if strength > 0 else (np.tanh, -1, 9)
    exact = sign * brentq(lambda k: k * turn(3 * k) - abs(strength), 1e-6, top) ** 2 / 2
    (warning,) = (coarse := level(0.1)).warnings
    assert coarse.energies[0] != pytest.approx(exact, rel=0.03)
    fine = level(float(re.search(r"([\d.]+) would do", warning.cause)[1]))
    assert fine.energies[0] == pytest.approx(exact, rel=0.028) and not fine.warnings
