"""Solving a scene on ever finer cells, until the error bars are small enough or the time is up."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from sca_desktop.analysis.continuum.estimates import Estimate, Estimates
from sca_desktop.analysis.continuum.extrapolation import Values, extrapolated
from sca_desktop.analysis.continuum.method import Method, Unsuitable
from sca_desktop.analysis.continuum.result import Continuum, Refinement
from sca_desktop.analysis.eigensolver import EigenstateError
from sca_desktop.lattice import stepped_size
from sca_desktop.scene import SceneError
from sca_desktop.simulation import Cancelled, Progress

Result = TypeVar("Result")

_ALWAYS_ENOUGH = 1e-7
"""Of the probability."""
_FAINTEST_ON_A_LINE = 1e-12
_CLEAR = 3
"""A reading of so many times its bar is not nothing."""
_ROUNDING = 1e-9
_SMALLEST_RATIO = 1.15
_POLL_SECONDS = 0.01
_QUICK_SECONDS = 0.5
"""A shorter run is mostly set-up, and tells little of the next."""
_NEIGHBOURS, _SHARE_OF_WIDEST = 2, 0.1


class Refiner:
    """The refinement of one scene. Iterating gives a result after each run, and the last is final."""

    def __init__(self, tolerance: float, budget: float, progress: Progress, patient: bool = False) -> None:
        """A `patient` one overruns its budget until it has runs enough for an error bar."""
        self._untimed_runs = 3 if patient else 0
        self._tolerance, self._budget, self._progress = tolerance, budget, progress
        self._began, self._steps = time.monotonic(), 0

    def refine(self, methods: Sequence[Method], blank: Refinement) -> Iterator[Continuum]:
        """Uses the first of the `methods` that suits. `blank` names the results, with NaN for each."""
        for method in methods:
            try:
                yield from self._refine(method, blank)
            except Unsuitable:
                continue
            self._progress.report(1.0)
            return

    def _refine(self, method: Method, blank: Refinement) -> Iterator[Continuum]:
        runs: list[Refinement] = []
        cell, cause = method.first_cell, f"in the budget of {self._budget:g} s"
        result = replace(self._judged(method, [blank])[0], runs=())
        share = math.inf
        while not result.reached:
            began = time.monotonic()
            try:
                scale = method.scale(cell)
                if method.cells_of(scale) > method.most_cells:
                    cause = f"on up to {method.most_cells:,} cells"
                    break
                runs.append(self.aside(partial(method.solve, scale), in_time=len(runs) >= self._untimed_runs))
            except Cancelled:
                self._progress.check()
                break
            except (SceneError, EigenstateError, MemoryError) as error:
                if not runs:
                    raise
                cause = f"as finer cells fail ({str(error) or 'out of memory'})"
                break
            seconds, self._steps = time.monotonic() - began, self._steps + 1
            result, share = self._judged(method, runs)
            result = replace(result, warnings=tuple(map(str, scale.warnings)))
            yield result
            fitting = (max(self._left(), 0) / seconds / 1.2) ** (1 / method.cost_order)
            # The first run may have waited for the compiler, and only a third one gives a bar.
            hurried = seconds >= _QUICK_SECONDS and len(runs) >= max(self._untimed_runs, 2)
            ratio = min(method.ratio, fitting) if hurried else method.ratio
            if ratio < _SMALLEST_RATIO and len(runs) > 2:
                break
            cell = method.finer(scale.cell, max(ratio, _SMALLEST_RATIO))
        if not result.reached:
            state = "there is no error bar yet"
            if math.isfinite(share):
                state = f"the widest error bar is {share:.3g} times what it allows"
            warning = f"continuum: the tolerance of {self._tolerance:g} was not reached {cause}; {state}"
            yield replace(result, warnings=(*result.warnings, warning))
        elif not runs:
            yield result

    def _left(self) -> float:
        return self._budget - (time.monotonic() - self._began)

    def aside(self, work: Callable[[Progress], Result], in_time: bool = False) -> Result:
        """Does the work in a thread, as building a lattice or factoring a matrix cannot be interrupted.

        Once it is cancelled, or not done `in_time`, nobody waits for it, and it ends at its next check.
        """
        ended = False
        inner = Progress(cancelled=lambda: ended)
        pool = ThreadPoolExecutor(1, "sca-continuum")
        try:
            future = pool.submit(work, inner)
            while not wait([future], _POLL_SECONDS).done:
                if in_time and self._left() < 0:
                    raise Cancelled
                spent = (time.monotonic() - self._began) / self._budget
                self._progress.report(min(max(spent, 1 - 0.85**self._steps), 1.0))
            self._progress.check()
            return future.result()
        finally:
            ended = True
            pool.shutdown(wait=False)

    def _judged(self, method: Method, runs: list[Refinement]) -> tuple[Continuum, float]:
        """The result of some runs, and its widest bar over what the tolerance allows."""
        cells, last, shares = [run.cell for run in runs], runs[-1], [0.0]

        def estimates(rows: list[Values], floor: float, lowest: float = 0.0) -> Estimates:
            value, error = extrapolated(cells, rows, method.slowest)
            largest = float(np.abs(value).max(initial=0.0))
            error = np.fmax(error, _ROUNDING * largest + floor / 100)
            allowed = max(self._tolerance * largest, floor, 1e-300)
            shares.append(float(error.max(initial=0.0)) / allowed if math.isfinite(largest) else math.inf)
            return Estimates(np.maximum(value, lowest), error)

        def reading(name: str) -> Estimate:
            rows = [np.array([run.detectors[name]]) for run in runs]
            value, error = extrapolated(cells, rows, method.slowest)
            # A line is cheap enough to follow deep tunnelling to the tolerance.
            clear = len(stepped_size(method.scene)) == 1 and value[0] > _CLEAR * error[0]
            return estimates(rows, _FAINTEST_ON_A_LINE if clear else _ALWAYS_ENOUGH)[0]

        detectors = {name: reading(name) for name in last.detectors}
        # What a screen would show if so little of the probability were spread over the grid all along.
        faint = _ALWAYS_ENOUGH * method.scene.run.length / math.prod(method.scene.grid.size)
        screens = {
            name: _widened(estimates([run.screens[name].ravel() for run in runs], faint), pattern.shape)
            for name, pattern in last.screens.items()
        }
        # Levels that are all 0, as in a ring, are judged against the lowest of a box of the grid's size.
        box = (
            method.scene.units.hbar
            * method.scale(method.first_cell).kinetic
            / max(method.scene.grid.size) ** 2
        )
        levels = estimates([run.energies for run in runs], 1e-5 * box, -math.inf)
        rising = np.argsort(levels.value, kind="stable")
        energies = Estimates(levels.value[rising], levels.error[rising])
        # Like the points of a screen, coincidences are judged against the highest.
        pairs = [(one, other) for one, row in last.coincidences.items() for other in row]
        rows = [np.array([run.coincidences[one][other] for one, other in pairs]) for run in runs]
        chances = iter(estimates(rows, _ALWAYS_ENOUGH))
        coincidences = {
            one: {other: next(chances) for other in row} for one, row in last.coincidences.items()
        }
        purity = None if last.purity is None else estimates([np.array([run.purity]) for run in runs], 0.0)[0]
        share = max(shares)
        found = Continuum(method.scene, detectors, screens, energies, share <= 1, method.name, tuple(runs))
        return replace(found, coincidences=coincidences, purity=purity), share


def _widened(screen: Estimates, shape: tuple[int, ...]) -> Estimates:
    """Along a pattern the runs agree by chance at some points, so each bar heeds those round it."""
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(screen.error.reshape(shape), _NEIGHBOURS, "edge"), (2 * _NEIGHBOURS + 1,) * len(shape)
    )
    widest = screen.error.max(initial=0.0, where=np.isfinite(screen.error))
    nearby = windows.reshape(*shape, -1).max(axis=-1)
    return Estimates(screen.value.reshape(shape), np.maximum(nearby, _SHARE_OF_WIDEST * widest))
