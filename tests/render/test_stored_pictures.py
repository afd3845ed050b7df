"""The renderer against pictures that were looked at. None has text, which differs between machines.

After a change that is meant, `python -m tests.render.test_stored_pictures` writes them anew. Look at them.
"""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QRectF

from sca_desktop.render.painting.offscreen import offscreen_qt
from sca_desktop.render.picture.lettering import Lettering
from sca_desktop.render.picture.look import Look
from sca_desktop.render.picture.panels import paint_panel
from sca_desktop.render.plots.model import Curve, Plot, PlotAxis
from sca_desktop.render.plots.painter import paint_plot
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import DARK, LIGHT
from tests.render.pictures import gaussian, painted, scene_of, snapshot_of
from tests.simulation.parts import box, line, shaped

FOLDER = Path(__file__).with_name("stored")
SIZE = 160, 120
WAVE = np.roll(gaussian((64, 48), 7, 0.7), (7, -12), (0, 1))
"""Off the middle, so that a flip shows."""
ELEMENTS = (
    shaped("wall", box((48, 34), (8, 16))),
    shaped("potential", box((20, 8), (20, 8)), value=0.1),
    shaped("absorber", box((56, 10), (10, 12))),
    line("mirror", (34, 4), (46, 20)),
)


def panel(scene, psi, index=0):
    frame = Renderer().render(snapshot_of(scene, psi))
    whole = QRectF(0, 0, *SIZE)
    return painted(
        lambda painter: paint_panel(Lettering(painter, DARK, 1), whole, frame, index, Look()), *SIZE
    )


def curves(theme):
    x = np.linspace(0, 1, 9)
    drawn = (
        Curve("", x, np.where(x == 0.5, np.nan, x**2), 0),
        Curve("", x, 0.9 - x / 2, 1, "marked"),
        Curve("", x, 0.3 + 0 * x, 2, "dots", errors=x / 8),
        Curve("", x, x, None, "dashes"),
    )
    plot = Plot(PlotAxis(margin=0.05), PlotAxis(margin=0.05), drawn)
    # The numbers at the axes fall outside the picture.
    around = QRectF(0, 0, *SIZE).adjusted(-42, -2, 10, 44)
    return painted(lambda painter: paint_plot(Lettering(painter, theme, 1), around, plot), *SIZE)


PICTURES = {
    "phase": lambda: panel(scene_of([64, 48], mode="phase"), WAVE),
    "real-part": lambda: panel(scene_of([64, 48], mode="real"), WAVE),
    "elements": lambda: panel(scene_of([64, 48], *ELEMENTS, mode="probability"), WAVE),
    "slice": lambda: panel(scene_of([32, 8, 24]), np.roll(gaussian((32, 8, 24), 4), (4, 6), (0, 2)), 1),
    "plot-light": lambda: curves(LIGHT),
    "plot-dark": lambda: curves(DARK),
}


def alike(picture, stored):
    """Smoothing may move an edge a little, but colours may hardly drift."""
    differences = np.abs(picture - stored).max(axis=-1)
    return np.mean(differences > 12) < 0.004 and differences.mean() < 1


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_is_like_the_stored_one_and_unlike_its_mirror_images(qapp, name):
    picture, stored = PICTURES[name](), np.asarray(Image.open(FOLDER / f"{name}.png"), int)
    assert alike(picture, stored)
    assert not any(alike(wrong, stored) for wrong in (picture[::-1], picture[:, ::-1], picture[..., ::-1]))


if __name__ == "__main__":
    with offscreen_qt():
        for name, make in PICTURES.items():
            Image.fromarray(make().astype(np.uint8)).save(FOLDER / f"{name}.png", optimize=True)
