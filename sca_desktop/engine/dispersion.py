"""The exact dispersion of free space along one axis, in radians and cells per cycle.

`alternating`, `symmetric`:  ω = 2θ − arcsin(sin 2θ cos k)
`fixed`:                     ω = 2θ − 2 arcsin(sin θ cos k)

Along one axis `symmetric` and `alternating` are the same sequence of layers. In free space the axes
commute, so their frequencies add.
"""

from typing import overload

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.fields import Field, Order

Values = NDArray[np.float64]


def turns_per_cycle(order: Order) -> int:
    """How often a layer starts anew in a cycle. Where the order reverses, equal layers act as one."""
    return 2 if order == "fixed" else 1


@overload
def frequency(k: float, theta: float, order: Order) -> float: ...
@overload
def frequency(k: Values, theta: Field, order: Order) -> Values: ...
def frequency(k: Field, theta: Field, order: Order) -> Field:
    """ω of a wave with wave number `k`."""
    turns = turns_per_cycle(order)
    omega: Field = 2 * theta - turns * np.arcsin(np.sin(2 * theta / turns) * np.cos(k))
    return omega


@overload
def group_velocity(k: float, theta: float, order: Order) -> float: ...
@overload
def group_velocity(k: Values, theta: Field, order: Order) -> Values: ...
def group_velocity(k: Field, theta: Field, order: Order) -> Field:
    """dω/dk: the velocity of a packet with wave number `k`."""
    turns = turns_per_cycle(order)
    angle = 2 * theta / turns
    rise = np.sin(angle) * np.sin(k)
    # The root of 1 − sin²(angle) cos²k, in a form that stays above 0 where the bands touch.
    velocity: Field = turns * rise / np.hypot(np.cos(angle), rise)
    return velocity
