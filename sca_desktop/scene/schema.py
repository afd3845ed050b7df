"""The JSON schema and the reference page, both derived from the models.

`python -m sca_desktop.scene.schema` rewrites the copies in a checkout.
"""

import inspect
import json
from typing import Any

from sca_desktop.scene.document import Scene
from sca_desktop.scene.element import ELEMENTS, Element
from sca_desktop.scene.fields import Choice, Kind, Number, Vector
from sca_desktop.scene.lesson import MAX_STEPS, Goal, Question, Step
from sca_desktop.scene.migration import VERSION
from sca_desktop.scene.model import FieldSpec, Model, OneOf, Typed, field_specs
from sca_desktop.scene.registry import Registry, is_built_in
from sca_desktop.scene.settings import Parameter, SweepRange
from sca_desktop.scene.shapes import SHAPES, Shape
from sca_desktop.scene.shipped import RESOURCES

SCHEMA_FILE = RESOURCES / "scene.schema.json"
REFERENCE_FILE = RESOURCES.parent / "docs" / "reference" / "fields.md"
_STEP_PARTS: dict[str, type[Model]] = {"question": Question, "goal": Goal}


def _built_in(registry: Registry) -> dict[str, type[Typed]]:
    return {name: kind for name, kind in sorted(registry.items()) if is_built_in(kind)}


def _sections() -> dict[str, type[Model]]:
    kinds = {name: info.annotation for name, info in Scene.model_fields.items()}
    return {name: kind for name, kind in kinds.items() if inspect.isclass(kind) and issubclass(kind, Model)}


def _help(model: type[Model]) -> str:
    return " ".join((model.__doc__ or "").split())


def _property(spec: FieldSpec) -> dict[str, Any]:
    schema = spec.kind.json_schema()
    if spec.optional:
        schema = {"anyOf": [schema, {"type": "null"}]}
    described = {"description": spec.help + (f" ({spec.unit})" if spec.unit else "")}
    return schema | described | ({} if spec.info.is_required() else {"default": spec.info.default})


def _object(model: type[Model]) -> dict[str, Any]:
    properties = {spec.name: _property(spec) for spec in field_specs(model)}
    if issubclass(model, Typed):
        properties = {"type": {"const": model.type_name(), "description": _help(model)}} | properties
    # A 1D line may leave its end out.
    required = [spec.name for spec in field_specs(model) if spec.info.is_required() and spec.name != "end"]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _one_of(registry: Registry) -> dict[str, Any]:
    """The schema of a family's members.

    `if` and `then` let an editor report the faults of the one type that was meant.
    """
    family = _built_in(registry)
    cases = [
        {"if": {"properties": {"type": {"const": name}}}, "then": _object(kind)}
        for name, kind in family.items()
    ]
    return {
        "type": "object",
        "required": ["type"],
        "properties": {"type": {"enum": list(family)}},
        "allOf": cases,
    }


def _step() -> dict[str, Any]:
    schema = _object(Step)
    for name, model in _STEP_PARTS.items():
        schema["properties"][name] = {
            "anyOf": [_object(model), {"type": "null"}],
            "description": _help(model),
        }
    return schema


def schema_text() -> str:
    schema = _object(Scene)
    schema["required"] = ["version", "grid", "elements"]
    schema["properties"] |= {name: _object(model) for name, model in _sections().items()} | {
        "$schema": {"type": "string"},
        "version": {"enum": list(range(1, VERSION + 1))},
        "parameters": {"type": "object", "additionalProperties": Parameter().json_schema()},
        "sweep": {"type": "object", "additionalProperties": _object(SweepRange), "maxProperties": 2},
        "lesson": {"type": "array", "items": _step(), "maxItems": MAX_STEPS},
    }
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "SCA Desktop scene"}
    definitions = {"definitions": {registry.family: _one_of(registry) for registry in (ELEMENTS, SHAPES)}}
    return json.dumps(head | schema | definitions, indent=1, ensure_ascii=False) + "\n"


def _allowed(kind: Kind) -> str:
    match kind:
        case Choice(options):
            return ", ".join(f"`{option}`" for option in options)
        case Vector():
            return ", ".join(
                filter(None, ["one or per axis" if kind.scalar else "per axis", _allowed(kind.item)])
            )
        case Number():
            schema = kind.json_schema()
            signs = {"exclusiveMinimum": ">", "minimum": "≥", "maximum": "≤"}
            limits = [f"{sign} {schema[key]:g}" for key, sign in signs.items() if key in schema]
            return ", ".join(["whole"] * kind.whole + limits)
        case OneOf():
            return "[shapes](#shapes)" if kind.several else "a [shape](#shapes)"
    return ""


def _table(model: type[Model], inherited: type[Model] = Model) -> list[str]:
    rows = []
    for spec in field_specs(model):
        if spec.name not in inherited.model_fields:
            default = "required" if spec.info.is_required() else f"`{json.dumps(spec.info.default)}`"
            cells = (f"`{spec.name}`", default, spec.unit, _allowed(spec.kind), spec.help.replace("|", "\\|"))
            rows.append(f"| {' | '.join(cells)} |")
    return ["| field | default | unit | values | meaning |", "| --- " * 5 + "|", *rows, ""] if rows else []


def reference_text() -> str:
    lines = [
        "# Fields: every element and setting",
        "",
        "`python -m sca_desktop.scene.schema` writes this page from the code.",
        "[Scene files](scenes.md) has the conventions.",
        "",
    ]
    for name, model in _sections().items():
        lines += [f"## `{name}`", "", *_table(model)]
    lines += ["## `sweep`", "", "For each of one or two parameters, by name:", "", *_table(SweepRange)]
    lines += [
        "## `lesson`",
        "",
        "A list of steps. Each may have a `question`, a `goal`, and:",
        "",
        *_table(Step),
    ]
    for name, model in _STEP_PARTS.items():
        lines += [f"### A step's `{name}`", "", _help(model), "", *_table(model)]
    for title, base, registry in (("Elements", Element, ELEMENTS), ("Shapes", Shape, SHAPES)):
        lines += [f"## {title}", "", "Each has a `type`, and:", "", *_table(base)]
        for name, kind in _built_in(registry).items():
            lines += [f"### `{name}`", "", _help(kind), "", *_table(kind, base)]
    return "\n".join(lines)


if __name__ == "__main__":
    SCHEMA_FILE.write_bytes(schema_text().encode())
    REFERENCE_FILE.write_bytes(reference_text().encode())
