import math
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.geometry import Changes, Coordinates, Drag
from sca_desktop.scene.protocols import Conversion
from sca_desktop.scene.source import MovingState


@register_element
class PlaneWave(MovingState):
    """A wave that fills the grid: exp(i k·r). On a periodic grid, fit whole wavelengths along each axis."""

    tool = Tool("sources", "Drag in the direction of the wave", "Shift+P")

    type: Literal["plane_wave"] = "plane_wave"

    def in_cells(self, conversion: Conversion) -> Changes:
        changes, scale = super().in_cells(conversion), conversion.scale
        if not scale.scaled:
            return changes
        # Its phase is counted from the scene's own origin, and not from the first cell.
        own = self.model_copy(update={"wavelength": changes["wavelength"] * scale.cell}) if changes else self
        lead = sum(k * at for k, at in zip(own.wave_vector(3), scale.origin, strict=False))
        return changes | {"phase": self.phase + math.degrees(lead)}

    def wave(self, at: Coordinates) -> NDArray[Any]:
        psi = np.asarray(1.0 + 0j)
        for axis, k in zip(at, self.wave_vector(len(at)), strict=True):
            psi = psi * np.exp(1j * k * axis)
        return psi

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"wavelength": drag.wavelength, "direction": drag.angle}
