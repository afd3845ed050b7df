"""Numbers that end in a unit, such as "240 meV". pint reads them, and is imported only when one is met."""

import re
import threading
from functools import cache
from numbers import Real
from typing import Any
from unicodedata import normalize

from sca_desktop.scene.errors import shown
from sca_desktop.scene.formula import FormulaError, parse

_QUANTITY = re.compile(
    r"\s*(?P<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
    r"(?:(?:[eE]| ?[×x*·] ?10(?:\^|\*\*))(?P<power>[-+]?[0-9]+)| ?/ ?(?P<over>[1-9][0-9]{0,8}))?\s*"
    r"(?P<unit>(?:[^\W\d]|[°%]|1 ?/ ?[^\W\d])[\w°/*·⋅ ^⁻.-]{0,40})"
)
_PER_UNIT = re.compile(r"(\s*[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?) +/ ?(?=(?:nm|pm|[µμu]m|Å|fs|ps|ns)\s*$)")
_RAISED_POWER = re.compile(r"(?<=10)⁻?[⁰¹²³⁴-⁹]+")
_TOWER_OF_POWERS = re.compile(r"(\^|\*\*)[^a-zA-Z]*(\^|\*\*)|[0-9]{3}")
_DIMENSIONS = {
    "nm": "a length",
    "fs": "a time",
    "eV": "an energy",
    "T": "a magnetic field",
    "rad/nm": "a wave number",
    "1/fs": "a rate",
    "eV·nm": "an energy times a length",
    "mₑ": "a mass",
    "e": "a charge",
    "°": "an angle",
    "rad": "an angle",
    "": "a plain number",
}
_PINT_NAMES = {"mₑ": "electron_mass", "°": "degree", "": "dimensionless"}
# pint lacks these, or reads them otherwise: its gauss is of another dimension, and its "me" a charge.
_PINT_NAMES |= {"me": "electron_mass", "Ha": "hartree", "kG": "decitesla", "mG": "milligauss_si"}
_PINT_NAMES |= dict.fromkeys(("G", "gauss", "Gauss"), "gauss_si")
_USUAL = "eV keV µeV ueV neV meV MeV GeV nm pm fm um µm Å angstrom bohr hartree Ry fs ps ns"
_lock = threading.Lock()
_ZEEMAN_HINT = "; 1 T parts an electron's two spins by 1.159e-4 eV"


@cache
def _registry() -> Any:
    import pint  # slow to import

    registry: Any = pint.UnitRegistry()
    registry.define("gauss_si = 1e-4 tesla")
    return registry


def quantity_in(text: Any) -> tuple[float, str] | None:
    """The number and the unit of a quantity, given as text that is no formula or by pint; else None."""
    if type(text).__module__.partition(".")[0] == "pint" and isinstance(getattr(text, "m", None), Real):
        return float(text.m), f"{text.units:D}"
    if not isinstance(text, str):
        return None
    text = _RAISED_POWER.sub(lambda power: "^" + normalize("NFKC", power[0]), text)
    text = _PER_UNIT.sub(r"\1 1/", text.replace("−", "-"))
    if not (match := _QUANTITY.fullmatch(text)) or _TOWER_OF_POWERS.search(match["unit"]):
        return None
    try:
        parse(text)
    except FormulaError:
        number = float(f"{match['number']}e{match['power'] or 0}") / int(match["over"] or 1)
        return number, match["unit"].strip()
    return None


def _spelling_hint(unit: str) -> str:
    """The usual units that differ from `unit` only in the case of letters, as the end of a message."""
    alike = [shown(one) for one in _USUAL.split() if one != unit and one.lower() == unit.lower()]
    return f"; did you mean {' or '.join(alike)}?" if alike else ""


def _unit(symbol: str) -> Any:
    """pint's unit, or None if it knows none."""
    name = _PINT_NAMES.get(symbol, symbol).replace("·", "*").replace("⋅", "*").replace("\u212b", "Å")
    with _lock:
        registry = _registry()
        try:
            return registry.parse_units(name)
        except Exception:  # Its parser fails in many ways.
            return None


def is_unit(symbol: str) -> bool:
    """Whether `symbol` names a unit."""
    return _unit(symbol) is not None


def is_meant_as_unit(symbol: str) -> bool:
    """Whether `symbol` names a unit, or would with other capitals."""
    return is_unit(symbol) or bool(_spelling_hint(symbol))


def converted(number: float, unit: str, symbol: str) -> float:
    """A number of `unit`s as one of `symbol`s. Raises `ValueError` if they measure different things."""
    if unit == symbol:
        return number
    given, wanted = _unit(unit), _unit(symbol)
    if given is None:
        raise ValueError(f"unknown unit {shown(unit)}{_spelling_hint(unit)}")
    # To pint a hertz is a rate and a degree a plain number; here either would hide a factor.
    turns = "hertz" in str(given) or (symbol == "" and "degree" in str(given))
    if wanted is None or turns or not given.is_compatible_with(wanted):
        kind = (
            f"{_DIMENSIONS[symbol]}{f', in {symbol}' * bool(symbol)}"
            if symbol in _DIMENSIONS
            else f"in {symbol}"
        )
        hint = _ZEEMAN_HINT if symbol == "eV" and given.is_compatible_with("T") else _spelling_hint(unit)
        raise ValueError(f"must be {kind}, got {number:g} {unit}{hint}")
    return float(f"{(number * given).m_as(wanted):.15g}")


def in_lab_units(number: float, unit: str) -> float:
    """A quantity of any dimension that a scene knows, in nm, fs, eV or T."""
    for symbol in _DIMENSIONS:
        if (given := _unit(unit)) is not None and given.is_compatible_with(_unit(symbol)):
            return converted(number, unit, symbol if symbol != "°" or "degree" in str(given) else "")
    kinds = "length, time, energy or magnetic field"
    raise ValueError(f"{shown(unit)} is no unit of {kinds}{_spelling_hint(unit)}")
