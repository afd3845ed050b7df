"""Detectors and screens, and the sums that they gather while the wave runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.coverage import Cover
from sca_desktop.lattice.geometry.lines import spread
from sca_desktop.lattice.geometry.wrapping import bounds_of, middles_of, onto_grid
from sca_desktop.scene import TOLERANCE, FlatRectangle, Point

Sums = dict[tuple[str, str], NDArray[np.float64]]
"""By the kind and the name of their instrument."""


@dataclass(frozen=True, eq=False)
class PassiveDetector:
    """A detector that reports the probability inside it now."""

    name: str
    cover: Cover
    heading: int = 0
    """Pictures count only what moves towards +x (1) or −x (−1), or all of it (0)."""


@dataclass(frozen=True, eq=False)
class Accumulator:
    """An instrument that sums: after each cycle, result[slots] += weights · |ψ[cells]|²."""

    kind: str
    name: str
    size: int
    slots: NDArray[np.intp]
    cells: NDArray[np.intp]
    weights: NDArray[np.float64]
    ends: tuple[Point, ...] = ()
    rate: Cover | None = None
    """The weights again, if the sum stands for an integral over time."""
    spin: Point | None = None
    """The unit vector of the only spin that it counts."""
    shape: tuple[int, ...] = (-1,)
    """Of the result as users get it."""
    picks: NDArray[np.intp] | None = None
    """Which of the `cells` each weight is for, if they are listed only once each."""

    @property
    def key(self) -> tuple[str, str]:
        return self.kind, self.name

    @classmethod
    def screen(
        cls, domain: Domain, name: str, start: Point, end: Point, count: int | None = None
    ) -> "Accumulator":
        length = math.dist(start, end)
        steps = (np.linspace(0, length, count) if count else np.arange(math.floor(length + TOLERANCE) + 1))[
            :, None
        ]
        points = np.array(start) + steps * (np.subtract(end, start) / (length or 1))
        points = onto_grid(domain, points, middles_of(domain, bounds_of([start, end])))
        slots, cells, weights = spread(domain, points, domain.grid_cells)
        return cls("screen", name, len(steps), slots, domain.flat(cells), weights, (start, end))

    @classmethod
    def plane(cls, domain: Domain, name: str, plane: FlatRectangle, spacing: float) -> "Accumulator":
        points = plane.points(spacing).reshape(-1, 3)
        points = onto_grid(domain, points, middles_of(domain, bounds_of(plane.corners.tolist())))
        slots, near, weights = spread(domain, points, domain.grid_cells)
        cells, picks = np.unique(domain.flat(near), return_inverse=True)
        ends, shape = (plane.start, plane.end, plane.across), plane.counts(spacing)
        return cls("screen", name, len(points), slots, cells, weights, ends, shape=shape, picks=picks)

    @classmethod
    def losses(cls, name: str, cover: Cover, damping: NDArray[np.float64], refined: bool) -> "Accumulator":
        """What `damping` takes: each cell loses 2γ|ψ|², with γ as the bonds that end in it see it."""
        domain = cover.domain
        gamma = np.broadcast_to(damping, cover.shape)
        for axis, run in enumerate(cover.cells):
            widths = [(int(dimension == domain.axes - 1 - axis),) * 2 for dimension in range(domain.axes)]
            closes = domain.exact and domain.periodic[axis] and len(run) == domain.size[axis]
            gamma = np.pad(gamma, widths, "wrap" if closes else "edge")
        felt = np.zeros(cover.shape)
        inner = (slice(1, -1),) * domain.axes
        for dimension in range(domain.axes):
            before, after = (np.roll(gamma, shift, dimension)[inner] for shift in (1, -1))
            felt += gamma[inner] + ((before + after) / 2 if refined else before)
        index = np.nonzero(felt)
        cells = tuple(along + run.start for along, run in zip(index[::-1], cover.cells, strict=True))
        rate = Cover(domain, cover.cells, felt / domain.axes, cover.spin)
        flat = domain.flat(cells)
        return cls("detector", name, 1, 0 * index[0], flat, rate.share[index], rate=rate, spin=cover.spin)


def probed_cells(accumulators: Sequence[Accumulator]) -> NDArray[np.intp]:
    """The cells that the kernel must probe for these instruments, in their order."""
    return np.concatenate([np.zeros(0, np.intp), *(accumulator.cells for accumulator in accumulators)])


def probed_spins(accumulators: Sequence[Accumulator]) -> NDArray[np.float64]:
    """For each of those cells, the direction of the spin that counts, or zeros if any does."""
    spins = (np.broadcast_to(one.spin or 0.0, (len(one.cells), 3)) for one in accumulators)
    return np.concatenate([np.zeros((0, 3)), *spins])


def gathered(sums: Sums, accumulators: Sequence[Accumulator], probed: NDArray[np.float64]) -> Sums:
    """`sums` with what the probes have seen since. An instrument that is gone is dropped."""
    result, first = {}, 0
    for accumulator in accumulators:
        seen, picks = probed[first : first + len(accumulator.cells)], accumulator.picks
        shares = accumulator.weights * (seen if picks is None else seen[picks])
        total = np.bincount(accumulator.slots, shares, accumulator.size).astype(float)
        before = sums.get(accumulator.key, total[:0])
        if picks is None or len(before) == len(total):  # The rows of another plane would not line up.
            total[: len(before)] += before[: accumulator.size]
        result[accumulator.key], first = total, first + len(seen)
    return result
