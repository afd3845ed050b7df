from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from sca_desktop.gui.dialogs.resize import ResizeDialog
from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from tests.gui.panels.controls import (
    MIRROR,
    PACKET,
    Key,
    click,
    control,
    document_of,
    notes,
    shown,
    type_into,
)


def set_cells(dialog, name, cells):
    box = control(dialog, name)
    box.selectAll()
    QTest.keyClicks(box, str(cells))


def test_the_dialog_says_what_would_be_cut_off_and_resizes_in_one_step(qtbot):
    document = document_of(PACKET, MIRROR)
    dialog = shown(qtbot, ResizeDialog(document), height=300)
    click(dialog, "Keep the content at the left")
    set_cells(dialog, "Cells along x", 70)
    assert notes(dialog, "warning")[0].endswith(": Mirror.")
    click(dialog, "Keep the content at the top right")
    set_cells(dialog, "Cells along x", 120)
    set_cells(dialog, "Cells along y", 90)
    assert not notes(dialog, "warning")
    QTest.mouseClick(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok), Qt.MouseButton.LeftButton)
    assert (document.scene.grid.size, document.scene.elements[0].center) == ((120, 90), (50, 50))
    assert document.undo_stack.count() == 1


def test_fitting_nothing_is_refused(qtbot):
    dialog = shown(qtbot, ResizeDialog(document_of()), height=300)
    QTest.keyClick(dialog.fit, Key.Key_Space)
    assert "nothing in the scene" in notes(dialog, "error")[0]
    assert not dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()


def test_typing_a_smaller_size_names_what_is_left_beyond_the_grid(qtbot):
    document = document_of(PACKET, MIRROR)
    panel = shown(qtbot, PropertiesPanel(document))
    type_into(panel, "Size x", "50")
    assert notes(panel, "warning") == ["Beyond the grid: Mirror"] and len(document.scene.elements) == 2
