"""Where on the grid each source's wave can get, and with what energy, by classical reasoning."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import frequency, group_velocity
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.patches import Patch, composed
from sca_desktop.lattice.sources import LaunchedWave, launched_waves, weight_of
from sca_desktop.lattice.spin import SpinEnergy
from sca_desktop.scene import Point, cell_centres

Cells = NDArray[np.bool_]

_OPAQUE = 3.5
"""κ times the thickness of a barrier that lets 0.1% through."""
_WIDTHS = 3.0
"""The standard deviations, of place and of wave number, that count as part of a wave."""
_MOST_SOURCES = 8


class Terrain:
    """A lattice's fields on the grid, as whole arrays, and the waves that start on it.

    With `spin`, the potential is the one that this spin feels.
    """

    def __init__(
        self, lattice: Lattice, given: NDArray[np.complex128] | None = None, spin: SpinEnergy | None = None
    ) -> None:
        self.given = given
        """A ψ in place of the initial states."""
        self.spin = spin
        self.lattice, self.size, self.order = lattice, lattice.domain.size, lattice.physics.layer_order
        self.potential, self.theta = (
            self.on_grid(lattice.fields.potential),
            self.on_grid(lattice.fields.theta),
        )
        self.cycles = max(lattice.scene.run.cycles, lattice.t)
        self.spin_potential = spin(self.spin_field(self.spin_owners)) if spin else self.on_grid(0.0)
        """The spin's part of `potential`."""
        if spin:
            self.potential = self.potential + self.spin_potential

    @property
    def spin_owners(self) -> list[int]:
        """The elements that act on the spin, but for the magnets, which are fitted to the wave."""
        return [index for index in self.lattice.spin_fields if not self.lattice.parts[index].potentials]

    def spin_field(self, indices: list[int]) -> list[NDArray[np.float64]]:
        """The three parts of b that some elements add up to on the grid."""
        pairs = [pair for index in indices for pair in self.lattice.spin_fields[index]]
        return [self.laid([patch for axis, patch in pairs if axis == part]) for part in range(3)]

    def on_grid(self, field: Any) -> NDArray[Any]:
        return np.broadcast_to(self.lattice.domain.on_grid(field), self.size[::-1])

    def laid(self, patches: list[Patch]) -> NDArray[Any]:
        """What some patches add up to on the grid."""
        return self.on_grid(composed(self.lattice.domain, patches))

    def wave_number(self, kinetic: float, theta: float) -> float:
        """That of a wave along an axis with this kinetic energy, within the band."""
        k = np.linspace(0, math.pi, 2049) ** 2 / math.pi
        return float(np.interp(kinetic, np.maximum.accumulate(frequency(k, theta, self.order)), k))

    @cached_property
    def ground(self) -> NDArray[np.float64]:
        """The potential without the splitters and plates, which are fitted to the wave."""
        parts = self.lattice.parts
        if not any(part.setting and part.potentials for part in parts.values()):
            return self.potential
        own = (
            part.potentials + self.lattice.varying[index] for index, part in parts.items() if not part.setting
        )
        return np.asarray(self.laid([patch for patches in own for patch in patches]) + self.spin_potential)

    @cached_property
    def solid(self) -> Cells:
        """Walls, and the first cell of each bond that is cut."""
        fields = self.lattice.fields
        solid = self.on_grid(fields.reflectors).copy()
        for cuts in fields.cuts or ():
            solid |= self.on_grid(cuts)
        return solid

    @cached_property
    def beams(self) -> list["Beam"]:
        """Those of the strongest sources."""
        return sorted(self._beams(), key=lambda beam: -beam.weight)[:_MOST_SOURCES]

    def _beams(self) -> Iterator["Beam"]:
        scene, axes = self.lattice.scene, len(self.size)
        waves = [(index, wave, weight_of(scene, index, wave)) for index, wave in launched_waves(scene)]
        if self.given is not None:
            waves = [(-1, LaunchedWave.holding(self.given), 1.0), *(one for one in waves if not one[1].wave)]
        for index, wave, weight in waves:
            if not weight:
                continue
            if numbers := wave.numbers:
                at = [axis.ravel() for axis in np.broadcast_arrays(*numbers.at)]
                shares, mean, spread = numbers.weights.ravel(), numbers.mean, numbers.spread
            elif (
                not wave.wave
                and index in self.lattice.parts
                and (found := self.lattice.parts[index].emissions)
            ):
                at, shares = [axis.astype(float) for axis in found[0].cells], found[0].weights
                mean, spread = (0.0,) * axes, 0.0
                if len(at) < axes:
                    at.append(np.full(len(shares), self.size[-1] // 2))
            else:
                continue
            cells = tuple(np.rint(x).astype(int).clip(0, n - 1) for x, n in zip(at, self.size, strict=True))[
                ::-1
            ]
            shares = shares * ~self.on_grid(self.lattice.fields.reflectors)[cells]
            if not shares.sum() > 0:
                continue
            # Far tails may lie where the potential is huge.
            core = shares > 0.01 * shares.max()
            cells, shares = tuple(axis[core] for axis in cells), shares[core] / shares[core].sum()
            potential, theta = (float(shares @ field[cells]) for field in (self.ground, self.theta))
            k = min(wave.wave_number, math.pi)
            heading = np.divide(mean, math.hypot(*mean)) if any(mean) else np.eye(axes)[0]
            kinetic = sum(frequency(k * float(part), theta, self.order) for part in heading)
            yield Beam(self, weight, cells, mean, spread, k, theta, kinetic, potential + kinetic)


@dataclass(eq=False)
class Beam:
    """One source's wave, as a bundle of classical paths."""

    terrain: Terrain
    weight: float
    cells: tuple[NDArray[np.intp], ...]
    """Where it starts, as an index."""
    mean: Point
    """Its mean wave vector."""
    spread: float
    k: float
    theta: float
    kinetic: float
    energy: float

    @cached_property
    def reach(self) -> Cells:
        """The cells that it can get to in the run, with the first layer of what stops it."""
        from scipy import ndimage  # slow to import

        terrain, start = self.terrain, np.zeros(self.terrain.size[::-1], bool)
        start[self.cells] = True
        top = min(self.k + _WIDTHS * self.spread, math.pi)
        ceiling = self.energy + max(frequency(top, self.theta, terrain.order) - self.kinetic, 0.0)
        ceiling = max(ceiling, float(np.quantile(terrain.potential[self.cells], 0.9)))
        passable = ~terrain.solid
        if (forbidden := terrain.potential > ceiling).any():
            kappa = np.sqrt((terrain.potential - ceiling).clip(0) / terrain.theta)
            depth = ndimage.distance_transform_cdt(forbidden, "taxicab")
            passable &= np.arcsinh(kappa / 2) * 2 * (2 * depth - 1) < _OPAQUE
        labels = ndimage.label(passable | (start & ~terrain.solid))[0]
        joined = set(np.unique(labels[start]).tolist()) - {0}
        seams = [
            np.unique(
                np.stack([np.take(labels, end, -1 - axis).ravel() for end in (0, -1)]), axis=1
            ).T.tolist()
            for axis, periodic in enumerate(terrain.lattice.domain.periodic)
            if periodic
        ]
        pairs = [set(pair) for seam in seams for pair in seam if 0 not in pair]
        while more := {label for pair in pairs if pair & joined for label in pair} - joined:
            joined |= more
        connected = np.isin(labels, list(joined))
        return np.asarray(ndimage.binary_dilation(connected) & ~terrain.solid & self._in_time(connected, top))

    def _in_time(self, connected: Cells, top: float) -> Cells:
        """The cells that are near enough, and that lie ahead of it or of something that may turn it."""
        terrain, axes = self.terrain, len(self.terrain.size)
        potential, theta = terrain.potential, terrain.theta
        fall = float(np.max(self.energy - potential, where=connected, initial=self.kinetic)) - self.kinetic
        lightest = float(np.max(theta, where=connected, initial=self.theta))
        fastest = math.sqrt((self.theta * top**2 + fall) / lightest)
        if fall > 0:
            level = np.where(connected, potential, np.nan)
            force = max(np.nanmax(np.abs(np.diff(level, axis=axis)), initial=0) for axis in range(axes))
            fastest = min(fastest, top + force * terrain.cycles / 2)
        speed = abs(group_velocity(min(fastest, math.pi / 2), min(lightest, math.pi / 4), terrain.order))
        if terrain.lattice.changes:
            speed = 2 * lightest
        way, at = speed * terrain.cycles, cell_centres(terrain.lattice.domain.grid_cells)
        box = [(int(axis.min()), int(axis.max())) for axis in self.cells[::-1]]
        distance = self._distance(box)
        near = distance <= way + 1
        if (k := math.hypot(*self.mean)) <= _WIDTHS * self.spread or not k or terrain.lattice.changes:
            return near
        offsets = [x - (low + high) / 2 for x, (low, high) in zip(at, box, strict=True)]
        along: Any = sum(offset * part / k for offset, part in zip(offsets, self.mean, strict=True))
        aside = np.sqrt((sum(offset**2 for offset in offsets) - along**2).clip(0))
        radius = math.hypot(*((high - low) / 2 + 1 for low, high in box))
        ahead = near & (along > -radius) & (aside < radius + along.clip(0) * _WIDTHS * self.spread / k)
        first = tuple(axis[0] for axis in self.cells)
        turning = terrain.solid | (potential != potential[first]) | (theta != theta[first])
        turning |= terrain.laid(terrain.lattice.total.magnetic_fields) != 0
        for axis, edge in enumerate(terrain.lattice.domain.edges):
            np.moveaxis(turning, -1 - axis, 0)[[0, -1]] |= edge != "absorbing"
        if not (met := ahead & turning).any():
            return np.asarray(ahead)
        hits = [(int(axis.min()), int(axis.max())) for axis in np.nonzero(met)[::-1]]
        return np.asarray(ahead | (near & (self._distance(hits) <= way + 1 - distance[met].min())))

    def _distance(self, box: list[tuple[int, int]]) -> NDArray[np.float64]:
        domain, squares = self.terrain.lattice.domain, np.zeros(self.terrain.size[::-1])
        for x, (low, high), size, periodic in zip(
            cell_centres(domain.grid_cells), box, domain.size, domain.periodic, strict=True
        ):
            gap = np.abs(x - (low + high) / 2)
            squares += ((np.minimum(gap, size - gap) if periodic else gap) - (high - low) / 2).clip(0) ** 2
        return np.sqrt(squares)
