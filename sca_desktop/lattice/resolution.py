"""What a scene asks of a lattice: its shortest wave, its thinnest feature, and how touchy its results are."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import field_strength
from sca_desktop.lattice.inventory import Inventory
from sca_desktop.lattice.sources import measured_setting
from sca_desktop.lattice.spectra import sample_points, wave_numbers
from sca_desktop.lattice.spin import SpinEnergy, launched_spins, spin_energies, spin_field_at
from sca_desktop.scene import (
    Bounds,
    Coordinates,
    Point,
    Region,
    Scene,
    SpatialFunction,
    kinetic_term,
    scene_at,
)

_MOMENTS = (0.0, 0.13, 0.37, 0.71, 1.0)
"""The shares of the run at which a scene that uses t is looked at."""
_FELT_DEPTH = 3.0
"""∫κ dx beyond which a barrier's height no longer matters to where the wave turns."""
_WALL_LIKE = 8.0
"""A barrier whose κ is more than this many times the wave's k is as good as a wall."""
_CURVE_ERROR = 0.1
"""The lattice lowers a wave's energy by this share of (ka)²."""
_EDGE_ERROR = 1.2
"""It blurs a jump in V, which changes T by up to this share of R (qa)², where q is the jump's wave number."""
_SPIKE, _OPAQUE = 0.7, 0.99
"""The most radians of the wave across a spike; and the share that one reflects if it is as good as a wall."""
_CYCLES_PER_RADIAN = 16


class Demands(NamedTuple):
    """What a scene asks for, in the cells and cycles of the lattice on which it was looked at."""

    wave_number: float = 0.0
    """The largest that the wave reaches anywhere; 0 with no source."""
    thinnest: float = math.inf
    accurate_cell: float = math.inf
    """In 1D, the cell with which tunnelling and resonances come within about 2%."""
    lightest: float = 1.0
    """The least mass, over the particle's."""
    energy: float = math.inf
    """About the highest that the wave has."""
    depth: float = 0.0
    """How far the potential lies beneath that."""


@dataclass(eq=False)
class _FullInventory(Inventory):
    """An inventory that also keeps the initial states, and the strength of magnetic fields."""

    states: list[tuple[SpatialFunction, Point | None]] = field(default_factory=list)
    strongest_field: float = 0.0
    alone: bool = True
    """Whether the particle is the scene's only one."""

    def add_state(
        self,
        wave: SpatialFunction,
        weight: complex,
        center: Point | None,
        k: Point | None,
        gauged: bool = False,
    ) -> None:
        if weight:
            self.states.append((wave, center))

    def add_magnetic_field(self, region: Region, flux_per_cell: Any) -> None:
        super().add_magnetic_field(region, flux_per_cell)
        if not self.setting.charged:
            return
        at = sample_points(_box(self.setting.size, region), 16)
        values = flux_per_cell(at) if callable(flux_per_cell) else flux_per_cell
        self.strongest_field = max(self.strongest_field, float(np.abs(values).max()))


def demands_of(scene: Scene) -> Demands:
    """The demands of a scene whose cells are so fine that it is a continuum. Nothing is built on them."""
    found = []
    for moment in moments_of(scene):
        with suppress(ValueError):  # The real lattice reports a formula that fails.
            found += _demands_by_spin(moment)
    picks = max, min, min, min, max, max
    return Demands(*(pick(values) for pick, values in zip(picks, zip(*found, strict=True), strict=False)))


def moments_of(scene: Scene) -> list[Scene]:
    """The scene at a few times of its run, or only at the start if it does not use t."""
    found = [scene]
    for share in _MOMENTS[1:] if any(element.uses("t") for element in scene.elements) else ():
        with suppress(ValueError):
            found.append(scene_at(scene, share * scene.run.cycles))
    return found


def collision_demands(
    k: float,
    spread: float,
    kinetic: float,
    start: float,
    at: NDArray[np.float64],
    potential: NDArray[np.float64],
) -> Demands:
    """The demands of a wave on a line that meets only a `potential`, from where that is `start`."""
    source, widths = _SourceWave(k, spread, kinetic, start), np.gradient(at)
    top = max(_felt((source.energy - potential) / kinetic, widths, 1), source.top)
    accurate = _accurate_cell(source, potential, np.full(len(at), kinetic), widths, 0, False)
    return Demands(top, math.inf, accurate, 1.0, source.energy, top**2 * kinetic)


def _demands_by_spin(scene: Scene) -> list[Demands]:
    """One for each potential that the spin may feel."""
    inventory = _FullInventory(measured_setting(scene), alone=scene.original.physics.particles == 1)
    for inventory.element, element in enumerate(scene.elements):
        if element.enabled:
            with suppress(ValueError):
                element.build(inventory)
    regions = [region for _, region, _ in inventory.potentials + inventory.media + inventory.spin_fields]
    regions += [region for _, region in inventory.walls]
    at, volumes = _probe_points(scene.grid.size, regions)
    plain = _Landscape(inventory)
    if not (field := spin_field_at(inventory.spin_fields, at)).any():
        return [_demands(inventory, regions, at, volumes, plain, plain)]
    timed = any(scene.elements[index].uses("t") for index, _, _ in inventory.spin_fields)
    # A drive turns the spin over only if the cycles follow its precession.
    depth = float(field_strength(list(field)).max()) * (_CYCLES_PER_RADIAN if timed else 1)
    found = (
        _demands(inventory, regions, at, volumes, _Landscape(inventory, first), _Landscape(inventory, later))
        for first, later in spin_energies(field, [] if timed else launched_spins(scene))
    )
    return [one._replace(depth=max(one.depth, depth)) for one in found]


def _demands(
    inventory: _FullInventory,
    regions: list[Region],
    at: Coordinates,
    volumes: NDArray[np.float64],
    start: "_Landscape",
    ground: "_Landscape",
) -> Demands:
    """The waves begin in the landscape `start`, and go on over `ground`."""
    size = inventory.setting.size
    sides = [high - low for region in regions for low, high in region.bounds() if high > low]
    thinnest = min([*sides, *(slits.width for slits in inventory.openings)], default=math.inf)
    potential, kinetic = ground.at(at)
    lightest = ground.kinetic / float(kinetic.max(initial=ground.kinetic))
    magnetic = 2 * math.sqrt(math.tau * inventory.strongest_field)
    if not (sources := start.sources()):
        return Demands(magnetic, thinnest, lightest=lightest)
    energy = max(source.energy for source in sources)
    squares = (energy - potential) / kinetic
    k = max(_felt(squares, volumes, len(size)), magnetic, *(source.top for source in sources))
    accurate = math.inf
    if len(size) == 1:
        scatterers = len(inventory.sheets) + len(inventory.mirrors) + len(inventory.media)
        alone = inventory.alone
        accurate = min(_accurate_cell(one, potential, kinetic, volumes, scatterers, alone) for one in sources)
    return Demands(k, thinnest, accurate, lightest, energy, k**2 * float(kinetic.max()))


class _SourceWave(NamedTuple):
    """The wave of one source."""

    k: float
    spread: float
    kinetic: float
    potential: float
    potential_spread: float = 0.0

    @property
    def top(self) -> float:
        """About its largest wave number."""
        return self.k + min(2 * self.spread, self.k / 2)

    @property
    def energy(self) -> float:
        """About its highest energy."""
        return self.kinetic * self.top**2 + self.potential + 2 * self.potential_spread


class _Landscape:
    """The potential and the mass of a scene, at any points."""

    def __init__(self, inventory: _FullInventory, spin_energy: SpinEnergy | None = None) -> None:
        self._inventory, self._spin_energy = inventory, spin_energy
        self.kinetic = float(kinetic_term(inventory.setting.theta))

    def at(self, at: Coordinates) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """V and ħ/2m at each point, flattened."""
        at = tuple(axis.ravel() for axis in np.broadcast_arrays(*at))
        potential, kinetic = np.zeros(len(at[0])), np.full(len(at[0]), self.kinetic)
        for entries, values in (self._inventory.potentials, potential), (self._inventory.media, kinetic):
            for _, region, value in entries:
                with suppress(ValueError):
                    inside = np.broadcast_to(region.contains(at), values.shape)
                    found = value(tuple(axis[inside] for axis in at))
                    if values is potential:
                        values[inside] += found
                    else:
                        values[inside] = np.where(found > 0, kinetic_term(found), self.kinetic)
        if self._spin_energy:
            potential += self._spin_energy(list(spin_field_at(self._inventory.spin_fields, at)))
        return potential, kinetic

    def sources(self) -> list[_SourceWave]:
        size, found = self._inventory.setting.size, []
        for wave, center in self._inventory.states:
            with suppress(ValueError):
                if numbers := wave_numbers(wave, _box(size), center):
                    weights, (potential, kinetic) = numbers.weights.ravel(), self.at(numbers.at)
                    mean = float(weights @ potential)
                    # The mean distance, as a tail that reaches into a barrier must not count for much.
                    spread = float(weights @ np.abs(potential - mean))
                    found.append(
                        _SourceWave(numbers.rms, numbers.spread, float(weights @ kinetic), mean, spread)
                    )
        for drive in self._inventory.drives:
            potential, kinetic = self.at(
                tuple(np.array([at]) for at in (*drive.start, size[-1] / 2)[: len(size)])
            )
            found.append(
                _SourceWave(math.tau / drive.wavelength, 0.0, float(kinetic[0]), float(potential[0]))
            )
        return found


def _box(size: tuple[int, ...], region: Region | None = None) -> Bounds:
    """The grid, or the part of it round a region."""
    bounds = (*(region.bounds() if region else ()), *((-math.inf, math.inf),) * len(size))
    return tuple(
        (min(max(low, -0.5), cells - 0.5), max(min(high, cells - 0.5), -0.5))
        for (low, high), cells in zip(bounds, size, strict=False)
    )


def _probe_points(size: tuple[int, ...], regions: list[Region]) -> tuple[Coordinates, NDArray[np.float64]]:
    """Points over the grid, and more in each region, with the volume that each stands for."""
    if len(size) == 1:
        parts = [sample_points(_box(size, region), 64)[0] for region in regions[:200]]
        x = np.unique(np.concatenate([sample_points(_box(size), 8192)[0], *parts]))
        return (x,), np.gradient(x)
    points, volumes = [], []
    for region in [None, *regions[:50]]:
        at = np.broadcast_arrays(*sample_points(box := _box(size, region), 6 if region else None))
        points.append([axis.ravel() for axis in at])
        volumes.append(np.full(at[0].size, math.prod(high - low for low, high in box) / at[0].size))
    return tuple(map(np.concatenate, zip(*points, strict=True))), np.concatenate(volumes)


def _felt(squares: NDArray[np.float64], volumes: NDArray[np.float64], axes: int) -> float:
    """The largest wave number among some k², leaving out what is too narrow to hold a part of a wave."""
    order = np.argsort(-squares)
    squares, widths = squares[order].clip(0, 1e100), np.cumsum(volumes[order]) ** (1 / axes)
    return float(np.minimum(np.sqrt(squares), squares * widths).max(initial=0.0))


def _accurate_cell(
    source: _SourceWave,
    potential: NDArray[np.float64],
    kinetic: NDArray[np.float64],
    widths: NDArray[np.float64],
    scatterers: int,
    alone: bool,
) -> float:
    """The cell that a wave on a line needs for what it meets.

    Only a particle that is `alone` has cells to spare for the foot of a barrier that it cannot cross.
    """
    k = source.k
    if not k or not (np.ptp(potential) or scatterers):
        return math.inf
    # A result can change only so much within the packet's own ΔE. Resonances use all of that.
    slopes = np.sign(np.diff(potential))
    turns = np.count_nonzero(np.diff(slopes[slopes != 0]) > 0)
    shift = 0.015 if turns or scatterers else 0.04
    cell = math.sqrt(shift * 2 * max(source.spread / k, 0.005) / _CURVE_ERROR) / k

    squares = (potential - source.kinetic * k**2 - source.potential) / kinetic
    kappa = np.sqrt(squares.clip(0, 1e100))
    action, allowed = np.cumsum(kappa * widths), kappa == 0
    behind = action - kappa * widths - np.maximum.accumulate(np.where(allowed, action, -np.inf))
    ahead = np.minimum.accumulate(np.where(allowed, action, np.inf)[::-1])[::-1] - action
    felt = ~allowed & (np.minimum(behind, ahead) < _FELT_DEPTH)
    crossed = ~allowed & (ahead + behind < 4 * _FELT_DEPTH)
    felt &= alone | crossed
    if steepest := min(_felt(squares[felt], widths[felt], 1), _WALL_LIKE * k):
        cell = min(cell, math.tau / steepest / 24)
    # A level between two barriers feels their κ too.
    if np.count_nonzero(np.diff(crossed.astype(int)) > 0) > 1:
        error = 0.008 * max(source.spread / k, 0.005)
        cell = min(cell, math.sqrt(error / _CURVE_ERROR) / math.hypot(k, steepest))
    if source.spread < k / 2:
        cell = min(cell, _cell_for_jumps(k, squares + k**2, widths, allowed | crossed))
        cell = min(cell, _cell_for_a_spike(k, squares + k**2, widths))
        cell = min(cell, _cell_for_wells(source, np.sqrt(-squares.clip(-1e100, 0)), widths))
    # Through a barrier, the lattice's error in κ adds up in the exponent.
    errors = np.abs(squares[crossed] ** 2 - k**4) / np.maximum(kappa[crossed], k / 4) * widths[crossed]
    return min(cell, math.sqrt(0.02 / _CURVE_ERROR / errors.sum())) if errors.sum() else cell


def _cell_for_wells(source: _SourceWave, q: NDArray[np.float64], widths: NDArray[np.float64]) -> float:
    """The cell that keeps the echoes from a well's two sharp edges in step. `q` is the local wave number."""
    k, steps = source.k, np.abs(np.diff(q)) / np.maximum(q[1:] + q[:-1], 1e-300) * (q[1:] * q[:-1] > 0)
    if len(edges := np.flatnonzero(steps > 0.05)) < 2:
        return math.inf
    between = slice(edges[0] + 1, edges[-1] + 1)
    q, widths, echo = q[between], widths[between], float(np.sort(steps)[-2])
    finesse = (2 * echo / (1 - echo**2)) ** 2
    # The packet's own spread of phases washes the fringes out.
    blur = source.spread * float(k / np.maximum(q, k / 4) @ widths)
    slip = _CURVE_ERROR / 2 * float(q**3 @ widths) * finesse / math.sqrt(1 + finesse) * math.exp(-2 * blur**2)
    return math.sqrt(0.024 / slip) if slip > 1e-200 else math.inf


def _cell_for_a_spike(k: float, heights: NDArray[np.float64], widths: NDArray[np.float64]) -> float:
    """The cell for a potential much thinner than the wave, which errs like a box however smooth it is."""
    if not (area := float(np.abs(heights) @ widths)):
        return math.inf
    height, strength = float(heights**2 @ widths) / area, area / 2
    reflected = (strength / math.hypot(strength, k)) ** 2
    if not reflected * height or k * area > _SPIKE * height or reflected > _OPAQUE:
        return math.inf
    # Within one cell its width no longer matters, and the error goes as the cell.
    return max(math.sqrt(0.024 / (_EDGE_ERROR * reflected * height)), 0.016 / (reflected * strength))


def _cell_for_jumps(
    k: float, heights: NDArray[np.float64], widths: NDArray[np.float64], passed: NDArray[np.bool_]
) -> float:
    """The cell that a moving wave needs for the sharp edges that it passes. The `heights` are V as k²."""
    jump = float(np.abs(np.diff(heights))[passed[1:] & passed[:-1]].max(initial=0.0))
    strength = float(np.abs(heights[passed]) @ widths[passed]) / 2
    reflected = (strength / math.hypot(strength, k)) ** 2
    return math.sqrt(0.024 / (_EDGE_ERROR * reflected * jump)) if reflected * jump else math.inf
