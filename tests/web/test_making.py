"""The making of a page, which needs no browser."""

import numpy as np
import pytest

from sca_desktop import SceneError, export_scene, load_scene
from sca_desktop.cli import main
from sca_desktop.export import ExportError, page_remarks, web_page
from sca_desktop.export.web.stops import stops_of
from sca_desktop.scene import save_scene
from sca_desktop.simulation import Cancelled, Progress
from tests.export.scenes import interferometer, packet


def with_slider(**slider):
    return interferometer(parameters={"flux": slider})


@pytest.mark.parametrize(
    ("slider", "most", "stops"),
    [
        ({"value": 0, "min": 0, "max": 1}, 21, np.arange(21) / 20),
        ({"value": 0.33, "min": -1, "max": 1}, 5, [-1, -0.5, 0, 0.33, 0.5, 1]),
        ({"value": 0, "min": -180, "max": 180}, 9, np.arange(-180, 181, 45)),
        ({"value": 44, "min": 21, "max": 93}, 9, [21, 30, 40, 44, 50, 60, 70, 80, 90, 93]),
        ({"value": 0.3, "min": 0, "max": 1}, 1, [0.3]),
    ],
)
def test_stops_are_round_and_hold_the_ends_and_the_scenes_own_value(slider, most, stops):
    assert stops_of(with_slider(**slider), most).values == (tuple(stops),)


def test_the_command_says_the_size_and_what_the_page_does_otherwise(tmp_path, capsys):
    save_scene(packet([12, 12, 12], cycles=6), tmp_path / "cube.json")
    assert not main(["export", str(tmp_path / "cube.json"), str(page := tmp_path / "cube.html")])
    said = capsys.readouterr().out
    assert f"{page.stat().st_size / 1000:.0f} kB" in said
    assert "stored frames" in said and "3D" in said
    assert load_scene(page) == load_scene(tmp_path / "cube.json")


def test_remarks_are_known_beforehand():
    assert not page_remarks(interferometer())
    assert "momentum view" in page_remarks(interferometer(view={"mode": "momentum"}))[0]
    goal = {"formula": '"=middle" > 0.5', "tools": {"mirror": 1}}
    assert page_remarks(interferometer(lesson=[{}, {"goal": goal}]))[0].startswith("Step 2 needs drawing")


def test_options_reach_the_scene_that_the_page_carries(tmp_path):
    path = export_scene(
        interferometer(), tmp_path / "a.html", set={"flux": 0.2}, cycles=77, view="phase", stops=1
    )
    scene = load_scene(path)
    assert (scene.parameters["flux"].value, scene.run.cycles, scene.view.mode) == (0.2, 77, "phase")


@pytest.mark.parametrize(
    ("name", "option", "cause"),
    [
        ("a.html", {"fps": 30}, "not for a web page"),
        ("a.html", {"stops": 0}, "1"),
        ("a.html", {"view": "spin"}, "has spin"),
        ("a.png", {"stops": 3}, "only for a web page"),
    ],
)
def test_an_option_that_does_not_fit_is_refused_by_name(name, option, cause, tmp_path):
    with pytest.raises(ExportError, match=cause) as error:
        export_scene(interferometer(), tmp_path / name, **option)
    assert [error.value.option] == list(option)
    assert not list(tmp_path.iterdir())


def test_making_can_be_cancelled():
    with pytest.raises(Cancelled):
        web_page(interferometer(), None, Progress().until(lambda: True))


def test_another_web_page_is_no_scene(tmp_path):
    (path := tmp_path / "news.html").write_text("<!DOCTYPE html><title>News</title>")
    with pytest.raises(SceneError, match="carries no scene"):
        load_scene(path)


@pytest.mark.parametrize("name", ["double-slit", "stern-gerlach", "hong-ou-mandel"])
def test_a_setting_of_the_sliders_takes_little_room(name):
    scene = load_scene(f"gallery/{name}")
    assert len(web_page(scene, 2, Progress()).content) < 200_000


def test_a_plain_number_that_a_goal_frees_gets_stops_and_the_teacher_is_told_to_try_them():
    goal = {"formula": '"=middle" < 2%', "sliders": ["flux"]}
    scene = interferometer(parameters={"flux": 0.5}, lesson=[{"goal": goal}])
    assert len(stops_of(scene, 9).values[0]) > 4
    assert "can still be reached" in page_remarks(scene)[0]
