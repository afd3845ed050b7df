"""A picture's lines are walls however thin they are, and however light on a clear ground."""

import base64
import io

import numpy as np
import pytest
from PIL import Image, ImageDraw

from sca_desktop import Scene, Simulation
from sca_desktop.lattice import Domain, Lattice, scene_warnings
from sca_desktop.scene import cured
from sca_desktop.scene.shapes.image import embed


def circle(ink="black", ground="white", width=1, side=600):
    picture, file = Image.new("RGBA", (side, side), ground), io.BytesIO()
    ImageDraw.Draw(picture).ellipse(
        [side / 8, side / 8, 7 * side / 8, 7 * side / 8], outline=ink, width=width
    )
    picture.save(file, "PNG")
    return file.getvalue()


def scene(data, version=2, rule="refined", **shape):
    data = data if isinstance(data, str) else base64.b64encode(data).decode()
    picture = {"type": "image", "center": [24.3, 24.6], "size": [50, 50], "data": data, **shape}
    packet = {"type": "packet", "center": [24, 24], "sigma": 2.5, "wavelength": 8}
    elements = [packet, {"type": "wall", "shape": picture}]
    grid = {"size": [50, 50], "edges": "absorbing"}
    return Scene(version=version, grid=grid, physics={"rule": rule}, run={"cycles": 500}, elements=elements)


def kept(made):
    simulation = Simulation(made)
    simulation.step(500)
    return simulation.norm


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("side", "angle"), [(600, 0), (2000, 0), (600, 37), (60, 45), (2000, 12)])
def test_a_closed_line_one_pixel_wide_is_tight(version, side, angle):
    made = scene(circle(side=side), version, angle=angle)
    assert kept(made) == pytest.approx(1, abs=1e-12)
    assert not scene_warnings(made)


def test_the_papers_rule_and_thick_lines_keep_to_cells():
    for made in (scene(circle(), 1, "paper"), scene(circle(width=40), 1)):
        fields = Lattice(made, Domain.of(made)).fields
        assert np.any(fields.reflectors)
        assert fields.cuts is None


@pytest.mark.parametrize("invert", [False, True])
def test_a_light_drawing_on_a_clear_ground_counts(invert):
    content = circle("white", (0, 0, 0, 0))
    if not invert:
        assert kept(scene(embed(content)[0])) == pytest.approx(1, abs=1e-12)
    assert kept(scene(content, invert=invert)) == pytest.approx(1, abs=1e-12)


def test_a_light_drawing_on_white_gets_advice_that_works():
    content = circle("yellow")
    (warning,) = scene_warnings(scene(content))
    assert "threshold" in warning.cause
    assert kept(cured(scene(content), warning.cure)) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("width", [3, 5, 6])
def test_a_smoothed_hairline_with_gaps_is_warned_of_and_closed(width):
    file = io.BytesIO()
    Image.open(io.BytesIO(circle(width=width, side=1600))).reduce(8).save(file, "PNG")
    made = scene(file.getvalue())
    (warning,) = scene_warnings(made)
    assert kept(cured(made, warning.cure)) == pytest.approx(1, abs=1e-12)


def test_a_smoothed_line_with_an_opening_is_not():
    picture, file = Image.open(io.BytesIO(circle(width=30, side=1600))), io.BytesIO()
    ImageDraw.Draw(picture).rectangle([0, 780, 400, 820], fill="white")
    picture.reduce(8).save(file, "PNG")
    assert not scene_warnings(scene(file.getvalue()))
