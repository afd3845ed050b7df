"""The View menu's switch for Bohmian paths."""

from PySide6.QtCore import QObject

from sca_desktop.analysis import path_refusal
from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.actions import action
from sca_desktop.gui.widgets.banners import Banners


class PathSwitch(QObject):
    """The action that shows or hides Bohmian paths. It says why, if a scene can have none."""

    def __init__(self, document: Document, banners: Banners, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._banners = document, banners
        self._refusal = ""
        self.action = action(self, "&Bohmian Paths", self._toggle, "", "Ctrl+B")
        self.action.setCheckable(True)
        document.sceneChanged.connect(self._follow)
        self._follow()

    def _toggle(self) -> None:
        view = self._document.scene.view
        self._document.set_view(view.model_copy(update={"paths": not view.paths}))

    def _follow(self) -> None:
        scene = self._document.scene
        self.action.setChecked(scene.view.paths)
        if (refusal := path_refusal(scene) * scene.view.paths) != self._refusal:
            self._refusal = refusal
            self._banners.dismiss("paths")
            if refusal:
                self._banners.show_message("paths", f"No paths are drawn: {refusal}.")
