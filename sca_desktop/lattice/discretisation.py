"""The choice of cell and step for a scene in real units, and of finer ones for any scene."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.pairs.demands import pair_demands
from sca_desktop.lattice.resolution import Demands, demands_of
from sca_desktop.scene import (
    AS_WRITTEN,
    COORDINATES,
    Cure,
    Fault,
    Scale,
    Scene,
    SceneError,
    kinetic_term,
    scope_at,
    unit_of,
)

USUAL_THETA, LARGEST_THETA = math.pi / 24, math.pi / 8
_NOMINAL_CELLS = 1 << 16
_MOST_CYCLES = 10**12
_FITS = 1e-9

# By the number of axes:
_CELLS_PER_WAVE = {1: 30, 2: 16, 3: 12}
_FEWEST_PER_WAVE = {1: 12, 2: 10, 3: 8}
"""Below this the product gives up staying live, and says so of a cell that the user chose."""
_MOST_PER_WAVE = {1: 150, 2: 30, 3: 16}
"""A scene that costs next to nothing gets this many."""
_CELLS_ACROSS = {1: 1000, 2: 200, 3: 48}
_FEWEST_ACROSS = {1: 100, 2: 64, 3: 24}
_CELLS_PER_FEATURE = {1: 2, 2: 4, 3: 3}
_LIVE_CELLS = {1: 200_000, 2: 300_000, 3: 900_000}
_MOST_CELLS = 16_000_000
_LIVE_WORK = {1: 1e11, 2: 3e9, 3: 3e9}
_LIVE_FOR_PAIRS = 1_000_000, 1e10
"""Cells and work. Two particles are on a line, of which more accuracy is expected than of a plane."""
_FREE_WORK, _HOURS_OF_WORK = 4e8, 2e12
"""In cells × cycles."""
_RUNG = 2**0.25
"""Chosen cells differ by this factor, so that most edits leave the lattice as it is."""


def in_cells(scene: Scene) -> Scene:
    """The scene as the lattice sees it, with every number in cells and cycles. Most lattice scenes are so."""
    return scene if scene.is_in_cells else scene.on_scale(scale_for(scene))


def edited_in_cells(before: Scene, edited: Scene, *, may_restart: bool = False) -> Scene:
    """An edited scene in cells: on the lattice that it was on `before`, if that still serves.

    If the run `may_restart`, a lattice that is needlessly fine, or that misses the run's end, does not serve.
    """
    new, old = in_cells(edited), before.original
    if new is edited or not before.scale.scaled or edited.scale.scaled:
        return new
    method = (old.grid, old.units, old.physics) == (edited.grid, edited.units, edited.physics)
    serves = before.scale.cell <= _RUNG**2 * new.scale.cell and before.scale.theta <= _RUNG * new.scale.theta
    if may_restart:
        thrifty = new.scale.time_step <= 1.01 * _RUNG**2 * before.scale.time_step
        close = before.scale.cell <= 1.01 * _RUNG * new.scale.cell
        serves = serves and thrifty and close and old.run.length == edited.run.length
    kept = replace(
        before.scale, shortest_wavelength=new.scale.shortest_wavelength, warnings=new.scale.warnings
    )
    return edited.on_scale(kept) if method and serves else new


def coordinates_of(scene: Scene) -> tuple[NDArray[np.float64], ...]:
    """The centres of the cells of a scene in cells, in its original's units: an array per axis, x first."""
    centres = scene.scale.from_cells(tuple(np.arange(size, dtype=float) for size in scene.grid.size))
    return centres * scene.physics.particles


def stepped_size(scene: Scene) -> tuple[int, ...]:
    """The extent of ψ along each of its axes: that of the grid, or for two particles along x1 and x2."""
    return scene.grid.size * scene.physics.particles


def scale_for(scene: Scene) -> Scale:
    """The lattice that the product chooses for a scene, within the bounds that the scene sets."""
    if not scene.units.real:
        return replace(AS_WRITTEN, kinetic=float(scene.physics.theta))
    demands = scene_demands(scene)
    cell = scene.grid.cell or _chosen_cell(scene, demands)
    scale = scale_with(scene, cell, scene.physics.theta, demands=demands)
    return replace(scale, warnings=(*scale.warnings, *_warnings(scene, scale, demands)))


def scene_demands(scene: Scene) -> Demands:
    """What a scene asks of a lattice, in its own units. Energies are given as frequencies."""
    nominal = _fitted(scene, max(scene.grid.size) / _NOMINAL_CELLS, kinetic_term(USUAL_THETA), 0.0)
    cell, step = nominal.cell, nominal.time_step
    found = (pair_demands if scene.physics.particles == 2 else demands_of)(scene.on_scale(nominal))
    lengths = found.thinnest * cell, found.accurate_cell * cell
    return Demands(
        found.wave_number / cell, *lengths, found.lightest, found.energy / step, found.depth / step
    )


def scale_with(
    scene: Scene,
    cell: float,
    theta: float | None = None,
    *,
    time: float | None = None,
    demands: Demands | None = None,
) -> Scale:
    """The lattice for a scene in any units with at most this `cell` and θ, for use with `Scene.on_scale`.

    It tends to Schrödinger's equation as the cell shrinks, and an even number of its cycles makes `time`,
    which is the scene's unless it is given.
    """
    demands = demands or scene_demands(scene)
    kinetic = kinetic_term(min(theta or USUAL_THETA, LARGEST_THETA)) * demands.lightest
    # A well that is too narrow for the cells must still not turn the phase by more than a radian a cycle.
    kinetic = min(kinetic, _kinetic(scene) / (demands.depth * cell**2 or 1e-300))
    scale = _fitted(scene, cell, float(kinetic), scene.run.length if time is None else time)
    room = 0.9 * (math.pi - 4 * len(stepped_size(scene)) * min(theta or USUAL_THETA, LARGEST_THETA))
    return replace(
        scale,
        highest_potential=demands.energy * scale.time_step + max(room, 0.5),
        shortest_wavelength=math.tau / demands.wave_number if demands.wave_number else None,
    )


def _kinetic(scene: Scene) -> float:
    """ħ/2m."""
    return scope_at(scene).kinetic


def _fitted(scene: Scene, cell: float, kinetic: float, time: float) -> Scale:
    """The scale whose cells fit the grid, and whose cycles the time, with ω/k² at most `kinetic`."""
    grid, units = scene.grid, scene.units
    cell, warnings = _fitting_cell(scene, cell)
    size = tuple(
        max(2 * round(extent / cell / 2), 2) if edge == "periodic" else max(round(extent / cell), 1)
        for extent, edge in zip(grid.size, grid.edge_per_axis, strict=True)
    )
    gaps = tuple(
        0.5 if edge == "periodic" else round((extent / cell - cells + 1) / 2, 9)
        for extent, cells, edge in zip(grid.size, size, grid.edge_per_axis, strict=True)
    )
    corner = grid.origin or (0.0 if units.real else -0.5,) * grid.axes
    step = kinetic * cell**2 / _kinetic(scene)
    if time / step > _MOST_CYCLES:
        cause = f"would take {time / step:.1g} cycles on cells that suit this scene; shorten it"
        raise SceneError([Fault(("run", "time"), cause)])
    return Scale(
        size,
        cell,
        time / (2 * math.ceil(time / step / 2 - _FITS)) if time > _FITS * step * 4 else step,
        tuple(low + gap * cell for low, gap in zip(corner, gaps, strict=True)),
        gaps,
        units.hbar,
        _kinetic(scene),
        units.felt_flux_quantum(scene.physics.spin),
        warnings=warnings,
    )


def _fitting_cell(scene: Scene, bound: float) -> tuple[float, tuple[Fault, ...]]:
    """The largest cell within `bound` of which an even number fills each axis, or at least each ring."""
    grid = scene.grid
    rings = [extent for extent, edge in zip(grid.size, grid.edge_per_axis, strict=True) if edge == "periodic"]
    lead = min(rings) if rings else max(grid.size)
    fewest = max(2 * math.ceil(lead / min(bound, min(grid.size)) / 2 - _FITS), 2)

    def misfit(count: int, extents: Sequence[float]) -> float:
        halves = [extent / lead * count / 2 for extent in extents]
        return max((abs(half - round(half)) / half for half in halves), default=0.0)

    for extents, reach in (list(grid.size), 1.1), (rings, 1.5):
        counts = range(fewest, min(max(int(reach * fewest), fewest + 4), fewest + 4000) + 1, 2)
        if fitting := next((count for count in counts if misfit(count, extents) < _FITS), None):
            return lead / fitting, ()
    cell = lead / min(counts, key=lambda count: misfit(count, rings))
    return cell, tuple(
        Fault(
            ("grid", "size", axis),
            f"no cell fits every periodic axis; {COORDINATES[axis]} gets the nearest size, {near:.9g}",
        )
        for axis, (extent, edge) in enumerate(zip(grid.size, grid.edge_per_axis, strict=True))
        if edge == "periodic" and abs((near := 2 * round(extent / cell / 2) * cell) / extent - 1) > _FITS
    )


def _needed_cell(demands: Demands, axes: int) -> float:
    wavelength = math.tau / (demands.wave_number or 1e-300)
    return min(wavelength / _CELLS_PER_WAVE[axes], demands.accurate_cell)


def _chosen_cell(scene: Scene, demands: Demands) -> float:
    """Fine enough for the scene's waves and features, and beyond that as fine as stays live."""
    size = stepped_size(scene)
    axes, longest, volume = len(size), max(size), math.prod(size)
    wavelength = math.tau / (demands.wave_number or 1e-300)
    area_cycles = scene.run.length * _kinetic(scene) / demands.lightest / kinetic_term(USUAL_THETA)

    def cell_for(cells: float, work: float) -> float:
        return float(max((volume / cells) ** (1 / axes), (volume * area_cycles / work) ** (1 / (axes + 2))))

    across = volume ** (1 / axes) / _CELLS_ACROSS[axes]
    feature = demands.thinnest / _CELLS_PER_FEATURE[axes]
    # In 1D a thin potential is averaged well, and a thin wall stands where it is drawn.
    feature = max(feature, min(wavelength / _MOST_PER_WAVE[1], across / 8)) if axes == 1 else feature
    needed = min(_needed_cell(demands, axes), feature, longest / _FEWEST_ACROSS[axes])
    free = max(min(wavelength / _MOST_PER_WAVE[axes], across), cell_for(_LIVE_CELLS[axes], _FREE_WORK))
    live = _LIVE_FOR_PAIRS if scene.physics.particles == 2 else (_LIVE_CELLS[axes], _LIVE_WORK[axes])
    cell = max(min(needed, free), cell_for(*live))
    coarsest = min(wavelength / _FEWEST_PER_WAVE[axes], longest / _FEWEST_ACROSS[axes])
    cell = max(min(cell, coarsest), cell_for(_MOST_CELLS, math.inf))
    return float(longest / round(_RUNG ** math.ceil(math.log(longest / cell, _RUNG) - _FITS)))


def _warnings(scene: Scene, scale: Scale, demands: Demands) -> list[Fault]:
    axes, length, found = len(stepped_size(scene)), unit_of(scene, "cells"), []
    wavelength, needed = scale.shortest_wavelength or math.inf, _needed_cell(demands, axes)
    wanted = 1.25 * needed if axes == 1 else 1.01 * wavelength / _FEWEST_PER_WAVE[axes]
    if scene.physics.particles == 2:
        wanted = min(wanted, 1.15 * demands.accurate_cell)
    if scale.cell > wanted:
        cause = (
            f"cells of {length.format(scale.cell, 3)} are coarse for waves as short as "
            f"{length.format(wavelength, 3)}, so results may be off by more than 3%; "
            f"{length.format(wanted / 1.25, 2)} would do, or ask for the continuum's value"
        )
        finer = ((("grid", "cell"), float(f"{wanted / 1.25:.2g}")),)
        found.append(Fault(("grid", "cell"), cause, Cure("Use finer cells", finer)))
    cells, cycles = math.prod(scale.size) ** scene.physics.particles, scene.run.length / scale.time_step
    if cells * cycles > _HOURS_OF_WORK:
        cause = f"takes {cycles:.1g} cycles of {cells:,} cells, which is an hour or more of work"
        found.append(Fault(("run", "time"), cause))
    return found
