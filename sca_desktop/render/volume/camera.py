"""The camera of the 3D view, which projects points of the grid onto its panel.

The view turns without a new frame. So an overlay gives the panel of kind "volume" its `Lines` as rows of
x, y and z, in cells, and they are projected when the panel is painted.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.scene import Bounds

_DISTANCE = 3.6
"""From the eye to the middle of the box, in radii of the sphere round that."""


def box_of(size: tuple[int, ...]) -> Bounds:
    """The outer faces of a grid's cells."""
    return tuple((-0.5, cells - 0.5) for cells in size)


@dataclass(frozen=True)
class Camera:
    """A perspective view of the middle of a box, with z upward."""

    box: Bounds
    azimuth: float = -60.0
    """Where the eye is, in degrees counter-clockwise from +x."""
    elevation: float = 20.0
    """In degrees above the xy plane."""
    zoom: float = 1.0

    @cached_property
    def axes(self) -> NDArray[np.float64]:
        """Rows of unit vectors: to the right, upward, and along the line of sight."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        right = np.array([-math.sin(turn), math.cos(turn), 0.0])
        back = np.array([math.cos(turn) * math.cos(tilt), math.sin(turn) * math.cos(tilt), math.sin(tilt)])
        return np.array([right, np.cross(back, right), -back])

    @property
    def distance(self) -> float:
        """From the eye to the middle of the box, in cells."""
        return _DISTANCE * math.hypot(*(high - low for low, high in self.box)) / 2

    @cached_property
    def eye(self) -> NDArray[np.float64]:
        return np.asarray(np.mean(self.box, axis=1) - self.distance * self.axes[2])

    @property
    def focal_length(self) -> float:
        return self.zoom * math.sqrt(_DISTANCE**2 - 1)

    def project(self, points: ArrayLike) -> NDArray[np.float64]:
        """Points in cells, along a last axis, as u, v and their depth in cells along the line of sight.

        The panel's middle is u = v = 0, and its nearest edge is 1 away. At a zoom of 1 the box fits.
        """
        seen = (np.asarray(points, float) - self.eye) @ self.axes.T
        seen[..., :2] *= self.focal_length / np.maximum(seen[..., 2:], 1e-3 * self.distance)
        return np.asarray(seen)
