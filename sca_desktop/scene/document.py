"""The scene: an immutable, validated document."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import ValidationError, ValidationInfo, field_validator, model_validator

from sca_desktop.scene.element import ELEMENTS, Element
from sca_desktop.scene.errors import Fault, FieldError, SceneError, nearest, scene_error, shown
from sca_desktop.scene.fields import Number, Paragraphs, TextLine, about
from sca_desktop.scene.model import Model, OneOf
from sca_desktop.scene.settings import (
    MAX_PARAMETERS,
    Grid,
    Parameter,
    Physics,
    Run,
    Slider,
    check_parameter_name,
)
from sca_desktop.scene.units import Units
from sca_desktop.scene.values import Scope
from sca_desktop.scene.view import View

VERSION = 1
MAX_ELEMENTS = 5000

_ELEMENT_LIST = OneOf(ELEMENTS, several=True, most=MAX_ELEMENTS)


def parameter_values(parameters: Mapping[str, float | Slider]) -> dict[str, float]:
    """Each parameter's present value, without its slider's range."""
    return {name: value.value if isinstance(value, Slider) else value for name, value in parameters.items()}


def _scope(info: ValidationInfo) -> Scope | None:
    """The scope from the fields read so far, or None if they are at fault."""
    if "parameters" not in info.data:
        return None
    grid = info.data.get("grid")
    return Scope(parameter_values(info.data["parameters"]) | {"t": 0.0}, grid.axes if grid else None)


class Scene(Model):
    """An experiment, with the keys of a scene file as its fields. Bad input raises `SceneError`."""

    version: Annotated[int, Number(whole=True, positive=True, formulas=False)] = VERSION
    title: TextLine = about("Shown in the window and on exports", "")
    description: Paragraphs = about("What to watch, and what to try", "")
    grid: Grid
    parameters: dict[str, Annotated[float | Slider, Parameter()]] = about("Names for use in formulas", {})
    physics: Physics = about("The rule", {})
    run: Run = about("The length and speed of a run", {})
    view: View = about("How it is shown", {})
    units: Units = about("What the window's numbers read in", {})
    elements: Annotated[tuple[Element, ...], _ELEMENT_LIST] = ()

    def __init__(self, /, **data: Any) -> None:
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise scene_error(error) from None

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        # A newer file is refused before its unknown keys can bury the cause.
        try:
            version = float(data.get("version", VERSION))
        except (TypeError, ValueError, OverflowError):
            return data
        if version > VERSION:
            cause = (
                f"is {shown(version)}, newer than the {VERSION} that this release reads; upgrade SCA Desktop"
            )
            raise FieldError("version", cause)
        return data

    @field_validator("parameters")
    @classmethod
    def _usable_names(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        if len(parameters) > MAX_PARAMETERS:
            raise ValueError(f"may have {MAX_PARAMETERS} entries at most, got {len(parameters)}")
        for name in parameters:
            check_parameter_name(name)
        return parameters

    @field_validator("physics", mode="wrap")
    @classmethod
    def _read_physics(cls, value: Any, _handler: Any, info: ValidationInfo) -> Any:
        data = value.model_dump() if isinstance(value, Physics) else value
        return Physics.model_validate(data, context=scope) if (scope := _scope(info)) else None

    @field_validator("elements", mode="wrap")
    @classmethod
    def _read_elements(cls, value: Any, _handler: Any, info: ValidationInfo) -> Any:
        return _ELEMENT_LIST.read(value, scope) if (scope := _scope(info)) else ()

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        if fault := repeated_name(self.elements):
            raise FieldError(fault.place, fault.cause)
        return self

    def with_parameters(self, values: Mapping[str, float | str]) -> Self:
        """A copy in which some of the parameters have other values."""
        parameters: dict[str, Any] = dict(self.parameters)
        faults = []
        for name, value in values.items():
            if (old := parameters.get(name)) is None:
                faults.append(Fault(("parameters", name), f"unknown parameter; {nearest(name, parameters)}"))
            else:
                parameters[name] = old.model_dump() | {"value": value} if isinstance(old, Slider) else value
        try:
            scene = type(self)(**self.merged({"parameters": parameters}))
        except SceneError as error:
            faults += error.faults
        if faults:
            raise SceneError(faults)
        return scene

    def _repr_png_(self) -> bytes:
        from sca_desktop.render import scene_png

        return scene_png(self)


def scene_from_data(data: Any) -> Scene:
    """The scene that parsed JSON describes."""
    if not isinstance(data, dict):
        raise SceneError([Fault((), f"a scene must be an object, got {shown(data)}")])
    try:
        return Scene(**{str(key): value for key, value in data.items()})
    except RecursionError:
        raise SceneError([Fault((), "shapes are nested too deeply")]) from None


def repeated_name(elements: tuple[Element, ...]) -> Fault | None:
    first: dict[tuple[str, str], int] = {}
    for index, element in enumerate(elements):
        if element.reports and (other := first.setdefault((element.type, element.name), index)) != index:
            return Fault(("elements", index, "name"), f"{shown(element.name)} also names elements[{other}]")
    return None
