"""Editors of numbers and vectors. Each entry takes a formula too."""

from contextlib import suppress
from functools import partial
from typing import Any

from sca_desktop.gui.panels.properties.binding import Binding, all_same, value_at
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.gui.panels.properties.meaning import chosen_value
from sca_desktop.gui.widgets.basic import small_button, tooltip
from sca_desktop.gui.widgets.entry import Entry
from sca_desktop.gui.widgets.numbers import is_constant, number_text, plain_value, read_number, stepped
from sca_desktop.scene import (
    COORDINATES,
    MAX_MAGNITUDE,
    Formula,
    Model,
    Number,
    Scene,
    Slider,
    Unit,
    Varying,
    Vector,
    drawing_scale,
    edits,
    field_specs,
    formula_of,
    grid_bounds,
    number_from,
    parameters,
    quantity_in,
    written,
)

_LETTERS_IN_A_ROW = 22


def _is_constant(value: Any) -> bool:
    return plain_value(value) is not None and is_constant(formula_of(value))


class _Numbers(Editor):
    """The base of the editors of numbers and vectors: entries that take units and formulas."""

    def __init__(self, binding: Binding, item: Number) -> None:
        super().__init__(binding)
        self._item = item
        in_a_list = isinstance(binding.spec.kind, Vector) and isinstance(binding.path[-1], int)
        if item.formulas and binding.path[0] != "view" and not in_a_list:
            name = f"Make a slider for {binding.label}"
            self.button = small_button("slider", name, lambda: self.attempt(self._make_parameter))

    @property
    def item(self) -> Number:
        """The kind of its numbers. Bounds in cells do not hold in real units."""
        item = self._item
        return (
            Number(positive=True, formulas=item.formulas)
            if item.in_cells and self.binding.scene.units.real
            else item
        )

    @property
    def unit(self) -> Unit:
        """The unit that the field is shown in.

        Whole numbers count cells or cycles, whatever the scene reads in.
        """
        lattice = self.binding.spec.unit
        return Unit(lattice, lattice) if self.item.whole else self.binding.unit

    def show_numbers(self, entry: Entry, values: list[Any], empty: str) -> str:
        """Fills an entry, and returns what it comes to, or nothing if there is no one number."""
        unit, value = self.unit, values[0]
        if not all_same([written(each) for each in values]):
            entry.show_value("", "Mixed")
            return ""
        number, formula = plain_value(value), formula_of(value)
        if formula and not (unit.physical and _is_constant(value)):
            entry.show_value(formula.text, unit="" if unit.physical else unit.symbol)
        elif number is not None:
            digits = 4 if len(self.entries) == 3 else 6
            entry.show_value(
                number_text(number * unit.factor, digits), empty, unit.symbol, self.binding.unset
            )
        else:
            entry.show_value("", empty, unit.symbol)
        return "" if number is None else number_text(number * self.binding.unit.factor)

    def explain(self, numbers: list[Any], results: list[str]) -> None:
        formulas = [formula for number in numbers if (formula := formula_of(number))]
        unit = self.binding.unit
        formulas = [one for one in formulas if not (self.unit.physical and is_constant(one))]
        self.remark = ""
        if results and all(results) and (formulas or unit != self.unit):
            gap = "" if unit.symbol in ("", "°") else " "
            separator = " × " if self.binding.path[0] == "grid" else "; " if "," in "".join(results) else ", "
            when = " at t = 0" if any("t" in formula.names for formula in formulas) else ""
            self.remark = f"= {separator.join(results)}{gap}{unit.symbol}{when}"
            self.remark += f", as a formula is in {unit.lattice}" * bool(formulas and unit.physical)
        elif formulas and unit.physical:
            self.remark = f"in {unit.lattice}"
        self.remark = "\n".join(filter(None, [*self._too_long(formulas), self.remark]))
        if self.button:
            self.button.setEnabled(all(results) and any(map(_is_constant, numbers)))

    def _too_long(self, formulas: list[Formula]) -> list[str]:
        """Formulas that do not fit their entries are repeated beneath."""
        room = _LETTERS_IN_A_ROW // len(self.entries)
        texts = dict.fromkeys(formula.text for formula in formulas)
        return [text[:300] + "…" * (len(text) > 300) for text in texts if len(text) > room]

    def read(self, text: str) -> float | str:
        value = read_number(text, self.unit)
        if quantity_in(value) and self.unit != self.binding.unit:
            with suppress(ValueError):  # The scene says what is wrong with it.
                return round(number_from(value, self.binding.scene, self.binding.spec.unit))
        return value

    def with_slider(
        self, scene: Scene, value: Any, wanted: str, span: tuple[float, float] | None
    ) -> tuple[Scene, str]:
        number, kind, unit = plain_value(value) or 0.0, self.item, self.binding.spec.unit
        if kind.high - kind.low <= 100:
            span = kind.low, kind.high
        elif unit == "°" and kind.low == -MAX_MAGNITUDE:
            span = (-180, 180) if kind.turns and number <= 180 else (0, 360)
        if span:
            slider = Slider(value=number, min=min(span[0], number), max=max(span[1], number))
        else:
            low = (
                max(kind.low, 1 if kind.whole else float(f"{number / 5:.1g}")) if kind.positive else kind.low
            )
            reach = 20.0 if unit == "cells" else 10.0 if kind.whole else 1.0
            if scene.units.real and unit == "cells":
                reach *= drawing_scale(self.binding.target.document.in_cells).cell
            slider = parameters.slider_round(number, low, kind.high, reach)
        return parameters.added(scene, wanted, slider.model_copy(update={"unit": self.unit.lattice}))

    def _make_parameter(self) -> None:
        scene, formula = self.parametrised()
        self.binding.target.document.edit(
            f"Make a Slider for {self.binding.label}", self.binding.updated(scene, lambda _: formula)
        )

    def parametrised(self) -> tuple[Scene, Any]:
        """The scene with new parameters, and the value of this field that uses them."""
        return self.with_slider(self.binding.scene, self.binding.values()[0], self.binding.spec.name, None)


@edits_kind(Number, Varying)
class NumberEditor(_Numbers):
    """The editor of one number or formula."""

    def __init__(self, binding: Binding) -> None:
        kind = binding.spec.kind
        super().__init__(binding, kind if isinstance(kind, Number) else Number())
        self.line.addWidget(self.new_entry(binding.label, self._apply, self._step))

    def refresh(self) -> None:
        values = self.binding.values()
        empty = "Not used" if self.binding.is_alternative else self.binding.spec.word_for_none
        if empty == "Automatic" and (chosen := chosen_value(self.binding)) is not None:
            empty = f"Automatic: {number_text(float(f'{chosen:.3g}') if chosen < 1000 else chosen)}"
        self.explain(values[:1], [self.show_numbers(self.entries[0], values, empty)])

    def _apply(self, text: str) -> None:
        if text.strip():
            self.binding.write(self.read(text))
        elif self.binding.spec.optional:
            self.binding.clear()
        else:
            raise ValueError("needs a number")

    def _step(self, steps: float) -> None:
        self.binding.update(lambda old: written(stepped(old, steps, self.item, self.unit)), merge=True)


@edits_kind(Vector)
class VectorEditor(_Numbers):
    """The editor of a vector, with an entry for each axis."""

    def __init__(self, binding: Binding) -> None:
        assert isinstance(binding.spec.kind, Vector)
        self.kind = binding.spec.kind
        super().__init__(binding, self.kind.item)
        for axis, name in enumerate(COORDINATES[: binding.scene.grid.axes]):
            entry = self.new_entry(
                f"{binding.label} {name}", partial(self._apply, axis), partial(self._step, axis)
            )
            entry.setToolTip(tooltip(f"{name}: {binding.spec.help}"))
            self.line.addWidget(entry)
        self.link = small_button(
            "link", f"One {binding.label} for all axes", lambda: self.attempt(self._relink)
        )
        self.link.setCheckable(True)
        self.line.addWidget(self.link)
        self.link.setVisible(self.kind.scalar and len(self.entries) > 1)

    @property
    def linked(self) -> bool:
        return self.kind.scalar and not any(isinstance(value, tuple) for value in self.binding.values())

    def refresh(self) -> None:
        linked, vectors = self.linked, [self._parts(value) for value in self.binding.values()]
        self.link.setChecked(linked)
        results = []
        for axis, entry in enumerate(self.entries):
            if axis:
                entry.setVisible(not linked)
            column = [vector[axis] if axis < len(vector) else None for vector in vectors]
            empty = "Auto" if self.binding.spec.word_for_none == "Automatic" else "None"  # It must be short.
            results.append(self.show_numbers(entry, column, "All z" if axis == 2 and vectors[0] else empty))
        count = 1 if linked else len(vectors[0])
        self.explain(vectors[0][:count], results[:count])

    def parametrised(self) -> tuple[Scene, Any]:
        if self.linked:
            return super().parametrised()
        scene, parts = self.binding.scene, self._parts(self.binding.values()[0])
        for axis, part in enumerate(parts):
            if _is_constant(part):
                across = grid_bounds(scene)[axis] if scene.units.real else (0, scene.grid.size[axis] - 1 or 1)
                span = across if self.kind.moves == "point" else None
                scene, parts[axis] = self.with_slider(
                    scene, part, f"{self.binding.spec.name}_{COORDINATES[axis]}", span
                )
        return scene, parts

    def _parts(self, value: Any) -> list[Any]:
        if value is None or isinstance(value, tuple):
            return list(value or ())
        return [value] * len(getattr(self.binding.owner, "center", None) or self.entries)

    def _with_part(self, old: Any, axis: int, part: Any) -> list[Any]:
        from_zero = self.kind.moves or self.binding.path[0] == "grid"
        start = [0 if from_zero else size // 2 for size in self.binding.scene.grid.size]
        parts = self._parts(old) or start
        return [*parts[:axis], part, *parts[axis + 1 :]]

    def _apply(self, axis: int, text: str) -> None:
        lengths = {len(self._parts(value)) for value in self.binding.values()}
        if axis == 2 and (2 if text.strip() else 3) in lengths and self.binding.path[0] != "grid":
            self._set_depth(self.read(text) if text.strip() else None)
        elif text.strip():
            part, linked = self.read(text), self.linked
            self.binding.update(lambda old: part if linked else self._with_part(old, axis, part))
        elif self.binding.spec.optional:
            self.binding.clear()
        elif axis < 2 or 3 in lengths:
            raise ValueError("needs a number")

    def _step(self, axis: int, steps: float) -> None:
        linked = self.linked

        def new(old: Any) -> Any:
            parts = self._parts(old)
            if axis >= len(parts):
                return old
            part = stepped(parts[axis], steps, self.item, self.unit)
            return part if linked else self._with_part(old, axis, part)

        self.binding.update(new, merge=True)

    def _relink(self) -> None:
        linked = self.linked
        self.binding.update(lambda old: self._parts(old) if linked else next(iter(self._parts(old)), None))

    def _set_depth(self, z: float | str | None) -> None:
        """Gives the vector a z, or takes it away.

        A model's vectors must be equally long, so they gain or lose their z together.
        """
        scene = self.binding.scene
        depth, middle = scene.grid.size[2], sum(grid_bounds(scene)[2]) / 2
        for place, old in zip(self.binding.places, self.binding.values(), strict=True):
            own = [*self._parts(old)[:2], *([] if z is None else [z])]
            owner = value_at(scene, place[:-1])
            if not isinstance(owner, Model):
                scene = edits.changed(scene, place, own)
                continue
            changes = {}
            for spec in field_specs(type(owner)):
                value = getattr(owner, spec.name)
                if isinstance(spec.kind, Vector) and isinstance(value, tuple):
                    fill = {"point": middle, "direction": 0.0, None: min(value[-1], depth)}[spec.kind.moves]
                    changes[spec.name] = [*value, fill][: len(own)]
            scene = edits.changed(scene, place[:-1], owner.merged(changes | {self.binding.spec.name: own}))
        self.binding.commit(scene)
