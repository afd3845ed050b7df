"""A table of numbers from a text file, as spreadsheets and programs save it."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.decoding import decoded
from sca_desktop.scene.errors import shown

_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf|infinity)|#[A-Z/]+0?[!?]?", re.IGNORECASE)
_DIGITS_OR_NO_VALUE = re.compile(rf"[0-9]|^(?:{_NO_VALUE.pattern})$", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_WORD = re.compile(r"\S+(?: [(\[]\S+[)\]])?")
"""A cell between spaces. A heading keeps its unit."""
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/]+0?[!?]|N/A)|%|//)")

_Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


@dataclass(frozen=True, eq=False)
class Table:
    """The numbers of a file, with its first row on top."""

    numbers: NDArray[np.float64]
    headings: list[str]
    """The text above each column, or nothing."""
    rows: list[int]
    """The row of the file that each row of numbers is in."""
    has_axes: bool
    """Whether its first cell holds no number, so that the first row and column are coordinates."""


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _split(lines: list[tuple[int, str]], separator: str) -> list[_Row]:
    rows = []
    for number, line in lines:
        try:
            cells = _WORD.findall(line) if separator == " " else next(csv.reader([line], delimiter=separator))
        except csv.Error as error:
            raise ValueError(f"row {number}: {error}") from None
        cells = [cell.strip().strip('"').strip() for cell in cells]
        if any(cells):
            rows.append((number, cells))
    return rows


def _separator(lines: list[str]) -> str:
    """What stands between the numbers, judged by the last lines that hold any."""
    text = "\n".join([line for line in lines if not re.search(r"[^\W\d_eE]", line)][-20:] or lines[-20:])
    if found := next((mark for mark in ";\t|" if mark in text), None):
        return found
    return " " if re.search(r"[0-9.] +[-+.0-9]", text) else ","


def _rows(content: bytes) -> tuple[list[_Row], list[_Row], str]:
    """The rows, the comments above them, and the separator."""
    text = decoded(content).lstrip("\ufeff").rstrip("\x1a\0").replace("−", "-").replace("\xa0", " ")
    if "\0" in text:
        raise ValueError("is no table in text, .npy file or picture; save a spreadsheet as CSV")
    lines = [(number, line) for number, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()]
    declared = _SEPARATOR_LINE.fullmatch(lines[0][1]) if lines else None
    kept = [(number, line) for number, line in lines[bool(declared) :] if not _COMMENT.match(line)]
    separator = declared[1] if declared else _separator([line for _, line in kept])
    above = [(n, _COMMENT.sub("", line, 1)) for n, line in lines if kept and n < kept[0][0] and not declared]
    return _split(kept, separator), _split(above, separator), separator


def read_table(content: bytes) -> Table:
    """The table in a file. Titles and headings may stand above it; a fault names its row and column."""
    rows, comments, separator = _rows(content)
    holds_numbers = [any(_is_number(c) or _NO_VALUE.fullmatch(c) for c in cells) for _, cells in rows]
    if not any(holds_numbers):
        raise ValueError("holds no numbers")
    first = holds_numbers.index(True)
    above, rows = [*comments, *rows[:first]], rows[first:]
    used = {column for _, cells in rows for column, cell in enumerate(cells) if cell}
    last = max(n for _, cells in rows for n, cell in enumerate(cells) if _DIGITS_OR_NO_VALUE.search(cell))
    # Remarks may stand to the right of two or more columns.
    columns = range(min(used), (last if last > min(used) else max(used)) + 1)

    def cut(cells: list[str]) -> list[str]:
        return (cells + [""] * columns.stop)[columns.start : columns.stop]

    headings = cut(max(above)[1]) if above else []
    rows = [(number, cut(cells)) for number, cells in rows]
    corner = rows[0][1][0]
    has_axes = min(len(columns), len(rows)) > 2 and not re.search(r"[0-9]", corner)
    has_axes = has_axes and not _NO_VALUE.fullmatch(corner)
    if has_axes:
        rows[0][1][0] = "0"
    _check_cells(rows, columns.start)
    if separator == "," and len(columns) == 2 and not (headings and headings[-1]):
        _check_two_columns(rows)
    numbers = np.array([[float(cell.replace(",", ".")) for cell in cells] for _, cells in rows])
    if headings and not headings[0] and headings[-1] and (numbers[:, 0] == np.arange(len(rows))).all():
        numbers, headings = numbers[:, 1:], headings[1:]  # the index that pandas writes
    return Table(numbers, headings if all(headings) else [], [number for number, _ in rows], has_axes)


def _check_cells(rows: list[_Row], skipped: int) -> None:
    commas, point = [], False
    for number, cells in rows:
        for column, cell in enumerate(cells, skipped + 1):
            if not _is_number(cell):
                cause = f"must be a finite number, got {shown(cell)}" if cell else "is empty"
                raise ValueError(f"row {number}, column {column}: {cause}")
            point = point or "." in cell
            if "," in cell:
                commas.append((number, column, cell))
    if commas and (point or all(_THOUSANDS.fullmatch(cell) for *_, cell in commas)):
        number, column, cell = commas[0]
        cause = "may have a decimal comma or a thousands separator; save the file with decimal points only"
        raise ValueError(f"row {number}, column {column}: {shown(cell)} {cause}")


def _check_two_columns(rows: list[_Row]) -> None:
    """One column with decimal commas looks like two of whole numbers, but its first makes a poor x."""
    if all(re.fullmatch(r"-?[0-9]+,[0-9]*(?:[eE].*)?", ",".join(cells)) for _, cells in rows):
        x = [cells[0] for _, cells in rows]
        padded = any(re.match(r"0[0-9]|$", cells[1]) for _, cells in rows)
        if padded or x[0] in x[1:2] or max(Counter(x).values()) > 2:
            cause = "a comma is ambiguous here; write decimals with a point, or head two columns x,V"
            raise ValueError(f"row {rows[0][0]}: {cause}")
