"""Rows of label, editor and note, derived from the fields that a model declares."""

import inspect
from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget

from sca_desktop.gui.panels.properties.binding import Binding, Target
from sca_desktop.gui.panels.properties.cures import CureButtons
from sca_desktop.gui.panels.properties.editor import editor_class
from sca_desktop.gui.panels.properties.meaning import Advice, advice_on, has_meaning
from sca_desktop.gui.widgets.basic import Note, column_of, sentence, text_button, tooltip
from sca_desktop.scene import FieldSpec, Model, Place, field_specs

_BUTTON_WIDTH = 20
_USUAL_LABEL = "Wavelength "


def shared_specs(models: Iterable[type[Model]], leaving: Collection[str] = ()) -> list[FieldSpec]:
    """The fields that all of `models` have. A class's own matter most, and come before inherited ones."""
    first, *others = dict.fromkeys(models)

    def identity(spec: FieldSpec) -> tuple[str, type, str]:
        return spec.name, type(spec.kind), spec.unit

    def depth(spec: FieldSpec) -> int:
        return next(n for n, base in enumerate(first.__mro__) if spec.name in inspect.get_annotations(base))

    theirs = [set(map(identity, field_specs(other))) for other in others]
    specs = (spec for spec in field_specs(first) if spec.name not in leaving)
    return sorted((spec for spec in specs if all(identity(spec) in known for known in theirs)), key=depth)


class FieldRow(QWidget):
    """One row of a form: a field's label, its editor, and a note on any fault."""

    def __init__(self, binding: Binding, button: QWidget | None = None) -> None:
        """`button` stands in place of the editor's own."""
        super().__init__()
        self.binding = binding
        self.editor = editor_class(binding.spec.kind)(binding)
        self.note = Note()
        self.cures: CureButtons | None = None
        self.label = QLabel(binding.label, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        widths = map(self.fontMetrics().horizontalAdvance, (_USUAL_LABEL, *binding.label.split()))
        self.label.setFixedWidth(max(widths) + 4)
        self.label.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.setToolTip(tooltip(binding.spec.help))
        grid = self._grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        grid.addWidget(self.label, 0, 0)
        grid.addWidget(self.editor, 0, 1)
        grid.setColumnStretch(1, 1)
        grid.setColumnMinimumWidth(2, _BUTTON_WIDTH)
        grid.addWidget(button or self.editor.button or QWidget(), 0, 2)
        grid.addWidget(self.note, 1, 0, 1, 3)
        if self.editor.body:
            grid.addWidget(self.editor.body, 4, 0, 1, 3)
        self._advice = Advice()
        self.offer: QPushButton | None = None
        """Made when it is first needed, as few rows ever have one."""
        self.editor.noteChanged.connect(self._annotate)

    @property
    def help(self) -> str:
        spec = self.binding.spec
        unit = self.binding.unit
        units = f" ({unit.symbol}; formulas are in {unit.lattice})" if unit.physical else f" ({unit.symbol})"
        return f"{spec.help}{units if unit.symbol else ''}"

    def refresh(self) -> None:
        if not has_meaning(self.binding):
            self.hide()
            return
        if self.isHidden() and self.parentWidget():
            self.show()
        self.editor.refresh()
        self._advice = advice_on(self.binding)
        self._show_offer()
        self._annotate()

    def _show_offer(self) -> None:
        if self._advice.offer and self.offer is None:
            self.offer = text_button("", self._accept_offer)
            self._grid.addWidget(self.offer, self._grid.rowCount(), 1)
        if self.offer:
            self.offer.setText(self._advice.offer)
            self.offer.setAccessibleName(self._advice.offer)
            self.offer.setVisible(bool(self._advice.offer))

    def _accept_offer(self) -> None:
        document, advice = self.binding.target.document, self._advice
        self.editor.attempt(lambda: document.edit(advice.offer, advice.edit(document.scene)))

    def shows_fault_at(self, path: Place) -> bool:
        return path[: len(self.binding.path)] == self.binding.path

    def mousePressEvent(self, event: QMouseEvent) -> None:
        on_label = self.label.geometry().contains(event.position().toPoint())
        if on_label and event.button() == Qt.MouseButton.LeftButton:
            self.editor.activate()

    def _annotate(self) -> None:
        target = self.binding.target
        paths = (
            (fault.place[len(root) :], fault)
            for fault in target.faults
            for root in target.roots
            if fault.place[: len(root)] == root
        )
        faults = [
            one for path, one in paths if self.shows_fault_at(path) and not self.editor.shows_fault_at(path)
        ]
        warnings = dict.fromkeys(sentence(fault.cause) for fault in faults)
        if not self.cures and any(fault.cure for fault in faults):
            self.cures = CureButtons(target.document)
            self._grid.addWidget(self.cures, 2, 0, 1, 3)
        if self.cures:
            self.cures.offer(faults)
        remark = "\n".join(filter(None, [self.editor.remark, self._advice.text]))
        if self.editor.activity:
            self.note.say(self.editor.activity)
        elif error := self.editor.error:
            self.note.say(error, "error")
        elif warnings:
            self.note.say("\n".join(filter(None, [remark, *warnings])), "warning")
        else:
            self.note.say(remark)
        beneath_editor = self.note.tone == "remark"
        self.note.setContentsMargins(self.label.width() + 6 if beneath_editor else 0, 0, 0, 2)


class Form(QWidget):
    """A column of rows, one for each field."""

    def __init__(self, rows: Sequence[FieldRow]) -> None:
        super().__init__()
        self.rows = rows
        self.setLayout(column_of(*rows, spacing=4))

    @classmethod
    def of(cls, target: Target, path: Place, specs: Iterable[FieldSpec]) -> "Form":
        return cls([FieldRow(Binding(target, (*path, spec.name), spec, spec.label)) for spec in specs])

    def refresh(self) -> None:
        for row in self.rows:
            row.refresh()

    def shows_fault_at(self, path: Place) -> bool:
        return any(row.shows_fault_at(path) for row in self.rows)
