"""Spin in the window, by mouse and keys."""

import csv
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from sca_desktop import Scene, Simulation
from sca_desktop.analysis import beam_paths
from tests.gui.mouse import Mouse
from tests.gui.panels.controls import choose, click, control, controls, notes, type_into
from tests.gui.test_instruments import PATIENCE, go_to, save, switch

PACKET = {"type": "packet", "center": [40, 110], "sigma": [14, 18], "wavelength": 7}


def line(*elements, **parts):
    packet = {"type": "packet", "center": [60], "sigma": 10}
    grid = {"size": [120], "edges": "wall"}
    return Scene(version=2, grid=grid, run={"cycles": 200}, elements=[packet, *elements], **parts)


def on_the_beam(scene, x, highest):
    ends = [np.add(one.start, np.subtract(one.end, one.start) * share) for one in beam_paths(scene)
            if 0 < (share := (x - one.start[0]) / (one.end[0] - one.start[0])) < 1]  # fmt: skip
    return tuple((max if highest else min)(ends, key=lambda point: point[1]))


def test_clicked_magnets_measure_z_and_then_x(make_window):
    window = make_window(Scene(version=2, grid={"size": [430, 330]}, run={"cycles": 2400}, elements=[PACKET]))
    mouse, document = Mouse(window.canvas), window.document
    assert window.view_controls.mode.findData("spin") < 0
    mouse.draw("stern_gerlach", (100, 110))
    assert document.scene.physics.spin and window.view_controls.mode.currentText() == "Spin"
    second = mouse.draw("stern_gerlach", on_the_beam(document.in_cells, 200, True))
    assert second.angle == pytest.approx(110, abs=0.5)
    (needle,) = (handle.position for handle in second.handles() if handle.key == "spin")
    mouse.drag(needle, (second.center[0] + 30, second.center[1] + 1))
    assert document.scene.elements[2].spin == "+x"
    for highest in True, False:
        mouse.draw("detector", on_the_beam(document.in_cells, 340 if highest else 385, highest))
    assert_allclose(list(Simulation(document.scene).run().detectors.values()), 0.5, atol=0.03)
    for _ in range(5):
        mouse.key("Ctrl+Z")
    assert not document.scene.physics.spin and len(document.scene.elements) == 1
    assert window.view_controls.mode.currentText() == "Probability"


def test_properties_switch_spin_on_and_edit_directions_and_fields(make_window):
    window = make_window(line())
    document, panel = window.document, window.properties
    document.select([0])
    assert not controls(panel, "Spin")
    document.select([])
    QTest.mouseClick(control(panel, "Spin"), Qt.MouseButton.LeftButton, pos=QPoint(7, 7))
    assert document.scene.physics.spin
    document.select([0])
    choose(panel, "Spin", "−y")
    choose(panel, "Spin", "By angles")
    type_into(panel, "Polar", "30")
    click(panel, "Make a slider for Polar")
    assert document.scene.elements[0].model_dump()["spin"] == ["polar", 270]
    Mouse(window.canvas).draw("spin_field", (20,), (100,))
    type_into(panel, "by", "0")
    type_into(panel, "bz", "pi/50")
    assert "One turn takes 100 cycles" in notes(panel, "remark")
    type_into(panel, "bx", "1/")
    assert notes(panel, "error")
    spin = Simulation(document.scene).run(50).observables["spin"]
    assert_allclose(spin, [0, 0.5, math.sqrt(0.75)], atol=1e-4)


def test_the_bloch_sphere_follows_the_spin_and_saves_it(make_window, qtbot, tmp_path):
    window = make_window(line({"type": "spin_field", "value": [0, math.pi / 200, 0]}, physics={"spin": True}))
    qtbot.waitUntil(lambda: window.player.frame is not None, timeout=PATIENCE)
    switch(window)
    go_to(window, qtbot, 100)
    pane = window.instruments.panes[0]
    assert pane.choice.currentText() == "Bloch sphere"
    shown = ["1.000", "0.000", "0.000", "1.000"]
    qtbot.waitUntil(lambda: [row[2] for row in pane.key.rows] == shown, timeout=PATIENCE)
    qtbot.waitUntil(lambda: len(pane.plot.named["⟨σz⟩"].x) > 50, timeout=PATIENCE)
    save(window, qtbot, pane, "Table (CSV)…", path := tmp_path / "spin.csv")
    rows = np.array(list(csv.reader(path.read_text("utf-8-sig").splitlines()))[1:], float)
    assert_allclose(rows[:, 3], np.cos(math.pi / 200 * rows[:, 0]), atol=1e-9)


@pytest.mark.parametrize("field", [[0.002, 0, 0], ["0.002*cos(x/20)", "0.002*sin(x/20)", 0]])
def test_a_clicked_state_keeps_its_spin_and_stands_still(make_window, qtbot, field):
    window = make_window(line({"type": "spin_field", "value": field}, physics={"spin": True}))
    window.workspace.docks["States"].show()
    window.workspace.docks["States"].raise_()
    rows = window.states.ladder.rows
    qtbot.mouseClick(window.states.button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: rows.count() == 8, timeout=PATIENCE)
    assert ("spin −x" if field[1] == 0 else "spin mixed") in rows.item(7).text()
    qtbot.mouseClick(
        rows.viewport(), Qt.MouseButton.LeftButton, pos=rows.visualItemRect(rows.item(7)).center()
    )
    run = Simulation(window.document.scene)
    before = run.psi
    run.step(2000)
    assert abs(np.vdot(before, run.psi)) > 0.999
