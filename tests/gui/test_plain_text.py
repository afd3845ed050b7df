"""Whatever a user calls a thing is shown as typed, and never read as markup."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QTextDocument
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QGraphicsTextItem,
    QGraphicsView,
    QLabel,
    QMenu,
    QWidget,
)

from sca_desktop.scene.edits import with_elements
from tests.gui.scenes import PATIENCE, click, small_scene

NAME = "<i>quux</i>&D&lt;"


def as_read(text, form=Qt.TextFormat.AutoText):
    if form == Qt.TextFormat.PlainText or (
        form == Qt.TextFormat.AutoText and not GuiQt.mightBeRichText(text)
    ):
        return text
    document = QTextDocument()
    document.setHtml(text)
    return document.toPlainText()


def without_mnemonics(text):
    return re.sub("&(.)", r"\1", text)


def all_that_is_shown(window):
    for action in window.findChildren(QAction):
        yield action, without_mnemonics(action.text())
        if any(menu.toolTipsVisible() for menu in menus_of(action)):
            yield action, as_read(action.toolTip())
    for widget in window.findChildren(QWidget):
        yield widget, as_read(widget.toolTip())
        if isinstance(widget, QLabel):
            yield widget, as_read(widget.text(), widget.textFormat())
        elif isinstance(widget, QAbstractButton):
            yield widget, without_mnemonics(widget.text())
        elif isinstance(widget, QGraphicsView):
            texts = (item for item in widget.items() if isinstance(item, QGraphicsTextItem))
            yield from ((item, item.toPlainText()) for item in texts)
        elif isinstance(widget, QAbstractItemView) and (model := widget.model()):
            cells = (model.index(row, column) for row in range(model.rowCount()) for column in range(4))
            yield from ((widget, as_read(cell.data(Qt.ItemDataRole.ToolTipRole) or "")) for cell in cells)


def menus_of(action):
    return [holder for holder in action.associatedObjects() if isinstance(holder, QMenu)]


def test_names_stay_plain_in_every_label_tooltip_menu_and_plot(make_window, qtbot):
    box = {"type": "rectangle", "center": [30, 16], "size": [8, 8]}
    scene = small_scene(
        {"type": "detector", "name": NAME, "shape": box},
        {"type": "detector", "name": f"{NAME}\nagain", "shape": box, "absorbing": True},
        {"type": "screen", "name": NAME, "start": [40, 0], "end": [40, 31]},
        {"type": "mirror", "name": NAME, "start": [-9, -9], "end": [-5, -5]},
        {"type": "label", "name": NAME, "text": NAME, "center": [9, 9]},
        title=NAME,
        description=NAME,
        parameters={"a": {"value": 0, "min": 0, "max": 1}},
        run={"cycles": 40},
    )
    window = make_window(scene, playing=True)
    shown = []
    for index in range(1, len(scene.elements)):
        window.document.select([index])
        for dock in window.workspace.docks.values():
            dock.show()
            dock.raise_()
            with qtbot.waitSignal(window.player.frameReady, timeout=PATIENCE):
                pass
        shown += [(type(holder).__name__, text) for holder, text in all_that_is_shown(window)]
    window.workspace.docks["Sweep"].raise_()
    qtbot.waitUntil(lambda: not window.sweeps.button.visibleRegion().isEmpty(), timeout=PATIENCE)
    click(window.sweeps.button)
    qtbot.waitUntil(lambda: window.sweeps.tools.save.isEnabled(), timeout=PATIENCE)
    window.document.edit(f"Delete {NAME}", with_elements(scene, scene.elements[:-1]))
    shown += [(type(holder).__name__, text) for holder, text in all_that_is_shown(window)]
    named = {(holder, text) for holder, text in shown if "quux" in text}
    assert len({holder for holder, _ in named}) >= 4
    assert {(holder, text) for holder, text in named if NAME not in text} == set()
