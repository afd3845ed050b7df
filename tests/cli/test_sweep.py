import csv
import json
import socket

import numpy as np
import pytest
from distributed import Client, LocalCluster
from PIL import Image

from sca_desktop.analysis.sweeps import cluster, journal, local
from sca_desktop.cli import main
from tests.cli.scenes import FLUX_SCENE


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scene.json").write_text(json.dumps(FLUX_SCENE))
    return lambda *words: main(["sweep", "scene.json", "--out", "out.csv", *words])


def table(tmp_path):
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        names, *rows = csv.reader(file)
    return names, np.array([[float(cell or "nan") for cell in row] for row in rows])


def test_a_flux_sweep_has_a_period_of_one_quantum(sweep, tmp_path):
    assert sweep("--vary", "flux=0:2:9", "--screens", "screens.npz", "--plot", "plot.png") == 0
    names, rows = table(tmp_path)
    assert names == ["flux", "Mitte, ψ", "'=1+1"]
    assert rows[:, 0].tolist() == [n / 4 for n in range(9)]
    assert rows[:5, 1] == pytest.approx(rows[4:, 1], abs=1e-12)
    assert rows[2, 1] < rows[0, 1] / 10
    patterns = np.load(tmp_path / "screens.npz")["screen:far"]
    assert patterns.shape == (9, 80)
    assert patterns[0].argmax() in (39, 40)
    assert Image.open(tmp_path / "plot.png").size == (1050, 630)
    assert not list(tmp_path.glob("*.progress"))


def test_a_failed_point_is_reported_and_the_rest_go_on(sweep, tmp_path, capsys):
    assert sweep("--vary", "width=-2:6:3", "flux=0:1/2:2", "--plot", "plot.svg") == 1
    _, rows = table(tmp_path)
    assert rows[:, :2].tolist() == [[-2, 0], [-2, 0.5], [2, 0], [2, 0.5], [6, 0], [6, 0.5]]
    assert np.isnan(rows[:, 2]).tolist() == [True] * 2 + [False] * 4
    assert "width = -2, flux = 0.5: elements[1].width: must be at least 0" in capsys.readouterr().err


@pytest.mark.parametrize(("again", "points_run"), [((), 5), (("--set", "width=5"), 8)])
def test_an_interrupted_sweep_resumes_only_if_the_scene_is_unchanged(
    sweep, tmp_path, monkeypatch, again, points_run
):
    add, run_point, added, ran = journal.Journal.add, local.run_point, [], []

    def add_three(self, result):
        if len(added) == 3:
            raise KeyboardInterrupt
        added.append(add(self, result))

    with monkeypatch.context() as patch:
        patch.setattr(journal.Journal, "add", add_three)
        assert sweep("--vary", "flux=0:1:8") == 130
    assert len(table(tmp_path)[1]) == 3
    with (tmp_path / "out.csv.progress").open("a") as file:
        file.write('{"index": 7, "detec')

    monkeypatch.setattr(local, "run_point", lambda *point: ran.append(point[1]) or run_point(*point))
    assert sweep("--vary", "flux=0:1:8", *again) == 0
    assert len(ran) == points_run
    resumed = table(tmp_path)[1]
    sweep("--vary", "flux=0:1:8", *again)
    assert np.array_equal(resumed, table(tmp_path)[1])


def test_dask_gives_the_same_numbers_though_a_worker_is_lost(sweep, tmp_path, monkeypatch):
    assert sweep("--vary", "flux=0:2:21") == 0
    expected = table(tmp_path)[1]
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as farm, Client(farm):
        add, nanny = journal.Journal.add, farm.workers[0]
        victims = [nanny.process.process]

        def lose_a_worker(self, result):
            if victims:
                farm.sync(victims.pop().kill)
            add(self, result)

        monkeypatch.setattr(journal.Journal, "add", lose_a_worker)
        assert sweep("--vary", "flux=0:2:21", "--scheduler", farm.scheduler_address) == 0
        assert not victims
    assert np.array_equal(table(tmp_path)[1], expected)


def test_an_unreachable_scheduler_is_named(sweep, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert sweep("--vary", "flux=0:1:2", "--scheduler", address) == 2
    assert f"cannot reach a Dask scheduler at {address}" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["scene.json"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            ["--vary", "flax=0:1:2"],
            'scene.json: parameters.flax: unknown parameter; the nearest known one is "flux"',
        ),
        (["--vary", "flux=0:1:2", "--vary", "flux=0:1:3"], "flux is varied twice"),
        (["--vary", "flux=0:1:1e9"], "1,000,000 points at most"),
        (["--vary", "flux=0:1:2", "--screens", "nowhere/s.npz"], "s.npz: No such file"),
    ],
)
def test_bad_input_exits_2_before_any_work(sweep, tmp_path, capsys, words, message):
    assert sweep(*words) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()


def test_without_ranges_it_runs_the_sweep_that_is_saved_with_the_scene(sweep, tmp_path, capsys):
    assert sweep() == 2 and "--vary is required" in capsys.readouterr().err
    saved = {"sweep": {"width": {"start": 2, "stop": 4, "points": 2}}}
    (tmp_path / "scene.json").write_text(json.dumps(FLUX_SCENE | saved))
    assert sweep() == 0
    names, rows = table(tmp_path)
    assert (names[0], rows[:, 0].tolist()) == ("width", [2, 4])
