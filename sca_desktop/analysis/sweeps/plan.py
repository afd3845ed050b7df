"""What a sweep runs, and what one point of it gives."""

import hashlib
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene import Fault, Scene, SceneError, nearest

MAX_POINTS = 1_000_000


class SweepError(Exception):
    """The sweep as a whole cannot go on."""


@dataclass(frozen=True)
class Range:
    """Evenly spaced values of one parameter, both ends included."""

    name: str
    start: float
    stop: float
    count: int

    @property
    def values(self) -> list[float]:
        # Fifteen digits give 0.3 where the arithmetic gives 0.30000000000000004.
        inner = [float(f"{value:.15g}") for value in np.linspace(self.start, self.stop, self.count)[1:-1]]
        return [self.start, *inner, self.stop][: self.count]


@dataclass(frozen=True)
class SweepPlan:
    scene: Scene
    ranges: tuple[Range, ...]
    screens: bool = False
    """Whether the screens' patterns are kept too."""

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
        physical = self.scene.model_dump(exclude={"title", "description", "view", "units"})
        return hashlib.sha256(repr((physical, self.ranges, self.screens)).encode()).hexdigest()


@dataclass(frozen=True)
class PointResult:
    index: int
    """Into the sweep's points."""
    detectors: Mapping[str, float] = field(default_factory=dict)
    screens: Mapping[str, list[float]] = field(default_factory=dict)
    error: str = ""


def detector_names(results: Mapping[int, PointResult]) -> list[str]:
    return next((list(result.detectors) for result in results.values() if not result.error), [])


def detector_values(sweep: SweepPlan, results: Mapping[int, PointResult], name: str) -> NDArray[np.float64]:
    """A detector's readings, with one axis per range; NaN where there is no result."""
    values = np.full(sweep.shape, np.nan)
    for index, result in results.items():
        values.flat[index] = result.detectors.get(name, np.nan)
    return values
