"""The factor common to all cells, which the kernel leaves out of the state to save arithmetic.

In free space, with the background θ₀, a block is exp(−iθ₀) cos θ₀ · [[1, i tan θ₀], [i tan θ₀, 1]]. Every
block is divided by that first part. Then free space costs one multiply-add per number, and cut bonds and
damping stay real. The stored state grows by 1/cos θ₀ a layer, and is scaled back every `PERIOD` cycles.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.blocks import BlockConstants

PERIOD = 32


class CommonFactor:
    """The factor that turns the stored state into ψ. It is 1 at the cycle `origin`."""

    def __init__(self, constants: BlockConstants, origin: int) -> None:
        self.constants, self.origin = constants, origin
        self.sizes: NDArray[np.float64] = np.power(
            constants.divisor, constants.layers * np.arange(PERIOD + 1.0)
        )
        """Its size by the cycles since the last scaling. The last entry is what a scaling multiplies by."""

    def age(self, cycle: int) -> int:
        return (cycle - self.origin) % PERIOD

    def at(self, cycles: int | NDArray[np.int64]) -> Any:
        elapsed = cycles - self.origin
        return self.sizes[elapsed % PERIOD] * np.exp(
            -1j * (self.constants.layers * self.constants.background) * elapsed
        )
