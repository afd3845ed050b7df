import json

import numpy as np
import pytest

from sca_desktop import Simulation, load_scene
from sca_desktop.cli import main

PACKET = {"type": "packet", "center": [20, 12], "sigma": "width", "wavelength": 8}
SCREEN = {"type": "screen", "name": "far", "start": [35, 0], "end": [35, 24]}


@pytest.fixture
def write(tmp_path):
    def write(*elements, name="scene.json"):
        data = {"version": 1, "grid": {"size": [40, 25]}, "parameters": {"width": 4}, "run": {"cycles": 90}}
        (tmp_path / name).write_text(json.dumps(data | {"elements": elements}))
        return str(tmp_path / name)

    return write


def test_run_prints_json_and_saves_the_state(write, tmp_path, capsys):
    source = write(PACKET, SCREEN, {"type": "detector", "name": "all"})
    options = ["--json", "--cycles", "77", "--set", "width=3", "--state", str(tmp_path / "out.state")]
    assert main(["run", source, *options]) == 0
    simulation = Simulation(load_scene(source).with_parameters({"width": 3}))
    simulation.step(77)
    results = json.loads(capsys.readouterr().out)
    assert results == {
        "cycles": 77,
        "time": 77,
        "observables": simulation.observables,
        "norm": simulation.norm,
        "absorbed": simulation.absorbed,
        "emitted": 0,
        "detectors": {"all": simulation.norm},
        "screens": {"far": pytest.approx(simulation.screens["far"].tolist())},
    }
    with np.load(tmp_path / "out.state") as saved:
        assert np.array_equal(saved["psi"], simulation.psi)


def test_run_prints_a_summary_and_warns_on_standard_error(write, capsys):
    source = write(PACKET | {"wavelength": 3}, SCREEN)
    assert main(["run", source]) == 0
    out, err = capsys.readouterr()
    assert out.split()[:3] == ["cycles", "90", "norm"]
    assert "25 points" in out
    assert err.count(f"{source}: warning: elements[0].wavelength: aliases") == 1


def test_a_run_that_fails_leaves_an_older_state_alone(write, tmp_path, capsys):
    source, state = write({"type": "potential", "value": "1 / (t - 50)"}), tmp_path / "out.npz"
    state.write_text("older")
    assert main(["run", source, "--state", str(state)]) == 2
    assert capsys.readouterr().err.splitlines()[-1].startswith(f"{source}: elements[0].value: ")
    assert state.read_text() == "older"
    assert len(list(tmp_path.iterdir())) == 2


def test_a_state_that_cannot_be_written_is_refused_before_the_run(write, tmp_path, capsys):
    state = str(tmp_path / "missing" / "out.npz")
    assert main(["run", write(PACKET), "--state", state, "--cycles", str(10**12)]) == 2
    assert capsys.readouterr().err.startswith(state)


def test_check_goes_through_every_scene_and_later_times(write, capsys):
    sources = [
        write(PACKET | {"sigma": -3}, name="read.json"),
        write(
            {"type": "medium", "theta": "x - 9"}, {"type": "potential", "value": "log(x)"}, name="built.json"
        ),
        write({"type": "potential", "value": "x / (t - 30)"}, name="later.json"),
        write(PACKET, name="good.json"),
    ]
    assert main(["check", *sources]) == 2
    out, err = capsys.readouterr()
    assert out == f"{sources[3]}: ok\n"
    places = [(0, "[0].sigma"), (1, "[0].theta"), (1, "[1].value"), (2, "[0].value")]
    assert [row.split(": ")[:2] for row in err.splitlines()] == [
        [sources[n], f"elements{at}"] for n, at in places
    ]


def test_check_exits_0_on_warnings_alone(write, capsys):
    assert main(["check", write(PACKET, {"type": "potential", "value": "t * x / 100"})]) == 0
    assert "warning: elements[1].value: the potential reaches" in capsys.readouterr().err


def test_run_prints_the_spin(capsys):
    assert main(["run", "gallery/larmor-precession", "--cycles", "0", "--set", "tilt=60"]) == 0
    assert "x 0.866025, y 0.000000, z 0.500000" in capsys.readouterr().out
