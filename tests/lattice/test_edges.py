import numpy as np
import pytest

from sca_desktop import Automaton
from tests.simulation.parts import box, density, fields, line, packet, run, scene, shaped


def test_a_packet_leaves_through_a_corner():
    simulation = run(scene((150, 150), packet((75, 75), 20, 10, 45), precision="single"), 2400)
    assert simulation.norm < 1e-4
    assert simulation.absorbed == pytest.approx(1 - simulation.norm)


@pytest.mark.parametrize("rule", ["refined", "paper"])
def test_margins_leave_the_layers_as_they_are(rule):
    setups = [
        scene((70, 64), packet((35, 30), 4, 7, 20), edges=edge, rule=rule)
        for edge in ("absorbing", "periodic")
    ]
    assert np.abs(run(setups[0], 21).psi - run(setups[1], 21).psi).max() < 1e-9


@pytest.mark.parametrize(
    "material",
    [
        shaped("potential", box((250,), (99,)), value=-0.1),
        shaped("potential", box((250,), (97.4,)), value=-0.1),
        shaped("potential", None, value="-0.1 * (x > 200) + 0 * sqrt(x)"),
        shaped("medium", box((250,), (98,)), theta="pi/10"),
    ],
)
def test_a_material_that_reaches_the_edge_ends_in_no_step(material):
    start = run(scene((300,), packet((250,), 10, 6), material), 200)
    start.step(700)
    assert start.norm < 2e-3
    lattice = fields(start.scene)
    values = lattice.theta if material["type"] == "medium" else lattice.potential
    assert np.ptp(values[-100:]) == 0


def test_a_sheet_continues_through_the_margins():
    potential = fields(scene((30, 20), line("beam_splitter", (12, 0.4), (12, 19), potential=0.1))).potential
    assert potential.sum(axis=1) == pytest.approx(0.1)


@pytest.mark.parametrize("size", [(1,), (37,), (1, 9), (21, 13), (7, 5, 3)])
@pytest.mark.parametrize("edges", ["wall", "absorbing"])
def test_odd_and_tiny_grids_keep_their_budget(size, edges):
    simulation = run(scene(size, packet([n / 2 for n in size], 3), edges=edges), 60)
    assert simulation.psi.shape == size[::-1]
    assert simulation.norm + simulation.absorbed == pytest.approx(1, abs=1e-12)
    assert (simulation.absorbed == 0) == (edges == "wall")


def test_the_fields_at_one_wall_do_not_reach_the_other():
    source = packet((10,), 3, direction=180)
    far = shaped("potential", box((99,), (4,)), value=1)
    plain, beside = (run(scene((100,), source, *more, edges="wall"), 60) for more in ([], [far]))
    assert np.abs(plain.psi - beside.psi).max() < 1e-14
    assert density(plain)[80:].sum() < 1e-20


@pytest.mark.parametrize("rule", ["refined", "paper"])
def test_a_periodic_scene_is_the_automaton(rule):
    parts = shaped("potential", None, value="0.01 * x * y / 20"), shaped("wall", box((20, 4), (3, 3)))
    simulation = run(scene((24, 18), packet((8, 9), 3), *parts, edges="periodic", rule=rule))
    y, x = np.indices((18, 24))
    walls = (abs(x - 20) <= 1) & (abs(y - 4) <= 1)
    assert simulation.psi[walls].any() == (rule == "paper")
    automaton = Automaton(simulation.psi, potential=0.01 * x * y / 20, reflectors=walls, rule=rule)
    automaton.step(75)
    simulation.step(75)
    assert np.abs(simulation.psi - automaton.psi).max() < 1e-13
