import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from sca_desktop.gui.panels.view_controls import ViewControls
from sca_desktop.scene.model import field_specs
from sca_desktop.scene.view import View
from tests.gui.panels.controls import Key, choose, click, control, document_of, labels, shown, type_into


def test_the_view_changes_with_no_undo_step(qtbot):
    document = document_of()
    strip = shown(qtbot, ViewControls(document))
    choose(strip, "View", "Phase")
    for _ in range(20):
        QTest.keyClick(strip.brightness, Key.Key_Right)
    assert (document.scene.view.mode, document.scene.view.brightness) == ("phase", pytest.approx(10))
    click(strip, "View options")
    left_out = {spec.label for spec in field_specs(View)} - set(labels(strip.options))
    only_in_3d = {"Slices", "Projection", "Fill", "Cut", "Enclosed", "Azimuth", "Elevation", "Zoom"}
    assert left_out == {"Mode", "Levels", *only_in_3d}
    QTest.keyClick(control(strip.options, "Logarithmic"), Key.Key_Space)
    (guides,) = (row.label for row in strip.options.form.rows if row.label.text() == "Guides")
    QTest.mouseClick(guides, Qt.MouseButton.LeftButton)
    assert not document.scene.view.guides
    type_into(strip.options, "Brightness", "2.5")
    assert document.scene.view.logarithmic and strip.reading.text() == "×2.5"
    assert document.undo_stack.count() == 0
    QTest.keyClick(control(strip.options, "Brightness"), Key.Key_Escape)
    assert not strip.options.isVisible()
