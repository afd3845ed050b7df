import numpy as np
import pytest

from sca_desktop.scene.document import Scene
from sca_desktop.scene.geometry import cell_centres
from sca_desktop.scene.resizing import content_bounds, cut_off, fitted, resized
from sca_desktop.scene.values import written
from tests.scene.samples import everything


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_every_element_moves_with_the_anchor_and_back(axes):
    scene = everything(axes)
    grown = resized(scene, [51] * axes, [0.5] * axes)
    assert not cut_off(scene, grown)
    for old, new in zip(scene.elements, grown.elements, strict=True):
        assert np.array(content_bounds([new])) == pytest.approx(np.array(content_bounds([old])) + 5)
    back = resized(grown, [40] * axes, [0.5] * axes)
    assert np.array(content_bounds(back.elements)) == pytest.approx(np.array(content_bounds(scene.elements)))


def test_formulas_move_with_the_content():
    well = {
        "type": "potential",
        "value": "x²/1000 + exp(-y)",
        "shape": {"type": "formula", "where": "x < 2*y"},
    }
    solenoid = {"type": "solenoid", "center": ["a", 3]}
    scene = Scene(grid={"size": [10, 10]}, parameters={"a": 4}, elements=[well, solenoid])
    grown = resized(scene, [16, 14], [1, 0.5])
    before, after = cell_centres([range(10), range(10)]), cell_centres([range(6, 16), range(2, 12)])
    assert np.array_equal(grown.elements[0].value(after), scene.elements[0].value(before))
    assert np.array_equal(grown.elements[0].shape.contains(after), scene.elements[0].shape.contains(before))
    assert written(grown.elements[1].center[0]) == "a + 6"


def test_fitting_leaves_the_margin_and_keeps_a_periodic_axis_even():
    mirror = {"type": "mirror", "start": [-20, 300], "end": [20, 310]}
    scene = fitted(Scene(grid={"size": [10, 10], "edges": ["wall", "periodic"]}, elements=[mirror]), 5)
    assert scene.grid.size == (51, 22)
    assert (scene.elements[0].start, scene.elements[0].end) == ((5, 5), (45, 15))


def test_shrinking_keeps_every_element_and_names_those_cut_off():
    solenoids = [{"type": "solenoid", "center": [x, 5], "name": str(x)} for x in (5, 50, 500)]
    scene = Scene(grid={"size": [100, 10]}, elements=solenoids)
    small = resized(scene, [20, 10], [0, 0])
    assert small.elements == scene.elements
    assert [element.name for element in cut_off(scene, small)] == ["50"]
