"""Marks of very many points, such as crystals, are rasterised once and then copied."""

from collections.abc import Callable
from functools import lru_cache

import shapely
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPaintEngine, QPainter, QTransform

from sca_desktop.render.frame import Panel
from sca_desktop.render.marks.sketch import Mark
from sca_desktop.render.painting.pens import Pens, antialiased
from sca_desktop.render.theme import Theme

Paint = Callable[[Pens, Mark], None]
Matrix = tuple[float, float, float, float, float, float]

_MANY_POINTS = 1200
_PEN_REACH = 4


def paint_kept(pens: Pens, mark: Mark, paint: Paint) -> None:
    painter = pens.painter
    simple = mark.stipple is None and shapely.get_num_coordinates(mark.geometry) < _MANY_POINTS
    if simple or painter.paintEngine().type() != QPaintEngine.Type.Raster:
        paint(pens, mark)
        return
    reach, to_device = _PEN_REACH * pens.scale, painter.deviceTransform()
    visible = painter.worldTransform().inverted()[0].mapRect(QRectF(painter.window()))
    covered = pens.rectangle(mark.geometry.bounds).adjusted(-reach, -reach, reach, reach)
    box = to_device.mapRect(covered.intersected(visible)).toAlignedRect()
    if box.isEmpty():
        return
    to_layer = to_device * QTransform.fromTranslate(-box.left(), -box.top())
    place = _matrix(pens.to_pixels), _matrix(to_layer), box.width(), box.height()
    layer = _layer(mark, paint, pens.panel, pens.theme, pens.scale, place)
    painter.drawImage(to_device.inverted()[0].mapRect(QRectF(box)), layer)


def _matrix(transform: QTransform) -> Matrix:
    return transform.m11(), transform.m12(), transform.m21(), transform.m22(), transform.dx(), transform.dy()


@lru_cache(maxsize=6)
def _layer(
    mark: Mark, paint: Paint, panel: Panel, theme: Theme, scale: float, place: tuple[Matrix, Matrix, int, int]
) -> QImage:
    to_pixels, to_layer, width, height = place
    layer = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    layer.fill(0)
    with QPainter(layer) as painter, antialiased(painter):
        painter.setTransform(QTransform(*to_layer))
        paint(Pens(painter, panel, QTransform(*to_pixels), theme, scale), mark)
    return layer
