"""The data of a page. Whatever several of its set-ups share is kept once, and arrays are packed.

`web/src/store.ts` reads it back.
"""

import base64
import hashlib
import json
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Data = Any
"""What JSON can hold."""

_DIFFERENCES = ((0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2), (0, 3))
"""How often to take differences down the columns and along the rows. The best for an array is chosen."""
_SAMPLES = 499
_MOST_RANK = 24


class Store:
    """The parts and the packed bytes of one page."""

    def __init__(self) -> None:
        self.parts: list[Data] = []
        self.blobs: list[bytes] = []
        self._known: dict[bytes, Data] = {}

    def shared(self, value: Data) -> Data:
        """What stands for a value that other set-ups may hold too."""
        if (key := json.dumps(value, allow_nan=False).encode()) not in self._known:
            self._known[key] = {"$": len(self.parts)}
            self.parts.append(value)
        return self._known[key]

    def blob(self, content: bytes) -> int:
        self.blobs.append(content)
        return len(self.blobs) - 1

    def grid(self, values: ArrayLike, step: float) -> Data:
        """Real numbers along one or two axes, to the nearest `step` from their commonest value."""
        array = np.array(values, float, copy=None, ndmin=2)
        if not array.size:
            return 0
        for axis in 0, 1:
            if (array == (first := array.take([0], axis))).all():
                array = first
        if array.size == 1:
            return float(array[0, 0])
        key = hashlib.blake2b(np.ascontiguousarray(array).data, digest_size=16)
        key.update(repr((array.shape, step)).encode())
        if key.digest() not in self._known:
            self._known[key.digest()] = self._packed(array, step)
        return self._known[key.digest()]

    def wave(self, psi: NDArray[np.complex128], error: float) -> Data:
        """A wave to within a distance of `error`: as a few products of a column and a row, if that serves."""
        psi = np.atleast_2d(psi)
        if (key := hashlib.blake2b(np.ascontiguousarray(psi).data).digest()) in self._known:
            return self._known[key]
        columns, rows, rest = _products(psi, error / 2) if len(psi) > 1 else ([], [], psi)
        step = error / (8 * np.sqrt(max(psi.shape) * max(len(rows), 1)))
        rest_step = error / np.sqrt(np.sum(np.abs(rest) > error / np.sqrt(rest.size)) or 1)
        self._known[key] = self.shared(
            {
                "rank": len(rows),
                "columns": self.complex_grid(np.array(columns), step),
                "rows": self.complex_grid(np.array(rows), step),
                "rest": self.complex_grid(rest, rest_step),
            }
        )
        return self._known[key]

    def complex_grid(self, values: ArrayLike, step: float) -> Data:
        return [self.grid(part, step) for part in (np.real(values), np.imag(values))]

    def _packed(self, array: NDArray[np.float64], step: float) -> Data:
        base = commonest(array)
        step = max(step, float(np.abs(array - base).max()) / 2.0**44)  # The page counts in doubles.
        counts = np.rint((array - base) / step).astype(np.int64)
        if not counts.any():
            return base
        (top, bottom), (left, right) = (np.flatnonzero(counts.any(axis))[[0, -1]].tolist() for axis in (1, 0))
        block = counts[top : bottom + 1, left : right + 1]
        order = min(_DIFFERENCES, key=lambda order: _bits(block, order))
        changes = _differences(block, order).ravel()
        folded = ((changes << 1) ^ (changes >> 63)).astype("<u8")
        width = (int(folded.max()).bit_length() + 7) // 8
        planes = folded.view(np.uint8).reshape(-1, 8)[:, :width].T
        return self.shared(
            {
                "shape": array.shape,
                "box": [top, left, *block.shape],
                "base": base,
                "step": step,
                "order": order,
                "blob": self.blob(zlib.compress(planes.tobytes(), 7)),
            }
        )


def commonest(array: NDArray[Any]) -> float:
    """The value that most of an array has, going by a sample."""
    values, counts = np.unique(
        array.flat[np.linspace(0, array.size - 1, _SAMPLES).astype(int)], return_counts=True
    )
    return float(values[counts.argmax()])


def encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _differences(block: NDArray[np.int64], order: tuple[int, int]) -> NDArray[np.int64]:
    for axis, times in enumerate(order):
        for _ in range(times):
            block = np.diff(block, axis=axis, prepend=0)
    return block


def _bits(block: NDArray[np.int64], order: tuple[int, int]) -> float:
    """About the room that a band through the block's middle would take."""
    band = _differences(block[max(len(block) // 2 - 12, 0) :][:24], order)[2 * (len(block) > 4) :]
    return float(np.log2(1 + 4.0 * np.abs(band)).sum())


def _products(psi: NDArray[np.complex128], error: float) -> tuple[list[Any], list[Any], NDArray[Any]]:
    """Columns and rows whose products add up to `psi`, and zeros; or none, and `psi` itself."""
    seen = np.abs(psi) ** 2 > error**2 / psi.size / 4
    if not seen.any():
        return [], [], 0 * psi
    window = tuple(slice(cells.min(), cells.max() + 1) for cells in np.nonzero(seen))
    rest, columns, rows = psi[window].copy(), [], []
    for _ in range(_MOST_RANK):
        y, x = np.unravel_index(np.abs(rest).argmax(), rest.shape)
        column, row = np.zeros(psi.shape[0], complex), np.zeros(psi.shape[1], complex)
        size = np.linalg.norm(rest[y])
        column[window[0]], row[window[1]] = rest[:, x] * (size / rest[y, x]), rest[y] / size
        columns.append(column)
        rows.append(row)
        rest -= np.outer(column[window[0]], row[window[1]])
        if np.linalg.norm(rest) < error:
            return columns, rows, np.zeros((1, 1), complex)
    return [], [], psi
