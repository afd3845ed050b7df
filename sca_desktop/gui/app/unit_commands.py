"""The commands that convert the scene to another system of units."""

from functools import partial

from PySide6.QtCore import QObject

from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.actions import action
from sca_desktop.gui.widgets.banners import Banners
from sca_desktop.scene import SceneError, in_units

_TEXTS = {"lab": "Convert to La&b Units", "natural": "Convert to &Natural Units"}


class UnitCommands(QObject):
    """The actions that restate the experiment in lab or natural units, each as one undo step."""

    def __init__(self, document: Document, banners: Banners, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._banners = document, banners
        self.actions = [action(self, text, partial(self._convert, system)) for system, text in _TEXTS.items()]
        document.sceneChanged.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        for system, command in zip(_TEXTS, self.actions, strict=True):
            command.setEnabled(system != self._document.scene.units.system)

    def _convert(self, system: str) -> None:
        self._banners.dismiss("units")
        try:
            self._document.edit(_TEXTS[system].replace("&", ""), in_units(self._document.scene, system))
        except SceneError as error:
            self._banners.show_message("units", f"The scene was not converted.\n{error}", alarm=True)
