"""Two particles on a line: their state, their steps, and what is read of them."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Scene, SceneError, Simulation, TimeSeries
from sca_desktop.scene import in_units, resized
from sca_desktop.scene.edits import added, changed
from sca_desktop.scene.files import parse_scene, scene_text
from tests.simulation.pairs import box, detector, natural, packet, pair, purity, reflectance, split_steps

pytestmark = pytest.mark.filterwarnings("error::sca_desktop.SceneWarning")
MEETING = packet(35, 0.5, 1), packet(85, -0.4, 2)
CONTACT = {"type": "interaction", "value": "0.2 * (r < 1.5)"}
HALVES = detector("A", 29.5, 60), detector("B", 89.5, 60)


def alone(*elements, edges="wall", theta=math.pi / 24):
    own = [{key: value for key, value in one.items() if key != "particle"} for one in elements]
    grid = {"size": [120], "edges": edges}
    return Simulation(
        Scene(version=2, grid=grid, run={"cycles": 400}, physics={"theta": theta}, elements=own)
    )


def causes(simulation):
    return " ".join(map(str, simulation.warnings))


@pytest.mark.parametrize("edges", ["wall", "periodic"])
@pytest.mark.parametrize(
    "material",
    [
        {"type": "potential", "value": "0.03 * sin(x/9 + t/90)"},
        {"type": "wall", "shape": box(62.3, 3.1)},
        {"type": "mirror", "start": [60.2]},
        {"type": "mirror", "start": ["60.2 + t/200"]},
        {"type": "medium", "mass": 1.5, "shape": box(60, 20)},
        {"type": "beam_splitter", "start": [60], "potential": 0.1},
    ],
    ids=lambda one: one["type"],
)
def test_without_an_interaction_each_takes_the_steps_that_it_would_alone(material, edges):
    both = Simulation(pair(*MEETING, material, edges=edges, mass_ratio=2))
    first, second = (
        alone(MEETING[0], material, edges=edges),
        alone(MEETING[1], material, edges=edges, theta=math.pi / 48),
    )
    for simulation in both, first, second:
        simulation.step(201)
    assert abs(np.vdot(np.outer(second.psi, first.psi), both.psi)) == approx(1, abs=1e-7)
    assert both.observables["purity"] == approx(1, abs=1e-7)
    assert both.observables["position"] == approx([one.observables["position"][0] for one in (first, second)])


def test_a_material_of_one_particle_lets_the_other_through():
    wall = {"type": "wall", "shape": box(60, 4), "particle": 2}
    simulation = Simulation(pair(*MEETING, wall, *HALVES)).run()
    assert simulation.coincidences["B"]["B"] > 0.98
    assert simulation.detectors["B"] == approx(2, abs=0.02)


@pytest.mark.parametrize(("statistics", "sign"), [("bosons", 1), ("fermions", -1)])
def test_overlapping_packets_are_symmetrised_and_normalised(statistics, sign):
    sources = packet(55, 0.1, 1), packet(62, 0.0, 2)
    first, second = (alone(one).psi for one in sources)
    wanted = np.outer(second, first) + sign * np.outer(first, second)
    wanted /= math.sqrt(2 + 2 * sign * abs(np.vdot(first, second)) ** 2)
    assert Simulation(pair(*sources, statistics=statistics)).psi == approx(wanted, abs=1e-12)


@pytest.mark.parametrize(("statistics", "sign"), [("bosons", 1), ("fermions", -1)])
def test_symmetry_is_kept_however_the_run_is_divided_and_costs_no_probability(statistics, sign):
    scene = pair(*MEETING, CONTACT, statistics=statistics)
    whole, parts = Simulation(scene), Simulation(scene)
    whole.step(3001)
    for cycles in 255, 1, 744, 2001:
        parts.step(cycles)
        assert np.linalg.norm(parts.psi - sign * parts.psi.T) < 1e-12
    assert np.array_equal(whole.psi, parts.psi)
    assert whole.norm == approx(1, abs=1e-10)
    # Unaided, the automaton stays near that state, so little is taken out.
    unaided = Simulation(pair(CONTACT), Simulation(scene).psi)
    unaided.step(3001)
    assert abs(np.vdot(unaided.psi, whole.psi)) ** 2 > 0.999


@pytest.mark.parametrize(
    ("ratio", "value"),
    [
        (1, "3*exp(-r^2)*(1 + sin(2*t))"),
        pytest.param(3, "2/sqrt(r^2 + 1)", marks=pytest.mark.slow),
        (0.5, "-2*exp(-r)"),
    ],
)
def test_an_interaction_on_a_ring_agrees_with_split_steps(ratio, value):
    sources = packet(5, 1.5, 1, 1), packet(-5, -1, 2, 1)  # They meet across the seam.
    scene = natural(
        *sources,
        {"type": "interaction", "value": value},
        size=14,
        edges="periodic",
        time=1.5,
        cell=0.125,
        mass_ratio=ratio,
    )
    simulation = Simulation(scene)
    x, start = simulation.coordinates[0], simulation.psi
    r = np.abs((x - x[:, None] + 7) % 14 - 7)
    steady = {3: 2 / np.hypot(r, 1), 0.5: -2 * np.exp(-r)}.get(ratio)
    potential = (
        (lambda t: 3 * np.exp(-(r**2)) * (1 + math.sin(2 * t))) if steady is None else lambda _: steady
    )
    wanted = split_steps(start, x, potential, 1.5, 100, (0.5, 0.5 / ratio))
    simulation.step(simulation.last_cycle)
    assert abs(np.vdot(wanted, simulation.psi)) > 0.999
    assert simulation.observables["purity"] == approx(purity(wanted), abs=0.01)
    assert purity(wanted) < 0.98


def test_a_sources_energy_goes_by_its_own_particles_mass():
    sources = [{"type": "packet", "center": [0], "sigma": 2, "energy": 2, "particle": n} for n in (1, 2)]
    found = Simulation(natural(*sources, time=0.1, mass_ratio=2.25)).observables
    assert found["momentum"] == approx([2, 3], rel=1e-4)
    assert found["position"] == approx([0, 0], abs=1e-9)
    assert found["energy"] == approx(4 + (1 + 1 / 2.25) / 16, rel=0.015)


def test_coincidences_count_an_event_once_where_detectors_overlap():
    spans = {"A": (0, 70), "B": (50, 120), "all": (0, 120), "C": (70, 120)}
    detectors = [detector(name, (low + high - 1) / 2, high - low) for name, (low, high) in spans.items()]
    simulation = Simulation(pair(packet(55, 0, 1, 12), packet(65, 0, 2, 12), *detectors, statistics="bosons"))
    inside = {name: (np.arange(120) >= low) & (np.arange(120) < high) for name, (low, high) in spans.items()}
    for one in spans:
        for other in spans:
            event = np.outer(inside[one], inside[other]) | np.outer(inside[other], inside[one])
            assert simulation.coincidences[one][other] == approx((np.abs(simulation.psi[event]) ** 2).sum())
    assert simulation.detectors["all"] == approx(2)


def test_detectors_that_meet_within_a_cell_leave_nothing_out():
    halves = detector("A", 29.875, 60.75), detector("B", 89.875, 59.25)
    found = Simulation(pair(packet(60, 0, 1, 3), packet(60, 0, 2, 3), *halves)).coincidences
    assert found["A"]["A"] + found["A"]["B"] + found["B"]["B"] == approx(1)


@pytest.mark.parametrize("seed", range(4))
def test_measuring_one_particle_collapses_both(seed):
    cat = "exp(-((x1-20)^2 + (x2-80)^2)/30) + exp(-((x1-45)^2 + (x2-105)^2)/30)"
    simulation = Simulation(pair({"type": "wave", "formula": cat}))
    assert simulation.observables["purity"] == approx(0.5, abs=1e-6)
    measurement = simulation.measure(box(16, 33), seed)
    assert measurement.probability == approx(0.5, abs=1e-4)
    assert simulation.observables["position"] == approx(
        [20, 80] if measurement.found else [45, 105], abs=0.01
    )
    assert (simulation.observables["purity"], simulation.norm) == approx((1, 1), abs=1e-4)


def test_a_screen_gathers_the_density_of_both():
    screen = {"type": "screen", "name": "S", "start": [40], "end": [80]}
    wanted = sum(alone(one, screen).run().screens["S"] for one in MEETING)
    assert Simulation(pair(*MEETING, screen)).run().screens["S"] == approx(wanted, rel=1e-9)


@pytest.mark.parametrize(
    ("edges", "more", "place"),
    [
        ("absorbing", (), "grid.edges"),
        ("wall", ({"type": "absorber", "shape": box(110, 20)},), "elements[2]"),
        ("wall", (detector("D", 105, 30, absorbing=True),), "elements[2].absorbing"),
    ],
)
def test_an_absorbed_particle_is_warned_of_when_it_happens(edges, more, place):
    simulation = Simulation(pair(packet(30, 0, 1), packet(60, 0.6, 2), *more, edges=edges))
    assert simulation.warnings == ()
    simulation.step(600)
    assert re.match(rf"{re.escape(place)}: .*has absorbed a particle", causes(simulation))
    assert simulation.absorbed > 0.1
    assert simulation.detectors.get("D", simulation.absorbed) == approx(simulation.absorbed, rel=0.02)


@pytest.mark.parametrize(
    ("scene", "cause"),
    [
        (
            pair(packet(50, 0, 1), packet(50, 0, 2), statistics="fermions"),
            "fermions cannot be in the same state",
        ),
        (
            pair({"type": "wave", "formula": "x1 - x2"}, statistics="bosons"),
            "bosons have no antisymmetric state",
        ),
        (pair(packet(50, 0, 1)), "particle 2 needs a source"),
    ],
)
def test_a_pair_that_cannot_be_made_starts_at_0_and_says_why(scene, cause):
    simulation = Simulation(scene)
    assert simulation.norm == 0
    assert cause in causes(simulation)


@pytest.mark.parametrize(
    ("scene", "cause"),
    [
        (pair(*MEETING, {"type": "interaction", "value": "6.3 * (r < 3)"}), "its phase wraps round"),
        (natural({"type": "interaction", "value": "1/r"}), "has no value at r = 0"),
        (natural({"type": "interaction", "value": "5 * (r == 0)"}), "only where r is exactly 0"),
    ],
)
def test_an_interaction_that_the_cells_get_wrong_is_warned_of(scene, cause):
    assert cause in causes(Simulation(scene))


@pytest.mark.parametrize(
    ("elements", "physics", "message"),
    [
        ([CONTACT], {"particles": 1}, "elements[0].type: interaction needs two particles"),
        (MEETING, {"particles": 1}, "elements[1].particle: 2 needs two particles"),
        ([{"type": "wave", "formula": "x1*x2"}], {"particles": 1}, "a state in x1 and x2 needs two"),
        ([], {"particles": 1, "statistics": "bosons"}, "physics.statistics: needs two particles"),
        ([], {"particles": 3}, "physics.particles: must be at most 2"),
        ([], {"statistics": "fermions", "mass_ratio": 2}, "physics.mass_ratio: must be 1 for fermions"),
        ([], {"rule": "paper"}, "physics.rule: the paper rule is for one"),
        ([], {"coin": "hadamard"}, "physics.coin: a coin is for one"),
        ([], {"theta": "0.1 + t/1000"}, "physics.theta: cannot depend on t"),
        ([{"type": "wall", "particle": 1}], {"statistics": "bosons"}, "particle: bosons are identical"),
        ([{"type": "emitter", "start": [5], "end": [5]}], {}, "emitter sends ever more particles"),
        ([detector("D", 5, 5, heading="left")], {}, "elements[0].heading: must be any"),
        ([{"type": "interaction", "value": "x"}], {}, "elements[0].value: depends only on the distance"),
        (
            [{"type": "interaction", "value": "1/r"}],
            {},
            'elements[0].value: "1/r" is not a finite number at r = 0',
        ),
    ],
)
def test_what_two_particles_cannot_do_is_refused_by_name(elements, physics, message):
    with pytest.raises(SceneError, match=re.escape(message)):
        Simulation(pair(*elements, **physics))


def test_edits_are_refused_like_files():
    with pytest.raises(SceneError, match="two particles need a grid of one axis"):
        changed(pair(), ("grid", "size"), [20, 20])
    with pytest.raises(SceneError, match="interaction needs two"):
        added(pair(particles=1), CONTACT)


def test_a_parameter_hides_the_new_names():
    wave = {"type": "wave", "formula": "exp(-(x - x1)^2/r)"}
    scene = Scene(grid={"size": [60]}, parameters={"x1": 25, "r": 30}, elements=[wave])
    assert Simulation(scene).observables["position"] == approx([25])


def test_an_edit_keeps_the_wave_and_a_checkpoint_brings_it_back():
    simulation = Simulation(scene := pair(*MEETING, statistics="bosons")).run(100)
    before, checkpoint = simulation.psi, simulation.checkpoint()
    simulation.update(added(scene, CONTACT))
    assert np.array_equal(simulation.psi, before)
    free = Simulation(scene).run().psi
    assert abs(np.vdot(simulation.run().psi, free) - 1) > 1
    simulation.restore(checkpoint)
    assert np.array_equal(simulation.run().psi, free)
    simulation.update(changed(scene, ("physics", "statistics"), "fermions"))
    assert (simulation.cycle, simulation.psi.trace()) == (0, 0)
    simulation.update(pair(MEETING[0], particles=1))
    assert (simulation.psi.shape, simulation.coincidences) == ((120,), {})


def test_a_given_wave_is_symmetrised_unless_nothing_would_be_left():
    product = Simulation(pair(*MEETING)).psi
    assert Simulation(pair(statistics="bosons"), product).psi == approx(
        Simulation(pair(*MEETING, statistics="bosons")).psi
    )
    with pytest.raises(ValueError, match="no part with the symmetry of fermions"):
        Simulation(pair(statistics="fermions"), product + product.T)


def test_saving_resizing_and_changing_units_keep_the_experiment():
    wave = {"type": "wave", "formula": "exp(-((x1-45)^2 + (x2-75)^2)/72 + 0.2*i*(x1 - x2))"}
    scene = pair(wave, {"type": "interaction", "value": "0.02*exp(-(r/4)^2)"}, mass_ratio=1.5)
    assert parse_scene(scene_text(scene)) == scene
    found = Simulation(scene).run().observables
    wider = Simulation(resized(scene, [160], [0.5])).run().observables
    assert wider["position"] == approx(np.add(found["position"], 20), abs=0.01)
    real = Simulation(changed(in_units(scene, "natural"), ("grid", "cell"), 1))
    real.step(real.last_cycle)
    assert real.observables["purity"] == approx(found["purity"], abs=0.01)
    assert found["purity"] < 0.9


def test_a_time_series_has_coincidences_and_purity():
    series = TimeSeries(at=[0, 400])
    simulation = Simulation(pair(*MEETING, CONTACT, *HALVES)).run(observers=series)
    assert series.coincidences["A"]["B"] == approx([1, simulation.coincidences["A"]["B"]], abs=1e-4)
    assert series.observables["purity"] == approx([1, purity(simulation.psi)], abs=1e-9)
    assert series.observables["position"].shape == (2, 2)


def test_a_wave_of_the_wrong_shape_is_told_the_pairs_axes():
    with pytest.raises(ValueError, match=re.escape("(120, 120) (indexed [x2, x1])")):
        Simulation(pair(), psi=np.ones(120))


@pytest.mark.parametrize("strength", [4, -4])
def test_the_cell_that_is_advised_for_a_contact_passes_the_right_share(strength):
    def contact(name, factor):
        return f"{factor * strength} * exp(-({name} / 0.01)^2) / (0.01 * sqrt(pi))"

    meeting = packet(-4.5, 2, 1, 1.8), packet(4.5, -2, 2, 1.8)
    scene = natural(*meeting, {"type": "interaction", "value": contact("r", 1)}, cell=0.1)
    advised = float(re.search(r"([\d.]+) would do", causes(Simulation(scene)))[1])
    # Their distance moves like one particle of half the mass, and a line is far less work.
    line = Scene(
        units={"system": "natural"},
        grid={"size": [60], "origin": [-30], "cell": 60 / (2 * round(30 / advised) + 1), "edges": "wall"},
        run={"time": 14},
        elements=[
            packet(-14, 2, 1, 4),
            {"type": "potential", "value": contact("x", 0.5)},
            detector("T", 15, 30, absorbing=False),
        ],
    )
    simulation = Simulation(line)
    simulation.step(round(14 / simulation.time_step))
    # The spread of k changes the share by under 0.5%.
    echo = reflectance(lambda r: strength * np.exp(-((r / 0.01) ** 2)) / (0.01 * np.pi**0.5), 2, 1, 0.05)
    assert simulation.detectors["T"] == approx(1 - echo, rel=0.03)
