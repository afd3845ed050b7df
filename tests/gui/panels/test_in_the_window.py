"""The docks' keys and the window's shortcuts do not take each other's place."""

from PySide6.QtTest import QTest

from tests.gui.panels.controls import MIRROR, PACKET, Key, Modifier, control, document_of, type_into


def press(window, key, modifier=Modifier.NoModifier):
    QTest.keyClick(window.windowHandle(), key, modifier)


def test_keys_in_a_field_stay_there_and_undo_reaches_the_document(make_window):
    window = make_window(document_of(PACKET, MIRROR).scene)
    document, panel = window.document, window.properties
    document.select([0])
    entry = type_into(panel, "Sigma x", "5")
    for key in (Key.Key_Home, Key.Key_Delete, Key.Key_P, Key.Key_I, Key.Key_Space, Key.Key_Return):
        press(window, key)
    assert entry.text() == "pi" and len(document.scene.elements) == 2
    press(window, Key.Key_Z, Modifier.ControlModifier)
    assert document.scene.elements[0].sigma == 5 and entry.text() == "5"
    control(panel, "Enabled").setFocus()
    press(window, Key.Key_Space)
    assert not document.scene.elements[0].enabled and not window.player.playing
