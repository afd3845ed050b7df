import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from sca_desktop import Scene, Simulation, TimeSeries
from sca_desktop.scene import edits
from sca_desktop.scene.evaluation import unit_of
from tests.gui.mouse import Mouse
from tests.simulation.parts import box, line, packet, shaped

NAME = "=<b>A&B</b>"
SLITS = {"type": "slits", "center": [50, 40], "length": 80, "thickness": 2, "width": 5, "separation": 20}
SCENE = Scene(
    grid={"size": [120, 81]},
    run={"cycles": 800},
    units={"particle": "electron", "cell_size": 0.5},
    elements=[
        packet((24, 40), [7, 14], 6),
        SLITS,
        line("screen", (105, 0), (105, 80), name="S", hits=True, fraunhofer=True),
        shaped("detector", box((80, 40), (20, 30)), name=NAME),
    ],
)
PATIENCE = 60_000


@pytest.fixture
def window(make_window, qtbot):
    window = make_window(SCENE)
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    return window


def switch(window):
    QTest.mouseClick(window.top_bar.widgetForAction(window.instruments.switch), Qt.MouseButton.LeftButton)


def go_to(window, qtbot, cycle):
    window.player.seek(cycle)
    qtbot.waitUntil(lambda: window.player.frame.snapshot.cycle == cycle, timeout=PATIENCE)


def ends_at(qtbot, pane, cycle):
    time = cycle * unit_of(SCENE, "cycles").factor
    qtbot.waitUntil(lambda: [curve.x[-1] for curve in pane.plot.curves] == [time], timeout=PATIENCE)


def press(pane, name):
    QTest.mouseClick(pane.tools.buttons[getattr(pane.tools, name)], Qt.MouseButton.LeftButton)


def save(window, qtbot, pane, kind, path):
    press(pane, "save")
    Mouse(window.canvas).choose(kind)
    dialog = window.findChild(QFileDialog)
    dialog.selectFile(str(path))
    dialog.accept()
    qtbot.waitUntil(path.exists, timeout=PATIENCE)


def whole(qtbot, pane, samples):
    def is_whole():
        curves = pane.plot.curves
        return bool(curves) and len(curves[0].x) == samples and np.isfinite(curves[0].x).all()

    qtbot.waitUntil(is_whole, timeout=PATIENCE)


def test_the_dock_plots_the_run_in_the_scene_s_units_and_follows_it_back(window, qtbot):
    height = window.canvas.height()
    switch(window)
    screens, detectors = window.instruments.panes
    go_to(window, qtbot, 400)
    ends_at(qtbot, detectors, 400)
    assert window.canvas.height() > 0.65 * height
    simulation = Simulation(SCENE)
    simulation.step(400)
    assert detectors.plot.named[NAME].y[-1] == pytest.approx(simulation.detectors[NAME])
    assert [row[1:] for row in detectors.key.rows] == [(NAME, f"{100 * simulation.detectors[NAME]:#.3g}%")]
    assert (detectors.plot.x.label, screens.plot.x.label) == ("time (fs)", "position (nm)")
    qtbot.waitUntil(lambda: np.allclose(screens.plot.named["S"].y, simulation.screens["S"]), timeout=PATIENCE)
    assert list(screens.plot.named) == ["S", "Fraunhofer", "hits"] and screens.plot.named["S"].x[-1] == 40
    first = detectors.plot.named[NAME].y
    go_to(window, qtbot, 150)
    qtbot.waitUntil(lambda: detectors.plot.here == (150 * unit_of(SCENE, "cycles").factor,), timeout=PATIENCE)
    assert np.array_equal(detectors.plot.named[NAME].y, first)
    window.document.edit("Widen", edits.changed(SCENE, ("elements", 1, "width"), 7))
    ends_at(qtbot, detectors, 150)


def test_every_subject_can_be_chosen_while_paused(window, qtbot):
    switch(window)
    pane = window.instruments.panes[1]
    for first in "on the grid", "⟨x⟩", "Δx", "⟨kx⟩", "Δkx", "⟨E⟩":
        QTest.keyClick(pane.choice, Qt.Key.Key_Down)
        qtbot.waitUntil(lambda first=first: list(pane.plot.named)[:1] == [first], timeout=PATIENCE)
        pane.grab()
    # An electron of 3 nm has 0.167 eV; on the lattice, and as a narrow packet, it has a little less.
    assert (pane.plot.y.label, float(pane.plot.named["⟨E⟩"].value)) == ("eV", pytest.approx(0.16, abs=0.007))


def test_a_plot_is_saved_with_its_names_as_text(window, qtbot, tmp_path):
    switch(window)
    pane = window.instruments.panes[1]
    go_to(window, qtbot, 20)
    ends_at(qtbot, pane, 20)
    save(window, qtbot, pane, "Table (CSV)…", path := tmp_path / "plot.csv")
    names, *rows = csv.reader(path.read_text("utf-8").splitlines())
    assert names == ["time (fs)", f"'{NAME}"]
    assert np.array_equal(np.array(rows, float).T, [pane.plot.named[NAME].x, pane.plot.named[NAME].y])
    pane.tools.save_as(bad := path / "inside-a-file.csv")
    qtbot.waitUntil(lambda: f"export {bad}" in window.banners.shown, timeout=PATIENCE)


def test_out_of_sight_it_reads_nothing(window, qtbot):
    go_to(window, qtbot, 10)
    assert window.player.frame.readings is None and not window.instruments.panes
    switch(window)
    qtbot.waitUntil(lambda: window.player.frame.readings is not None, timeout=PATIENCE)
    window.workspace.docks["Sweep"].toggleViewAction().trigger()
    qtbot.waitUntil(lambda: not window.instruments.switch.isChecked())
    go_to(window, qtbot, 20)
    assert window.player.frame.readings is None
    switch(window)
    qtbot.waitUntil(lambda: window.player.frame.readings is not None, timeout=PATIENCE)


def test_a_scene_without_instruments_plots_the_wave_until_one_is_drawn(window, qtbot):
    window.document.open(edits.with_elements(SCENE, SCENE.elements[:2]))
    switch(window)
    assert [pane.subject for pane in window.instruments.panes] == ["position", "position spread"]
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    Mouse(window.canvas).draw("screen", (100, 5), (100, 75))
    assert window.instruments.panes[0].subject == "screens"


def test_a_which_path_detector_drawn_across_a_slit_takes_the_fringes_away(window, qtbot):
    def contrast():
        go_to(window, qtbot, 700)
        middle = window.player.frame.snapshot.screens["S"][25:56]
        return np.ptp(middle) / middle.max()

    assert contrast() > 0.8
    Mouse(window.canvas).draw("which_path", (50, 43), (50, 58))
    qtbot.waitUntil(lambda: window.player.frame.snapshot.waves.shape[0] == 2, timeout=PATIENCE)
    assert contrast() < 0.3


def test_plots_opened_after_the_run_have_its_history_with_its_edits(window, qtbot):
    go_to(window, qtbot, 60)
    Mouse(window.canvas).draw("mirror", (62, 20), (62, 45))
    qtbot.waitUntil(lambda: bool(window.player.course.events), timeout=PATIENCE)
    go_to(window, qtbot, 240)
    switch(window)
    pane = window.instruments.panes[1]
    whole(qtbot, pane, 121)
    edited, plain = TimeSeries(every=2, observables=False), TimeSeries(every=2, observables=False)
    run = Simulation(SCENE)
    run.advance(60, [edited])
    run.update(window.document.scene)
    run.advance(240, [edited])
    Simulation(SCENE).advance(240, [plain])
    assert pane.plot.named[NAME].y == pytest.approx(edited.detectors[NAME], abs=1e-12)
    assert edited.detectors[NAME][-1] < 0.8 * plain.detectors[NAME][-1]
    assert window.player.frame.snapshot.cycle == 240


def test_a_subject_chosen_late_on_a_large_grid_has_its_history(window, qtbot):
    window.document.open(Scene(grid={"size": [200, 120]}, elements=[packet((50, 60), 9)]))
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    switch(window)
    go_to(window, qtbot, 50)
    pane = window.instruments.panes[1]
    for _ in range(pane.choice.findData("energy") - pane.choice.currentIndex()):
        QTest.keyClick(pane.choice, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: "⟨E⟩" in pane.plot.named, timeout=PATIENCE)
    whole(qtbot, pane, 6)
    assert np.ptp(pane.plot.named["⟨E⟩"].y) < 1e-6


def test_a_kept_curve_stays_under_a_slider_and_is_in_the_large_plot_and_the_picture(window, qtbot, tmp_path):
    with_slider = edits.changed(SCENE, ("parameters", "gap"), 20)
    window.document.open(edits.changed(with_slider, ("elements", 1, "separation"), "gap"))
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    switch(window)
    pane = window.instruments.panes[1]
    go_to(window, qtbot, 200)
    whole(qtbot, pane, 101)
    before = pane.plot.named[NAME].y
    press(pane, "keep")
    press(pane, "enlarge")
    large, kept = pane.tools.large, f"{NAME} (gap = 20)"
    QTest.keyClick(window.sliders.rows[0].slider, Qt.Key.Key_PageUp)
    qtbot.waitUntil(lambda: kept in pane.plot.named, timeout=PATIENCE)
    whole(qtbot, pane, 101)
    assert np.array_equal(pane.plot.named[kept].y, before) and pane.plot.named[NAME].y[-1] < 0.9 * before[-1]
    assert large.chart.height() > 2.5 * pane.chart.height()
    assert [row[1] for row in large.key.rows] == [NAME, kept]
    QTest.keyClick(large, Qt.Key.Key_Escape)
    save(window, qtbot, pane, "Picture to Edit (SVG)…", path := tmp_path / "plot.svg")
    picture = path.read_text("utf-8")
    assert ElementTree.fromstring(picture).tag.endswith("svg")
    assert all(words in picture for words in ("(gap = 20)", "time (fs)", "probability"))
    press(pane, "keep")
    assert list(pane.plot.named) == [NAME]
