"""Values that remember the formula they came from.

A validated model holds plain-looking numbers, so elements compute with them directly. Saving writes the
formula, and a change of a parameter or of `t` validates the model again.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.errors import shown
from sca_desktop.scene.formula import BOTH_PLACES, CONSTANTS, COORDINATES, DISTANCE, Formula, FormulaError
from sca_desktop.scene.geometry import Coordinates
from sca_desktop.scene.scale import Scale


@dataclass(frozen=True)
class Scope:
    """What a part of a scene is validated against."""

    variables: Mapping[str, float] = field(default_factory=lambda: {"t": 0.0})
    axes: int | None = None
    system: str = "lattice"
    readings: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    """With a particle: for a lattice unit, the laboratory's unit, and how many of those the scene's 1 is."""
    kinetic: float = 1.0
    """ħ/2m."""

    @property
    def real(self) -> bool:
        """Whether the numbers are physical, so that the lattice is only a method."""
        return self.system != "lattice"


class Computed:
    """A number that came from a formula."""

    formula: Formula


class ComputedFloat(Computed, float):
    """A real number that remembers its formula."""


class ComputedInt(Computed, int):
    """A whole number that remembers its formula."""


class ComputedComplex(Computed, complex):
    """A complex number that remembers its formula."""


class ProfileError(FormulaError):
    """A profile has no usable value somewhere on the grid."""

    def __init__(self, profile: "Profile", cause: str) -> None:
        super().__init__(cause)
        self.profile = profile


@dataclass(frozen=True)
class Profile:
    """A number, or a formula that may vary from cell to cell."""

    formula: Formula | None
    constant: float = 0.0
    variables: tuple[tuple[str, float], ...] = ()
    real: bool = True
    scale: Scale | None = None
    """If given, it is asked in cells and cycles, and answers in the lattice's `unit`."""
    unit: str = ""
    coordinates: tuple[str, ...] = COORDINATES
    """What its formula calls the axes of the points that it is asked at."""

    @property
    def uniform(self) -> bool:
        return self.formula is None or self.formula.names.isdisjoint(self.coordinates)

    def __call__(self, at: Coordinates, **overrides: Any) -> NDArray[Any]:
        """The values at `at`, with only the axes that they vary along. `overrides` replaces variables."""
        if (scale := self.scale) is None:
            return self._values(at, overrides)
        at = in_scene_coordinates(at, self.coordinates, scale)
        return np.asarray(scale.to_lattice(self._values(at, self._timed(overrides)), self.unit))

    def at_cycle(self, cycle: float) -> "Profile":
        """The profile with t as it is at a cycle."""
        return replace(self, variables=tuple((dict(self.variables) | self._timed({"t": cycle})).items()))

    def _timed(self, variables: dict[str, Any]) -> dict[str, Any]:
        return (
            variables | {"t": variables["t"] * self.scale.time_step}
            if self.scale and "t" in variables
            else variables
        )

    def _values(self, at: Coordinates, overrides: dict[str, Any]) -> NDArray[Any]:
        if self.formula is None:
            return np.asarray(self.constant)
        position = {name: np.asarray(axis, float) for name, axis in zip(self.coordinates, at, strict=False)}
        try:
            values = np.asarray(self.formula(position | dict(self.variables) | overrides))
            _check_finite(self.formula, values, position)
            return real_part(self.formula, values) if self.real else values
        except FormulaError as error:
            raise ProfileError(self, str(error)) from None


def in_scene_coordinates(at: Coordinates, names: tuple[str, ...], scale: Scale) -> Coordinates:
    """Points in cells, in the scene's units. Both particles lie along x, and their distance has no origin."""
    if names == DISTANCE:
        return tuple(scale.cell * along for along in at)
    return (
        tuple(scale.from_cells((along,))[0] for along in at) if names == BOTH_PLACES else scale.from_cells(at)
    )


def _check_finite(formula: Formula, values: NDArray[Any], position: Mapping[str, NDArray[Any]]) -> None:
    bad = ~(np.abs(values) <= 1e300)  # Larger values would overflow when they are added.
    if not bad.any():
        return
    used = {name: axis for name, axis in position.items() if name in formula.names}
    first = np.argmax(bad)
    where = ", ".join(
        f"{name} = {np.broadcast_to(axis, bad.shape).flat[first]:g}" for name, axis in used.items()
    )
    raise FormulaError(f"{shown(formula.text)} is not a finite number" + (f" at {where}" if where else ""))


def real_part(formula: Formula, values: NDArray[Any]) -> NDArray[Any]:
    if np.iscomplexobj(values) and (np.abs(values.imag) > 1e-12 * np.abs(values)).any():
        raise FormulaError(f"must be real, but {shown(formula.text)} is complex")
    return values.real


def formula_of(value: Any) -> Formula | None:
    """The formula that a field's value came from, or None for a plain value."""
    return value.formula if isinstance(value, Computed | Profile) else None


def remembering(old: Any, number: float) -> float:
    """`number`, marked with the formula that `old` came from."""
    if (formula := formula_of(old)) is None:
        return float(number)
    computed = ComputedFloat(number)
    computed.formula = formula
    return computed


def written(value: Any) -> Any:
    """One value as it stands in a file."""
    if formula := formula_of(value):
        return formula.text
    return value.constant if isinstance(value, Profile) else value


_OFFSET = re.compile(r"(?P<base>.*[\w)\]]) (?P<offset>[-+] [0-9]+(?:\.[0-9]+)?)")


def following(old: Any, new: float) -> Any:
    """What to write so that a gesture takes `old` to `new`: a formula over parameters gains an offset."""
    if not isinstance(old, int | float):
        return round(new, 9)
    # Nine decimals drop a gesture's rounding errors; a tiny number, such as 1e-12 eV, needs more.
    decimals = 9 if not 1e-15 < abs(old) < 1e-3 else 7 - math.floor(math.log10(abs(old)))
    if abs(new - old) < 10.0**-decimals:
        return written(old)
    formula = formula_of(old)
    if formula is None or formula.names <= CONSTANTS.keys():
        return round(new, decimals)
    base, offset = formula.text, new - old
    if formula.needs_brackets:
        base = f"({base})"
    elif match := _OFFSET.fullmatch(base):
        base, offset = match["base"], offset + float(match["offset"].replace(" ", ""))
    size = f"{abs(offset):.{decimals}f}".rstrip("0").rstrip(".")
    return base if size == "0" else f"{base} {'-' if offset < 0 else '+'} {size}"
