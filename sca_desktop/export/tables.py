"""Tables as CSV that a spreadsheet opens correctly: UTF-8, commas, full precision, text kept as text."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import TextIO

from sca_desktop.scene import replacing

Cell = str | float | None

_STARTS_A_FORMULA = tuple("=+-@＝＋－＠")


def safe_text(text: str) -> str:
    """`text` unchanged, unless a spreadsheet would run it as a formula: then behind an apostrophe."""
    runs = text.lstrip().startswith(_STARTS_A_FORMULA) or text.startswith(("\t", "\r", "\n"))
    return f"'{text}" if runs else text


class TableWriter:
    """Writes rows to a file that was opened with `encoding="utf-8"` and `newline=""`."""

    def __init__(self, file: TextIO) -> None:
        self._rows = csv.writer(file)

    def write(self, row: Iterable[Cell]) -> None:
        self._rows.writerow(map(_written, row))


@contextmanager
def table(path: Path, names: Iterable[str]) -> Iterator[Callable[[Iterable[Cell]], None]]:
    """Yields a function that adds a row. The file takes its place only if the block ends without an error."""
    names = tuple(names)
    # Excel needs a byte order mark to read UTF-8; where ASCII will do, no reader has to cope with one.
    encoding = "utf-8" if all(name.isascii() for name in names) else "utf-8-sig"
    with replacing(path) as partial, partial.open("w", encoding=encoding, newline="") as file:
        writer = TableWriter(file)
        writer.write(names)
        yield writer.write


def headings(before: Iterable[str], instruments: Iterable[str], after: Iterable[str] = ()) -> list[str]:
    """The names of columns, all different: an instrument keeps its name, and any other gains underscores."""
    instruments = list(instruments)
    taken = set(instruments)

    def free(name: str) -> str:
        while name in taken:
            name += "_"
        taken.add(name)
        return name

    return [*map(free, before), *instruments, *map(free, after)]


def _written(cell: Cell) -> str:
    if isinstance(cell, str):
        return safe_text(cell)
    if cell is None or math.isnan(cell):
        return ""
    return str(int(cell)) if isinstance(cell, Integral) else repr(float(cell))
