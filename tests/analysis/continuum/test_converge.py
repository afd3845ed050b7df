"""`converge` and `--converge` as they are used: results, budgets, cancelling, sweeps and bad input."""

import csv
import json
import math

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from sca_desktop import Cancelled, Progress, Scene, SceneWarning, converge, save_scene, sweep
from sca_desktop.analysis.continuum.api import refine_run, refine_states
from sca_desktop.cli import main
from sca_desktop.scene import Physics
from tests.analysis.continuum.references import detector, free_packet, integral, natural, outside, packet

SCREEN = {"type": "screen", "name": "S", "start": [0], "end": [4], "points": 5}
FLIGHT = natural([30], 2, packet([0], 1, ["k"]), detector((1, 4)), SCREEN, parameters={"k": 1})
LEVELS = np.pi**2 / 1800 * np.arange(1, 8) ** 2


def truth(k, time=2):
    return integral(lambda x: np.abs(free_packet(x, time, 0, 1, k)) ** 2, 1, 4)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(name, *words, scene=FLIGHT, status=0):
        save_scene(scene, tmp_path / "scene.json")
        assert main([name, "scene.json", *words]) == status
        return capsys.readouterr()

    return run


def test_results_tighten_and_have_no_bar_before_the_third():
    results = list(refine_run(FLIGHT, 1e-5))
    errors = [result.detectors["D"].error for result in results]
    assert errors[:2] == [math.inf] * 2
    assert errors[-1] < errors[2] < 1e-3
    assert [result.reached for result in results] == [False] * (len(results) - 1) + [True]
    assert results[-1].detectors["D"].value == approx(truth(1), rel=1e-5)
    assert results[-1]._repr_png_().startswith(b"\x89PNG")


def test_levels_near_an_energy():
    found = converge(FLIGHT, states=3, near=LEVELS[4])
    assert found.energies.value == approx(LEVELS[3:6], rel=1e-5)
    assert found.energies[1].error < 1e-3 * LEVELS[5]


def test_the_corner_of_an_l_is_covered():
    shape = {"type": "polygon", "points": [[-1, -1], [1, -1], [1, 0], [0, 0], [0, 1], [-1, 1]]}
    (level,) = converge(natural([2.4, 2.4], 1, outside(shape)), 3e-3, states=1, budget=600).energies
    assert abs(level.value - 9.6397238 / 2) <= 2 * level.error


def test_a_spent_budget_gives_no_bar_and_a_warning():
    with pytest.warns(SceneWarning, match="not reached in the budget.*no error bar"):
        found = converge(FLIGHT, budget=1e-6)
    assert not found.reached
    assert found.detectors["D"].error == math.inf
    assert len(found.screens["S"]) == 5


def test_a_patient_refinement_outlasts_its_budget_until_it_has_a_bar():
    *_, found = refine_run(FLIGHT, 1e-9, budget=1e-6, patient=True)
    assert len(found.runs) == 3
    assert abs(found.detectors["D"].value - truth(1)) < found.detectors["D"].error < 1e-3


def test_deep_tunnelling_keeps_its_digits():
    k = np.linspace(1.2, 2.8, 4001)
    decay, weights = np.sqrt(12 - k**2), np.exp(-((8 * (k - 2)) ** 2))
    passing = 1 / (1 + (6 * np.sinh(4.5 * decay) / (k * decay)) ** 2)
    barrier = {"type": "potential", "value": 6, "shape": {"type": "rectangle", "center": [0], "size": [4.5]}}
    found = converge(natural([220], 45, packet([-55], 8, [2]), barrier, detector((8, 110)))).detectors["D"]
    assert abs(found.value - np.average(passing, weights=weights)) < found.error < 0.01 * found.value


@pytest.mark.slow
def test_a_level_that_falls_without_end_is_never_reached():
    scene = natural([20], 1, {"type": "potential", "value": "-1/abs(x)"})
    results = refine_states(scene, 1, tolerance=0.01)
    assert not any(next(results).reached for _ in range(6))


def test_cancelling_ends_it():
    stop = []
    results = refine_run(FLIGHT, 1e-12, progress=Progress(cancelled=lambda: bool(stop)))
    next(results)
    stop.append(True)
    with pytest.raises(Cancelled):
        next(results)


@pytest.mark.parametrize(
    ("bad", "named"),
    [
        ({"tolerance": 0}, "tolerance"),
        ({"budget": "long"}, "budget"),
        ({"states": 0}, "states"),
        ({"near": 1}, "near"),
    ],
)
def test_bad_arguments_are_named(bad, named):
    with pytest.raises((ValueError, TypeError), match=f"^{named}:"):
        converge(FLIGHT, **bad)


def test_the_quicker_methods_know_every_setting_of_the_physics():
    """They step one scalar wave. A new setting must be handled there, or make them raise `Unsuitable`."""
    known = {"rule", "theta", "geometry", "order", "precision", "update_every", "discrete", "coin"}
    assert set(Physics.model_fields) == known | {"particles", "statistics", "mass_ratio", "spin", "g"}


def test_run(command, tmp_path):
    out, err = command("run", "--json", "--time", "1.5", "--converge", "1e-4", "--plot", "plot.png")
    found = json.loads(out)["continuum"]
    assert (found["reached"], found["method"], err) == (True, "the automaton", "")
    assert found["detectors"]["D"] == {"value": approx(truth(1, 1.5), rel=1e-4), "error": approx(0, abs=1e-4)}
    assert [set(point) for point in found["screens"]["S"]] == [{"value", "error"}] * 5
    assert Image.open(tmp_path / "plot.png").width > 500
    assert f"detector 'D'  {truth(1):.3f}"[:-1] in command("run", "--converge").out.partition("continuum")[2]


def test_a_spent_budget_on_the_command_line(command):
    out, err = command("run", "--json", "--converge", "--budget", "1e-6")
    assert json.loads(out)["continuum"]["detectors"]["D"]["error"] is None
    assert "warning: continuum" in err


def test_states(command):
    found = json.loads(command("states", "--count", "2", "--json", "--converge").out)["continuum"]
    assert [level["value"] for level in found["energies"]] == approx(LEVELS[:2], rel=1e-6)
    assert command("states", "--count", "2", "--converge").out.count("±") == 2


def test_what_the_command_line_refuses(command):
    assert "--budget needs --converge" in command("run", "--budget", "5", status=2).err
    walk = Scene(grid={"size": [20]}, physics={"coin": "hadamard"})
    assert "physics.coin" in command("run", "--converge", scene=walk, status=2).err


def test_sweeps(command, tmp_path):
    command(
        "sweep",
        "--vary",
        "k=1:2:2",
        "--out",
        "out.csv",
        "--converge",
        "--screens",
        "s.npz",
        "--plot",
        "p.png",
    )
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert list(rows[0]) == ["k", "D", "continuum:D:value", "continuum:D:error", "continuum:reached"]
    assert [float(row["continuum:D:value"]) for row in rows] == approx([truth(1), truth(2)], rel=1e-3)
    assert np.load(tmp_path / "s.npz")["continuum:S:error"].shape == (2, 5)
    found = sweep(FLIGHT, {"k": [1, 2]}, converge=True).continuum
    assert found.detectors["D"].value == approx([truth(1), truth(2)], rel=1e-3)
    assert found.reached.all()
