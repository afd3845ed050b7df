"""An experiment and its renderer, kept in step with the scene being edited."""

from sca_desktop.render.frame import Frame
from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import Fault


class LiveRun:
    """Lives on the worker's thread. Its imports wait until then, so that the window opens without numba."""

    def __init__(self, scene: Scene) -> None:
        from sca_desktop.render.renderer import Renderer

        self.scene = scene
        self._renderer = Renderer()
        self._start(scene)

    @property
    def cycle(self) -> int:
        return self.experiment.cycle

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self.experiment.warnings

    def follow(self, scene: Scene) -> None:
        """Takes an edit, keeping the wave if it can. After a `SceneError` the run is as it was."""
        from sca_desktop.render.renderer import keeps_exposure
        from sca_desktop.simulation.restart import needs_restart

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
        from sca_desktop.render.renderer import keeps_exposure
        from sca_desktop.simulation.experiment import Experiment

        exposing = keeps_exposure(scene.view)
        self.experiment: Experiment = Experiment(scene, exposure=exposing)
        self.scene = scene
        self._exposing: bool = exposing
        self._renderer.reset()
