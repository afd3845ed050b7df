"""A solenoid's vector potential.

Under `refined` the kernel runs in a gauge where the flux is one line of phased bonds, from the solenoid
towards −x, so that all other bonds stay free. The table's ψ is the kernel's times exp(i · flux · bearing).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.patches import WHOLE_AXIS, Patch
from sca_desktop.scene import Point, cell_centres

_NUDGE = 1e-6


@dataclass(frozen=True)
class Flux:
    """A solenoid: its place, its flux in quanta, and the radius within which its field is uniform."""

    x: float
    y: float
    quanta: float
    radius: float

    @classmethod
    def off_the_bonds(cls, center: Point, quanta: float, radius: float) -> "Flux":
        """A solenoid on a cell or a bond is nudged, so that all its flux threads one plaquette."""
        nudge = _NUDGE * any(abs(along - round(along)) < 1e-9 for along in center[:2])
        return cls(center[0] + nudge, center[1] + nudge, quanta, radius)

    def gauge(self, x: Any, y: Any) -> NDArray[np.float64]:
        """The phase by which the table's ψ leads the kernel's."""
        return np.asarray(self.quanta * np.arctan2(y - self.y, x - self.x))

    def along(self, x0: Any, y0: Any, x1: Any, y1: Any) -> NDArray[np.float64]:
        """∫φ·dl in the table's gauge, along straight lines."""
        x, y, dx, dy = x0 - self.x, y0 - self.y, x1 - x0, y1 - y0
        cross, dot, start = x * dy - y * dx, x * dx + y * dy, x * x + y * y
        angle = np.arctan2(cross, start + dot)
        if self.radius**2:  # The square of a tiny radius is 0.
            # Inside the disc the swept area counts, in place of the swept angle.
            length = np.maximum(dx * dx + dy * dy, 1e-300)
            root = np.sqrt(np.maximum(length * self.radius**2 - cross**2, 0))
            into, out = (np.clip((side - dot) / length, 0, 1) for side in (-root, root))
            before = np.arctan2(cross * into, start + dot * into)
            after = np.arctan2(cross * (1 - out), start + dot * (1 + out) + length * out)
            passing = np.where(into > 0, before, 0) + np.where(out < 1, after, 0)
            angle = np.where(out > into, passing + cross * (out - into) / self.radius**2, angle)
        return np.asarray(self.quanta * angle)

    def paper_phases(self, domain: Domain) -> list[tuple[int, Patch]]:
        """flux · (−y, x)/r² at each cell, by axis."""
        cells = domain.lattice_cells[:2]
        x, y = (axis - origin for axis, origin in zip(cell_centres(cells), (self.x, self.y), strict=True))
        squared = np.maximum(x * x + y * y, self.radius**2)
        scale = np.divide(self.quanta, squared, out=np.zeros(squared.shape), where=squared > 1e-18)
        return [(0, _block(domain, cells, -y * scale)), (1, _block(domain, cells, x * scale))]

    def kernel_phases(self, domain: Domain) -> list[tuple[int, Patch]]:
        """The bonds that keep a phase in the kernel's gauge: the line, the disc and any periodic seam."""
        lattice = domain.lattice_cells[:2]
        disc = tuple(
            range(
                max(math.floor(at - self.radius) - 1, run.start),
                min(math.ceil(at + self.radius) + 1, run.stop),
            )
            for at, run in zip((self.x, self.y), lattice, strict=True)
        )
        patches = []
        columns, row = range(lattice[0].start, min(math.ceil(self.x), lattice[0].stop)), math.floor(self.y)
        turn = -math.tau * math.remainder(self.quanta, 1)
        if turn and columns and row in lattice[1]:
            patches.append((1, _block(domain, (columns, range(row, row + 1)), turn)))
        for axis, (dx, dy) in enumerate(((1, 0), (0, 1))):
            if self.radius and all(disc):
                x, y = cell_centres(disc)
                thin = Flux(self.x, self.y, self.quanta, 0.0).along(x, y, x + dx, y + dy)
                patches.append((axis, _block(domain, disc, self.along(x, y, x + dx, y + dy) - thin)))
            if domain.periodic[axis]:
                last = (lattice[0], lattice[1][-1:]) if axis else (lattice[0][-1:], lattice[1])
                x, y = cell_centres(last)
                wrapped = (x, 0 * y) if axis else (0 * x, y)
                seam = self.gauge(x + dx, y + dy) - self.gauge(*wrapped)
                patches.append((axis, _block(domain, last, seam)))
        return patches


def _block(domain: Domain, cells: tuple[range, ...], values: Any) -> Patch:
    window = domain.window((*cells, *domain.grid_cells[2:]))
    return Patch((*(WHOLE_AXIS,) * (domain.axes - 2), *window[-2:]), values)
