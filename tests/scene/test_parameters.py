import pytest

from sca_desktop.scene import parameters
from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.values import written
from tests.scene.samples import everything


def scene_with(formula, **values):
    return Scene(grid={"size": [10]}, parameters=values, elements=[{"type": "potential", "value": formula}])


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("a", "a²+ab × tan(a)", "q²+ab × tan(q)"),
        ("e5", "1e5*e5", "1e5*q"),
        ("min", "min (min, 2)", "min (q, 2)"),
    ],
)
def test_renaming_touches_only_the_variable(name, before, after):
    scene = parameters.renamed(scene_with(before, **{name: 1, "ab": 2}), name, "q")
    assert written(scene.elements[0].value) == after and list(scene.parameters) == ["q", "ab"]


def test_renaming_reaches_nested_shapes():
    scene = everything(2)
    renamed = parameters.renamed(scene, "a", "gap")
    assert not renamed.uses("a") and parameters.renamed(renamed, "gap", "a") == scene


def test_a_name_cannot_capture_a_constant_in_use():
    with pytest.raises(SceneError, match="in use"):
        parameters.renamed(scene_with("a*e", a=1), "a", "e")


@pytest.mark.parametrize("value", [-3, 1e-7, 0.1 + 0.2])
@pytest.mark.parametrize("formula", ["a", "a^2 - a", "1/a"])
def test_removing_changes_no_value(formula, value):
    scene = scene_with(formula, a=value)
    removed = parameters.removed(scene, "a")
    assert removed.elements[0].value(()) == scene.elements[0].value(()) and not removed.parameters
