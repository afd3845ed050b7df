"""What all tools and commands work on."""

from collections.abc import Collection
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from sca_desktop.gui.canvas.handles import can_move
from sca_desktop.gui.canvas.pointer import Viewpoint
from sca_desktop.gui.canvas.snapping import Snapper
from sca_desktop.gui.document import Document
from sca_desktop.lattice import shown_time
from sca_desktop.render import Plane
from sca_desktop.scene import Scene, SceneError, drawing_scale, scene_at


class Workbench(QObject):
    """What all tools and commands share: the document, the scene on show, and the tools' options."""

    noticed = Signal(str)
    """Something that the user tried could not be done, and why."""
    drawn = Signal()
    """A tool has made an element, which is now the selection."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.shape = "rectangle"
        """The type of shape that materials are drawn in."""
        self.brush = 6.0
        """The width of the brush, in the cells of the drawing scale."""
        self.recalled: Scene | None = None
        """The scene as it was, while the frame on show is from before an edit."""
        self.continuum: dict[str, str] = {}
        """The continuum's reading of some detectors, as text."""
        self._time = 0
        self._timed: tuple[Scene, bool] | None = None
        self._shown: tuple[Scene, int, Scene] | None = None
        self._snapper: tuple[tuple[Scene, Plane, frozenset[int]], Snapper] | None = None

    def set_cycle(self, cycle: int) -> None:
        self._time = shown_time(self.document.in_cells, cycle)

    @property
    def shown(self) -> Scene:
        """The document in cells, with elements that depend on t where they are in the frame on show."""
        scene = self.document.in_cells
        if self._timed is None or self._timed[0] is not scene:
            self._timed = scene, any(element.uses("t") for element in scene.elements)
        if not self._timed[1]:
            return scene
        if self._shown is None or self._shown[0] is not scene or self._shown[1] != self._time:
            self._shown = scene, self._time, scene
            # The run reports a formula that fails at this time.
            with suppress(SceneError):
                self._shown = scene, self._time, scene_at(scene, self._time)
        return self._shown[2]

    @property
    def brush_cells(self) -> float:
        """The width of the brush, in the cells on show."""
        cells = self.document.in_cells
        return self.brush * drawing_scale(cells).cell / cells.scale.cell

    @property
    def movable(self) -> list[int]:
        """The selected elements that may be moved."""
        return [index for index in self.document.selection if can_move(self.document.scene.elements[index])]

    def snapper(self, viewpoint: Viewpoint, without: Collection[int] = ()) -> Snapper:
        key = self.shown, viewpoint.plane, frozenset(without)
        if self._snapper is None or self._snapper[0] != key:
            self._snapper = key, Snapper(self.shown, viewpoint, without)
        return self._snapper[1]

    def refuse(self, action: str, error: SceneError) -> None:
        self.noticed.emit(f"Cannot {action}: {error.faults[0]}")
