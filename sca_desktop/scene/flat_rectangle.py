"""A flat rectangle in a 3D scene, such as a screen that is a plane."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.geometry import Point

_SLACK = 1e-6


@dataclass(frozen=True)
class FlatRectangle:
    """The rectangle whose middle line runs from `start` to `end`, and whose other side is `across`."""

    start: Point
    end: Point
    across: Point

    @classmethod
    def square_to(cls, start: Point, end: Point, across: Point) -> "FlatRectangle":
        """The one with the part of `across` that stands at right angles to the line."""
        run, side = np.subtract(end, start), np.array(across)
        return cls(start, end, tuple((side - run * (side @ run) / (run @ run or 1)).tolist()))

    @property
    def corners(self) -> NDArray[np.float64]:
        """Going round, first along the line."""
        ends = np.array([self.start, self.end, self.end, self.start])
        return np.asarray(ends + np.outer([-0.5, -0.5, 0.5, 0.5], self.across))

    def counts(self, spacing: float) -> tuple[int, int]:
        """How many points fit across it and along it, `spacing` apart."""
        sides = math.hypot(*self.across), math.dist(self.start, self.end)
        rows, columns = (math.floor(side / spacing + _SLACK) + 1 for side in sides)
        return rows, columns

    def steps(self, spacing: float) -> NDArray[np.float64]:
        """The vectors from one of those points to the next: across, and along."""
        sides = np.array([self.across, np.subtract(self.end, self.start)])
        return np.asarray(sides * spacing / np.linalg.norm(sides, axis=1, keepdims=True))

    def points(self, spacing: float) -> NDArray[np.float64]:
        """Those points, indexed [across, along, axis]. They begin at the start, and straddle the line."""
        (rows, columns), (across, along) = self.counts(spacing), self.steps(spacing)
        offsets = np.arange(rows) - (rows - 1) / 2
        return np.asarray(self.start + offsets[:, None, None] * across + np.arange(columns)[:, None] * along)

    def cut(self, axis: int, level: float) -> tuple[Point, Point] | None:
        """The ends of the line in which it crosses a slice across `axis`, if it does."""
        corners, found = self.corners, []
        for one, other in itertools.pairwise([*corners, corners[0]]):
            before, after = one[axis] - level, other[axis] - level
            if before * after <= 0 and before != after:
                found.append(tuple((one + (other - one) * before / (before - after)).tolist()))
        return (min(found), max(found)) if len(set(found)) > 1 else None
