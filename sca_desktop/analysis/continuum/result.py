"""What refining a scene gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.continuum.estimates import Estimate, Estimates
from sca_desktop.scene import Scene


@dataclass(frozen=True, eq=False)
class Refinement:
    """The results on one size of cell, in the scene's units."""

    cell: float
    detectors: Mapping[str, float] = field(default_factory=dict)
    screens: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    energies: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    coincidences: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    purity: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Continuum:
    """A scene's results as Schrödinger's equation has them, in the scene's units and with error bars."""

    scene: Scene
    detectors: Mapping[str, Estimate]
    screens: Mapping[str, Estimates]
    energies: Estimates
    """Rising; empty unless states were asked for."""
    reached: bool
    """Whether every bar is within the tolerance."""
    method: str
    runs: tuple[Refinement, ...]
    """What the values were extrapolated from, coarsest first."""
    warnings: tuple[str, ...] = ()
    coincidences: Mapping[str, Mapping[str, Estimate]] = field(default_factory=dict)
    purity: Estimate | None = None
    """Both are of two particles."""

    def as_data(self) -> dict[str, Any]:
        """Plain lists and mappings, as `--json` prints them. Each number is a `value` and an `error`."""

        def row(estimates: Estimates) -> list[Any]:
            if estimates.value.ndim > 1:
                return [row(Estimates(*pair)) for pair in zip(estimates.value, estimates.error, strict=True)]
            return [vars(estimate) for estimate in estimates]

        found: dict[str, Any] = {"energies": row(self.energies)}
        if not len(self.energies):
            found = {
                "detectors": {name: vars(estimate) for name, estimate in self.detectors.items()},
                "screens": {name: row(estimates) for name, estimates in self.screens.items()},
            }
        if self.purity:
            pairs = {
                one: {other: vars(both) for other, both in row.items()}
                for one, row in self.coincidences.items()
            }
            found |= {"coincidences": pairs, "observables": {"purity": vars(self.purity)}}
        return found | {
            "reached": self.reached,
            "method": self.method,
            "cells": [run.cell for run in self.runs],
        }

    def __repr__(self) -> str:
        parts = [f"{name!r}: {estimate}" for name, estimate in self.detectors.items()]
        parts += [f"{name!r}: {points.value.size} points" for name, points in self.screens.items()]
        parts += map(str, self.energies)
        return f"<Continuum {', '.join(parts)}{'' if self.reached else '; tolerance not reached'}>"

    def _repr_png_(self) -> bytes:
        from sca_desktop.render import continuum_plots, plots_png

        return plots_png(continuum_plots(self))
