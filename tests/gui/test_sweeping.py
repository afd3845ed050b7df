import pytest
from PySide6.QtCore import Qt

from sca_desktop import Scene
from tests.cli.scenes import FLUX_SCENE

LEFT = Qt.MouseButton.LeftButton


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
    panel.rows[0].count.setValue(5)
    run_sweep(panel, qtbot, 5)
    x, y = panel.chart.item.listDataItems()[-2].getData()
    assert x.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert y[2] < y[0] / 10
    click_at(panel, qtbot, 0.54, 0.3)
    assert document.scene.parameters["flux"] == 0.5
    document.undo_stack.undo()
    assert document.scene.parameters["flux"] == 0
    panel.save_as(tmp_path / "sweep.csv")
    qtbot.waitUntil((tmp_path / "sweep.csv").exists)
    assert len((tmp_path / "sweep.csv").read_bytes().splitlines()) == 6


def test_two_parameters_give_a_heat_map(panel, qtbot):
    qtbot.keyClick(panel.rows[1].parameter, Qt.Key.Key_End)
    for row in panel.rows:
        row.count.setValue(3)
    run_sweep(panel, qtbot, 9)
    assert panel.chart.heat.isVisible()
    assert panel.chart.heat.image[0, 2] > panel.chart.heat.image[0, 0]
    click_at(panel, qtbot, 0.9, 8)
    parameters = panel.window().document.scene.parameters
    assert (parameters["flux"], parameters["width"].value) == (1, 9)


def test_a_sweep_stops_on_request_and_when_the_window_closes(panel, qtbot):
    panel.rows[0].count.setValue(1000)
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
