"""Editors of lists, which show a page of items at a time."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel, QWidget

from sca_desktop.gui.panels.properties.binding import Binding, all_same
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.gui.panels.properties.form import FieldRow, Form
from sca_desktop.gui.widgets.basic import column_of, discard, order_tabs_round, small_button
from sca_desktop.scene import Kind, Place, PointList, Vector


class NestingEditor(Editor):
    """An editor with a form of its own beneath it."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.form: Form | None = None
        self.body, self._column = QWidget(), column_of()
        self._column.setContentsMargins(0, 2, 0, 0)
        self.body.setLayout(self._column)

    def show_form(self, form: Form) -> None:
        if self.form:
            for editor in self.form.findChildren(Editor):
                for entry in editor.entries:
                    entry.held = True  # its place may now belong to something else
            discard(self.form)
        self.form = form
        self._column.addWidget(form)
        assert self.body
        self.body.setVisible(bool(form.rows))
        order_tabs_round(self)

    def shows_fault_at(self, path: Place) -> bool:
        return self.form is not None and self.form.shows_fault_at(path)


class ListEditor(NestingEditor):
    """The base of the editors of lists, which show a page of items at a time."""

    def __init__(self, binding: Binding, item: Kind, noun: str, page_size: int) -> None:
        super().__init__(binding)
        self._spec = replace(binding.spec, kind=item, optional=False)
        self._noun, self._page_size = noun, page_size
        self._page = 0
        self._shown: tuple[range, int] | None = None
        self._count = QLabel()
        self._back = small_button("up", f"Earlier {noun.lower()}s", partial(self._turn, -1))
        self._forward = small_button("down", f"Later {noun.lower()}s", partial(self._turn, 1))
        self.line.addWidget(self._count, 1)
        self.line.addWidget(self._back)
        self.line.addWidget(self._forward)
        self.button = small_button("add", f"Add a {noun.lower()}", lambda: self.attempt(self._add))

    def new_item(self, items: tuple[Any, ...]) -> Any:
        raise NotImplementedError

    def refresh(self) -> None:
        counts = [len(value or ()) for value in self.binding.values()]
        count = counts[0] if all_same(counts) else 0
        pages = range(0, max(count, 1), self._page_size)
        self._page = min(max(self._page, 0), len(pages) - 1)
        shown = range(count)[pages[self._page] :][: self._page_size]
        if (shown, count) != self._shown:
            self._shown = shown, count
            self.show_form(Form([self._row(index) for index in shown]))
            for button, end in ((self._back, 0), (self._forward, len(pages) - 1)):
                button.setVisible(len(pages) > 1)
                button.setEnabled(self._page != end)
        whole = f"{count} {self._noun.lower()}{'s' * (count != 1)}" if count else "None"
        self._count.setText(whole if all_same(counts) else "Mixed")
        assert self.form
        self.form.refresh()

    def _row(self, index: int) -> FieldRow:
        label = f"{self._noun} {index + 1}"
        remove = small_button("close", f"Remove {label.lower()}", partial(self._remove, index))
        return FieldRow(self.binding.item(index, self._spec, label), remove)

    def _turn(self, pages: int) -> None:
        self._page += pages
        self.refresh()

    def _add(self) -> None:
        self.binding.update(lambda old: [*(old or ()), self.new_item(old or ())])
        self._turn(len(self.binding.values()[0]))

    def _remove(self, index: int) -> None:
        self.attempt(lambda: self.binding.update(lambda old: [*old[:index], *old[index + 1 :]]))


@edits_kind(PointList)
class PointsEditor(ListEditor):
    """The editor of a list of points."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding, Vector(), "Point", page_size=8)

    def new_item(self, items: tuple[Any, ...]) -> Any:
        """Halfway from the last point back to the first, which leaves a closed figure as it is."""
        if not items:
            return [size / 2 for size in self.binding.scene.grid.size]
        return [(a + b) / 2 for a, b in zip(items[-1], items[0], strict=False)]
