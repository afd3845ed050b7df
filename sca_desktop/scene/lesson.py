"""A scene's `lesson`: steps to go through, each perhaps with a prediction to make or a goal to reach."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import model_validator

from sca_desktop.scene.element import ELEMENTS
from sca_desktop.scene.errors import FieldError, nearest, shown
from sca_desktop.scene.fields import Choice, Kind, Number, Paragraphs, TextLine, Words, about, is_list
from sca_desktop.scene.goal_formula import Tree, goal_tree, readings_in, value_of, with_names
from sca_desktop.scene.model import Model
from sca_desktop.scene.values import Scope
from sca_desktop.scene.view import VIEWS

MAX_STEPS = 100
MAX_CHOICES = 8
MOST_DRAWN = 99
PAIR_SIGN = " & "
"""What stands between two detectors in the name of their coincidence."""


@dataclass(frozen=True)
class ListOf(Kind):
    """A list of values of one kind."""

    item: Kind
    fewest: int = 0
    most: int = 1000

    def read(self, value: Any, scope: Scope) -> tuple[Any, ...]:
        if not is_list(value):
            raise ValueError(f"must be a list, got {shown(value)}")
        if not self.fewest <= len(value) <= self.most:
            raise ValueError(f"must have {self.fewest} to {self.most} items, got {len(value)}")
        return self.item.read_each(value, scope)

    def json_schema(self) -> dict[str, Any]:
        limits = {"minItems": self.fewest, "maxItems": self.most}
        return {"type": "array", "items": self.item.json_schema(), **limits}


@dataclass(frozen=True)
class ByName(Kind):
    """An object with a value of one kind for each of some names."""

    item: Kind

    def read(self, value: Any, scope: Scope) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValueError(f"must be an object, got {shown(value)}")
        read = {}
        for name, one in value.items():
            try:
                read[str(name)] = self.item.read(one, scope)
            except ValueError as error:
                raise FieldError(str(name), str(error)) from None
        return read

    def write(self, value: Any) -> Any:
        return dict(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "object", "additionalProperties": self.item.json_schema()}


class Question(Model):
    """A prediction. The run waits until one is chosen, and the verdict comes when the run has ended."""

    text: Paragraphs = about("What is asked")
    choices: Annotated[tuple[str, ...], ListOf(Words(), 2, MAX_CHOICES)] = about("What may be answered")
    answer: Annotated[int, Number(low=0, whole=True, formulas=False)] | None = about(
        "Which choice is right, counted from 0; none leaves it open", None
    )
    explanation: Paragraphs = about("Shown when the run has ended", "")

    @model_validator(mode="after")
    def _answers_with_a_choice(self) -> Self:
        if self.answer is not None and self.answer >= len(self.choices):
            cause = f"must be at most {len(self.choices) - 1}, as choices count from 0, got {self.answer}"
            raise FieldError("answer", cause)
        return self


class Goal(Model):
    """What the detectors must read at the end of the run, and what may be used to get there."""

    formula: Annotated[str, Words(1000)] = about(
        'A condition on the readings, such as B > 0.9 or "left arm" < 5%'
    )
    tools: Annotated[dict[str, int], ByName(Number(1, MOST_DRAWN, whole=True, formulas=False))] = about(
        "How many elements of each type may be drawn", {}
    )
    sliders: Annotated[tuple[str, ...], ListOf(Words())] | None = about(
        "The parameters that may be moved; none means all", None
    )
    hint: Paragraphs = about("Shown on request", "")

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        try:
            self.tree()
        except ValueError as error:
            raise FieldError("formula", str(error)) from None
        for name in (name for name in self.tools if name not in ELEMENTS):
            raise FieldError(("tools", name), f"unknown type of element; {nearest(name, ELEMENTS)}")
        return self

    def tree(self) -> Tree:
        """The formula as plain JSON: a number, `["reading", name]`, or `[operator, operands...]`."""
        return goal_tree(self.formula)

    @property
    def readings(self) -> tuple[str, ...]:
        """The names that the formula reads, each once."""
        return tuple(dict.fromkeys(readings_in(self.tree())))

    def is_met(self, readings: Mapping[str, float]) -> bool:
        """Whether these final readings meet it. They never do if one that it needs is missing."""
        return all(name in readings for name in self.readings) and bool(value_of(self.tree(), readings))


class Step(Model):
    """One step of a lesson. It starts from the scene as it was saved, with `values` and `view` on top."""

    title: TextLine = about("Its heading", "")
    text: Paragraphs = about("A few sentences", "")
    values: Annotated[dict[str, float], ByName(Number(formulas=False))] = about(
        "The parameters that differ from the scene's own, by name", {}
    )
    view: Annotated[str, Choice(VIEWS)] | None = about("What the picture shows; none keeps the scene's", None)
    question: Question | None = about("A prediction to make before the run", None)
    goal: Goal | None = about("What to reach", None)

    def check_parameters(self, known: Collection[str], index: int) -> None:
        """Raises `FieldError` if this, the step at `index`, names a parameter that is not `known`."""
        places: dict[tuple[str | int, ...], str] = {("values", name): name for name in self.values}
        sliders = (self.goal and self.goal.sliders) or ()
        places |= {("goal", "sliders", number): name for number, name in enumerate(sliders)}
        for place, name in places.items():
            if name not in known:
                raise FieldError((index, *place), f"unknown parameter {shown(name)}; {nearest(name, known)}")

    def with_detector_renamed(self, old: str, new: str, others: Collection[str]) -> Self:
        """A copy whose goal follows a detector's new name, also in its coincidences with the `others`."""
        if self.goal is None:
            return self
        names = {name: name for name in others} | {old: new}
        pairs = {a + PAIR_SIGN + b: names[a] + PAIR_SIGN + names[b] for a in names for b in names}
        renamed = pairs | names
        formula = with_names(self.goal.formula, lambda name: renamed.get(name, name))
        return self.model_copy(update={"goal": self.goal.model_copy(update={"formula": formula})})

    def with_parameter_renamed(self, old: str, new: str | None) -> Self:
        """A copy that calls a parameter `new` or, for None, does without it."""
        values = {new if name == old else name: value for name, value in self.values.items()}
        values.pop(None, None)
        goal = self.goal
        if goal and goal.sliders:
            sliders = tuple(filter(None, (new if name == old else name for name in goal.sliders)))
            goal = goal.model_copy(update={"sliders": sliders})
        return self.model_copy(update={"values": values, "goal": goal})
