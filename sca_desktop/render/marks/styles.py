"""How each style is drawn. Weight, dashes and texture tell styles apart without their colours."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPainterPath
from shapely.geometry.base import BaseGeometry

from sca_desktop.render.frame import PanelExtent
from sca_desktop.render.marks.cache import weakly_cached
from sca_desktop.render.marks.sketch import Mark
from sca_desktop.scene import Style

_HATCHES_ACROSS = 56
_DOTS_ACROSS = 24


@dataclass(frozen=True)
class LineAndFill:
    """How marks of one style are drawn, apart from their colour."""

    line: float
    """The width of a line, in pixels."""
    outline: float = 1.0
    """The width of an area's outline."""
    fill: float = 0.0
    dashes: tuple[float, ...] = ()
    outline_dashes: tuple[float, ...] = ()
    texture: Literal["hatches", "dots"] | None = None


LINES_AND_FILLS = {
    Style.SOURCE: LineAndFill(2.2, outline_dashes=(3, 3)),
    Style.WALL: LineAndFill(3.0, fill=1.0),
    Style.MIRROR: LineAndFill(3.0, fill=0.5),
    Style.SPLITTER: LineAndFill(2.6, fill=0.15, dashes=(7, 3.5)),
    Style.POTENTIAL: LineAndFill(2.0, fill=0.14),
    Style.WELL: LineAndFill(2.0, 1.6, fill=0.18, outline_dashes=(2, 2.5)),
    Style.MEDIUM: LineAndFill(2.0, fill=0.2, outline_dashes=(9, 3)),
    Style.ABSORBER: LineAndFill(2.0, fill=0.08, texture="hatches"),
    Style.MAGNETIC: LineAndFill(2.0, fill=0.05, texture="dots"),
    Style.INSTRUMENT: LineAndFill(2.0, 1.5, fill=0.06),
    Style.NOTE: LineAndFill(1.2),
    Style.GUIDE: LineAndFill(1.0, dashes=(2, 4), outline_dashes=(2, 4)),
}


@weakly_cached
def path_of(mark: Mark) -> QPainterPath:
    return _path(mark.geometry)


@weakly_cached
def texture_of(mark: Mark, extent: PanelExtent) -> QPainterPath:
    """Hatches or dots inside an area. They are geometry, so they stay sharp on every device."""
    left, bottom, right, top = extent
    side = max(right - left, top - bottom)
    area = shapely.make_valid(mark.geometry)
    if LINES_AND_FILLS[mark.style].texture == "hatches":
        starts = np.arange(left - side, right, side / _HATCHES_ACROSS)
        lines = shapely.MultiLineString([[(u, bottom), (u + side, bottom + side)] for u in starts])
        return _path(shapely.intersection(lines, area))
    step = side / _DOTS_ACROSS
    u, v = np.meshgrid(np.arange(left + step / 2, right, step), np.arange(bottom + step / 2, top, step))
    inside, path = shapely.contains_xy(area, u, v), QPainterPath()
    radius = side / 450
    for x, y in zip(u[inside].tolist(), v[inside].tolist(), strict=True):
        path.addEllipse(x - radius, y - radius, 2 * radius, 2 * radius)
    return path


def _path(geometry: BaseGeometry) -> QPainterPath:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    solid = shapely.get_dimensions(parts) == 2
    lines = np.concatenate([shapely.get_rings(parts[solid]), parts[~solid]])
    points, owners = shapely.get_coordinates(lines, return_index=True)
    if len(points) == 1:
        # A line of almost no length, which a round pen draws as a dot.
        points, owners = points + np.array([[0, 0], [1e-3, 0]]), owners.repeat(2)
    # Qt's stream format is the one way to hand over thousands of rings without a call for each.
    steps = np.empty(len(points), [("is_line", ">i4"), ("point", ">f8", 2)])
    steps["is_line"], steps["point"] = np.diff(owners, prepend=-1) == 0, points
    path, last_start_and_fill_rule = QPainterPath(), bytes(8)
    data = QByteArray(len(steps).to_bytes(4, "big") + steps.tobytes() + last_start_and_fill_rule)
    QDataStream(data) >> path
    return path
