import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sca_desktop.gui.panels.element_list import ElementList
from sca_desktop.gui.panels.element_tree import ENABLED, LOCKED, NAME, WARNING
from sca_desktop.scene.errors import Fault
from tests.gui.panels.controls import MIRROR, Key, Modifier, document_of, notes, shown

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def document():
    return document_of(*(MIRROR | {"type": "screen", "name": name} for name in "abcd"))


@pytest.fixture
def panel(qtbot, document):
    return shown(qtbot, ElementList(document))


def at(panel, row, column=NAME):
    return panel.tree.visualRect(panel.tree.model().index(row, column)).center()


def click_row(panel, row, column=NAME, modifier=Modifier.NoModifier):
    QTest.mouseClick(panel.tree.viewport(), LEFT, modifier, at(panel, row, column))


def names(document):
    return "".join(element.name for element in document.scene.elements)


def test_the_selection_is_shared_both_ways(document, panel):
    click_row(panel, 1)
    click_row(panel, 3, modifier=Modifier.ControlModifier)
    assert document.selection == (1, 3)
    click_row(panel, 3)
    assert document.selection == (3,)
    document.select([0, 2])
    assert [item.text(NAME) for item in panel.tree.selectedItems()] == ["a", "c"]


def test_switches_work_by_mouse_and_by_key(document, panel):
    click_row(panel, 1, ENABLED)
    click_row(panel, 2, LOCKED)
    assert document.selection == ()
    click_row(panel, 0)
    QTest.keyClick(panel.tree, Key.Key_Space)
    QTest.keyClick(panel.tree, Key.Key_L, Modifier.ControlModifier)
    states = [(element.enabled, element.locked) for element in document.scene.elements]
    assert states == [(False, True), (False, False), (True, True), (True, False)]


def test_rows_are_reordered_by_drag_and_by_key_and_deleted(document, panel):
    document.select([0, 1])
    viewport, gap = panel.tree.viewport(), at(panel, 2) + QPoint(0, 9)
    QTest.mousePress(viewport, LEFT, pos=at(panel, 0))
    QTest.mouseMove(viewport, gap)
    QTest.mouseRelease(viewport, LEFT, pos=gap)
    assert (names(document), document.selection) == ("cabd", (1, 2))
    for _ in range(2):
        QTest.keyClick(panel.tree, Key.Key_Down, Modifier.AltModifier)
    assert names(document) == "cdab"
    QTest.keyClick(panel.tree, Key.Key_Up, Modifier.AltModifier)
    QTest.keyClick(panel.tree, Key.Key_Delete)
    assert names(document) == "cd" and panel.tree.topLevelItemCount() == 2
    document.undo_stack.undo()
    assert (names(document), document.selection) == ("cabd", (1, 2))


def test_a_name_stays_plain_text_and_a_repeated_one_is_refused(qtbot, document, panel):
    def rename(text):
        QTest.keyClick(panel.tree, Key.Key_F2)
        QTest.keyClicks(QApplication.focusWidget(), text)
        QTest.keyClick(QApplication.focusWidget(), Key.Key_Return)

    click_row(panel, 0)
    rename("<b>x &amp;")
    qtbot.waitUntil(lambda: names(document) == "<b>x &amp;bcd")
    panel.show_warnings([Fault(("elements", 0, "start"), "is <i>off</i>")])
    item = panel.tree.topLevelItem(0)
    tips = [QTextDocumentFragment.fromHtml(item.toolTip(column)).toPlainText() for column in (NAME, WARNING)]
    assert tips == ["<b>x &amp; (Screen)", "Start: is <i>off</i>"]
    assert panel.tree.topLevelItem(1).icon(WARNING).isNull() and not item.icon(WARNING).isNull()
    rename("b")
    qtbot.waitUntil(lambda: bool(notes(panel, "error")))
    assert item.text(NAME) == document.scene.elements[0].name == "<b>x &amp;"
