"""Editors of the grid's edges and of the coin."""

from PySide6.QtWidgets import QLabel, QWidget

from sca_desktop.gui.panels.properties.binding import Binding
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.gui.panels.properties.editors.choices import ComboEditor
from sca_desktop.gui.widgets.basic import Combo, column_of, row_of
from sca_desktop.gui.widgets.numbers import number_text, with_points
from sca_desktop.scene import COINS, COORDINATES, EDGE, Coin, Edges, formula_of

_MATRIX = "matrix"
_BALANCED = [["1/sqrt(2)", "i/sqrt(2)"], ["i/sqrt(2)", "1/sqrt(2)"]]


@edits_kind(Edges)
class EdgesEditor(Editor):
    """The editor of the grid's edges, for all axes or for each."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.combos = [Combo(f"Edges {name}") for name in COORDINATES[: binding.scene.grid.axes]]
        column = column_of()
        for name, combo in zip(COORDINATES, self.combos, strict=False):
            combo.add_words(EDGE.options)
            combo.activated.connect(self._chosen)
            line = row_of(QLabel(name), combo, spacing=6)
            line.setStretch(1, 1)
            column.addLayout(line)
        self.line.addLayout(column)

    def refresh(self) -> None:
        for combo, edge in zip(self.combos, self.binding.scene.grid.edge_per_axis, strict=False):
            combo.show_one_of([edge])

    def _chosen(self) -> None:
        edges = [combo.currentData() for combo in self.combos]
        self.attempt(lambda: self.binding.write(edges if len(set(edges)) > 1 else edges[0]))


@edits_kind(Coin)
class CoinEditor(ComboEditor):
    """The editor of the coin.

    A matrix is only unitary as a whole, so its four entries are applied together.
    """

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding, (*COINS, _MATRIX))
        self.body, column = QWidget(), column_of()
        for row in (1, 2):
            names = (f"Coin row {row}, column {place}" for place in (1, 2))
            column.addLayout(row_of(*(self.new_entry(name, self._apply) for name in names)))
        self.body.setLayout(column)
        self.body.hide()

    def refresh(self) -> None:
        (coin,) = self.binding.values()
        self.combo.show_one_of([_MATRIX if isinstance(coin, tuple) else coin or ""])
        assert self.body
        self.body.setVisible(isinstance(coin, tuple))
        if isinstance(coin, tuple):
            for entry, value in zip(self.entries, (*coin[0], *coin[1]), strict=True):
                formula = formula_of(value)
                entry.show_value(formula.text if formula else number_text(value))

    def choose(self, word: str) -> None:
        if word != _MATRIX:
            super().choose(word)
        elif not isinstance(self.binding.values()[0], tuple):
            self.binding.write(_BALANCED)

    def _apply(self, _text: str) -> None:
        a, b, c, d = (with_points(entry.text()) for entry in self.entries)
        self.binding.write([[a, b], [c, d]])
        for entry in self.entries:
            entry.revert()
