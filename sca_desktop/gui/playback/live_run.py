"""An experiment and its renderer, kept in step with the scene being edited."""

from typing import TYPE_CHECKING

from sca_desktop.render.frame import Frame
from sca_desktop.render.renderer import Renderer, keeps_exposure
from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import Fault
from sca_desktop.simulation.restart import needs_restart

if TYPE_CHECKING:
    from sca_desktop.simulation.experiment import Experiment


class LiveRun:
    """Lives on the worker's thread."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.experiment = _new_experiment(scene)
        self._exposing = keeps_exposure(scene.view)
        self._renderer = Renderer()

    @property
    def cycle(self) -> int:
        return self.experiment.cycle

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self.experiment.warnings

    def follow(self, scene: Scene) -> None:
        """Takes an edit, keeping the wave if it can. After a `SceneError` the run is as it was."""
        if scene is self.scene:
            return
        if needs_restart(self.scene, scene) or (keeps_exposure(scene.view) and not self._exposing):
            self._start(scene)
        else:
            self.experiment.update(scene)
            self.scene = scene

    def restart(self) -> None:
        self._start(self.scene)

    def advance(self, cycles: int) -> None:
        self.experiment.step(cycles)

    def frame(self) -> Frame:
        return self._renderer.render(self.experiment.snapshot())

    def _start(self, scene: Scene) -> None:
        if keeps_exposure(scene.view) == self._exposing:
            self.experiment.restart(scene)
        else:
            self.experiment = _new_experiment(scene)
        self.scene, self._exposing = scene, keeps_exposure(scene.view)
        self._renderer.reset()


def _new_experiment(scene: Scene) -> "Experiment":
    # This loads numba, which the window must not wait for.
    from sca_desktop.simulation.experiment import Experiment

    return Experiment(scene, exposure=keeps_exposure(scene.view))
