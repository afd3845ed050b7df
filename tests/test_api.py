"""The public functions, as a program uses them."""

import csv
import json
import math
import warnings

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import sca_desktop
from sca_desktop import (
    Cancelled,
    ExportError,
    Progress,
    Recorder,
    Scene,
    SceneWarning,
    Simulation,
    TimeSeries,
    export_scene,
    save_scene,
    sweep,
)
from sca_desktop.cli import main
from tests.simulation.parts import THETA, box, line, packet, scene, shaped, speed

FLYING = Scene(
    grid={"size": [300]},
    parameters={"start": 60, "height": 0},
    run={"cycles": 400},
    elements=[
        packet(("start",), 12, 16),
        shaped("potential", None, value="height"),
        shaped("detector", box((200,), (200,)), name="right"),
        line("screen", (90,), (110,), name="S"),
    ],
)


def command(text):
    return main(text.split())


def test_every_released_name_is_still_offered():
    assert set(sca_desktop.__all__) >= {
        "Automaton",
        "Scene",
        "SceneError",
        "Simulation",
        "load_scene",
        "save_scene",
    }
    assert all(callable(getattr(sca_desktop, name)) for name in sca_desktop.__all__)


def test_observers_see_each_due_cycle_once_however_the_run_is_divided():
    def seen(*stops):
        observers = [
            Recorder(lambda run: run.norm, **when) for when in ({"every": 150}, {"at": [400, 7.6, 900]})
        ]
        simulation = Simulation(FLYING)
        for stop in stops:
            simulation.run(stop, observers=observers, progress=lambda _: None)
        return [observer.cycles.tolist() for observer in observers], simulation.psi.tobytes()

    assert seen(None) == seen(0, 8, 8, 150, 151, None, None)
    assert seen(None)[0] == [[0, 150, 300], [8, 400]]


def test_observers_go_back_and_forward_with_a_checkpoint():
    simulation, series, late = Simulation(FLYING), TimeSeries(every=100), TimeSeries(every=100)
    early = simulation.run(200, observers=series).checkpoint()
    end, whole = simulation.run(observers=[series, late]).checkpoint(), series.values
    simulation.restore(early)
    assert (series.time.tolist(), late.time.tolist()) == ([0, 100, 200], [])
    simulation.run(observers=series)
    assert series.values == whole
    simulation.restart()
    assert series.values == []
    simulation.restore(end)
    assert (series.values, late.time.tolist()) == (whole, [200, 300, 400])


def test_a_time_series_follows_a_free_packet():
    Simulation(FLYING).run(observers=(series := TimeSeries()))
    assert series.time[[0, -1]].tolist() == [0, 400] and series.detectors["right"].shape == series.time.shape
    assert series.observables["position"][:, 0] == approx(60 + speed(16) * series.time, abs=0.6)
    assert series.observables["momentum_spread"][:, 0] == approx(1 / 12 / 2**0.5, rel=0.01)


def test_the_means_are_of_what_is_on_the_grid():
    """Of two packets that fly apart, one leaves: what it does in the margin must not count."""
    both = scene((400,), packet((40,), 10, 6, 180), packet((100,), 10, 20))
    simulation, alone = Simulation(both).run(330), Simulation(scene((400,), packet((100,), 10, 20))).run(330)
    assert simulation.norm == approx(0.5, abs=0.01)
    for name, value in alone.observables.items():
        assert simulation.observables[name] == approx(value, rel=0.03), name


def test_progress_rises_to_one_and_cancelling_leaves_a_run_that_can_go_on():
    simulation, shares = Simulation(FLYING), []
    with pytest.raises(Cancelled):
        simulation.run(progress=Progress(cancelled=lambda: simulation.cycle > 0))
    assert 0 < simulation.cycle < 400
    simulation.run(progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1
    assert np.array_equal(simulation.psi, Simulation(FLYING).run().psi)


def test_an_array_takes_the_place_of_the_sources_as_it_is():
    psi = 2 * np.exp(2j * math.pi * np.arange(40) / 10)
    simulation = Simulation(scene((40,), packet((500,), 3), edges="periodic"), psi)
    assert simulation.psi == approx(psi) and simulation.norm == approx(160)
    assert simulation.observables["momentum"] == approx([math.tau / 10])
    assert simulation.components.shape == (1, 40)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Simulation(FLYING, np.ones(5)), r"psi: must have shape \(300,\)"),
        (lambda: Simulation(FLYING, np.full(300, np.nan)), "psi: must be finite"),
        (lambda: Simulation(FLYING).run(10).run(5), "until: must not be before"),
        (lambda: Simulation(FLYING).run(observers=[print]), "wrap a function as Recorder"),
        (lambda: Simulation(FLYING).measure("rihgt"), 'nearest known one is "right"'),
        (lambda: Simulation(FLYING).measure({"type": "rectangle"}), "region.center: is required"),
        (lambda: TimeSeries(every=0), "every: must be a positive"),
        (lambda: sweep(FLYING, {"strat": [1]}), "parameters.strat: unknown parameter"),
        (lambda: sweep(FLYING, {"start": []}), "start: must be a list of one value or more"),
        (lambda: sca_desktop.find_states(FLYING, 0), "count: must be 1 or more"),
        (
            lambda: export_scene(FLYING, "a.png", veiw="phase"),
            'veiw: unknown option; the nearest known one is "view"',
        ),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_run_issues_the_scene_s_warnings_and_step_stays_silent():
    simulation = Simulation(scene((60,), packet((30,), 5, 3)))
    with warnings.catch_warnings(action="error"):
        simulation.step(2)
    with pytest.warns(SceneWarning, match=r"elements\[0\].wavelength: aliases"):
        simulation.run(4)


def test_a_sweep_has_an_axis_for_each_parameter_and_takes_any_values():
    starts, heights = [90, 50, 60], (0, 0.25)
    result = sweep(FLYING, {"start": np.array(starts), "height": heights}, observables=True)
    assert result.screens["S"].shape == (3, 2, 21) and result.parameters["start"].tolist() == starts
    assert (
        result.detectors["right"][1, 0]
        == Simulation(FLYING.with_parameters({"start": 50})).run().detectors["right"]
    )
    assert result.observables["position"][:, 0, 0] == approx(np.add(starts, 400 * speed(16)), abs=0.6)
    assert np.diff(result.observables["energy"]) == approx(0.25)
    assert result._repr_png_().startswith(b"\x89PNG")


def test_a_failed_point_of_a_sweep_is_nan_with_a_warning():
    setup = Scene(
        **FLYING.merged({"elements": [packet((60,), "start"), shaped("detector", None, name="all")]})
    )
    with pytest.warns(SceneWarning, match=r"start = -1: elements\[0\].sigma: must be positive"):
        assert sweep(setup, {"start": [-1, 9]}).detectors["all"] == approx(
            [math.nan, 1], nan_ok=True, abs=1e-3
        )


def test_export_scene_takes_the_command_s_options(qapp, tmp_path):
    save_scene(FLYING, tmp_path / "scene.json")
    words = "--view phase --size 320x200 --hide title,legend --crop 20:200 --time 100 --set start=70"
    assert main(["export", str(tmp_path / "scene.json"), str(tmp_path / "a.png"), *words.split()]) == 0
    options = {"view": "phase", "size": (320, 200), "hide": ["title", "legend"], "crop": [(20, 200)]}
    path = export_scene(FLYING, tmp_path / "b.png", **options, cycles=100, set={"start": 70})
    assert np.array_equal(Image.open(path), Image.open(tmp_path / "a.png"))
    with pytest.raises(ExportError, match="strip: is only for"):
        export_scene(FLYING, tmp_path / "c.csv", strip=3)


def test_the_commands_report_observables_and_states(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_scene(FLYING, "s.json")
    expected = Simulation(FLYING).run(100).observables

    def last_row(name):
        return list(csv.DictReader((tmp_path / name).read_text("utf-8").splitlines()))[-1]

    assert main(["run", "s.json", "--time", "100", "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert (results["time"], results["cycles"], results["observables"]) == (100, 100, expected)
    assert command("export s.json t.csv --observables --cycles 100 --every 50") == 0
    assert command("sweep s.json --vary start=50:60:2 --out w.csv --observables --time 100") == 0
    for row in map(last_row, ("t.csv", "w.csv")):
        assert (float(row["position_x"]), float(row["energy"])) == (
            expected["position"][0],
            expected["energy"],
        )
    capsys.readouterr()
    assert command("states s.json --count 3 --json --save s.npz --picture s.png") == 0
    levels = 4 * THETA * np.sin(np.arange(1, 4) * math.pi / 602) ** 2
    assert json.loads(capsys.readouterr().out)["energies"] == approx(levels)
    with np.load("s.npz") as saved:
        assert saved["states"].shape == (3, 300) and saved["energies"] == approx(levels)
    assert Image.open("s.png").width > 300
    assert command("states s.json --count 301") == 2


def test_json_has_null_where_there_is_no_wave(tmp_path, capsys):
    save_scene(scene((20,)), tmp_path / "empty.json")
    assert main(["run", str(tmp_path / "empty.json"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["observables"]["position"] == [None]


def test_restarting_goes_back_to_the_given_array():
    psi = np.full(300, 0.01 + 0j)
    simulation = Simulation(FLYING, psi).run(10)
    simulation.restart()
    assert simulation.psi == approx(psi)
    simulation.restart(FLYING)
    assert simulation.norm == approx(1)


def test_a_region_holds_what_a_detector_of_its_shape_reads():
    simulation = Simulation(FLYING).run(390)
    reading = simulation.detectors["right"]
    assert 0.2 < reading < 0.8 and simulation.probability_in("right") == reading
    assert simulation.measure("right").probability == approx(reading)


def test_a_recorder_is_not_shared_between_runs_and_a_small_search_reports():
    Simulation(FLYING).run(10, observers=(series := TimeSeries(every=5)))
    with pytest.raises(ValueError, match="has recorded another run"):
        Simulation(FLYING).run(10, observers=series)
    with pytest.warns(sca_desktop.SceneWarning, match="counts as a wall"):
        sca_desktop.find_states(FLYING, 2, progress=(shares := []).append)
    assert shares[-1] == 1


def test_released_abbreviations_and_negative_values_are_read(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_scene(FLYING.with_parameters({"height": -0.01}), "s.json")
    assert command("sweep s.json --v start=50:60:2 --o w.csv --c 2") == command("run s.json --c=2") == 0
    capsys.readouterr()
    assert command("states s.json --near -5e-3 --count 1 --json") == 0
    assert json.loads(capsys.readouterr().out)["energies"] == approx([-5e-3], abs=3e-4)
