import numpy as np
import pytest
from PySide6.QtCore import Qt

from sca_desktop import Scene, Simulation
from sca_desktop.scene import SceneError, edits, parameters, parse_scene, scene_text
from tests.cli.scenes import FLUX_SCENE

LEFT = Qt.MouseButton.LeftButton
RANGE = {"start": 0, "stop": 1}


@pytest.fixture
def panel(make_window):
    window = make_window(Scene(**FLUX_SCENE))
    window.workspace.docks["Sweep"].toggleViewAction().trigger()
    return window.sweeps


def run_sweep(panel, qtbot, points):
    qtbot.mouseClick(panel.button, LEFT)
    qtbot.waitUntil(lambda: len(panel.results) == points and panel.button.text() == "Sweep", timeout=90_000)
    panel.chart.grab()


def click_at(panel, qtbot, x, y):
    qtbot.mouseClick(panel.chart.viewport(), LEFT, pos=panel.chart.pixel_of(x, y).toPoint())


def test_a_curve_fills_in_and_a_click_sets_the_scene_to_its_point(panel, qtbot, tmp_path):
    document = panel.window().document
    panel.settings.rows[0].count.setValue(5)
    run_sweep(panel, qtbot, 5)
    x, y = panel.chart.item.listDataItems()[-2].getData()
    assert x.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert y[2] < y[0] / 10
    click_at(panel, qtbot, 0.54, 0.3)
    assert document.scene.parameters["flux"] == 0.5
    assert panel.tools.plot.here == (0.5,) and "changed" not in panel.note.text()
    document.undo_stack.undo()
    assert document.scene.parameters["flux"] == 0
    panel.tools.save_as(tmp_path / "sweep.csv")
    qtbot.waitUntil((tmp_path / "sweep.csv").exists)
    assert len((tmp_path / "sweep.csv").read_bytes().splitlines()) == 6


def test_two_parameters_give_a_heat_map(panel, qtbot):
    qtbot.keyClick(panel.settings.rows[1].parameter, Qt.Key.Key_End)
    for row in panel.settings.rows:
        row.count.setValue(3)
    run_sweep(panel, qtbot, 9)
    assert panel.chart.heat.isVisible()
    assert panel.chart.heat.image[0, 2] > panel.chart.heat.image[0, 0]
    click_at(panel, qtbot, 0.9, 8)
    parameters = panel.window().document.scene.parameters
    assert (parameters["flux"], parameters["width"].value) == (1, 9)


def test_a_sweep_stops_on_request_and_when_the_window_closes(panel, qtbot):
    panel.settings.rows[0].count.setValue(1000)
    for end in (lambda: qtbot.mouseClick(panel.button, LEFT), panel.window().close_without_asking):
        qtbot.mouseClick(panel.button, LEFT)
        qtbot.waitUntil(lambda: bool(panel.results), timeout=90_000)
        end()
        assert len(panel.results) < 1000


def test_the_axes_keep_their_numbers_when_the_theme_changes(panel):
    panel.chart.item.setRange(xRange=(0, 0.5), yRange=(0, 0.6))
    panel.window().appearance.choose("dark")
    assert panel.chart.theme.dark
    assert [panel.chart.item.getAxis(side).autoSIPrefixScale for side in ("bottom", "left")] == [1, 1]


def type_into(qtbot, widget, text):
    widget.setFocus()
    widget.selectAll()
    qtbot.keyClicks(widget, text + "\r")


def finished(panel, qtbot):
    qtbot.waitUntil(lambda: bool(panel.results) and panel.button.text() == "Sweep", timeout=90_000)


def test_a_slider_offers_a_plot_against_itself_with_room_to_read_it(make_window, qtbot):
    scene = Scene(**FLUX_SCENE, sweep={"width": {"start": 3, "stop": 9, "points": 3}, "flux": RANGE})
    window = make_window(scene)
    panel = window.sweeps
    qtbot.mouseClick(window.sliders.rows[1].plot, LEFT)
    finished(panel, qtbot)
    assert panel.chart.isVisible() and panel.chart.item.vb.height() > 170 and window.canvas.height() > 250
    curve, run = panel.tools.plot.named["Mitte, ψ"], Simulation(scene)
    run.step(330)
    assert curve.x.tolist() == [3, 6, 9] and curve.y[1] == pytest.approx(run.detectors["Mitte, ψ"])
    qtbot.keyClick(panel.subject, Qt.Key.Key_Down)
    assert panel.tools.plot.heat_map.values[1] == pytest.approx(run.screens["far"])


def test_a_scene_without_instruments_plots_the_wave_s_means(make_window, qtbot):
    packet = {"type": "packet", "center": ["x0"], "sigma": 6, "k": [0]}
    sweep = {"x0": {"start": 40, "stop": 60, "points": 3}}
    window = make_window(
        Scene(grid={"size": [100]}, parameters={"x0": 50}, run={"cycles": 20}, sweep=sweep, elements=[packet])
    )
    qtbot.mouseClick(window.sliders.rows[0].plot, LEFT)
    finished(window.sweeps, qtbot)
    assert window.sweeps.tools.plot.named["⟨x⟩"].y == pytest.approx([40, 50, 60], abs=0.01)


def test_the_settings_are_saved_with_the_scene_and_follow_their_parameter(panel, qtbot):
    document, row = panel.window().document, panel.settings.rows[0]
    qtbot.keyClick(row.parameter, Qt.Key.Key_End)
    type_into(qtbot, row.entries[0], "2.5")
    type_into(qtbot, row.count, "7")
    saved = parse_scene(scene_text(document.scene))
    document.undo_stack.undo()
    assert document.scene.sweep == {} and row.parameter.currentText() == "flux"
    document.open(parameters.renamed(saved, "width", "gap"))
    shown = row.parameter.currentText(), *(entry.text() for entry in row.entries), row.count.value()
    assert shown == ("gap", "2.5", "9", 7)
    assert parameters.removed(saved, "width").sweep == {}


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"flax": RANGE}, "sweep.flax: unknown parameter"),
        ({"flux": RANGE | {"points": 1}}, "sweep.flux.points: "),
        ({"flux": {"start": 0}}, "sweep.flux.stop: is required"),
        ([1], "sweep: "),
    ],
)
def test_a_wrong_sweep_is_refused_by_its_place(sweep, words):
    with pytest.raises(SceneError, match=words):
        Scene(**FLUX_SCENE, sweep=sweep)


def test_a_kept_sweep_lies_under_the_next_and_a_stale_one_says_so(panel, qtbot):
    document = panel.window().document
    panel.settings.rows[0].count.setValue(2)
    run_sweep(panel, qtbot, 2)
    first = panel.tools.plot.named["Mitte, ψ"].y
    qtbot.mouseClick(panel.tools.buttons[panel.tools.keep], LEFT)
    document.edit("Narrow", edits.changed(document.scene, ("parameters", "width", "value"), 3))
    assert "has changed" in panel.note.text()
    run_sweep(panel, qtbot, 2)
    curves = panel.tools.plot.named
    assert np.array_equal(curves["Mitte, ψ (width = 6)"].y, first) and (curves["Mitte, ψ"].y < first).all()


def swept_line(make_window, qtbot, source, cycles):
    sink = {"type": "rectangle", "center": [160], "size": [60]}
    elements = [source, {"type": "detector", "name": "A", "absorbing": True, "shape": sink}]
    sweep = {"a": {"start": 1, "stop": 3, "points": 2}}
    window = make_window(
        Scene(
            grid={"size": [200]}, parameters={"a": 1}, run={"cycles": cycles}, sweep=sweep, elements=elements
        )
    )
    qtbot.mouseClick(window.sliders.rows[0].plot, LEFT)
    finished(window.sweeps, qtbot)
    return window.sweeps


def test_beside_an_emitter_it_plots_the_share_of_the_rate_sent(make_window, qtbot):
    emitter = {"type": "emitter", "center": [60], "wavelength": 10, "amplitude": "a"}
    plot = swept_line(make_window, qtbot, emitter, 3000).tools.plot
    # On a line it sends half each way, whatever its amplitude.
    assert plot.y.label == "rate / rate sent" and plot.named["A"].y == pytest.approx([0.5, 0.5], abs=0.02)


@pytest.mark.parametrize(("cycles", "early"), [(200, True), (1500, False)])
def test_it_says_when_the_runs_end_before_the_wave_arrives(make_window, qtbot, cycles, early):
    packet = {"type": "packet", "center": [60], "sigma": 12, "wavelength": "9 + a"}
    assert ("lengthen the run" in swept_line(make_window, qtbot, packet, cycles).note.text()) == early
