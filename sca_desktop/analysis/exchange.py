"""The states of two identical particles among all those of the plane."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray


def exchange_basis(free: NDArray[np.bool_], sign: int) -> Any:
    """Sparse orthonormal columns over the `free` cells, spanning what an exchange multiplies by `sign`."""
    from scipy import sparse  # slow to import

    number = np.cumsum(free).reshape(free.shape) - 1
    rows, columns = np.nonzero(np.triu(free, int(sign < 0)))
    # A cell on the diagonal is its own image, so its two entries add up.
    weights = np.where(rows == columns, 0.5, math.sqrt(0.5))
    cells = np.concatenate([number[rows, columns], number[columns, rows]])
    entries = np.concatenate([weights, sign * weights]), (cells, np.tile(np.arange(len(rows)), 2))
    return sparse.csc_array(entries, shape=(int(free.sum()), len(rows)))
