"""The manual's page of keys, written from the actions that have them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from sca_desktop.gui.help.pages import literal_markdown

KEYS_PAGE = "keys.md"
Binding = tuple[QAction, Sequence[QKeySequence]]


def bindings_in(menu: QMenu) -> Iterator[Binding]:
    """The entries of a menu and its submenus that have keys."""
    for entry in menu.actions():
        if submenu := QMenu.menuInAction(entry):
            yield from bindings_in(submenu)
        elif entry.shortcuts():
            yield entry, entry.shortcuts()


def keys_page(groups: Mapping[str, Iterable[Binding]]) -> str:
    """The page in Markdown, with a table for each group."""
    lines = ["# Keys", "", "The mouse, and the keys that change a drag, are in [Editing](how-to/editing.md)."]
    for title, bindings in groups.items():
        if rows := [_row(*binding) for binding in bindings]:
            lines += ["", f"## {title}", "", "| command | keys |", "| --- | --- |", *rows]
    return "\n".join(lines)


def _row(entry: QAction, keys: Sequence[QKeySequence]) -> str:
    names = (literal_markdown(key.toString(QKeySequence.SequenceFormat.NativeText)) for key in keys)
    return f"| {literal_markdown(entry.iconText().rstrip('…'))} | {' or '.join(f'**{n}**' for n in names)} |"
