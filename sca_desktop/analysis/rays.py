"""The classical path of each source, for lining a set-up up before it runs.

A ray moves at the lattice's group velocity. At a surface it keeps its frequency and the part of its wave
vector along the surface, which gives reflection and refraction. It curves through a graded potential,
such as a lens. It ends in a magnetic field, in a graded medium, and in a graded potential with no bounds.
A Stern-Gerlach magnet parts it in two, at its middle.
"""

import math
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sca_desktop.analysis.surfaces import Cartesian, Hit, Material, Surfaces
from sca_desktop.engine import Order, frequency, group_velocity
from sca_desktop.lattice import Inventory, inventory_of
from sca_desktop.scene import Point, Scene, spin_of

_MOST_SEGMENTS = 64
_MOST_TURNS = 12
_FAINTEST = 0.04
_BEYOND = 1e-4
_STEP = 3.0
_LARGEST_KICK = 0.15
_NORMAL_PARTS = np.linspace(-math.pi, math.pi, 129)


class RaySegment(NamedTuple):
    """A straight stretch of a classical path."""

    start: Point
    end: Point
    share: float
    """Of its source's probability."""
    source: int
    """The index of its element."""
    travelled: float = 0.0
    """The length of the path before it."""


class _Ray(NamedTuple):
    """A ray about to set out: where it is, its wave vector, and its share of its source."""

    at: Cartesian
    k: Cartesian
    share: float
    source: int
    turns: int = 0
    travelled: float = 0.0
    spin: Point = (0.0, 0.0, 0.0)
    """Zeros if it is not known."""


def beam_paths(scene: Scene, without: Collection[int] = ()) -> list[RaySegment]:
    """The classical paths of a scene's sources, as straight stretches.

    `without` are indices of elements to leave out, such as those being dragged.
    """
    if scene.grid.axes == 1 or scene.physics.coin is not None:
        return []
    spins = tuple(map(spin_of, scene.elements)) if scene.physics.spin else ()
    return list(_paths(inventory_of(scene), frozenset(without), spins))


@lru_cache(maxsize=8)
def _paths(
    inventory: Inventory, without: frozenset[int], spins: tuple[Point | None, ...]
) -> tuple[RaySegment, ...]:
    launched = (ray for ray in _launched(inventory) if ray.source not in without)
    rays = deque(ray._replace(spin=(spins and spins[ray.source]) or ray.spin) for ray in launched)
    segments: list[RaySegment] = []
    seen = set()
    # The real lattice reports a formula that fails.
    with suppress(ValueError):
        surfaces = Surfaces(inventory, without) if rays else None
        while surfaces and rays and len(segments) < _MOST_SEGMENTS:
            ray = rays.popleft()
            key = *ray.at.round(2).tolist(), *ray.k.round(2).tolist(), ray.spin
            if key not in seen and ray.share >= _FAINTEST and ray.turns <= _MOST_TURNS:
                seen.add(key)
                if advanced := _advance(ray, surfaces, inventory.setting.order):
                    end, leaving = advanced
                    ends = tuple(ray.at.tolist()), tuple(end.tolist())
                    segments.append(RaySegment(*ends, ray.share, ray.source, ray.travelled))
                    rays += (one._replace(travelled=ray.travelled + math.dist(*ends)) for one in leaving)
    return tuple(segments)


def _launched(inventory: Inventory) -> Iterator[_Ray]:
    size = inventory.setting.size

    def placed(point: Point) -> Cartesian:
        return np.array((*point, size[-1] // 2)[: len(size)], float)

    for element, center, k in inventory.launches:
        yield _Ray(placed(center), np.array(k, float), 1.0, element)
    for element, start, end, wavelength, amplitude in inventory.drives:
        if amplitude and (length := math.dist(start[:2], end[:2])):
            normal = np.array((end[1] - start[1], start[0] - end[0], 0.0)[: len(size)]) / length
            for sign in 1, -1:
                middle = (placed(start) + placed(end)) / 2
                yield _Ray(middle, sign * 2 * math.pi / wavelength * normal, 0.5, element)


def _advance(ray: _Ray, surfaces: Surfaces, order: Order) -> tuple[Cartesian, list[_Ray]] | None:
    """The end of the ray's next straight stretch, and the rays that leave from there."""
    ahead = group_velocity(ray.k, surfaces.theta, order)
    here = surfaces.material(ray.at + _BEYOND * ahead / max(float(np.linalg.norm(ahead)), 1e-12))
    if here is None:
        return None
    velocity = group_velocity(ray.k, here.theta, order)
    force, time = np.zeros_like(velocity), math.inf
    if here.graded:
        # One midpoint step of Hamilton's equations, dk/dt = −∇V.
        time = _STEP / max(float(np.linalg.norm(velocity)), here.theta / 4)
        force = here.force(ray.at + velocity * time / 2)
        time = min(time, _LARGEST_KICK / max(float(np.linalg.norm(force)), 1e-12))
        velocity = group_velocity(ray.k + force * time / 2, here.theta, order)
    speed = float(np.linalg.norm(velocity))
    if not speed > 1e-9 or (hit := surfaces.first_hit(ray.at, velocity / speed)) is None:
        return None
    if speed * time < hit.distance - _STEP / 10:
        end = ray.at + velocity * time
        return end, [ray._replace(at=end, k=ray.k + force * time)]
    end = ray.at + hit.distance * (velocity / speed)
    arrived = ray._replace(at=end, k=ray.k + force * hit.distance / speed, turns=ray.turns + 1)
    return end, list(_scattered(arrived, hit, here, surfaces, order))


def _scattered(ray: _Ray, hit: Hit, here: Material, surfaces: Surfaces, order: Order) -> Iterator[_Ray]:
    if hit.normal is None:
        return
    omega, reflected = float(frequency(ray.k, here.theta, order).sum()), hit.reflectance
    if prism := hit.prism:
        along = np.zeros(len(ray.k))
        along[:2] = np.subtract(prism.end, prism.start) / math.dist(prism.start, prism.end)
        aligned = 0.0 if surfaces.turns_spin else float(np.dot(ray.spin, prism.axis))
        for sign, kick in zip((1, -1), prism.kicks, strict=True):
            if (bent := _matched(ray.k + kick * along, hit.normal, omega, here.theta, order)) is not None:
                spin = tuple(sign * part for part in prism.axis)
                yield ray._replace(k=bent, share=ray.share * (1 + sign * aligned) / 2, spin=spin)
        return
    if reflected < 1:
        there = surfaces.material(ray.at + _BEYOND * hit.normal)
        if there is None:
            return
        rise = there.potential(ray.at) - here.potential(ray.at)
        same = abs(rise) < 1e-12 and there.theta == here.theta
        k = ray.k if same else _matched(ray.k, hit.normal, omega - rise, there.theta, order)
        if k is None:
            reflected = 1.0
        else:
            yield ray._replace(k=k, share=ray.share * (1 - reflected))
    if reflected and (k := _matched(ray.k, -hit.normal, omega, here.theta, order)) is not None:
        yield ray._replace(k=k, share=ray.share * reflected)


def _matched(k: Cartesian, normal: Cartesian, omega: float, theta: float, order: Order) -> Cartesian | None:
    """The wave of frequency `omega` that matches `k` along a surface and leaves it towards `normal`."""
    along = k - (k @ normal) * normal
    # Along the lattice's axes and diagonals the mirror image is the answer, and it is exact.
    image = 2 * along - k
    same = abs(frequency(image, theta, order).sum() - omega) < 1e-14
    if same and group_velocity(image, theta, order) @ normal > 0:
        return np.asarray(image.round(14))
    parts = _NORMAL_PARTS
    for _ in range(2):
        excess = frequency(along + parts[:, None] * normal, theta, order).sum(axis=1) - omega
        rising = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
        if not len(rising):
            return None
        n = rising[np.abs(parts[rising]).argmin()]
        part = np.interp(0, excess[n : n + 2], parts[n : n + 2])
        parts = np.linspace(parts[n], parts[n + 1], 129)
    return np.asarray(along + part * normal)
