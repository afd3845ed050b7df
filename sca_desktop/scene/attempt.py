"""Taking a lesson: what a step starts from, what a student may change, and what would spoil a step."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from sca_desktop.scene.document import Scene, parameter_values
from sca_desktop.scene.edits import changed, with_elements
from sca_desktop.scene.element import ELEMENTS, element_types
from sca_desktop.scene.elements.detector import Detector
from sca_desktop.scene.errors import Fault, SceneError, nearest, shown
from sca_desktop.scene.goal_formula import bounds_in
from sca_desktop.scene.lesson import PAIR_SIGN, Step
from sca_desktop.scene.pairs import suits_particles
from sca_desktop.scene.parameters import slider_of
from sca_desktop.scene.settings import Slider

_FIXED = ("title", "description", "units", "grid", "physics", "run", "lesson")
_LARGEST_READING = 2
"""Both particles of a pair in one detector."""


def scene_for_step(scene: Scene, index: int) -> Scene:
    """What a step of the lesson starts from. Raises `SceneError` if its values do not suit the elements."""
    step = scene.lesson[index]
    for name, value in step.values.items():
        old = scene.parameters[name]
        if isinstance(old, Slider):
            wider = {"value": value, "min": min(old.min, value), "max": max(old.max, value)}
            scene = changed(scene, ("parameters", name), old.model_dump() | wider)
        else:
            scene = changed(scene, ("parameters", name), value)
    view = scene.view.model_copy(update={"mode": step.view}) if step.view else scene.view
    return scene.model_copy(update={"view": view})


def reading_names(scene: Scene) -> list[str]:
    """What a goal may read: the detectors and, with two particles, the coincidences of the passive ones."""
    detectors = [one for one in scene.elements if isinstance(one, Detector) and one.enabled]
    passive = [one.name for one in detectors if not one.absorbing and scene.physics.particles == 2]
    return [*(one.name for one in detectors), *(a + PAIR_SIGN + b for a in passive for b in passive)]


def drawable_types(scene: Scene) -> list[str]:
    """The types of element that a student could draw, with the scene's settings as they are."""
    return [
        name
        for name, kind in element_types().items()
        if kind.fewest_axes <= scene.grid.axes
        and suits_particles(kind, scene.physics.particles)
        and not (kind.of_the_lattice and scene.units.real)
        and not (kind.needs_spin and not scene.physics.spin)
    ]


def step_faults(scene: Scene, index: int) -> list[Fault]:
    """What would spoil a step. These are warnings, so that a detector can be deleted and drawn anew."""
    step, faults = scene.lesson[index], []
    try:
        scene_for_step(scene, index)
    except SceneError as error:
        faults.append(Fault(("lesson", index, "values"), f"do not suit the scene: {error.faults[0]}"))
    if goal := step.goal:
        known = reading_names(scene)
        for name in (name for name in goal.readings if name not in known):
            advice = nearest(name, known) if known else "the scene has none"
            cause = f"reads {shown(name)}, which is no detector that is switched on; {advice}"
            faults.append(Fault(("lesson", index, "goal", "formula"), cause))
        for bound in (bound for bound in bounds_in(goal.tree()) if bound > _LARGEST_READING):
            cause = f"compares a reading with {bound:g}, which is {100 * bound:g}%; did you mean {bound:g}%?"
            faults.append(Fault(("lesson", index, "goal", "formula"), cause))
        for name in (name for name in goal.tools if name not in drawable_types(scene)):
            cause = f"allows {name}, which cannot be drawn in this scene"
            faults.append(Fault(("lesson", index, "goal", "tools"), cause))
        if not goal.tools and not movable_sliders(scene, step):
            faults.append(Fault(("lesson", index, "goal"), "allows no tool and no slider"))
    return faults


def lesson_faults(scene: Scene) -> list[Fault]:
    """The `step_faults` of every step."""
    return [fault for index in range(len(scene.lesson)) for fault in step_faults(scene, index)]


def movable_sliders(scene: Scene, step: Step) -> tuple[str, ...]:
    """The parameters that a student may move in a step."""
    if step.goal and step.goal.sliders is not None:
        return step.goal.sliders
    return tuple(name for name, value in scene.parameters.items() if isinstance(value, Slider))


@dataclass(frozen=True, eq=False)
class Attempt:
    """A student's go at one step: the scene that it starts from, and the limits on changing that."""

    scene: Scene
    """The teacher's."""
    index: int
    predicting: bool = False
    """Whether a question is still open. Nothing may change until the run has answered it."""

    @property
    def step(self) -> Step:
        return self.scene.lesson[self.index]

    @cached_property
    def start(self) -> Scene:
        """The step's scene, with its elements locked, and a slider for each parameter that may be moved.

        Its lesson spells out the teacher's values, so that it still holds in a picture exported on the way.
        """
        own, start = parameter_values(self.scene.parameters), scene_for_step(self.scene, self.index)
        for name in movable_sliders(self.scene, self.step):
            start = changed(start, ("parameters", name), slider_of(start, name))
        lesson = tuple(
            step.model_copy(update={"values": own | step.values, "view": step.view or self.scene.view.mode})
            for step in self.scene.lesson
        )
        locked = (element.model_copy(update={"locked": True}) for element in start.elements)
        return with_elements(start.model_copy(update={"lesson": lesson}), locked)

    @property
    def tools(self) -> dict[str, int]:
        return self.step.goal.tools if self.step.goal and not self.predicting else {}

    @property
    def sliders(self) -> tuple[str, ...]:
        return () if self.predicting else movable_sliders(self.scene, self.step)

    def drawn(self, scene: Scene) -> Counter[str]:
        """How many elements of each type the student has added."""
        return Counter(element.type for element in scene.elements[len(self.scene.elements) :])

    def refusal(self, scene: Scene) -> str:
        """Why the student may not make `scene` of the start; empty if they may."""
        start = self.start
        fixed = "Make your prediction and watch the run first" if self.predicting else ""
        if any(getattr(scene, part) != getattr(start, part) for part in _FIXED):
            return fixed or "The set-up is fixed during the lesson"
        if scene.parameters.keys() != start.parameters.keys():
            return fixed or "The parameters are fixed during the lesson"
        for name, old in start.parameters.items():
            if (new := scene.parameters[name]) != old and not (name in self.sliders and _slid(old, new)):
                return fixed or f"This step does not let you change {name}"
        # A slider changes the numbers of the given elements, but not what is written in them.
        given = zip(start.elements, scene.elements, strict=False)
        if len(scene.elements) < len(start.elements) or any(
            old is not new and old.model_dump() != new.model_dump() for old, new in given
        ):
            return fixed or "What the lesson has set up stays as it is"
        for name, count in self.drawn(scene).items():
            noun, most = ELEMENTS[name].noun(), self.tools.get(name, 0)
            if not most:
                return fixed or f"This step has no {noun} to draw"
            if count > most:
                return f"{ELEMENTS[name].type_label()}: this step allows {most}. Move or delete what you drew"
        return ""


def _slid(old: float | Slider, new: float | Slider) -> bool:
    """Whether only the value differs, within its range."""
    if not (isinstance(old, Slider) and isinstance(new, Slider)):
        return False
    return old.min <= new.value <= old.max and new == old.model_copy(update={"value": new.value})
