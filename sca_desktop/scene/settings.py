"""The parts of a scene beside its elements: grid, parameters, physics and run."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationInfo, model_validator

from sca_desktop.scene.errors import FieldError, shown
from sca_desktop.scene.fields import (
    Choice,
    Constant,
    Flag,
    Kind,
    Number,
    OneOrTwo,
    TextLine,
    Vector,
    about,
    is_list,
    scope_of,
)
from sca_desktop.scene.formula import NAME, RESERVED, parse
from sca_desktop.scene.geometry import Point
from sca_desktop.scene.model import Model, field_specs
from sca_desktop.scene.quantities import converted, in_lab_units, is_meant_as_unit, quantity_in
from sca_desktop.scene.values import ComputedComplex, Scope, formula_of, written

MAX_SIDE = 100_000_000
MAX_PARAMETERS = 200
MAX_SWEEP_POINTS = 1000
STATISTICS = ("distinguishable", "bosons", "fermions")
EDGE = Choice(("absorbing", "wall", "periodic"))

Count = Annotated[int, Number(positive=True, whole=True, formulas=False)]
Natural = Annotated[int, Number(low=0, whole=True, formulas=False)]


class Edges(Kind):
    """One kind of edge, or one per axis."""

    def read(self, value: Any, scope: Scope) -> Any:
        return EDGE.read_each(value, scope) if is_list(value) else EDGE.read(value, scope)

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [EDGE.json_schema(), {"type": "array", "items": EDGE.json_schema(), "maxItems": 3}]}


class Grid(Model):
    """The scene's `grid`: its size and its edges."""

    size: Annotated[
        tuple[int, ...],
        Vector(Number(high=MAX_SIDE, positive=True, whole=True, formulas=False, in_cells=True)),
    ] = about("The extent along x, y and z: in lattice units, the number of cells", unit="cells")
    origin: Annotated[Point, Vector(Number(formulas=False))] | None = about(
        "In real units, the low corner; none means 0", None, "cells"
    )
    cell: Annotated[float, Number(positive=True, formulas=False)] | None = about(
        "In real units, the largest cell that the method may use", None, "cells", automatic=True
    )
    edges: Annotated[str | tuple[str, ...], Edges()] = about(
        "Whether a wave leaves, is reflected or wraps round; for all axes or for each", "absorbing"
    )

    @model_validator(mode="after")
    def _edges_fit(self, info: ValidationInfo) -> Self:
        real = scope_of(info).real
        for name in ("origin", "cell"):
            if getattr(self, name) is not None and not real:
                raise FieldError(name, "has no meaning in lattice units; choose lab or natural ones")
        if self.origin and len(self.origin) != self.axes:
            raise FieldError("origin", f"must have one number per axis, {self.axes}, got {len(self.origin)}")
        if len(self.edge_per_axis) != self.axes:
            raise FieldError("edges", f"must have one entry per axis, {self.axes}, got {len(self.edges)}")
        for axis, (size, edge) in enumerate(zip(self.size, self.edge_per_axis, strict=True)):
            if edge == "periodic" and size % 2 and not real:
                raise FieldError(("size", axis), f"must be even on a periodic axis, got {size}")
        return self

    @property
    def axes(self) -> int:
        return len(self.size)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its arrays: [z, y, x]."""
        return self.size[::-1]

    @property
    def edge_per_axis(self) -> tuple[str, ...]:
        return self.edges if isinstance(self.edges, tuple) else (self.edges,) * self.axes


class Slider(Model):
    """A parameter's value, with the range of its slider."""

    value: Constant = about("Its present value")
    min: Constant = about("The low end of its slider")
    max: Constant = about("The high end of its slider")
    unit: TextLine = about("What its numbers are in, shown beside them", "")
    label: TextLine = about("What its slider is called, in place of its name", "")

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.max <= self.min:
            raise FieldError("max", f"must be above min, {shown(self.min)}, got {shown(self.max)}")
        return self


class SweepRange(Model):
    """The values that a sweep gives one parameter: evenly spaced, with both ends."""

    start: Constant = about("The first value")
    stop: Constant = about("The last value")
    points: Annotated[int, Number(low=2, high=MAX_SWEEP_POINTS, whole=True, formulas=False)] = about(
        "How many values", 21
    )


class Parameter(Kind):
    """A number, or a number with a slider."""

    def read(self, value: Any, scope: Scope) -> Any:
        if isinstance(value, Slider):
            return value
        if not isinstance(value, dict):
            return Number(formulas=False).read(self._plain(value, "", scope), scope)
        data = {str(key).strip().lower(): item for key, item in value.items()}
        unit = data["unit"] if isinstance(data.get("unit"), str) else ""
        for key in data.keys() & {"value", "min", "max"}:
            try:
                data[key] = self._plain(data[key], unit, scope)
            except ValueError as error:
                raise FieldError(key, str(error)) from None
        if (unit or "label" in data) and "value" in data and not data.keys() & {"min", "max"}:
            far = 2 * Number(formulas=False).read(data["value"], scope)
            data |= {"min": min(far, 0.0), "max": max(far, 0.0) if far else 1.0}
        return Slider.model_validate(data if len(data) >= len(value) else value)

    def _plain(self, value: Any, unit: str, scope: Scope) -> Any:
        """A quantity such as "240 meV" as a number in the parameter's unit or, without one, the scene's."""
        quantity = quantity_in(value)
        if quantity is None or quantity[1] in RESERVED or not is_meant_as_unit(quantity[1]):
            return value
        if unit:
            return converted(*quantity, unit)
        if scope.system != "lab":
            raise ValueError(f"cannot have a unit in {scope.system} units, got {shown(value)}")
        return in_lab_units(*quantity)

    def write(self, value: Any) -> Any:
        return value.model_dump() if isinstance(value, Slider) else value

    def json_schema(self) -> dict[str, Any]:
        number, properties = (
            Number().json_schema(),
            {one.name: one.kind.json_schema() for one in field_specs(Slider)},
        )
        slider = {"type": "object", "properties": properties, "required": ["value"]}
        return {"anyOf": [number, slider | {"additionalProperties": False}]}


def check_parameter_name(name: str) -> None:
    if name in RESERVED:
        raise FieldError(name, "cannot name a parameter: it has a meaning in formulas")
    try:
        usable = NAME.fullmatch(name) and parse(name).names == {name}
    except ValueError:
        usable = False
    if not usable:
        raise FieldError(name, "a parameter's name must be a letter followed by letters, digits or _")


_HADAMARD = np.array([[1, 1], [1, -1]], complex) / np.sqrt(2)
COINS = {"hadamard": _HADAMARD, "fourier": _HADAMARD, "grover": np.array([[0, 1], [1, 0]], complex)}


class Coin(Kind):
    """A named coin, or a unitary 2 × 2 matrix of numbers or formulas in i."""

    def read(self, value: Any, scope: Scope) -> Any:
        if not is_list(value):
            return Choice(tuple(COINS)).read(value, scope)
        if len(value) != 2 or not all(is_list(row) and len(row) == 2 for row in value):
            raise ValueError(f"must be [[a, b], [c, d]], got {shown(value)}")
        rows = tuple(tuple(self._entry(entry, scope) for entry in row) for row in value)
        matrix = np.array(rows, complex)
        with np.errstate(all="ignore"):
            error = np.abs(matrix @ matrix.conj().T - np.eye(2)).max()
        if not error <= 1e-9:
            raise ValueError(
                f'must be unitary, but is off by {error:.2g}; write exact entries such as "1/sqrt(2)"'
            )
        return rows

    def _entry(self, value: Any, scope: Scope) -> Any:
        if not isinstance(value := written(value), str):
            return Number().read(value, scope)
        formula = parse(value)
        entry = ComputedComplex(formula(scope.variables))
        entry.formula = formula
        return entry

    def json_schema(self) -> dict[str, Any]:
        row = {"type": "array", "items": Number().json_schema(), "minItems": 2, "maxItems": 2}
        return {
            "anyOf": [{"enum": list(COINS)}, {"type": "array", "items": row, "minItems": 2, "maxItems": 2}]
        }


class Physics(Model):
    """The scene's `physics`: the rule and its settings."""

    spin: Flag = about("Give the particle spin ½", False)
    g: Annotated[float, Number(low=-1e9, high=1e9)] | None = about(
        "The g-factor, by which a magnetic field acts on the spin; none means the particle's, else 2",
        None,
        automatic=True,
    )
    particles: OneOrTwo = about("With 2, two particles share a line", 1)
    statistics: Annotated[str, Choice(STATISTICS)] = about(
        "Whether two particles can be told apart and, if not, the sign that exchanging them gives ψ",
        "distinguishable",
    )
    mass_ratio: Annotated[float, Number(low=1e-4, high=1e4)] = about(
        "The second particle's mass over the first's, if they are distinguishable", 1.0
    )
    rule: Annotated[Literal["refined", "paper"], Choice(("refined", "paper"))] = about(
        "refined makes what is drawn behave as it looks; paper reproduces the paper exactly", "refined"
    )
    theta: Annotated[float, Number(positive=True, nullable=True)] = about(
        "The time step ħτ/2ma². In real units it is an upper bound, and changes only the method. "
        "In lattice units it also sets the mass: halving it doubles every potential, against the wave",
        "pi/24",
        "rad",
        automatic=True,
    )
    geometry: Annotated[Literal["exact", "cells"], Choice(("exact", "cells"))] = about(
        "exact: walls act where they are drawn, and shapes wrap round. cells: they take whole cells", "exact"
    )
    order: (
        Annotated[Literal["symmetric", "alternating", "fixed"], Choice(("symmetric", "alternating", "fixed"))]
        | None
    ) = about(
        "The order of the layers of bonds; none follows the rule. Real units always take symmetric",
        None,
        automatic=True,
    )
    precision: Annotated[Literal["double", "single"], Choice(("double", "single"))] = about(
        "single is faster, and good to about five digits", "double"
    )
    update_every: Count | None = about(
        "How often formulas in t are worked out again; none follows the formulas",
        None,
        "cycles",
        automatic=True,
    )
    discrete: Flag = about(
        "The scene is about the lattice itself, so it gets no warning of its limits, and no continuum value",
        False,
    )
    coin: Annotated[str | tuple[tuple[complex, ...], ...], Coin()] | None = about(
        "Replaces every bond's block, to make a staggered quantum walk", None
    )

    @model_validator(mode="after")
    def _suits_the_units(self, info: ValidationInfo) -> Self:
        scope = scope_of(info)
        of_the_lattice = {
            "rule": self.rule == "paper",
            "coin": self.coin is not None,
            "discrete": self.discrete,
        }
        for name in (name for name, used in of_the_lattice.items() if used and scope.real):
            what = {"rule": "the paper rule", "coin": "a coin", "discrete": "a discrete scene"}[name]
            raise FieldError(
                name, f"{what} is about the lattice itself, and has no meaning in {scope.system} units"
            )
        if self.spin and not self.allows_spin:
            other = "two particles" if self.particles == 2 else "a coin" if self.coin else "the paper rule"
            raise FieldError("spin", f"cannot be used with {other}")
        if (formula := formula_of(self.g)) and "t" in formula.names:
            raise FieldError("g", "cannot depend on t")
        if scope.real and self.uses("t"):
            raise FieldError(
                "theta", f"cannot depend on t in {scope.system} units, where it is only the method"
            )
        return self

    @property
    def allows_spin(self) -> bool:
        return self.rule == "refined" and self.coin is None and self.particles == 1

    @property
    def exchange_sign(self) -> int:
        """What exchanging two particles multiplies ψ by; 0 if they are distinguishable."""
        return {"bosons": 1, "fermions": -1}.get(self.statistics, 0)

    @property
    def exact(self) -> bool:
        """Whether walls act where they are drawn. Under the paper's rule, and with a coin, they never do."""
        return self.geometry == "exact" and self.rule == "refined" and self.coin is None

    @property
    def layer_order(self) -> Literal["symmetric", "alternating", "fixed"]:
        if self.order or self.coin:
            return self.order or "fixed"
        return "alternating" if self.rule == "paper" else "symmetric"

    @property
    def coin_matrix(self) -> NDArray[np.complex128] | None:
        if self.coin is None:
            return None
        return np.array(COINS[self.coin] if isinstance(self.coin, str) else self.coin, complex)


class Run(Model):
    """The scene's `run`: its length, its speed and its seed."""

    cycles: Annotated[int, Number(low=0, whole=True, formulas=False, nullable=True)] = about(
        "In lattice units, the length of a run, an export and an outcome", 2000, "cycles"
    )
    time: Annotated[float, Number(low=0, formulas=False)] | None = about(
        "In real units, the length of a run, an export and an outcome", None, "cycles"
    )
    cycles_per_frame: Annotated[int, Number(positive=True, whole=True, formulas=False, nullable=True)] = (
        about(
            "The speed of play, and the step of an export; in real units none fits it to the run",
            8,
            "cycles",
            automatic=True,
        )
    )
    seed: Natural = about("Fixes the results of measurements", 0)

    @model_validator(mode="after")
    def _suits_the_units(self, info: ValidationInfo) -> Self:
        scope = scope_of(info)
        if scope.real and self.cycles is not None:
            raise FieldError("cycles", f"has no meaning in {scope.system} units; give the time")
        if scope.real and self.time is None:
            raise FieldError("time", f"is required in {scope.system} units")
        if not scope.real and self.time is not None:
            raise FieldError("time", "is for lab and natural units; in lattice units give the cycles")
        return self

    @property
    def length(self) -> float:
        """How long the run lasts, in the scene's units."""
        return float(self.cycles if self.time is None else self.time)
