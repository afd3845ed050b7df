"""A sheet of potential one cell thick, laid on the cells."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.calibration import IncidentWave, band_centres, band_share, calibrated
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.lines import clipped, continuations
from sca_desktop.lattice.geometry.wrapping import images
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import TOLERANCE, Point, kinetic_term

_OFFSETS = (0.0, 0.25, 0.5)
_FOLLOWS_ROWS_UP_TO = 0.45
"""The slope at which a wave no longer feels where the sheet lies between two rows."""
LONG_WAVE = 80.0
"""The cells in a wavelength across a sheet, beyond which it is not calibrated for the wave itself."""
_LEAST_LEFT, _DEEP = 0.1, 1.0


def sheet_strength(wave: IncidentWave, share: float) -> float:
    """Height × thickness of an ideal sheet that reflects a share: √(R/T) times the speed across it."""
    across = math.tau / wave.wavelength * (math.cos(math.radians(wave.incidence)) if wave.axes > 1 else 1)
    return float(2 * kinetic_term(wave.theta) * across * math.sqrt(share / (1 - share)))


class Sheet:
    """A straight sheet of potential, laid on the cells.

    It is described along its `major` axis, the one that it runs closer to.
    """

    def __init__(self, domain: Domain, start: Point, end: Point, by_share: bool) -> None:
        self._domain, self._by_share = domain, by_share
        self._slope = 0.0
        if domain.axes == 1:
            self._level = np.asarray((start[0] + end[0]) / 2).clip(-9, domain.size[0] + 9)
            cells = [np.floor(self._level).astype(np.intp) + np.arange(2)]
            share = self._across(cells[0] - self._level, (0.0, 1.0))
        else:
            cells, share = self._lay(start, end)
        self._kept = share > 0
        for along, size in zip(cells, domain.size, strict=False):
            self._kept &= (along >= 0) & (along < size)
        self._cells = [np.broadcast_to(along, share.shape)[self._kept] for along in cells]
        self._share = share[self._kept]

    @property
    def empty(self) -> bool:
        return not self._share.size

    def patch(self, height: Any) -> Patch:
        return Patch.at_cells(self._domain, self._cells, self._share * height)

    def calibrate(self, wave: IncidentWave, share: float) -> tuple[Any, float]:
        """The height in each cell that reflects `share`, and the worst miss of the calibration."""
        slope, levels = self._slope, np.broadcast_to(self._level, self._kept.shape)[self._kept]
        if not self._by_share and abs(slope - round(slope)) < TOLERANCE:
            height, reached = calibrated(wave, share, round(slope), round(float(levels[0]) % 1, 9), False)
            return height, abs(reached - share)
        rows = [calibrated(wave, share, 0, offset, True) for offset in _OFFSETS] if abs(slope) != 1 else []
        diagonal = [calibrated(wave, share, 1 if slope > 0 else -1, 0.25, True)] if slope else []
        miss = max(abs(reached - share) for _, reached in rows + diagonal)
        if not rows:
            return diagonal[0][0], miss
        # Between two rows the sheet is in effect thicker, and has to be higher.
        heights = [height for height, _ in rows]
        curve = np.polynomial.Polynomial.fit(_OFFSETS, heights, 2)
        mean = (heights[0] + 4 * heights[1] + heights[2]) / 6
        felt = math.cos(math.pi / 2 * min(abs(slope) / _FOLLOWS_ROWS_UP_TO, 1)) ** 2 * self._by_share
        ripple = felt * (curve(np.abs(levels - np.round(levels))) - mean)
        turned = (2 * slope / (1 + slope**2)) ** 2
        return mean + ripple + sum(turned * (height - mean) for height, _ in diagonal), miss

    def of_no_thickness(self, wave: IncidentWave, strength: float) -> Any:
        """The height in each cell with which it acts as a sheet of no thickness and this `strength` does.

        Spread over cells it is stronger: its 1/strength falls by a constant. On a line that is the mean
        distance between two of its parts, over ħ/m. Elsewhere two long waves show it.
        """
        if self._domain.axes == 1:
            offset = float(self._level % 1)
            fall = 0.75 * (1 + offset * (1 - offset)) / (2 * kinetic_term(wave.theta))
        else:
            waves = (replace(wave, wavelength=length, incidence=0.0) for length in (LONG_WAVE / 2, LONG_WAVE))
            rough, close = (1 / self.calibrate(one, 0.5)[0] - 1 / sheet_strength(one, 0.5) for one in waves)
            fall = 2 * close - rough
        return np.maximum(strength / np.maximum(1 + strength * fall, _LEAST_LEFT), min(strength, -_DEEP))

    def _across(self, distance: Any, normal: tuple[float, float]) -> NDArray[np.float64]:
        return band_share(distance, normal) if self._by_share else band_centres(distance)

    def _lay(self, start: Point, end: Point) -> tuple[list[NDArray[np.intp]], NDArray[np.float64]]:
        major = int(abs(end[1] - start[1]) > abs(end[0] - start[0]))
        start, end = sorted((start[:2], end[:2]), key=lambda point: point[major])
        ends = np.concatenate(clipped(self._domain, np.array([start]), np.array([end]), slack=2.0))
        self._level = np.zeros((0, 1))
        if start == end or not len(ends):
            return [np.zeros((0, 1), np.intp)] * 2, np.zeros((0, 1))
        self._slope = (end[1 - major] - start[1 - major]) / (end[major] - start[major])
        cos = 1 / math.hypot(1, self._slope)
        sin = self._slope * cos
        # An end that is to continue through a margin must first cover the outermost cells in full.
        before, after = (
            2.0 * any(len(continuations(self._domain, point[None], axis)[0]) for axis in self._heads(major))
            for point in ends
        )
        (a0, b0), (a1, _) = ends[:, [major, 1 - major]]
        columns = np.arange(math.floor(a0) - 3, math.ceil(a1) + 4)[:, None]
        self._level = b0 + self._slope * (columns - a0)
        rows = np.floor(self._level).astype(np.intp) + np.arange(-1, 3)
        along = (columns - a0) * cos + (rows - b0) * sin
        inside = np.minimum(along + before, (a1 - a0) / cos + after - along)
        lengthwise = (inside + 0.5).clip(0, 1) if self._by_share else inside >= -TOLERANCE
        share = lengthwise * self._across((rows - self._level) * cos, (sin, cos))
        return ([rows, columns] if major else [columns, rows]), share

    def _heads(self, major: int) -> tuple[int, ...]:
        """The axes along which it gets anywhere."""
        return (0, 1) if self._slope else (major,)


def laid_sheets(domain: Domain, start: Point, end: Point, by_share: bool) -> list[Sheet]:
    """The pieces of a sheet that lie on the grid: several, if it wraps round a periodic edge."""
    pieces = (Sheet(domain, first, last, by_share) for first, last in images(domain, [start, end], reach=2.0))
    return [piece for piece in pieces if not piece.empty]
