"""The panel that lists the elements, to select, rename, switch, lock, reorder and delete them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QBrush, QIcon, QKeySequence
from PySide6.QtWidgets import QMenu, QTreeWidgetItem, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.element_tree import ENABLED, FAINT, LOCKED, NAME, WARNING, ElementTree
from sca_desktop.gui.widgets.basic import Note, claims_key, column_of, row_of, sentence, small_button, tooltip
from sca_desktop.gui.widgets.icons import element_icon, icon
from sca_desktop.scene import Element, Fault, SceneError, edits

_ROW_HEIGHT = 22


class ElementList(QWidget):
    """The panel that lists the elements, and makes the edits that are asked for in the list."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._warnings: dict[int, str] = {}
        self._shown: list[tuple[object, ...]] = []
        self._following = False
        self.tree, self.note = ElementTree(), Note()
        self.note.setContentsMargins(8, 2, 8, 2)
        self._buttons = row_of(spacing=2)
        self._buttons.setContentsMargins(6, 2, 6, 2)
        self.commands = [
            self._action("Rename", "", ["F2", "Return"], self._rename_current),
            self._action(
                "Enable or Disable", "", ["Space"], lambda: self._toggle(document.selection, ENABLED)
            ),
            self._action("Lock or Unlock", "", ["Ctrl+L"], lambda: self._toggle(document.selection, LOCKED)),
            self._action("Move Up", "up", ["Alt+Up"], partial(self._shift, -1)),
            self._action("Move Down", "down", ["Alt+Down"], partial(self._shift, 1)),
            self._action("Delete", "delete", ["Del", "Backspace"], self._delete),
        ]
        self._buttons.insertStretch(2)
        column = column_of(self.tree, self.note, spacing=0)
        column.addLayout(self._buttons)
        self.setLayout(column)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._show_menu)
        self.tree.itemSelectionChanged.connect(self._selected)
        self.tree.itemChanged.connect(self._renamed)
        self.tree.toggled.connect(self._switch_clicked)
        self.tree.dropped.connect(self._drop)
        document.opened.connect(self._start_afresh)
        document.sceneChanged.connect(self._follow)
        document.selectionChanged.connect(self._follow)
        self._follow()

    def show_warnings(self, faults: Iterable[Fault]) -> None:
        self._warnings = {}
        for fault in faults:
            match fault.place:
                case ("elements", int(index), *rest):
                    text = sentence(str(Fault(tuple(rest), fault.cause)))
                    self._warnings[index] = f"{self._warnings.get(index, '')}\n{text}".strip()
        self._follow()

    def sizeHint(self) -> QSize:
        return QSize(290, 160)

    def event(self, event: QEvent) -> bool:
        return claims_key(event) or super().event(event)

    def _action(self, text: str, icon_name: str, keys: list[str], act: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys[0]))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: act())
        self.tree.keys |= dict.fromkeys(keys, action)
        if icon_name:
            button = small_button(icon_name, text, action.trigger)
            button.setToolTip(
                f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
            )
            action.enabledChanged.connect(button.setEnabled)
            self._buttons.addWidget(button)
        return action

    def _start_afresh(self) -> None:
        self._warnings, self._shown, self._following = {}, [], True
        self.tree.clear()
        self._following = False

    def _follow(self) -> None:
        elements, selection = self._document.scene.elements, self._document.selection
        self._following = True
        while self.tree.topLevelItemCount() > len(elements):
            self.tree.takeTopLevelItem(self.tree.topLevelItemCount() - 1)
        wanted: list[tuple[object, ...]] = [
            (element.type, element.name, element.enabled, element.locked, self._warnings.get(index))
            for index, element in enumerate(elements)
        ]
        for index, looks in enumerate(wanted):
            if [looks] != self._shown[index : index + 1]:
                item = self.tree.topLevelItem(index) or QTreeWidgetItem(self.tree)
                self._describe(item, elements[index], self._warnings.get(index, ""))
        self._shown = wanted
        if set(selection) != set(self._selected_rows()):
            self._show_selection(selection)
        self._following = False
        for action in self.commands:
            action.setEnabled(bool(selection))
        self.note.say("" if elements else "Nothing yet. Pick a tool and drag on the grid.")

    def _describe(self, item: QTreeWidgetItem, element: Element, warning: str) -> None:
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setText(NAME, element.label)
        item.setIcon(NAME, element_icon(element.type))
        item.setSizeHint(NAME, QSize(0, max(_ROW_HEIGHT, self.fontMetrics().height() + 4)))
        item.setToolTip(
            NAME, tooltip(f"{element.name} ({element.type_label()})" if element.name else element.label)
        )
        item.setForeground(NAME, QBrush() if element.enabled else QBrush(Qt.GlobalColor.gray))
        item.setData(NAME, FAINT, not element.enabled)
        item.setData(LOCKED, FAINT, not element.locked)
        states = {
            WARNING: ("warning" if warning else "", warning),
            ENABLED: ("visible", "Enabled") if element.enabled else ("hidden", "Disabled"),
            LOCKED: ("lock", "Locked") if element.locked else ("unlock", "Not locked"),
        }
        for column, (icon_name, text) in states.items():
            item.setIcon(column, icon(icon_name) if icon_name else QIcon())
            item.setToolTip(column, tooltip(text))
            item.setData(column, Qt.ItemDataRole.AccessibleTextRole, text)

    def _selected_rows(self) -> list[int]:
        return [index.row() for index in self.tree.selectionModel().selectedRows()]

    def _show_selection(self, selection: Sequence[int]) -> None:
        model, ranges = self.tree.selectionModel(), QItemSelection()
        for row in selection:
            ranges.select(self.tree.model().index(row, NAME), self.tree.model().index(row, LOCKED))
        if selection:
            model.setCurrentIndex(
                self.tree.model().index(selection[-1], NAME), QItemSelectionModel.SelectionFlag.NoUpdate
            )
        model.select(ranges, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _selected(self) -> None:
        if not self._following:
            self._document.select(self._selected_rows())

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.commands)
        menu.popup(self.tree.viewport().mapToGlobal(at))

    def _rename_current(self) -> None:
        self.tree.edit(self.tree.currentIndex().siblingAtColumn(NAME))

    def _renamed(self, item: QTreeWidgetItem, column: int) -> None:
        if self._following or column != NAME:
            return
        index, problem = self.tree.indexOfTopLevelItem(item), ""
        try:
            scene = edits.changed(self._document.scene, ("elements", index, "name"), item.text(NAME).strip())
            self._document.edit("Rename", scene)
        except SceneError as error:
            problem = f"The name “{item.text(NAME)}” was not taken: {error.faults[0].cause}"
        self._shown[index] = ()
        self._follow()
        if problem:
            self.note.say(problem, "error")

    def _switch_clicked(self, row: int, column: int) -> None:
        self._toggle(self._document.selection if row in self._document.selection else [row], column)

    def _toggle(self, rows: Sequence[int], column: int) -> None:
        scene = self._document.scene
        field, texts = (
            ("enabled", ("Disable", "Enable")) if column == ENABLED else ("locked", ("Unlock", "Lock"))
        )
        value = not all(getattr(scene.elements[row], field) for row in rows)
        for row in rows:
            scene = edits.changed(scene, ("elements", row, field), value)
        self._document.edit(texts[value], scene)

    def _shift(self, by: int) -> None:
        selection = self._document.selection
        self._drop(max(min(selection) - 1, 0) if by < 0 else max(selection) + 2)

    def _drop(self, gap: int) -> None:
        scene, moved = self._document.scene, sorted(self._document.selection)
        others = sorted(set(range(len(scene.elements))) - set(moved))
        before = sum(index < gap for index in others)
        order = [*others[:before], *moved, *others[before:]]
        reordered = edits.with_elements(scene, (scene.elements[index] for index in order))
        self._document.edit("Reorder", reordered, range(before, before + len(moved)))

    def _delete(self) -> None:
        scene, gone = self._document.scene, set(self._document.selection)
        kept = (element for index, element in enumerate(scene.elements) if index not in gone)
        self._document.edit("Delete", edits.with_elements(scene, kept), ())
