"""Round numbers, for what the product proposes and the mouse places."""

import math

_MANTISSAS = (1, 2, 5, 10)


def round_step(least: float) -> float:
    """The first of …, 0.5, 1, 2, 5, 10, … that is `least` or more."""
    power = math.floor(math.log10(least))
    return next(step for one in _MANTISSAS if (step := float(f"{one}e{power}")) >= least * (1 - 1e-9))


def significant(value: float, digits: int = 2) -> float:
    """A number rounded to some significant digits."""
    return float(f"{value:.{digits}g}")


def roundest(value: float, slack: float) -> float:
    """The number with the fewest digits that lies within `slack` of `value`."""
    finest = -math.floor(math.log10(slack))
    candidates = (round(value, digits) + 0.0 for digits in range(finest - 3, finest + 1))
    return next(one for one in candidates if abs(one - value) <= slack)
