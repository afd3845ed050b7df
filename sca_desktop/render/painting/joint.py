"""A line's elements as they lie in the joint picture of two particles, and the coincidences there."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainterPath

from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import Panel
from sca_desktop.render.layout import panels_of
from sca_desktop.render.marks.sketch import TEXT_PIXELS, Mark, marks_of, torus_of
from sca_desktop.render.marks.styles import LINES_AND_FILLS
from sca_desktop.render.painting.pens import SMALL_TEXT, Pens, colour
from sca_desktop.render.plots.instruments import chance_text
from sca_desktop.render.theme import Series
from sca_desktop.scene import Element, InitialState, Scene, Style, particle_of
from sca_desktop.simulation import Snapshot, pair_name

_NOT_CARRIED = Style.SOURCE, Style.NOTE, Style.GUIDE, Style.INSTRUMENT
_MOST_DETECTORS = 6
"""With more, their boxes would hide the wave."""
_FAINT = 0.6
_WIDEST = "0.000%"


def paint_carried(pens: Pens, scene: Scene) -> None:
    """Each element as an upright band for the first particle, and a level one for the second."""
    low, _, high, _ = pens.panel.extent
    pens.painter.setPen(pens.pen(pens.colour_of(Style.GUIDE, 0.25), 1.0, (2, 4)))
    pens.painter.drawLine(QLineF(pens.point(low, low), pens.point(high, high)))
    for element in (one for one in scene.elements if one.enabled):
        for mark, start, end in _stretches(scene, element):
            bands = {1: (start, low, end, high), 2: (low, start, high, end)}
            for particle, band in bands.items() if mark.style not in _NOT_CARRIED else ():
                if particle_of(element) in (None, particle):
                    _band(pens, mark, pens.rectangle(band))
    for _, _, box in _boxes(pens, scene):
        path, look = QPainterPath(), LINES_AND_FILLS[Style.INSTRUMENT]
        path.addRect(box)
        pens.stroke(path, pens.colour_of(Style.INSTRUMENT, 0.45), 1.0, look.outline_dashes)


def carried_marks(scene: Scene, panel: Panel) -> list[Mark]:
    """What `paint_carried` paints, as marks."""
    low, _, high, _ = panel.extent
    marks = [Mark("line", Style.GUIDE, shapely.LineString([(low, low), (high, high)]))]
    for element in (one for one in scene.elements if one.enabled):
        for mark, start, end in _stretches(scene, element):
            for particle, band in {1: (start, low, end, high), 2: (low, start, high, end)}.items():
                if mark.style is Style.INSTRUMENT:
                    marks.append(Mark("rim", mark.style, shapely.box(*band).exterior))
                elif mark.style not in _NOT_CARRIED and particle_of(element) in (None, particle):
                    line = shapely.LineString([band[:2], band[2:]])
                    marks.append(replace(mark, geometry=line if mark.form == "line" else shapely.box(*band)))
    return marks


def paint_owners(pens: Pens, scene: Scene) -> None:
    """On the line, the number of the particle that a source or a material belongs to."""
    for element in scene.elements if not scene.physics.exchange_sign else ():
        particle, pivot = particle_of(element), element.pivot()
        if (
            particle
            and pivot
            and element.enabled
            and not (isinstance(element, InitialState) and element.is_joint)
        ):
            tint = pens.colour_of(Series.FIRST if particle == 1 else Series.SECOND)
            below = QPointF(0, (16 if isinstance(element, InitialState) else 34) * pens.scale)
            pens.tag(pens.point(pivot[0], 0) + below, str(particle), tint, SMALL_TEXT, bold=True)


def paint_coincidences(pens: Pens, snapshot: Snapshot, continuum: Mapping[str, str]) -> None:
    """Each coincidence in its box above the diagonal. It counts the mirror image below too."""
    coincidences = snapshot.pair.coincidences if snapshot.pair and snapshot.detectors else {}
    tint, done, inset = pens.colour_of(Style.INSTRUMENT), set(), 4 * pens.scale
    sight = pens.box & pens.painter.clipBoundingRect() if pens.painter.hasClipping() else pens.box
    order, taken = list(coincidences), list[QRectF]()
    for one, other, whole in sorted(_boxes(pens, snapshot.scene), key=lambda found: found[2].left()):
        if (both := frozenset((one, other))) in done or not both <= coincidences.keys():
            continue
        one, other = sorted((one, other), key=order.index)  # As in plots and tables.
        box, name = whole & sight, f"both in {one}" if one == other else pair_name(one, other)
        # What fits goes by the widest number, so that a label does not come and go as that changes.
        for start in f"{' '.join(name.split())[:40]}  ", "":
            size = pens.tag_size(start + _WIDEST, TEXT_PIXELS, bold=True)
            if size.width() < box.width() + 2 * inset and size.height() < box.height():
                done.add(both)
                # Towards the rim of the picture, as the particles meet in its middle.
                aside = size.height() / 2 + inset
                low = box.top() >= sight.center().y() - inset
                at = QPointF(box.center().x(), box.bottom() - aside if low else box.top() + aside)
                at = pens.clear_of(taken, at, size, way := -1 if low else 1)
                text = start + chance_text(snapshot, coincidences[one][other])
                pens.tag(at, text, tint, TEXT_PIXELS, bold=True)
                if refined := continuum.get(pair_name(one, other)) or continuum.get(pair_name(other, one)):
                    text = f"continuum {refined}"
                    at = pens.clear_of(taken, at, pens.tag_size(text, SMALL_TEXT), way)
                    pens.tag(at, text, tint, SMALL_TEXT)
                break


def _stretches(scene: Scene, element: Element) -> Iterator[tuple[Mark, float, float]]:
    for mark in marks_of(element, panels_of(scene)[0], torus=torus_of(scene)):
        if mark.form in ("area", "line") or (mark.form == "rim" and mark.style is Style.INSTRUMENT):
            for start, _, end, _ in shapely.bounds(shapely.get_parts(mark.geometry)).tolist():
                yield mark, start, end


def _boxes(pens: Pens, scene: Scene) -> list[tuple[str, str, QRectF]]:
    """Where the first particle is in one detector, and the second in another or the same."""
    detectors = list(inventory_of(scene).detectors.items())[:_MOST_DETECTORS]
    spans = [
        (name, start, end)
        for name, index in detectors
        for _, start, end in _stretches(scene, scene.elements[index])
    ][: 2 * _MOST_DETECTORS]
    return [
        (one, other, pens.rectangle((left, bottom, right, top)))
        for one, left, right in spans
        for other, bottom, top in spans
    ]


def _band(pens: Pens, mark: Mark, box: QRectF) -> None:
    look, path = LINES_AND_FILLS[mark.style], QPainterPath()
    if mark.form == "line":
        path.moveTo(box.topLeft())
        path.lineTo(box.bottomRight())
        pens.stroke(path, pens.colour_of(mark.style, _FAINT), min(look.line, 1.5), look.dashes)
        return
    path.addRect(box)
    fill = colour(pens.theme.solid) if look.fill == 1 else pens.colour_of(mark.style, _FAINT * look.fill)
    pens.painter.fillPath(path, fill)
    if look.fill < 1:
        pens.stroke(path, pens.colour_of(mark.style, 0.4), 1.0, look.outline_dashes)
