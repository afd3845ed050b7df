"""The course and the puzzles: what each step claims is what its run shows, and each goal can be reached."""

import math
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from sca_desktop import Simulation, load_scene
from sca_desktop.export import stops_for
from sca_desktop.export.web.stops import stops_of
from sca_desktop.lattice import scene_warnings
from sca_desktop.scene import Attempt, Slider, added, scene_for_step, shipped_scenes
from tests.gallery.running import HOPPING, centre, density, peaks, slope, spread

NAMES = [name for name in shipped_scenes() if name.startswith(("lessons/", "puzzles/"))]
GOALS = [(name, at) for name in NAMES for at, step in enumerate(load_scene(name).lesson) if step.goal]


def line(kind, start, end, **fields):
    return {"type": kind, "start": start, "end": end, **fields}


SPLITTERS = ([75, 10], [155, 90]), ([180, 5], [270, 95])
SOLUTIONS = {
    "1-one-packet": {"wavelength": 13},
    "2-spreading": {"width": 21},
    "3-tunnelling": {"width": 4},
    "4-box": {"mix": 0.5},
    "5-two-slits": {"separation": 42},
    "6-interferometer": {"shift": 3},
    "7-which-path": {"efficiency": 0.75},
    "8-aharonov-bohm": {"flux": 0.25},
    "magnet": {"field": 3},
    "keyhole": {"focus": 125, "height": 10},
    "two-barriers": {"gap": 14.5},
    "coating": {"depth": 2, "width": 5},
    "two-mirrors": [line("mirror", [70, 10], [160, 100]), line("mirror", [65, 132], [165, 232])],
    "fair-shares": [line("beam_splitter", *ends) for ends in SPLITTERS],
    "fair-shares 1": [
        line("beam_splitter", *SPLITTERS[0], reflectance=1 / 3),
        line("beam_splitter", *SPLITTERS[1]),
    ],
    "dark-exit": [
        {"type": "absorber", "shape": {"type": "rectangle", "center": [100, 102], "size": [70, 30]}}
    ],
    "untouched": [{"type": "solenoid", "center": [147.5, 102.5], "flux": 1 / 3}],
}


def ended(scene):
    simulation = Simulation(scene)
    simulation.run()
    assert not simulation.warnings
    return simulation


@cache
def _ended_with(name, values):
    return ended(load_scene(name).with_parameters(dict(values)))


class Lesson:
    def __init__(self, name):
        self.name = name if "/" in name else f"lessons/{name}"
        self.scene = load_scene(self.name)

    def end(self, index):
        return _ended_with(self.name, tuple(self.scene.lesson[index].values.items()))

    def start(self, index):
        return Simulation(scene_for_step(self.scene, index))

    def reads(self, index, within=0.02, **wanted):
        shares = self.end(index).shares
        assert {name: shares[name] for name in wanted} == pytest.approx(wanted, abs=within)

    def answer(self, index):
        question = self.scene.lesson[index].question
        return question.choices[question.answer]


def test_eight_of_each_ship_and_the_manual_lists_them():
    page = (Path(__file__).parents[2] / "docs" / "how-to" / "lessons.md").read_text("utf-8")
    rows = re.findall(r"^\| `([\w-]+)` \|.*\| `([\w-]+)` \|", page, re.M)
    assert len(rows) == 8
    assert sorted(name for one, other in rows for name in (f"lessons/{one}", f"puzzles/{other}")) == sorted(
        NAMES
    )
    assert sum(not load_scene(name).lesson[0].goal.tools for name in NAMES if "puzzles" in name) >= 3


@pytest.mark.parametrize("name", NAMES)
def test_a_lesson_is_light_enough_for_a_phone_and_has_no_warning(name):
    scene = load_scene(name)
    sliders = {key: one for key, one in scene.parameters.items() if isinstance(one, Slider)}
    assert scene.grid.axes <= 2 and not scene.units.real and not scene.uses("t") and len(sliders) <= 2
    assert math.prod(scene.grid.size) * scene.run.cycles_per_frame * 60 < 1e8
    assert 300 <= scene.run.cycles / scene.run.cycles_per_frame <= 600
    assert all(step.title and step.text and (not step.goal or step.goal.hint) for step in scene.lesson)
    assert all(step.question.explanation for step in scene.lesson if step.question)
    assert scene_warnings(scene) == ()
    for key, slider in sliders.items():
        for end in {slider.min, slider.max} - {slider.value}:
            assert scene_warnings(scene.with_parameters({key: end})) == (), f"{key} = {end}"


@pytest.mark.parametrize(("name", "index"), GOALS)
def test_a_goal_does_not_start_reached_and_can_be_reached_by_what_it_allows(name, index):
    lesson, short = Lesson(name), name.partition("/")[2]
    attempt, solution = Attempt(lesson.scene, index), SOLUTIONS.get(f"{short} {index}", SOLUTIONS[short])
    assert not attempt.step.goal.is_met(lesson.end(index).shares)
    scene = attempt.start
    if isinstance(solution, dict):
        scene, stops = scene.with_parameters(solution), stops_of(lesson.scene, stops_for(lesson.scene))
        assert all(value in stops.values[stops.names.index(key)] for key, value in solution.items()), (
            "on a page"
        )
    else:
        for element in solution:
            scene = added(scene, element)
    assert attempt.refusal(scene) == ""
    shares = ended(scene).shares
    assert attempt.step.goal.is_met(shares), shares


def test_half_the_wavelength_goes_a_little_less_than_twice_as_far():
    lesson = Lesson("1-one-packet")
    slow, fast = (centre(lesson.end(index))[0] - 130 for index in (1, 2))
    assert slow == pytest.approx(250, abs=5)
    assert 1.85 < fast / slow < 2 and lesson.answer(2) == "About twice as far"


def test_the_narrow_packet_ends_wider_and_the_best_one_widens_by_root_two():
    lesson = Lesson("2-spreading")
    lesson.reads(0, 0.005, Home=0.75)
    lesson.reads(1, 0.005, Home=0.40)
    assert lesson.start(1).shares["Home"] > 0.9999 and lesson.answer(1) == "Less than for the wide one"
    assert spread(lesson.end(0)) / 35 < 1.06
    widths = {width: spread(ended(lesson.scene.with_parameters({"width": width}))) for width in (18, 20, 22)}
    assert min(widths, key=widths.get) == 20 and widths[20] / 20 == pytest.approx(math.sqrt(2), rel=0.01)


def test_tunnelling_follows_the_textbook():
    lesson, energy = Lesson("3-tunnelling"), 2 * HOPPING * (1 - math.cos(math.tau / 20))
    assert pytest.approx(energy, rel=0.005) == 0.0131
    k = math.tau / 20 + np.linspace(-0.05, 0.05, 41)
    own, weights = 2 * HOPPING * (1 - np.cos(k)), np.exp(-(((k - k.mean()) * 50) ** 2))
    height = 1.5 * 0.0131
    kappa = np.sqrt((height - own) / HOPPING)
    for index, width in ((1, 6), (2, 12)):
        passed = 1 / (1 + height**2 * np.sinh(kappa * width) ** 2 / (4 * own * (height - own)))
        textbook = np.average(passed, weights=weights)
        assert lesson.end(index).shares["Transmitted"] == pytest.approx(textbook, rel=0.1)
    lesson.reads(0, Reflected=0.05)
    lesson.reads(1, 0.005, Transmitted=0.24)
    assert lesson.answer(1) == "Some, but less than half"
    assert lesson.end(2).shares["Transmitted"] < 0.03 and lesson.answer(2) == "Less than 3%"


def test_levels_of_the_box_stand_still_and_turn_as_the_square_and_a_mix_swings():
    lesson = Lesson("4-box")

    def watched(index):
        simulation, phases, right = lesson.start(index), [], []
        for _ in range(35):
            phases.append(np.angle(simulation.psi[25]))
            right.append(simulation.shares["Right"])
            simulation.step(700)
        return -np.unwrap(phases)[-1] / math.tau, np.array(right)

    for index, turns in ((0, 0.5), (1, 2)):
        assert watched(index)[0] == pytest.approx(turns, abs=0.01)
        assert density(lesson.end(index)) == pytest.approx(density(lesson.start(index)), abs=2e-4)
    assert lesson.answer(1) == "Two turns"
    right, swing = watched(2)[1], 8 / (3 * math.pi) * math.sqrt(0.125 * 0.875)
    beat = 3 * HOPPING * (math.pi / 100) ** 2
    assert right == pytest.approx(0.5 - swing * np.cos(beat * 700 * np.arange(35)), abs=0.01)
    assert lesson.answer(2) == "Swing from side to side"


def test_a_second_slit_darkens_the_side_and_quadruples_the_middle():
    lesson = Lesson("5-two-slits")
    one, two = lesson.end(0), lesson.end(1)
    lesson.reads(0, 0.0005, Middle=0.007, Side=0.007)
    assert len(peaks(one.screens["Screen"])) == 1
    assert two.shares["Side"] < 0.3 * one.shares["Side"] and lesson.answer(1) == "Much less"
    assert two.shares["Middle"] / one.shares["Middle"] == pytest.approx(4, rel=0.06)

    def first_dark(index):
        return peaks(-lesson.end(index).screens["Screen"][110:], 0.05)[0] + 0.5

    for index, separation in ((1, 20), (2, 32)):
        assert first_dark(index) == pytest.approx(105.5 * slope(8, math.pi / separation), abs=1)
    assert lesson.answer(2) == "Move closer together"


def test_the_interferometer_has_one_exit_until_a_path_is_blocked():
    lesson = Lesson("6-interferometer")
    lesson.reads(0, A=0.5, B=0.5)
    lesson.reads(1, 0.035, A=1, B=0)
    lesson.reads(2, A=0.25, B=0.25)
    assert [lesson.answer(1), lesson.answer(2)] == ["Nearly always in the same detector", "About 25%"]


def test_a_marker_ends_the_interference_whatever_the_shift():
    lesson = Lesson("7-which-path")
    lesson.reads(0, 0.035, A=1, B=0)
    for index in (1, 2):
        lesson.reads(index, A=0.5, B=0.5)
    assert [lesson.answer(1), lesson.answer(2)] == ["In A or B, half of the time each", "About 50%"]


def test_only_the_enclosed_flux_counts_and_only_up_to_whole_quanta():
    lesson = Lesson("8-aharonov-bohm")
    for index, exit_ in enumerate("ABAA"):
        lesson.reads(index, 0.035, **{exit_: 1})
        assert index == 0 or lesson.answer(index) == f"Nearly always in {exit_}"


def test_what_the_puzzles_say_of_their_starts():
    Lesson("puzzles/coating").reads(0, Reflected=0.2)
    scene = load_scene("puzzles/two-barriers")
    alone = scene.model_copy(update={"elements": scene.elements[:2] + scene.elements[3:]})
    assert 0.4 < ended(alone).shares["Transmitted"] < 0.5
