"""A timeline and its renderer, kept in step with the scene being edited."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from sca_desktop.render.frame import Frame
from sca_desktop.render.renderer import Renderer, keeps_exposure
from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import Fault
from sca_desktop.simulation.logbook import Logbook
from sca_desktop.simulation.restart import same_setup, set_up_as
from sca_desktop.simulation.timeline import Timeline

if TYPE_CHECKING:
    from sca_desktop.simulation.experiment import Experiment


class LiveRun:
    """Lives on the worker's thread."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.logbook = Logbook()
        self._renderer = Renderer()
        self._start(scene)

    @property
    def experiment(self) -> "Experiment":
        return self.timeline.experiment

    @property
    def cycle(self) -> int:
        return self.experiment.cycle

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self.experiment.warnings

    def follow(self, scene: Scene) -> None:
        """Takes an edit, keeping the wave if it can. After a `SceneError` the run can go on."""
        if scene is self.scene:
            return
        if keeps_exposure(scene.view) and not self._exposing:
            self._start(scene)
        elif not same_setup(self.timeline.scene, scene):
            self.timeline.edit(scene)
            if not self.cycle:
                self._renderer.reset()
        self.scene = scene

    def rewind(self) -> None:
        if keeps_exposure(self.scene.view) == self._exposing:
            self.timeline.rewind()
            self._renderer.reset()
        else:
            self._start(self.scene)

    def advance(self, cycles: int) -> None:
        self.timeline.advance(cycles, partial(self.logbook.advance, self.experiment))

    def frame(self) -> Frame:
        snapshot = self.experiment.snapshot()
        frame = self._renderer.render(replace(snapshot, scene=set_up_as(self.scene, snapshot.scene)))
        return replace(frame, readings=self.logbook.readings(self.experiment))

    def _start(self, scene: Scene) -> None:
        self.timeline = Timeline(_new_experiment(scene))
        self._exposing = keeps_exposure(scene.view)
        self._renderer.reset()


def _new_experiment(scene: Scene) -> "Experiment":
    # This loads numba, which the window must not wait for.
    from sca_desktop.simulation.experiment import Experiment

    return Experiment(scene, exposure=keeps_exposure(scene.view))
