"""Editors of a spin's direction, and of the field that turns it."""

import math
from collections.abc import Iterable
from dataclasses import replace

from sca_desktop.gui.panels.properties.binding import Binding
from sca_desktop.gui.panels.properties.editor import edits_kind
from sca_desktop.gui.panels.properties.editors.lists import NestingEditor
from sca_desktop.gui.panels.properties.form import FieldRow, Form
from sca_desktop.gui.widgets.basic import Combo
from sca_desktop.gui.widgets.numbers import field_unit
from sca_desktop.scene import (
    DIRECTIONS,
    Kind,
    Number,
    SpinAxis,
    Varying,
    VectorProfile,
    angles_of,
    direction_text,
)

_ANGLES = "angles"


def _form_of(binding: Binding, kind: Kind, labels: Iterable[str]) -> Form:
    """A row for each item of the field."""
    specs = ((replace(binding.spec, name=one.lower(), kind=kind, optional=False), one) for one in labels)
    return Form([FieldRow(binding.item(index, *pair)) for index, pair in enumerate(specs)])


@edits_kind(SpinAxis)
class SpinEditor(NestingEditor):
    """The editor of a direction: a list of the axes, and for any other its two angles."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.combo = Combo(binding.label)
        self.combo.setAccessibleDescription(binding.spec.help)
        if binding.spec.optional:
            self.combo.addItem("Any", "")
        for word in DIRECTIONS:
            self.combo.addItem(direction_text(word) + {"+z": " (up)", "-z": " (down)"}.get(word, ""), word)
        self.combo.addItem("By angles", _ANGLES)
        self.combo.activated.connect(lambda: self.attempt(self._choose))
        self.line.addWidget(self.combo)

    def refresh(self) -> None:
        words = [_ANGLES if isinstance(value, tuple) else value or "" for value in self.binding.values()]
        self.combo.show_one_of(words)
        by_angles = set(words) == {_ANGLES}
        if self.form is None or by_angles != bool(self.form.rows):
            self.show_form(_form_of(self.binding, Number(), ("Polar", "Azimuth") * by_angles))
        assert self.form
        self.form.refresh()

    def _choose(self) -> None:
        if (word := self.combo.currentData()) == _ANGLES:
            self.binding.update(lambda old: list(angles_of(old or "+z")))
        else:
            self.binding.write(word or None)


@edits_kind(VectorProfile)
class FieldPartsEditor(NestingEditor):
    """The editor of bx, by and bz, with the time in which they turn the spin once."""

    def refresh(self) -> None:
        if self.form is None:
            self.show_form(_form_of(self.binding, Varying(), ("bx", "by", "bz")))
        assert self.form
        self.form.refresh()
        (parts, *others), scene = self.binding.values(), self.binding.scene
        steady = not others and all(part.uniform and "t" not in dict(part.variables) for part in parts)
        strength = math.hypot(*(float(part(())) for part in parts)) if steady else 0.0
        period = math.tau * scene.units.hbar / strength if strength else 0.0
        self.remark = f"One turn takes {field_unit(scene, 'cycles').format(period, 3)}" if period else ""
