"""What the canvas shows, read off its pixels and labels after real gestures."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from sca_desktop.scene.document import Scene
from tests.gui.looking import pixels_of, run_to, tags_on, texts_on
from tests.gui.mouse import Mouse
from tests.simulation.parts import box, line, packet, shaped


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


@pytest.mark.parametrize("size", [[160, 120], [60, 40, 40]])
def test_a_well_and_a_hill_differ_in_colour_and_say_which_they_are(make_window, qtbot, size):
    rest = [side // 2 for side in size[1:]]
    places = [(size[0] // 4, *rest), (3 * size[0] // 4, *rest)]
    pairs = zip(places, (0.03, "-0.01 * 2"), strict=True)
    parts = [shaped("potential", box(place, [16] * len(size)), value=value) for place, value in pairs]
    window = make_window(Scene(grid={"size": size}, elements=parts))
    view = run_to(window, qtbot, 0)
    spots = (view.to_pixels.map(QPointF(x + 3, y + 3)).toPoint() for x, y, *_ in places)
    hill, well = (pixels_of(view)[spot.y(), spot.x()] for spot in spots)
    assert hill[0] > hill[2] and well[2] > 2 * well[0]
    assert texts_on(view) == ["Hill 0.03 rad/cycle", "Well −0.02 rad/cycle"]
    mouse = Mouse(window.canvas)
    mouse.click(places[1])
    assert tuple(window.document.selection) == (1,)
    mouse.drag(places[1], (places[0][0] + 8, *rest))
    assert texts_on(view) == []


def test_the_fraunhofer_curve_stands_out_among_the_hits(make_window, qtbot):
    slit = {"type": "slits", "center": [50, 60], "angle": 90, "length": 120, "count": 1, "width": 24}
    screen = line("screen", (130, 0), (130, 119), name="S", hits=True, particles=100_000, fraunhofer=True)
    window = make_window(Scene(grid={"size": [170, 120]}, elements=[packet((25, 60), 10), slit, screen]))

    def white(view):
        left, right = (round(view.to_pixels.map(QPointF(x, 0)).x()) for x in (132, 168))
        area = view.plot_area.toRect()
        band = pixels_of(view)[area.top() + 40 : area.bottom() - 40, left:right]
        return (band.min(axis=2) > 200).sum(), ((band[..., 1] > 150) & (band[..., 0] < 110)).sum()

    (before, no_hits), (after, hits) = (white(run_to(window, qtbot, cycle)) for cycle in (0, 1400))
    assert no_hits == 0 and hits > 5000
    assert after > 0.95 * before > 200


@pytest.mark.parametrize("size", [[600], [200, 160]])
def test_the_momentum_view_closes_in_on_the_packet_and_keeps_the_user_s_zoom(make_window, qtbot, size):
    source = packet([side // 2 for side in size], 15, wavelength=20)
    window = make_window(Scene(grid={"size": size}, elements=[source], view={"mode": "momentum"}))
    run_to(window, qtbot, 0)
    view, k = window.canvas.panels.views[1], np.pi / 10
    assert k + 2 / 15 < view.panel.extent[2] < 2.2 * k
    pixels, area = pixels_of(view), view.plot_area.toRect()
    row = pixels[round(view.to_pixels.map(QPointF(0, 0.2 if len(size) == 1 else 0.02)).y())]
    lit = np.flatnonzero(np.abs(row - row[round(view.to_pixels.map(QPointF(-k, 0)).x())]).sum(axis=1) > 45)
    lit = np.array([view.spot_at(QPointF(x, 0)).real for x in lit if area.left() < x < area.right()])
    lit = lit[(lit > 0.05) & (lit < view.panel.extent[2] - 0.01)]
    assert (lit.min() + lit.max()) / 2 == pytest.approx(k, abs=0.02)
    assert np.ptp(lit) > (view.panel.extent[2] - view.panel.extent[0]) / 10
    view.zoom(2)
    zoomed = view.visible
    Mouse(window.canvas).draw("packet", (40,) * len(size), (60,) * len(size))
    run_to(window, qtbot, 0)
    assert view.visible == zoomed


def test_what_stands_under_a_reading_keeps_off_the_name_of_its_detector(make_window, qtbot):
    shape = {"type": "rectangle", "center": [100, 144], "size": [80, 10]}
    detector = {"type": "detector", "name": "Exit", "shape": shape, "absorbing": True}
    window = make_window(Scene(grid={"size": [200, 150]}, elements=[detector]))
    view = run_to(window, qtbot, 0)
    window.canvas.show_continuum({"Exit": "50% ± 1"})
    name, note = (tags_on(view)[text] for text in ("Exit", "continuum 50% ± 1"))
    assert not name.intersects(note) and 0 < note.top() - name.bottom() < 10
