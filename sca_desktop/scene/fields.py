"""The types of field that models are declared with. Each validates, saves and describes itself."""

import itertools
import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import shapely
from pydantic import Field, GetCoreSchemaHandler, ValidationInfo
from pydantic_core import PydanticUndefined, core_schema

from sca_desktop.scene.errors import FieldError, nearest, shown
from sca_desktop.scene.formula import COORDINATES, FormulaError, parse
from sca_desktop.scene.geometry import Point, planar
from sca_desktop.scene.values import ComputedFloat, ComputedInt, Profile, Scope, real_part, written

MAX_MAGNITUDE = 1e12
_REAL_MAGNITUDE = 1e20
"""The same in real units, where a slow neutron has 1e-12 eV and falls for 1e13 fs."""
MAX_POINTS = 20_000
MAX_OVERLAPS = 50_000
MAX_TEXT = 20_000

_CONTROL_CODES = dict.fromkeys([*range(9), *range(14, 32), 0xFFFE, 0xFFFF], "") | {11: "\n", 12: "\n"}
"""They come along with pasted text, and neither SVG nor the names in an .npz can hold them."""


def about(
    description: str, default: Any = PydanticUndefined, unit: str = "", *, automatic: bool = False
) -> Any:
    """Declares a field's help, default and unit.

    `unit` is its lattice unit, such as "cells", and so states its dimension. If the field is `automatic`,
    none lets the product choose.
    """
    extra: dict[str, Any] = {key: value for key, value in [("unit", unit), ("automatic", automatic)] if value}
    return Field(default, description=description, json_schema_extra=extra, validate_default=True)


def scope_of(info: ValidationInfo) -> Scope:
    return info.context if isinstance(info.context, Scope) else Scope()


class Kind:
    """The type of a field: how it is read and written. Editors and the reference page choose by its class."""

    numeric: ClassVar[bool] = False
    """Whether it holds numbers, which may have a unit."""

    def read(self, value: Any, scope: Scope) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        return [self.write(item) for item in value] if isinstance(value, tuple) else written(value)

    def json_schema(self) -> dict[str, Any]:
        raise NotImplementedError

    def __get_pydantic_core_schema__(
        self, _type: Any, _handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda value, info: self.read(value, scope_of(info)),
            serialization=core_schema.plain_serializer_function_ser_schema(self.write),
        )

    def read_each(self, values: Any, scope: Scope) -> tuple[Any, ...]:
        """Reads a list of this kind, blaming the item at fault."""
        items = []
        for index, value in enumerate(values):
            try:
                items.append(self.read(value, scope))
            except ValueError as error:
                raise FieldError((index, *getattr(error, "place", ())), str(error)) from None
        return tuple(items)


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


@dataclass(frozen=True)
class Number(Kind):
    """A number or a formula."""

    numeric = True

    low: float = -MAX_MAGNITUDE
    high: float = MAX_MAGNITUDE
    positive: bool = False
    whole: bool = False
    formulas: bool = True
    """False allows a constant formula such as "400" or "pi/2", and keeps only its value."""
    turns: bool = False
    """An angle that a rotation of its element adds to."""
    in_cells: bool = False
    """Whether its bounds are in cells. In real units it need then only be positive, and not whole."""
    nullable: bool = False
    """Whether it may be None in real units. Its declared type is the one that it has in cells."""

    def read(self, value: Any, scope: Scope) -> Any:
        if scope.real and self.nullable and value is None:
            return None
        if scope.real and self.in_cells:
            return Number(positive=True, formulas=self.formulas).read(value, scope)
        value = written(value)
        if not isinstance(value, str):
            return self._checked(self._plain(value), "", scope)
        formula = parse(value)
        result = np.asarray(formula(scope.variables if self.formulas else {}))
        if not np.isfinite(result):
            raise FormulaError(f"{shown(value)} is not a finite number")
        literal = not formula.names and not formula.operations
        origin = "" if literal else f" from {shown(value)}"
        number = self._checked(float(real_part(formula, result)), origin, scope)
        if literal or not self.formulas:
            return number
        computed = ComputedInt(number) if self.whole else ComputedFloat(number)
        computed.formula = formula
        return computed

    def _plain(self, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, float | int | np.floating | np.integer):
            raise ValueError(f"must be a number{' or a formula' * self.formulas}, got {shown(value)}")
        if not -1e308 < value < 1e308:
            raise ValueError(f"must be a finite number, got {shown(value)}")
        return float(value)

    def _checked(self, number: float, origin: str, scope: Scope) -> float:
        largest = _REAL_MAGNITUDE if scope.real and not self.whole else MAX_MAGNITUDE
        low = -largest if self.low == -MAX_MAGNITUDE else self.low
        high = largest if self.high == MAX_MAGNITUDE else self.high
        if self.whole and math.isclose(number, round(number), rel_tol=0, abs_tol=1e-9):
            number = round(number)
        if self.whole and not isinstance(number, int):
            wanted = "a whole number"
        elif self.positive and number <= 0:
            wanted = "positive"
        elif self.positive and number < 1 / largest:
            wanted = f"at least {1 / largest:g}"
        elif number < low:
            wanted = f"at least {low:g}"
        elif number > high:
            wanted = f"at most {high:g}"
        else:
            return number
        raise ValueError(f"must be {wanted}, got {shown(number)}{origin}")

    def json_schema(self) -> dict[str, Any]:
        schema: dict[str, Any] = {
            "type": ["integer" if self.whole and not self.in_cells else "number", "string"]
        }
        if self.positive or self.in_cells:
            schema["exclusiveMinimum"] = 0
        elif self.low > -MAX_MAGNITUDE:
            schema["minimum"] = self.low
        return schema | ({"maximum": self.high} if self.high < MAX_MAGNITUDE else {})


@dataclass(frozen=True)
class Vector(Kind):
    """One number per axis; in 3D, z may be left out."""

    numeric = True

    item: Number = Number()
    moves: Literal["point", "direction"] | None = None
    """How it follows its element when that is moved or turned."""
    scalar: bool = False
    """Whether one number may stand for all axes."""

    def read(self, value: Any, scope: Scope) -> Any:
        if not is_list(value):
            if self.scalar:
                return self.item.read(value, scope)
            raise ValueError(f"must be a list with a number per axis, got {shown(value)}")
        allowed = {None: (1, 2, 3), 3: (2, 3)}.get(scope.axes, (scope.axes,))
        if len(value) not in allowed:
            count = " or ".join(map(str, allowed))
            raise ValueError(f"must have {count} number{'s' * (count != '1')} on this grid, got {len(value)}")
        return self.item.read_each(value, scope)

    def json_schema(self) -> dict[str, Any]:
        item = self.item.json_schema()
        several = {"type": "array", "items": item, "minItems": 1, "maxItems": 3}
        return {"anyOf": [item, several]} if self.scalar else several


def _is_tangled(points: tuple[Point, ...]) -> bool:
    """Whether a path crosses itself too often to be outlined quickly.

    The cost of an outline goes by the pairs of sides whose boxes overlap.
    """
    path = np.array([planar(point) for point, _ in itertools.groupby(points)])
    sides = np.asarray(shapely.linestrings(np.stack([path, np.roll(path, 1, axis=0)], axis=1)))
    tree, batches = shapely.STRtree(sides), np.array_split(sides, len(sides) // 64 + 1)
    counts = itertools.accumulate(tree.query(batch).shape[1] - 3 * len(batch) for batch in batches)
    return any(count > 2 * MAX_OVERLAPS for count in counts)


@dataclass(frozen=True)
class PointList(Kind):
    """A list of at least `fewest` points."""

    numeric = True

    fewest: int

    def read(self, value: Any, scope: Scope) -> Any:
        if not is_list(value):
            raise ValueError(f"must be a list of points, got {shown(value)}")
        if not self.fewest <= len(value) <= MAX_POINTS:
            raise ValueError(f"must have {self.fewest} to {MAX_POINTS} points, got {len(value)}")
        points = Vector().read_each(value, scope)
        if len(points) ** 2 > MAX_OVERLAPS and _is_tangled(points):
            raise ValueError(f"are too tangled: over {MAX_OVERLAPS:,} pairs of sides overlap; use fewer")
        return points

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": Vector().json_schema(), "minItems": self.fewest}


@dataclass(frozen=True)
class Varying(Kind):
    """A number, or a formula that may use x, y and z."""

    numeric = True

    real: bool = True
    also: tuple[str, ...] = ()
    """Other coordinates that it may use in their place. A parameter hides one of the same name."""

    def read(self, value: Any, scope: Scope) -> Profile:
        value = written(value)
        if not isinstance(value, str):
            return Profile(None, Number().read(value, scope))
        formula = parse(value)
        # A trial at one point finds unknown names; values are judged where the grid is known.
        names = COORDINATES if formula.names.isdisjoint({*self.also} - {*scope.variables}) else self.also
        trial = names if names is self.also else names[: scope.axes]
        formula({**dict.fromkeys(trial, 1.0), **scope.variables})
        used = tuple((name, scope.variables[name]) for name in sorted(formula.names & scope.variables.keys()))
        profile = Profile(formula, variables=used, real=self.real, coordinates=names)
        if profile.uniform:
            profile(())
        return profile if formula.names or formula.operations else self.read(float(profile(())), scope)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["number", "string"]}


@dataclass(frozen=True)
class NumberOrProfile(Number):
    """A `Number`, unless its formula uses x, y or z: then it is a `Profile`."""

    def read(self, value: Any, scope: Scope) -> Any:
        value = written(value)
        varies = isinstance(value, str) and not parse(value).names.isdisjoint(COORDINATES)
        return Varying().read(value, scope) if varies else super().read(value, scope)


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words, in any letter case."""

    options: tuple[str, ...]

    def read(self, value: Any, scope: Scope) -> str:
        if not isinstance(value, str):
            raise ValueError(f"must be one of {', '.join(self.options)}, got {shown(value)}")
        word = value.strip().lower()
        if word not in self.options:
            raise ValueError(f"unknown value {shown(value)}; {nearest(word, self.options)}")
        return word

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(self.options)}


@dataclass(frozen=True)
class Words(Kind):
    """Plain text."""

    longest: int = 200
    multiline: bool = False

    def read(self, value: Any, scope: Scope) -> str:
        if not isinstance(value, str):
            raise ValueError(f"must be text, got {shown(value)}")
        if len(value) > self.longest:
            raise ValueError(f"may have {self.longest} characters at most, got {len(value)}")
        try:
            value.encode()
        except UnicodeEncodeError as error:
            raise ValueError(f"holds half of a surrogate pair at character {error.start + 1}") from None
        return value.translate(_CONTROL_CODES)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "maxLength": self.longest}


@dataclass(frozen=True)
class Switch(Kind):
    """True or false."""

    def read(self, value: Any, scope: Scope) -> bool:
        word = str(value).strip().lower() if isinstance(value, str | int | np.bool_) else ""
        if word not in ("true", "false", "1", "0"):
            raise ValueError(f"must be true or false, got {shown(value)}")
        return word in ("true", "1")

    def json_schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


Real = Annotated[float, Number()]
Positive = Annotated[float, Number(positive=True)]
NonNegative = Annotated[float, Number(low=0)]
Angle = Annotated[float, Number(turns=True)]
Constant = Annotated[float, Number(formulas=False)]
Position = Annotated[Point, Vector(moves="point")]
Direction = Annotated[Point, Vector(moves="direction")]
BoxSize = Annotated[Point, Vector(Number(low=0))]
Lengths = Annotated[float | Point, Vector(Number(positive=True), scalar=True)]
OneOrTwo = Annotated[int, Number(low=1, high=2, whole=True, formulas=False)]
RealProfile = Annotated[Profile, Varying()]
Flag = Annotated[bool, Switch()]
TextLine = Annotated[str, Words()]
Paragraphs = Annotated[str, Words(MAX_TEXT, multiline=True)]


def per_axis(value: float | tuple[float, ...], axes: int) -> tuple[float, ...]:
    """The numbers of a field that takes one for all axes or one for each."""
    return value if isinstance(value, tuple) else (value,) * axes


def check_like_center(center: Point, **others: float | tuple[float, ...]) -> None:
    for name, value in others.items():
        if isinstance(value, tuple) and len(value) != len(center):
            raise FieldError(name, f"must have {len(center)} numbers like center, got {len(value)}")
