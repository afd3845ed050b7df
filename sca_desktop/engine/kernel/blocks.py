"""`engine.rule` for one bond, compiled: from the fields round it to its block [[a, b], [c, d]].

Here every block lacks the phase exp(−iθ₀) of the background θ₀: `factor.py` says why.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from sca_desktop.engine.fields import Fields
from sca_desktop.engine.kernel.compiler import inlined, subroutine
from sca_desktop.engine.kernel.vectors import Pointer, advanced

Block = tuple[complex, complex, complex, complex]

# The numbers that describe a bond. Where two are set aside, they are of its first and second cell.
THETA, POTENTIAL, DAMPING, REFLECTOR, PHASE, CUT, EDGE, FACE, STRETCH = 0, 2, 4, 6, 8, 9, 10, 11, 13
BOND_NUMBERS = 14
STRETCH_NUMBERS = 5
"""In the row that a bond's STRETCH points to: the first four of `Stretch`, and the turns a cycle."""

_BACKGROUND_SAMPLES = 1009
_LEAST_DIVISOR = 0.9
"""With a smaller one the stored state could outgrow single precision."""


class BlockConstants(NamedTuple):
    """What is the same for all bonds."""

    paper: bool
    layers: int
    background: float
    background_turn: complex
    divisor: float
    """What every block is divided by as it goes into the pool: cos θ₀, or else 1."""
    free_hop: float
    """b/i in free space, after that division."""
    has_coin: bool
    coin: Block


def constants_of(fields: Fields) -> BlockConstants:
    paper, layers = fields.rule == "paper", 2 * len(fields.shape)
    if fields.coin is not None:
        a, b, c, d = (complex(entry) for entry in np.ravel(fields.coin))
        return BlockConstants(paper, layers, 0.0, 1 + 0j, 1.0, 0.0, True, (a, b, c, d))
    theta = np.asarray(fields.theta)
    if theta.size > 1:
        sample = theta.flat[np.linspace(0, theta.size - 1, _BACKGROUND_SAMPLES).astype(np.intp)]
        values, counts = np.unique(sample, return_counts=True)
        theta = values[counts.argmax()]
    common = float(theta.item())
    turn = cmath.exp(1j * common)
    divisor = turn.real if turn.real > _LEAST_DIVISOR else 1.0
    return BlockConstants(paper, layers, common, turn, divisor, turn.imag / divisor, False, (0j, 0j, 0j, 0j))


@inlined
def _turn(angle: float) -> complex:
    return 1 + 0j if angle == 0 else complex(math.cos(angle), math.sin(angle))


@inlined
def _kept(constants: BlockConstants, damping: float) -> float:
    return 1.0 if damping == 0 else math.exp(-damping / constants.layers)


@subroutine
def _closed(constants: BlockConstants, theta: float, potential: float, damping: float) -> complex:
    if constants.paper:
        return -_kept(constants, damping) * _turn(constants.background - theta)
    return _kept(constants, damping) * _turn(constants.background - theta - potential / constants.layers)


@subroutine
def _alone(constants: BlockConstants, cell: Pointer) -> complex:
    """For one end of a cut bond that sees only itself. A FACE of 0 stands for none."""
    return _closed(constants, cell[FACE] if cell[FACE] != 0 else cell[THETA], cell[POTENTIAL], cell[DAMPING])


@subroutine
def _stretched(stretch: Pointer, theta: float, common: complex, direction: complex) -> Block:
    rate, first, mixed, loss, turns = stretch[0], stretch[1], stretch[2], stretch[3].real, stretch[4].real
    half = 1j * rate * math.tan(2 * theta / turns)
    step = (1 - half) * (1 + half).conjugate() * (1 / ((1 + half.real) ** 2 + half.imag**2))
    common *= math.exp(-theta * loss / 2)
    change = common * ((cmath.sqrt(step) if turns == 1 else step) - 1)
    hop = -change * mixed
    return (
        common + change * first,
        hop * direction,
        hop * direction.conjugate(),
        common + change * (1 - first),
    )


@subroutine
def block_of(constants: BlockConstants, bond: Pointer, stretches: Pointer) -> Block:
    theta, potential, damping, phi = bond[THETA], bond[POTENTIAL], bond[DAMPING], bond[PHASE]
    cut = bond[CUT] + bond[REFLECTOR]
    if not constants.paper:
        cut += bond[REFLECTOR + 1]
        theta = (theta + bond[THETA + 1]) / 2
        potential = (potential + bond[POTENTIAL + 1]) / 2
        damping = (damping + bond[DAMPING + 1]) / 2
    if bond[EDGE] or (cut and (bond[FACE] != 0 or bond[FACE + 1] != 0)):
        return _alone(constants, bond), 0j, 0j, _alone(constants, advanced(bond, 1))
    if cut:
        closed = _closed(constants, theta, potential, damping)
        return closed, 0j, 0j, closed

    kept = _kept(constants, damping)
    if constants.has_coin:
        return (
            kept * constants.coin[0],
            kept * constants.coin[1],
            kept * constants.coin[2],
            kept * constants.coin[3],
        )
    if constants.paper:
        stretch = math.sqrt(1 + phi * phi)
        potential += theta * phi * phi / 4
        angle, direction = theta * stretch, complex(1 / stretch, -phi / stretch)
    else:
        angle, direction = theta, _turn(-phi)
    if bond[STRETCH]:
        common = kept * _turn(constants.background - potential / constants.layers)
        return _stretched(advanced(stretches, STRETCH_NUMBERS * int(bond[STRETCH])), theta, common, direction)
    common = kept * _turn(constants.background - theta - potential / constants.layers)
    mixing = constants.background_turn if angle == constants.background else _turn(angle)
    stay, hop = common * mixing.real, common * complex(0, mixing.imag)
    return stay, hop * direction, hop * direction.conjugate(), stay
