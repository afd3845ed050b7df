"""What a scene comes to: its variables, its setting, and its state at a later time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from sca_desktop.scene.document import Scene, physics_in_cells, scope_from
from sca_desktop.scene.errors import Fault, Place, SceneError, scene_error
from sca_desktop.scene.fields import Number
from sca_desktop.scene.model import FieldSpec, Model, without_units
from sca_desktop.scene.protocols import Setting
from sca_desktop.scene.scaling import conversion_of, element_in_cells
from sca_desktop.scene.units import Unit
from sca_desktop.scene.values import ProfileError, Scope

DEFAULT_WAVELENGTH = 10.0

Part = TypeVar("Part", bound=Model)


def scope_at(scene: Scene, t: float = 0.0) -> Scope:
    """The variables that the scene's formulas see at time `t`."""
    return scope_from(vars(scene.original), t)


def setting_of(scene: Scene) -> Setting:
    """What the scene's elements may know of it: its grid, its rule and the wavelengths that sources declare.

    The lattice goes by `measured_setting`, which looks at the waves themselves.
    """
    lengths = (element.own_wavelength for element in scene.elements if element.enabled)
    wavelengths = tuple(length for length in lengths if length) or (_resting_wavelength(scene),)
    physics, grid = scene.physics, scene.grid
    return Setting(
        grid.size,
        grid.edge_per_axis,
        physics.rule,
        physics.layer_order,
        physics.theta,
        wavelengths,
        physics.exact,
        g=g_factor_of(scene) if physics.spin else None,
        charged=scene.units.charged,
    )


def g_factor_of(scene: Scene) -> float:
    """The g by which magnetic fields act on the scene's spin."""
    return scene.units.g_factor if scene.physics.g is None else float(scene.physics.g)


def _resting_wavelength(scene: Scene) -> float:
    """What stands for the wavelength if no source moves. It is the same length on any cells."""
    scale = scene.scale
    if not (scene.units.real and scale.scaled):
        return DEFAULT_WAVELENGTH / scale.cell
    return (scale.shortest_wavelength or max(scene.original.grid.size) / 20) / scale.cell


def unit_of(scene: Scene, lattice: str, axis: int | None = None) -> Unit:
    """How a number of `scene` reads whose unit in cells is `lattice`. With an `axis` it is a position."""
    scale, units = scene.scale, scene.units
    symbol, factor = units.readings(scene.original.physics.theta).get(lattice, (units.symbol(lattice), 1.0))
    offset = 0.0 if axis is None else factor * scale.origin[axis]
    return Unit(lattice, symbol, factor * scale.factor(lattice), offset)


def number_from(value: Any, scene: Scene, unit: str) -> float:
    """A number, a constant formula or a quantity such as "2 ps", in the scene's units. Raises `ValueError`.

    `unit` is the one that it has in cells.
    """
    spec, scope = FieldSpec("", Number(formulas=False), "", unit, False, FieldInfo()), scope_at(scene)
    return float(spec.kind.read(without_units(value, spec, scope, ()), scope))


def part_at(scene: Scene, part: Part, place: Place, t: float) -> Part:
    """The part of the scene at `place`, with its formulas worked out at the cycle `t`."""
    if not (getattr(part, "enabled", True) and part.uses("t")):
        return part
    original, scale, t = scene.original, scene.scale, t * scene.scale.time_step
    try:
        if original is scene:
            return part.bound(scope_at(scene, t))
        if place == ("physics",):
            physics = original.physics.bound(scope_at(scene, t))
            return cast(Part, physics_in_cells(physics, scale, False) if scale.scaled else physics)
        element = original.elements[int(place[1])].bound(scope_at(scene, t))
        conversion = conversion_of(original.elements, scale, scene.units.real, original.physics.mass_ratio)
        return cast(Part, element_in_cells(element, conversion))
    except ValidationError as error:
        faults = scene_error(error, place).faults
        raise SceneError(Fault(fault.place, f"{fault.cause}, at t = {t:.9g}") for fault in faults) from None


def scene_at(scene: Scene, t: float) -> Scene:
    """The scene with its formulas worked out at the cycle `t`. Parts that do not use `t` are shared."""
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
        cause = str(error) if t is None else f"{error}, at t = {t:.9g}"
        raise SceneError([Fault(("elements", index, *next(places, ())), cause)]) from None
