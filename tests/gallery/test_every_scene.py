import re
from pathlib import Path

import pytest

from sca_desktop import load_scene
from sca_desktop.lattice.warnings import scene_warnings
from sca_desktop.scene.settings import Slider
from sca_desktop.scene.shipped import SCENES

HERE = Path(__file__).parent
NAMES = sorted(path.stem for path in (SCENES / "gallery").glob("*.json"))


def test_the_manual_lists_exactly_the_scenes_that_ship():
    page = (HERE.parents[1] / "docs" / "internals" / "scene-tests.md").read_text("utf-8")
    assert sorted(re.findall(r"^\| `([\w-]+)` \|", page, re.M)) == NAMES
    assert len(NAMES) >= 32


@pytest.mark.parametrize("name", NAMES)
def test_a_scene_is_described_and_has_a_test_of_its_effect(name):
    scene = load_scene(f"gallery/{name}")
    assert scene.title
    assert scene.description.count(".") >= 2
    assert scene.physics.rule == "refined"
    assert 300 <= scene.run.cycles / scene.run.cycles_per_frame <= 900
    tests = "".join(path.read_text("utf-8") for path in HERE.glob("test_*.py"))
    assert f"def test_{name.replace('-', '_')}_" in tests


@pytest.mark.parametrize("name", NAMES)
def test_a_scene_has_no_warning_at_its_defaults_or_at_the_ends_of_its_sliders(name):
    scene = load_scene(f"gallery/{name}")
    sliders = {key: value for key, value in scene.parameters.items() if isinstance(value, Slider)}
    assert 1 <= len(sliders) <= 3
    assert scene_warnings(scene, later_seconds=0.01) == ()
    for key, slider in sliders.items():
        assert scene.uses(key)
        for end in {slider.min, slider.max} - {slider.value}:
            assert scene_warnings(scene.with_parameters({key: end})) == (), f"{key} = {end}"
