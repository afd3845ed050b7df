"""What is read of two particles: coincidences, and how entangled they are. It loads no numba."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.scene import BOTH_PLACES, COORDINATES, Scene

Value = TypeVar("Value")
Coincidences = Mapping[str, Mapping[str, float]]
"""[A][B] is the chance of one particle in detector A and the other in B."""

JointChance = Callable[[NDArray[np.float64], NDArray[np.float64]], float]
"""That the first particle is in some shares of the line's cells, and the second in others."""

_EXACT, _FOR_PLOTS = 1e-11, 2e-4
"""The share of the probability that a purity may leave out."""


@dataclass(frozen=True, eq=False)
class PairSnapshot:
    """What a snapshot of two particles has beside their joint wave."""

    coincidences: Coincidences
    lines: tuple[Callable[[], Fields], ...]
    """The lattice of each particle alone."""
    interaction: NDArray[np.float64] | None
    """In rad/cycle, indexed by x1 − x2 from 0 on."""


def coincidences_of(
    joint: JointChance, shares: Mapping[str, NDArray[np.float64]]
) -> dict[str, dict[str, float]]:
    """The coincidences of detectors that hold these `shares` of the line's cells."""

    def chance(one: str, other: str) -> float:
        if one == other:
            return joint(shares[one], shares[one])
        # With both particles where the detectors overlap, either order is the same event.
        common = _overlap(shares[one], shares[other])
        twice = joint(common, common) if common.any() else 0.0
        return max(joint(shares[one], shares[other]) + joint(shares[other], shares[one]) - twice, 0.0)

    found: dict[str, dict[str, float]] = {name: {} for name in shares}
    for one, other in combinations_with_replacement(shares, 2):
        found[one][other] = found[other][one] = chance(one, other)
    return found


def chance_from(density: NDArray[np.float64]) -> JointChance:
    """The joint chance of a |ψ|² that is indexed [x2, x1]."""

    def joint(first: NDArray[np.float64], second: NDArray[np.float64]) -> float:
        if not (first.any() and second.any()):
            return 0.0
        along, up = (slice(at[0], at[-1] + 1) for at in map(np.flatnonzero, (first, second)))
        return float(second[up] @ density[up, along] @ first[along])

    return joint


def coincidence_weights(shares: Mapping[str, NDArray[np.float64]]) -> dict[str, NDArray[np.float64]]:
    """For each of the `named_pairs`, what |ψ|² as [x2, x1] is weighted by to give it."""

    def weights(one: str, other: str) -> NDArray[np.float64]:
        first, common = np.outer(shares[one], shares[other]), _overlap(shares[one], shares[other])
        return first if one == other else first + first.T - np.outer(common, common)

    pairs = named_pairs({one: {other: (one, other) for other in shares} for one in shares})
    return {name: weights(*pair) for name, pair in pairs.items()}


def named_pairs(coincidences: Mapping[str, Mapping[str, Value]]) -> dict[str, Value]:
    """Each coincidence once, under a name such as "A & B". Those of two detectors come first."""
    names = list(coincidences)
    pairs = [(one, other) for at, one in enumerate(names) for other in names[at + 1 :]]
    return {
        pair_name(*pair): coincidences[pair[0]][pair[1]] for pair in [*pairs, *zip(names, names, strict=True)]
    }


def pair_name(one: str, other: str) -> str:
    """What plots and tables call a coincidence."""
    return f"{one} & {other}"


def coordinate_names(scene: Scene) -> tuple[str, ...]:
    """What files call the axes of ψ."""
    return BOTH_PLACES if scene.physics.particles == 2 else COORDINATES


def purity_of(psi: NDArray[np.complex128], rough: bool = False) -> float:
    """Tr ρ₁² of a wave of two particles: 1 for a product, and NaN for no wave. A `rough` one has 3 digits."""
    from scipy import fft  # slow to import

    # A wave has few wave numbers, and the cost goes as the cube of those that are kept.
    modes = np.asarray(fft.fft2(psi.astype(np.complex64) if rough else psi, norm="ortho"))
    power = modes.real**2 + modes.imag**2
    if not 0 < power.sum() < math.inf:
        return math.nan
    rows, columns = (_weighty(power.sum(axis, float), _FOR_PLOTS if rough else _EXACT) for axis in (1, 0))
    kept = modes[np.ix_(rows, columns)]
    kept = kept.T if len(rows) > len(columns) else kept
    reduced = kept @ kept.conj().T
    return min(float(np.vdot(reduced, reduced).real / np.trace(reduced).real ** 2), 1.0)


def _weighty(weights: NDArray[np.float64], spared: float) -> NDArray[np.intp]:
    order = np.argsort(weights)
    return np.asarray(order[np.cumsum(weights[order]) > spared * weights.sum()])


def _overlap(one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.float64]:
    """Two rims within a cell cover the same end of it if they face the same way, and else opposite ends."""
    if len(one) < 2:
        return np.minimum(one, other)
    facing = np.gradient(one) * np.gradient(other) < 0
    return np.where(facing, (one + other - 1).clip(0), np.minimum(one, other))
