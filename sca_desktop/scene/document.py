"""The scene: an immutable, validated document."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Self, cast

from pydantic import (
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_serializer,
    field_validator,
    model_validator,
)

from sca_desktop.scene.element import ELEMENTS, Element
from sca_desktop.scene.errors import Fault, FieldError, SceneError, nearest, scene_error, shown
from sca_desktop.scene.fields import Number, Paragraphs, TextLine, about
from sca_desktop.scene.lesson import MAX_STEPS, Step
from sca_desktop.scene.migration import VERSION, migrated, usual_version
from sca_desktop.scene.model import Model, OneOf
from sca_desktop.scene.pairs import pair_fault
from sca_desktop.scene.scale import AS_WRITTEN, THETA, Scale
from sca_desktop.scene.scaling import conversion_of, element_in_cells, part_in_cells
from sca_desktop.scene.settings import (
    MAX_PARAMETERS,
    Grid,
    Parameter,
    Physics,
    Run,
    Slider,
    SweepRange,
    check_parameter_name,
)
from sca_desktop.scene.units import Units
from sca_desktop.scene.values import Scope, remembering
from sca_desktop.scene.view import View

MAX_ELEMENTS = 5000
_FRAMES_OF_A_RUN = 400

_ELEMENT_LIST = OneOf(ELEMENTS, several=True, most=MAX_ELEMENTS)


def parameter_values(parameters: Mapping[str, float | Slider]) -> dict[str, float]:
    """Each parameter's present value, without its slider's range."""
    return {name: value.value if isinstance(value, Slider) else value for name, value in parameters.items()}


def scope_from(parts: Mapping[str, Any], t: float = 0.0) -> Scope:
    """What formulas and quantities are read against, given some of a scene's parts."""
    units: Units = parts["units"]
    grid, theta = parts.get("grid"), getattr(parts.get("physics"), "theta", None)
    mass = units.particle_mass(theta)
    # In lattice units the mass follows from θ, which cannot use it in turn.
    known = {"hbar": units.hbar} | ({"m": mass} if units.real or theta else {})
    variables = known | parameter_values(parts.get("parameters", {})) | {"t": float(t)}
    kinetic = units.hbar / (2 * mass) if units.real or not theta else float(theta)
    return Scope(variables, grid.axes if grid else None, units.system, units.readings(theta), kinetic)


@cache
def _parameter_reader() -> TypeAdapter[dict[str, Any]]:
    return TypeAdapter(dict[str, Annotated[Any, Parameter()]])


class Scene(Model):
    """An experiment, with the keys of a scene file as its fields. Bad input raises `SceneError`."""

    version: Annotated[int, Number(whole=True, positive=True, formulas=False)] = VERSION
    title: TextLine = about("Shown in the window and on exports", "")
    description: Paragraphs = about("What to watch, and what to try", "")
    units: Units = about("The system of units, and the particle", {})
    grid: Grid
    parameters: dict[str, Annotated[float | Slider, Parameter()]] = about("Names for use in formulas", {})
    physics: Physics = about("The rule", {})
    run: Run = about("The length and speed of a run", {})
    view: View = about("How it is shown", {})
    sweep: dict[str, SweepRange] = about("The one or two parameters that the Sweep panel varies", {})
    lesson: tuple[Step, ...] = about("The steps of a lesson", ())
    elements: Annotated[tuple[Element, ...], _ELEMENT_LIST] = ()

    _original: "Scene | None" = None
    _scale: Scale = AS_WRITTEN

    def __init__(self, /, **data: Any) -> None:
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise scene_error(error) from None

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        if "version" not in data:
            return data | {"version": usual_version(data)}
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

    @field_validator("grid", "physics", "run", "view", mode="wrap")
    @classmethod
    def _read_section(cls, value: Any, _handler: Any, info: ValidationInfo) -> Any:
        name, parts = str(info.field_name), info.data
        if "units" not in parts or (name == "physics" and "parameters" not in parts):
            return None  # What it is read against is at fault, and has been reported.
        kind: Any = cls.model_fields[name].annotation
        data = value.model_dump() if isinstance(value, kind) else value
        scope = scope_from(parts) if name != "view" else replace(scope_from(parts), axes=None)
        return kind.model_validate(
            migrated(name, data, parts.get("version", VERSION), scope.real), context=scope
        )

    @field_validator("parameters", mode="wrap")
    @classmethod
    def _read_parameters(cls, value: Any, _handler: Any, info: ValidationInfo) -> Any:
        scope = scope_from(info.data) if "units" in info.data else Scope(system="lab")
        parameters = _parameter_reader().validate_python(value, context=scope)
        if len(parameters) > MAX_PARAMETERS:
            raise ValueError(f"may have {MAX_PARAMETERS} entries at most, got {len(parameters)}")
        for name in parameters:
            check_parameter_name(name)
        return parameters

    @field_validator("sweep")
    @classmethod
    def _sweeps_parameters(cls, ranges: dict[str, SweepRange], info: ValidationInfo) -> Any:
        if len(ranges) > 2:
            raise ValueError(f"may vary two parameters at most, got {len(ranges)}")
        known = info.data.get("parameters", ranges)
        for name in (name for name in ranges if name not in known):
            raise FieldError(name, f"unknown parameter; {nearest(name, known)}")
        return ranges

    @field_validator("lesson", mode="wrap")
    @classmethod
    def _read_lesson(cls, value: Any, handler: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, list | tuple):
            raise ValueError(f"must be a list of steps, got {shown(value)}")
        if len(value) > MAX_STEPS:
            raise ValueError(f"may have {MAX_STEPS} steps at most, got {len(value)}")
        steps = handler(value)
        for index, step in enumerate(steps if "parameters" in info.data else ()):
            step.check_parameters(info.data["parameters"], index)
        return steps

    @field_serializer("lesson", mode="wrap")
    def _write_lesson(self, steps: tuple[Step, ...], handler: Any) -> Any:
        return list(handler(steps))

    @field_validator("elements", mode="wrap")
    @classmethod
    def _read_elements(cls, value: Any, _handler: Any, info: ValidationInfo) -> Any:
        readable = "units" in info.data and "parameters" in info.data
        return _ELEMENT_LIST.read(value, scope_from(info.data)) if readable else ()

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if fault := repeated_name(self.elements) or pair_fault(self.grid, self.physics, self.elements):
            raise FieldError(fault.place, fault.cause)
        return self

    def with_parameters(self, values: Mapping[str, float | str]) -> Self:
        """A copy in which some of the parameters have other values."""
        if self._original:
            return self.original.with_parameters(values).on_scale(self._scale)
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

    @property
    def scale(self) -> Scale:
        """How this scene's cells and cycles stand to the units of its `original`."""
        return self._scale

    @property
    def original(self) -> Self:
        """The scene as it was written, if this is what `on_scale` made of it; else this scene."""
        if self._original is None:
            return self
        view = self.view.model_copy(update={"slices": self._original.view.slices})
        same = view == self._original.view
        return cast(Self, self._original if same else self._original.model_copy(update={"view": view}))

    @property
    def is_in_cells(self) -> bool:
        """Whether the lattice can take it as it is."""
        conversion = conversion_of((), AS_WRITTEN, False)
        restated = (element.in_cells(conversion) for element in self.elements)
        return self._original is not None or not (self.units.real or any(restated))

    def on_scale(self, scale: Scale) -> Self:
        """The same experiment with every number in the cells and cycles of `scale`."""
        if self._original:
            return self.original.on_scale(scale)
        conversion = conversion_of(self.elements, scale, self.units.real, self.physics.mass_ratio)
        changes: dict[str, Any] = {
            "elements": tuple(element_in_cells(one, conversion) for one in self.elements)
        }
        if scale.scaled:
            cycles = round(self.run.length / scale.time_step)
            pace = self.run.cycles_per_frame if self.units.real else None
            run = {
                "cycles": cycles,
                "time": None,
                "cycles_per_frame": pace or max(cycles // _FRAMES_OF_A_RUN, 1),
            }
            changes |= {
                "grid": self.grid.model_copy(update={"size": scale.size, "origin": None, "cell": None}),
                "physics": physics_in_cells(self.physics, scale, self.units.real),
                "run": self.run.model_copy(update=run),
                "view": part_in_cells(self.view, scale),
            }
        scene = self.model_copy(update=changes)
        scene._original, scene._scale = self, scale
        return scene

    def __eq__(self, other: object) -> bool:
        """The version only gave the defaults, which are all spelt out by now."""
        if not isinstance(other, Scene) or self._scale != other._scale:
            return False
        return super().__eq__(
            other if other.version == self.version else other.model_copy(update={"version": self.version})
        )

    __hash__ = Model.__hash__

    def _repr_png_(self) -> bytes:
        from sca_desktop.render import scene_png

        return scene_png(self)


def physics_in_cells(physics: Physics, scale: Scale, real: bool) -> Physics:
    """The physics on a lattice that is only a method. A lattice scene is refined with its walls as drawn.

    Of the orders only `symmetric`, the usual one, tends to the continuum at second order.
    """
    theta = scale.theta if real else remembering(physics.theta, scale.to_lattice(physics.theta, THETA))
    finer = {} if real else {"geometry": "exact", "update_every": None}
    return physics.model_copy(update={"theta": theta, "order": None, **finer})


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
