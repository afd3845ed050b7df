"""The kinds of field that spin needs: a direction, and the three parts of a field."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from sca_desktop.scene.errors import shown
from sca_desktop.scene.fields import Kind, Number, Varying, is_list
from sca_desktop.scene.geometry import Point, heading
from sca_desktop.scene.values import Profile, Scope

DIRECTIONS = {
    "+z": (0.0, 0.0),
    "-z": (180.0, 0.0),
    "+x": (90.0, 0.0),
    "-x": (90.0, 180.0),
    "+y": (90.0, 90.0),
    "-y": (90.0, 270.0),
}
"""Each with its polar angle and its azimuth."""
_OTHER_NAMES = {"up": "+z", "down": "-z", "x": "+x", "y": "+y", "z": "+z"}


@dataclass(frozen=True)
class SpinAxis(Kind):
    """A direction of spin: a word such as "+z", or [polar, azimuth] in degrees."""

    numeric = True

    def read(self, value: Any, scope: Scope) -> Any:
        if is_list(value) and len(value) == 2:
            return Number().read_each(value, scope)
        word = value.strip().lower().replace("−", "-") if isinstance(value, str) else ""
        if (word := _OTHER_NAMES.get(word, word)) not in DIRECTIONS:
            words = ", ".join(f'"{name}"' for name in DIRECTIONS)
            raise ValueError(f"must be one of {words}, or [polar, azimuth] in degrees, got {shown(value)}")
        return word

    def json_schema(self) -> dict[str, Any]:
        angles = {"type": "array", "items": Number().json_schema(), "minItems": 2, "maxItems": 2}
        return {"anyOf": [{"enum": [*DIRECTIONS, *_OTHER_NAMES]}, angles]}


@dataclass(frozen=True)
class VectorProfile(Kind):
    """The parts along x, y and z of a field, on any grid. Each is a number, or a formula in x, y and z."""

    numeric = True

    def read(self, value: Any, scope: Scope) -> Any:
        if not is_list(value) or len(value) != 3:
            raise ValueError(f"must be [bx, by, bz], three numbers or formulas, got {shown(value)}")
        return Varying().read_each(value, scope)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": Varying().json_schema(), "minItems": 3, "maxItems": 3}


SpinDirection = Annotated[str | tuple[float, ...], SpinAxis()]
FieldParts = Annotated[tuple[Profile, ...], VectorProfile()]


def angles_of(direction: str | tuple[float, ...]) -> tuple[float, ...]:
    """The polar angle and the azimuth of a direction."""
    return DIRECTIONS[direction] if isinstance(direction, str) else direction


def unit_vector(direction: str | tuple[float, ...]) -> Point:
    """A direction's parts along x, y and z, exact at right angles."""
    (z, across), (x, y) = map(heading, angles_of(direction))
    return across * x + 0.0, across * y + 0.0, z


def direction_of(vector: Point) -> str | tuple[float, float]:
    """The direction of a vector that is not 0, as a word if it has one."""
    x, y, z = vector
    length = math.hypot(x, y, z)
    for word in DIRECTIONS:
        if math.dist(unit_vector(word), (x / length, y / length, z / length)) < 1e-9:
            return word
    polar, azimuth = math.atan2(math.hypot(x, y), z), math.atan2(y, x)
    return round(math.degrees(polar), 6), round(math.degrees(azimuth), 6)


def direction_text(direction: str | tuple[float, ...]) -> str:
    """A direction as pictures show it, such as "−z" or "60°, 0°"."""
    short = direction_of(unit_vector(direction))
    text = short if isinstance(short, str) else ", ".join(f"{round(angle) + 0}°" for angle in short)
    return text.replace("-", "−")


def spin_text(mean: Sequence[float]) -> str:
    """A state's mean spin in a few letters: its direction, unless that differs much from place to place."""
    if math.hypot(*mean) < 0.9:
        return "mixed"
    return direction_text(direction_of(tuple(round(part, 3) for part in mean)))
