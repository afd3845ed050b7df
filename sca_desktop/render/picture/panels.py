"""One panel of a whole picture: its image, wave and elements, and its axes or scale bar."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from sca_desktop.render.frame import Frame, Panel, PanelExtent
from sca_desktop.render.layout import axis_of
from sca_desktop.render.painting.elements import paint_elements
from sca_desktop.render.painting.readouts import paint_readouts
from sca_desktop.render.painting.wave import paint_wave
from sca_desktop.render.picture.lettering import Lettering, mapping, round_below
from sca_desktop.render.picture.look import Look
from sca_desktop.render.picture.volume import paint_volume, volume_extent
from sca_desktop.render.theme import DARK, LIGHT
from sca_desktop.render.wave.colours import has_light_ground
from sca_desktop.scene import Scene, unit_of

_PIXELS_THAT_SHOW_A_CELL = 12


def paint_panel(pen: Lettering, rect: QRectF, frame: Frame, index: int, look: Look) -> None:
    """Paints one panel of a frame into `rect`: its image, wave, elements and read-outs."""
    painter, panel = pen.painter, frame.panels[index]
    to_pixels = mapping(look.extent(panel), rect)
    if "elements" not in look.parts:
        # A read-out belongs to its instrument.
        frame = replace(frame, snapshot=replace(frame.snapshot, detectors={}, screens={}))
    painter.save()
    painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
    if panel.kind == "volume":
        paint_volume(pen, rect, frame, index, look)
        if index == 0 and "scale-bar" in look.parts:
            paint_scale_bar(pen, rect, frame.snapshot.scene, volume_extent(frame.snapshot.scene, look, rect))
        painter.restore()
        return
    if (image := frame.images[index]) is not None:
        left, bottom, right, top = panel.extent
        _paint_image(
            painter, to_pixels.mapRect(QRectF(left, bottom, right - left, top - bottom)), rect, image
        )
    paint_wave(painter, frame, index, to_pixels, look.theme, pen.scale)
    if "elements" in look.parts and panel.shows_elements:
        paint_elements(painter, frame.snapshot.scene, panel, to_pixels, look.theme, pen.scale)
    paint_readouts(painter, frame, index, to_pixels, look.theme, pen.scale)
    painter.restore()


def paint_axes(
    pen: Lettering, rect: QRectF, frame: Frame, panel: Panel, extent: PanelExtent, below: bool
) -> None:
    scene = frame.snapshot.scene
    if below:
        label, unit = axis_of(scene, panel.labels[0])
        pen.axis_below(rect, unit.reading(extent[0]), unit.reading(extent[2]), label)
    label, unit = (
        frame.energy.reading(scene) if frame.energy and panel.plane else axis_of(scene, panel.labels[1])
    )
    pen.axis_beside(rect, unit.reading(extent[1]), unit.reading(extent[3]), label)


def paint_scale_bar(pen: Lettering, rect: QRectF, scene: Scene, extent: PanelExtent) -> None:
    scale, length = pen.scale, unit_of(scene, "cells")
    if rect.width() < 110 * scale or rect.height() < 50 * scale:
        return
    pixels_per_unit = rect.width() / ((extent[2] - extent[0]) * length.factor)
    size = round_below(min(rect.width() / 4, 110 * scale) / pixels_per_unit)
    text = f"{size:g} {length.symbol.removesuffix('s') if size == 1 else length.symbol}"
    bar = size * pixels_per_unit
    width = max(bar, pen.width(text, 11)) + 12 * scale
    backing = QRectF(rect.left() + 8 * scale, rect.bottom() - 36 * scale, width, 28 * scale)
    ground = LIGHT if has_light_ground(scene.view.colours) else DARK
    tint = QColor(ground.plot)
    tint.setAlphaF(0.55)
    pen.painter.setPen(Qt.PenStyle.NoPen)
    pen.painter.setBrush(tint)
    pen.painter.drawRoundedRect(backing, 3 * scale, 3 * scale)
    middle = backing.center().x()
    pen.painter.fillRect(
        QRectF(middle - bar / 2, backing.bottom() - 8 * scale, bar, 3 * scale), QColor(ground.text)
    )
    pen.text(text, QPointF(middle, backing.top() + 10 * scale), 11, ground.text, align=0.5)


def _covered(start: float, length: float, cell: float) -> slice:
    return slice(max(0, math.floor(start / cell + 1e-6)), math.ceil((start + length) / cell - 1e-6))


def _paint_image(painter: QPainter, whole: QRectF, shown: QRectF, rows: NDArray[np.uint8]) -> None:
    """`rows` fill `whole`. Only the cells that are `shown` are drawn, or stored in a vector file."""
    across, down = whole.width() / rows.shape[1], whole.height() / rows.shape[0]
    columns = _covered(shown.left() - whole.left(), shown.width(), across)
    lines = _covered(shown.top() - whole.top(), shown.height(), down)
    rows = np.ascontiguousarray(rows[::-1][lines, columns])
    height, width = rows.shape[:2]
    target = QRectF(
        whole.left() + columns.start * across, whole.top() + lines.start * down, width * across, height * down
    )
    image = QImage(rows.data, width, height, 4 * width, QImage.Format.Format_RGBX8888)
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    zoom = min(target.width() / width, target.height() / height)
    if zoom < 1:
        # The painter would skip cells, and turn fine fringes into moiré.
        wide, high = (
            max(1, round(side)) for side in (min(width, target.width()), min(height, target.height()))
        )
        image = image.scaled(
            wide, high, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, zoom < _PIXELS_THAT_SHOW_A_CELL)
    painter.drawImage(target, image)
    painter.restore()
