"""A timeline and its renderer, kept in step with the scene being edited."""

from dataclasses import replace
from typing import TYPE_CHECKING

from sca_desktop.analysis import PathRequest
from sca_desktop.lattice import same_setup, set_up_as
from sca_desktop.render import Frame, Renderer, keeps_exposure, panels_of
from sca_desktop.scene import Fault, Region, Scene
from sca_desktop.simulation import Measurement, PlotSeries, Recorder, Snapshot, Timeline, TrailObserver

if TYPE_CHECKING:
    from sca_desktop.simulation import Simulation

_ROWS_FROM_THE_RUN = 200
"""At least this many rows of a space-time diagram are the wave itself; the rest are interpolated."""


class LiveRun:
    """The run behind the live view, with its timeline and renderer. It lives on the worker's thread."""

    def __init__(self, scene: Scene, provisional: bool = False) -> None:
        """A `provisional` run needs no compiled kernel. It is slow, and has no paths."""
        self.scene, self.provisional = scene, provisional
        self.series = PlotSeries()
        self._renderer = Renderer()
        self._start(scene)

    @property
    def simulation(self) -> "Simulation":
        return self.timeline.simulation

    @property
    def cycle(self) -> int:
        return self.simulation.cycle

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self.simulation.warnings

    def follow(self, scene: Scene) -> int | None:
        """Takes an edit, keeping the wave if it can. After a `SceneError` the run can go on.

        New paths take the run back to its start, and then this returns the cycle to catch up with.
        """
        if scene is self.scene:
            return None
        if keeps_exposure(scene.view) and not self._exposing:
            self._start(scene)
        elif not same_setup(self.timeline.scene, scene):
            self.timeline.edit(scene)
            self._forget_what_is_gone()
        self.scene, cycle = scene, self.cycle
        if PathRequest.of(scene) != self._request and self._trace(scene):
            self.timeline.start_over()
        return cycle if self.cycle != cycle else None

    def measure(self, region: Region, seed: int, attempt: int) -> Measurement:
        measurement = self.timeline.measure(region, seed, attempt)
        self._forget_what_is_gone()
        return measurement

    def rewrite(self, measurement: Measurement, made: bool) -> None:
        """Takes a measurement back, or puts it back."""
        self.timeline.rewrite(measurement, made)
        self._forget_what_is_gone()

    def start_with(self, scene: Scene) -> None:
        """Goes to the start of `scene`'s own run. After a `SceneError` the old run can go on."""
        self.timeline.restart(scene)
        self._renderer.reset()
        self.follow(scene)
        if self._cycles_between_rows():
            self._renderer.remember(self._snapshot())

    def rewind(self) -> None:
        if keeps_exposure(self.scene.view) == self._exposing:
            self.timeline.rewind()
            if not self.timeline.course().furthest:
                self._renderer.reset()
        else:
            self._start(self.scene)

    def advance(self, cycles: int) -> None:
        """Steps on. The space-time diagram, if there is one, also gets the moments on the way."""
        apart = self._cycles_between_rows()
        between = range(self.cycle + apart, self.cycle + cycles, apart) if apart else ()
        rows = Recorder(lambda _: self._renderer.remember(self._snapshot()), at=between, in_cycles=True)
        self.timeline.advance(cycles, [self.series, *[rows] * bool(between), *self._tracers])

    def frame(self) -> Frame:
        trails = self._tracers[0].trails(self.simulation) if self._tracers else None
        frame = self._renderer.render(replace(self._snapshot(), trails=trails))
        return replace(frame, readings=self.series.readings(self.simulation))

    def _snapshot(self) -> Snapshot:
        """With the present view, even of an earlier scene."""
        snapshot = self.simulation.snapshot()
        return replace(snapshot, scene=set_up_as(self.scene, snapshot.scene))

    def _cycles_between_rows(self) -> int:
        panel = panels_of(self.scene, self.cycle)[-1]
        return max(int(panel.extent[3]) // _ROWS_FROM_THE_RUN, 1) if panel.kind == "spacetime" else 0

    def _forget_what_is_gone(self) -> None:
        if self.cycle:
            self._renderer.forget_future()
        else:
            self._renderer.reset()

    def _trace(self, scene: Scene) -> bool:
        """Takes new paths, and tells whether the scene has any."""
        self._request = request = PathRequest.of(scene)
        self._tracers: list[TrailObserver] = [request()] if request and not self.provisional else []
        return bool(self._tracers)

    def _start(self, scene: Scene) -> None:
        self.timeline = Timeline(_new_simulation(scene, self.provisional))
        self._exposing = keeps_exposure(scene.view)
        self.series.restore(None)
        self._trace(scene)
        self._renderer.reset()


def _new_simulation(scene: Scene, provisional: bool) -> "Simulation":
    # This loads numba, which the window must not wait for.
    from sca_desktop.simulation import PlainSimulation, Simulation

    return (PlainSimulation if provisional else Simulation)(scene, exposure=keeps_exposure(scene.view))
