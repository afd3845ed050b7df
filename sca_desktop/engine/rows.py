"""The inner loops: the bonds along a row, and the bonds between two rows."""

from sca_desktop.engine.compiler import inlined, subroutine
from sca_desktop.engine.pool import GENERAL, PHASED, REAL
from sca_desktop.engine.vectors import (
    Pack,
    Pointer,
    load,
    minus_product,
    plus_product,
    shift_down,
    shift_up,
    store,
)


@inlined
def plus_complex_product(total: Pack, a: Pack, b: Pack) -> Pack:
    return (
        minus_product(plus_product(total[0], a[0], b[0]), a[1], b[1]),
        plus_product(plus_product(total[1], a[0], b[1]), a[1], b[0]),
    )


@inlined
def _mix(pool: Pointer, code: int, u: Pack, v: Pack) -> tuple[Pack, Pack]:
    """Apply a pack of blocks to their first cells `u` and their second cells `v`."""
    kind, entry = code & 3, code >> 2
    if kind == REAL:
        stay, hop = load(pool, entry)
        return (
            minus_product(plus_product(u[0], stay, u[0]), hop, v[1]),
            plus_product(plus_product(u[1], stay, u[1]), hop, v[0]),
        ), (
            minus_product(plus_product(v[0], stay, v[0]), hop, u[1]),
            plus_product(plus_product(v[1], stay, v[1]), hop, u[0]),
        )
    a, b = load(pool, entry), load(pool, entry + 1)
    c, d = load(pool, entry + 1 + (kind >= PHASED)), load(pool, entry + 3 * (kind == GENERAL))
    return (
        plus_complex_product(plus_complex_product(u, a, u), b, v),
        plus_complex_product(plus_complex_product(v, d, v), c, u),
    )


@subroutine
def between_rows(first: Pointer, second: Pointer, packs: int, codes: Pointer, pool: Pointer) -> None:
    """One layer of bonds, from each cell of `first` to the same cell of `second`."""
    for pack in range(packs):
        u, v = _mix(pool, codes[pack], load(first, pack), load(second, pack))
        store(first, pack, u)
        store(second, pack, v)


@subroutine
def along_row_even_first(row: Pointer, packs: int, codes: Pointer, pool: Pointer) -> None:
    """Layers X0 and X1 in one pass, but for the bond that wraps round.

    An odd cell's partner in X1 is one lane further on among the even cells. Those are shifted down to
    meet it (`ahead`), and up again with the last lane from the tile before (`behind`).
    """
    even, odd = _mix(pool, codes[0], load(row, 0), load(row, 1))
    behind = shift_down(even, even)
    for pack in range(0, packs - 2, 2):
        next_even, next_odd = _mix(pool, codes[pack + 2], load(row, pack + 2), load(row, pack + 3))
        odd, ahead = _mix(pool, codes[pack + 1], odd, shift_down(even, next_even))
        store(row, pack, shift_up(behind, ahead))
        store(row, pack + 1, odd)
        even, odd, behind = next_even, next_odd, ahead
    odd, ahead = _mix(pool, codes[packs - 1], odd, shift_down(even, even))
    store(row, packs - 2, shift_up(behind, ahead))
    store(row, packs - 1, odd)


@subroutine
def along_row_odd_first(row: Pointer, packs: int, codes: Pointer, pool: Pointer) -> None:
    """Layers X1 and X0 in one pass, but for the bond that wraps round."""
    even = load(row, 0)
    behind = shift_down(even, even)
    for pack in range(0, packs, 2):
        next_even = load(row, min(pack + 2, packs - 2))
        odd, ahead = _mix(pool, codes[pack + 1], load(row, pack + 1), shift_down(even, next_even))
        even, odd = _mix(pool, codes[pack], shift_up(behind, ahead), odd)
        store(row, pack, even)
        store(row, pack + 1, odd)
        even, behind = next_even, ahead


@inlined
def wrap_round(row: Pointer, last: int, lanes: int, block: Pointer) -> None:
    """The bond of X1 from the row's last cell, at offset `last`, to its first."""
    u, v = complex(row[last], row[last + lanes]), complex(row[0], row[lanes])
    u, v = block[0] * u + block[1] * v, block[2] * u + block[3] * v
    row[last], row[last + lanes], row[0], row[lanes] = u.real, u.imag, v.real, v.imag
