"""The base of every part of a scene: immutable, strict about keys, and able to list its fields."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from types import NoneType
from typing import Annotated, Any, ClassVar, Self, TypeVar, Union, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationInfo, model_validator
from pydantic.fields import FieldInfo

from sca_desktop.scene.errors import FieldError, Place, UnknownKey, nearest, shown
from sca_desktop.scene.fields import Kind, Number, PointList, Vector, is_list, scope_of
from sca_desktop.scene.formula import RESERVED
from sca_desktop.scene.geometry import Changes, Motion
from sca_desktop.scene.quantities import converted, is_meant_as_unit, quantity_in
from sca_desktop.scene.registry import Registry
from sca_desktop.scene.scale import MASS, SHEET
from sca_desktop.scene.values import Scope, following, formula_of

Found = TypeVar("Found")

LAB_SYMBOLS = {
    "cells": "nm",
    "cycles": "fs",
    "rad/cycle": "eV",
    "rad/cell": "rad/nm",
    "1/cycle": "1/fs",
    "cells/cycle": "nm/fs",
    "h/q per cell": "T",
    SHEET: "eV·nm",
}
"""The lattice units that have a dimension, each with the laboratory's."""
_PLAIN_UNITS = {"h/q": "", MASS: ""}


@dataclass(frozen=True)
class FieldSpec:
    """What an editor or a reference page needs to know of a field."""

    name: str
    kind: Kind
    help: str
    unit: str
    optional: bool
    info: FieldInfo

    @property
    def label(self) -> str:
        return self.name if len(self.name) == 1 else self.name.replace("_", " ").capitalize()

    @property
    def is_numeric(self) -> bool:
        return self.kind.numeric

    @property
    def has_dimension(self) -> bool:
        """Whether it is a length, a time, an energy or the like in real units. A count of cycles is none."""
        counts = isinstance(self.kind, Number) and self.kind.whole and self.unit == "cycles"
        return self.unit in LAB_SYMBOLS and not counts

    @property
    def word_for_none(self) -> str:
        extra = self.info.json_schema_extra
        return "Automatic" if isinstance(extra, dict) and extra.get("automatic") else "None"


class Model(BaseModel):
    """The base of every part of a scene: immutable, validated, and strict about its keys."""

    # Not in its __dict__, so that a copy with other values does not inherit them.
    __slots__ = ("_known_hash", "_known_leaves")

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    alternatives: ClassVar[tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]] = ()
    """Pairs of groups of fields that say the same thing in different ways; one of each pair stays null."""

    @model_validator(mode="before")
    @classmethod
    def _read_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        known = cls.model_fields
        read: dict[str, Any] = {}
        for key, value in data.items():
            name = str(key).strip().lower()
            if name not in known:
                read[str(key)] = UnknownKey(nearest(name, known))
            elif name in read:
                raise FieldError(name, "is given twice, in different letter case")
            else:
                read[name] = value
        for pair in cls.alternatives:
            one, other = ([name for name in group if read.get(name) is not None] for group in pair)
            if one and other:
                raise FieldError(other[0], f'cannot be given together with "{one[0]}"')
        scope, completed = scope_of(info), cls.completed(dict(read))
        for spec in field_specs(cls):
            if scope.real and spec.has_dimension and read.get(spec.name) is None:
                _refuse_default(spec, completed, scope)
            elif not isinstance(completed.get(spec.name), int | float | NoneType) and spec.is_numeric:
                completed[spec.name] = without_units(completed[spec.name], spec, scope, (spec.name,))
        return completed

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Fills in defaults that depend on other fields."""
        return data

    def restated(self) -> Changes:
        """The unused group of `alternatives`, with values that mean about the same as the used one."""
        return {}

    def leaves(self, place: Place = ()) -> Iterator[tuple[Place, Any]]:
        """Every value inside, at any depth, that came from a formula."""
        found = self._kept("_known_leaves", self._find_leaves)
        return (((*place, *inside), value) for inside, value in found)

    def _find_leaves(self) -> list[tuple[Place, Any]]:
        return [leaf for name in type(self).model_fields for leaf in _leaves(getattr(self, name), (name,))]

    def _kept(self, slot: str, find: Callable[[], Found]) -> Found:
        """What `find` returned the first time. A drag compares and hashes each element many times."""
        try:
            return cast(Found, object.__getattribute__(self, slot))
        except AttributeError:
            object.__setattr__(self, slot, found := find())
            return found

    def uses(self, name: str) -> bool:
        """Whether any formula inside uses the variable `name`."""
        return any(name in value.formula.names for _, value in self.leaves())

    def _texts(self) -> list[tuple[Place, str]]:
        return [(place, value.formula.text) for place, value in self.leaves()]

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Model) or type(self) is not type(other):
            return False
        same_values = all(getattr(self, name) == getattr(other, name) for name in type(self).model_fields)
        return same_values and self._texts() == other._texts()

    def __hash__(self) -> int:
        return self._kept("_known_hash", self._find_hash)

    def _find_hash(self) -> int:
        return hash((type(self), *(getattr(self, name) for name in type(self).model_fields)))

    def bound(self, scope: Scope) -> Self:
        """A copy whose formulas are worked out in `scope`."""
        return self.model_validate(self.model_dump(), context=scope)

    def merged(self, changes: Changes, *, gesture: bool = False) -> dict[str, Any]:
        """This model's data with `changes` made. In a `gesture`, formulas stay and gain offsets."""
        data = self.model_dump()
        for pair in self.alternatives:
            for group, other in pair, pair[::-1]:
                wanted = any(changes.get(name) is not None for name in group)
                if wanted and any(data[name] is not None for name in other):
                    same = {name: value for name, value in self.restated().items() if name in group}
                    data |= dict.fromkeys(other) | same
        for name, value in changes.items():
            data[name] = _followed(getattr(self, name), value) if gesture else value
        return data

    def moved(self, motion: Motion) -> Changes:
        """The changes that carry every position, direction and angle inside through `motion`."""
        changes: Changes = {}
        for spec in field_specs(type(self)):
            value = getattr(self, spec.name)
            match spec.kind:
                case _ if value is None:
                    pass
                case Vector(moves="point"):
                    changes[spec.name] = motion.point(value)
                case Vector(moves="direction"):
                    changes[spec.name] = motion.vector(value)
                case Number(turns=True):
                    changes[spec.name] = motion.angle(value)
                case PointList():
                    changes[spec.name] = [motion.point(point) for point in value]
                case OneOf(several=True):
                    changes[spec.name] = [part.moved(motion) for part in value]
                case OneOf():
                    changes[spec.name] = value.moved(motion)
        return changes


def _refuse_default(spec: FieldSpec, completed: dict[str, Any], scope: Scope) -> None:
    """A default in cells means nothing in real units, unless it is 0."""
    default = completed.get(spec.name, None if spec.info.is_required() else spec.info.default)
    if default and not is_list(default):
        advice = ", unless energy is given" * (spec.name == "wavelength")
        raise FieldError(spec.name, f"is required in {scope.system} units{advice}")


def without_units(value: Any, spec: FieldSpec, scope: Scope, place: Place) -> Any:
    """`value` with each quantity such as "5 Å" as a plain number in the scene's units."""
    if isinstance(value, list | tuple):
        if all(isinstance(item, int | float) for item in value):
            return value
        return [without_units(item, spec, scope, (*place, index)) for index, item in enumerate(value)]
    if (quantity := quantity_in(value)) is None:
        return value
    number, unit = quantity
    # "2 x" lacks an operator, and is told so as a formula.
    if (unit != "m" and unit in {*scope.variables, *RESERVED}) or not is_meant_as_unit(unit):
        return value
    if spec.unit in LAB_SYMBOLS and spec.unit not in scope.readings:
        advice = "natural units have none" if scope.real else "choose a particle, or lab units, first"
        raise FieldError(place, f"cannot have a unit, got {shown(value)}; {advice}")
    symbol, factor = scope.readings.get(spec.unit, (_PLAIN_UNITS.get(spec.unit, spec.unit), 1.0))
    try:
        return (
            converted(
                number,
                unit,
                "" if scope.real and spec.unit == "cycles" and not spec.has_dimension else symbol,
            )
            / factor
        )
    except ValueError as error:
        raise FieldError(place, str(error)) from None


def _leaves(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    if isinstance(value, tuple):
        for index, item in enumerate(value):
            if type(item) is not float:
                yield from _leaves(item, (*place, index))
    elif formula_of(value):
        yield place, value
    elif isinstance(value, Model):
        yield from value.leaves(place)


def _followed(old: Any, new: Any) -> Any:
    if isinstance(old, Model) and isinstance(new, dict) and "type" not in new:
        return old.merged(new, gesture=True)
    if is_list(new):
        olds = old if isinstance(old, tuple) and len(old) == len(new) else (None,) * len(new)
        return [_followed(*pair) for pair in zip(olds, new, strict=True)]
    return following(old, new) if isinstance(new, float) else new


@cache
def field_specs(model: type[Model]) -> tuple[FieldSpec, ...]:
    """The fields of `model` that are declared with a `Kind`, in order."""
    specs = []
    for name, info in model.model_fields.items():
        options = get_args(info.annotation) if get_origin(info.annotation) is Union else ()
        marks = [
            *info.metadata,
            *(mark for option in options for mark in getattr(option, "__metadata__", ())),
        ]
        extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        for kind in (mark for mark in marks if isinstance(mark, Kind)):
            unit = str(extra.get("unit", ""))
            specs.append(
                FieldSpec(
                    name,
                    kind,
                    info.description or "",
                    unit,
                    NoneType in options or getattr(kind, "nullable", False),
                    info,
                )
            )
    return tuple(specs)


class Typed(Model):
    """A model of a family whose members are told apart by their `type`. A `Registry` lists them."""

    type: str

    @classmethod
    def type_name(cls) -> str:
        default = cls.model_fields["type"].default
        return default if isinstance(default, str) else ""


class OneOf(Kind):
    """A member of a family of models, or a list of them."""

    def __init__(self, options: Registry, *, several: bool = False, most: int = 1000) -> None:
        self.options = options
        self.several = several
        self.most = most

    @property
    def single(self) -> "OneOf":
        """The kind of one item of its list."""
        return OneOf(self.options)

    def read(self, value: Any, scope: Scope) -> Any:
        if self.several:
            return self._read_list(value, scope)
        if isinstance(value, Model):
            value = value.model_dump()
        if not isinstance(value, dict):
            raise ValueError(f'must be an object with a "type", got {shown(value)}')
        key = next((key for key in value if str(key).strip().lower() == "type"), None)
        if key is None:
            raise FieldError("type", "is required")
        options = self.options
        word = value[key].strip().lower() if isinstance(value[key], str) else ""
        if word not in options:
            advice = nearest(word, options) + (", or a plug-in may be missing" if options.group else "")
            raise FieldError("type", f"unknown type {shown(value[key])}; {advice}")
        return options[word].model_validate(value | {key: word}, context=scope)

    def write(self, value: Any) -> Any:
        return [part.model_dump() for part in value] if self.several else value.model_dump()

    def json_schema(self) -> dict[str, Any]:
        one = {"$ref": f"#/definitions/{self.options.family}"}
        return {"type": "array", "items": one, "maxItems": self.most} if self.several else one

    def _read_list(self, values: Any, scope: Scope) -> Any:
        if not isinstance(values, list | tuple):
            raise ValueError(f"must be a list, got {shown(values)}")
        if len(values) > self.most:
            raise ValueError(f"may have {self.most} items at most, got {len(values)}")
        return self._list_adapter.validate_python(values, context=scope)

    @cached_property
    def _list_adapter(self) -> TypeAdapter[Any]:
        """The validator of a whole list.

        Pydantic goes on after a bad item, so that every fault is reported at once.
        """
        return TypeAdapter(tuple[Annotated[Any, OneOf(self.options)], ...])
