"""Spin against closed forms, and with the rest of what a run can do."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import constants
from scipy.linalg import expm

from sca_desktop import Scene, SceneError, Simulation, TimeSeries, converge, find_states, sweep
from sca_desktop.scene import cured, edits, in_units, parse_scene, scene_text

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
THETA = math.pi / 24


def line(*elements, spin="+z", cycles=200, **parts):
    packet = {"type": "packet", "center": [99.5], "sigma": 12, "spin": spin}
    setup = {"grid": {"size": [200], "edges": "wall"}, "physics": {"spin": True}, "run": {"cycles": cycles}}
    return Scene(version=2, elements=[packet, *elements], **setup | parts)


def field(*value, **more):
    return {"type": "spin_field", "value": list(value), **more}


def box(center, size):
    return {"type": "rectangle", "center": center, "size": size}


def finished(scene):
    simulation = Simulation(scene)
    simulation.advance(simulation.last_cycle)
    assert simulation.warnings == ()
    return simulation


def test_a_spin_turns_as_the_exponential_of_its_field():
    b, start = np.array([0.004, -0.007, 0.005]), np.array([math.cos(0.5), math.sin(0.5) * np.exp(2j)])
    simulation = finished(line(field(*b), spin=[math.degrees(1), math.degrees(2)], cycles=201))
    spinor = expm(-0.5j * 201 * np.tensordot(b, PAULI, 1)) @ start
    assert_allclose(simulation.observables["spin"], (spinor.conj() @ PAULI @ spinor).real, atol=1e-12)
    plain = Simulation(edits.changed(line(cycles=201), ("physics", "spin"), False)).run()
    assert_allclose(simulation.psi, np.outer(spinor, plain.psi), atol=1e-12)
    spin_energy = b @ (start.conj() @ PAULI @ start).real / 2
    assert simulation.observables["energy"] == pytest.approx(plain.observables["energy"] + spin_energy, 1e-3)
    assert "spin" not in plain.observables


@pytest.mark.parametrize("detuning", [0, 0.003])
def test_a_rotating_field_follows_rabis_formula(detuning):
    drive = f"{0.02 + detuning}*t"
    series = TimeSeries(every=100)
    scene = line(field(f"0.004*cos({drive})", f"0.004*sin({drive})", 0.02), cycles=1000)
    Simulation(scene).run(observers=series)
    rate = math.hypot(0.004, detuning)
    down = (0.004 / rate * np.sin(rate * series.time / 2)) ** 2
    assert_allclose(series.observables["spin"][:, 2], 1 - 2 * down, atol=3e-3)


def test_a_gradient_pushes_the_two_spins_apart_as_a_force_would():
    run = finished(line(field(0, 0, "0.0004*(x - 99.5)"), spin=[60, 0], cycles=600))
    densities = np.abs(run.psi) ** 2
    places = densities @ run.coordinates[0] / densities.sum(axis=1) - 99.5
    assert_allclose(densities.sum(axis=1), [0.75, 0.25], atol=1e-12)
    assert_allclose(places, np.array([-1, 1]) * math.tan(2 * THETA) / 2 * 0.0002 * 600**2, rtol=0.01)


@pytest.mark.parametrize(
    ("way", "share"), [("+z", 0.75), ("-z", 0.25), ("+y", 0.933013), ([60, 90], 1), ("-x", 0.5)]
)
def test_detectors_and_screens_count_their_own_spin(way, share):
    def instruments(suffix, spin):
        return [
            {"type": "screen", "name": f"screen{suffix}", "start": [150], "spin": spin},
            {"type": "detector", "name": f"near{suffix}", "shape": box([200], [90]), "spin": spin},
        ]

    packet = {"type": "packet", "center": [80], "sigma": 15, "wavelength": 8, "spin": [60, 90]}
    taker = {"type": "detector", "name": "far", "shape": box([290], [60]), "absorbing": True, "spin": way}
    elements = [packet, *instruments("", way), *instruments(" any", None), taker]
    run = Simulation(Scene(version=2, grid={"size": [330]}, physics={"spin": True}, elements=elements))
    run.step(700)
    assert run.detectors["near"] == pytest.approx(share * run.detectors["near any"], abs=1e-6)
    assert run.probability_in("near") == run.detectors["near"]
    run.step(1500)
    assert_allclose(run.screens["screen"], share * run.screens["screen any"], rtol=1e-6)
    assert run.detectors["far"] == pytest.approx(share, abs=3e-3)


def test_measuring_a_detectors_spin_collapses_onto_it_or_its_opposite():
    scene, found = line({"type": "detector", "name": "x", "spin": "+x"}, spin=[30, 0]), set()
    for seed in range(8):
        run = Simulation(scene)
        answer = run.measure("x", seed)
        found.add(answer.found)
        assert answer.probability == pytest.approx(0.75)
        assert_allclose(run.observables["spin"], [1 if answer.found else -1, 0, 0], atol=1e-12)
        assert run.norm == pytest.approx(1)
    assert found == {True, False}


def test_sources_of_opposite_spin_do_not_interfere():
    other = {"type": "packet", "center": [99.5], "sigma": 12, "phase": 180, "spin": "-z"}
    assert_allclose(Simulation(line(other)).observables["spin"], [-1, 0, 0], atol=1e-12)


def test_an_emitter_sends_its_spin_with_its_wavelength_in_a_field():
    emitter = {"type": "emitter", "center": [50], "wavelength": 10, "spin": "-y"}
    scene = Scene(
        version=2, grid={"size": [200]}, physics={"spin": True}, elements=[emitter, field(0, 0.04, 0)]
    )
    run = Simulation(scene).run()
    assert_allclose(run.observables["spin"], [0, -1, 0], atol=1e-12)
    assert np.angle(run.psi[0, 102:150:2] / run.psi[0, 100:148:2]).mean() / 2 == pytest.approx(
        math.tau / 10, 2e-3
    )


def in_a_magnet(particle, tesla, size, time, source=None, **physics):
    packet = {"type": "packet", "center": [0, 0], "sigma": size / 12, "spin": "+x"} | (source or {})
    return Scene(
        units={"system": "lab", "particle": particle},
        grid={"origin": [-size / 2] * 2, "size": [size] * 2, "edges": "wall", "cell": size / 96},
        physics={"spin": True, **physics},
        run={"time": time},
        elements=[packet, {"type": "magnetic_field", "value": tesla}],
    )


@pytest.mark.parametrize(
    ("particle", "sense", "size"), [("electron", 1, 300), ("proton", -1, 150), ("neutron", 1, 150)]
)
def test_each_particle_precesses_at_its_measured_rate(particle, sense, size):
    rate = sense * constants.value(f"{particle} gyromag. ratio") * 1e-15 * 0.5
    run = finished(in_a_magnet(particle, 0.5, size, 1 / abs(rate)))
    assert_allclose(run.observables["spin"], [math.cos(1), sense * math.sin(1), 0], atol=1e-6)


def test_a_neutron_is_not_bent_by_the_field_that_turns_its_spin():
    run = finished(in_a_magnet("neutron", 0.5, 150, 5e5, {"k": [0.2, 0]}))
    assert run.observables["momentum"][1] == pytest.approx(0, abs=1e-9)
    assert run.observables["spin"][1] > 0.04


@pytest.mark.parametrize(("g", "lead"), [(2, 0), (2.5, 0.5)])
def test_with_a_g_of_2_the_spin_and_the_velocity_turn_together(g, lead):
    cyclotron = constants.e / constants.m_e * 1e-15 * 4
    source = {"center": [0, -15], "sigma": 18, "k": [0.09, 0]}
    means = finished(in_a_magnet("electron", 4, 170, 2 / cyclotron, source, g=g)).observables
    velocity, spin = (math.atan2(means[name][1], means[name][0]) for name in ("momentum", "spin"))
    assert velocity == pytest.approx(2, abs=0.025)
    assert spin - velocity == pytest.approx(lead, abs=0.025)


def test_a_solenoid_turns_a_spin_inside_it():
    packet = {"type": "packet", "center": [40, 40], "sigma": 5, "spin": "+x"}
    solenoid = {"type": "solenoid", "center": [40, 40], "flux": 8, "radius": 35}
    scene = Scene(version=2, grid={"size": [80, 80]}, physics={"spin": True}, elements=[packet, solenoid])
    angle = -100 * 4 * math.pi * THETA * 8 / (math.pi * 35**2)
    spin = Simulation(scene).run(100).observables["spin"]
    assert_allclose(spin, [math.cos(angle), math.sin(angle), 0], atol=1e-6)


def magnet_scene(heading, split=30, **magnet):
    way = np.array([math.cos(math.radians(heading)), math.sin(math.radians(heading))])
    packet = {"type": "packet", "center": (120 - 75 * way).tolist(), "sigma": 14, "wavelength": 8}
    packet |= {"direction": heading, "spin": [60, 0]}
    plate = {"center": (120 - 10 * way).tolist(), "angle": heading + 90, "length": 100, "thickness": 56}
    elements = [packet, {"type": "stern_gerlach", "split": split, **plate, **magnet}]
    return Scene(version=2, grid={"size": [240, 240]}, physics={"spin": True}, elements=elements)


@pytest.mark.parametrize(("heading", "split"), [(0, 30), (215, 16)])
def test_a_magnet_parts_the_spins_by_its_angle(heading, split):
    run = Simulation(magnet_scene(heading, split))
    y, x = np.indices((240, 240))

    def places():
        densities = np.abs(run.psi) ** 2
        return (densities * (x + 1j * y)).sum(axis=(1, 2)) / densities.sum(axis=(1, 2))

    run.step(660)
    before = places()
    run.step(60)
    bent = np.degrees(np.angle((places() - before) * np.exp(-1j * math.radians(heading))))
    assert bent[0] - bent[1] == pytest.approx(split, rel=0.04)
    assert bent.mean() == pytest.approx(0, abs=1)  # Off its axes the lattice turns any beam a little.
    assert_allclose((np.abs(run.psi) ** 2).sum(axis=(1, 2)), [0.75, 0.25], atol=0.01)
    assert run.warnings == ()


def test_a_magnet_that_is_too_thin_says_how_thick_to_make_it():
    (warning,) = Simulation(magnet_scene(0, thickness=20)).warnings
    assert warning.place == ("elements", 1, "thickness")
    factor = float(warning.cause.split("make it ")[1].split()[0])
    assert Simulation(magnet_scene(0, thickness=20 * factor)).warnings == ()


def test_which_path_records_leave_the_spin_alone():
    packet = {"type": "packet", "center": [30, 20], "sigma": 6, "wavelength": 8, "spin": "+x"}
    marker = {"type": "which_path", "start": [45.5, -1], "end": [45.5, 41], "efficiency": 0.5}
    setup = {"grid": {"size": [100, 40], "edges": "wall"}, "physics": {"spin": True}}
    run = Simulation(Scene(version=2, **setup, elements=[packet, marker, field(0, 0, 0.01)])).run(200)
    assert run.components.shape == (4, 40, 100)
    assert (np.abs(run.components[2:]) ** 2).sum() == pytest.approx(0.5, abs=0.02)
    assert (np.abs(run.psi) ** 2).sum() == pytest.approx(1)
    assert_allclose(run.observables["spin"], [math.cos(2), math.sin(2), 0], atol=1e-12)


def test_checkpoints_edits_and_a_given_psi_keep_the_spin():
    scene = line(
        field("0.01*cos(t/40)", 0, "x/9000"), {"type": "screen", "name": "s", "start": [90], "spin": "+y"}
    )
    whole, parts = Simulation(scene).run(), Simulation(scene)
    parts.step(77)
    saved = parts.checkpoint()
    parts.update(edits.changed(scene, ("elements", 1, "value", 1), 0.3))
    parts.step(9)
    parts.restore(saved)
    parts.step(123)
    assert_array_equal(parts.psi, whole.psi)
    assert_allclose(parts.screens["s"], whole.screens["s"], rtol=1e-12)
    given = Simulation(edits.changed(scene, ("elements", 0, "spin"), "-x"), psi=Simulation(scene).psi).run()
    assert_allclose(given.psi, whole.psi, atol=1e-14)
    with pytest.raises(ValueError, match=r"shape \(2, 200\) \(indexed \[spin, x\]\)"):
        Simulation(scene, psi=np.ones(200))


def test_a_sweep_reads_the_final_spin():
    scene = line(field(0, "b", 0), parameters={"b": 0.01})
    values = np.array([0, 0.004, 0.01])
    found = sweep(scene, {"b": values}, observables=True).observables["spin"]
    assert_allclose(
        found, np.column_stack([np.sin(200 * values), 0 * values, np.cos(200 * values)]), atol=1e-9
    )


def natural(*elements, size=12, edges="wall", time=1):
    grid = {"origin": [-size / 2], "size": [size], "edges": edges}
    return Scene(
        units={"system": "natural"}, grid=grid, physics={"spin": True}, run={"time": time}, elements=elements
    )


@pytest.mark.parametrize("b", [(0, 0, 0), (0.18, 0, 0.24)])
def test_a_field_splits_each_level_of_an_oscillator(b):
    scene, gap = natural({"type": "potential", "value": "x^2/2"}, field(*b)), math.hypot(*b)
    exact = [n + 0.5 + sign * gap / 2 for n in (0, 1) for sign in (-1, 1)]
    spectrum = find_states(scene, 4)
    assert spectrum.states.shape[:2] == (4, 2)
    assert_allclose(spectrum.energies, exact, atol=2e-3)
    assert_allclose(spectrum.frequencies, exact, atol=5e-3)
    along = spectrum.spins @ (np.divide(b, gap) if gap else (0, 0, 1))
    assert_allclose(along if gap else np.abs(along), [-1, 1, -1, 1] if gap else 1, atol=1e-9)
    assert_allclose([one.value for one in converge(scene, 1e-5, states=4).energies], exact, atol=2e-5)


def test_a_field_that_winds_round_a_ring_gives_the_levels_of_the_helix():
    scene = natural(field("2*cos(x)", "2*sin(x)", 0), size=math.tau, edges="periodic")
    k = np.arange(-3, 3) + 0.5
    exact = np.sort(((k**2 + 0.25) / 2 + np.array([[-1], [1]]) * np.hypot(k / 2, 1)).ravel())[:4]
    assert_allclose(find_states(scene, 4).energies, exact, atol=1e-3)


def test_the_continuum_of_a_barrier_that_only_one_spin_meets():
    packet = {"type": "packet", "center": [-40], "sigma": 8, "k": [2], "spin": "+x"}
    barrier = field(0, 0, 5, shape=box([0], [1]))
    beyond = [
        {"type": "detector", "name": way, "shape": box([50], [90]), "spin": way} for way in ("+z", "-z")
    ]
    scene = natural(packet, barrier, *beyond, size=190, time=42)
    k = np.linspace(1.4, 2.6, 2001)
    weights = np.exp(-((8 * (k - 2)) ** 2))
    result, run = converge(scene, 2e-3), finished(scene)
    for way, height in ("+z", 2.5), ("-z", -2.5):
        q = np.sqrt(k**2 - 2 * height + 0j)
        exact = np.average(1 / (1 + np.abs(height * np.sin(q) / (k * q)) ** 2), weights=weights) / 2
        assert result.detectors[way].value == pytest.approx(exact, rel=2e-3)
        assert run.detectors[way] == pytest.approx(exact, rel=0.03)


def test_other_units_keep_the_experiment_and_a_file_keeps_the_scene():
    scene = line(field("0.01*cos(t/100)", 0.002, "x/20000"), spin=["2*a", 10], parameters={"a": 20})
    assert parse_scene(scene_text(scene)) == scene
    spins = [Simulation(one).run().observables["spin"] for one in (scene, in_units(scene, "lab"))]
    assert_allclose(*spins, atol=2e-3)
    proton = in_a_magnet("proton", 0.5, 150, 4e6)
    spins = [Simulation(one).run().observables["spin"] for one in (proton, in_units(proton, "natural"))]
    assert_allclose(*spins, atol=1e-6)


@pytest.mark.parametrize(
    ("element", "place"),
    [
        (field(0, 0, 0.01), ()),
        ({"type": "detector", "name": "up", "spin": "+z"}, ("spin",)),
        ({"type": "packet", "center": [50], "sigma": 9, "spin": "-z"}, ("spin",)),
    ],
)
def test_a_spin_that_the_particle_lacks_is_warned_of_with_its_cure(element, place):
    scene = line(element, physics={})
    (warning,) = Simulation(scene).warnings
    assert warning.place == ("elements", 1, *place)
    assert Simulation(cured(scene, warning.cure)).warnings == ()


@pytest.mark.parametrize(
    ("spin", "height", "words"), [("+x", 1, "shorter than 4"), ("+z", 1, ""), ("+z", 6, "wraps")]
)
def test_a_field_too_strong_for_the_cells_is_warned_of_if_a_spin_feels_that(spin, height, words):
    scene = line(field(0, 0, height, shape=box([160], [30])), spin=spin, cycles=600)
    warnings = Simulation(edits.changed(scene, ("elements", 0, "wavelength"), 10)).warnings
    assert [(one.place, words in one.cause) for one in warnings] == [(("elements", 1, "value"), True)] * bool(
        words
    )


def test_absorbing_detectors_that_share_a_place_are_warned_of():
    takers = (
        {"type": "detector", "name": way, "shape": box([170], [40]), "absorbing": True, "spin": way}
        for way in "xz"
    )
    assert any("shares what arrives" in one.cause for one in Simulation(line(*takers)).warnings)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"spin": "sideways"}, r'elements\[0\].spin: must be one of "\+z"'),
        ({"spin": [1, 2, 3]}, "polar, azimuth"),
        ({"spin": ["t", 0]}, "cannot depend on t"),
        ({"physics": {"spin": True, "rule": "paper"}}, "physics.spin: cannot be used with the paper rule"),
        ({"physics": {"spin": True, "coin": "hadamard"}}, "physics.spin: cannot be used with a coin"),
        ({"physics": {"spin": True, "particles": 2}}, "physics.spin: cannot be used with two particles"),
        ({"physics": {"spin": True, "g": "t"}}, "physics.g: cannot depend on t"),
    ],
)
def test_what_cannot_be_is_refused_by_name(parts, message):
    with pytest.raises(SceneError, match=message):
        line(**parts)


def test_a_bad_part_of_a_field_is_named():
    with pytest.raises(SceneError, match=r"elements\[1\].value: must be \[bx, by, bz\]"):
        line({"type": "spin_field", "value": 0.1})
    with pytest.raises(SceneError, match=r"elements\[1\].value\[2\]: .*not a finite number at x = 7"):
        Simulation(line(field(0, 0, "1/(x - 7)")))
