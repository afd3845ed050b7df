"""The panel with the fields of the selection, or of the scene when nothing is selected."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.properties.binding import Target
from sca_desktop.gui.panels.properties.editor import Editor
from sca_desktop.gui.panels.properties.form import FieldRow
from sca_desktop.gui.panels.properties.pages import ElementPage, PropertyPage, ScenePage
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets.basic import Note, ScrollColumn, column_of, discard, enclosing
from sca_desktop.gui.widgets.entry import Entry, cause_of
from sca_desktop.scene import Element, Fault, Words, is_unit

_RETRY_MS = 50
_THROTTLE_MS = 300
_UNITS_MS = 2000
_MOST_SPARES = 8


@dataclass(frozen=True)
class _Leftover:
    """A page that went out of sight while text was being typed into it."""

    page: PropertyPage
    elements: tuple[Element, ...]
    entries: list[Entry]


class PropertiesPanel(QWidget):
    """The panel with the fields of the selection, or of the scene when nothing is selected."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._faults: tuple[Fault, ...] = ()
        self._leftovers: list[_Leftover] = []
        self._spares: dict[object, PropertyPage] = {}
        """Building a page takes longer than a frame, so recent ones are kept."""
        self._settler = QTimer(self, singleShot=True)
        self._settler.timeout.connect(self._settle)
        self._later = QTimer(self, singleShot=True, interval=_THROTTLE_MS)
        self._later.timeout.connect(lambda: self.page.refresh())
        self.scroller = ScrollColumn("Properties")
        self.notice, self.help = Note(), Note()
        for note in (self.notice, self.help):
            note.setContentsMargins(10, 4, 8, 4)
        self.setLayout(column_of(self.notice, self.scroller, self.help, spacing=0))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 30)
        self._units_loaded = False
        self._show_page()
        document.sceneChanged.connect(self._load_units)
        QTimer.singleShot(_UNITS_MS, self, self._load_units)
        document.opened.connect(self._start_afresh)
        document.sceneChanged.connect(self._follow)
        document.selectionChanged.connect(self._follow)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._show_help)

    def show_warnings(self, faults: Iterable[Fault]) -> None:
        self._faults = self.page.target.faults = tuple(faults)
        self._follow()

    @property
    def text_editor(self) -> Editor | None:
        """The editor of the selection's first field, if that is text, as a label's is."""
        rows = self.page.forms[0].rows if self._selection else ()
        return rows[0].editor if rows and isinstance(rows[0].binding.spec.kind, Words) else None

    def sizeHint(self) -> QSize:
        return QSize(290, 420)

    def _load_units(self) -> None:
        """Has pint loaded in the background before a unit is typed, once the scene can take one."""
        if self._document.scene.units.electron_masses and not self._units_loaded:
            self._units_loaded = True
            run_in_background(self, lambda _: is_unit("nm"))

    def _show_page(self) -> None:
        document = self._document
        self._selection, self._scene = document.selection, document.scene
        roots = tuple(("elements", index) for index in self._selection)
        types = dict.fromkeys(type(self._scene.elements[index]) for index in self._selection)
        self._layout_key = (self._scene.grid.axes, *types)
        target = Target(document, roots or ((),), self._faults)
        spare = self._spares.pop(self._layout_key, None)
        self.page: PropertyPage = spare or (ElementPage(target) if roots else ScenePage(target))
        self.page.target.roots, self.page.target.faults = target.roots, target.faults
        self.scroller.column.addWidget(self.page)
        self.page.refresh()
        self.page.show()
        self.scroller.order_tabs()
        self.scroller.verticalScrollBar().setValue(0)

    def _follow(self) -> None:
        if self._shows_the_selection():
            self._scene = self._document.scene
            if not self._document.throttled:
                self.page.refresh()
            elif not self._later.isActive():
                self._later.start()
        else:
            self._retire_page()
            self._show_page()

    def _shows_the_selection(self) -> bool:
        """Whether the page is of the same elements, edited perhaps, and not of others in their places."""
        scene, old = self._document.scene, self._scene
        if self._document.selection != self._selection or scene.grid.axes != old.grid.axes:
            return False
        replaced = [index for index in self._selection if scene.elements[index] is not old.elements[index]]
        if not replaced:
            return True
        present = set(map(id, scene.elements))
        return len(scene.elements) == len(old.elements) and all(
            type(scene.elements[index]) is type(old.elements[index])
            and id(old.elements[index]) not in present
            for index in replaced
        )

    def _retire_page(self, keep_typing: bool = True) -> None:
        page = self.page
        typed = [entry for entry in page.findChildren(Entry) if entry.pending and not entry.held]
        for entry in typed:
            entry.held = True
        if page.isAncestorOf(self.window().focusWidget() or self):
            self.scroller.setFocus()
        clean = not typed and not any(each.error or each.activity for each in page.findChildren(Editor))
        page.target.roots = ()
        self.scroller.column.removeWidget(page)
        page.hide()
        self.notice.say("")
        if typed and keep_typing:
            # The document is in the middle of announcing a change, so the edit has to wait.
            elements = tuple(self._scene.elements[index] for index in self._selection)
            self._leftovers.append(_Leftover(page, elements, typed))
            self._settler.start(0)
        elif clean:
            self._spares[self._layout_key] = page
            if len(self._spares) > _MOST_SPARES:
                discard(self._spares.pop(next(iter(self._spares))))
        else:
            discard(page)

    def _settle(self) -> None:
        """Applies leftover typing to the elements that it was typed for, wherever they now are."""
        if self._document.previewing:
            self._settler.start(_RETRY_MS)
            return
        while self._leftovers:
            leftover = self._leftovers.pop(0)
            indices = {id(element): index for index, element in enumerate(self._document.scene.elements)}
            roots = tuple(("elements", indices[id(one)]) for one in leftover.elements if id(one) in indices)
            leftover.page.target.roots = roots or ((),)
            for entry in leftover.entries:
                text, cause = entry.text(), "its element has changed or gone"
                if len(roots) == len(leftover.elements):
                    entry.held = False
                    entry.commit()
                    cause = cause_of(entry.error, roots) if entry.error else ""
                if cause:
                    self.notice.say(f"“{text}” was not applied to {entry.accessibleName()}: {cause}", "error")
            leftover.page.target.roots = ()
            discard(leftover.page)

    def _start_afresh(self) -> None:
        while self._leftovers:
            discard(self._leftovers.pop().page)
        self._faults = ()
        self._retire_page(keep_typing=False)
        self._show_page()

    def _show_help(self, _old: QWidget | None, new: QWidget | None) -> None:
        row = enclosing(new, FieldRow) if new and self.page.isAncestorOf(new) else None
        self.help.say(row.help if row else "")
