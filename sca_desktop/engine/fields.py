"""What the engine is told about a lattice. Importing this does not load numba."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Rule = Literal["refined", "paper"]
Order = Literal["symmetric", "alternating", "fixed"]
Precision = Literal["double", "single"]
Field = float | NDArray[np.floating[Any]]
Mask = bool | NDArray[np.bool_]
Window = tuple[slice, ...]


@dataclass(frozen=True, eq=False)
class Faces:
    """Where along cut bonds ψ is 0: one entry for each cell and side that has such a face."""

    cells: NDArray[np.intp]
    """Indices into the flattened ψ."""
    sides: NDArray[np.intp]
    """2 × the axis, plus 1 if the face lies ahead of the cell."""
    distances: NDArray[np.float64]
    """From the cell's centre, in cells."""


@dataclass(frozen=True)
class Fields:
    """Everything that decides the bonds' blocks, and the spin's turn.

    A field is a scalar, or broadcasts to `shape`. `shape` and arrays are indexed [z, y, x]; tuples with an
    entry per axis have x first. What belongs to a bond is stored at its first cell.
    """

    shape: tuple[int, ...]
    rule: Rule = "refined"
    periodic: tuple[bool, ...] | None = None
    """None means all. Any other axis may be odd, and ends in cut bonds that see only the end cell."""
    theta: Field = math.pi / 24
    potential: Field = 0.0
    damping: Field = 0.0
    """γ: on a lattice of n axes a block is scaled by exp(−γ/2n)."""
    phase: tuple[Field, ...] | None = None
    reflectors: Mask = False
    cuts: tuple[Mask, ...] | None = None
    coin: NDArray[np.complexfloating[Any, Any]] | None = None
    """A 2 × 2 unitary that replaces the block of every uncut bond."""
    faces: Faces | None = None
    """Without one, a cut bond has ψ = 0 a whole cell away. One on a bond that is not cut does nothing."""
    margins: tuple[int, ...] | None = None
    """How many cells at each end of an axis are stretched. It needs `refined`, and no coin."""
    spin_field: tuple[Field, Field, Field] | None = None
    """b, if the particle has spin: see `spin.py`. It is no part of the bonds, which both components share."""
    second_theta: Field | None = None
    """θ of the bonds along y, if it is not `theta`: that of a second particle, whose place is y."""
    imbalance: Field | None = None
    """A potential that the bonds along x carry in addition, and those along y less."""

    def along(self, axis: int) -> "Fields":
        """The fields that the bonds along one axis see.

        With V₁ − V₂ as the imbalance, each of two particles takes exactly the steps that it would alone.
        """
        if self.second_theta is None and self.imbalance is None:
            return self
        theta = self.second_theta if axis and self.second_theta is not None else self.theta
        potential = self.potential + (-1) ** axis * (0.0 if self.imbalance is None else self.imbalance)
        return replace(self, theta=theta, potential=potential, second_theta=None, imbalance=None)

    def margin_along(self, axis: int) -> int:
        return 0 if self.margins is None else self.margins[axis]

    def in_margins(self, cells: NDArray[np.integer[Any]]) -> NDArray[np.bool_]:
        """Which of these indices into the flattened ψ lie in a margin, where |ψ|² is no probability."""
        found = np.zeros(np.shape(cells), bool)
        for axis, along in enumerate(np.unravel_index(np.asarray(cells, np.intp), self.shape)[::-1]):
            found |= np.minimum(along, self.shape[-1 - axis] - 1 - along) < self.margin_along(axis)
        return found

    def is_periodic(self, axis: int) -> bool:
        return self.periodic is None or self.periodic[axis]

    def phase_along(self, axis: int) -> Field:
        return 0.0 if self.phase is None else self.phase[axis]

    def cuts_along(self, axis: int) -> Mask:
        return False if self.cuts is None else self.cuts[axis]

    @property
    def default_order(self) -> Order:
        if self.coin is not None:
            return "fixed"  # The other orders undo a coin that is its own inverse.
        return "alternating" if self.rule == "paper" else "symmetric"


@dataclass(frozen=True)
class Drive:
    """A continuous source: when the count of cycles reaches c, ψ[cells] += amplitudes · signal(c)."""

    cells: NDArray[np.integer[Any]]
    """Indices into the flattened ψ."""
    amplitudes: NDArray[np.complexfloating[Any, Any]]
    omega: float
    ramp: float
    start: int = 0
    spin: tuple[float, ...] | None = None
    """Its unit vector, for whoever shares it out between up and down. None is up."""

    def signal(self, cycles: NDArray[np.int64]) -> NDArray[np.complex128]:
        """exp(−iωc), switched on over the `ramp` cycles after `start` by a smootherstep."""
        age = cycles - self.start
        s = np.clip(age / self.ramp if self.ramp > 0 else age, 0.0, 1.0)
        return np.asarray(s**3 * (10 + s * (6 * s - 15)) * np.exp(-1j * self.omega * cycles), np.complex128)
