import csv
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from PySide6.QtCore import QRectF

from sca_desktop import Scene
from sca_desktop.analysis.sweeps.plan import PointResult, Range, SweepPlan
from sca_desktop.export.plot_table import write_plot_table
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render.picture.lettering import Lettering
from sca_desktop.render.picture.shot import Readings, Shot
from sca_desktop.render.plots.figure import plots_figure
from sca_desktop.render.plots.instruments import reading, screens_plot, shot_detectors_plot, shot_screens_plot
from sca_desktop.render.plots.model import Curve, HeatMap, Plot, PlotAxis
from sca_desktop.render.plots.painter import paint_plot
from sca_desktop.render.plots.states import states_figure
from sca_desktop.render.plots.sweeps import sweep_plots
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import DARK, LIGHT
from tests.render.pictures import painted, snapshot_of
from tests.simulation.parts import line

TWO_SCREENS = Scene(
    grid={"size": [20, 20]},
    units={"particle": "electron", "cell_size": 0.5},
    elements=[line("screen", (5, 0), (5, 2), name="short"), line("screen", (9, 0), (9, 3), name="long")],
)
PATTERNS = {"short": np.array([1.0, 2, 3]), "long": np.array([4.0, 5, 6, 7])}


def swept(*ranges):
    """Made-up results, in which A is a + 10 b."""
    plan = SweepPlan(Scene(grid={"size": [8]}, parameters={"a": 0, "b": 0}), ranges)
    readings = (point["a"] + 10 * point.get("b", 0) for point in plan.points)
    return plan, {index: PointResult(index, {"A": value}) for index, value in enumerate(readings)}


def rgb(colour):
    return list(bytes.fromhex(colour[1:]))


def where(pixels, colour):
    """The rows and columns that have the colour."""
    return np.nonzero(np.abs(pixels[..., :3].astype(int) - rgb(colour)).max(axis=-1) < 30)


def pixels_of(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def grabbed(chart):
    chart.resize(400, 300)
    chart.grab()
    return painted(lambda painter: painter.drawPixmap(0, 0, chart.grab()), 400, 300)


@pytest.mark.parametrize("ends", [(1, 4), (4, 1)])
def test_a_sweep_s_curve_rises_with_its_readings_in_the_window_and_the_figure(qtbot, ends):
    plan, results = swept(Range("a", *ends, 4))
    qtbot.addWidget(chart := Chart("Sweep", LIGHT))
    chart.show_plot(*sweep_plots(plan, results))
    figure = plots_figure(sweep_plots(plan, results))
    for x, y in chart.item.listDataItems()[-1].getData(), figure.axes[0].lines[0].get_data():
        assert sorted(zip(x, y, strict=True)) == [(1, 1), (2, 2), (3, 3), (4, 4)]
    figure.legends.clear()
    for pixels in grabbed(chart)[35:], pixels_of(figure):
        rows, columns = where(pixels, LIGHT.palette[0])
        assert np.corrcoef(rows, columns)[0, 1] < -0.99


@pytest.mark.parametrize("a", [(0, 2), (2, 0)])
@pytest.mark.parametrize("b", [(1, 2), (2, 1)])
def test_a_heat_map_has_each_reading_at_its_parameters(qtbot, a, b):
    plan, results = swept(Range("a", *a, 3), Range("b", *b, 2))
    qtbot.addWidget(chart := Chart("Sweep", LIGHT))
    chart.show_plot(sweep_plots(plan, results)[0])
    mesh = plots_figure(sweep_plots(plan, results)).axes[0].collections[0]
    assert chart.heat.image.T.tolist() == mesh.get_array().tolist() == [[10, 11, 12], [20, 21, 22]]
    assert mesh.get_coordinates()[[0, -1], [0, -1]].tolist() == [[-0.5, 0.5], [2.5, 2.5]]
    assert chart.heat.mapRectToParent(chart.heat.boundingRect()) == QRectF(-0.5, 0.5, 3, 2)


@pytest.mark.parametrize("ranges", [[Range("a", 1, 1, 1)], [Range("a", 1, 1, 1), Range("b", 0, 1, 2)]])
def test_a_sweep_of_one_value_or_with_no_result_can_be_plotted(ranges):
    plan, results = swept(*ranges)
    for known in results, {}, {0: PointResult(0, error="failed")}:
        low, high = plots_figure(sweep_plots(plan, known)).axes[0].get_xlim()
        assert low < 1 < high


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_every_back_end_draws_gaps_and_error_bars_in_the_theme_s_colours(qtbot, theme):
    level = Curve("", np.arange(5.0), np.array([1, 1, np.nan, 1, 1]), 1)
    point = Curve("", np.array([2.0]), np.array([2.0]), 2, "dots", errors=np.array([1.0]))
    plot = Plot(PlotAxis("x", 0, 4), PlotAxis("y", 0, 4), (level, point))
    qtbot.addWidget(chart := Chart("Plot", theme))
    chart.show_plot(plot)
    picture = painted(lambda painter: paint_plot(Lettering(painter, theme, 2), QRectF(0, 0, 400, 400), plot))
    figure = plots_figure([plot])
    assert to_hex(figure.axes[0].lines[0].get_color()) == LIGHT.palette[1]
    for pixels, colours in (picture, theme), (pixels_of(figure), LIGHT):
        rows, columns = where(pixels, colours.palette[1])
        assert np.diff(np.unique(columns)).max() == pytest.approx(np.ptp(columns) / 2, rel=0.05)
        bar = where(pixels, colours.palette[2])[0]
        assert bar.max() == pytest.approx(rows.mean(), abs=3) and np.ptp(bar) > 100
    lines = chart.item.listDataItems()
    assert lines[0].opts["pen"].color().name() == theme.palette[1]
    (bars,) = (item for item in chart.item.items if "height" in getattr(item, "opts", {}))
    assert (bars.opts["y"].tolist(), bars.opts["height"].tolist()) == ([2], [2])


def test_a_screen_has_one_colour_in_the_window_and_in_a_picture():
    snapshot = snapshot_of(TWO_SCREENS, 0, screens=PATTERNS)
    for plot in screens_plot(snapshot), shot_screens_plot(Shot(Renderer().render(snapshot), "")):
        assert [(curve.name, curve.colour) for curve in plot.curves] == [("short", 0), ("long", 1)]
        assert (plot.x.label, plot.x.high) == ("position (nm)", 1.5)


def test_a_picture_s_detectors_are_percentages_on_a_range_that_holds_still():
    frame = Renderer().render(snapshot_of(TWO_SCREENS, 0, detectors={"A": 0.25}))
    readings = Readings("flux", (0, 2), [(0, {"A": 0.5}), (1, {"A": 0.25})], 0.8, 0)
    plot = shot_detectors_plot(Shot(frame, "", readings))
    (curve,) = plot.curves
    assert (curve.x.tolist(), curve.y.tolist(), curve.value) == ([0, 1], [50, 25], "25.0%")
    assert (plot.x.limits, plot.y.limits) == ((0, 2), (0, 84))
    assert [(bar.name, bar.length) for bar in shot_detectors_plot(Shot(frame, "")).bars] == [("A", 0.25)]


def test_a_table_has_a_row_for_each_x_of_any_curve(tmp_path):
    write_plot_table(
        path := tmp_path / "plot.csv", screens_plot(snapshot_of(TWO_SCREENS, 0, screens=PATTERNS))
    )
    assert list(csv.reader(path.read_text("utf-8-sig").splitlines())) == [
        ["position (nm)", "short (Σ|ψ|²)", "long (Σ|ψ|²)"],
        ["0.0", "1.0", "4.0"],
        ["0.5", "2.0", "5.0"],
        ["1.0", "3.0", "6.0"],
        ["1.5", "", "7.0"],
    ]


def test_states_show_their_sign_and_energy_whatever_their_phase():
    x = np.linspace(0.05, 0.95, 10)
    waves = [np.sin(np.pi * x), np.sin(2 * np.pi * x) * (1 - x)]
    figure = states_figure([0.5, 2], [1j * wave for wave in waves], "eV", (x,), "nm")
    assert [axes.get_title() for axes in figure.axes] == ["0: 0.5 eV", "1: 2 eV"]
    assert figure.axes[1].lines[-1].get_ydata() == pytest.approx(waves[1] / waves[1].max())


def test_a_state_in_3d_shows_its_fullest_slice_and_64_are_the_most():
    state = np.zeros((3, 4, 5), complex)
    state[0, 0, 0], state[2, 1, 3], state[2, 2, 3] = 1, 0.8j, 0.8
    coordinates = np.arange(5.0), np.arange(4.0), 0.5 * np.arange(3)
    (axes,) = states_figure([1], [state], "eV", coordinates, "nm").axes
    assert axes.get_title().endswith("z = 1 nm") and axes.images[0].get_extent() == [-0.5, 4.5, -0.5, 3.5]
    assert np.allclose(axes.images[0].get_array(), np.abs(state[2]))
    many = states_figure(np.arange(70), np.ones((70, 5)), "eV", coordinates[:1], "nm")
    assert len(many.axes) == 64 and "64 of 70" in many.get_suptitle()


def test_figures_need_no_qt():
    program = """
import sys
sys.modules["PySide6"] = None
import sca_desktop.export.figures, sca_desktop.render.plots.instruments, sca_desktop.render.plots.states
from sca_desktop.render.notebook import Plot, plots_png
assert plots_png([Plot(title="$a^$"), Plot(remark="Nothing")]).startswith(b"\\x89PNG")
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)


@pytest.mark.parametrize(
    ("probability", "text"),
    [
        (0.013812, "1.38%"),
        (1.0, "100%"),
        (2.5e-5, "0.00250%"),
        (1.234e-9, "1.23e-7%"),
        (3e-17, "0%"),
        (-1e-15, "0%"),
    ],
)
def test_a_reading_has_three_digits_unless_it_is_rounding_noise(probability, text):
    assert reading(probability, as_share=True) == text


@pytest.mark.parametrize("top", [2.5e-4, 2.5e-12])
def test_a_heat_maps_bar_has_numbers_up_to_its_top(qtbot, top):
    qtbot.addWidget(chart := Chart("Plane", LIGHT))
    chart.resize(300, 170)
    chart.show_plot(Plot(PlotAxis("x", 0, 1), PlotAxis("y", 0, 1), heat_map=HeatMap(np.eye(2), top, "")))
    chart.show()
    written = []

    def reaches_the_top():
        axis = chart._colour_bar.axis
        painted(lambda painter: written.extend(text for *_, text in axis.generateDrawSpecs(painter)[2]))
        assert max(map(float, written)) >= 0.75 * top

    qtbot.waitUntil(reaches_the_top)
