"""Whether a scene has a continuum, and how slowly a lattice may come near it."""

import math
from fractions import Fraction

import numpy as np
import shapely

from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.scene import Fault, Scene

_USUAL_SLOWEST = 1.0
"""The order at the end of a mirror, and at a step of mass that runs across the cells."""
_SLOWEST_OF_ALL = 0.2
_MOST_CORNERS, _MOST_PARTS = 64, 2000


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


def common_grain(scene: Scene) -> float:
    """The longest cell that fills the grid evenly and has every corner of a wall at its own; or 0.

    At a corner the error depends on where in its cell that lies, far more than along a face.
    """
    in_use = in_cells(scene)
    inventory = inventory_of(in_use)
    outlines = (region.outline() for _, region in inventory.walls)
    paths = [shapely.get_coordinates(outline).tolist() for outline in outlines if outline is not None]
    paths += [list(path) for _, path in inventory.mirrors] + [[center] for center, _ in inventory.flux_lines]
    corners = [
        in_use.scale.from_cells(tuple(point))
        for path in paths
        if len(path) <= _MOST_CORNERS
        for point in path
    ]
    grid, longest = scene.grid, max(scene.grid.size)
    low = grid.origin or (0.0 if scene.units.real else -0.5,) * grid.axes
    offsets = [[at - start for at, start in zip(point, low, strict=False)] for point in corners]
    inner = [one for one in offsets if all(0 < at < size for at, size in zip(one, grid.size, strict=False))]
    if grid.axes == 1 or not inner:
        return 0.0
    parts = 1
    for length in [*(size / 2 for size in grid.size), *(at for one in inner for at in one)]:
        share = Fraction(length / longest).limit_denominator(_MOST_PARTS)
        parts = math.lcm(parts, share.denominator)
        if abs(share - length / longest) > 1e-8 or parts > _MOST_PARTS:
            return 0.0
    return float(longest / parts)
