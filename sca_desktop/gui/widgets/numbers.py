"""Numbers as people type and read them: in their locale, and in the scene's units."""

import math
import re
from typing import Any

from PySide6.QtCore import QLocale

from sca_desktop.scene import (
    CONSTANTS,
    NAME,
    Formula,
    Number,
    Profile,
    Scene,
    Scope,
    Unit,
    following,
    formula_of,
    quantity_in,
    unit_of,
)


def number_text(number: float, digits: int = 6) -> str:
    """A number as text, in the user's locale.

    The 0 before the point counts as a digit, so that numbers of usual sizes take about the same room.
    """
    digits -= abs(number) < 1
    text = f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e13 else f"{number + 0.0:.{digits}g}"
    return text.replace(".", QLocale().decimalPoint())


def with_points(text: str) -> str:
    """The text with decimal points for decimal commas.

    If the locale has a decimal comma, one between digits is a point, except in a function's brackets.
    """
    if QLocale().decimalPoint() != ",":
        return text
    letters, in_call = list(text), [False]
    for match in re.finditer(rf"{NAME.pattern}\s*\(|[()]|(?<=[0-9]),(?=[0-9])|^[-+]?,(?=[0-9])", text):
        if match[0].endswith("("):
            in_call.append(match[0] != "(")
        elif match[0] == ")":
            in_call = in_call[:-1] or [False]
        elif not in_call[-1]:
            letters[match.end() - 1] = "."
    return "".join(letters)


def time_text(cells: Scene, cycle: int) -> str:
    """A moment of a scene in cells, in its original's units, with as many decimals as the run's end needs."""
    unit = unit_of(cells, "cycles").for_span(cells.run.cycles)
    decimals = min(max(2 - math.floor(math.log10(max(cells.run.cycles, 1) * unit.factor * 1.000001)), 0), 12)
    return f"{cycle * unit.factor:,.{decimals}f} {unit.symbol}".rstrip()


def is_constant(formula: Formula | None) -> bool:
    """Whether a formula, if there is one, uses no parameter, coordinate or time."""
    return formula is None or formula.names <= CONSTANTS.keys()


def field_unit(scene: Scene, lattice: str) -> Unit:
    """The unit on show for a number of a scene as it is written. Its `lattice` is the one that is stored."""
    unit = unit_of(scene, lattice)
    return Unit(unit.symbol, unit.symbol) if scene.units.real else unit


def read_number(text: str, unit: Unit) -> float | str:
    """What to put in the scene for what was typed into a field that shows `unit`.

    The scene reads formulas and quantities itself. But where a particle only labels a lattice scene, a plain
    number or a constant such as 1/2 is in the unit on show, and not in the scene's.
    """
    text = with_points(text.strip())
    if quantity := quantity_in(text):
        return quantity[0] if quantity[1] in (unit.lattice, unit.lattice.removesuffix("s")) else text
    try:
        number = Number().read(text, Scope({}))
    except ValueError:
        return text
    return text if formula_of(number) and not unit.physical else float(number) / unit.factor


def plain_value(value: Any) -> float | None:
    """What a field comes to, if that is one real number."""
    if isinstance(value, Profile):
        number = complex(value(())) if value.uniform else 1j
        return None if number.imag else number.real
    return value if isinstance(value, int | float) else None


def stepped(value: Any, steps: float, kind: Number, unit: Unit) -> Any:
    """`value` moved by steps that suit its size. A formula over parameters gains an offset."""
    number = plain_value(value)
    if number is None or (isinstance(value, Profile) and formula_of(value)):
        return value
    shown = number * unit.factor
    if kind.whole:
        change = math.copysign(max(abs(steps), 1), steps)
    elif unit.symbol in ("cells", "°"):
        change = steps
    else:
        # Going down from 1 takes the smaller steps that came up to it.
        size = abs(shown) * (1 + math.copysign(1e-9, steps * shown))
        change = steps * (10 ** (math.floor(math.log10(size)) - 1) if size else 0.01)
    new = min(max(float(f"{shown + change:.12g}") / unit.factor, kind.low), kind.high)
    if kind.positive and new <= 0:
        return value
    return following(value, new) if formula_of(value) else new
