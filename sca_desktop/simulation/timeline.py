"""A run that can go back. Importing this loads no numba.

It logs what was done to the run, and keeps checkpoints. Any cycle is reached by replaying the log from the
checkpoint before it, or from the start. The state at a cycle includes all that was done at that cycle.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from sca_desktop.lattice import needs_restart, same_experiment, same_setup
from sca_desktop.scene import Region, Scene
from sca_desktop.simulation.measurement import Measurement
from sca_desktop.simulation.observers import Observer

if TYPE_CHECKING:
    from sca_desktop.simulation.checkpoint import Checkpoint
    from sca_desktop.simulation.core import Simulation

BUDGET = 256 << 20
"""Bytes of checkpoints."""
MOST_CHECKPOINTS = 128
MOST_EVENTS = 2000
"""Beyond this the older half of the log is forgotten, and with it that part of the run."""
# Checkpoints are this many cell-cycles apart, within limits, so that they cost little beside the stepping.
_WORK_BETWEEN, _CLOSEST, _FARTHEST = 1 << 23, 384, 1024


@dataclass(frozen=True, eq=False)
class Edit:
    """A change of the scene at one cycle of the run."""

    cycle: int
    scene: Scene
    felt: bool = True
    """Whether it changed the experiment, and not only a name or a note."""

    def apply(self, simulation: "Simulation") -> None:
        simulation.update(self.scene)


@dataclass(frozen=True, eq=False)
class TimelineStatus:
    """What a timeline holds, safe to hand to another thread."""

    earliest: int = 0
    furthest: int = 0
    events: tuple[Edit | Measurement, ...] = ()
    before_an_edit: bool = False
    """Whether the run is at a moment when the scene was not yet what it is now."""
    first_scene: Scene | None = None
    """What the run began with, unless its start has been forgotten."""

    @property
    def mixed(self) -> bool:
        """Whether the run began in one set-up and goes on in another."""
        return any(isinstance(event, Edit) and event.felt for event in self.events)


class _Kept(NamedTuple):
    """A checkpoint, with its place in the log."""

    cycle: int
    events: int
    """How many of the log's events it includes."""
    checkpoint: "Checkpoint"


class Timeline(Observer):
    """A run that can go back. It takes over a simulation that is at its start."""

    def __init__(self, simulation: "Simulation", budget: int = BUDGET) -> None:
        self.simulation, self._budget = simulation, budget
        self._forget_all()

    def _forget_all(self) -> None:
        self.scene = self.simulation.scene_in_cells
        """As the last edit left it."""
        self._first_scene: Scene | None = self.scene
        self._events: list[Edit | Measurement] = []
        self._kept: list[_Kept] = []
        self._done = self._furthest = self._checkpoint_bytes = 0
        self._spacing = min(max(_WORK_BETWEEN // math.prod(self.scene.grid.size), _CLOSEST), _FARTHEST)

    @property
    def cycle(self) -> int:
        return self.simulation.cycle

    @property
    def earliest(self) -> int:
        if self._first_scene:
            return 0
        return self._kept[0].cycle if self._kept else self.cycle

    @property
    def nbytes(self) -> int:
        return sum(kept.checkpoint.nbytes for kept in self._kept)

    def course(self) -> TimelineStatus:
        ahead = any(isinstance(event, Edit) for event in self._events[self._done :])
        return TimelineStatus(self.earliest, self._furthest, tuple(self._events), ahead, self._first_scene)

    def restart(self, scene: Scene) -> None:
        self.simulation.restart(scene)
        self._forget_all()

    def rewind(self) -> None:
        """Goes to the start of the latest scene's own run, keeping the checkpoints if they are of that."""
        if self._events:
            self.restart(self.scene)
        else:
            self.jump_towards(0)

    def start_over(self) -> None:
        """Goes back to the start and drops the checkpoints, so that a new observer sees the whole run.

        The log is kept. If the start has been forgotten, it stays where it is.
        """
        if self._first_scene:
            self._kept = []
            self._go_back_to(None)

    def advance(self, cycles: int, observers: Sequence[Observer] = ()) -> None:
        """Steps on, doing again what was done on the way. Its checkpoints hold the `observers` too."""
        try:
            self.simulation.advance(self.cycle + cycles, [*observers, self])
        finally:
            self._furthest = max(self._furthest, self.cycle)

    def due(self, simulation: "Simulation", cycle: int) -> int:
        events = [event.cycle for event in self._events[self._done : self._done + 1] if event.cycle >= cycle]
        return min([max(-(-cycle // self._spacing), 1) * self._spacing, *events])

    def observe(self, simulation: "Simulation") -> None:
        self._furthest = max(self._furthest, self.cycle)
        self._replay()
        if self.cycle % self._spacing:
            return
        # A checkpoint is taken anew, as observers may have joined, unless an edit may be taken back to it.
        edited_here = any(event.cycle == self.cycle for event in self._events)
        if not edited_here or all(kept.cycle != self.cycle for kept in self._kept):
            self._keep()

    def jump_towards(self, cycle: int) -> None:
        """Gets as near to `cycle` as it can without stepping or passing it. `advance` does the rest."""
        cycle = max(cycle, self.earliest)
        nearest = next((kept for kept in reversed(self._kept) if kept.cycle <= cycle), None)
        if (nearest.cycle if nearest else 0) <= self.cycle <= cycle:
            return
        self._go_back_to(nearest)

    def edit(self, scene: Scene) -> None:
        """From this cycle on the run is of `scene`, and what came later is dropped.

        Nothing happens unless the wave could feel the change. After a `SceneError` the run can go on.
        """
        if same_setup(self.scene, scene):
            return
        if needs_restart(self.scene, scene) or not (self.cycle or self._done):
            self.restart(scene)
        else:
            self._branch(scene)

    def measure(self, region: Region, seed: int, attempt: int) -> Measurement:
        """Like an edit, it drops what came later."""
        self._branch(self.scene)
        measurement = Measurement.drawn(self.simulation, region, seed, attempt)
        self._do(measurement)
        return measurement

    def rewrite(self, measurement: Measurement, made: bool) -> None:
        """Has a measurement be the last thing that was done, or has it never been made.

        What came later is dropped, and the run goes back to a checkpoint before it. `advance` does the rest.
        """
        events = self._events
        count = events.index(measurement) if measurement in events else len(events)
        earlier = [one for one in self._kept if one.events <= count and one.cycle <= measurement.cycle]
        if (made or measurement in events) and (earlier or self._first_scene):
            self._kept, self._furthest = earlier, measurement.cycle
            events[count:] = [measurement] * made
            self._go_back_to(earlier[-1] if earlier else None)

    def _go_back_to(self, kept: _Kept | None) -> None:
        """None is the start."""
        if kept:
            self.simulation.restore(kept.checkpoint)
        elif self._first_scene:
            self.simulation.restart(self._first_scene)
        self._done = kept.events if kept else 0
        self._replay()

    def _replay(self) -> None:
        while self._done < len(self._events) and self._events[self._done].cycle == self.cycle:
            self._events[self._done].apply(self.simulation)
            self._done += 1

    def _branch(self, scene: Scene) -> None:
        """Drops the future, and goes on from here with `scene`."""
        del self._events[self._done :]
        self._kept = [kept for kept in self._kept if kept.cycle <= self.cycle]
        self._furthest = self.cycle
        if not same_setup(self.simulation.scene_in_cells, scene):
            self._take_back_edit()
            self.scene = self.simulation.scene_in_cells
        if not same_setup(self.simulation.scene_in_cells, scene):
            self._do(Edit(self.cycle, scene, not same_experiment(self.simulation.scene_in_cells, scene)))
        self.scene = scene

    def _take_back_edit(self) -> None:
        """Of edits at one cycle only the last counts: a wall dragged over a paused wave leaves no trail."""
        here = bool(self._kept) and self._kept[-1].cycle == self.cycle
        since = self._events[self._kept[-1].events :] if here else []
        if len(since) == 1 and isinstance(since[0], Edit):
            self.simulation.restore(self._kept[-1].checkpoint)
            self._events.pop()
            self._done -= 1
        elif since or not here:
            self._keep()

    def _do(self, event: Edit | Measurement) -> None:
        event.apply(self.simulation)
        self._events.append(event)
        if len(self._events) > MOST_EVENTS:
            lost = MOST_EVENTS // 2
            del self._events[:lost]
            self._kept = [one._replace(events=one.events - lost) for one in self._kept if one.events >= lost]
            self._first_scene = None
        self._done = len(self._events)

    def _keep(self) -> None:
        if self._checkpoint_bytes > self._budget:
            return
        self._kept = [kept for kept in self._kept if kept.cycle != self.cycle]
        self._make_room(self._checkpoint_bytes)
        checkpoint = self.simulation.checkpoint()
        self._checkpoint_bytes = checkpoint.nbytes
        if checkpoint.nbytes <= self._budget:
            self._make_room(checkpoint.nbytes)
            bisect.insort(self._kept, _Kept(self.cycle, self._done, checkpoint), key=lambda kept: kept.cycle)

    def _make_room(self, nbytes: int) -> None:
        """Drops those that leave the smallest gaps. They stay closer near the present, for steps back."""
        now, spare = self.cycle, self._budget - nbytes - self.nbytes
        while spare < 0 or len(self._kept) >= MOST_CHECKPOINTS:
            cycles = [0, *(kept.cycle for kept in self._kept), self._furthest]
            gaps = [
                (after - before) / math.sqrt(abs(cycle - now) + self._spacing)
                for before, cycle, after in zip(cycles, cycles[1:], cycles[2:], strict=False)
            ]
            if not self._first_scene:
                gaps[0] = math.inf  # Nothing else leads there.
            spare += self._kept.pop(gaps.index(min(gaps))).checkpoint.nbytes
