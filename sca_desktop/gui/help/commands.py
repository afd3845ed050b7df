"""The Help menu's commands, and which page explains which part of the window."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QWidget

from sca_desktop.gui.canvas.canvas import Canvas
from sca_desktop.gui.dialogs.export.dialog import ExportDialog
from sca_desktop.gui.dialogs.gallery import Gallery
from sca_desktop.gui.dialogs.new_scene import NewSceneDialog
from sca_desktop.gui.dialogs.resize import ResizeDialog
from sca_desktop.gui.document import Document
from sca_desktop.gui.help.keys import KEYS_PAGE, Binding, bindings_in, keys_page
from sca_desktop.gui.help.manual import Manual
from sca_desktop.gui.lessons.editor import LessonEditor
from sca_desktop.gui.lessons.panel import LessonPanel
from sca_desktop.gui.panels.element_list import ElementList
from sca_desktop.gui.panels.instruments.panel import InstrumentsPanel
from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from sca_desktop.gui.panels.sliders import SliderPanel
from sca_desktop.gui.panels.states.panel import StatesPanel
from sca_desktop.gui.panels.sweep.panel import SweepPanel
from sca_desktop.gui.panels.view_controls import ViewControls
from sca_desktop.gui.playback.controls.time_bar import TimeBar
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.actions import action
from sca_desktop.scene import is_built_in

PAGES: dict[type[QWidget], str] = {
    Canvas: "how-to/editing.md",
    PropertiesPanel: "how-to/parameters.md",
    SliderPanel: "how-to/parameters.md#parameters-and-sliders",
    ElementList: "how-to/parameters.md#the-element-list",
    ResizeDialog: "how-to/parameters.md#resizing-the-grid",
    NewSceneDialog: "reference/units.md",
    ViewControls: "how-to/views.md",
    TimeBar: "how-to/timeline.md",
    InstrumentsPanel: "how-to/instruments.md",
    StatesPanel: "how-to/eigenstates.md",
    SweepPanel: "how-to/sweeps.md",
    ExportDialog: "how-to/export.md",
    LessonPanel: "how-to/lessons.md",
    LessonEditor: "how-to/lessons.md#writing-a-lesson",
    Gallery: "gallery.md",
}


class HelpCommands(QObject):
    """The actions that open the manual, at the page for what has the focus or at the keys."""

    def __init__(
        self, window: QWidget, document: Document, player: Player, menus: Mapping[str, QMenu]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._player, self._menus = window, document, player, menus
        self.other_keys: dict[str, Iterable[Binding]] = {}
        """Keys that are in no menu, by their heading."""
        self.manual = action(self, "&Manual", self._explain_focus, "info", "F1")
        self.keys = action(self, "&Keys", lambda: self._show(KEYS_PAGE), "", "Ctrl+/")
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._reach_dialog)

    def _reach_dialog(self, _old: QWidget | None, focus: QWidget | None) -> None:
        """Gives F1 to the window's dialogs, which its own shortcuts do not reach."""
        dialog = focus.window() if focus else None
        if isinstance(dialog, QDialog) and not isinstance(dialog, Manual) and dialog.parent() is self._window:
            dialog.addAction(self.manual)

    def _explain_focus(self) -> None:
        widget = QApplication.focusWidget()
        while widget and not isinstance(widget, tuple(PAGES)):
            widget = widget.parentWidget()
        self._show(self._page_for(widget))

    def _page_for(self, part: QWidget | None) -> str:
        chosen = [type(self._document.scene.elements[index]) for index in self._document.selection]
        if self._window.isFullScreen():
            return "how-to/window.md#presenting"
        if isinstance(part, PropertiesPanel) and len(set(chosen)) == 1 and is_built_in(chosen[0]):
            return f"reference/fields.md#{self._document.scene.elements[self._document.selection[0]].type}"
        if isinstance(part, Canvas | TimeBar) and self._player.outcome_mode:
            return "how-to/outcome.md"
        if isinstance(part, Canvas) and self._document.scene.physics.particles == 2:
            return "how-to/two-particles.md"
        return next((page for kind, page in PAGES.items() if isinstance(part, kind)), "how-to/window.md")

    def _show(self, place: str) -> None:
        # A modal dialog blocks every window but its own children.
        owner = QApplication.activeModalWidget() or self._window
        opened = owner.findChildren(Manual, options=Qt.FindChildOption.FindDirectChildrenOnly)
        manual = next((each for each in opened if each.isVisible()), None) or Manual(owner, self._keys_page)
        manual.show_page(place)

    def _keys_page(self) -> str:
        return keys_page({name: bindings_in(menu) for name, menu in self._menus.items()} | self.other_keys)
