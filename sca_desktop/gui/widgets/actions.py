"""Making actions."""

import re
import sys
from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from sca_desktop.gui.widgets.icons import icon


def action(
    parent: QObject, text: str, call: Callable[[], object], icon_name: str = "", *keys: str
) -> QAction:
    made = QAction(parent)
    made.setShortcuts([QKeySequence(key) for key in keys])
    relabel(made, text, icon_name)
    made.triggered.connect(lambda: call())
    return made


def relabel(target: QAction, text: str, icon_name: str = "") -> None:
    """Gives an action a new label, and perhaps an icon, and puts its shortcut in the tooltip."""
    target.setText(text)
    key = target.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    target.setToolTip(text.replace("&", "").rstrip("…") + (f" ({key})" if key else ""))
    if icon_name:
        target.setIcon(icon(icon_name))


def choice_menu(
    parent: QMenu, title: str, options: dict[str, str], chosen: str, choose: Callable[..., object]
) -> QMenu:
    """A submenu in which one of `options`, labels by value, is ticked."""
    menu = parent.addMenu(title)
    group = QActionGroup(menu)
    for value, label in options.items():
        option = QAction(label, group, checkable=True, checked=value == chosen)
        option.setData(value)
        menu.addAction(option)
    group.triggered.connect(lambda option: choose(option.data()))
    return menu


def add_groups(menu: QMenu, *groups: Iterable[QAction]) -> None:
    for group in groups:
        menu.addSeparator()
        menu.addActions(list(group))


def literal(text: str) -> str:
    """A user's text as a menu's label, in which & would mark a key and a tab a shortcut."""
    return " ".join(text.replace("&", "&&").split())


def native_keys(text: str) -> str:
    """Our own words with the modifier keys named as this system's keyboard does. Ctrl-C is a terminal's."""
    if sys.platform != "darwin":
        return text
    return re.sub(r"\bAlt\b", "Option", re.sub(r"\bCtrl\b(?!-C\b)", "Command", text))
