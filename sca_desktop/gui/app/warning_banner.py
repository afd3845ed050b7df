"""The banner that tells of a scene's warnings, whatever is selected."""

from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QDockWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.properties.cures import apply_cure
from sca_desktop.gui.panels.properties.pages import described
from sca_desktop.gui.widgets.banners import Banners
from sca_desktop.scene import Cure, Fault, Place

_SUBJECT = "warning"
_SETTLE_MS = 300
"""A warning that lasts only a moment, as in the middle of a drag, gets no banner."""


class WarningBanner(QObject):
    """It shows the first warning, with its cure. Dismissed, it stays away until another place has one."""

    def __init__(
        self, document: Document, banners: Banners, properties: QDockWidget, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._document, self._banners, self._properties = document, banners, properties
        self._faults: tuple[Fault, ...] = ()
        self._told: set[Place] = set()
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._show)
        document.opened.connect(lambda: self.show_warnings(()))

    def show_warnings(self, faults: tuple[Fault, ...]) -> None:
        self._faults = faults
        self._told &= {fault.place for fault in faults}
        if _SUBJECT in self._banners.shown:
            self._show()
        elif faults and not self._timer.isActive():
            self._timer.start()

    def _show(self) -> None:
        places, showing = {fault.place for fault in self._faults}, _SUBJECT in self._banners.shown
        if not places:
            self._banners.dismiss(_SUBJECT)
        elif self._document.previewing:
            self._timer.start()
        elif showing or places - self._told:
            self._told = places
            fault = next((one for one in self._faults if one.cure), self._faults[0])
            more = f" (and {len(self._faults) - 1} more)" * (len(self._faults) > 1)
            choices = {fault.cure.label: partial(self._cure, fault.cure)} if fault.cure else {}
            text = f"Warning. {described(fault, self._document.scene)}{more}"
            self._banners.show_message(
                _SUBJECT, text, choices={**choices, "Show": partial(self._select, fault)}
            )

    def _cure(self, cure: Cure) -> None:
        self._told = set()
        if failure := apply_cure(self._document, cure):
            self._banners.show_message("cure", failure, alarm=True)

    def _select(self, fault: Fault) -> None:
        self._document.select([int(fault.place[1])] if fault.place[0] == "elements" else [])
        self._properties.show()
        self._properties.raise_()
