"""Arrows and contours of fields on a plane of cells. Arrays are indexed [v, u]."""

import math
from typing import Any

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray

Paths = list[NDArray[np.float64]]

_ARROWS_ACROSS = 36
_FAINTEST_ARROW = 0.12
_SAMPLES_ACROSS = 160
_CONTOURS = 9
_MOST_POINTS = 6000
_ARROW = np.array([-0.5, 0.5, 0.2 + 0.17j, 0.5, 0.2 - 0.17j])


def _pooled(values: NDArray[Any], block: int) -> NDArray[Any]:
    """Sums over square blocks; the last ones may be smaller."""
    rows, columns = (np.arange(0, size, block) for size in values.shape)
    return np.add.reduceat(np.add.reduceat(values, columns, axis=1), rows, axis=0)


def arrows(along: NDArray[Any], up: NDArray[Any], full: float) -> Paths:
    """An arrow for the mean of each block. Its length goes with the root of the size, up to `full`."""
    block = max(math.ceil(max(along.shape) / _ARROWS_ACROSS), min(3, *along.shape))
    mean = (_pooled(along, block) + 1j * _pooled(up, block)) / block**2
    length = np.tanh(2.5 * np.sqrt(np.abs(mean) / full))
    rows, columns = np.nonzero(length > _FAINTEST_ARROW)
    middles = (columns + 1j * rows) * block + (block - 1) / 2 * (1 + 1j)
    vectors = 0.9 * block * length[rows, columns] * np.exp(1j * np.angle(mean[rows, columns]))
    points = middles[:, None] + vectors[:, None] * _ARROW
    return list(np.stack([points.real, points.imag], axis=-1))


def contours(values: NDArray[Any]) -> list[tuple[float, NDArray[np.float64]]]:
    """Levels at even steps, with their lines; none if the value is too rough for them to mean much."""
    step = math.ceil(max(values.shape) / (2 * _SAMPLES_ACROSS))
    return _level_lines(values[::step, ::step], step, 0.0)


def vector_potential_lines(along: NDArray[Any], up: NDArray[Any]) -> Paths:
    """The lines of A in the Coulomb gauge, whatever that of the phases. They crowd where A is large."""
    flux = np.diff(up, axis=1)[:-1] - np.diff(along, axis=0)[:, :-1]
    if flux.size == 0 or np.abs(flux).max() < 1e-9:
        return []
    block = math.ceil(max(flux.shape) / _SAMPLES_ACROSS)
    flux = _pooled(flux, block)
    # They are the contours of the flux convolved with log r. Padding keeps periodic images away.
    shape = 2 * flux.shape[0], 2 * flux.shape[1]
    dv, du = (np.fft.fftfreq(size, 1 / size) for size in shape)
    kernel = np.log(du**2 + dv[:, None] ** 2 + (_SAMPLES_ACROSS / 40) ** 2)
    stream = np.fft.irfft2(np.fft.rfft2(flux, shape) * np.fft.rfft2(kernel), shape)
    return [path for _, path in _level_lines(stream[: flux.shape[0], : flux.shape[1]], block, block / 2)]


def _level_lines(values: NDArray[Any], step: int, first: float) -> list[tuple[float, NDArray[np.float64]]]:
    low, high = float(values.min()), float(values.max())
    if min(values.shape) < 2 or not high > low:
        return []
    generator = contourpy.contour_generator(z=values, line_type="Separate")
    levels = np.linspace(low, high, _CONTOURS + 2)[1:-1]
    found = [(float(level), np.asarray(line)) for level in levels for line in generator.lines(level)]
    if len(found) > _MOST_POINTS / 20:
        return []
    lines = shapely.simplify([shapely.LineString(line * step + first) for _, line in found], 0.05)
    if shapely.get_num_points(lines).sum() > _MOST_POINTS:
        return []
    return [(level, shapely.get_coordinates(line)) for (level, _), line in zip(found, lines, strict=True)]
