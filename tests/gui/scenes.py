"""Small scenes and small steps that the window's tests share."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import changed

PATIENCE = 90_000
"""Milliseconds; the first wait of a test run may include compiling the kernel."""


def small_scene(*elements, **keys):
    packet = {"type": "packet", "center": [20, 16], "sigma": 4, "wavelength": 8}
    basics = {"title": "Small", "grid": {"size": [48, 32], "edges": "periodic"}, "run": {"cycles": 10**6}}
    return Scene(**basics | keys, elements=[packet, *elements])


def retitle(document, title):
    document.edit("Retitle", changed(document.scene, ("title",), title))


def shown_child(qtbot, window, kind):
    def shown():
        return [child for child in window.findChildren(kind) if child.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=PATIENCE)
    return shown()[0]


def banner(qtbot, window, subject):
    qtbot.waitUntil(lambda: subject in window.banners.shown, timeout=PATIENCE)
    return window.banners.shown[subject]


def click(button):
    assert not button.visibleRegion().isEmpty()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def press(window, keys):
    """Types a shortcut, such as "Ctrl+S"."""
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    QTest.keySequence(window, keys)
