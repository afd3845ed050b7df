"""What a release saved opens, whole, in every later one. The files in saved/ are never edited."""

import json
from pathlib import Path

import pytest

from sca_desktop import Scene, Simulation, load_scene
from sca_desktop.scene.files import scene_text
from tests.scene.released_results import SAVED, digest, version_1_scenes

FILES = sorted((Path(__file__).parent / "saved").rglob("*.json"))


def holds(now, saved):
    """A later release may add fields, and lose none."""
    if isinstance(saved, dict):
        return all(key in now and holds(now[key], value) for key, value in saved.items())
    if isinstance(saved, list):
        return len(now) == len(saved) and all(map(holds, now, saved))
    return now == saved


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_scene_opens_whole_and_runs(path):
    scene = load_scene(path)
    assert holds(json.loads(scene_text(scene)), json.loads(path.read_bytes()) | {"version": 2})
    simulation = Simulation(scene)
    simulation.step(12)
    assert simulation.norm + simulation.absorbed == pytest.approx(1 + simulation.emitted, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "data"), list(version_1_scenes()), ids=lambda value: value if isinstance(value, str) else ""
)
def test_a_version_1_scene_keeps_its_results_through_saving(name, data):
    rows = map(str.split, (SAVED / "version-1-results.txt").read_text("utf-8").splitlines())
    released = next([float(number) for number in numbers] for key, *numbers in rows if key == name)
    migrated = json.loads(scene_text(Scene(**data)))
    assert migrated["version"] == 2
    assert digest(migrated) == pytest.approx(released, abs=1e-9)
