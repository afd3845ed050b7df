"""The text that goes over everything else: what the detectors have found, and the key of the curves."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QTransform

from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import JOINT_AXES, Frame, Lines
from sca_desktop.render.marks.sketch import TEXT_PIXELS, marks_of
from sca_desktop.render.painting.elements import NAME_GAP, name_is_below
from sca_desktop.render.painting.joint import paint_coincidences
from sca_desktop.render.painting.pens import SMALL_TEXT, Pens, antialiased, colour, sized_font, theme_on
from sca_desktop.render.plots.instruments import detector_reading
from sca_desktop.render.theme import Series, Theme
from sca_desktop.scene import Style
from sca_desktop.simulation import Snapshot

_WORTH_A_WORD = 0.02


def paint_readouts(
    painter: QPainter,
    frame: Frame,
    panel_index: int,
    to_pixels: QTransform,
    theme: Theme,
    scale: float = 1.0,
    continuum: Mapping[str, str] | None = None,
) -> None:
    """Paints each detector's reading on a panel, with its `continuum` value if known, and the curves' key."""
    panel, snapshot = frame.panels[panel_index], frame.snapshot
    scene, inventory = snapshot.scene, inventory_of(snapshot.scene)
    pens = Pens(painter, panel, to_pixels, theme_on(panel, scene.view, theme), scale)
    tint, taken = pens.colour_of(Style.INSTRUMENT), list[QRectF]()
    with antialiased(painter):
        if panel.kind == "curves":
            _key(pens, frame.lines.get(panel_index, ())[::-1])
            _name_energy(pens, frame.lines.get(panel_index, ()))
        if panel.labels == JOINT_AXES:
            paint_coincidences(pens, snapshot, continuum or {})
        for name, index in inventory.detectors.items():
            marks = marks_of(scene.elements[index], panel)
            if name not in snapshot.detectors or not marks:
                continue
            if (box := pens.rectangle(marks[0].geometry.bounds).intersected(pens.box)).isEmpty():
                continue
            absorbing = any(owner == index for owner, _ in inventory.sinks)
            at, text = _place(pens, box, absorbing), detector_reading(snapshot, name)
            if not panel.square_cells:  # On a line all stand at one height.
                # A short number counts as a long one, so that a reading does not jump as it changes.
                at = pens.clear_of(taken, at, pens.tag_size(text.rjust(6, "0"), TEXT_PIXELS, bold=True))
            tag = pens.tag(at, text, tint, TEXT_PIXELS, bold=True)
            for note in footnotes(snapshot, name, absorbing):
                tag = pens.tag(_below(pens, tag, box), note, tint, SMALL_TEXT)
                taken.append(tag)
            if continuum and name in continuum:
                kind = "continuum probability" if inventory.drives else "continuum"
                text = f"{kind} {continuum[name]}"
                taken.append(pens.tag(_below(pens, tag, box), text, tint, TEXT_PIXELS, bold=True))
        if panel_index == 0 and (rest := missed(snapshot)):
            if pens.tag_size(rest, TEXT_PIXELS).width() > 0.7 * pens.box.width():
                rest = " ".join(rest.split()[:2])
            pens.tag(pens.box.bottomRight(), rest, pens.colour_of(Style.NOTE), TEXT_PIXELS)


def paint_time_arrow(
    painter: QPainter, frame: Frame, panel_index: int, to_pixels: QTransform, theme: Theme, scale: float
) -> None:
    """Says which way time runs on a space-time diagram that is shown without its axes."""
    panel = frame.panels[panel_index]
    if panel.kind == "spacetime":
        pens = Pens(painter, panel, to_pixels, theme_on(panel, frame.snapshot.scene.view, theme), scale)
        pens.tag(pens.box.topLeft(), "↑ time", pens.colour_of(Style.NOTE), TEXT_PIXELS)


def footnotes(snapshot: Snapshot, name: str, absorbing: bool) -> list[str]:
    """What stands under a detector's reading, where that is not simply its probability."""
    if inventory_of(snapshot.scene).drives:
        held = snapshot.detectors[name]  # A standing wave has no current, so the rate alone would miss it.
        return ["of the rate sent"] + [f"holds {held:.3f} particles"] * (held > 5e-4 and not absorbing)
    others = snapshot.detectors[name] - snapshot.shares[name]
    return [f"{others:.0%} moving the other way"] if others > 0.005 else []


def missed(snapshot: Snapshot) -> str:
    """Where the rest went, if detectors that absorb have missed a fair part of the particle."""
    inventory = inventory_of(snapshot.scene)
    sinks = {index for index, _ in inventory.sinks}
    names = [name for name, index in inventory.detectors.items() if index in sinks]
    if inventory.drives or not names or not snapshot.detectors.keys() >= set(names):
        return ""
    rest = snapshot.absorbed - sum(snapshot.detectors[name] for name in names)
    if not rest >= _WORTH_A_WORD:
        return ""
    open_edges, absorbers = "absorbing" in snapshot.scene.grid.edge_per_axis, len(sinks) > len(names)
    fates = ["left the grid"] * open_edges + ["went into an absorber"] * absorbers
    whom = "the detectors" if names[1:] else "the detector"
    return f"{rest:.0%} missed {whom}" + (f" and {' or '.join(fates)}" if fates else "")


def _below(pens: Pens, tag: QRectF, detector: QRectF) -> QPointF:
    """The next line under a reading. It passes over the name, where that stands under the detector."""
    at, gap = tag.center() + QPointF(0, 1.05 * tag.height()), NAME_GAP * pens.scale
    name = detector.bottom() + gap
    if name_is_below(pens, detector) and abs(at.y() - name) < tag.height():
        at.setY(name + 1.05 * tag.height())
    return at


def _place(pens: Pens, box: QRectF, absorbing: bool) -> QPointF:
    """Clear of the wave that a detector shows. One that absorbs is dark in the middle."""
    x, step = box.center().x(), 14 * pens.scale
    if not pens.panel.square_cells:
        return QPointF(x, box.top() + 32 * pens.scale)
    if absorbing:
        return box.center()
    # Near the top of the panel, the name has taken the place below.
    name_below = box.top() - 2 * step < pens.box.top()
    if box.height() > 6 * step:  # With room for the footnotes.
        return QPointF(x, box.bottom() - 3.3 * step)
    return QPointF(x, box.bottom() + (-step if name_below else step))


def _name_energy(pens: Pens, curves: Sequence[Lines]) -> None:
    """On the line itself, which could be taken for a detector's rim."""
    for line in curves:
        if line.series is Series.ENERGY and line.label:
            at = QPointF(pens.box.left(), pens.point(*line.paths[0][0]).y())
            pens.tag(at, line.label.partition(" ")[0], pens.colour_of(line.series), SMALL_TEXT, bold=True)


def _key(pens: Pens, curves: Sequence[Lines]) -> None:
    """At the bottom left, where curves seldom reach; or at the top, if the axis is at the bottom."""
    painter, scale, box = pens.painter, pens.scale, pens.box
    painter.setFont(sized_font(painter, SMALL_TEXT * scale))
    metrics = QFontMetricsF(painter.font())
    line, swatch, gap = metrics.height(), 14 * scale, 5 * scale
    x, y = box.left() + 2 * gap, box.bottom() - line if pens.panel.extent[1] < 0 else box.top() + line
    for curve in curves:
        width = metrics.horizontalAdvance(curve.label)
        if x + swatch + gap + width > box.right():
            break
        backing = QRectF(x - gap, y - line / 2, swatch + width + 3 * gap, line)
        painter.fillRect(backing, colour(pens.theme.plot, 0.8))
        painter.setPen(pens.pen(pens.colour_of(curve.series), 2.0))
        painter.drawLine(QPointF(x, y), QPointF(x + swatch, y))
        painter.setPen(colour(pens.theme.text))
        place = QRectF(x + swatch + gap, y - line / 2, width + gap, line)
        painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, curve.label)
        x = place.right() + 2 * gap
