"""What a sweep runs, and what one point of it gives."""

import hashlib
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop import __version__
from sca_desktop.analysis.continuum.estimates import Estimates
from sca_desktop.scene import Fault, Number, Scene, SceneError, Scope, nearest
from sca_desktop.simulation import named_pairs

MAX_POINTS = 1_000_000


class SweepError(ValueError):
    """The sweep as a whole cannot go on."""


@dataclass(frozen=True)
class Range:
    """The values of one parameter: evenly spaced with both ends included, unless they are `listed`."""

    name: str
    start: float
    stop: float
    count: int
    listed: tuple[float, ...] = ()

    @classmethod
    def read(cls, text: str) -> "Range":
        """From NAME=START:STOP:COUNT. Raises `ValueError`."""
        name, _, span = text.partition("=")
        if not name.strip() or span.count(":") != 2:
            raise ValueError(f"must be NAME=START:STOP:COUNT, got {text!r}")
        end, count = Number(formulas=False), Number(positive=True, whole=True, formulas=False)
        numbers = []
        for label, kind, word in zip(
            ("START", "STOP", "COUNT"), (end, end, count), span.split(":"), strict=True
        ):
            try:
                numbers.append(kind.read(word, Scope()))
            except ValueError as error:
                raise ValueError(f"{label} of {name}: {error}") from None
        return cls(name.strip(), *numbers)

    @classmethod
    def of(cls, name: str, values: Iterable[float]) -> "Range":
        """From any values. Raises `ValueError`."""
        if isinstance(values, str) or not isinstance(values, Iterable) or not len(given := list(values)):
            raise ValueError(f"{name}: must be a list of one value or more, got {values!r}")
        try:
            listed = Number(formulas=False).read_each(given, Scope())
        except ValueError as error:
            raise ValueError(f"{name}: each value {error}") from None
        return cls(name, listed[0], listed[-1], len(listed), listed)

    @property
    def values(self) -> list[float]:
        if self.listed:
            return list(self.listed)
        # Fifteen digits give 0.3 where the arithmetic gives 0.30000000000000004.
        inner = [float(f"{value:.15g}") for value in np.linspace(self.start, self.stop, self.count)[1:-1]]
        return [self.start, *inner, self.stop][: self.count]


def saved_ranges(scene: Scene) -> tuple[Range, ...]:
    """The ranges of the sweep that is saved with a scene."""
    return tuple(Range(name, one.start, one.stop, one.points) for name, one in scene.sweep.items())


@dataclass(frozen=True)
class SweepPlan:
    """A scene, and the grid of parameter values to run it at."""

    scene: Scene
    ranges: tuple[Range, ...]
    screens: bool = False
    """Whether the screens' patterns are kept too."""
    observables: bool = False
    """Whether the final observables are kept too."""
    cycles: int | None = None
    """The cycles to run at each point, in place of the scene's length."""
    converge: tuple[float, float] | None = None
    """The tolerance and each point's budget, if the continuum's values are wanted too."""

    def __post_init__(self) -> None:
        names = [varied.name for varied in self.ranges]
        for name in names:
            if name not in self.scene.parameters:
                cause = f"unknown parameter; {nearest(name, self.scene.parameters)}"
                raise SceneError([Fault(("parameters", name), cause)])
            if names.count(name) > 1:
                raise SweepError(f"{name} is varied twice")
        if self.size > MAX_POINTS:
            raise SweepError(f"a sweep may have {MAX_POINTS:,} points at most, got {self.size:,}")

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(varied.count for varied in self.ranges)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def points(self) -> list[dict[str, float]]:
        """The parameters' values at each point; the last range varies fastest."""
        names = [varied.name for varied in self.ranges]
        grid = itertools.product(*(varied.values for varied in self.ranges))
        return [dict(zip(names, values, strict=True)) for values in grid]

    @property
    def fingerprint(self) -> str:
        """The same for two sweeps that must give the same numbers."""
        physical = self.scene.model_dump(
            exclude={
                "title",
                "description",
                "view",
                "sweep",
                "version",
                *(() if self.scene.units.real else ("units",)),
            }
        )
        return hashlib.sha256(repr((physical, self.ranges, self.wishes)).encode()).hexdigest()

    @property
    def wishes(self) -> tuple[bool, bool, int | None, tuple[float, float] | None, str]:
        """What a point's run must know beside the scene: what to keep, and which version's numbers count."""
        return self.screens, self.observables, self.cycles, self.converge, __version__

    def messages(self, result: "PointResult", known: set[str]) -> list[str]:
        """A point's failure, and its warnings about places that are not yet `known`, which then are."""
        where = ", ".join(f"{name} = {value:g}" for name, value in self.points[result.index].items())
        places = {text.partition(": ")[0]: text for text in result.warnings}
        lines = [f"{where}: warning: {text}" for place, text in places.items() if place not in known]
        known.update(places)
        return [f"{where}: {result.error}"] if result.error else lines


@dataclass(frozen=True)
class PointResult:
    """What the run at one point of a sweep gave, or why it failed."""

    index: int
    """Into the sweep's points."""
    detectors: Mapping[str, float] = field(default_factory=dict)
    screens: Mapping[str, list[Any]] = field(default_factory=dict)
    error: str = ""
    observables: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    continuum: Mapping[str, Any] = field(default_factory=dict)
    """If it was asked for, as `Continuum.as_data` gives it."""
    shares: Mapping[str, float] = field(default_factory=dict)
    """The detectors as pictures show them."""
    norm: float = 0.0
    """The probability that is still on the grid."""
    coincidences: Mapping[str, Mapping[str, float]] = field(default_factory=dict)


def as_coincidences(results: Mapping[int, PointResult]) -> dict[int, PointResult]:
    """The results of two particles with each coincidence, such as "A & B", in place of the detectors."""

    def restated(result: PointResult) -> PointResult:
        refined = result.continuum and {"detectors": named_pairs(result.continuum.get("coincidences", {}))}
        return replace(result, detectors=named_pairs(result.coincidences), continuum=refined, coincidences={})

    return {index: restated(result) for index, result in results.items()}


def detector_names(results: Mapping[int, PointResult]) -> list[str]:
    """The names of a sweep's detectors, as soon as one point has succeeded."""
    return next((list(result.detectors) for result in results.values() if not result.error), [])


def detector_values(sweep: SweepPlan, results: Mapping[int, PointResult], name: str) -> NDArray[np.float64]:
    """A detector's readings, with one axis per range; NaN where there is no result."""
    values = np.full(sweep.shape, np.nan)
    for index, result in results.items():
        values.flat[index] = result.detectors.get(name, np.nan)
    return values


def continuum_values(sweep: SweepPlan, results: Mapping[int, PointResult], kind: str) -> dict[str, Estimates]:
    """The continuum's "detectors" or "screens" by name, with one axis per range; NaN where there are none."""
    rows = {index: result.continuum.get(kind, {}) for index, result in results.items()}

    def part(key: str) -> dict[str, NDArray[np.float64]]:
        def picked(found: Any) -> Any:
            return list(map(picked, found)) if isinstance(found, list) else found[key]

        return stacked(
            sweep, {n: {name: picked(found) for name, found in row.items()} for n, row in rows.items()}
        )

    errors = part("error")
    return {name: Estimates(values, errors[name]) for name, values in part("value").items()}


def stacked(sweep: SweepPlan, rows: Mapping[int, Mapping[str, Any]]) -> dict[str, NDArray[np.float64]]:
    """What each point gave under some names, as an array for each name. NaN fills the gaps."""
    arrays = {}
    for name in dict.fromkeys(name for row in rows.values() for name in row):
        found = {index: row[name] for index, row in rows.items() if name in row}
        shape = tuple(map(max, zip(*map(np.shape, found.values()), strict=True)))
        values = np.full((sweep.size, *shape), np.nan)
        for index, value in found.items():
            values[index, ...][tuple(slice(size) for size in np.shape(value))] = value
        arrays[name] = values.reshape(*sweep.shape, *shape)
    return arrays
