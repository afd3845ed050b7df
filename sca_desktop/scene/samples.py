"""Arrays of real numbers that are stored in a scene, and the values between their samples."""

import base64
import itertools
import math
import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.errors import FieldError, shown
from sca_desktop.scene.fields import MAX_MAGNITUDE, Kind, is_list
from sca_desktop.scene.values import Scope

MAX_SAMPLES = 2_500_000
"""So many fit in a scene file, however badly they compress."""
PACKING = (
    "base64 of zlib of the sizes along z, y and x as uint32 (0 for no axis), then float64, little-endian"
)
_HEADER = struct.Struct("<3I")
_PADDING = 8

Array = NDArray[np.float64]


def checked(values: Any) -> Array:
    """An array or nested list as real samples. A fault names the index of the number."""
    try:
        array = np.asarray(np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values)
    except ValueError:
        raise ValueError("must have rows of equal length") from None
    if not 1 <= array.ndim <= 3 or not 1 <= array.size <= MAX_SAMPLES:
        raise ValueError(f"must have 1 to 3 axes and 1 to {MAX_SAMPLES:,} numbers, got {list(array.shape)}")
    if array.dtype.kind not in "biufc":
        for index, value in np.ndenumerate(np.asarray(values, object)):
            if not isinstance(value, int | float | np.integer | np.floating) or not -1e308 < value < 1e308:
                raise FieldError(index, f"must be a number, got {shown(value)}")
        array = array.astype(float)
    usable = (np.abs(array.real.astype(float)) <= MAX_MAGNITUDE) & (array.imag == 0)
    if not usable.all():
        first = tuple(map(int, np.unravel_index(np.argmin(usable), array.shape)))
        advice = "; for an infinite potential, use a wall" * bool(np.isposinf(array[first].real))
        raise FieldError(first, f"must be a real number up to {MAX_MAGNITUDE:g}, got {array[first]}{advice}")
    return array.real.astype("<f8")


def packed(values: Any) -> str:
    """The text that stores an array or nested list, in the format of `PACKING`."""
    array = checked(values)
    content = _HEADER.pack(*(0, 0, *array.shape)[-3:]) + array.tobytes()
    return base64.b64encode(zlib.compress(content, 1)).decode()


@lru_cache(maxsize=32)
def unpacked(data: str) -> Array:
    """The array that `packed` stored."""
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(data), _HEADER.size + 8 * MAX_SAMPLES)
        shape = [size for size in _HEADER.unpack_from(content) if size]
        values = np.frombuffer(content, "<f8", offset=_HEADER.size).reshape(shape)
    except (ValueError, zlib.error, struct.error):
        cause = "must be a list of numbers, or a stored array that is whole; a scene cannot refer to a file"
        raise ValueError(cause) from None
    return checked(values)


class SampleArray(Kind):
    """An array of real numbers: a NumPy array, a nested list, or the text that `packed` makes of one."""

    def read(self, value: Any, scope: Scope) -> str:
        if isinstance(value, str):
            unpacked(value)
            return value
        if not is_list(value) and not hasattr(value, "__array__"):
            raise ValueError(f"must be a list of numbers, got {shown(value)}")
        return packed(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string", "array"]}


class SamplePlaces(Kind):
    """For each axis of some samples, their coordinates along it, which never fall."""

    def read(self, value: Any, scope: Scope) -> tuple[str, ...]:
        if not is_list(value) or not len(value):
            raise ValueError(f"must be a list with an array per axis, got {shown(value)}")
        axes = SampleArray().read_each(
            value if np.ndim(value[0]) or isinstance(value[0], str) else [value], scope
        )
        for axis, places in enumerate(map(unpacked, axes)):
            if places.ndim > 1 or places[0] == places[-1]:
                raise FieldError((axis,), "must be a flat list of two or more different numbers")
            if (falls := np.flatnonzero(np.diff(places) < 0)).size:
                raise FieldError((axis, int(falls[0]) + 1), "must not be less than the number before it")
        return axes

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": SampleArray().json_schema(), "minItems": 1, "maxItems": 3}


def is_even(places: Array) -> bool:
    """Whether coordinates are evenly spaced, but for the rounding in a file."""
    straight = np.linspace(places[0], places[-1], len(places))
    return bool(np.abs(places - straight).max() <= 1e-3 * np.ptp(places) / len(places))


@lru_cache(maxsize=4)
def _spline(data: str) -> Array:
    from scipy.ndimage import spline_filter  # slow to import

    return np.asarray(spline_filter(np.pad(unpacked(data), _PADDING, "reflect", reflect_type="odd")))


@lru_cache(maxsize=4)
def _leeway(data: str) -> tuple[Array, Array]:
    """How far a curve may pass below and above each sample: as far as the samples round it all bend."""
    from scipy.ndimage import convolve1d, minimum_filter1d  # slow to import

    values = unpacked(data)
    bends = [convolve1d(values, [1, -2, 1], axis, mode="nearest") for axis in range(values.ndim)]
    below, above = (
        np.sum([minimum_filter1d(sign * bend, 3, axis).clip(0) / 6 for axis, bend in enumerate(bends)], 0)
        for sign in (1, -1)
    )
    return below, above


@dataclass(frozen=True, eq=False)
class Interpolant:
    """A function through stored samples. Beyond the outermost ones it keeps their values."""

    data: str
    places: tuple[Array, ...]
    """The samples' coordinates along each axis, x first."""
    method: str

    @cached_property
    def _even(self) -> bool:
        return all(len(places) == 1 or is_even(places) for places in self.places)

    @cached_property
    def _parts(self) -> list[int]:
        """Along each axis, how many points of a cell it takes to miss no sample."""
        most = {1: 64, 2: 8, 3: 4}[len(self.places)]
        gaps = (max(np.diff(places).min(initial=1), 1 / most) for places in self.places)
        counts = [math.ceil(1 / gap - 1e-6) for gap in gaps]
        return [count if count > 2 or self.method == "steps" else 1 for count in counts]

    def __call__(self, at: Sequence[Any]) -> Array:
        """The values for the cells round some points: their means, if steps or many samples lie in one."""
        total: Any = 0.0
        for shifts in itertools.product(*((np.arange(count) + 0.5) / count - 0.5 for count in self._parts)):
            total = total + self._at([axis + shift for axis, shift in zip(at, shifts, strict=False)])
        return np.asarray(total / math.prod(self._parts))

    def _at(self, at: Sequence[Any]) -> Any:
        values, sides, indices = unpacked(self.data), [], []
        for axis, places, parts in zip(at, self.places, self._parts, strict=True):
            index = np.interp(axis, places, np.arange(len(places)))
            low = np.floor(index).astype(int)
            high, share = np.minimum(low + 1, len(places) - 1), index - low
            if self.method == "steps":
                share = ((share - 0.5) * np.maximum((places[high] - places[low]) * parts, 1) + 0.5).clip(0, 1)
            sides.append([(low, 1 - share), (np.where(share > 0, high, low), share)])
            indices.append(index)
        corners = [tuple(zip(*corner, strict=True)) for corner in itertools.product(*reversed(sides))]
        curves = self.method == "smooth" and min(self._parts) == 1  # A mean over many samples needs none.
        if not curves or (curved := self._curved(at, indices)) is None:
            return sum(values[index] * math.prod(shares) for index, shares in corners)

        def least(array: Array, sign: int = 1) -> Any:
            return reduce(np.minimum, (sign * array[index] for index, _ in corners))

        # A spline rings beside a jump, where it would dig wells that the samples do not have.
        below, above = _leeway(self.data)
        return np.clip(curved, least(values) - least(below), least(above) - least(values, -1))

    def _curved(self, at: Sequence[Any], indices: list[Any]) -> Any:
        from scipy.interpolate import CubicSpline  # slow to import
        from scipy.ndimage import map_coordinates

        if self._even:
            points = np.add(np.broadcast_arrays(*reversed(indices)), _PADDING)
            flat = map_coordinates(_spline(self.data), points.reshape(len(points), -1), prefilter=False)
            return flat.reshape(points.shape[1:])
        if len(self.places) == 1 and np.diff(self.places[0]).all():
            return CubicSpline(self.places[0], unpacked(self.data))(np.clip(at[0], *self.places[0][[0, -1]]))
        return None
