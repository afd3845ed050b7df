"""The format of lessons, their goals, and the limits on a student."""

import json
import math
import re
from pathlib import Path

import jsonschema
import pytest

from sca_desktop import Simulation, export_scene, load_scene
from sca_desktop.lattice import scene_warnings
from sca_desktop.scene import (
    Attempt,
    Goal,
    Scene,
    SceneError,
    added,
    changed,
    in_units,
    lesson_faults,
    parameters,
    parse_scene,
    quoted,
    reading_names,
    scene_for_step,
    scene_text,
    schema,
    with_elements,
)
from sca_desktop.simulation import pair_name

A, B = ["reading", "A"], ["reading", "B"]
MIRROR = {"type": "mirror", "start": [10], "end": [10]}


def detector(name, at):
    return {"type": "detector", "name": name, "shape": {"type": "rectangle", "center": [at], "size": [40]}}


def taught(*steps, **keys):
    goal = {"formula": "B > 2 * A", "tools": {"mirror": 1}, "sliders": ["height"]}
    question = {"text": "Well?", "choices": ["Yes", "No"], "answer": 1}
    return Scene(
        version=2,
        grid={"size": [160]},
        parameters={
            "height": {"value": 0.01, "min": 0, "max": 0.1},
            "x0": {"value": 40, "min": 30, "max": 50},
        },
        run={"cycles": 500},
        lesson=steps or [{"values": {"height": 0.04}, "view": "phase", "question": question, "goal": goal}],
        elements=[
            {"type": "packet", "center": ["x0"], "sigma": 9, "wavelength": 14, "direction": 0},
            {
                "type": "potential",
                "value": "height",
                "shape": {"type": "rectangle", "center": [75], "size": [4]},
            },
            detector("A", 40),
            detector("B", 105),
        ],
        **keys,
    )


@pytest.mark.parametrize(
    ("formula", "tree"),
    [
        ("B > 90%", [">", B, 0.9]),
        ("0.4 < A <= 57 %", ["and", ["<", 0.4, A], ["<=", A, 0.57]]),
        ("not (A >= -B^2) || +A < 1e-3", ["or", ["not", [">=", A, ["neg", ["^", B, 2]]]], ["<", A, 0.001]]),
        ("Min(A, B, 1) > sqrt(abs(A/B))", [">", ["min", A, B, 1], ["sqrt", ["abs", ["/", A, B]]]]),
        ("A² ≥ B", [">=", ["^", A, 2], B]),
        ("e > pi - t", [">", ["reading", "e"], ["-", ["reading", "pi"], ["reading", "t"]]]),
        ("'A & B' > “−z”", [">", ["reading", "A & B"], ["reading", "−z"]]),
    ],
)
def test_a_goal_is_plain_json(formula, tree):
    assert json.loads(json.dumps(Goal(formula=formula).tree())) == tree


@pytest.mark.parametrize(
    "name", ["B", "left arm", 'the "50%" one', "and", "2", "x²", "π", "_0_", "min", "it's", "a=b"]
)
def test_any_name_can_be_read(name):
    goal = Goal(formula=f"{quoted(name)} > 0.5")
    assert goal.readings == (name,)
    assert goal.is_met({name: 0.6}) and not goal.is_met({name: 0.5})


def test_a_goal_is_not_met_without_its_readings_and_never_raises():
    assert not Goal(formula="not A > 0.5").is_met({})
    assert not Goal(formula="A < 0.5").is_met({"A": math.nan})
    assert not Goal(formula="sqrt(A - 1) >= 0").is_met({"A": 0})
    assert Goal(formula="1 / A > 5 and 9^9^9 > A").is_met({"A": 0})


@pytest.mark.parametrize(
    ("step", "place", "cause"),
    [
        ({"goal": {"formula": "B"}}, "goal.formula", "must be a condition"),
        ({"goal": {"formula": "B = 1"}}, "goal.formula", "never exactly equal"),
        ({"goal": {"formula": "1 > 0"}}, "goal.formula", "names no detector"),
        ({"goal": {"formula": "sin(B) > 0"}}, "goal.formula", 'has no "sin"'),
        ({"goal": {"formula": "A and B > 0.4"}}, "goal.formula", "takes conditions"),
        ({"goal": {"formula": "left arm > 0"}}, "goal.formula", "goes in quotes"),
        ({"goal": {"formula": '"B > 0'}}, "goal.formula", "no partner"),
        ({"goal": {"formula": "B > 1e999"}}, "goal.formula", "finite"),
        ({"goal": {"formula": "-" * 900 + "B > 0"}}, "goal.formula", "nests"),
        ({"goal": {"formula": "B > 0", "tools": {"miror": 1}}}, "goal.tools.miror", '"mirror"'),
        ({"goal": {"formula": "B > 0", "tools": {"mirror": 0}}}, "goal.tools.mirror", "at least 1"),
        ({"goal": {"formula": "B > 0", "sliders": ["hieght"]}}, "goal.sliders[0]", '"height"'),
        ({"values": {"hieght": 1}}, "values.hieght", '"height"'),
        ({"question": {"text": "", "choices": ["a"]}}, "question.choices", "2 to 8"),
        ({"question": {"text": "", "choices": ["a", "b"], "answer": 2}}, "question.answer", "at most 1"),
        ({"view": "fase"}, "view", "unknown value"),
    ],
)
def test_a_fault_is_named_with_its_place(step, place, cause):
    with pytest.raises(SceneError) as caught:
        taught({}, step)
    assert f"lesson[1].{place}" in str(caught.value) and cause in str(caught.value)


def test_a_lesson_survives_a_file_and_a_picture(qapp, tmp_path):
    scene = taught()
    jsonschema.validate(json.loads(scene_text(scene)), json.loads(schema.schema_text()))
    assert parse_scene(scene_text(scene)) == scene != taught({})
    export_scene(scene, tmp_path / "lesson.png")
    assert load_scene(tmp_path / "lesson.png").lesson == scene.lesson


def test_a_lesson_follows_its_parameters():
    (step,) = parameters.renamed(taught(), "height", "V").lesson
    assert (step.values, step.goal.sliders) == ({"V": 0.04}, ("V",))
    (step,) = parameters.removed(taught(), "height").lesson
    assert (step.values, step.goal.sliders) == ({}, ())


def test_a_goal_follows_its_detectors_and_their_coincidences():
    scene = changed(taught(), ("elements", 3, "name"), "far side")
    assert scene.lesson[0].goal.formula == '"far side" > 2 * A'
    assert changed(scene, ("elements", 3, "name"), "B") == taught()
    assert changed(taught(), ("elements", 1, "name"), "B").lesson == taught().lesson
    pair = taught({"goal": {"formula": '"A & B" + "B & B" < B'}}, physics={"particles": 2})
    assert pair_name("B", "A") in reading_names(pair) and lesson_faults(pair) == []
    assert changed(pair, ("elements", 3, "name"), "C").lesson[0].goal.formula == '"A & C" + "C & C" < C'


@pytest.mark.parametrize("system", ["lab", "natural"])
def test_a_step_is_the_same_experiment_in_other_units(system):
    def passed(scene):
        simulation = Simulation(scene)
        simulation.run()
        return simulation.shares["B"]

    scene = taught()
    before, after = (
        passed(in_units(scene_for_step(scene, 0), system)),
        passed(scene_for_step(in_units(scene, system), 0)),
    )
    assert after == pytest.approx(before, abs=1e-6) and abs(passed(scene) - before) > 0.3


def test_what_would_spoil_a_step_is_a_warning():
    scene = taught()
    assert lesson_faults(scene) == []
    without = parse_scene(scene_text(with_elements(scene, scene.elements[:3])))
    assert any('lesson[0].goal.formula: reads "B"' in str(fault) for fault in scene_warnings(without))
    assert "no tool and no slider" in str(
        *lesson_faults(taught({"goal": {"formula": "B > 0", "sliders": []}}))
    )
    sized = changed(taught({"values": {"x0": -1}}), ("elements", 0, "sigma"), "x0")
    assert "lesson[0].values" in str(*lesson_faults(sized)) and "positive" in str(*lesson_faults(sized))


@pytest.mark.parametrize(
    ("formula", "warned"), [("B > 90", True), ("5% < B < 55", True), ("B > 90%", False), ("B / A > 9", False)]
)
def test_a_forgotten_percent_sign_is_a_warning(formula, warned):
    faults = lesson_faults(taught({"goal": {"formula": formula}}))
    assert ["did you mean" in fault.cause for fault in faults] == [True] * warned


def test_a_student_may_use_only_what_the_step_allows():
    attempt = Attempt(taught(), 0)
    start = attempt.start
    assert start.view.mode == "phase" and all(element.locked for element in start.elements)
    assert attempt.refusal(added(start.with_parameters({"height": 0.1}), MIRROR)) == ""
    assert Attempt(taught(), 0, predicting=True).refusal(start.with_parameters({"height": 0.1}))
    for forbidden in (
        start.with_parameters({"x0": 45}),
        start.with_parameters({"height": 0.2}),
        changed(start, ("parameters", "height", "max"), 1),
        changed(start, ("elements", 3, "shape", "center"), [60]),
        changed(start, ("elements", 1, "enabled"), False),
        changed(start, ("elements", 1, "locked"), False),
        changed(start, ("run", "cycles"), 900),
        changed(start, ("lesson", 0, "goal", "formula"), "B > 0"),
        with_elements(start, start.elements[:-1]),
        added(added(start, MIRROR), MIRROR),
        added(start, start.elements[0]),
    ):
        assert attempt.refusal(forbidden)


def test_the_scene_of_one_step_still_holds_the_whole_lesson():
    scene = taught({"values": {"height": 0.2}, "view": "phase"}, {})
    second = scene_for_step(Attempt(scene, 0).start, 1)
    assert second.elements[1].value == scene.elements[1].value and second.view == scene.view


def test_the_example_of_the_manual_works():
    page = (Path(__file__).parents[2] / "docs" / "how-to" / "lessons.md").read_text("utf-8")
    scene = parse_scene(re.search(r"```json\n(.*?)```", page, re.S)[1])
    simulation = Simulation(scene.with_parameters({"width": 4}))
    simulation.run()
    assert scene_warnings(scene) == () and scene.lesson[1].goal.is_met(simulation.shares)
    for formula in re.findall(r"^\| `([^`]*[<>][^`]*)` \|", page, re.M):
        assert Goal(formula=formula).readings


def test_a_plain_parameter_gets_a_slider_only_if_the_goal_names_it():
    scene = changed(taught({}, {"goal": {"formula": "B > 0", "sliders": ["x0"]}}), ("parameters", "x0"), 40)
    fixed, free = Attempt(scene, 0), Attempt(scene, 1)
    assert fixed.refusal(fixed.start.with_parameters({"x0": 45}))
    assert free.refusal(changed(free.start, ("parameters", "x0", "value"), 45)) == ""
