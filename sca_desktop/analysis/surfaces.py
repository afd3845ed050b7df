"""What a classical ray can meet in a scene."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from sca_desktop.lattice import Inventory
from sca_desktop.scene import Bounds, Everywhere, Reflectance, Region, SpatialFunction, SpinPrism

Cartesian = NDArray[np.float64]

_NEAREST = 1e-3
_REACH = 0.25
_SAMPLE_STEP = 0.5
_MOST_SAMPLES = 4000


class Material(NamedTuple):
    """What a ray travels through at one point."""

    theta: float
    potentials: tuple[SpatialFunction, ...]
    graded: bool
    """Whether the potential varies from cell to cell."""

    def potential(self, point: Cartesian) -> float:
        return sum(float(value(tuple(map(np.asarray, point)))) for value in self.potentials)

    def force(self, point: Cartesian) -> Cartesian:
        ahead, behind = np.split(
            sum((_around(value, point) for value in self.potentials), np.zeros(2 * len(point))), 2
        )
        return np.asarray((behind - ahead) / (2 * _REACH))


class Hit(NamedTuple):
    """Where a ray meets a surface."""

    distance: float
    normal: Cartesian | None
    """It points onward, through the surface. None ends the ray."""
    reflectance: float = 0.0
    prism: SpinPrism | None = None


class Surfaces:
    """The mirrors, splitters, walls and borders of a scene, for tracing rays."""

    def __init__(self, inventory: Inventory, without: frozenset[int]) -> None:
        self._setting, self.theta = inventory.setting, inventory.setting.theta
        self._prisms = [prism for n, prism in inventory.prisms if n not in without]
        without |= {n for n, _ in inventory.prisms}
        fields = [(n, region, parts) for n, region, parts in inventory.spin_fields if n not in without]
        self.turns_spin = bool(fields)
        """Whether anything but a prism acts on the spin, so that a ray's own is not known."""
        pushing = [(n, region) for n, region, parts in fields if not all(map(_is_even, parts))]
        ends = inventory.sinks + inventory.magnets + pushing
        self._ends = [region for n, region in inventory.walls + ends if n not in without]
        self._potentials = [(region, value) for n, region, value in inventory.potentials if n not in without]
        self._media = [(region, value) for n, region, value in inventory.media if n not in without]
        self._sides: list[Cartesian] = [np.zeros((0, 5))]
        self._unoutlined: list[Region] = []
        self._bounds: dict[int, Bounds] = {}
        for prism in self._prisms:  # They come first, so that a side's number is its prism's.
            self._add_line([prism.start, prism.end], 0.0)
        for n, path in inventory.mirrors:
            if n not in without:
                self._add_line([point[:2] for point in path], 1.0)
        for n, start, end, strength in inventory.sheets:
            if n not in without:
                # What a given height reflects depends on the wave; both ways are shown.
                share = strength.share if isinstance(strength, Reflectance) else 0.5 * bool(strength)
                self._add_line([start[:2], end[:2]], share)
        for n, region in inventory.walls:
            if n not in without:
                self._add_region(region, 1.0)
        materials = [(n, region) for n, region, _ in [*inventory.potentials, *inventory.media]]
        for n, region in [*ends, *materials]:
            if n not in without:
                self._add_region(region, 0.0)
        sides = np.concatenate(self._sides)
        self._starts, self._runs, self._reflectances = sides[:, :2], sides[:, 2:4], sides[:, 4]

    def _add_line(self, points: ArrayLike, reflectance: float) -> None:
        line = np.asarray(points, float)
        runs = np.diff(line, axis=0)
        self._sides.append(np.column_stack([line[:-1], runs, np.full(len(runs), reflectance)]))

    def _add_region(self, region: Region, reflectance: float) -> None:
        self._bounds[id(region)] = region.bounds()
        if (outline := region.outline()) is not None:
            for ring in shapely.get_rings(shapely.get_parts(outline)):
                self._add_line(shapely.get_coordinates(ring), reflectance)
        elif not isinstance(region, Everywhere):
            self._unoutlined.append(region)

    def material(self, point: Cartesian) -> Material | None:
        """None where no ray is followed."""
        at = tuple(np.asarray(value) for value in point)

        def holds(region: Region) -> bool:
            spans = zip(point.tolist(), self._bounds[id(region)], strict=False)
            return all(low <= value <= high for value, (low, high) in spans) and bool(region.contains(at))

        if any(map(holds, self._ends)):
            return None
        thetas = [value for region, value in self._media if holds(region)][-1:]
        potentials = [(region, value) for region, value in self._potentials if holds(region)]
        graded = [region for region, value in potentials if np.ptp(_around(value, point))]
        if any(np.ptp(_around(value, point)) for value in thetas) or not all(
            self._bounds[id(region)] for region in graded
        ):
            return None
        theta = float(thetas[0](at)) if thetas else self.theta
        return Material(theta, tuple(value for _, value in potentials), bool(graded))

    def first_hit(self, at: Cartesian, heading: Cartesian) -> Hit | None:
        """None if the ray starts off the grid."""
        hit = self._edge(at, heading)
        if hit is None:
            return None
        runs, offsets = self._runs, self._starts - at[:2]
        with np.errstate(all="ignore"):
            crossing = heading[0] * runs[:, 1] - heading[1] * runs[:, 0]
            distances = (offsets[:, 0] * runs[:, 1] - offsets[:, 1] * runs[:, 0]) / crossing
            along = (offsets[:, 0] * heading[1] - offsets[:, 1] * heading[0]) / crossing
        met = np.flatnonzero(
            (distances > _NEAREST) & (distances < hit.distance) & (np.abs(along - 0.5) <= 0.5 + 1e-9)
        )
        if len(met):
            n = met[distances[met].argmin()]
            normal = np.array((runs[n, 1], -runs[n, 0], 0.0)[: len(at)]) / math.hypot(*runs[n])
            prism = self._prisms[n] if n < len(self._prisms) else None
            hit = Hit(float(distances[n]), normal * np.sign(crossing[n]), float(self._reflectances[n]), prism)
        for region in self._unoutlined:
            # With no outline there is no normal to turn by.
            steps = np.linspace(0, hit.distance, min(int(hit.distance / _SAMPLE_STEP), _MOST_SAMPLES) + 2)
            inside = np.broadcast_to(region.contains(tuple((at + steps[:, None] * heading).T)), steps.shape)
            if (changed := inside != inside[0]).any():
                hit = Hit(float(steps[changed.argmax()]), None)
        return hit

    def _edge(self, at: Cartesian, heading: Cartesian) -> Hit | None:
        high = np.array(self._setting.size) - 0.5
        if (at < -0.5 - _NEAREST).any() or (at > high + _NEAREST).any():
            return None
        with np.errstate(all="ignore"):
            distances = np.where(heading == 0, np.inf, (np.where(heading > 0, high, -0.5) - at) / heading)
        axis = int(distances.argmin())
        normal = np.eye(len(at))[axis] * np.sign(heading[axis])
        return Hit(float(distances[axis]), normal if self._setting.edges[axis] == "wall" else None, 1.0)


def _is_even(value: SpatialFunction) -> bool:
    return bool(getattr(value, "uniform", True))


def _around(value: SpatialFunction, point: Cartesian) -> Cartesian:
    """The values just ahead along each axis, then just behind."""
    steps = _REACH * np.eye(len(point))
    return np.broadcast_to(value(tuple((point + np.vstack([steps, -steps])).T)), 2 * len(point))
