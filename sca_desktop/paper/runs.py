"""Runs of the product, recorded once and shared among the figures."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, TypeVarTuple, cast

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.scene import SCENES, Scene, load_scene
from sca_desktop.simulation import Recorder, Simulation

Reals = NDArray[np.float64]
_Result = TypeVar("_Result")
_Arguments = TypeVarTuple("_Arguments")

STILLS = 6
"""How many moments of a run a figure shows, the first and the last included."""


@dataclass(frozen=True, eq=False)
class Film:
    """A run's state at regular intervals, and its screens and lattice at the end."""

    scene: Scene
    cycles: NDArray[np.int64]
    psi: NDArray[np.complex128]
    """Indexed [frame, y, x]."""
    screens: Mapping[str, Reals]
    fields: Fields

    @property
    def probability(self) -> Reals:
        return np.asarray(self.psi.real**2 + self.psi.imag**2)

    def frame_at(self, cycle: float) -> int:
        return int(np.abs(self.cycles - cycle).argmin())


def paper_scene(name: str) -> Scene:
    # By its path, so that a file of the same name in the working folder cannot stand in for it.
    return load_scene(SCENES / "paper" / f"{name}.json")


def record(scene: Scene, every: int, cycles: int | None = None) -> Film:
    """Runs a scene for `cycles`, or for its own length, and keeps the state each `every` cycles."""
    simulation, states = Simulation(scene), Recorder(lambda run: run.psi, every=every)
    simulation.advance((scene.run.cycles if cycles is None else cycles) // every * every, [states])
    end = simulation.snapshot()
    return Film(scene, states.cycles, np.array(states.values), end.screens, end.fields())


def record_stills(scene: Scene) -> Film:
    return record(scene, scene.run.cycles // (STILLS - 1))


def _shipped_stills(name: str) -> Film:
    return record_stills(paper_scene(name))


def _shipped_film(name: str, every: int, cycles: int | None) -> Film:
    return record(paper_scene(name), every, cycles)


class Runs:
    """A cache of measurements, by function and arguments, that the figures share."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def once(self, measure: Callable[[*_Arguments], _Result], *arguments: *_Arguments) -> _Result:
        key = (measure, arguments)
        if key not in self._results:
            self._results[key] = measure(*arguments)
        return cast("_Result", self._results[key])

    def film(self, name: str, every: int, cycles: int | None = None) -> Film:
        return self.once(_shipped_film, name, every, cycles)

    def stills(self, name: str) -> Film:
        return self.once(_shipped_stills, name)
