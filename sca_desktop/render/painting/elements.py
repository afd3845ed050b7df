"""A scene's elements, with the aiming guide and the cross-hairs of a slice."""

import math
from collections.abc import Collection

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPolygonF, QTransform

from sca_desktop.analysis import beam_paths
from sca_desktop.render.frame import Panel, Plane
from sca_desktop.render.marks.layers import paint_kept
from sca_desktop.render.marks.relief import element_marks, height_labels
from sca_desktop.render.marks.sketch import TEXT_PIXELS, Mark
from sca_desktop.render.marks.styles import LINES_AND_FILLS, path_of, texture_of
from sca_desktop.render.marks.tracing import Stipple
from sca_desktop.render.painting.joint import paint_carried, paint_owners
from sca_desktop.render.painting.pens import SMALL_TEXT, Pens, antialiased, colour, theme_on
from sca_desktop.render.theme import Theme
from sca_desktop.scene import Scene, Style

_DISABLED = 0.3
_ASIDE = 0.4
_MANY_PARTS = 60
"""An area in more parts than this, such as a crystal, is filled without outlines."""
_LEAST_FILL = 0.4
"""Of an area that has no outline."""
_MARKER_RADIUS = 6.0
NAME_GAP = 12
"""From an element to the middle of its name, in pixels."""
_LONGEST_NAME = 32
_POTENTIALS = Style.POTENTIAL, Style.WELL


def paint_elements(
    painter: QPainter,
    scene: Scene,
    panel: Panel,
    to_pixels: QTransform,
    theme: Theme,
    scale: float = 1.0,
    highlighted: Collection[int] = (),
    hovered: int | None = None,
) -> None:
    """Paints a scene's elements on a panel. `highlighted` and `hovered` are indices of elements."""
    if not panel.shows_elements:
        return
    pens = Pens(painter, panel, to_pixels, theme_on(panel, scene.view, theme), scale)
    if panel.plane is None:
        with antialiased(painter):
            paint_carried(pens, scene)
        return
    sketches = element_marks(scene, panel)
    with antialiased(painter):
        opacity = painter.opacity()
        if panel.kind == "slice":
            pens.cross_hairs(*panel.plane.to_panel(panel.plane.through))
        if scene.view.guides and panel.square_cells:
            _guides(pens, scene, panel.plane)
        for index, (element, marks) in enumerate(zip(scene.elements, sketches, strict=True)):
            for mark in marks:
                painter.setOpacity(opacity)
                if index in highlighted or index == hovered:
                    _glow(
                        pens,
                        mark,
                        colour(theme.selection, 0.85) if index in highlighted else colour(theme.hover, 0.5),
                    )
                painter.setOpacity(
                    opacity * (1 if element.enabled else _DISABLED) * (_ASIDE if mark.aside else 1)
                )
                paint_kept(pens, mark, _mark)
        for element, marks in zip(scene.elements, sketches, strict=True):
            if element.reports and marks and not marks[0].aside:
                painter.setOpacity(opacity * (1 if element.enabled else _DISABLED))
                _name(pens, marks[0], element.name)
        painter.setOpacity(opacity)
        if scene.physics.particles == 2:
            paint_owners(pens, scene)
        if panel.square_cells:
            texts = height_labels(scene)
            _heights(pens, {sketches[index][0]: text for index, text in texts.items() if sketches[index]})


def _heights(pens: Pens, texts: dict[Mark, str]) -> None:
    """Each potential's value above its area, if there is room. Those that overlap add up, and get none."""
    boxes = {mark: pens.rectangle(mark.geometry.bounds) for mark in texts}
    for mark, text in texts.items():
        alone = not any(box.intersects(boxes[mark]) for other, box in boxes.items() if other is not mark)
        fits = pens.tag_size(text, SMALL_TEXT).width() < pens.box.width() / 2
        if alone and fits and mark.form == "area" and mark.style in _POTENTIALS:
            _name(pens, mark, text)


def _guides(pens: Pens, scene: Scene, plane: Plane) -> None:
    for segment in beam_paths(scene):
        tint = pens.colour_of(Style.SOURCE, 0.16 + 0.26 * math.sqrt(segment.share))
        pens.painter.setPen(pens.pen(tint, 1.0))
        pens.painter.drawLine(
            pens.point(*plane.to_panel(segment.start)), pens.point(*plane.to_panel(segment.end))
        )


def _shape(pens: Pens, mark: Mark) -> QPainterPath:
    """In pixels."""
    if mark.form not in ("rim", "marker", "text"):
        return pens.to_pixels.map(path_of(mark))
    path, box = QPainterPath(), pens.rectangle(mark.geometry.bounds)
    if mark.form == "rim":
        inset = 1.5 * pens.scale
        path.addRect(box.adjusted(inset, inset, -inset, -inset))
    elif mark.form == "marker":
        path.addEllipse(box.center(), _MARKER_RADIUS * pens.scale, _MARKER_RADIUS * pens.scale)
    else:
        at = box.center()
        box.setSize(pens.tag_size(mark.text, TEXT_PIXELS * mark.size))
        box.moveCenter(at)
        path.addRoundedRect(box, 4 * pens.scale, 4 * pens.scale)
    return path


def _glow(pens: Pens, mark: Mark, tint: QColor) -> None:
    if shapely.get_num_geometries(mark.geometry) > _MANY_PARTS:
        path = QPainterPath()
        path.addRect(pens.rectangle(mark.geometry.bounds))
        pens.stroke(path, tint, 2.0)
    else:
        width = {"line": LINES_AND_FILLS[mark.style].line + 6, "text": 2.0}.get(mark.form, 6.0)
        pens.stroke(_shape(pens, mark), tint, width)


def _mark(pens: Pens, mark: Mark) -> None:
    look, tint = LINES_AND_FILLS[mark.style], pens.colour_of(mark.style)
    if mark.form == "text":
        at = pens.point(*mark.geometry.bounds[:2])
        pens.tag(at, mark.text, tint, TEXT_PIXELS * mark.size, inside=False)
        return
    if mark.style in _POTENTIALS and pens.panel.kind == "curves" and mark.form in ("area", "rim"):
        _stretch(pens, mark)
        return
    path = _shape(pens, mark)
    match mark.form:
        case "area":
            _area(pens, mark, path)
        case "rim":
            if mark.stipple:
                _stipple(pens, mark.stipple, pens.colour_of(mark.style, max(look.fill, _LEAST_FILL)))
            pens.stroke(path, pens.colour_of(mark.style, 0.45), 1.0, (6, 4))
        case "line":
            pens.casing(path, look.line, 0.8)
            pens.stroke(path, tint, look.line, look.dashes)
        case "arrow":
            _arrow(pens, path, tint)
        case "marker" if mark.aside:
            pens.stroke(path, tint, 1.0)
        case "marker":
            pens.painter.fillPath(path, colour(pens.theme.plot, 0.6))
            pens.casing(path, 1.6)
            pens.stroke(path, tint, 1.6)
            dot = QPainterPath()
            dot.addEllipse(path.boundingRect().center(), 2 * pens.scale, 2 * pens.scale)
            pens.painter.fillPath(dot, tint)


def _stretch(pens: Pens, mark: Mark) -> None:
    """Where a 1D potential acts, along the panel's foot. Its height is that of the potential's curve."""
    foot = pens.box.bottom()
    for bounds in shapely.bounds(shapely.get_parts(mark.geometry)).tolist():
        box = pens.rectangle(bounds)
        box.setTop(foot - 3 * pens.scale)
        pens.painter.fillRect(box, pens.colour_of(mark.style, 0.8))


def _area(pens: Pens, mark: Mark, path: QPainterPath) -> None:
    look, painter, tint = LINES_AND_FILLS[mark.style], pens.painter, pens.colour_of(mark.style)
    if shapely.get_num_geometries(mark.geometry) > _MANY_PARTS:
        painter.fillPath(path, pens.colour_of(mark.style, max(look.fill, _LEAST_FILL)))
        return
    if look.fill:
        solid = colour(pens.theme.solid, 1.0 if pens.panel.square_cells else 0.6)
        # The outline hides the fill's edge, and a fill that is not smoothed is several times faster.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillPath(path, solid if look.fill == 1 else pens.colour_of(mark.style, look.fill))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if look.texture and pens.panel.square_cells:
        texture = pens.to_pixels.map(texture_of(mark, pens.panel.extent))
        if look.texture == "dots":
            painter.fillPath(texture, pens.colour_of(mark.style, 0.6))
        else:
            pens.stroke(texture, pens.colour_of(mark.style, 0.45), 1.0)
    if look.fill < 1:
        pens.casing(path, look.outline, 0.15 if look.outline_dashes else 0.35)
    pens.stroke(path, tint, look.outline, look.outline_dashes)


def _stipple(pens: Pens, stipple: Stipple, tint: QColor) -> None:
    pixels = np.where(stipple.inside[::-1], np.uint32(tint.rgba()), np.uint32(0))
    image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_ARGB32).copy()
    box = pens.rectangle(stipple.extent)
    shown = pens.painter.deviceTransform().mapRect(box).size().toSize()
    if 0 < shown.width() < image.width() and shown.height():
        # Averaging keeps a fine lattice from beating against the pixels.
        image = image.scaled(shown, mode=Qt.TransformationMode.SmoothTransformation)
    pens.painter.drawImage(box, image)


def _arrow(pens: Pens, path: QPainterPath, tint: QColor) -> None:
    line = QLineF(path.pointAtPercent(0), path.currentPosition())
    if not line.length():
        return
    tip, size = line.p2(), min(9 * pens.scale, line.length() / 2)
    back = (line.p1() - tip) * (size / line.length())
    side = QPointF(-back.y(), back.x()) * 0.42
    shaft, head = QPainterPath(line.p1()), QPainterPath()
    shaft.lineTo(tip + back)
    head.addPolygon(QPolygonF([tip, tip + back + side, tip + back - side, tip]))
    whole = QPainterPath(shaft)
    whole.addPath(head)
    pens.casing(whole, 1.2)
    pens.stroke(shaft, tint, 1.5)
    pens.painter.fillPath(head, tint)


def name_is_below(pens: Pens, area: QRectF) -> bool:
    """Whether an area has room for its name only below it."""
    room = 2 * NAME_GAP * pens.scale
    return area.top() - room < pens.box.top() and area.bottom() + room < pens.box.bottom()


def _name(pens: Pens, mark: Mark, name: str) -> None:
    """Above the mark or, with no room there, below an area and beside a line."""
    name = " ".join(name.split())
    name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    box, gap = pens.rectangle(mark.geometry.bounds), NAME_GAP * pens.scale
    if not box.adjusted(-1, -1, 1, 1).intersects(pens.box):
        return
    above = QPointF(box.center().x(), box.top() - gap)
    if mark.form == "line":
        ends = (pens.point(u, v) for u, v in shapely.get_coordinates(mark.geometry).tolist())
        if box.height() > gap:
            above.setX(min(ends, key=QPointF.y).x())
            if above.y() - gap < pens.box.top():
                aside = pens.tag_size(name, SMALL_TEXT).width() / 2 + 4 * pens.scale
                above.setX(above.x() + (aside if above.x() < pens.box.center().x() else -aside))
    if mark.form == "area" and name_is_below(pens, box):
        above.setY(box.bottom() + gap)
    pens.tag(above, name, pens.colour_of(mark.style), SMALL_TEXT)
