"""A GIF's colours, chosen from the pictures themselves."""

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.spatial import KDTree

from sca_desktop.render import Pixels

UNUSED = 255
"""The one index that stands for no colour."""

_EXACT_COLOURS = 8
_SAMPLES = 30_000
"""About how many of a picture's pixels judge a palette."""


class Palette:
    """The colours that suit one picture, and the nearest of them for any other."""

    def __init__(self, pixels: Pixels) -> None:
        codes, counts = np.unique(_codes(pixels), return_counts=True)
        self.colours = _channels(codes) if len(codes) <= UNUSED else _chosen(_channels(codes), counts)
        self._tree = KDTree(self.colours)
        self._nearest = np.full(1 << 24, UNUSED, np.uint8)
        self._best_error = self._error(pixels)

    def indices(self, pixels: Pixels) -> NDArray[np.uint8]:
        codes = _codes(pixels)
        indices = self._nearest.take(codes)
        if (new := indices == UNUSED).any():
            unknown = np.unique(codes[new])
            self._nearest[unknown] = self._tree.query(_channels(unknown))[1]
            indices[new] = self._nearest.take(codes[new])
        return indices

    def suits(self, pixels: Pixels) -> bool:
        """Keeping a palette while it serves stops still parts from flickering, and keeps the file small."""
        return self._error(pixels) <= 1.5 * self._best_error + 0.5

    def _error(self, pixels: Pixels) -> float:
        stride = pixels[..., 0].size // _SAMPLES + 1
        while math.gcd(stride, pixels.shape[1]) > 1:  # It would see only some of the columns.
            stride += 1
        sample = pixels.view("<u4").reshape(-1, 1, 1)[::stride].copy().view(np.uint8)
        misses = self.colours.take(self.indices(sample), axis=0).astype(np.float32) - sample[..., 2::-1]
        return float(np.sqrt(np.mean(misses**2)))


def _chosen(colours: NDArray[np.uint8], counts: NDArray[np.intp]) -> NDArray[np.uint8]:
    """Backgrounds stay exact; the rest count by the root of their area, so that small bright parts do too."""
    exact = colours[np.argsort(counts)[-_EXACT_COLOURS:]]
    weighted = np.repeat(colours, np.sqrt(counts).astype(int), axis=0)
    reduced = Image.fromarray(weighted[np.newaxis]).quantize(UNUSED - _EXACT_COLOURS, kmeans=200)
    return np.concatenate([exact, np.array(reduced.getpalette(), np.uint8).reshape(-1, 3)])[:UNUSED]


def _codes(pixels: Pixels) -> NDArray[np.uint32]:
    return np.asarray(pixels.view("<u4")[..., 0] & 0xFFFFFF)


def _channels(codes: NDArray[np.uint32]) -> NDArray[np.uint8]:
    return np.stack([codes >> 16, codes >> 8, codes], axis=-1).astype(np.uint8)
