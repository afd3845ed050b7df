"""What the canvas shows, read off its pixels and labels after real gestures."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from sca_desktop.scene.document import Scene
from tests.gui.mouse import Mouse
from tests.simulation.parts import box, shaped


def pixels_of(view):
    image = view.viewport().grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def test_a_barrier_in_1d_is_as_high_as_the_energy_axis_says_and_can_be_picked_above_that(make_window, qtbot):
    packet = {"type": "packet", "center": [-16], "sigma": 2, "energy": 5}
    barrier = shaped("potential", box([10], [8]), value=2)
    grid = {"origin": [-30], "size": [60]}
    window = make_window(
        Scene(units={"system": "lab"}, grid=grid, run={"time": 5}, elements=[packet, barrier])
    )
    view = window.canvas.panels.views[0]
    qtbot.waitUntil(lambda: view.energy is not None, timeout=30_000)
    axis, (cell,) = view._axes[1], window.document.in_cells.scale.to_cells((10,))
    assert axis.labelText == "energy (eV)"
    area, pixels = view.plot_area, pixels_of(view)
    column = round(view.to_pixels.map(QPointF(cell, 0)).x())
    rows = np.arange(round(area.top()) + 3, round(area.center().y()) - 3)
    marked = rows[np.abs(pixels[rows, column] - pixels[rows[0], round(area.right()) - 9]).sum(axis=1) > 20]
    energies = np.interp(marked, (area.top(), area.bottom()), axis.range[::-1])
    assert energies[0] == pytest.approx(5, abs=0.15)
    assert energies[energies < 4.7][0] == pytest.approx(2, abs=0.15)
    Mouse(window.canvas).click((cell,), off=(0, -round(area.height() / 3)))
    assert tuple(window.document.selection) == (1,)
