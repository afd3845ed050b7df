"""Finds the docks' controls by their accessible names, and works them with real events."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.basic import Note
from sca_desktop.scene.document import Scene

Key, Modifier = Qt.Key, Qt.KeyboardModifier
PACKET = {"type": "packet", "center": [30, 40], "sigma": 8, "wavelength": 10, "direction": 0}
MIRROR = {"type": "mirror", "start": [60, 10], "end": [80, 30]}
WALL = {"type": "wall", "shape": {"type": "rectangle", "center": [50, 40], "size": [20, 10]}}


def document_of(*elements, select=(), size=(100, 80), **rest):
    document = Document(Scene(grid={"size": size}, elements=elements, **rest))
    document.select(select)
    return document


def shown(qtbot, widget, height=700):
    qtbot.addWidget(widget)
    widget.resize(290, height)
    with qtbot.waitExposed(widget):
        widget.show()
    widget.activateWindow()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is widget)
    return widget


def controls(panel, name):
    QApplication.processEvents()
    return [
        each for each in panel.findChildren(QWidget) if each.accessibleName() == name and each.isVisible()
    ]


def control(panel, name):
    (found,) = controls(panel, name)
    return found


def type_into(panel, name, text, enter=True):
    entry = control(panel, name)
    entry.setFocus()
    entry.selectAll()
    QTest.keyClick(entry, Key.Key_Delete)
    QTest.keyClicks(entry, text)
    if enter:
        QTest.keyClick(entry, Key.Key_Return)
    return entry


def click(panel, name):
    QTest.mouseClick(control(panel, name), Qt.MouseButton.LeftButton)


def choose(panel, name, text):
    combo = control(panel, name)
    combo.showPopup()
    view = combo.view()
    view.setCurrentIndex(combo.model().index(combo.findText(text), 0))
    QTest.keyClick(view, Key.Key_Return)


def notes(panel, tone):
    return [note.text() for note in panel.findChildren(Note) if note.isVisible() and note.tone == tone]


def labels(panel):
    QApplication.processEvents()
    found = [label for label in panel.findChildren(QLabel) if label.isVisible()]
    return [
        label.text()
        for label in sorted(found, key=lambda label: label.mapTo(panel, label.rect().topLeft()).y())
    ]
