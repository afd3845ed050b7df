from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.geometry import Changes, Coordinates, Drag
from sca_desktop.scene.source import MovingState


@register_element
class PlaneWave(MovingState):
    """A wave that fills the grid: exp(i k·r). On a periodic grid, fit whole wavelengths along each axis."""

    tool = Tool("sources", "Drag in the direction of the wave", "Shift+P")

    type: Literal["plane_wave"] = "plane_wave"

    def wave(self, at: Coordinates) -> NDArray[Any]:
        psi = np.asarray(1.0 + 0j)
        for axis, k in zip(at, self.wave_vector(len(at)), strict=True):
            psi = psi * np.exp(1j * k * axis)
        return psi

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"wavelength": drag.wavelength, "direction": drag.angle}
