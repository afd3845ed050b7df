"""Numbers as people type and read them: in their locale, and in the scene's units."""

import math
import re
from typing import Any

from PySide6.QtCore import QLocale

from sca_desktop.scene import NAME, Number, Profile, Unit, following, formula_of

_QUANTITY = re.compile(
    r"(?P<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(?P<symbol>°|[^\W\d].*|1/[a-z]+)?"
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


def read_number(text: str, unit: Unit) -> float | str:
    """What to put in the scene: a number, in lattice units, or else a formula."""
    text = with_points(text.strip())
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if not match:
        return text
    try:
        return unit.to_lattice(float(match["number"]), match["symbol"] or "")
    except ValueError:
        if unit.physical and match["symbol"].isalpha():
            raise
        return text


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
