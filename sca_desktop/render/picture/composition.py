"""A whole picture on any QPainter: panels, elements, title, counter, legend, scale bar and plots."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import Panel
from sca_desktop.render.layout import panels_of
from sca_desktop.render.painting.legend import paint_legend
from sca_desktop.render.picture.arrangement import Tile, arrange, columns_of_stacks, has_axes
from sca_desktop.render.picture.lettering import Lettering
from sca_desktop.render.picture.look import Look
from sca_desktop.render.picture.panels import paint_axes, paint_panel, paint_scale_bar
from sca_desktop.render.picture.shot import Shot
from sca_desktop.render.plots.bloch import bloch_plot
from sca_desktop.render.plots.instruments import shot_detectors_plot, shot_screens_plot
from sca_desktop.render.plots.model import Plot
from sca_desktop.render.plots.painter import paint_plot
from sca_desktop.render.plots.pairs import pair_plots
from sca_desktop.render.plots.patterns import shot_pattern_plot
from sca_desktop.scene import Scene

_SMALLEST_LEGIBLE_SCALE = 0.5
_MOST_PLANES = 2


class Composition:
    """A layout that holds still while frames change. Several `moments` make a strip, with a panel each.

    A `trimmed` picture gives up what it does not need of its width and height. Without `diagram`, a
    1D scene has no space-time diagram, which one moment alone cannot fill.
    """

    def __init__(
        self,
        scene: Scene,
        width: int,
        height: int,
        look: Look,
        trimmed: bool = False,
        moments: int = 1,
        diagram: bool = True,
    ) -> None:
        self.scale = _scale(width, height)
        if self.scale < _SMALLEST_LEGIBLE_SCALE:
            look = replace(look, parts=look.parts & {"elements"})
        self.look, self._strip = look, moments > 1
        panels, parts = panels_of(scene), look.parts
        self._kinds = [panel.kind for panel in panels]
        if self._strip:
            shown = len(panels) - 1 if scene.view.mode == "momentum" or scene.physics.particles == 2 else 0
            self._places = [(moment, shown) for moment in range(moments)]
            tiles = [Tile(panels[shown], "counter" in parts)] * moments
        else:
            panels = tuple(panel for panel in panels if diagram or panel.kind != "spacetime")
            self._places = [(0, index) for index in range(len(panels))]
            tiles = [Tile(panel, bool(panel.title)) for panel in panels]
        if [tile.panel.kind for tile in tiles] == ["volume"] and not trimmed:
            tiles = [replace(tiles[0], fills=True)]
        self._tiles = tiles = _sharing_axes(tiles)
        self._title = scene.title if "title" in parts else ""
        self._counts = "counter" in parts and not self._strip
        inventory = inventory_of(scene)
        planes = [name for name, screen in inventory.screens.items() if screen.plane]
        plots: list[tuple[Callable[[Shot], Plot], object]] = [
            (shot_detectors_plot, inventory.detectors),
            *((partial(shot_pattern_plot, name=name), name) for name in planes[:_MOST_PLANES]),
            (shot_screens_plot, inventory.screens),
            (lambda shot: bloch_plot(shot.frame.snapshot), scene.physics.spin),
        ]
        self._plots = [build for build, names in plots if names and "plots" in parts and not self._strip]
        if scene.physics.particles == 2 and "plots" in parts and not self._strip:
            self._plots = [
                *pair_plots(scene),
                *(one for one in self._plots if one is not shot_detectors_plot),
            ]
        legend = "legend" in parts and any(tile.panel.kind != "curves" for tile in tiles)
        header = bool(self._title or self._counts)
        self._parts = arrange(
            QSizeF(width, height), self.scale, look, tiles, header, legend, len(self._plots)
        )
        whole = QRectF(0, 0, width, height)
        self._page = self._parts.used.intersected(whole) if trimmed else whole
        self.size = max(1, round(self._page.width())), max(1, round(self._page.height()))

    def tiles(self) -> list[tuple[Panel, QRectF]]:
        """Each panel, with the pixels that it covers."""
        pairs = zip(self._tiles, self._parts.tiles, strict=True)
        return [(tile.panel, rect.translated(-self._page.topLeft())) for tile, rect in pairs]

    def fits(self, shots: Sequence[Shot]) -> bool:
        """Whether they have the panels that it was laid out for."""
        return len(shots) == self._places[-1][0] + 1 and all(
            [panel.kind for panel in shot.frame.panels] == self._kinds for shot in shots
        )

    def paint(self, painter: QPainter, shots: Sequence[Shot]) -> None:
        """Covers `size` from the painter's origin."""
        theme, parts = self.look.theme, self._parts
        painter.save()
        painter.translate(-self._page.topLeft())
        painter.fillRect(self._page, QColor(theme.canvas if theme.dark else theme.plot))
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        pen = Lettering(painter, theme, self.scale)
        for number, (moment, index) in enumerate(self._places):
            self._paint_tile(pen, number, shots[moment], index)
        self._paint_header(pen, parts.header, shots[0].caption if self._counts else "")
        if not parts.legend.isEmpty():
            paint_legend(painter, parts.legend, shots[-1].frame.legend, theme, self.scale)
        for build, rect in zip(self._plots, parts.plots, strict=True):
            paint_plot(pen, rect, build(shots[0]))
        painter.restore()

    def _paint_tile(self, pen: Lettering, number: int, shot: Shot, index: int) -> None:
        rect = self._parts.tiles[number]
        look, scene, panel = self.look, shot.frame.snapshot.scene, shot.frame.panels[index]
        paint_panel(pen, rect, shot.frame, index, look)
        pen.frame(rect)
        if has_axes(panel):
            paint_axes(pen, rect, shot.frame, panel, look.extent(panel), not self._tiles[number].shares_axis)
        elif number == 0 and "scale-bar" in look.parts and panel.kind != "volume":
            paint_scale_bar(pen, rect, scene, look.extent(panel))
        above = QPointF(rect.left(), rect.top() - 10 * self.scale)
        heading = (shot.caption if "counter" in look.parts else "") if self._strip else panel.title
        pen.text(heading, above, 12, look.theme.text, room=rect.width())
        if panel.kind in ("slice", "projection") and not self._strip:
            directions = "{} →  {} ↑".format(*panel.labels)
            if pen.width(f"{heading}  {directions}", 12) < rect.width():
                pen.text(directions, above + QPointF(rect.width(), 0), 11, look.theme.muted, align=1)

    def _paint_header(self, pen: Lettering, rect: QRectF, caption: str) -> None:
        theme, y = self.look.theme, rect.top() + 11 * self.scale
        # The room is that of the widest counter, so that a long title is always cut at one place.
        taken = max(pen.width("cycle 0000000", 14), pen.width(caption + "  ", 14)) if caption else 0
        room = rect.width() - taken
        pen.text(self._title, QPointF(rect.left(), y), 18, theme.text, room=room, bold=True)
        pen.text(caption, QPointF(rect.right(), y), 14, theme.muted, align=1, room=rect.width())


def _sharing_axes(tiles: list[Tile]) -> list[Tile]:
    if tiles[0].panel.square_cells or tiles[0].panel.kind == "joint":
        return tiles
    below = tiles[columns_of_stacks(len(tiles)) :]
    shared = [
        replace(tile, shares_axis=tile.panel.labels[0] == under.panel.labels[0].rstrip("₁"))
        for tile, under in zip(tiles, below, strict=False)
    ]
    return shared + tiles[len(shared) :]


def _scale(width: int, height: int) -> float:
    """Text grows with the picture, and in a small one stays legible for as long as there is room."""
    return min(max(math.sqrt(width * height) / 720, 1.0), width / 520, height / 340)
