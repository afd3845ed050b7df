import io

import numpy as np
import pytest
from PIL import Image

from sca_desktop import Scene, SceneError, export_scene, load_scene
from sca_desktop.render import write_png
from sca_desktop.scene import PNG_KEY, embed, scene_text
from sca_desktop.scene.decoding import read_json

PIXELS = np.zeros((2, 2, 4), np.uint8)


def test_a_png_with_a_large_scene_opens_in_pillow_and_as_the_scene(tmp_path):
    noise = io.BytesIO()
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (1000, 1000), np.uint8)).save(noise, "PNG")
    shape = {"type": "image", "center": [20, 20], "size": [10, 10], "data": embed(noise.getvalue())[0]}
    scene = Scene(grid={"size": [40, 40]}, run={"cycles": 0}, elements=[{"type": "wall", "shape": shape}])
    assert len(scene_text(scene)) > 2**20
    export_scene(scene, tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as picture:
        picture.load()
    assert load_scene(tmp_path / "a.png") == scene


@pytest.mark.parametrize("size", [2**20 - 1, 2**20, 2**20 + 1, 65 * 2**20])
def test_pillow_opens_text_of_any_size(size):
    file, words = io.BytesIO(), "é" * 100 + "a" * (size - 202)
    write_png(file, PIXELS, {PNG_KEY: f'"{words}"'})
    assert np.asarray(Image.open(file)).shape == (2, 2, 3)
    if size < 32 * 2**20:
        assert read_json(file.getvalue()) == words
    else:
        with pytest.raises(SceneError, match="32 MB at most"):
            read_json(file.getvalue())
