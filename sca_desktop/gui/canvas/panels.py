"""The panels of a scene, side by side and kept in step."""

from collections.abc import Iterable
from itertools import zip_longest

from PySide6.QtWidgets import QGridLayout, QWidget

from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.feedback import Segment
from sca_desktop.gui.canvas.headers import Header, ProjectionHeader, SliceHeader, change_view
from sca_desktop.gui.canvas.panel_view import PanelView
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.volume_view import VolumeView
from sca_desktop.render import JOINT_AXES, Frame, Panel, panels_of
from sca_desktop.scene import AS_WRITTEN, COORDINATES, Scale, Scene

# Row and column. In 3D the slices that share x are one above the other.
_PLACES = {1: ((0, 0), (1, 0)), 2: ((0, 0), (0, 1)), 3: ((0, 0), (1, 0), (0, 1), (1, 1))}
_PAIR_HEIGHTS = 1, 2
"""Of the line of two particles, and of their joint picture."""


def _plan(scene: Scene) -> tuple[object, ...]:
    grid = scene.original.grid
    return (scene.units.system, grid.size, grid.origin), *(
        (panel.kind, panel.labels, panel.shares_axis) for panel in panels_of(scene)
    )


def _lies_under_the_line(panel: Panel) -> bool:
    return panel.kind == "spacetime" or panel.labels == JOINT_AXES


def _follows_frames(panel: Panel) -> bool:
    """Whether its extent comes from the run, and not from the scene."""
    return panel.kind == "spacetime" or panel.title == "Momentum"


def _rescale(view: PanelView, panel: Panel, zoom: Segment | None, old: Scale, new: Scale) -> None:
    """Moves a view to another lattice, on which it shows the same part of the scene."""

    def moved(spot: complex) -> complex:
        parts = [spot.real, spot.imag]
        for side, name in enumerate(panel.labels):
            if name in COORDINATES:
                axis = COORDINATES.index(name)
                parts[side] = (old.origin[axis] + parts[side] * old.cell - new.origin[axis]) / new.cell
        return complex(*parts)

    view.show_frame(None)
    view.set_panel(panel)
    if zoom and panel.labels[0] in COORDINATES:
        view.show_between(*map(moved, zoom))


class Panels(QWidget):
    """The views of a scene's panels, side by side and kept in step."""

    def __init__(self, controller: ToolController, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._controller, self._document = controller, controller.bench.document
        self._plan: tuple[object, ...] = ()
        self._scale = AS_WRITTEN
        self._header_plan: tuple[object, ...] = ()
        self.views: list[PanelView] = []
        self.headers: list[Header] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(0)

    def follow_scene(self) -> list[PanelView]:
        """Arranges the panels that the scene needs, and returns the views that had to be made."""
        scene = self._document.in_cells
        made = self._arrange(scene) if _plan(scene) != self._plan else []
        old, self._scale = self._scale, scene.scale
        zooms = [None if view.fitted or view in made else view.visible for view in self.views]
        for view, panel, zoom in zip(self.views, panels_of(scene), zooms, strict=True):
            if old != scene.scale and scene.scale.scaled and view not in made:
                _rescale(view, panel, zoom, old, scene.scale)
            elif not _follows_frames(panel):
                view.set_panel(panel)
            view.label_axes(scene)
            view.redraw()
        for header in self.headers:
            header.follow()
        return made

    def show_frame(self, frame: Frame) -> bool:
        """Shows a frame. Returns False if it was made for other panels than these."""
        scene = frame.snapshot.scene
        if _plan(scene) != self._plan or (scene.scale.scaled and scene.scale != self._scale):
            return False
        for view, panel in zip(self.views, frame.panels, strict=True):
            if _follows_frames(panel):
                view.set_panel(panel)
            view.show_frame(frame)
        return True

    def _arrange(self, scene: Scene) -> list[PanelView]:
        """Lays out the views. Views that show the same as before stay, with their zoom."""
        plan, panels, places = _plan(scene), panels_of(scene), _PLACES[scene.grid.axes]
        kept = 0
        if self._plan[:1] == plan[:1]:
            kept = sum(old == new for old, new in zip(self._plan[1:], plan[1:], strict=False))
        self._drop(self.views[kept:])
        made = [
            (VolumeView if panel.kind == "volume" else PanelView)(panel, index, self._controller, self)
            for index, panel in enumerate(panels[kept:], kept)
        ]
        self._plan, self.views = plan, self.views[:kept] + made
        for view in made:
            row, column = places[view.index]
            self._grid.addWidget(view, 2 * row + 1, column)
            view.navigated.connect(self._link)
            view.doubleClicked.connect(self._slice_through)
        for line in range(2):
            self._grid.setRowStretch(2 * line + 1, any(row == line for row, _ in places[: len(panels)]))
            self._grid.setColumnStretch(line, any(column == line for _, column in places[: len(panels)]))
        if panels[-1].kind == "joint":
            for row, stretch in enumerate(_PAIR_HEIGHTS):
                self._grid.setRowStretch(2 * row + 1, stretch)
        if _lies_under_the_line(self.views[-1].panel):
            self.views[-1].follow(self.views[0])
        self._arrange_headers(scene)
        return made

    def _arrange_headers(self, scene: Scene) -> None:
        """Lays out the headers. They outlast a change of the projection, which one of them makes."""
        alone = panels_of(scene)[0].kind == "volume"
        if (plan := (scene.grid.axes, scene.view.mode == "momentum", alone)) == self._header_plan:
            return
        self._drop(self.headers)
        self._header_plan, self.headers = plan, []
        for (row, column), panel in zip_longest(_PLACES[scene.grid.axes], panels_of(scene)):
            if (panel or (scene.grid.axes == 3 and not alone)) and (header := self._header(panel)):
                self.headers.append(header)
                self._grid.addWidget(header, 2 * row, column)

    def _drop(self, widgets: Iterable[QWidget]) -> None:
        for widget in widgets:
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()

    def _header(self, panel: Panel | None) -> Header | None:
        if panel is None or panel.kind in ("projection", "volume"):
            return ProjectionHeader(self._document)
        if panel.kind == "slice" and panel.plane:
            return SliceHeader(self._document, 3 - sum(panel.plane.axes))
        return Header(self._document, panel.title) if panel.title else None

    def _link(self) -> None:
        leader = self.sender()
        if isinstance(leader, PanelView) and _lies_under_the_line(self.views[-1].panel):
            for view in self.views:
                if view is not leader:
                    view.follow(leader)

    def _slice_through(self, pointer: MousePosition | None) -> None:
        if pointer and pointer.viewpoint.panel.kind == "slice":
            change_view(self._document, slices=[round(at) for at in pointer.viewpoint.point(pointer.spot)])
