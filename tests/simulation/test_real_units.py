"""Scenes in lab and natural units give the textbook's numbers, whatever the lattice."""

import csv
import json
import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from sca_desktop import (
    Scene,
    SceneError,
    Simulation,
    TimeSeries,
    export_scene,
    find_states,
    load_scene,
    save_scene,
    sweep,
)
from sca_desktop.cli import main
from sca_desktop.scene import edits
from sca_desktop.scene.elements.eigenstate import Eigenstate
from tests.simulation.real import HBAR, MASS, lab, packet_transmission, scattering, slab

pytestmark = pytest.mark.filterwarnings("error::sca_desktop.SceneWarning")
ELECTRON = {"type": "packet", "center": [-10], "sigma": 2, "energy": 1}
SPEED = math.sqrt(2 / MASS)


@pytest.mark.parametrize(
    ("energy", "sigma", "layers", "mass"),
    [
        (5, 2, [(0.5, 6)], 1),
        (0.015, 15, [(3.5, -0.15)], 1),
        (1, 3, [(0.02, 20)], 1),
        pytest.param(0.1, 40, [(3, 0.3, 1.4), (5, 0), (3, 0.3, 1.4)], 0.067, marks=pytest.mark.slow),
        (1, 3, [(1, 0, 0.25)], 1),
        (1, 1.3, [(0.079, -11.7)], 1),
    ],
    ids=["barrier", "deep well", "thin barrier", "double barrier", "light layer", "thin well"],
)
def test_a_line_comes_within_three_percent(energy, sigma, layers, mass):
    found = (
        Simulation(scattering(energy, sigma, layers, mass, linger=20 * (len(layers) > 1)))
        .run()
        .detectors["T"]
    )
    assert found == approx(packet_transmission(energy, sigma, layers, mass), rel=0.03)


def test_a_cold_neutron_may_have_less_than_a_picoelectronvolt_and_take_milliseconds():
    packet = {"type": "packet", "center": [0], "sigma": "40 µm", "energy": "0.5 peV"}
    found = Simulation(lab([6e5], "8 ms", packet, units={"particle": "neutron"})).run()
    assert found.time == approx(8e12)
    assert found.observables["position"][0] == approx(8e12 * math.sqrt(1e-12 / (1838.68 * MASS)), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_random_lines_come_within_three_percent(seed):
    random = np.random.default_rng(seed)
    energy, mass = 10 ** random.uniform(-2, 1), 10 ** random.uniform(-1, 0.5)
    wavelength = math.tau * HBAR / math.sqrt(2 * mass * MASS * energy)
    layers = [(wavelength * random.uniform(0.05, 0.8), energy * random.uniform(-6, 2.5))]
    sigma = wavelength * random.uniform(2, 5)
    found = Simulation(scattering(energy, sigma, layers, mass)).run().detectors["T"]
    assert found == approx(packet_transmission(energy, sigma, layers, mass), rel=0.03)


@pytest.mark.parametrize(
    "method", [{}, {"cell": 0.02}, {"physics": {"theta": "pi/96"}}, {"physics": {"order": "fixed"}}]
)
def test_the_method_does_not_change_a_free_packet(method):
    simulation = Simulation(lab([60], 20, ELECTRON, **method)).run()
    means, k = simulation.observables, MASS * SPEED / HBAR
    assert simulation.time == approx(20, rel=1e-12) and simulation.cycle % 2 == 0
    assert means["position"] == approx([-10 + 20 * SPEED], abs=0.04)
    assert means["spread"] == approx([math.hypot(2, 20 * HBAR / MASS / 2) / 2**0.5], rel=5e-3)
    assert means["momentum"] == approx([k], rel=2e-3)
    assert means["energy"] == approx(1 + HBAR**2 / (4 * MASS * 4), rel=3e-3)
    assert simulation.coordinates[0][[0, -1]] == approx([-30, 30], abs=0.02)
    assert simulation.scene_in_cells.scale.cell <= method.get("cell", 1)


def test_formulas_see_physical_x_t_hbar_and_m():
    """A force that rises in time, as a potential and as a moving well: Ehrenfest's theorem is exact."""
    resting = {"type": "wave", "formula": "exp(-m*0.1*(x-3)^2/(2*hbar))"}
    ramp = Simulation(lab([40], 30, resting, {"type": "potential", "value": "-0.002*t*x"}, cell=0.04)).run()
    assert ramp.observables["position"] == approx([3 + 0.002 * 30**3 / (6 * MASS)], rel=2e-3)
    well = {"type": "potential", "value": "m*0.1^2*(x-3)^2/2"}
    series = TimeSeries(every=7.5)
    Simulation(lab([40], 30, resting, well)).run(observers=series)
    assert series.time == approx([0, 7.5, 15, 22.5, 30], abs=0.01)
    assert series.observables["energy"] == approx(HBAR * 0.05, rel=2e-3)
    sliding = {
        "type": "detector",
        "name": "D",
        "shape": {"type": "rectangle", "center": ["t/10 - 10"], "size": [20]},
    }
    halved = Simulation(lab([40], 30, resting, well, sliding, cell=0.1)).run()
    assert halved.detectors["D"] == approx(0.5, abs=1e-4)


@pytest.mark.parametrize(
    ("units", "side"), [({}, 1), ({"mass": 1, "charge": 1}, -1), ({"mass": 1, "charge": 0}, 0)]
)
def test_the_sign_of_the_charge_decides_the_turn(units, side):
    packet, field = (
        {"type": "packet", "center": [0, 0], "sigma": 10, "k": [0.5, 0]},
        {"type": "magnetic_field", "value": 12},
    )
    omega = 12e-3 / MASS
    simulation = Simulation(lab([120, 120], 400, packet, field, units=units)).run()
    radius = 0.5 * HBAR / MASS / omega
    assert simulation.observables["position"][1] == approx(
        side * radius * (1 - math.cos(400 * omega)), abs=0.25
    )


def test_a_screen_reads_the_integral_of_the_density():
    screen = {"type": "screen", "name": "S", "start": [0], "end": [2]}
    pattern = Simulation(lab([80], 45, ELECTRON, screen)).run().screens["S"]
    assert pattern.shape == (200,) and pattern == approx(1 / SPEED, rel=0.012)


def test_an_emitter_sends_one_per_unit_of_time():
    simulation = Simulation(lab([10], 60, {"type": "emitter", "center": [0], "energy": 1}, edges="absorbing"))
    before = simulation.run(40).emitted
    assert (simulation.run().emitted - before) / 20 == approx(1, rel=0.03)


def test_natural_units_and_a_stored_state_on_other_cells():
    setup = {"units": {"system": "natural", "mass": 2}, "run": {"time": 3}}
    grid, well = {"origin": [-6], "size": [12], "edges": "wall"}, {"type": "potential", "value": "m*x^2/2"}
    spectrum = find_states(Scene(grid=grid, elements=[well], **setup), 3)
    assert spectrum.energies == approx([0.5, 1.5, 2.5], rel=1e-3)
    assert find_states(spectrum.scene, 1, near=7.4).energies == approx([7.5], rel=2e-3)
    stored = {"type": "eigenstate", **Eigenstate.holding(spectrum.states[2], spectrum.scale)}
    simulation = Simulation(Scene(grid=grid | {"cell": 0.031}, elements=[well, stored], **setup)).run()
    assert simulation.observables["energy"] == approx(2.5, rel=2e-3)
    assert simulation.observables["spread"] == approx([math.sqrt(2.5 / 2)], rel=2e-3)


def test_an_energy_is_kinetic_in_the_medium_round_the_source():
    simulation = Simulation(lab([60], 0, ELECTRON, {"type": "medium", "mass": 0.25}))
    assert simulation.observables["momentum"] == approx([0.5 * MASS * SPEED / HBAR], rel=1e-3)


def test_lattice_units_take_an_energy_and_a_mass_too():
    def psi(source, medium):
        elements = [
            {"type": "packet", "center": [50], "sigma": 9, **source},
            {"type": "medium", "shape": slab(90, 130), **medium},
        ]
        return Simulation(Scene(grid={"size": [200]}, elements=elements)).run(300).psi

    assert psi({"energy": "pi/24 * 0.6^2"}, {"mass": 2}) == approx(
        psi({"k": [0.6]}, {"theta": "pi/48"}), abs=1e-9
    )


def test_a_potential_too_high_for_the_lattice_is_a_wall_and_does_not_wrap():
    for height in 1e4, 1e9:
        wall = {"type": "potential", "value": height, "shape": slab(0, 1)}
        simulation = Simulation(lab([60], 40, ELECTRON, wall))
        simulation.advance(simulation.last_cycle)
        assert simulation.probability_in(slab(1, 30)) < 1e-9
        assert simulation.observables["position"] == approx([10 - 40 * SPEED], abs=0.1)


@pytest.mark.parametrize(
    ("text", "electronvolts"),
    [
        ("1/2 eV", 0.5),
        ("1.602176634×10^-19 J", 1),
        ("3.204353268 × 10⁻¹⁹ J", 2),
        ("2x10^3 meV", 2),
        ("0.1 Ha", 2.7211386),
    ],
)
def test_quantities_as_a_textbook_writes_them(text, electronvolts):
    assert lab([10], 1, ELECTRON | {"energy": text}).elements[0].energy == approx(electronvolts)


def test_gauss_electron_masses_and_the_quantities_of_pint():
    import pint

    nanometres = pint.Quantity(20, "angstrom")
    packet = {"type": "packet", "center": [nanometres, 0], "sigma": nanometres}
    fields = [{"type": "magnetic_field", "value": text} for text in ("50 G", "2 kG", "300 mG")]
    scene = Scene(
        units={"system": "lab", "mass": "0.067 me"},
        grid={"size": [10, 10]},
        run={"time": pint.Quantity(1, "ps")},
        elements=[packet, *fields],
    )
    assert (scene.units.mass, scene.run.time, scene.elements[0].center) == (0.067, 1000, (2, 0))
    assert [field.value for field in scene.elements[1:]] == approx([5e-3, 0.2, 3e-5])


def test_quantities_are_read_in_the_scene_s_units():
    packet = {
        "type": "packet",
        "center": ["-1.3e-9 m"],
        "sigma": "5 Å",
        "energy": "240 meV",
        "direction": "3.14 rad",
    }
    parameters = {"V": "2 keV", "w": {"value": "20 pm", "unit": "nm", "label": "Width"}}
    scene = lab([10], "2 ps", packet, {"type": "potential", "value": "1/2"}, parameters=parameters)
    assert (scene.run.time, scene.elements[0].center, scene.elements[0].sigma) == (2000, (-1.3,), 0.5)
    assert (scene.elements[0].energy, scene.elements[0].direction) == approx((0.24, 179.9087))
    assert (scene.parameters["V"], scene.parameters["w"].value, scene.elements[1].value(())) == (
        2000,
        0.02,
        0.5,
    )
    assert scene.with_parameters({"w": "3 Å"}).parameters["w"].value == 0.3
    labelled = Scene(
        units={"particle": "electron", "cell_size": 0.5}, grid={"size": ["50 nm"]}, elements=[packet]
    )
    assert (labelled.grid.size, labelled.elements[0].sigma) == ((100,), 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"elements": [ELECTRON | {"sigma": "2 eV"}]},
            r"elements\[0\].sigma: must be a length, in nm, got 2 eV",
        ),
        ({"elements": [ELECTRON | {"energy": "5 ev"}]}, 'unknown unit "ev"; did you mean "eV"'),
        ({"elements": [ELECTRON | {"energy": "5 mev"}]}, 'did you mean "meV" or "MeV"'),
        ({"elements": [ELECTRON | {"sigma": "5 Nm"}]}, 'got 5 Nm; did you mean "nm"'),
        ({"parameters": {"V": "5 ev"}}, 'did you mean "eV"'),
        ({"elements": [ELECTRON | {"energy": "2 THz"}]}, "energy: must be an energy"),
        ({"elements": [ELECTRON | {"wavelength": 1}]}, 'energy: cannot be given together with "wavelength"'),
        ({"elements": [{"type": "packet", "center": [0]}]}, "sigma: is required in lab units"),
        (
            {"elements": [{"type": "plane_wave", "direction": 0}]},
            "wavelength: is required in lab units, unless energy",
        ),
        ({"elements": [{"type": "potential"}]}, "value: is required in lab units"),
        ({"elements": [{"type": "crystal", "spacing": 1}]}, "crystal is made of single cells"),
        ({"elements": [{"type": "medium", "theta": 0.1}]}, "mass: is required"),
        ({"physics": {"rule": "paper"}}, "physics.rule: the paper rule is about the lattice"),
        ({"physics": {"coin": "hadamard"}}, "physics.coin: a coin"),
        ({"units": {"system": "lab", "cell_size": 1}}, "units.cell_size: has no meaning"),
        ({"units": {"system": "natural"}, "run": {"time": "3 fs"}}, "run.time: cannot have a unit"),
        ({"run": {"cycles": 5, "time": 1}}, "run.cycles: has no meaning"),
        ({"run": {}}, "run.time: is required"),
        ({"units": {}, "run": {}, "physics": {}}, "grid.origin: has no meaning in lattice units"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(change, message):
    with pytest.raises(SceneError, match=message):
        Scene(**lab([10], 1).model_dump() | change)


def test_what_would_mislead_is_warned_of():
    def warnings(scene):
        return "\n".join(map(str, Simulation(scene).warnings))

    assert "grid.cell: cells of 0.2 nm are coarse" in warnings(lab([60], 1, ELECTRON, cell=0.2))
    assert "no cell fits every periodic axis" in warnings(lab([10, 10 * math.pi], 1, edges="periodic"))
    assert not warnings(lab([10, 12.5], 1, edges="periodic"))
    milli = {"V": {"value": 240, "unit": "meV"}}
    assert "reads V in eV, though its unit says meV" in warnings(
        lab([9], 0, {"type": "potential", "value": "V"}, parameters=milli)
    )


def test_pint_is_imported_only_for_a_unit():
    code = "import sys; from tests.simulation.real import lab\n"
    code += "for time in '1/2', '1 ps': lab([9], time); print('pint' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False", "True"]


def test_files_commands_sweeps_and_exports_are_in_the_scene_s_units(qapp, tmp_path, capsys):
    screen, right = (
        {"type": "screen", "name": "S", "start": [0], "end": [2], "points": 5},
        {"type": "detector", "name": "R", "shape": slab(0, 30)},
    )
    scene = lab([60], 20, ELECTRON | {"energy": "E"}, screen, right, parameters={"E": 1})
    save_scene(scene, path := tmp_path / "s.json")
    assert load_scene(path) == scene == load_scene(export_scene(scene, tmp_path / "s.png", size="400x300"))
    assert main(["run", str(path), "--time", "0.01 ps", "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert (results["time"], *results["observables"]["position"]) == approx((10, -10 + 10 * SPEED), abs=0.02)
    assert main(["run", str(path), "--cycles", "8", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cycles"] == 8
    swept = sweep(scene, {"E": [0.25, 1]}, observables=True)
    assert swept.observables["position"][:, 0] == approx([-10 + 10 * SPEED, -10 + 20 * SPEED], abs=0.05)
    rows = list(
        csv.reader(export_scene(scene, tmp_path / "s.csv", table="screens").read_text("utf-8").splitlines())
    )
    assert rows[0] == ["position (nm)", "S"]
    assert np.array(rows[1:], float) == approx(np.column_stack([np.linspace(0, 2, 5), swept.screens["S"][1]]))


def test_a_live_edit_keeps_the_wave_and_the_time():
    scene = lab([60], 20, ELECTRON)
    simulation = Simulation(scene).run(5)
    before = simulation.time
    simulation.update(edits.added(scene, {"type": "detector", "name": "all"}))
    assert (simulation.time, simulation.detectors["all"]) == approx((before, 1))


def test_version_1_only_sets_the_defaults_and_saving_writes_version_2(tmp_path):
    for version, geometry, every in (None, "cells", 10), (1, "cells", 10), (2, "exact", None):
        scene = Scene(grid={"size": [8]}, **{"version": version} if version else {})
        save_scene(scene, tmp_path / "s.json")
        assert json.loads((tmp_path / "s.json").read_bytes())["version"] == 2
        for physics in scene.physics, load_scene(tmp_path / "s.json").physics:
            assert (physics.geometry, physics.update_every) == (geometry, every)
    hidden = Scene(grid={"size": [8]}, parameters={"m": 3}, elements=[{"type": "potential", "value": "m"}])
    assert hidden.elements[0].value(()) == 3


def test_a_gesture_keeps_a_tiny_number():
    scene = lab([10], 1, ELECTRON | {"energy": 1.4e-12})
    assert edits.reshaped(scene, 0, {"energy": 2.5e-12}).elements[0].energy == 2.5e-12
