"""The panels that show a scene."""

import math
from dataclasses import replace

from sca_desktop.render.frame import JOINT_AXES, Panel, PanelExtent, Plane
from sca_desktop.scene import COORDINATES, Point, Scene, Unit, unit_of

CURVE_REACH = 1.5
"""How far a panel of curves reaches above and below its axis; a packet starts about 1 high."""

DENSITY_DEPTH = 0.7
"""How far the line of two particles reaches below its axis, where no density is."""
_SLICE_AXES = ((0, 1), (0, 2), (1, 2))


def panels_of(scene: Scene, cycle: int = 0) -> tuple[Panel, ...]:
    """The panels that show a scene, in order.

    `cycle` matters only to the space-time diagram, whose height doubles when a run outgrows it.
    """
    size, view = scene.grid.size, scene.view
    momentum = view.mode == "momentum"
    if len(size) == 1:
        right = size[0] - 0.5
        curves = Panel(
            "curves", "", (-0.5, -CURVE_REACH, right, CURVE_REACH), ("x", "ψ, scaled"), Plane((0.0,), (0,))
        )
        if scene.physics.particles == 2:
            return _of_two(curves, size[0], momentum)
        if momentum:
            return curves, Panel(
                "curves", "Momentum", (-math.pi, 0, math.pi, CURVE_REACH), ("k", "|ψ(k)|², scaled"), None
            )
        return curves, Panel("spacetime", "", (-0.5, 0, right, _span(scene, cycle)), ("x", "cycle"), None)
    if len(size) == 2:
        title = "Position" if momentum else ""
        grid = Panel("grid", title, _extent(size, (0, 1)), ("x", "y"), Plane((0.0, 0.0), (0, 1)))
        return (grid, _zone(size, (0, 1))) if momentum else (grid,)
    through = slice_point(scene)
    slices = tuple(_slice(scene, through, axes) for axes in _SLICE_AXES)
    axes = _SLICE_AXES[2 - summed_axis(scene)]
    if momentum:
        return *slices, _zone(size, axes)
    if view.projection == "none":
        return slices
    if view.is_solid:
        side = float(max(size))
        if view.fill:
            return (Panel("volume", "", (0.0, 0.0, 1.25 * side, side), ("", ""), None),)
        return *slices, Panel("volume", view.projection.capitalize(), (0.0, 0.0, side, side), ("", ""), None)
    return *slices, Panel(
        "projection", f"Sum along {view.projection}", _extent(size, axes), _names(axes), None
    )


def axis_of(scene: Scene, name: str) -> tuple[str, Unit]:
    """The label and the unit of a panel's axis. A curve's height has a factor of 0, and so no ticks."""
    if name == "cycle":
        time = unit_of(scene, "cycles")
        return time.labelled("time") if time.physical else name, time
    if name in JOINT_AXES:
        return (unit := unit_of(scene, "cells", 0)).labelled(name), unit
    if name in COORDINATES or name.startswith("k"):
        unit = (
            unit_of(scene, "cells", COORDINATES.index(name))
            if name in COORDINATES
            else unit_of(scene, "rad/cell")
        )
        return unit.labelled(name), unit
    return name, Unit("", "", 0.0)


def slice_point(scene: Scene) -> Point:
    """The cell that the slices of a 3D scene share."""
    given = scene.view.slices or ()
    return tuple(
        float(min(max(round(given[axis]), 0), size - 1) if axis < len(given) else size // 2)
        for axis, size in enumerate(scene.grid.size)
    )


def summed_axis(scene: Scene) -> int:
    """The axis along which the fourth panel of a 3D scene looks."""
    return {"x": 0, "y": 1}.get(scene.view.projection, 2)


def _of_two(line: Panel, cells: int, momentum: bool) -> tuple[Panel, Panel]:
    """The line with each particle's density, over their joint picture. Both have the first's place as u."""
    extent = line.extent[0], -DENSITY_DEPTH, *line.extent[2:]
    line, plane = replace(line, extent=extent, labels=("x", "density, scaled")), (cells, cells)
    if momentum:
        return line, replace(_zone(plane, (0, 1)), kind="joint", labels=("k₁", "k₂"))
    return replace(line, shares_axis=True), Panel("joint", "", _extent(plane, (0, 1)), JOINT_AXES, None)


def _span(scene: Scene, cycle: int) -> int:
    span = max(scene.run.cycles, 1)
    # A run may end up to a frame past its length.
    while span + scene.run.cycles_per_frame < cycle:
        span *= 2
    return span


def _extent(size: tuple[int, ...], axes: tuple[int, int]) -> PanelExtent:
    return -0.5, -0.5, size[axes[0]] - 0.5, size[axes[1]] - 0.5


def _names(axes: tuple[int, int], prefix: str = "") -> tuple[str, str]:
    return prefix + COORDINATES[axes[0]], prefix + COORDINATES[axes[1]]


def _slice(scene: Scene, through: Point, axes: tuple[int, int]) -> Panel:
    size, across = scene.grid.size, 3 - sum(axes)
    unit = unit_of(scene, "cells", across)
    place = unit.format(through[across], 3) if scene.units.real else f"{through[across]:.0f}"
    title = f"{COORDINATES[across]} = {place}"
    return Panel("slice", title, _extent(size, axes), _names(axes), Plane(through, axes))


def _zone(size: tuple[int, ...], axes: tuple[int, int]) -> Panel:
    """The Brillouin zone, with each pixel centred on its wave vector."""
    left, bottom = (-2 * math.pi * (size[axis] // 2 + 0.5) / size[axis] for axis in axes)
    extent = left, bottom, left + 2 * math.pi, bottom + 2 * math.pi
    return Panel("momentum", "Momentum", extent, _names(axes, "k"), None)
