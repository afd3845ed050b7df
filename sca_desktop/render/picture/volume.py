"""The 3D view on any QPainter: its image, the grid's box, the elements' outlines and names, and the axes."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QTransform

from sca_desktop.engine import usable_cores
from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import Frame, PanelExtent
from sca_desktop.render.marks.relief import heights_of
from sca_desktop.render.marks.sketch import TEXT_PIXELS
from sca_desktop.render.marks.styles import LINES_AND_FILLS
from sca_desktop.render.painting.paths import paint_dots, path_bands, path_colour
from sca_desktop.render.painting.pens import SMALL_TEXT, Pens, antialiased, polygon, theme_on
from sca_desktop.render.picture.lettering import Lettering, round_below
from sca_desktop.render.picture.look import Look
from sca_desktop.render.plots.instruments import detector_reading
from sca_desktop.render.volume.camera import Camera
from sca_desktop.render.volume.figures import Drawing, drawing_of
from sca_desktop.render.volume.meshes import Points
from sca_desktop.scene import COORDINATES, Bounds, Scene, Style, unit_of

_MOST_RAYS = 3_000_000
_MOST_THREADS = 8
_RAYS_PER_CELL = 5, 8
"""The most that a cloud needs along a side of the image: alone, and with edges in it."""
_PIECE_PIXELS, _MOST_PIECES = 6, 100
_BEHIND = 0.2
"""The opacity of a line behind the wave."""
_LONGEST_NAME = 32


@dataclass(frozen=True)
class _Stage:
    """The pens of the 3D view, with its camera and the depths behind which the wave hides a line."""

    pens: Pens
    camera: Camera
    rect: QRectF
    depths: NDArray[np.float32]

    def pixels(self, points: Points) -> Points:
        """Points in cells, as x and y in pixels and their depth."""
        seen, half = self.camera.project(points), min(self.rect.width(), self.rect.height()) / 2
        return np.asarray(seen * (half, -half, 1) + (*self.rect.center().toTuple(), 0))

    def stroke(self, segments: Points, tint: QColor, width: float, behind: float = _BEHIND) -> None:
        """Draws straight pieces, indexed [piece, end, axis], within the box and faintly where hidden."""
        ends, rect, painter = self.pixels(segments), self.rect, self.pens.painter
        lengths = np.hypot(*(ends[:, 1, :2] - ends[:, 0, :2]).T) / (_PIECE_PIXELS * self.pens.scale)
        counts = np.ceil(np.nan_to_num(lengths)).clip(1, _MOST_PIECES).astype(int)
        owner = np.repeat(np.arange(len(counts)), counts)
        place = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        shares = ((place[:, None] + (0, 1)) / counts[owner, None])[..., None]
        pieces = segments[owner, :1] * (1 - shares) + segments[owner, 1:] * shares
        low, high = np.transpose(self.camera.box)
        ends = self.pixels(pieces[((pieces > low - 0.6) & (pieces < high + 0.6)).all(axis=(1, 2))])
        x, y, depth = ends.mean(axis=1).T
        rows, columns = self.depths.shape
        row = ((y - rect.top()) * rows / rect.height()).astype(int).clip(0, rows - 1)
        column = ((x - rect.left()) * columns / rect.width()).astype(int).clip(0, columns - 1)
        hidden = depth > self.depths[row, column] + 0.5
        for chosen, opacity in (hidden, behind), (~hidden, 1.0):
            if opacity and (count := int(chosen.sum())):
                faded = QColor(tint)
                faded.setAlphaF(tint.alphaF() * opacity)
                pen = self.pens.pen(faded, width)
                pen.setCapStyle(Qt.PenCapStyle.FlatCap)
                painter.setPen(pen)
                pairs = polygon(ends[chosen, :, :2].reshape(-1, 2))
                painter.drawLines(pairs.data(), count)

    def spot(self, point: Points) -> QPointF | None:
        """Where a point is on show, if it is."""
        low, high = np.transpose(self.camera.box)
        at = QPointF(*self.pixels(point)[:2])
        return at if ((low - 1 < point) & (point < high + 1)).all() and self.rect.contains(at) else None


def camera_for(scene: Scene, look: Look) -> Camera:
    """The camera of a scene's view, on what the crop leaves of the grid."""
    crop = (*look.crop, *((-math.inf, math.inf),) * 3)
    box = tuple(
        (max(first, 0) - 0.5, min(last, cells - 1) + 0.5)
        for cells, (first, last) in zip(scene.grid.size, crop, strict=False)
    )
    return Camera(box, scene.view.azimuth, scene.view.elevation, scene.view.zoom)


def turned(frame: Frame, **camera: float) -> Frame:
    """The same frame with another `azimuth`, `elevation` or `zoom`."""
    scene = frame.snapshot.scene
    scene = scene.model_copy(update={"view": scene.view.model_copy(update=camera)})
    return replace(frame, snapshot=replace(frame.snapshot, scene=scene))


def volume_extent(scene: Scene, look: Look, rect: QRectF) -> PanelExtent:
    """The cells that `rect` spans in the middle of the box."""
    camera = camera_for(scene, look)
    cells = 2 * camera.distance / camera.focal_length / min(rect.width(), rect.height())
    return 0.0, 0.0, cells * rect.width(), cells * rect.height()


def paint_volume(pen: Lettering, rect: QRectF, frame: Frame, index: int, look: Look) -> None:
    """Paints the 3D view into `rect`. It computes, so it is not for the window's thread."""
    from sca_desktop.render.volume.tracing import traced  # loads numba

    assert frame.volume
    painter, scene, panel = pen.painter, frame.snapshot.scene, frame.panels[index]
    camera, theme = camera_for(scene, look), theme_on(panel, scene.view, look.theme)
    shown = [n for n, element in enumerate(scene.elements) if element.enabled and "elements" in look.parts]
    drawings = {n: drawing_of(scene.elements[n], camera.box, unit_of(scene, "cells")) for n in shown}
    heights = heights_of(inventory_of(scene)) if any(one.meshes for one in drawings.values()) else {}
    wells = {n for n, height in heights.items() if height.is_well}
    meshes = [
        (mesh, Style.WELL if n in wells and style is Style.POTENTIAL else style)
        for n, drawing in drawings.items()
        for mesh, style in drawing.meshes
    ]
    side = min(rect.width(), rect.height())
    edged = bool(meshes or frame.snapshot.screens or scene.view.cut)
    per_cell = _RAYS_PER_CELL[edged] if scene.view.projection == "cloud" else None
    size = _rays(painter, rect, camera, per_cell, look.detail)
    threads = min(usable_cores(), _MOST_THREADS) if look.detail == 1 else 1
    reach = rect.width() / side, rect.height() / side
    pixels, depths = traced(frame.volume, frame.snapshot, camera, size, reach, meshes, theme, threads)
    with antialiased(painter):
        _paint_image(painter, rect, QImage(pixels.data, *size, 4 * size[0], QImage.Format.Format_RGB32))
        in_pixels = replace(panel, extent=(rect.left(), rect.top(), rect.right(), rect.bottom()))
        stage = _Stage(Pens(painter, in_pixels, QTransform(), theme, pen.scale), camera, rect, depths)
        _paint_box(stage, scene)
        for mesh, style in meshes:
            stage.stroke(mesh.edges, stage.pens.colour_of(style, 0.75), 1.0)
        for lines in frame.lines.get(index, ()):
            if paths := [np.stack([one[:-1], one[1:]], axis=1) for one in lines.paths if one.shape[1] == 3]:
                stage.stroke(np.concatenate(paths), stage.pens.colour_of(lines.series, 0.9), 1.0, 0.35)
        _paint_paths(stage, frame)
        for n, drawing in drawings.items():
            _paint_drawing(stage, drawing)
            if (element := scene.elements[n]).reports:
                _paint_name(stage, drawing, element.name, frame)
        if side > 130 * pen.scale and look.parts - {"elements"}:
            _paint_axes(stage, Lettering(painter, theme, pen.scale))


def _rays(
    painter: QPainter, rect: QRectF, camera: Camera, per_cell: int | None, detail: float
) -> tuple[int, int]:
    """The columns and rows of the image."""
    shown = painter.deviceTransform().mapRect(rect).size()
    density = min(1.0, math.sqrt(_MOST_RAYS / max(shown.width() * shown.height(), 1)))
    if per_cell:
        cells = 2 * camera.distance / camera.focal_length
        density = min(density, max(per_cell * cells, 400) / max(min(shown.toTuple()), 1))
    return max(round(shown.width() * density * detail), 1), max(round(shown.height() * density * detail), 1)


def _paint_image(painter: QPainter, rect: QRectF, image: QImage) -> None:
    if painter.paintEngine().type() != QPaintEngine.Type.Raster:
        image = image.copy()  # A vector file may keep it for longer than its array lives.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(rect, image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _paint_box(stage: _Stage, scene: Scene) -> None:
    """The grid's edges, and round steps on its floor. An edge between the eye and the wave is left out."""
    box, eye = stage.camera.box, stage.camera.eye
    edges = []
    for axis in range(3):
        others = [other for other in range(3) if other != axis]
        for sides in itertools.product((0, 1), repeat=2):
            faces = zip(others, sides, strict=True)
            if not all(eye[n] > box[n][1] if side else eye[n] < box[n][0] for n, side in faces):
                edges.append(
                    _along(box, axis, {n: box[n][side] for n, side in zip(others, sides, strict=True)})
                )
    stage.stroke(np.array(edges), stage.pens.colour_of(Style.GUIDE, 0.38), 1.0, 0.0)
    step, rules = max(high - low for low, high in box[:2]) / 6, []
    for axis in range(2):
        unit = unit_of(scene, "cells", axis)
        apart, (low, high) = round_below(step * unit.factor), map(unit.reading, box[axis])
        for count in range(math.floor(low / apart) + 1, math.ceil(high / apart)):
            at = box[axis][0] + (count * apart - low) / unit.factor
            rules.append(_along(box, 1 - axis, {axis: at, 2: box[2][0]}))
    if rules and eye[2] > box[2][0]:
        stage.stroke(np.array(rules), stage.pens.colour_of(Style.GUIDE, 0.13), 1.0, 0.0)


def _along(box: Bounds, axis: int, rest: dict[int, float]) -> list[list[float]]:
    return [[rest.get(n, end) for n in range(3)] for end in box[axis]]


def _paint_paths(stage: _Stage, frame: Frame) -> None:
    trails, view = frame.snapshot.trails, frame.snapshot.scene.view
    if not (trails and view.paths):
        return
    for band, opacity in path_bands(trails, view):
        stage.stroke(
            trails.pieces[band, :, :3].astype(float), path_colour(stage.pens, view, opacity), 1.0, 0.5
        )
    heads, (low, high) = trails.heads[:, :3].astype(float), np.transpose(stage.camera.box)
    paint_dots(
        stage.pens, stage.pixels(heads[((low <= heads) & (heads <= high)).all(axis=1)])[:, :2], trails.count
    )


def _paint_drawing(stage: _Stage, drawing: Drawing) -> None:
    pens = stage.pens
    for segments, style in drawing.lines:
        stage.stroke(segments, pens.colour_of(style, 0.85), min(LINES_AND_FILLS[style].line, 1.5))
    for center, style in drawing.dots:
        if (at := stage.spot(np.array(center))) is not None:
            pens.painter.setPen(pens.pen(pens.colour_of(style), 6.0))
            pens.painter.drawPoint(at)
    for center, text, style, size in drawing.texts:
        if (at := stage.spot(np.array(center))) is not None:
            pens.tag(at, text, pens.colour_of(style), TEXT_PIXELS * size, inside=False)


def _paint_name(stage: _Stage, drawing: Drawing, name: str, frame: Frame) -> None:
    """An instrument's name above it, with a detector's reading."""
    if (top := drawing.top()) is None or (at := stage.spot(top)) is None:
        return
    text, pens = " ".join(name.split()), stage.pens
    text = text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
    if name in frame.snapshot.detectors:
        text += f"  {detector_reading(frame.snapshot, name)}"
    pens.tag(at - QPointF(0, 13 * pens.scale), text, pens.colour_of(Style.INSTRUMENT), SMALL_TEXT)


def _paint_axes(stage: _Stage, pen: Lettering) -> None:
    """The directions of x, y and z, in the top left corner."""
    origin = stage.rect.topLeft() + QPointF(34, 36) * pen.scale
    for name, (right, up, _) in zip(COORDINATES, stage.camera.axes.T.tolist(), strict=True):
        way = QPointF(right, -up) * pen.scale
        pen.painter.setPen(stage.pens.pen(stage.pens.colour_of(Style.GUIDE, 0.7), 1.2))
        pen.painter.drawLine(origin, origin + way * 17)
        if (length := math.hypot(right, up)) > 0.15:
            pen.text(name, origin + way * (17 + 7 / length), 11, pen.theme.muted, align=0.5)
