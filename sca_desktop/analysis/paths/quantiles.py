"""Paths on a line, where each keeps the probability that lies to its left. That needs no integration."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_INSIDE = 1e-9
_TIGHT = 1e-7


@dataclass(frozen=True, eq=False)
class Cumulative:
    """The probability to the left of each face of a line's cells."""

    below: NDArray[np.float64]
    first: int
    """The cell that it is counted from. On a ring that is one just after a wall, if there is any."""
    ring: bool
    """Whether probability can go all the way round."""

    @classmethod
    def of(cls, density: NDArray[np.float64], first: int | None) -> "Cumulative":
        return cls(
            np.concatenate([[0.0], np.cumsum(np.roll(density, -first) if first else density)]),
            first or 0,
            first is None,
        )

    @property
    def norm(self) -> float:
        return float(self.below[-1])

    def left_of(self, places: NDArray[np.float64]) -> NDArray[np.float64]:
        cells = np.floor(places + 0.5).astype(np.intp)
        counted = (cells - self.first) % (len(self.below) - 1)
        low, high = self.below[counted], self.below[counted + 1]
        return np.asarray(low + (places - cells + 0.5) * (high - low))

    def places(self, shares: NDArray[np.float64]) -> NDArray[np.float64]:
        """The inverse of `left_of`."""
        shares = shares.clip(0, self.norm * (1 - 1e-15))
        cells = np.searchsorted(self.below[:-1], shares, "right") - 1
        low, high = self.below[cells], self.below[cells + 1]
        within = (shares - low) / np.maximum(high - low, np.finfo(float).tiny)
        return np.asarray(
            (cells + self.first) % (len(self.below) - 1) - 0.5 + within.clip(_INSIDE, 1 - _INSIDE)
        )

    def follows(self, earlier: "Cumulative") -> bool:
        """Whether both are counted from the same wall or edge."""
        return self.ring == earlier.ring and abs(self.first - earlier.first) <= 1

    def keeps_all_of(self, earlier: "Cumulative") -> bool:
        return not self.ring and abs(self.norm - earlier.norm) < _TIGHT * earlier.norm

    def corrected(
        self, places: NDArray[np.float64], earlier: "Cumulative", starts: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """The nearest to `places` that paths can be which were at `starts`, if nothing feeds the line.

        What lies to a path's left has fallen by at most what the line has lost. On a ring it has also
        changed by what went through the seam, which is the same for all.
        """
        was, now, lost = earlier.left_of(starts), self.left_of(places), earlier.norm - self.norm
        if not (len(places) and self.norm > 0):
            return places
        if self.ring:
            turns = np.exp(2j * np.pi * (now - was) / self.norm)
            was = was + np.angle(turns.mean()) * self.norm / (2 * np.pi) + lost / 2
            now = was + (now - was + self.norm / 2) % self.norm - self.norm / 2
        allowed = now.clip(was - max(lost, 0), was - min(lost, 0))
        # In the farthest tails the sums have too few digits to tell cells apart.
        off = np.abs(allowed - now) > 1e-13 * self.norm
        return np.where(off, self.places(allowed % self.norm if self.ring else allowed), places)
