"""How cells and cycles stand to a scene's own units."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sca_desktop.scene.errors import Fault

MASS = "masses"
"""The unit of a medium's mass, which the lattice holds as a θ."""
THETA = "rad"
EMITTER_RATE = 1e-3
"""In lattice units, the probability per cycle that an amplitude of 1 sends into free space."""
SHEET = "rad/cycle × cells"


def kinetic_term(theta: Any) -> Any:
    """ω/k² of a long wave in the `symmetric` order, which the finite step makes a little more than θ."""
    return np.tan(2 * theta) / 2


def theta_for(kinetic: Any) -> Any:
    """The θ at which a long wave has ω = `kinetic` · k²."""
    return np.arctan(2 * kinetic) / 2


@dataclass(frozen=True)
class Scale:
    """The lattice that stands in for a scene: its cell and its step, in the scene's units.

    The default is that of a scene in lattice units, run as it is written.
    """

    size: tuple[int, ...] = ()
    """The cells along each axis; empty for the default."""
    cell: float = 1.0
    time_step: float = 1.0
    origin: tuple[float, ...] = (0.0, 0.0, 0.0)
    """The centre of the first cell."""
    edge_gaps: tuple[float, ...] = (0.5, 0.5, 0.5)
    """For each axis, the cells from the outermost centres to the edge."""
    hbar: float = 1.0
    kinetic: float = 1.0
    """ħ/2m."""
    flux_quantum: float = 1.0
    """h/q, with the sign of the charge; infinite for none."""
    highest_potential: float = math.inf
    """In rad/cycle. Anything above it is a wall to the wave, and is cut down so that it does not wrap."""
    for_extrapolation: bool = False
    """Whether edges are sampled so that the error hardly depends on where they lie within a cell."""
    shortest_wavelength: float | None = field(default=None, compare=False)
    """What the cell was chosen for, in the scene's units."""
    warnings: tuple[Fault, ...] = field(default=(), compare=False)

    @property
    def scaled(self) -> bool:
        """Whether the lattice is only a method, and not the scene's own."""
        return bool(self.size)

    @property
    def theta(self) -> float:
        """The θ of free space, if it is `scaled`."""
        return float(self.to_lattice(self.kinetic, THETA))

    def factor(self, unit: str) -> float:
        """What one of a lattice `unit` is in the scene's units; 1 for a unit that has no dimension."""
        cell, step = self.cell, self.time_step
        return {
            "cells": cell,
            "cycles": step,
            "rad/cycle": self.hbar / step,
            "rad/cell": 1 / cell,
            "1/cycle": 1 / step,
            "cells/cycle": cell / step,
            "h/q per cell": self.flux_quantum / cell**2,
            "h/q": self.flux_quantum
            if math.isinf(self.flux_quantum)
            else math.copysign(1, self.flux_quantum),
            SHEET: self.hbar * cell / step,
        }.get(unit, 1.0)

    def to_lattice(self, value: Any, unit: str) -> Any:
        """A number or an array in the scene's units, as one in the lattice `unit`."""
        if unit == MASS:  # One that is not positive stays so, to be refused.
            value, unit = self.kinetic / np.where(value > 0, value, -np.inf), THETA
        if unit == THETA and self.scaled:
            return theta_for(value * self.time_step / self.cell**2)
        return value / self.factor(unit)

    def to_cells(self, point: tuple[Any, ...]) -> tuple[Any, ...]:
        """A place in the scene's units, as coordinates of cells."""
        return tuple((at - origin) / self.cell for at, origin in zip(point, self.origin, strict=False))

    def from_cells(self, point: tuple[Any, ...]) -> tuple[Any, ...]:
        """Coordinates of cells, as a place in the scene's units."""
        return tuple(origin + at * self.cell for at, origin in zip(point, self.origin, strict=False))

    def screen_factor(self, axes: int) -> float:
        """From Σ|ψ|² over the cycles to ∫ density dt, for a screen whose ends have so many coordinates."""
        return self.time_step / self.cell**axes


AS_WRITTEN = Scale()
