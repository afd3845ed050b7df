"""Whether a scene has a continuum, and how slowly a lattice may come near it."""

import math

import numpy as np

from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.scene import Fault, Scene

_USUAL_SLOWEST = 1.0
"""The order at the end of a mirror, and at a step of mass that runs across the cells."""
_SLOWEST_OF_ALL = 0.2


def continuum_faults(scene: Scene) -> list[Fault]:
    """What in a scene is about the lattice itself, so that it has no continuum. Most scenes have none."""
    physics, cause = scene.physics, "is about the lattice itself, and has no continuum value"
    settings = {
        "rule": "the paper rule" * (physics.rule == "paper"),
        "coin": "a coin" * (physics.coin is not None),
        "discrete": "a discrete scene" * physics.discrete,
    }
    faults = [Fault(("physics", name), f"{what} {cause}") for name, what in settings.items() if what]
    return faults + [
        Fault(("elements", index), f"a {element.type} {cause}")
        for index, element in enumerate(scene.elements)
        if element.enabled and element.of_the_lattice
    ]


def slowest_order(scene: Scene) -> float:
    """The lowest power of the cell in the error. At a bare line of α quanta ψ goes as r^α: 2α."""
    inventory, orders = inventory_of(in_cells(scene)), [_USUAL_SLOWEST]
    for center, flux in inventory.flux_lines:
        at = tuple(map(np.asarray, (*center, *(size / 2 for size in inventory.setting.size[2:]))))
        if not any(region.contains(at) for _, region in inventory.walls) and math.isfinite(flux):
            orders.append(2 * abs(math.remainder(flux, 1)) or _USUAL_SLOWEST)
    return max(min(orders), _SLOWEST_OF_ALL)
