"""Which edits a running wave can live through. Importing this loads no numba."""

from typing import Any

from sca_desktop.lattice.inventory import inventory_of
from sca_desktop.scene import Element, Scene, parameter_values

_LABELS = ("name", "locked")
_SETUP = ("grid", "physics", "parameters", "elements")


def same_stage(old: Scene, new: Scene) -> bool:
    """Whether both have the same cells, and step them in the same way."""

    def stage(scene: Scene) -> tuple[Any, ...]:
        grid, physics = scene.grid, scene.physics
        return (
            scene.scale,
            grid.size,
            grid.edge_per_axis,
            physics.rule,
            physics.exact,
            physics.layer_order,
            physics.precision,
            physics.particles,
            physics.statistics,
            physics.spin,
        )

    return stage(old) == stage(new)


def needs_restart(old: Scene, new: Scene) -> bool:
    """Whether the sources, which-path detectors, grid, rule, geometry, order, precision or spin differ."""

    def sources(scene: Scene) -> list[Any]:
        active = (element for element in scene.elements if element.restarts and element.enabled)
        return [
            (element.model_copy(update=dict.fromkeys(_LABELS)), element.uses("t") and scene.parameters)
            for element in active
        ]

    return (
        not same_stage(old, new)
        or sources(old) != sources(new)
        or inventory_of(old).markers != inventory_of(new).markers
    )


def same_setup(old: Scene, new: Scene) -> bool:
    """Whether they differ in nothing that a wave could feel: at most in texts, view, units and `run`."""
    return old.scale == new.scale and all(getattr(old, part) == getattr(new, part) for part in _SETUP)


def same_experiment(old: Scene, new: Scene) -> bool:
    """Like `same_setup`, but they may also differ in names, locks, notes and the ranges of sliders."""

    def acting(scene: Scene) -> list[Any]:
        return [
            (element.model_copy(update=dict.fromkeys(_LABELS)), element.uses("t") and _values(scene))
            for element in scene.elements
            if element.enabled and type(element).build is not Element.build
        ]

    return same_stage(old, new) and old.physics == new.physics and acting(old) == acting(new)


def slider_moved(old: Scene, new: Scene) -> bool:
    """Whether a parameter of both has another value."""
    before, after = _values(old), _values(new)
    return any(after.get(name, value) != value for name, value in before.items())


def _values(scene: Scene) -> dict[str, float]:
    return parameter_values(scene.parameters)


def set_up_as(scene: Scene, other: Scene) -> Scene:
    """`scene` with all that a wave feels taken from `other`."""
    if same_setup(scene, other):
        return scene
    return other.model_copy(
        update={part: getattr(scene, part) for part in type(scene).model_fields if part not in _SETUP}
    )


def same_outcome(old: Scene, new: Scene) -> bool:
    """Whether two scenes run alike to the same end."""
    return old.run.cycles == new.run.cycles and same_setup(old, new)
