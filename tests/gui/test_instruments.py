import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from sca_desktop import Scene, Simulation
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
    ends_at(qtbot, detectors, 150)
    assert np.array_equal(detectors.plot.named[NAME].y, first[:76])
    window.player.reset()
    ends_at(qtbot, detectors, 0)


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
    QTest.mouseClick(pane.save, Qt.MouseButton.LeftButton)
    dialog = window.findChild(QFileDialog)
    dialog.selectFile(str(path := tmp_path / "plot.csv"))
    dialog.accept()
    qtbot.waitUntil(path.exists, timeout=PATIENCE)
    names, *rows = csv.reader(path.read_text("utf-8").splitlines())
    assert names == ["time (fs)", f"'{NAME}"]
    assert np.array_equal(np.array(rows, float).T, [pane.plot.named[NAME].x, pane.plot.named[NAME].y])
    pane.save_as(path / "inside-a-file.csv")
    qtbot.waitSignal(pane.failed, timeout=PATIENCE).wait()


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
