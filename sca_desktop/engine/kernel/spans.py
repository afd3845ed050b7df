"""Spans: the stretches of a pair of rows in which all bonds are of one kind, and the passes made of them.

A span is written as 8 × the pack at which it stops, plus its kind. It starts where the one before stops.
The tile after it is of its kind too, as it begins that one. A row's first and last spans are MIXED.
"""

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.compiler import inlined, kernel, subroutine
from sca_desktop.engine.kernel.entries import FREE, KIND_BITS, KIND_MASK, MIXED, RAISED, TURNED
from sca_desktop.engine.kernel.extents import Extent
from sca_desktop.engine.kernel.rows import (
    Row,
    along_row,
    begin_row,
    between_rows,
    end_row,
    through_free_space,
)
from sca_desktop.engine.kernel.vectors import Pointer, advanced, pointer_to

_SHORTEST = 8
"""In packs. A shorter span gains less than it takes to enter it."""


def most_spans(row_packs: int) -> int:
    return 2 * (row_packs // _SHORTEST) + 1


@kernel
def find_spans(codes: NDArray[np.int32], plane_rows: int, spans: NDArray[np.int32]) -> None:
    """Fill each row of `spans`, for that row of the lattice and the next one along y."""
    _, rows, packs = codes.shape
    for row in range(rows):
        partner = row + 1 if (row + 1) % plane_rows else row + 1 - plane_rows
        own, other = pointer_to(codes, row * packs), pointer_to(codes, partner * packs)
        across, found = pointer_to(codes, (rows + row) * packs), pointer_to(spans, row * spans.shape[1])
        count, start = 0, 2
        while start < packs:
            kind, stop = _kind_of_tile(own, other, across, start), start
            while stop + 4 < packs and _kind_of_tile(own, other, across, stop + 2) == kind:
                stop += 2
            if stop - start >= _SHORTEST and (kind == FREE or kind == RAISED or kind == TURNED):  # noqa: SIM109
                found[count], found[count + 1] = (start << KIND_BITS) + MIXED, (stop << KIND_BITS) + kind
                count += 2
            start = stop + 2
        found[count] = (packs << KIND_BITS) + MIXED


@subroutine
def _kind_of_tile(own: Pointer, other: Pointer, across: Pointer, pack: int) -> int:
    kind, differences = own[pack] & KIND_MASK, 0
    for part in (pack, pack + 1):
        differences |= (own[part] ^ kind) | (other[part] ^ kind) | (across[part] ^ kind)
    return MIXED if differences & KIND_MASK else int(kind)


@inlined
def _next_span(spans: Pointer, start: int, high: int) -> tuple[Pointer, int, int]:
    """The span that holds the pack `start`: where it is in the list, where to stop, and its kind."""
    while spans[0] >> KIND_BITS <= start:
        spans = advanced(spans, 1)
    return spans, min(spans[0] >> KIND_BITS, high), spans[0] & KIND_MASK


@subroutine
def between_spans(
    first: Pointer,
    second: Pointer,
    extent: Extent,
    spans: Pointer,
    codes: Pointer,
    pool: Pointer,
    twice: bool,
) -> None:
    """The layer between two rows, once or twice."""
    start, high = extent
    while start < high:
        spans, stop, kind = _next_span(spans, start, high)
        between_rows(first, second, start, stop, codes, pool, kind, twice)
        start = stop


@subroutine
def along_and_between_spans(
    first: Row,
    second: Row,
    extent: Extent,
    packs: int,
    last_cell: int,
    spans: Pointer,
    codes: Pointer,
    pool: Pointer,
    x0_first: bool,
    y_before: bool,
    y_after: bool,
) -> None:
    """Both layers along two rows, with the layer between the rows before them, after them or both."""
    if y_before:
        _between_unless_free(first, second, extent, packs, spans, codes, pool, 2)
    begin_row(first, last_cell, pool, x0_first)
    begin_row(second, last_cell, pool, x0_first)
    (start, high), span = extent, spans
    while start < high:
        span, stop, kind = _next_span(span, start, high)
        if kind == FREE:
            through_free_space(first.cells, second.cells, start, stop, pool, x0_first, y_before, y_after)
        else:
            along_row(first, start, stop, packs, pool, kind, x0_first)
            along_row(second, start, stop, packs, pool, kind, x0_first)
        start = stop
    end_row(first, last_cell, x0_first)
    end_row(second, last_cell, x0_first)
    if y_after:
        _between_unless_free(first, second, extent, packs, spans, codes, pool, 0)


@inlined
def _between_unless_free(
    first: Row,
    second: Row,
    extent: Extent,
    packs: int,
    spans: Pointer,
    codes: Pointer,
    pool: Pointer,
    ahead: int,
) -> None:
    """Before the layers along x it works a tile `ahead`, since each span begins the next one's first."""
    start, high = extent
    while start < high:
        spans, stop, kind = _next_span(spans, start, high)
        if kind != FREE:
            low = start + ahead if start else 0
            between_rows(first.cells, second.cells, low, min(stop + ahead, packs), codes, pool, kind, False)
        start = stop
