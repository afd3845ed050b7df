"""The states, continuum values and sweeps of two particles."""

import csv
import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Simulation, converge, export_scene, find_states, sweep
from sca_desktop.export import write_table
from sca_desktop.scene import Eigenstate
from sca_desktop.scene.edits import added, changed
from tests.simulation.pairs import box, detector, natural, packet, pair, purity, split_steps

pytestmark = pytest.mark.filterwarnings("error::sca_desktop.SceneWarning")
SPRING = {"type": "potential", "value": "x^2/2"}, {"type": "interaction", "value": "1.5*r^2/2"}


@pytest.mark.parametrize(
    ("statistics", "wanted"),
    [("bosons", [2, 5, 8, 10]), ("fermions", [5, 10, 13, 17]), ("distinguishable", [2, 5, 5, 8])],
)
def test_a_box_has_the_sums_of_levels_that_the_statistics_allow(statistics, wanted):
    spectrum = find_states(natural(size=1, cell=0.02, statistics=statistics), 4)
    assert spectrum.energies == approx(np.array(wanted) * math.pi**2 / 2, rel=0.006)
    if sign := spectrum.scene.physics.exchange_sign:
        assert spectrum.states == approx(sign * spectrum.states.transpose(0, 2, 1))
    assert np.linalg.norm(spectrum.states, axis=(1, 2)) == approx(1)


@pytest.mark.slow
def test_a_spring_between_unequal_masses_has_its_two_normal_modes():
    scene = natural(*SPRING, size=9, mass_ratio=2)
    slow, fast = np.sqrt(np.sort(np.linalg.eigvals([[2.5, -1.5], [-0.75, 1.25]])))
    found = converge(scene, 1e-2, states=3).energies
    assert found.value == approx((slow + fast) / 2 + np.array([0, slow, 2 * slow]), rel=1e-3)


def test_a_stored_state_of_two_stands_still_on_other_cells():
    scene = natural(*SPRING, size=8, cell=0.1, time=1, statistics="bosons")
    spectrum = find_states(scene, 2)
    state = {"type": "eigenstate", **Eigenstate.holding(spectrum.states[1], spectrum.scale, joint=True)}
    simulation = Simulation(added(changed(scene, ("grid", "cell"), 0.08), state))
    start = simulation.psi
    assert np.vdot(start, simulation.run().psi) == approx(np.exp(-2.5j), abs=0.01)


@pytest.mark.parametrize("only_automaton", [False, True])
def test_coincidences_and_purity_converge_to_those_of_split_steps(only_automaton):
    sources, halves = (
        (packet(-2, 1, 1, 1), packet(2, -1, 2, 1)),
        (detector("A", -5, 10), detector("B", 5, 10)),
    )
    scene = natural(*sources, {"type": "interaction", "value": "exp(-r^2)"}, *halves, size=20, time=2)
    x = np.arange(-12, 12, 0.125) + 0.0625
    start = np.outer(np.exp(-((x - 2) ** 2) / 2 - 1j * x), np.exp(-((x + 2) ** 2) / 2 + 1j * x))
    potential = np.exp(-((x - x[:, None]) ** 2))
    end = split_steps(start, x, lambda _: potential, 2, 100)
    found = converge(scene, 3e-3, only_automaton=only_automaton)
    assert found.reached
    assert ("automaton" in found.method) == only_automaton
    assert found.coincidences["A"]["B"].value == approx(1 - 2 * (np.abs(end[:96, :96]) ** 2).sum(), abs=1e-3)
    assert found.purity.value == approx(purity(end), abs=1e-3)
    assert found.as_data()["coincidences"]["B"]["A"] == vars(found.coincidences["A"]["B"])


@pytest.mark.parametrize("statistics", ["bosons", "fermions"])
def test_two_that_do_not_interact_converge_line_by_line_to_the_automatons_limit(statistics):
    sink = {"type": "absorber", "strength": 1, "shape": box(5, 4)}
    halves = detector("A", -4, 8), detector("B", 4, 8)
    scene = natural(
        packet(-1, 1, 1, 1), packet(1, 0, 2, 1), sink, *halves, size=16, time=1.5, statistics=statistics
    )
    quick, slow = (converge(scene, 5e-3, only_automaton=only) for only in (False, True))
    assert quick.method == "implicit steps"
    for one, other in "AA", "AB", "BB":
        assert quick.coincidences[one][other].value == approx(slow.coincidences[one][other].value, abs=1e-3)
    assert quick.detectors["A"].value == approx(slow.detectors["A"].value, abs=1e-3)
    assert quick.purity.value == approx(slow.purity.value, abs=1e-3)


@pytest.mark.parametrize("sheet", [{"potential": 3}, {"reflectance": 0.5}])
def test_a_splitter_in_real_units_reflects_its_share_on_the_cells_of_a_plane(sheet):
    sources, halves = (
        (packet(-7, 3, 1, 2), packet(7, -3, 2, 2)),
        (detector("A", -9, 18), detector("B", 9, 18)),
    )
    splitter = {"type": "beam_splitter", "start": [0.037], **sheet}
    scene = natural(*sources, splitter, *halves, size=36, time=4.5, cell=0.13)
    assert Simulation(scene).run().coincidences["A"]["A"] == approx(0.25, abs=0.002)
    bosons = Simulation(changed(scene, ("physics", "statistics"), "bosons")).run()
    assert bosons.coincidences["A"]["B"] < 0.02


def meeting():
    halves = detector("A", 29.5, 60), detector("B", 89.5, 60)
    scene = pair(packet(30, 0.6, 1), packet(89, -0.6, 2), *halves, statistics="bosons")
    scene = changed(scene, ("parameters",), {"share": 0.5})
    return added(scene, {"type": "beam_splitter", "start": [59.5], "reflectance": "share"})


def test_a_sweep_has_the_coincidences_in_its_arrays_and_its_table(tmp_path):
    result = sweep(meeting(), {"share": [0, 0.5]})
    assert result.coincidences["A"]["B"] == approx([1, 0], abs=0.06)
    write_table(tmp_path / "dip.csv", result.plan, result.points)
    rows = list(csv.DictReader((tmp_path / "dip.csv").read_text().splitlines()))
    assert list(rows[0]) == ["share", "A", "B", "A & B", "A & A", "B & B"]
    assert [float(row["A & B"]) for row in rows] == list(result.coincidences["B"]["A"])


def test_exported_data_has_the_joint_wave_and_the_coincidences(tmp_path):
    end = Simulation(meeting()).run()
    export_scene(meeting(), tmp_path / "states.npz", every=200)
    assert np.load(tmp_path / "states.npz")["psi"][-1] == approx(end.psi)
    export_scene(meeting(), tmp_path / "table.csv", every=200, observables=True)
    last = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))[-1]
    assert float(last["A & B"]) == approx(end.coincidences["A"]["B"])
    assert float(last["purity"]) == approx(end.observables["purity"])
    assert float(last["position_2"]) == approx(end.observables["position"][1])


@pytest.mark.slow
def test_two_fermions_need_no_softening_of_coulombs_law():
    """In a trap of ω = 1, a repulsion of √2/r gives the distance the exact state r (1 + r/√2) exp(−r²/4)."""
    scene = natural(SPRING[0], {"type": "interaction", "value": "sqrt(2)/r"}, size=10, statistics="fermions")
    assert find_states(scene, 1).energies == approx([3], rel=3e-3)
    assert Simulation(added(added(scene, packet(-1, 0, 1, 1)), packet(1, 0, 2, 1))).warnings == ()
