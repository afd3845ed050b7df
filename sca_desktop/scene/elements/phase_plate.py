import math
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.scene.element import MaterialElement, Tool, register_element
from sca_desktop.scene.fields import Real, about
from sca_desktop.scene.plate import GradedPlate
from sca_desktop.scene.protocols import Painter, Style


@register_element
class PhasePlate(GradedPlate, MaterialElement):
    """Adds a phase to a wave that crosses it head on, in either direction."""

    tool = Tool("optics", "Drag across the beam, from one end of the plate to the other", "H", rank=5)

    type: Literal["phase_plate"] = "phase_plate"
    phase: Real = about("The phase that it adds; whole turns are left out", 180.0, "°")

    def delay(self, along: NDArray[np.float64], k: float) -> NDArray[np.float64]:
        return np.asarray(math.radians(self.phase % 360))

    def draw(self, painter: Painter) -> None:
        painter.area(self.body(), Style.MEDIUM)
        painter.text(self.center, f"{self.phase:.0f}°", Style.MEDIUM)
