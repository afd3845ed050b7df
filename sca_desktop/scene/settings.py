"""The parts of a scene beside its elements: grid, parameters, physics and run."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.errors import FieldError, shown
from sca_desktop.scene.fields import Choice, Constant, Kind, Number, Vector, about, is_list
from sca_desktop.scene.formula import NAME, RESERVED, parse
from sca_desktop.scene.model import Model
from sca_desktop.scene.values import ComputedComplex, Scope, written

MAX_SIDE = 100_000_000
MAX_PARAMETERS = 200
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
        tuple[int, ...], Vector(Number(high=MAX_SIDE, positive=True, whole=True, formulas=False))
    ] = about("The number of cells along x, y and z", unit="cells")
    edges: Annotated[str | tuple[str, ...], Edges()] = about(
        "Whether a wave leaves, is reflected or wraps round; for all axes or for each", "absorbing"
    )

    @model_validator(mode="after")
    def _edges_fit(self) -> Self:
        if len(self.edge_per_axis) != self.axes:
            raise FieldError("edges", f"must have one entry per axis, {self.axes}, got {len(self.edges)}")
        for axis, (size, edge) in enumerate(zip(self.size, self.edge_per_axis, strict=True)):
            if edge == "periodic" and size % 2:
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

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.max <= self.min:
            raise FieldError("max", f"must be above min, {shown(self.min)}, got {shown(self.max)}")
        return self


class Parameter(Kind):
    """A number, or a number with a slider."""

    def read(self, value: Any, scope: Scope) -> Any:
        if isinstance(value, dict | Slider):
            return Slider.model_validate(value)
        return Number(formulas=False).read(value, scope)

    def write(self, value: Any) -> Any:
        return value.model_dump() if isinstance(value, Slider) else value

    def json_schema(self) -> dict[str, Any]:
        number, keys = Number().json_schema(), list(Slider.model_fields)
        slider = {"type": "object", "properties": dict.fromkeys(keys, number), "required": keys}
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

    rule: Annotated[Literal["refined", "paper"], Choice(("refined", "paper"))] = about(
        "refined makes what is drawn behave as it looks; paper reproduces the paper exactly", "refined"
    )
    theta: Annotated[float, Number(positive=True)] = about(
        "The time step ħτ/2ma²; smaller is slower and more accurate", "pi/24", "rad"
    )
    order: (
        Annotated[Literal["symmetric", "alternating", "fixed"], Choice(("symmetric", "alternating", "fixed"))]
        | None
    ) = about("The order of the layers of bonds; none follows the rule", None, automatic=True)
    precision: Annotated[Literal["double", "single"], Choice(("double", "single"))] = about(
        "single is faster, and good to about five digits", "double"
    )
    update_every: Count = about("How often formulas in t are worked out again", 10, "cycles")
    coin: Annotated[str | tuple[tuple[complex, ...], ...], Coin()] | None = about(
        "Replaces every bond's block, to make a staggered quantum walk", None
    )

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

    cycles: Natural = about("The length of a run, an export and an outcome", 2000, "cycles")
    cycles_per_frame: Count = about("The speed of play, and the step of an export", 8, "cycles")
    seed: Natural = about("Fixes the results of measurements", 0)
