"""Spin ½ in plain NumPy. A state has a leading axis of 2: up and down along z.

The field b adds ½ b·σ to each cell. Its *turn*, exp(−i b·σ/2), comes before the layers of an even cycle and
after those of an odd one. Two cycles then read the same backwards, so the step is of second order.
"""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.fields import Field


def spinor(direction: Sequence[float]) -> NDArray[np.complex128]:
    """The state whose spin points along a unit vector. Up is real and not negative; along −z, down is 1."""
    x, y, z = direction
    half = math.atan2(math.hypot(x, y), z) / 2
    return np.array([math.cos(half) * (z > -1), cmath.rect(math.sin(half), math.atan2(y, x))])


def spin_density(psi: NDArray[Any]) -> NDArray[Any]:
    """ψ†σψ in each cell, with σx, σy and σz along the leading axis."""
    up, down = psi
    crossed = 2 * up.conj() * down
    return np.stack([crossed.real, crossed.imag, up.real**2 + up.imag**2 - down.real**2 - down.imag**2])


def times_pauli(vector: Sequence[Field], psi: NDArray[Any]) -> NDArray[np.complex128]:
    """(v·σ) ψ."""
    (x, y, z), (up, down) = vector, psi
    return np.stack([z * up + (x - 1j * y) * down, (x + 1j * y) * up - z * down])


def spin_part(direction: Sequence[float], psi: NDArray[Any]) -> NDArray[np.complex128]:
    """The part of ψ whose spin points along a unit vector."""
    return np.asarray((psi + times_pauli(direction, psi)) / 2)


def field_strength(field: Sequence[Field]) -> Any:
    """|b|: the radians by which the spin turns in a cycle, and the gap between its two energies."""
    return np.sqrt(sum(np.square(part) for part in field))


def turned(field: Sequence[Field], psi: NDArray[Any]) -> NDArray[np.complex128]:
    """ψ after one cycle's turn."""
    half = field_strength(field) / 2
    return np.asarray(np.cos(half) * psi - 0.5j * np.sinc(half / math.pi) * times_pauli(field, psi))
