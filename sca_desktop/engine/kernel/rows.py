"""The inner loops. Loads, stores and branches cost more than the arithmetic, so each pass does all it can.

Along a row, layer X0 joins the same lane of a tile's even and odd pack. In X1 an odd cell's partner is
one lane further on among the even cells: those are shifted down to meet it, and up again afterwards.
The bond of X1 that wraps round, from a row's last cell to its first, is done apart from the rest.

A row is done a span at a time, from `start` to `stop`, which count packs. A span finds its first tile
*begun*, and leaves the next span's so: with all that comes before X1, and with X1 on its first cell.
"""

from typing import NamedTuple

from sca_desktop.engine.kernel.compiler import inlined, subroutine
from sca_desktop.engine.kernel.entries import FREE, MIXED, RAISED, TURNED, mix, mix_as, turned_freely
from sca_desktop.engine.kernel.vectors import (
    Pack,
    Pointer,
    lanes_of,
    load,
    shift_down,
    shift_up,
    store,
    store_apart,
)

PackPair = tuple[Pack, Pack]


class Row(NamedTuple):
    """A row of cells, with the bonds along it."""

    cells: Pointer
    codes: Pointer
    """Of the bonds along it."""
    wrap: Pointer
    """The block of the bond that wraps round."""


@subroutine
def between_rows(
    first: Pointer,
    second: Pointer,
    start: int,
    stop: int,
    codes: Pointer,
    pool: Pointer,
    kind: int,
    twice: bool,
) -> None:
    """One layer of bonds, from each cell of `first` to the same cell of `second`, once or twice."""
    # Given constants, a loop is compiled without the branches that test them.
    if kind == FREE:
        _between(first, second, start, stop, codes, pool, FREE, twice)
    elif kind == RAISED:
        _between(first, second, start, stop, codes, pool, RAISED, twice)
    elif kind == TURNED:
        _between(first, second, start, stop, codes, pool, TURNED, twice)
    else:
        _between(first, second, start, stop, codes, pool, MIXED, twice)


@inlined
def _between(
    first: Pointer,
    second: Pointer,
    start: int,
    stop: int,
    codes: Pointer,
    pool: Pointer,
    kind: int,
    twice: bool,
) -> None:
    free = load(pool, 0)
    for pack in range(start, stop):
        u, v = mix_as(kind, pool, free, codes[pack], load(first, pack), load(second, pack))
        if twice:
            u, v = mix_as(kind, pool, free, codes[pack], u, v)
        store(first, pack, u)
        store(second, pack, v)


@inlined
def begin_row(row: Row, last_cell: int, pool: Pointer, x0_first: bool) -> None:
    """What comes before a row's first span."""
    if x0_first:
        _store_tile(row, 0, mix(pool, load(pool, 0), row.codes[0], load(row.cells, 0), load(row.cells, 1)))
    else:
        _wrap_round(row, last_cell)


@inlined
def end_row(row: Row, last_cell: int, x0_first: bool) -> None:
    """What comes after its last."""
    if x0_first:
        _wrap_round(row, last_cell)


@subroutine
def along_line(row: Row, packs: int, last_cell: int, pool: Pointer, x0_first: bool) -> None:
    """Both layers along a row that has no neighbour."""
    begin_row(row, last_cell, pool, x0_first)
    _along(row, 0, packs, packs, pool, MIXED, x0_first)
    end_row(row, last_cell, x0_first)


@subroutine
def along_row(row: Row, start: int, stop: int, packs: int, pool: Pointer, kind: int, x0_first: bool) -> None:
    """Both layers along x, on a span."""
    if kind == RAISED:
        _along(row, start, stop, packs, pool, RAISED, x0_first)
    elif kind == TURNED:
        _along(row, start, stop, packs, pool, TURNED, x0_first)
    else:
        _along(row, start, stop, packs, pool, MIXED, x0_first)


@inlined
def _along(row: Row, start: int, stop: int, packs: int, pool: Pointer, kind: int, x0_first: bool) -> None:
    free, tile = load(pool, 0), _load_tile(row, start)
    behind = shift_down(tile[0], tile[0])
    pack = start
    while pack < stop:
        following = tile
        if kind != MIXED or pack + 2 < packs:
            following = _x0(x0_first, kind, pool, free, row.codes[pack + 2], _load_tile(row, pack + 2))
        tile, behind = _x1(kind, pool, free, row.codes[pack + 1], behind, tile, following)
        _store_tile(row, pack, _x0(not x0_first, kind, pool, free, row.codes[pack], tile))
        tile = following
        pack += 2
    if stop < packs:
        _store_tile(row, stop, _begun(behind, tile))


@subroutine
def through_free_space(
    first: Pointer,
    second: Pointer,
    start: int,
    stop: int,
    pool: Pointer,
    x0_first: bool,
    y_before: bool,
    y_after: bool,
) -> None:
    """Both layers along x on a FREE span of two rows, with the layer between the rows, in one pass.

    A free bond mixes each cell's real part only with the other's imaginary part. So the numbers fall into
    two halves that never meet, like the squares of a chessboard, and one half fits into 16 registers.
    """
    for one, other in ((first, second), (second, first)):
        if x0_first and y_before:
            _half(one, other, start, stop, pool, True, True, True)
        elif x0_first:  # Such a cycle always ends along y.
            _half(one, other, start, stop, pool, True, False, True)
        elif not y_after:
            _half(one, other, start, stop, pool, False, True, False)
        elif y_before:
            _half(one, other, start, stop, pool, False, True, True)
        else:
            _half(one, other, start, stop, pool, False, False, True)


@inlined
def _half(
    one: Pointer,
    other: Pointer,
    start: int,
    stop: int,
    pool: Pointer,
    x0_first: bool,
    y_before: bool,
    y_after: bool,
) -> None:
    free, tile = load(pool, 0), _load_half(one, other, start)
    behind = shift_down(tile[0], tile[0])
    pack = start
    while pack < stop:
        following = _y(y_before, free, _load_half(one, other, pack + 2))
        following = _x0(x0_first, FREE, pool, free, FREE, following)
        tile, behind = _x1(FREE, pool, free, FREE, behind, tile, following)
        _store_half(one, other, pack, _y(y_after, free, _x0(not x0_first, FREE, pool, free, FREE, tile)))
        tile = following
        pack += 2
    _store_half(one, other, stop, _begun(behind, tile))


@inlined
def _load_half(one: Pointer, other: Pointer, pack: int) -> PackPair:
    """Along x it behaves like the tile of a row, and along y each pack's two parts are partners."""
    return (load(one, pack)[0], load(other, pack)[1]), (load(other, pack + 1)[0], load(one, pack + 1)[1])


@inlined
def _store_half(one: Pointer, other: Pointer, pack: int, tile: PackPair) -> None:
    store_apart(one, other, pack, tile[0])
    store_apart(other, one, pack + 1, tile[1])


@inlined
def _y(now: bool, free: Pack, half: PackPair) -> PackPair:
    return (turned_freely(free, half[0]), turned_freely(free, half[1])) if now else half


@inlined
def _load_tile(row: Row, pack: int) -> PackPair:
    return load(row.cells, pack), load(row.cells, pack + 1)


@inlined
def _store_tile(row: Row, pack: int, tile: PackPair) -> None:
    store(row.cells, pack, tile[0])
    store(row.cells, pack + 1, tile[1])


@inlined
def _x0(now: bool, kind: int, pool: Pointer, free: Pack, code: int, tile: PackPair) -> PackPair:
    return mix_as(kind, pool, free, code, tile[0], tile[1]) if now else tile


@inlined
def _x1(
    kind: int, pool: Pointer, free: Pack, code: int, behind: Pack, tile: PackPair, following: PackPair
) -> tuple[PackPair, Pack]:
    """`behind` ends in the tile's first cell, which the call before has done. Returns the next one too."""
    odd, ahead = mix_as(kind, pool, free, code, tile[1], shift_down(tile[0], following[0]))
    return (shift_up(behind, ahead), odd), ahead


@inlined
def _begun(behind: Pack, tile: PackPair) -> PackPair:
    return shift_up(behind, shift_down(tile[0], tile[0])), tile[1]


@inlined
def _wrap_round(row: Row, last: int) -> None:
    cells, block, lanes = row.cells, row.wrap, lanes_of(row.cells)
    u, v = complex(cells[last], cells[last + lanes]), complex(cells[0], cells[lanes])
    u, v = block[0] * u + block[1] * v, block[2] * u + block[3] * v
    cells[last], cells[last + lanes], cells[0], cells[lanes] = u.real, u.imag, v.real, v.imag
