import json
import pickle

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sca_desktop.scene import schema
from sca_desktop.scene.document import Scene, scene_from_data
from sca_desktop.scene.edits import added, changed, reshaped
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.evaluation import blaming, scene_at
from sca_desktop.scene.files import parse_scene, scene_text
from sca_desktop.scene.geometry import Motion, cell_centres
from sca_desktop.scene.model import field_specs
from sca_desktop.scene.shipped import RESOURCES, shipped_scenes
from tests.scene.samples import DRAWABLE, TYPES, drawn, everything


def scene_of(*elements, axes=2, **parts):
    return Scene(grid={"size": [40] * axes}, elements=elements, **parts)


def test_a_parameter_reaches_every_formula_that_uses_it():
    mirror = {"type": "mirror", "start": ["2*a", 0], "end": [0, 9]}
    scene = scene_of(mirror, parameters={"a": {"value": 1, "min": 0, "max": 5}}, physics={"theta": "a/10"})
    other = scene.with_parameters({"a": "3"})
    assert (other.elements[0].start, other.physics.theta, other.parameters["a"].max) == ((6, 0), 0.3, 5)
    with pytest.raises(SceneError, match=r"physics.theta: must be positive, got 0"):
        scene.with_parameters({"a": 0})


def test_a_formula_differs_from_its_value():
    assert scene_of(physics={"theta": "1/4"}) != scene_of(physics={"theta": 0.25})


def test_time_changes_only_what_uses_it_and_a_later_fault_names_its_time():
    scene = scene_of({"type": "slits", "center": [9, 9], "width": "10 - t"}, {"type": "wall"})
    later = scene_at(scene, 4)
    assert later.elements[0].width == 6
    assert later.elements[1] is scene.elements[1]
    with pytest.raises(SceneError, match=r"elements\[0\].width: must be at least 0, got -10 .*, at t = 20"):
        scene_at(scene, 20)


def test_a_profile_that_fails_on_the_grid_is_blamed_by_place_and_cell():
    scene = scene_of({"type": "potential", "value": "1/(x-3)"})
    with pytest.raises(SceneError, match=r"elements\[0\].value: .* at x = 3"), blaming(scene, 0):
        scene.elements[0].value(cell_centres([range(9), range(9)]))


def test_setting_one_alternative_restates_the_other():
    scene = scene_of({"type": "packet", "center": [9, 9], "k": [0, "pi/5"]})
    packet = changed(scene, ("elements", 0, "wavelength"), 8).elements[0]
    assert (packet.k, packet.wavelength, packet.direction) == (None, 8, 90)


def test_instruments_get_names_of_their_own():
    scene = added(added(scene_of(), {"type": "detector"}), {"type": "detector"})
    assert [element.name for element in scene.elements] == ["Detector", "Detector 2"]
    with pytest.raises(SceneError, match="also names"):
        changed(scene, ("elements", 1, "name"), "Detector")


def test_a_coin_must_be_unitary_and_makes_the_order_fixed():
    coin = [["1/sqrt(2)", "i/sqrt(2)"], ["i/sqrt(2)", "1/sqrt(2)"]]
    scene = scene_of(physics={"coin": coin})
    assert scene.physics.layer_order == "fixed"
    assert parse_scene(scene_text(scene)).physics.coin_matrix[0, 1] == pytest.approx(0.5**0.5 * 1j)
    with pytest.raises(SceneError, match=r"physics.coin: must be unitary"):
        scene_of(physics={"coin": [[1, 1], [0, 1]]})


def test_a_turn_carries_positions_directions_angles_and_holes():
    hole = {"type": "stroke", "points": [[2, 0]]}
    shape = {"type": "rectangle", "center": [1, 0], "size": [4, 2], "minus": [hole]}
    scene = scene_of({"type": "packet", "center": [1, 0], "k": [0.5, 0]}, {"type": "wall", "shape": shape})
    for index, element in enumerate(scene.elements):
        scene = reshaped(scene, index, element.moved(Motion(shift=(10, 0), turn=90)))
    packet, shape = scene.elements[0], scene.elements[1].shape
    assert (packet.center, packet.k) == ((10, 1), (0, 0.5))
    assert (shape.center, shape.angle, shape.size, shape.minus[0].points) == ((10, 1), 90, (4, 2), ((10, 2),))


@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize("name", DRAWABLE)
def test_a_handle_dropped_where_it_is_leaves_every_handle_in_place(name, axes):
    if DRAWABLE[name].fewest_axes > axes:
        with pytest.raises(SceneError, match=r"axes or more|numbers? on this grid"):
            added(scene_of(axes=axes), drawn(name, 2))
        return
    scene = added(scene_of(axes=axes), drawn(name, axes))
    handles = scene.elements[0].handles()
    for handle in handles:
        after = reshaped(scene, 0, scene.elements[0].dragged(handle.key, handle.position)).elements[0]
        for old, new in zip(handles, after.handles(), strict=True):
            assert new.position == pytest.approx(old.position, abs=0.2)
    assert scene.elements[0].type == name


@pytest.mark.parametrize("name", TYPES)
def test_an_element_has_its_help_and_its_icon(name):
    assert TYPES[name].__doc__
    assert {spec.name for spec in field_specs(TYPES[name]) if spec.help} == set(TYPES[name].model_fields) - {
        "type"
    }
    assert (RESOURCES / "icons" / f"{name}.svg").exists()


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_one_of_everything_survives_saving_and_pickling(axes):
    scene = everything(axes)
    assert parse_scene(scene_text(scene)) == scene == pickle.loads(pickle.dumps(scene))


def test_the_schema_and_the_reference_page_are_current():
    advice = "run python -m sca_desktop.scene.schema"
    assert schema.SCHEMA_FILE.read_text("utf-8") == schema.schema_text(), advice
    assert schema.REFERENCE_FILE.read_text("utf-8") == schema.reference_text(), advice


def test_the_schema_takes_real_scenes_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft7Validator(json.loads(schema.schema_text()))
    validator.check_schema(validator.schema)
    data = json.loads(scene_text(everything(2)))
    for scene in (data, *(json.loads(path.read_bytes()) for path in shipped_scenes().values())):
        validator.validate(scene)
    data["elements"][-1]["shape"]["minus"][0]["centre"] = [1, 1]
    assert not validator.is_valid(data)


def places(value, place=()):
    yield place
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield from places(item, (*place, key))


SAVED = scene_text(everything(2))
JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from(["t", "1/0", "x"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["type", "size", "self"]), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=500)
@given(st.sampled_from(list(places(json.loads(SAVED)))[1:]), JUNK)
def test_any_value_anywhere_gives_a_scene_that_survives_saving_or_a_clean_error(place, junk):
    data = part = json.loads(SAVED)
    for step in place[:-1]:
        part = part[step]
    part[place[-1]] = junk
    try:
        scene = scene_from_data(data)
    except SceneError as error:
        assert all(fault.place and fault.cause for fault in error.faults)
    else:
        assert parse_scene(scene_text(scene)) == scene
