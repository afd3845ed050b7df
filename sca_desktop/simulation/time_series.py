"""A run's readings over time: for programs and tables, and for the window's plots. It loads no numba."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice import inventory_of
from sca_desktop.simulation.observables import OBSERVABLES
from sca_desktop.simulation.observers import Recorder
from sca_desktop.simulation.pair_readings import Coincidences, named_pairs

if TYPE_CHECKING:
    from sca_desktop.simulation.core import Simulation

Topic = Literal[
    "coincidences",
    "entanglement",
    "detectors",
    "probability",
    "position",
    "position spread",
    "momentum",
    "momentum spread",
    "energy",
    "spin",
]

MOST_SAMPLES = 2048
_OBSERVABLE_OF: dict[Topic, tuple[str, str]] = {
    "entanglement": ("purity", "1 − purity"),
    "position": ("position", "⟨{}⟩"),
    "position spread": ("spread", "Δ{}"),
    "momentum": ("momentum", "⟨k{}⟩"),
    "momentum spread": ("momentum_spread", "Δk{}"),
    "energy": ("energy", "⟨E⟩"),
    "spin": ("spin", "⟨σ{}⟩"),
}
"""The observable behind each topic, and the name of its curve along an axis."""
_SMALL_GRID = 20_000
"""Up to this many cells, every topic is cheap enough to read whether or not it is wanted."""
_SAMPLES_OF_A_RUN, _SAMPLES_OF_A_SMALL_RUN = 200, 600
_TOO_FAINT = 1e-3
"""With less than this share of the probability left on the grid, its means say nothing."""


class Sample(NamedTuple):
    """What a run reads at one cycle."""

    cycle: int
    norm: float
    absorbed: float
    emitted: float
    detectors: Mapping[str, float]
    observables: Mapping[str, Any]
    coincidences: Coincidences | None = None
    """None unless there are two particles."""

    def has(self, topic: Topic) -> bool:
        if topic == "entanglement" and self.coincidences is None:
            return True
        return topic not in _OBSERVABLE_OF or _OBSERVABLE_OF[topic][0] in self.observables

    def curves(self, topic: Topic) -> Mapping[str, float] | None:
        """Its value for each of a topic's curves, or None if the topic was not read."""
        if topic == "detectors":
            return self.detectors
        if topic == "coincidences":
            return named_pairs(self.coincidences or {})
        if topic == "probability":
            return {"on the grid": self.norm, "absorbed": self.absorbed, "emitted": self.emitted}
        name, label = _OBSERVABLE_OF[topic]
        if name not in self.observables:
            return None
        values = np.atleast_1d(self.observables[name]).tolist()
        seen = 1.0 if self.norm > _TOO_FAINT * min(self.norm + self.absorbed, 1.0) else math.nan
        if topic == "entanglement":
            return {label: seen * (1 - values[0])}
        if self.coincidences is not None and len(values) == 2:
            label = label if "k" in label else label.format("x{}")
            return {label.format(which): seen * value for which, value in zip("₁₂", values, strict=True)}
        axes = [""] if len(values) == 1 and "k" in label else list("xyz")
        return {label.format(axis): seen * value for axis, value in zip(axes, values, strict=False)}


def sample_of(
    simulation: "Simulation", observables: Collection[str] = (), in_lattice_units: bool = False
) -> Sample:
    """The run's readings now, with only the named observables, which cost more than the rest.

    One `in_lattice_units` is for a plot, and has the detectors' shares.
    """
    budget = simulation.norm, simulation.absorbed, simulation.emitted
    return Sample(
        simulation.cycle,
        *budget,
        simulation.shares if in_lattice_units else simulation.detectors,
        simulation.measure_means(observables, in_lattice_units),
        simulation.coincidences if simulation.scene_in_cells.physics.particles == 2 else None,
    )


def sample_for(simulation: "Simulation", topics: Collection[Topic]) -> Sample:
    """The run's readings now in lattice units, with at least these topics."""
    wanted = [name for topic, (name, _) in _OBSERVABLE_OF.items() if topic in topics]
    sample = sample_of(simulation, OBSERVABLES if _is_small(simulation) else wanted, in_lattice_units=True)
    if "spin" in topics:  # Without spin there is none, and yet it has been read.
        return sample._replace(observables={"spin": [], **sample.observables})
    return sample


def observable_columns(observables: Mapping[str, Any]) -> dict[str, float]:
    """Observables as a table's columns, such as `position_x` and `energy`."""
    columns: dict[str, float] = {}
    axes = "12" if "purity" in observables else "xyz"
    for name, value in observables.items():
        if isinstance(value, list):
            columns |= {f"{name}_{axis}": part for axis, part in zip(axes, value, strict=False)}
        else:
            columns[name] = value
    return columns


class TimeSeries(Recorder[Sample]):
    """An observer that records the detectors, the budget of probability and the observables as arrays.

    The first axis of each array is that of `time`. Without `observables` it is several times quicker.
    """

    def __init__(
        self,
        *,
        every: float | None = None,
        at: Iterable[float] | None = None,
        in_cycles: bool = False,
        observables: bool = True,
    ) -> None:
        names = OBSERVABLES if observables else ()
        super().__init__(lambda run: sample_of(run, names), every=every, at=at, in_cycles=in_cycles)

    @property
    def norm(self) -> NDArray[np.float64]:
        """The probability on the grid."""
        return np.array([sample.norm for sample in self.values])

    @property
    def absorbed(self) -> NDArray[np.float64]:
        """The probability that has been taken."""
        return np.array([sample.absorbed for sample in self.values])

    @property
    def emitted(self) -> NDArray[np.float64]:
        """The net probability that emitters have added."""
        return np.array([sample.emitted for sample in self.values])

    @property
    def detectors(self) -> dict[str, NDArray[np.float64]]:
        """Each detector's readings, by name."""
        return _by_name([sample.detectors for sample in self.values])

    @property
    def coincidences(self) -> dict[str, dict[str, NDArray[np.float64]]]:
        """For two particles, `[A][B]` is the chance of one in detector A and the other in B."""
        rows = [sample.coincidences or {} for sample in self.values]
        return {name: _by_name([row.get(name, {}) for row in rows]) for name in (rows[-1] if rows else ())}

    @property
    def observables(self) -> dict[str, NDArray[np.float64]]:
        """Each observable, by name. Those with a value per axis are indexed [time, axis]."""
        return _by_name([sample.observables for sample in self.values])

    def _repr_png_(self) -> bytes | None:
        from sca_desktop.render import series_png

        return series_png(self) if self.values else None


def _by_name(rows: list[Mapping[str, Any]]) -> dict[str, NDArray[np.float64]]:
    return {name: np.array([row.get(name, np.nan) for row in rows]) for name in (rows[-1] if rows else ())}


@dataclass(frozen=True, eq=False)
class Samples:
    """A run's readings so far in lattice units, for plots. Safe to hand to another thread."""

    taken: tuple[Sample, ...] = ()
    stride: int = 2
    """The cycles between two samples."""

    def of(self, topic: Topic) -> tuple[NDArray[np.float64], dict[str, NDArray[np.float64]]]:
        """The cycles, and the values by name. NaN marks a stretch in which nothing was read."""
        rows = [(one.cycle, row) for one in self.taken if (row := one.curves(topic)) is not None]
        cycles = np.array([cycle for cycle, _ in rows], float)
        gaps = np.flatnonzero(np.diff(cycles) > 2 * self.stride) + 1
        series = _by_name([row for _, row in rows])
        return np.insert(cycles, gaps, np.nan), {
            name: np.insert(values, gaps, np.nan) for name, values in series.items()
        }


class PlotSeries(Recorder[Sample]):
    """The time series behind the window's plots. It reads only the `wanted` topics, and stays bounded."""

    def __init__(self, sparseness: int = 1) -> None:
        """Samples are `sparseness` times further apart than usual."""
        super().__init__(self._sample)
        self._sparseness = sparseness
        self.wanted: frozenset[Topic] = frozenset()
        """With none it costs nothing."""

    def due(self, simulation: "Simulation", cycle: int) -> int | None:
        stride = self._stride(simulation)
        return -(-cycle // stride) * stride if self.wanted else None

    def observe(self, simulation: "Simulation") -> None:
        super().observe(simulation)
        if len(self._moments) > MOST_SAMPLES:
            stride = self._stride(simulation)
            self._moments = [moment for moment in self._moments if moment[0] % stride == 0][:MOST_SAMPLES]

    def readings(self, simulation: "Simulation") -> Samples | None:
        """The samples up to the run's cycle; None while nothing is wanted."""
        if not self.wanted:
            return None
        taken = self.values if simulation.cycle else []
        if not taken or not self._is_complete(taken[-1], simulation):
            # So that a paused run has values to show. It is not kept, as it may be off the beat.
            taken = [*(one for one in taken if one.cycle < simulation.cycle), self._sample(simulation)]
        return Samples(tuple(taken), self._stride(simulation))

    def _is_complete(self, sample: Sample, simulation: "Simulation") -> bool:
        same_detectors = sample.detectors.keys() == inventory_of(simulation.scene_in_cells).detectors.keys()
        return same_detectors and all(map(sample.has, self.wanted))

    def _sample(self, simulation: "Simulation") -> Sample:
        return sample_for(simulation, self.wanted)

    def _stride(self, simulation: "Simulation") -> int:
        """The cycles between two samples. Even, because the rule repeats every two cycles.

        It doubles whenever a run goes on for too many samples.
        """
        samples = _SAMPLES_OF_A_SMALL_RUN if _is_small(simulation) else _SAMPLES_OF_A_RUN
        first = 2 * max(round((simulation.last_cycle or 2000) / samples / 2), 1)
        return self._sparseness * first << (simulation.cycle // (first * MOST_SAMPLES)).bit_length()


def _is_small(simulation: "Simulation") -> bool:
    return math.prod(simulation.domain.size) <= _SMALL_GRID
