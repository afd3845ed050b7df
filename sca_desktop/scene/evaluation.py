"""What a scene comes to: its variables, its setting, and its state at a later time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from pydantic import ValidationError

from sca_desktop.scene.document import Scene, parameter_values
from sca_desktop.scene.errors import Fault, Place, SceneError, scene_error
from sca_desktop.scene.model import Model
from sca_desktop.scene.protocols import Setting
from sca_desktop.scene.units import ELECTRON_MASS, FLUX_QUANTUM, HBAR, Unit
from sca_desktop.scene.values import ProfileError, Scope

DEFAULT_WAVELENGTH = 10.0

Part = TypeVar("Part", bound=Model)


def scope_at(scene: Scene, t: float = 0.0) -> Scope:
    """The variables that the scene's formulas see at time `t`."""
    return Scope(parameter_values(scene.parameters) | {"t": float(t)}, scene.grid.axes)


def setting_of(scene: Scene) -> Setting:
    """What the scene's elements may know of it: its grid, its rule and its sources' wavelengths."""
    lengths = (element.own_wavelength for element in scene.elements if element.enabled)
    wavelengths = tuple(length for length in lengths if length) or (DEFAULT_WAVELENGTH,)
    physics, grid = scene.physics, scene.grid
    return Setting(
        grid.size, grid.edge_per_axis, physics.rule, physics.layer_order, physics.theta, wavelengths
    )


def unit_of(scene: Scene, lattice: str) -> Unit:
    """How `scene` reads a quantity whose lattice unit is `lattice`. Other units pass unchanged."""
    masses, cell = scene.units.electron_masses, scene.units.cell_size
    if masses is None:
        return Unit(lattice, lattice)
    cycle = 2 * masses * ELECTRON_MASS * cell**2 * scene.physics.theta / HBAR
    readings = {
        "cells": ("nm", cell),
        "cycles": ("fs", cycle),
        "rad/cycle": ("eV", HBAR / cycle),
        "rad/cell": ("rad/nm", 1 / cell),
        "1/cycle": ("1/fs", 1 / cycle),
        "cells/cycle": ("nm/fs", cell / cycle),
    }
    if scene.units.particle != "neutron":
        readings["h/q per cell"] = ("T", FLUX_QUANTUM / cell**2)
    return Unit(lattice, *readings.get(lattice, (lattice, 1.0)))


def part_at(scene: Scene, part: Part, place: Place, t: float) -> Part:
    """The part of the scene at `place`, with its formulas worked out at time `t`."""
    if not (getattr(part, "enabled", True) and part.uses("t")):
        return part
    try:
        return part.bound(scope_at(scene, t))
    except ValidationError as error:
        faults = scene_error(error, place).faults
        raise SceneError(Fault(fault.place, f"{fault.cause}, at t = {t:.0f}") for fault in faults) from None


def scene_at(scene: Scene, t: float) -> Scene:
    """The scene with its formulas worked out at time `t`. Parts that do not use `t` are shared."""
    elements = tuple(part_at(scene, element, ("elements", n), t) for n, element in enumerate(scene.elements))
    physics = part_at(scene, scene.physics, ("physics",), t)
    return scene.model_copy(update={"physics": physics, "elements": elements})


@contextmanager
def blaming(scene: Scene, index: int) -> Iterator[None]:
    """Turns the failure of a profile in the element at `index` into an error that names its place."""
    try:
        yield
    except ProfileError as error:
        leaves = scene.elements[index].leaves()
        places = (place for place, value in leaves if value.formula == error.profile.formula)
        t = dict(error.profile.variables).get("t")
        cause = str(error) if t is None else f"{error}, at t = {t:.0f}"
        raise SceneError([Fault(("elements", index, *next(places, ())), cause)]) from None
