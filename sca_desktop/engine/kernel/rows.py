"""The inner loops. Loads and stores cost more than the arithmetic, so each pass does all that it can.

Along a row, layer X0 joins the same lane of a tile's even and odd pack. In X1 an odd cell's partner is
one lane further on among the even cells: those are shifted down to meet it, and up again afterwards.
The bond of X1 that wraps round, from a row's last cell to its first, is done apart from the rest.
"""

from typing import NamedTuple

from sca_desktop.engine.kernel.compiler import inlined, subroutine
from sca_desktop.engine.kernel.entries import mix
from sca_desktop.engine.kernel.vectors import Pack, Pointer, lanes_of, load, shift_down, shift_up, store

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
    first: Pointer, second: Pointer, packs: int, codes: Pointer, pool: Pointer, twice: bool
) -> None:
    """One layer of bonds, from each cell of `first` to the same cell of `second`, once or twice."""
    free = load(pool, 0)
    for pack in range(packs):
        u, v = mix(pool, free, codes[pack], load(first, pack), load(second, pack))
        if twice:
            u, v = mix(pool, free, codes[pack], u, v)
        store(first, pack, u)
        store(second, pack, v)


@subroutine
def along_row(row: Row, packs: int, last_cell: int, pool: Pointer, x0_first: bool) -> None:
    """Both layers along x."""
    free, last = load(pool, 0), packs - 2
    if not x0_first:
        _wrap_round(row, last_cell)
    tile = _x0(x0_first, pool, free, row.codes[0], _load_tile(row, 0))
    behind = shift_down(tile[0], tile[0])
    for pack in range(0, packs, 2):
        following = tile
        if pack < last:
            following = _x0(x0_first, pool, free, row.codes[pack + 2], _load_tile(row, pack + 2))
        tile, behind = _x1(pool, free, row.codes[pack + 1], behind, tile, following)
        _store_tile(row, pack, _x0(not x0_first, pool, free, row.codes[pack], tile))
        tile = following
    if x0_first:
        _wrap_round(row, last_cell)


@subroutine
def along_and_between_rows(
    first: Row,
    second: Row,
    packs: int,
    last_cell: int,
    codes: Pointer,
    pool: Pointer,
    x0_first: bool,
    y_before: bool,
    y_after: bool,
) -> None:
    """`along_row` on two rows, with `between_rows` before it, after it or both, in one pass.

    The wrap comes between those, so the packs at both ends get the layer between the rows on their own.
    """
    free, last = load(pool, 0), packs - 2
    if y_before:
        _between_ends(first, second, packs, codes, pool)
    if not x0_first:
        _wrap_round(first, last_cell)
        _wrap_round(second, last_cell)

    a, b = _between_tiles(y_before, pool, free, codes, 0, last, _load_tile(first, 0), _load_tile(second, 0))
    a, b = _x0(x0_first, pool, free, first.codes[0], a), _x0(x0_first, pool, free, second.codes[0], b)
    behind_a, behind_b = shift_down(a[0], a[0]), shift_down(b[0], b[0])
    for pack in range(0, packs, 2):
        next_a, next_b = a, b
        if pack < last:
            next_a, next_b = _load_tile(first, pack + 2), _load_tile(second, pack + 2)
            next_a, next_b = _between_tiles(y_before, pool, free, codes, pack + 2, last, next_a, next_b)
            next_a = _x0(x0_first, pool, free, first.codes[pack + 2], next_a)
            next_b = _x0(x0_first, pool, free, second.codes[pack + 2], next_b)
        a, behind_a = _x1(pool, free, first.codes[pack + 1], behind_a, a, next_a)
        b, behind_b = _x1(pool, free, second.codes[pack + 1], behind_b, b, next_b)
        a = _x0(not x0_first, pool, free, first.codes[pack], a)
        b = _x0(not x0_first, pool, free, second.codes[pack], b)
        a, b = _between_tiles(y_after, pool, free, codes, pack, last, a, b)
        _store_tile(first, pack, a)
        _store_tile(second, pack, b)
        a, b = next_a, next_b

    if x0_first:
        _wrap_round(first, last_cell)
        _wrap_round(second, last_cell)
    if y_after:
        _between_ends(first, second, packs, codes, pool)


@inlined
def _load_tile(row: Row, pack: int) -> PackPair:
    return load(row.cells, pack), load(row.cells, pack + 1)


@inlined
def _store_tile(row: Row, pack: int, tile: PackPair) -> None:
    store(row.cells, pack, tile[0])
    store(row.cells, pack + 1, tile[1])


@inlined
def _x0(now: bool, pool: Pointer, free: Pack, code: int, tile: PackPair) -> PackPair:
    return mix(pool, free, code, tile[0], tile[1]) if now else tile


@inlined
def _x1(
    pool: Pointer, free: Pack, code: int, behind: Pack, tile: PackPair, following: PackPair
) -> tuple[PackPair, Pack]:
    """`behind` ends in the tile's first cell, which the call before has done. Returns the next one too."""
    odd, ahead = mix(pool, free, code, tile[1], shift_down(tile[0], following[0]))
    return (shift_up(behind, ahead), odd), ahead


@inlined
def _between_tiles(
    now: bool, pool: Pointer, free: Pack, codes: Pointer, pack: int, last: int, a: PackPair, b: PackPair
) -> tuple[PackPair, PackPair]:
    (a_even, a_odd), (b_even, b_odd) = a, b
    if now and pack > 0:
        a_even, b_even = mix(pool, free, codes[pack], a_even, b_even)
    if now and pack < last:
        a_odd, b_odd = mix(pool, free, codes[pack + 1], a_odd, b_odd)
    return (a_even, a_odd), (b_even, b_odd)


@inlined
def _between_ends(first: Row, second: Row, packs: int, codes: Pointer, pool: Pointer) -> None:
    for pack in (0, packs - 1):
        u, v = mix(pool, load(pool, 0), codes[pack], load(first.cells, pack), load(second.cells, pack))
        store(first.cells, pack, u)
        store(second.cells, pack, v)


@inlined
def _wrap_round(row: Row, last: int) -> None:
    cells, block, lanes = row.cells, row.wrap, lanes_of(row.cells)
    u, v = complex(cells[last], cells[last + lanes]), complex(cells[0], cells[lanes])
    u, v = block[0] * u + block[1] * v, block[2] * u + block[3] * v
    cells[last], cells[last + lanes], cells[0], cells[lanes] = u.real, u.imag, v.real, v.imag
