"""What is wrong with a scene, by place and cause."""

import difflib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

Place = tuple[str | int, ...]
"""A path into a scene, such as ("elements", 2, "sigma")."""


def _spelt(place: Place) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in place).removeprefix(".")


@dataclass(frozen=True)
class Cure:
    """The edits that remove the cause of a warning. `cured` applies them."""

    label: str
    """What it does, short enough for a button."""
    edits: tuple[tuple[Place, Any], ...]
    """Places, with values as they would stand in a file. A new `units.system` converts the scene."""

    def __str__(self) -> str:
        plain = [
            f"{_spelt(place)} = {shown(value)}"
            for place, value in self.edits
            if not isinstance(value, dict) and place != ("units", "system")
        ]
        return self.label[0].lower() + self.label[1:] + (f" ({', '.join(plain)})" if plain else "")


@dataclass(frozen=True)
class Fault:
    """An error or a warning."""

    place: Place
    cause: str
    cure: Cure | None = field(default=None, hash=False)

    def __str__(self) -> str:
        text = f"{place}: {self.cause}" if (place := _spelt(self.place)) else self.cause
        text += f". Cure: {self.cure}" if self.cure else ""
        # A fault is one line, whatever the user's keys and names hold.
        return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


class SceneError(ValueError):
    """A scene cannot be read or run. Its text has one line per fault."""

    def __init__(self, faults: Iterable[Fault], source: str = "") -> None:
        self.faults = tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(f"{prefix}{fault}" for fault in self.faults)

    def in_file(self, source: str) -> "SceneError":
        return SceneError(self.faults, source)


class FieldError(ValueError):
    """The error that a model's own check raises, to lay the blame on one of its fields."""

    def __init__(self, place: str | Place, cause: str) -> None:
        super().__init__(cause)
        self.place: Place = (place,) if isinstance(place, str) else place


@dataclass(frozen=True)
class UnknownKey:
    """A stand-in for the value of an unknown key, which carries the advice into pydantic's report."""

    advice: str


def shown(value: Any) -> str:
    """A user's value as it would stand in a file, cut short."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (ValueError, TypeError, RecursionError):
        text = type(value).__name__
    return text if len(text) <= 60 else f"{text[:57]}..."


_MOST_LISTED = 16
_SYNONYMS = {
    word: meant
    for meant, words in [
        ("wall", "dirichlet hard reflecting reflective reflect closed fixed obstacle barrier"),
        ("absorbing", "open pml absorb transparent outflow"),
        ("periodic", "wrap cyclic torus toroidal ring pbc"),
        ("ellipse", "circle disc disk sphere ball oval"),
        ("rectangle", "box square cube cuboid"),
        ("packet", "gaussian wavepacket wave_packet"),
        ("beam_splitter", "splitter"),
        ("center", "position pos middle"),
        ("sigma", "spread std"),
        ("wavelength", "lambda"),
        ("edges", "boundary boundaries bc"),
        ("heaviside", "step theta"),
    ]
    for word in words.split()
}


def _likeness(word: str, name: str) -> float:
    """How alike two words are, from 0 to 1. From 0.75 on, one may well be meant for the other."""
    likeness = difflib.SequenceMatcher(None, word, name).ratio()
    if min(len(word), len(name)) < 3:
        return likeness
    slips = sum(a != b for a, b in zip(word, name, strict=False))
    mistyped = len(word) == len(name) and (slips == 1 or (slips == 2 and sorted(word) == sorted(name)))
    return max(likeness, 0.75) if mistyped or name.startswith(word) else likeness


def nearest(word: str, known: Iterable[str], otherwise: str = "none like it is known") -> str:
    """Advice on an unknown word: a known one that is near, or all of them if few, or else `otherwise`."""
    word, names = word[:100].casefold(), sorted(set(known))
    if _SYNONYMS.get(word) in names and word not in map(str.casefold, names):
        return f'here it is called "{_SYNONYMS[word]}"'
    # The name of a shipped scene is often given without its folder.
    likeness = {
        name: max(_likeness(word, part.casefold()) for part in {name, name.rpartition("/")[2]})
        for name in names
    }
    if names and likeness[best := max(names, key=likeness.__getitem__)] >= 0.75:
        return f'the nearest known one is "{best}"'
    if len(names) > _MOST_LISTED:
        return otherwise
    return f"the known ones are {', '.join(names)}" if names else "none is known"


_EXPECTED = {
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "dict_type": "an object",
    "model_type": "an object",
    "string_type": "text",
    "tuple_type": "a list",
}


def _fault(error: ErrorDetails) -> Fault:
    place, given, context = error["loc"], error["input"], error.get("ctx", {})
    if isinstance(given, UnknownKey):
        return Fault(place, f"unknown key; {given.advice}")
    if error["type"] == "missing":
        return Fault(place, "is required")
    if error["type"] == "value_error":
        cause = context["error"]
        return Fault(place + getattr(cause, "place", ()), str(cause))
    if error["type"] in _EXPECTED:
        return Fault(place, f"must be {_EXPECTED[error['type']]}, got {shown(given)}")
    return Fault(place, f"{error['msg'].replace('Input should', 'must')}, got {shown(given)}")


def scene_error(error: ValidationError, place: Place = ()) -> SceneError:
    """Pydantic's report on the part of a scene at `place`, in this product's words."""
    faults = (_fault(details) for details in error.errors())
    return SceneError(Fault(place + fault.place, fault.cause) for fault in faults)
