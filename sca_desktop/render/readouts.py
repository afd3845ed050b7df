"""What the detectors have found, written where they are."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QTransform

from sca_desktop.render.frame import Frame
from sca_desktop.render.pens import Pens, antialiased, theme_on
from sca_desktop.render.sketch import TEXT_PIXELS, marks_of
from sca_desktop.render.theme import Theme
from sca_desktop.scene.protocols import Ink
from sca_desktop.simulation.survey import survey


def reading(probability: float, as_share: bool) -> str:
    """An emitter's output has no total for a reading to be a share of."""
    return f"{max(probability, 0.0):.1%}" if as_share else f"{round(probability, 4):,.4g}"


def paint_readouts(
    painter: QPainter, frame: Frame, panel_index: int, to_pixels: QTransform, theme: Theme, scale: float = 1.0
) -> None:
    panel, scene, values = frame.panels[panel_index], frame.snapshot.scene, frame.snapshot.detectors
    if panel.plane is None or not values:
        return
    notes, pens = survey(scene), Pens(painter, panel, to_pixels, theme_on(panel, scene.view, theme), scale)
    with antialiased(painter):
        for name, index in notes.detectors.items():
            marks = marks_of(scene.elements[index], panel)
            if name not in values or not marks:
                continue
            if not (box := pens.rectangle(marks[0].geometry.bounds).intersected(pens.box)).isEmpty():
                # In 1D the curves run through the middle.
                at = box.center() if panel.square_cells else QPointF(box.center().x(), box.top() + 32 * scale)
                text = reading(values[name], as_share=not notes.drives)
                pens.tag(at, text, pens.ink(Ink.INSTRUMENT), TEXT_PIXELS, bold=True)
