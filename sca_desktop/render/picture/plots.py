"""The plots of a scene's detectors and screens."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from sca_desktop.analysis import fraunhofer_curve
from sca_desktop.lattice import inventory_of
from sca_desktop.render.painting.pens import polygon
from sca_desktop.render.painting.readouts import reading
from sca_desktop.render.picture.lettering import Lettering, mapping
from sca_desktop.render.picture.look import Extent
from sca_desktop.render.picture.shot import Readings, Shot
from sca_desktop.render.wave.spacetime import strongest
from sca_desktop.scene import unit_of

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_ON_DARK = ("#56b4e9", "#e69f00", "#2fc79b", "#cc79a7", "#f0e442", "#f07a3c")
_ON_LIGHT = ("#0072b2", "#d55e00", "#009e73", "#b0508a", "#a07800", "#333333")
_ROW = 16
_LEAST_TOP = 0.01
_MOST_POINTS = 1000


def paint_detectors(pen: Lettering, rect: QRectF, shot: Shot) -> None:
    """Curves where the readings so far are known, and bars for one moment alone."""
    values, readings = shot.frame.snapshot.detectors, shot.readings
    colours = _colours(pen, values)
    as_share = not inventory_of(shot.frame.snapshot.scene).drives
    texts = {name: reading(values[name], as_share) for name in colours}
    if readings is None or readings.span[0] == readings.span[1]:
        _bars(pen, rect, {name: values[name] for name in colours}, texts, colours)
        return
    area = _key(pen, rect, colours, texts)
    top = 1.05 * max(readings.detector_top, _LEAST_TOP)
    extent = (readings.span[0], 0.0, readings.span[1], top)
    _ground(pen, area, extent, readings.label)
    pen.axis_beside(area, 0, top * (100 if as_share else 1), suffix="%" * as_share)
    for name, colour in colours.items():
        _curve(pen, area, extent, _course(readings, name), colour)


def paint_screens(pen: Lettering, rect: QRectF, shot: Shot) -> None:
    snapshot = shot.frame.snapshot
    screens, length = snapshot.screens, unit_of(snapshot.scene, "cells")
    colours = _colours(pen, screens)
    area = _key(pen, rect, colours, dict.fromkeys(colours, "Σ|ψ|²"))
    highest = [float(sums.max()) for sums in screens.values()]
    top = 1.05 * (max([*highest, shot.readings.screen_top if shot.readings else 0.0]) or 1.0)
    extent = (
        0.0,
        0.0,
        max([1, *(len(sums) - 1 for sums in screens.values())]) * length.factor,
        max(top, 1e-9),
    )
    _ground(pen, area, extent, f"position ({length.symbol})")
    pen.axis_beside(area, 0, extent[3] if top >= 1e-3 else 0)
    for name, colour in colours.items():
        kept = strongest(screens[name], _MOST_POINTS)
        points = np.column_stack([kept * length.factor, screens[name][kept]])
        _curve(pen, area, extent, points, colour)
        if (curve := fraunhofer_curve(snapshot.scene, name, len(screens[name]))) is not None:
            points = np.column_stack([kept * length.factor, curve[kept] * screens[name].max()])
            _curve(pen, area, extent, points, colour, dashed=True)


def _colours(pen: Lettering, names: Iterable[str]) -> dict[str, str]:
    """A plot shows as many instruments as it has colours."""
    return dict(zip(names, _ON_DARK if pen.theme.dark else _ON_LIGHT, strict=False))


def _course(readings: Readings, name: str) -> list[tuple[float, float]]:
    return [(place, values.get(name, 0.0)) for place, values in readings.points]


def _key(pen: Lettering, rect: QRectF, colours: Mapping[str, str], values: Mapping[str, str]) -> QRectF:
    """Names the curves at the top of `rect`, and returns the area left to plot in."""
    scale, columns = pen.scale, 1 if len(colours) < 3 else 2
    inner = rect.adjusted(42 * scale, 0, -10 * scale, -44 * scale)
    width = (inner.width() + 8 * scale) / columns
    for index, (name, colour) in enumerate(colours.items()):
        row, column = divmod(index, columns)
        left, y = inner.left() + column * width, inner.top() + (row + 0.4) * _ROW * scale
        room = width - 8 * scale
        pen.text(values[name], QPointF(left + room, y), 12, pen.theme.text, align=1)
        pen.text(name, QPointF(left, y), 12, colour, room=room - 48 * scale * bool(values[name]))
    area = inner.adjusted(0, (-(-len(colours) // columns) * _ROW + 2) * scale, 0, 0)
    area.setHeight(max(1.0, area.height()))
    return area


def _ground(pen: Lettering, area: QRectF, extent: Extent, label: str) -> None:
    pen.painter.fillRect(area, QColor(pen.theme.plot))
    pen.frame(area)
    pen.axis_below(area, extent[0], extent[2], label)


def _curve(
    pen: Lettering, area: QRectF, extent: Extent, points: ArrayLike, colour: str, dashed: bool = False
) -> None:
    pen.pen(pen.theme.text if dashed else colour, 1.0 if dashed else 1.6)
    if dashed:
        stroke = pen.painter.pen()
        stroke.setDashPattern([4, 3])
        pen.painter.setPen(stroke)
    pen.painter.drawPolyline(mapping(extent, area).map(polygon(np.nan_to_num(np.asarray(points, float)))))


def _bars(
    pen: Lettering,
    rect: QRectF,
    values: Mapping[str, float],
    texts: Mapping[str, str],
    colours: Mapping[str, str],
) -> None:
    scale = pen.scale
    step, top = min(38 * scale, rect.height() / max(1, len(values))), max([1.0, *values.values()])
    for row, (name, value) in enumerate(values.items()):
        y = rect.top() + row * step + 7 * scale
        track = QRectF(rect.left() + 10 * scale, y + 9 * scale, rect.width() - 20 * scale, step / 4)
        pen.text(name, QPointF(track.left(), y), 12, pen.theme.text, room=track.width() - 50 * scale)
        pen.text(texts[name], QPointF(track.right(), y), 12, pen.theme.text, align=1)
        pen.painter.fillRect(track, QColor(pen.theme.rule))
        track.setWidth(track.width() * max(0.0, value) / top)
        pen.painter.fillRect(track, QColor(colours[name]))
