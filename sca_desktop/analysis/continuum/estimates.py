"""Numbers with error bars, and how they are written."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_MOST_DIGITS = 9


@dataclass(frozen=True)
class Estimate:
    """A number with its error bar. The `error` is infinite until there are runs enough to tell."""

    value: float
    error: float

    def __str__(self) -> str:
        return with_error(self.value, self.error)


@dataclass(frozen=True, eq=False)
class Estimates:
    """Numbers with their error bars, as two arrays. An index along each axis gives one `Estimate`."""

    value: NDArray[np.float64]
    error: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, index: int | tuple[int, ...]) -> Estimate:
        return Estimate(float(self.value[index]), float(self.error[index]))

    def __iter__(self) -> Iterator[Estimate]:
        return (self[index] for index in range(len(self)))


def with_error(value: float, error: float, suffix: str = "", factor: float = 1.0) -> str:
    """A number and its error bar as text, such as "1.38% ± 0.01" for a `suffix` "%" and a `factor` 100.

    The value ends where the bar does, but has three digits or more. The bar is rounded up.
    """
    value, error = value * factor + 0.0, abs(error * factor)
    if not math.isfinite(value):
        return "unknown"
    if not math.isfinite(error):
        return f"{value:#.3g}".rstrip(".") + f"{suffix} ± ?"
    if not value and not error:
        return f"0{suffix} ± 0"
    lead = math.floor(math.log10(max(abs(value), error)))
    last = max(math.floor(math.log10(error) + 1e-9) if error else -999, lead + 1 - _MOST_DIGITS)
    if abs(value) > error:
        last = min(last, lead - 2)
    error = max(math.ceil(error / 10.0**last - 1e-6), 1) * 10.0**last
    power = lead if not -5 < lead < 6 else 0
    decimals, exponent = max(power - last, 0), f"e{power}" if power else ""
    number, bar = (f"{round(part / 10.0**power, decimals) + 0.0:.{decimals}f}" for part in (value, error))
    return f"{number + exponent if float(number) else 0}{suffix} ± {bar}{exponent}"
