"""`converge`, and the generators that give its result ever tighter."""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from numbers import Real

import numpy as np

from sca_desktop.analysis.continuum.automaton import FinerAutomaton, FinerLevels
from sca_desktop.analysis.continuum.implicit import ImplicitLine
from sca_desktop.analysis.continuum.meaning import continuum_faults
from sca_desktop.analysis.continuum.method import Method
from sca_desktop.analysis.continuum.pairs import IndependentLines, PairSplitStep
from sca_desktop.analysis.continuum.refiner import Refiner
from sca_desktop.analysis.continuum.result import Continuum, Refinement
from sca_desktop.analysis.continuum.spectral import SplitStep
from sca_desktop.analysis.eigensolver import EigenstateError
from sca_desktop.analysis.states import check_near, spectrum_of
from sca_desktop.lattice import in_cells, inventory_of, scene_demands
from sca_desktop.scene import TOLERANCE, Scene, SceneError
from sca_desktop.simulation import (
    Progress,
    ProgressArgument,
    check_scene,
    count_of,
    issue_warnings,
    reporting,
)

USUAL_TOLERANCE, USUAL_BUDGET = 1e-3, 60.0


def converge(
    scene: Scene,
    tolerance: float = USUAL_TOLERANCE,
    *,
    budget: float = USUAL_BUDGET,
    states: int | None = None,
    near: float | None = None,
    only_automaton: bool = False,
    progress: ProgressArgument = None,
) -> Continuum:
    """The final readings of a scene's detectors and screens as Schrödinger's equation has them.

    With `states`, it gives so many energies instead: the lowest, or those nearest to `near`. It refines
    until each error bar is within `tolerance` of the value, the screen's peak or the largest energy. After
    `budget` seconds it stops with what it has, and warns. A scene with no continuum raises `SceneError`.
    With `only_automaton` no quicker method stands in, so its `runs` show how near the automaton comes.
    """
    check_scene(scene)
    check_limits(tolerance, budget)
    check_near(near)
    if states is None and near is not None:
        raise ValueError("near: is for energies; give their number as states")
    with reporting(progress) as reporter:
        result = final(
            refine_run(scene, tolerance, budget, reporter, None, only_automaton)
            if states is None
            else refine_states(scene, count_of("states", states, least=1), near, tolerance, budget, reporter)
        )
        if states is not None and "absorbing" in scene.grid.edge_per_axis:
            with suppress(EigenstateError):  # The scene's own cells may hold too few states.
                found = spectrum_of(scene, states, near, Progress(cancelled=reporter.cancelled)).warnings
                issue_warnings([fault for fault in found if fault.place == ("grid", "edges")])
    issue_warnings(result.warnings)
    return result


def check_limits(tolerance: object, budget: object) -> None:
    """Raises an error that names a tolerance or a budget that cannot be used."""
    for name, value, below in ("tolerance", tolerance, 1.0), ("budget", budget, None):
        if isinstance(value, bool) or not isinstance(value, Real):
            raise TypeError(f"{name}: must be a number, got {value!r}")
        if not float(value) > 0 or (below and float(value) >= below):
            raise ValueError(f"{name}: must be above 0{' and below 1' * bool(below)}, got {value}")


def check_continuum(scene: Scene) -> None:
    """Raises `SceneError` for a scene that is about the lattice itself."""
    if faults := continuum_faults(scene):
        raise SceneError(faults)


def final(results: Iterator[Continuum]) -> Continuum:
    """The last result of `refine_run` or `refine_states`."""
    return deque(results, maxlen=1)[0]


def refine_run(
    scene: Scene,
    tolerance: float = USUAL_TOLERANCE,
    budget: float = USUAL_BUDGET,
    progress: Progress | None = None,
    threads: int | None = None,
    only_automaton: bool = False,
    patient: bool = False,
) -> Iterator[Continuum]:
    """Yields the continuum's detectors and screens after each refinement, and issues no warnings.

    The first two results have no error bars. If the last has not `reached`, its `warnings` say why.
    If it is `patient`, the budget cannot end it before the third.
    """
    refiner = Refiner(tolerance, budget, progress or Progress(), patient)
    check_continuum(scene := scene.original)
    yield from refiner.refine(*refiner.aside(lambda _: _plan(scene, threads, only_automaton)))


def _plan(scene: Scene, threads: int | None, only_automaton: bool) -> tuple[list[Method], Refinement]:
    """The methods to try for a run, and its results with NaN for each."""
    demands, inventory = scene_demands(scene), inventory_of(in_cells(scene))
    screens = {
        name: np.full(one.plane.counts(one.spacing), np.nan)
        if one.plane
        else np.full(math.floor(math.dist(one.start, one.end) / one.spacing + TOLERANCE) + 1, np.nan)
        for name, one in inventory.screens.items()
    }
    quicker: list[type[Method]] = [ImplicitLine if scene.grid.axes == 1 else SplitStep]
    quicker = [IndependentLines, PairSplitStep] if scene.physics.particles == 2 else quicker
    methods = [] if only_automaton else [kind(scene, demands) for kind in quicker]
    blank = Refinement(math.nan, dict.fromkeys(inventory.detectors, math.nan), screens)
    if scene.physics.particles == 2:
        absorbing = {index for index, _ in inventory.sinks}
        passive = [name for name, index in inventory.detectors.items() if index not in absorbing]
        unknown = {name: dict.fromkeys(passive, math.nan) for name in passive}
        blank = replace(blank, coincidences=unknown, purity=math.nan)
    return [*methods, FinerAutomaton(scene, demands, threads)], blank


def refine_states(
    scene: Scene,
    count: int = 8,
    near: float | None = None,
    tolerance: float = USUAL_TOLERANCE,
    budget: float = USUAL_BUDGET,
    progress: Progress | None = None,
    patient: bool = False,
) -> Iterator[Continuum]:
    """Like `refine_run`, for the `count` lowest energies or those nearest to `near`."""
    refiner = Refiner(tolerance, budget, progress or Progress(), patient)
    check_continuum(scene := scene.original)
    method = refiner.aside(lambda _: FinerLevels(scene, scene_demands(scene), count, near))
    yield from refiner.refine([method], Refinement(math.nan, energies=np.full(count, np.nan)))
