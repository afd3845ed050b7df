"""What exported files say, against values that are worked out another way."""

import csv
import json
import math
import re
import shutil
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest
from scipy import constants

from sca_desktop import Scene, Simulation, load_scene, save_scene
from sca_desktop.cli import main
from tests.export.decoding import contents

pytestmark = pytest.mark.usefixtures("qapp")

PACKET = {"type": "packet", "center": [24, 10], "sigma": 3, "wavelength": 6}
DETECTOR = {"type": "detector", "name": "all"}
SCREEN = {"type": "screen", "name": "long", "start": [28, 2], "end": [28, 17]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def scene_with(*elements, **keys):
    run = {"cycles": 60, "cycles_per_frame": 20}
    return Scene(grid={"size": [32, 20]}, run=run, elements=[PACKET, *elements], **keys)


def export(scene, words):
    save_scene(scene, "scene.json")
    return main(["export", "scene.json", *words.split()])


def columns(scene, options=""):
    """Pairs of a heading and its numbers, with None for an empty cell."""
    assert export(scene, f"out.csv {options}") == 0
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        return [
            (heading, [float(cell) if cell else None for cell in cells])
            for heading, *cells in zip(*csv.reader(file), strict=True)
        ]


def after(scene, cycles):
    simulation = Simulation(scene)
    simulation.step(cycles)
    return simulation


@pytest.mark.parametrize(
    ("particle", "mass", "nanometres", "theta"),
    [("electron", constants.m_e, 0.25, math.pi / 24), ("neutron", constants.m_n, 3, 0.2)],
)
def test_tables_give_times_in_fs_and_positions_in_nm(particle, mass, nanometres, theta):
    units = {"particle": particle, "cell_size": nanometres}
    scene = scene_with(DETECTOR, SCREEN, units=units, physics={"theta": theta})
    femtoseconds = 2 * mass * (nanometres * constants.nano) ** 2 * theta / constants.hbar / constants.femto
    times, places = dict(columns(scene, "--start 20")), dict(columns(scene, "--table screens"))
    assert times["cycle"] == [20, 40, 60]
    assert times["time (fs)"] == pytest.approx(femtoseconds * np.array([20, 40, 60]), rel=1e-7)
    assert places["position"] == list(range(16))
    assert places["position (nm)"] == pytest.approx(nanometres * np.arange(16))
    assert places["long"] == pytest.approx(after(scene, 60).screens["long"])


def test_each_column_of_the_budget_is_under_its_own_heading():
    scene = scene_with({"type": "emitter", "start": [8, 10], "end": [8, 10], "wavelength": 4})
    table, end = dict(columns(scene)), after(scene, 60)
    expected = {"norm": end.norm, "absorbed": end.absorbed, "emitted": end.emitted}
    assert len({round(value, 3) for value in (0, *expected.values())}) == 4
    assert {name: table[name][-1] for name in expected} == pytest.approx(expected)


def test_a_detector_may_have_the_name_of_one_of_the_tables_own_columns():
    corner = {"type": "rectangle", "center": [28, 10], "size": [7, 7]}
    scene = scene_with(DETECTOR | {"name": "norm", "shape": corner})
    table, end = columns(scene), after(scene, 60)
    last = {heading: values[-1] for heading, values in table}
    assert len(last) == len(table)
    assert (last["norm"], last["norm_"]) == pytest.approx((end.detectors["norm"], end.norm))


def test_screens_of_different_lengths_are_each_whole_and_no_longer():
    scene = scene_with(SCREEN | {"name": "short", "end": [28, 6]}, SCREEN)
    table, screens = dict(columns(scene)), after(scene, 60).screens
    assert table["long"] == pytest.approx(screens["long"])
    assert table["short"][:5] == pytest.approx(screens["short"])
    assert table["short"][5:] == [None] * 11


def test_the_scene_in_an_archive_of_states_gives_those_states_again():
    scene = scene_with(PACKET | {"center": ["x0", 8]}, parameters={"x0": 10}, title="ψ")
    assert export(scene, "out.npz --set x0=14") == 0
    with np.load("out.npz") as archive:
        Path("again.json").write_text(archive["scene"].item(), encoding="utf-8")
        np.testing.assert_allclose(after(load_scene("again.json"), 60).psi, archive["psi"][-1], atol=1e-14)
        assert json.loads(archive["scene"].item())["title"] == "ψ"


@pytest.mark.parametrize(("free", "fits"), [(40_000, False), (60_000, True)])
def test_states_that_would_fill_the_disk_are_refused(free, fits, monkeypatch, capsys):
    """Four states of 640 cells take 40,960 bytes."""
    usage = shutil.disk_usage(".")._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert export(scene_with(), "out.npz") == (0 if fits else 2)
    assert Path("out.npz").exists() == fits
    assert ("keep fewer states" in capsys.readouterr().err) != fits


@pytest.mark.parametrize(("name", "start"), [("A.PNG", b"\x89PNG"), ("A.SVG", b"<?xml"), ("A.PDF", b"%PDF")])
def test_a_picture_has_the_format_of_its_suffix_in_capitals_too(name, start):
    assert export(scene_with(), f"{name} --size 160x120") == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_pdfs_page_has_the_shape_of_the_picture():
    assert export(scene_with(), "out.pdf --size 800x400") == 0
    box = re.search(rb"/MediaBox \[(.*?)\]", Path("out.pdf").read_bytes())[1]
    assert [float(side) for side in box.split()] == [0, 0, 200, 100]


@pytest.mark.parametrize("name", ["out.mp4", "out.webm"])
def test_a_video_keeps_a_frame_rate_that_is_not_whole(name):
    assert export(scene_with(), f"{name} --size 64x48 --fps 5/2") == 0
    with av.open(name) as video:
        times = [frame.pts * frame.time_base for frame in video.decode(video=0)]
    assert times == [Fraction(2, 5) * number for number in range(4)]


@pytest.mark.parametrize("moves", [1, 5])
def test_ctrl_c_while_new_frames_take_the_place_of_earlier_ones_brings_those_back(moves, folder, monkeypatch):
    """Four frames move out, and then three move in."""
    assert export(scene_with(), "frames --size 64x48") == 0
    before, rename, moved = contents(folder), Path.rename, []

    def interrupted_once(source, target):
        moved.append(source)
        if len(moved) == moves + 1:
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interrupted_once)
    assert export(scene_with(), "frames --size 48x48 --every 30") == 130
    assert contents(folder) == before
