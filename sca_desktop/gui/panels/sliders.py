"""The panel with a slider for each of the scene's parameters."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.parameter_row import ParameterRow
from sca_desktop.gui.widgets.basic import (
    Note,
    ScrollColumn,
    column_of,
    discard,
    row_of,
    take_from_layout,
    text_button,
)
from sca_desktop.gui.widgets.entry import cause_of
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import SceneError, Slider, parameters

_ADVICE = (
    "A parameter is a name that any formula can use. The button beside a field makes one from that field."
)
_TALLEST_HINT = 320
_CLICKER_KEYS = Qt.Key.Key_PageUp, Qt.Key.Key_PageDown, Qt.Key.Key_Left, Qt.Key.Key_Right


class SliderPanel(QWidget):
    """The panel with a row for each of the scene's parameters."""

    plotWanted = Signal(str)
    """The results are to be plotted against the parameter of this name."""

    def __init__(self, document: Document, compact: bool = False, parent: QWidget | None = None) -> None:
        """`compact` shows only the parameters that have a range, and only their sliders, side by side."""
        super().__init__(parent)
        self._document, self._compact = document, compact
        self.rows: list[ParameterRow] = []
        self.scroller, self.note = ScrollColumn("Sliders"), Note()
        self.scroller.column.setSpacing(24 if compact else 6)
        if compact:
            self.scroller.column.setDirection(QBoxLayout.Direction.LeftToRight)
        self.add_button = text_button("Add Parameter", self._add)
        self.add_button.setIcon(icon("add"))
        foot = row_of(self.add_button)
        foot.addStretch()
        self.scroller.column.addWidget(self.note)
        self.scroller.column.addLayout(foot)
        self.add_button.setVisible(not compact)
        self.setLayout(column_of(self.scroller))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 28)
        document.opened.connect(self._clear)
        document.sceneChanged.connect(self._follow)
        document.attemptChanged.connect(self._follow)
        self._follow()

    def sizeHint(self) -> QSize:
        return QSize(290, min(self.scroller.content.sizeHint().height(), _TALLEST_HINT))

    def _clear(self) -> None:
        self._keep([])

    def _follow(self) -> None:
        present = self._document.scene.parameters
        names = [name for name, value in present.items() if isinstance(value, Slider) or not self._compact]
        if names != [row.name for row in self.rows]:
            self._keep(names)
        self.note.say("" if names or self._compact else _ADVICE)
        stale = self.rows and not self._document.previewing
        counting = parameters.counting(self._document.scene) if stale else set()
        for row in self.rows:
            row.counts = row.name in counting
            row.refresh()

    def _keep(self, names: list[str]) -> None:
        old = {row.name: row for row in self.rows}
        self.rows = [old.pop(name) if name in old else self._new_row(name) for name in names]
        for row in old.values():
            row.release()
            if row.isAncestorOf(self.window().focusWidget() or self):
                self.scroller.setFocus()  # Else a button would get the keyboard, and with it Space.
            discard(row)
        for index, row in enumerate(self.rows):
            take_from_layout(row)
            self.scroller.column.insertWidget(index, row, stretch=int(self._compact))
            row.show()
        self.scroller.order_tabs()
        self.updateGeometry()

    def _new_row(self, name: str) -> ParameterRow:
        row = ParameterRow(self._document, name, self._compact)
        if self._compact:
            row.slider.spared_keys = _CLICKER_KEYS
        row.plotWanted.connect(self.plotWanted)
        return row

    def _add(self) -> None:
        try:
            scene, _ = parameters.added(self._document.scene, "a", Slider(value=0.5, min=0, max=1))
        except SceneError as error:
            self.note.say(cause_of(error), "error")
            return
        self._document.edit("Add a Parameter", scene)
        row = self.rows[-1]
        row.more.setChecked(True)
        row.name_entry.setFocus()
        row.name_entry.selectAll()
        self.scroller.reveal(row)
