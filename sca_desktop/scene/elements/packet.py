import math
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.fields import Lengths, Position, about, check_like_center, per_axis
from sca_desktop.scene.geometry import Changes, Coordinates, Drag, Handle, Placement, Point, bearing, placed
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style
from sca_desktop.scene.shapes.ellipse import Ellipse
from sca_desktop.scene.source import MovingState

_ARROW_SIGMAS = 2.0
WAVES_IN_A_LONG_PACKET = 5
"""With a σ of this many wavelengths, ΔE is under 5% of E."""


@register_element
class Packet(MovingState):
    """A Gaussian wave packet: exp(−(r − center)²/2σ² + i k·(r − center))."""

    tool = Tool("sources", "Press where the packet starts, and drag to aim it", "P", rank=0, in_sight=True)

    type: Literal["packet"] = "packet"
    center: Position = about("Where it starts", unit="cells")
    sigma: Lengths = about(
        "Its width σ, for all axes or for each; a wider packet spreads more slowly", 20.0, "cells"
    )

    @model_validator(mode="after")
    def _same_axes(self) -> Self:
        check_like_center(self.center, sigma=self.sigma)
        return self

    @property
    def sigmas(self) -> Point:
        return per_axis(self.sigma, len(self.center))

    def wave(self, at: Coordinates) -> NDArray[Any]:
        psi = np.asarray(1.0 + 0j)
        # Along an axis that `center` leaves out, it is a plane wave.
        centers, sigmas = (*self.center, 0.0), (*self.sigmas, math.inf)
        for axis, center, sigma, k in zip(at, centers, sigmas, self.wave_vector(len(at)), strict=False):
            psi = psi * np.exp(-0.5 * ((axis - center) / sigma) ** 2 + 1j * k * (axis - center))
        return psi

    def build(self, lattice: LatticeBuilder) -> None:
        super().build(lattice)
        setting = lattice.setting
        middles = (
            (size - 1) / 2 if setting.exact and edge == "periodic" else center
            for center, size, edge in zip(self.center, setting.size, setting.edges, strict=False)
        )
        kept = math.prod(
            (math.erf((size - 0.5 - center) / sigma) + math.erf((center + 0.5) / sigma)) / 2
            for center, sigma, size in zip(middles, self.sigmas, setting.size, strict=False)
        )
        if kept < 0.99:
            lattice.warn("center", f"the edge of the grid cuts off {1 - kept:.0%} of this packet")

    def _tip(self) -> Point | None:
        k = self.wave_vector(len(self.center))
        if not any(k):
            return None
        reach = _ARROW_SIGMAS / math.hypot(
            *(part / sigma for part, sigma in zip(k, self.sigmas, strict=True))
        )
        return tuple(center + reach * part for center, part in zip(self.center, k, strict=True))

    def draw(self, painter: Painter) -> None:
        painter.area(Ellipse.around(self.center, self.sigmas), Style.SOURCE)
        if tip := self._tip():
            painter.arrow(self.center, tip, Style.SOURCE)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        """The packet that a drag makes.

        A longer drag makes a wider packet. Below two wavelengths it would spread past the mirrors.
        """
        sigma = min(max(drag.length / _ARROW_SIGMAS, 2 * drag.wavelength), 3 * drag.wavelength, drag.room / 8)
        if len(drag.start) * drag.particles == 1:  # A line has room for one that behaves as a single energy.
            sigma = max(sigma, min(WAVES_IN_A_LONG_PACKET * drag.wavelength, drag.room / 12))
        fields = {"center": drag.start, "sigma": max(round(sigma, 0 if drag.cell else 1), 1.0)}
        if len(drag.start) == 3 and drag.start[2] != drag.end[2]:
            scale = 2 * math.pi / drag.wavelength / drag.length
            return fields | {"k": [scale * (b - a) for a, b in zip(drag.start, drag.end, strict=True)]}
        return fields | {"wavelength": drag.wavelength, "direction": drag.angle}

    def handles(self) -> list[Handle]:
        tip = self._tip()
        if isinstance(self.sigma, tuple):
            rims = [Placement(self.center).point(*offset) for offset in (-np.diag(self.sigma)).tolist()]
        else:
            behind = bearing(tip or self.center, self.center)
            sign = -1 if len(self.center) == 1 and behind else 1
            rims = [Placement(self.center, behind).point(sign * self.sigma)]
        sizes = [Handle(str(axis), rim, "size", self.center) for axis, rim in enumerate(rims)]
        return [Handle("aim", tip, "aim", self.center), *sizes] if tip else sizes

    def dragged(self, key: str, to: Point) -> Changes:
        to = placed(self.center, to)
        distance = math.dist(self.center, to)
        if key == "aim":
            if self.k is None or distance == 0:
                return {"direction": bearing(self.center, to)} if distance else {}
            scale = math.hypot(*self.k) / distance
            return {"k": [scale * (b - a) for a, b in zip(self.center, to, strict=True)]}
        if not isinstance(self.sigma, tuple):
            return {"sigma": max(round(distance, 1), 1.0)}
        axis = int(key)
        reached = max(round(abs(to[axis] - self.center[axis]), 1), 1.0)
        return {"sigma": (*self.sigma[:axis], reached, *self.sigma[axis + 1 :])}
