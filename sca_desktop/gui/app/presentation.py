"""Full screen, with only the wave and the scene's sliders."""

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.sliders import SliderPanel
from sca_desktop.gui.widgets.actions import action
from sca_desktop.scene import Slider


class Presentation(QObject):
    """The full-screen mode, with only the wave and the scene's sliders."""

    changed = Signal(bool)

    def __init__(self, window: QMainWindow, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._before: tuple[QByteArray, Qt.WindowState] | None = None
        self.sliders = SliderPanel(document, compact=True)
        self.sliders.hide()
        self.toggle = action(self, "Pr&esent", lambda: self.show(not self.active), "present", "F5", "F11")
        self._escape = action(self, "Stop Presenting", lambda: self.show(False), "", "Esc")
        self._escape.setEnabled(False)
        window.addActions([self.toggle, self._escape])
        document.sceneChanged.connect(self._show_sliders)

    @property
    def active(self) -> bool:
        return self._before is not None

    def show(self, presenting: bool) -> None:
        window = self._window
        if presenting == self.active:
            return
        if self._before is None:
            self._before = window.saveState(), window.windowState()
            self._document.select(())
            for child in window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
                if isinstance(child, QDockWidget | QToolBar):
                    child.hide()
            window.setWindowState(window.windowState() | Qt.WindowState.WindowFullScreen)
        else:
            (layout, state), self._before = self._before, None
            window.setWindowState(state)
            window.restoreState(layout)
        window.menuBar().setVisible(not presenting)
        window.statusBar().setVisible(not presenting)
        self._escape.setEnabled(presenting)
        self._show_sliders()
        self.changed.emit(presenting)

    def _show_sliders(self) -> None:
        parameters = self._document.scene.parameters.values()
        self.sliders.setVisible(self.active and any(isinstance(each, Slider) for each in parameters))
