"""Readings of a run over time, at cycles that do not depend on its speed. Importing this loads no numba."""

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import inventory_of

if TYPE_CHECKING:
    from sca_desktop.simulation.core import Experiment
    from sca_desktop.simulation.observables import EnergyMeter

Topic = Literal[
    "detectors", "probability", "position", "position spread", "momentum", "momentum spread", "energy"
]
Row = dict[Topic, Mapping[str, float]]

MOST_SAMPLES = 2048
_SMALL_GRID = 20_000
"""Up to this many cells, every topic is cheap enough to read whether or not it is wanted."""
_SAMPLES_OF_A_RUN, _SAMPLES_OF_A_SMALL_RUN = 200, 600
_TOO_FAINT = 1e-3
"""With less than this share of the probability left on the grid, its means say nothing."""


class Sample(NamedTuple):
    cycle: int
    row: Row
    """In lattice units."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Safe to hand to another thread."""

    taken: tuple[Sample, ...] = ()
    stride: int = 2

    def of(self, topic: Topic) -> tuple[NDArray[np.float64], dict[str, NDArray[np.float64]]]:
        """The cycles, and the values by name. NaN marks a stretch in which nothing was read."""
        rows = [(cycle, row[topic]) for cycle, row in self.taken if topic in row]
        cycles = np.array([cycle for cycle, _ in rows], float)
        gaps = np.flatnonzero(np.diff(cycles) > 2 * self.stride) + 1
        series = {
            name: np.insert([values.get(name, np.nan) for _, values in rows], gaps, np.nan)
            for name in (rows[-1][1] if rows else ())
        }
        return np.insert(cycles, gaps, np.nan), series


class Logbook:
    """It follows the run's cycle: later samples are hidden, and stepping over a stretch reads it anew."""

    def __init__(self, sparseness: int = 1) -> None:
        """Samples are `sparseness` times further apart than usual."""
        self._sparseness = sparseness
        self.wanted: frozenset[Topic] = frozenset()
        """With none it costs nothing."""
        self._samples: list[Sample] = []
        self._energy: EnergyMeter | None = None

    def advance(self, experiment: "Experiment", cycles: int) -> None:
        """Steps the run."""
        end = experiment.cycle + cycles
        if experiment.cycle == 0:
            self._samples[: self._count_to(0)] = [self._now(experiment)] if self.wanted else []
        while experiment.cycle < end:
            stride, first = self._stride(experiment), self._count_to(experiment.cycle)
            due = (experiment.cycle // stride + 1) * stride if self.wanted else end + 1
            try:
                experiment.step(min(due, end) - experiment.cycle)
            finally:
                del self._samples[first : self._count_to(experiment.cycle)]
            if due <= end:
                self._samples.insert(first, self._now(experiment))
                self._thin(self._stride(experiment))

    def readings(self, experiment: "Experiment") -> Samples | None:
        """Up to the run's cycle; None while nothing is wanted."""
        if not self.wanted:
            self._energy = None
            return None
        taken = self._samples[: self._count_to(experiment.cycle)] if experiment.cycle else []
        if not taken or not self._is_complete(taken[-1].row, experiment):
            # So that a paused run has values to show. It is not kept, as it may be off the beat.
            taken = [*(one for one in taken if one.cycle < experiment.cycle), self._now(experiment)]
        return Samples(tuple(taken), self._stride(experiment))

    def _is_complete(self, row: Row, experiment: "Experiment") -> bool:
        return (
            self.wanted <= row.keys()
            and row["detectors"].keys() == inventory_of(experiment.scene).detectors.keys()
        )

    def _now(self, experiment: "Experiment") -> Sample:
        return Sample(experiment.cycle, self._read(experiment))

    def _stride(self, experiment: "Experiment") -> int:
        return self._sparseness * _usual_stride(experiment)

    def _count_to(self, cycle: int) -> int:
        return bisect.bisect_right(self._samples, cycle, key=lambda sample: sample.cycle)

    def _thin(self, stride: int) -> None:
        if len(self._samples) > MOST_SAMPLES:
            on_beat = [sample for sample in self._samples if sample.cycle % stride == 0]
            self._samples = on_beat[:MOST_SAMPLES]

    def _read(self, experiment: "Experiment") -> Row:
        from sca_desktop.simulation import observables  # loads numba

        norm, absorbed = experiment.norm, experiment.absorbed
        budget = {"on the grid": norm, "absorbed": absorbed, "emitted": experiment.emitted}
        row: Row = {"detectors": experiment.detectors, "probability": budget}
        topics = set(get_args(Topic) if _is_small(experiment) else self.wanted) - row.keys()
        waves = experiment.waves() if topics else []
        seen = 1.0 if norm > _TOO_FAINT * min(norm + absorbed, 1.0) else math.nan

        def file(mean: Topic, spread: Topic, names: list[str], found: list[observables.Moments]) -> None:
            row[mean] = {f"⟨{name}⟩": seen * one.mean for name, one in zip(names, found, strict=False)}
            row[spread] = {f"Δ{name}": seen * one.spread for name, one in zip(names, found, strict=False)}

        if topics & {"position", "position spread"}:
            found = observables.positions(waves, experiment.domain)
            file("position", "position spread", ["x", "y", "z"], found)
        if topics & {"momentum", "momentum spread"}:
            names = ["k"] if experiment.domain.axes == 1 else ["kx", "ky", "kz"]
            file("momentum", "momentum spread", names, observables.wave_numbers(waves))
        if "energy" in topics:
            self._energy = self._energy or observables.EnergyMeter()
            energy = self._energy.read(waves, experiment.scene.physics, experiment.cycle)
            row["energy"] = {"⟨E⟩": seen * energy}
        return row


def _is_small(experiment: "Experiment") -> bool:
    return math.prod(experiment.scene.grid.size) <= _SMALL_GRID


def _usual_stride(experiment: "Experiment") -> int:
    """Even, as the rule repeats every two cycles. It doubles whenever a run goes on for too many samples."""
    samples = _SAMPLES_OF_A_SMALL_RUN if _is_small(experiment) else _SAMPLES_OF_A_RUN
    first = 2 * max(round((experiment.scene.run.cycles or 2000) / samples / 2), 1)
    return first << (experiment.cycle // (first * MOST_SAMPLES)).bit_length()
