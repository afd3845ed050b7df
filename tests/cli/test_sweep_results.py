"""A sweep's files hold the numbers of the scene as it is now, each at its own point."""

import csv
import itertools
import json
from pathlib import Path

import numpy as np
import pytest

from sca_desktop import Simulation, load_scene
from sca_desktop.cli import main

PACKET = {"type": "packet", "center": ["x0"], "sigma": "width", "wavelength": 6}
DETECTOR = {"type": "detector", "name": "A", "shape": {"type": "rectangle", "center": [40], "size": [15]}}
SCREEN = {"type": "screen", "name": "line", "start": [30], "end": [36]}
SCENE = {
    "version": 1,
    "grid": {"size": [48], "edges": "wall"},
    "parameters": {"x0": 20, "width": 3},
    "run": {"cycles": 60},
    "elements": [PACKET, DETECTOR, SCREEN],
}
ONE_FAILS = "width=-1:5:3"
"""No packet has a negative width. A sweep with a failed point is unfinished, and can be resumed."""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sweep(words, **changes):
    Path("scene.json").write_text(json.dumps(SCENE | changes))
    return main(["sweep", "scene.json", "--out", "out.csv", "--vary", *words.split()])


def alone(**parameters):
    simulation = Simulation(load_scene("scene.json").with_parameters(parameters))
    simulation.step(simulation.scene.run.cycles)
    return simulation


def readings():
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        return {float(row["width"]): float(row["A"]) for row in csv.DictReader(file) if row["A"]}


@pytest.mark.parametrize(
    ("words", "changes"),
    [
        pytest.param(ONE_FAILS, {"elements": [PACKET | {"wavelength": 9}, DETECTOR, SCREEN]}, id="edited"),
        pytest.param(ONE_FAILS, {"elements": [*SCENE["elements"], {"type": "absorber"}]}, id="added"),
        pytest.param(ONE_FAILS, {"physics": {"theta": 0.2}}, id="physics"),
        pytest.param(ONE_FAILS, {"grid": {"size": [40], "edges": "wall"}}, id="grid"),
        pytest.param(f"{ONE_FAILS} --cycles 80", {"run": {"cycles": 80}}, id="cycles"),
        pytest.param("width=-1:7:3", {}, id="range"),
    ],
)
def test_an_unfinished_sweep_starts_afresh_after_a_change_that_alters_its_numbers(words, changes, capsys):
    assert sweep(ONE_FAILS) == 1
    earlier = readings()
    assert sweep(words, **changes) == 1
    expected = {width: alone(width=width).detectors["A"] for width in readings()}
    assert list(expected.values()) != pytest.approx(list(earlier.values()), rel=1e-3)
    assert len(expected) == 2 and readings() == pytest.approx(expected, rel=1e-12)
    assert "starting afresh" in capsys.readouterr().err


def test_another_version_s_numbers_are_taken_neither_from_a_file_nor_from_a_worker(monkeypatch, capsys):
    assert sweep(ONE_FAILS) == 1 and len(readings()) == 2
    monkeypatch.setattr("sca_desktop.analysis.sweeps.plan.__version__", "99.0")
    assert sweep(ONE_FAILS) == 1
    errors = capsys.readouterr().err
    assert "starting afresh" in errors and errors.count("the worker has SCA Desktop") == 3


def test_a_parameter_and_a_detector_of_one_name_get_two_columns():
    assert sweep("width=3:4:2", elements=[PACKET, DETECTOR | {"name": "width"}]) == 0
    assert Path("out.csv").read_text("utf-8-sig").splitlines()[0] == "width_,width"


def test_a_new_title_keeps_the_finished_points_and_a_failed_one_is_tried_again(capsys):
    assert sweep(ONE_FAILS) == 1
    earlier = readings()
    capsys.readouterr()
    assert sweep(ONE_FAILS, title="Renamed") == 1
    errors = capsys.readouterr().err
    assert "resuming, with 2 of 3 points done" in errors and "width = -1: " in errors
    assert readings() == earlier


def test_asking_for_screens_runs_again_the_points_that_kept_none():
    assert sweep(ONE_FAILS) == sweep(f"{ONE_FAILS} --screens out.npz") == 1
    with np.load("out.npz") as arrays:
        assert arrays["screen:line"][2] == pytest.approx(alone(width=5).screens["line"])


def test_screens_have_an_axis_for_each_range_and_nan_where_a_point_failed():
    assert sweep(f"{ONE_FAILS} x0=18:22:2 --screens out.npz") == 1
    with np.load("out.npz") as arrays:
        widths, places, patterns = arrays["parameter:width"], arrays["parameter:x0"], arrays["screen:line"]
    assert (widths.tolist(), places.tolist(), patterns.shape) == ([-1, 2, 5], [18, 22], (3, 2, 7))
    assert np.isnan(patterns[0]).all()
    for row, column in itertools.product((1, 2), (0, 1)):
        expected = alone(width=float(widths[row]), x0=float(places[column])).screens["line"]
        assert patterns[row, column] == pytest.approx(expected)
