"""Detail finer than a cell is averaged where the lattice is only a method, and otherwise warned of."""

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Scene, Simulation, find_states
from sca_desktop.lattice import scene_warnings
from sca_desktop.scene import cured
from tests.simulation.parts import box, scene, shaped

RING = "abs(hypot(x - 30, y - 30) - 22) < 0.05"


def natural(size, cell, time, *elements):
    grid = {"size": size, "origin": [-side / 2 for side in size], "edges": "wall", "cell": cell}
    return Scene(units={"system": "natural"}, grid=grid, run={"time": time}, elements=elements)


@pytest.mark.parametrize(
    ("setup", "field"),
    [
        (scene((600,), shaped("potential", None, value="0.5 * (abs(x - 300.5) < 0.2)")), "value"),
        (scene((600,), shaped("potential", None, value="0.5 * (abs(x - 300) < 0.2)")), "value"),
        (scene((600,), shaped("potential", box((300,), (40,)), value="0.05 * cos(2 * pi * x)")), "value"),
        (scene((600,), shaped("absorber", None, strength="0.1 * (abs(x - 300.5) < 0.2)")), "strength"),
        (scene((600,), shaped("medium", None, mass="1 + 5 * (abs(x - 300.5) < 0.2)")), "mass"),
        (scene((60, 60), shaped("magnetic_field", None, value="0.01 * (abs(x - 30) < 0.2)")), "value"),
        (scene((60, 60), shaped("potential", None, value=RING)), "value"),
        (scene((60, 60), shaped("potential", {"type": "formula", "where": RING}, value=1)), "shape"),
        (
            natural([6, 6], 0.1, 1, shaped("potential", None, value="50 * (abs(hypot(x, y) - 2) < 0.01)")),
            "value",
        ),
    ],
)
def test_what_the_cells_miss_is_warned_of(setup, field):
    (warning,) = scene_warnings(setup)
    assert warning.place == ("elements", 0, field) and "detail finer" in warning.cause and warning.cure


@pytest.mark.parametrize(
    ("size", "value"),
    [
        ((600,), "0.05 * (x > 300) + 0.05 * (abs(x - 200) < 1) + 0.1 * (x >= 400) * (x <= 401)"),
        ((600,), "0.02 * cos(2 * pi * x / 4 + 1)"),
        ((600,), "0.1 * exp(-(x - 300.3)^2) + 1e-4 * abs(x - 200.4)"),
        ((600,), "0.05 * (x % 10 < 3)"),
        ((600,), "-0.013 / (x + 0.5)"),
        ((60, 60), "0.1 * (hypot(x - 30, y - 30) < 4)"),
        ((60, 60), "0.1 * (abs(x - y) < 2) + 0.02 * sin(x) * sin(y)"),
        ((60, 60), "-0.05 / hypot(x - 29.5, y - 29.5)"),
        ((20, 20, 20), "-0.05 / hypot(x - 9.5, y - 9.5, z - 9.5)"),
    ],
)
def test_steps_ripples_and_poles_are_not(size, value):
    assert scene_warnings(scene(size, shaped("potential", None, value=value))) == ()


def test_a_thin_barrier_has_its_area_after_the_cure():
    setup = scene((100,), shaped("potential", None, value="0.01 * (abs(x - 49.5) < 0.2)"), edges="periodic")
    mended = cured(setup, scene_warnings(setup)[0].cure)
    # A δ on a ring has its ground state at k tan(kL/2) = area / 2θ.
    k = np.sqrt(2 * find_states(mended, 1).energies[0])
    assert k * np.tan(50 * k) == approx(0.004 / (np.pi / 12), rel=0.01)


@pytest.mark.parametrize("field", ["abs(x) < 0.5", "20 * (abs(x - 0.03) < 0.025)"])
def test_a_strip_of_magnetic_field_gives_its_whole_kick(field):
    packet = {"type": "packet", "center": [-4, 0], "sigma": 1.2, "k": [4, 0]}
    setup = natural([20, 14], 0.11, 2.4, packet, shaped("magnetic_field", None, value=field))
    assert Simulation(setup).run().observables["momentum"][1] == approx(-1, rel=0.01)


@pytest.mark.parametrize("half", [0.02, 0.33])
def test_an_absorber_that_jumps_keeps_its_area(half):
    absorber = shaped("absorber", None, strength=f"0.01 * (abs(x) < {half})")
    lost = Simulation(natural([4], 0.1, 0.02, {"type": "wave", "formula": "1"}, absorber)).run().absorbed
    assert lost == approx(2 * 0.01 * 0.02 * half / 2, rel=0.02)


def test_a_mass_that_jumps_acts_as_its_shape_does():
    written = natural([4], 0.1, 1, shaped("medium", None, mass="1 + 3 * (abs(x) < 0.73)"))
    drawn = natural([4], 0.1, 1, shaped("medium", box((0,), (1.46,)), mass=4))
    assert find_states(written, 2).energies == approx(find_states(drawn, 2).energies, rel=1e-3)


@pytest.mark.parametrize(
    ("where", "leaks"),
    [
        ("hypot(x - 30, y - 30) == 22", True),
        ("x == 2 * y", True),
        ("x == 45", False),
        ("x == y + 15", False),
        ("floor(hypot(x - 30, y - 30)) == 22", False),
        ("(x % 5 == 0) & (y % 5 == 0)", False),
    ],
)
def test_a_wall_along_an_equation_is_warned_of_if_it_is_only_dots(where, leaks):
    warnings = scene_warnings(scene((60, 60), shaped("wall", {"type": "formula", "where": where})))
    assert ["scattered cells" in one.cause for one in warnings] == [True] * leaks
