"""The forms in which a pack of blocks [[a, b], [c, d]] is kept, and how each is applied.

A pack of bonds is the bonds along one axis that start at a pack of cells. It has a *code*: 8 × the place
of its entry in the pool, plus the entry's kind.

    kind     entry               multiply-adds  holds
    FREE     (0, b/i)            4              free space, where a = d = 1
    REAL     (a − 1, b/i)        8              cut bonds and damping too: a = d real, b = c imaginary
    RAISED   a − 1               12             potentials too: the block of free space, times a
    TURNED   a − 1, b/a          16             any fields: a = d, and c/a = −(b/a)*
    GENERAL  a − 1, b, c, d − 1  16             anything: coins, and the two ends of an axis

Keeping a − 1 costs no arithmetic, and rounds so much finer that single precision drifts far less.
"""

from sca_desktop.engine.kernel.compiler import inlined, subroutine
from sca_desktop.engine.kernel.vectors import Pack, Pointer, load, minus_product, plus_product

FREE, REAL, RAISED, TURNED, GENERAL, MIXED = range(6)
"""No code is MIXED: it stands for a kind that is not known beforehand."""
KIND_BITS = 3
KIND_MASK = (1 << KIND_BITS) - 1
MOST_PACKS = 1 << (31 - KIND_BITS)
"""The largest pool that a code can point into."""
LONGEST_ENTRY = 4

_ROUNDING = 2e-15


@inlined
def entry_packs(kind: int) -> int:
    return LONGEST_ENTRY if kind == GENERAL else 2 if kind == TURNED else 1


@inlined
def _ratio(top: complex, bottom: complex) -> complex:
    return top * bottom.conjugate() * (1 / (bottom.real * bottom.real + bottom.imag * bottom.imag))


@subroutine
def write_entry(blocks: Pointer, lanes: int, free_hop: float, entry: Pointer) -> int:
    """Write a, b, c, d of each lane in the shortest form that holds them all, and return its kind."""
    real = raised = turned = True
    for lane in range(lanes):
        a, b, c, d = blocks[4 * lane], blocks[4 * lane + 1], blocks[4 * lane + 2], blocks[4 * lane + 3]
        real &= a == d and b == c and a.imag == 0 and b.real == 0
        skew = c * a.conjugate() + b.conjugate() * a
        # A small a would lose its digits in a − 1.
        turned &= a == d and abs(a.real) + abs(a.imag) > 0.25 and abs(skew.real) + abs(skew.imag) < _ROUNDING
        beyond_free = b - a * complex(0, free_hop)
        raised &= abs(beyond_free.real) + abs(beyond_free.imag) < _ROUNDING
    kind = REAL if real else GENERAL if not turned else RAISED if raised else TURNED

    for lane in range(lanes):
        a, b = blocks[4 * lane], blocks[4 * lane + 1]
        for part in range(entry_packs(kind)):
            value = blocks[4 * lane + part]
            if kind == REAL:
                value = complex(a.real - 1, b.imag)
            elif part == 0 or part == 3:
                value -= 1
            elif kind == TURNED:
                value = _ratio(b, a)
            entry[2 * part * lanes + lane], entry[(2 * part + 1) * lanes + lane] = value.real, value.imag
    return kind


@inlined
def plus_complex_product(total: Pack, a: Pack, b: Pack) -> Pack:
    return (
        minus_product(plus_product(total[0], a[0], b[0]), a[1], b[1]),
        plus_product(plus_product(total[1], a[0], b[1]), a[1], b[0]),
    )


@inlined
def _mix_freely(free: Pack, u: Pack, v: Pack) -> tuple[Pack, Pack]:
    hop = free[1]
    return (
        (minus_product(u[0], hop, v[1]), plus_product(u[1], hop, v[0])),
        (minus_product(v[0], hop, u[1]), plus_product(v[1], hop, u[0])),
    )


@inlined
def _mix_real(entry: Pack, u: Pack, v: Pack) -> tuple[Pack, Pack]:
    stay, hop = entry
    u_re, u_im = plus_product(u[0], stay, u[0]), plus_product(u[1], stay, u[1])
    v_re, v_im = plus_product(v[0], stay, v[0]), plus_product(v[1], stay, v[1])
    return (
        (minus_product(u_re, hop, v[1]), plus_product(u_im, hop, v[0])),
        (minus_product(v_re, hop, u[1]), plus_product(v_im, hop, u[0])),
    )


@inlined
def turned_freely(free: Pack, pack: Pack) -> Pack:
    """A free bond from the cells whose real parts are in `pack` to those whose imaginary parts are."""
    return minus_product(pack[0], free[1], pack[1]), plus_product(pack[1], free[1], pack[0])


@inlined
def mix(pool: Pointer, free: Pack, code: int, u: Pack, v: Pack) -> tuple[Pack, Pack]:
    """Apply a pack of blocks to their first cells `u` and second cells `v`. `free` is the pool's entry 0."""
    return mix_as(MIXED, pool, free, code, u, v)


@inlined
def mix_as(kind: int, pool: Pointer, free: Pack, code: int, u: Pack, v: Pack) -> tuple[Pack, Pack]:
    """`mix` for a code whose `kind` is known, unless that is MIXED."""
    if kind == FREE or (kind == MIXED and code == FREE):
        return _mix_freely(free, u, v)
    kind, entry = code & KIND_MASK if kind == MIXED else kind, code >> KIND_BITS
    a = load(pool, entry)
    if kind < TURNED:
        if kind == REAL:
            return _mix_real(a, u, v)
        u, v = _mix_freely(free, u, v)
        return plus_complex_product(u, a, u), plus_complex_product(v, a, v)
    b = load(pool, entry + 1)
    if kind == TURNED:
        v_re = minus_product(minus_product(v[0], b[0], u[0]), b[1], u[1])
        v_im = plus_product(minus_product(v[1], b[0], u[1]), b[1], u[0])
        u, v = plus_complex_product(u, b, v), (v_re, v_im)
        return plus_complex_product(u, a, u), plus_complex_product(v, a, v)
    c, d = load(pool, entry + 2), load(pool, entry + 3)
    return (
        plus_complex_product(plus_complex_product(u, a, u), b, v),
        plus_complex_product(plus_complex_product(v, d, v), c, u),
    )
