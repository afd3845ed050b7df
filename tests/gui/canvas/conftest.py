import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMainWindow

from sca_desktop.gui.canvas.canvas import Canvas
from sca_desktop.gui.document import Document
from sca_desktop.scene.document import Scene
from tests.gui.mouse import Mouse


@pytest.fixture
def make_canvas(qtbot):
    """A canvas in a bare window, with no run behind it."""

    def make(*elements, size=(400, 300), **fields):
        window = QMainWindow()
        qtbot.addWidget(window)
        canvas = Canvas(Document(Scene(grid={"size": size}, elements=elements, **fields), window))
        window.setCentralWidget(canvas)
        window.addToolBar(Qt.ToolBarArea.LeftToolBarArea, canvas.tool_bar)
        window.resize(1050, 650)
        with qtbot.waitExposed(window):
            window.show()
        window.activateWindow()
        qtbot.waitUntil(lambda: QApplication.activeWindow() is window)
        canvas.setFocus()
        windows.append(window)
        return canvas

    windows = []
    return make


@pytest.fixture
def start(make_canvas):
    """Gives a mouse on a new canvas, and its document."""

    def begin(*elements, **fields):
        canvas = make_canvas(*elements, **fields)
        return Mouse(canvas), canvas.bench.document

    return begin
