"""Bohmian paths in pictures, clips and tables."""

import csv

import numpy as np
import pytest
from PIL import Image

from sca_desktop import BohmianPaths, ExportError, Scene, Simulation, export_scene, load_scene, save_scene
from sca_desktop.cli import main
from sca_desktop.render.volume.camera import Camera, box_of
from tests.simulation.parts import packet

FLIGHT = Scene(version=2, grid={"size": [120, 60]}, run={"cycles": 400}, elements=[packet([20, 30], 7)])
BARE = {"hide": "all", "size": "480x240"}


def pixels(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB"), int)


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def test_a_picture_has_a_line_where_each_path_has_been_and_nowhere_else(tmp_path):
    plain, drawn = (pixels(export_scene(FLIGHT, tmp_path / f"{n}.png", paths=n, **BARE)) for n in (0, 5))
    paths = BohmianPaths(5, every=1)
    Simulation(FLIGHT).run(observers=paths)
    places = paths.positions.reshape(-1, 2)
    column, row = ((places[:, 0] + 0.5) * 4).astype(int), ((59.5 - places[:, 1]) * 4).astype(int)
    changed = np.abs(drawn - plain).max(axis=2) > 8
    assert changed[row, column].mean() > 0.95
    marks = np.argwhere(changed)
    assert np.hypot(marks[:, :1] - row, marks[:, 1:] - column).min(axis=1).max() < 5


def test_the_last_frame_is_the_same_at_any_frame_rate(tmp_path):
    for every in (40, 400):
        export_scene(FLIGHT, f"{tmp_path}/{every}/", every=every, paths=20, **BARE)
    last = [pixels(sorted((tmp_path / name).iterdir())[-1]) for name in ("40", "400")]
    np.testing.assert_array_equal(*last)


def test_the_view_saves_them_and_the_option_overrides_it(tmp_path):
    save_scene(Scene(**FLIGHT.model_dump() | {"view": {"paths": True, "path_count": 7}}), tmp_path / "a.json")
    scene = load_scene(tmp_path / "a.json")
    lines = [
        export_scene(scene, tmp_path / "a.svg", paths=count, **BARE).read_text().count("<polyline")
        for count in (0, None, 3)
    ]
    assert [count - lines[0] for count in lines] == [0, 7, 3]


@pytest.mark.parametrize("size", [[120], [40, 30, 20]])
def test_every_panel_that_shows_places_has_them(size, tmp_path):
    scene = Scene(
        version=2,
        grid={"size": size},
        run={"cycles": 60},
        view={"projection": "z"},
        elements=[packet([15, 15, 10][: len(size)], 4)],
    )
    plain, drawn = (
        pixels(export_scene(scene, tmp_path / "a.png", paths=n, hide="all", size="400x400")) for n in (0, 40)
    )
    changed = (np.abs(drawn - plain).max(axis=2) > 30).reshape(2, 200, 2, 200).sum(axis=(1, 3))
    assert (changed[:, 0] > 20).all() and (len(size) == 1 or (changed > 20).all())


def test_a_table_has_the_coordinates_in_the_scenes_units(tmp_path):
    assert (
        main(
            [
                "export",
                "textbook/step",
                str(tmp_path / "a.csv"),
                "--paths",
                "4",
                "--cycles",
                "6000",
                "--every",
                "3000",
            ]
        )
        == 0
    )
    names, *rows = rows_of(tmp_path / "a.csv")
    assert names == ["cycle", "time (fs)", "path", "x (nm)"]
    paths = BohmianPaths(4, every=3000, in_cycles=True)
    Simulation(load_scene("textbook/step")).advance(6000, [paths])
    table = np.array(rows, float).reshape(3, 4, 4)
    np.testing.assert_allclose(table[..., 3], paths.positions[..., 0], atol=1e-12)
    np.testing.assert_allclose(table[:, 0, 1], paths.time)
    assert rows_of(export_scene(FLIGHT, tmp_path / "b.csv", table="paths", every=400))[0] == [
        "cycle",
        "path",
        "x",
        "y",
    ]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.npz", {"paths": 3}, "paths: is only for a clip, a picture, or a .csv of the paths"),
        ("a.csv", {"paths": 3, "table": "detectors"}, "paths: is only for"),
        ("a.png", {"paths": 5001}, "paths: must be at most 5000"),
        ("a.csv", {"paths": 3, "observables": True}, "observables: is only for"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(name, options, message, tmp_path):
    with pytest.raises(ExportError, match=message):
        export_scene(FLIGHT, tmp_path / name, **options)


@pytest.mark.parametrize("name", ["a.png", "a.csv"])
def test_a_walk_with_a_coin_is_refused_by_name(name, tmp_path):
    with pytest.raises(ExportError, match="paths: a walk with a coin has no current"):
        export_scene(load_scene("paper/quantum-walk"), tmp_path / name, paths=3)


def test_the_view_to_turn_has_a_dot_where_the_camera_sees_each_path(tmp_path):
    view = {"fill": True, "path_length": 0, "brightness": 0.01, "azimuth": 25}
    scene = Scene(
        version=2,
        grid={"size": [40, 30, 20]},
        run={"cycles": 40},
        view=view,
        elements=[packet([15, 15, 10], 5)],
    )
    plain, drawn = (
        pixels(export_scene(scene, tmp_path / "a.png", paths=n, hide="all", size="400x400")) for n in (0, 6)
    )
    paths = BohmianPaths(6, at=[40])
    Simulation(scene).run(observers=paths)
    u, v, _ = Camera(box_of((40, 30, 20)), 25).project(paths.positions[0]).T
    marks = np.argwhere((drawn - plain).max(axis=2) > 60) + 0.5
    distances = np.hypot(marks[:, :1] - 200 * (1 - v), marks[:, 1:] - 200 * (1 + u))
    assert distances.min(axis=0).max() < 1.5 and distances.min(axis=1).max() < 4
