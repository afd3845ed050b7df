"""`sweep`: a sweep for programs, with its results as arrays."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis.continuum.api import USUAL_BUDGET, USUAL_TOLERANCE, check_continuum, check_limits
from sca_desktop.analysis.continuum.estimates import Estimates
from sca_desktop.analysis.sweeps.cluster import run_on_cluster
from sca_desktop.analysis.sweeps.local import run_locally
from sca_desktop.analysis.sweeps.plan import (
    PointResult,
    Range,
    SweepPlan,
    as_coincidences,
    continuum_values,
    detector_names,
    detector_values,
    stacked,
)
from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.scene import Scene
from sca_desktop.simulation import ProgressArgument, check_scene, issue_warnings, pair_name, reporting


@dataclass(frozen=True, eq=False)
class SweptContinuum:
    """The continuum's values at each point of a sweep, as arrays with an axis for each parameter."""

    detectors: dict[str, Estimates]
    screens: dict[str, Estimates]
    reached: NDArray[np.bool_]
    coincidences: dict[str, dict[str, Estimates]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult:
    """What a sweep gave. Each array has an axis for each parameter, in order; NaN marks a failed point."""

    plan: SweepPlan
    points: Mapping[int, PointResult]

    @property
    def parameters(self) -> dict[str, NDArray[np.float64]]:
        """The values of each parameter, by name."""
        return {varied.name: np.array(varied.values) for varied in self.plan.ranges}

    @cached_property
    def detectors(self) -> dict[str, NDArray[np.float64]]:
        """Each detector's final reading, by name."""
        names = detector_names(self.points) or inventory_of(in_cells(self.plan.scene)).detectors
        return {name: detector_values(self.plan, self.points, name) for name in names}

    @cached_property
    def coincidences(self) -> dict[str, dict[str, NDArray[np.float64]]]:
        """For two particles, `[A][B]` is the final chance of one in detector A and the other in B."""
        rows = {index: point.coincidences for index, point in self.points.items()}
        return {
            name: stacked(self.plan, {index: row.get(name, {}) for index, row in rows.items()})
            for name in next(filter(None, rows.values()), ())
        }

    @cached_property
    def screens(self) -> dict[str, NDArray[np.float64]]:
        """Each screen's pattern along a last axis, by name. NaN pads one that is shorter than the rest."""
        return stacked(self.plan, {index: point.screens for index, point in self.points.items()})

    @cached_property
    def observables(self) -> dict[str, NDArray[np.float64]]:
        """If they were asked for, the final observables. Those with a value per axis have a last axis."""
        return stacked(self.plan, {index: point.observables for index, point in self.points.items()})

    @cached_property
    def continuum(self) -> SweptContinuum | None:
        """If they were asked for, the values of Schrödinger's equation with their error bars."""
        if not self.plan.converge:
            return None
        reached = np.zeros(self.plan.shape, bool)
        reached.flat[[index for index, point in self.points.items() if point.continuum.get("reached")]] = True
        detectors, screens = (
            continuum_values(self.plan, self.points, kind) for kind in ("detectors", "screens")
        )
        named, names = (
            continuum_values(self.plan, as_coincidences(self.points), "detectors"),
            self.coincidences,
        )
        pairs = {
            one: {other: named.get(pair_name(one, other)) or named[pair_name(other, one)] for other in names}
            for one in names
        }
        return SweptContinuum(detectors, screens, reached, pairs)

    @property
    def messages(self) -> list[str]:
        """A line for each point that failed, and for the first point with each kind of warning."""
        known: set[str] = set()
        return [
            line for index in sorted(self.points) for line in self.plan.messages(self.points[index], known)
        ]

    def __repr__(self) -> str:
        return f"<SweepResult over {list(self.parameters)}, shape {self.plan.shape}: {list(self.detectors)}>"

    def _repr_png_(self) -> bytes | None:
        from sca_desktop.render import sweep_png

        return sweep_png(self.plan, self.points) if self.detectors and len(self.plan.ranges) <= 2 else None


def sweep(
    scene: Scene,
    parameters: Mapping[str, Iterable[float]],
    *,
    observables: bool = False,
    converge: bool | float = False,
    budget: float = USUAL_BUDGET,
    scheduler: str | None = None,
    progress: ProgressArgument = None,
) -> SweepResult:
    """Runs a scene to its end for every combination of the values of some parameters.

    It uses this machine's cores, or the workers of the Dask `scheduler` at an address. A point that fails
    gives NaN and a `SceneWarning`, and the rest go on. With `converge`, True or a tolerance, each point also
    gets its continuum's values, within `budget` seconds.
    """
    check_scene(scene)
    if not isinstance(parameters, Mapping) or not parameters:
        raise TypeError(f"parameters: must map one name or more to their values, got {parameters!r}")
    ranges = tuple(Range.of(name, values) for name, values in parameters.items())
    limits = None
    if converge is not False and converge is not None:
        check_limits(*(limits := (USUAL_TOLERANCE if converge is True else converge, budget)))
        check_continuum(scene)
    plan, points = SweepPlan(scene, ranges, screens=True, observables=observables, converge=limits), {}
    with reporting(progress) as reporter:
        indices = range(plan.size)
        stream = (
            run_on_cluster(plan, indices, scheduler) if scheduler else run_locally(plan, indices, reporter)
        )
        with closing(stream):
            for point in stream:
                points[point.index] = point
                reporter.report(len(points) / plan.size)
    result = SweepResult(plan, points)
    issue_warnings(result.messages)
    return result
