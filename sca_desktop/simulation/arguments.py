"""Checks of what programs hand to the public functions, and the warnings that those issue."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import ValidationError

from sca_desktop.lattice import Cover, Domain, cover, either_in
from sca_desktop.scene import (
    SHAPES,
    Fault,
    OneOf,
    Point,
    Region,
    Scene,
    SceneError,
    Shape,
    ShapedElement,
    nearest,
    part_in_cells,
    scene_error,
    scope_at,
    spin_of,
)
from sca_desktop.simulation.observers import Observer

RegionArgument = Region | Mapping[str, Any] | str
"""A shape as in a scene file, or the name of an element that has one."""


class SceneWarning(UserWarning):
    """A scene's results may differ from what its author expects. The text names the place and the cause."""


def issue_warnings(faults: Iterable[Fault | str]) -> None:
    """Issues each as a `SceneWarning`, at the line that called the public function."""
    for fault in faults:
        warnings.warn(str(fault), SceneWarning, stacklevel=3)


def check_scene(scene: object) -> None:
    """Raises `TypeError` for anything but a `Scene`."""
    if not isinstance(scene, Scene):
        raise TypeError(f"scene: must be a Scene, such as load_scene returns, got {type(scene).__name__}")


def count_of(name: str, value: object, least: int = 0) -> int:
    """The argument `name` as a whole number of `least` or more."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name}: must be an integer, got {value!r}")
    if int(value) < least:
        raise ValueError(f"{name}: must be {least} or more, got {value}")
    return int(value)


def time_of(until: object) -> float:
    if isinstance(until, bool) or not isinstance(until, Real):
        raise TypeError(f"until: must be a time, got {until!r}")
    if not 0 <= float(until) < math.inf:
        raise ValueError(f"until: must be a finite time of 0 or more, got {until}")
    return float(until)


def observers_of(given: Observer | Iterable[Observer]) -> list[Observer]:
    observers = list(given) if isinstance(given, Iterable) else [given]
    for observer in observers:
        if not isinstance(observer, Observer):
            advice = "; wrap a function as Recorder(function, every=...)" * callable(observer)
            raise TypeError(f"observers: each must be an Observer, got {type(observer).__name__}{advice}")
    return observers


def wave_of(
    psi: ArrayLike, shape: tuple[int, ...], spin: bool = False, pair: bool = False
) -> NDArray[np.complex128]:
    try:
        wave = np.asarray(psi, np.complex128)
    except (TypeError, ValueError):
        raise TypeError("psi: must be an array of numbers") from None
    if wave.shape != (wanted := (2,) * spin + shape):
        axes = "x2, x1" if pair else ", ".join("zyx"[-len(shape) :])
        order = f" (indexed [{'spin, ' * spin}{axes}])"
        raise ValueError(f"psi: must have shape {wanted}{order}, got shape {wave.shape}")
    if not np.isfinite(wave).all():
        raise ValueError("psi: must be finite, got NaN or infinity")
    return wave


@dataclass(frozen=True)
class _DetectorRegion(Region):
    """The region of a detector, which takes its share of each cell on the rim."""

    region: Region
    spin: Point | None = None
    """The unit vector of the only spin that it counts."""


def cells_of(scene: Scene, domain: Domain, given: RegionArgument) -> Cover:
    """The cells of a region, for a scene in cells. A shape takes whole cells if they are the scene's own."""
    if domain.axes > scene.grid.axes:
        return either_in(domain, cells_of(scene, domain.line, given))
    region = region_of(scene, given)
    if isinstance(region, _DetectorRegion):
        cells = cover(domain, region.region, by_share=scene.physics.rule == "refined", outward=False)
        return replace(cells, spin=region.spin) if scene.physics.spin else cells
    return cover(domain, region, by_share=scene.scale.scaled, outward=False)


def region_of(scene: Scene, region: RegionArgument) -> Region:
    if isinstance(region, Region):
        return region
    if isinstance(region, str):
        named = {one.name: one for one in scene.elements if one.name and isinstance(one, ShapedElement)}
        if region not in named:
            raise ValueError(f"region: no detector is named {region!r}; {nearest(region, named)}")
        return _DetectorRegion(named[region].region, spin_of(named[region]))
    try:
        shape: Shape = OneOf(SHAPES).read(region, scope_at(scene))
    except ValidationError as error:
        raise scene_error(error, ("region",)) from None
    except ValueError as error:
        raise SceneError([Fault(("region", *getattr(error, "place", ())), str(error))]) from None
    return part_in_cells(shape, scene.scale)
