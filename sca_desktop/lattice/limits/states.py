"""Warnings about initial states, from their waves sampled between the cells and beyond the grid."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sca_desktop.lattice.limits.cures import cells_text, enlarged, finer_cells, heeds_limits, length_text
from sca_desktop.lattice.sources import LaunchedWave, launched_waves
from sca_desktop.lattice.spectra import sample_points, shifted, tail_start, values_of
from sca_desktop.scene import COORDINATES, Coordinates, Cure, Fault, Place, Scene, formula_of, substituted

_MUCH_IN_THE_TAILS, _MUCH_BETWEEN_CELLS, _MUCH_OFF_THE_GRID = 0.025, 0.3, 0.1
_LARGE_JUMP = 0.15
"""At a periodic seam, as a share of the largest |ψ|."""
_GRIDS_BEYOND = 4
_LINE_SAMPLES = {1: 16384, 2: 2048, 3: 512}
_CROSS_SAMPLES = {1: 1, 2: 24, 3: 8}


def state_warnings(scene: Scene, magnetic: bool) -> Iterator[Fault]:
    """What is wrong with the initial states of a scene in cells, beyond what their elements know."""
    if scene.physics.rule == "paper" or scene.physics.coin:
        return
    for index, wave in launched_waves(scene):
        if not (wave.wave and wave.weight) or wave.gauged:
            continue
        element = scene.elements[index]
        field = next((name for name in ("formula", "sigma") if hasattr(element, name)), None)
        place: Place = ("elements", index, *((field,) if field else ()))
        overhangs = () if wave.k else _overhangs(wave, tuple(scene.grid.edge_per_axis), scene.physics.exact)
        if (share := 1 - math.prod(one.kept for one in overhangs)) > _MUCH_OFF_THE_GRID:
            amount = "nearly all" if share > 0.99 else f"{share:.0%}"
            cause = f"{amount} of this wave lies off the grid, and the rest is scaled up to 1"
            yield Fault(place, cause, _onto_the_grid(scene, index, overhangs))
            continue
        if heeds_limits(scene) and (cause := _too_fine(scene, wave)):
            yield Fault(place, cause, finer_cells(scene, 4))
        rings = [axis for axis, edge in enumerate(scene.grid.edge_per_axis) if edge == "periodic"]
        rings = [axis for axis in rings if axis >= len(wave.center or ()) and not magnetic]
        if misfits := [axis for axis in rings if _jump_at_the_seam(wave, axis) > _LARGE_JUMP]:
            names = " and ".join(COORDINATES[axis] for axis in misfits)
            cause = (
                f"does not fit the periodic grid along {names}: it jumps at the seam, which sends out ripples"
            )
            yield Fault(place, cause, _fitting(scene, index, wave, rings))


def _too_fine(scene: Scene, wave: LaunchedWave) -> str:
    sigmas = getattr(getattr(wave.wave, "__self__", None), "sigmas", None)
    if wave.k is not None and max(map(abs, wave.k)) > math.pi / 2 + 1e-9:
        return ""  # Its element says so.
    if wave.k is not None:  # A Gaussian, which is dragged often, needs no transform.
        pairs = zip(map(abs, wave.k), sigmas or (), strict=False)
        tails = max(
            (
                sum(math.erfc(sigma * (tail_start(k) + side * k)) for side in (-1, 1)) / 2
                for k, sigma in pairs
            ),
            default=0.0,
        )
    elif wave.numbers and wave.spectrum:
        if (k := max(wave.numbers.along)) > 1.02 * math.pi / 2:
            return (
                f"aliases: it varies like a wave of {length_text(scene, math.tau / k)}, too fast for "
                f"{cells_text(scene)}, so it moves at the wrong speed and may go backwards"
            )
        tails = wave.spectrum.too_short
        if tails <= _MUCH_IN_THE_TAILS and wave.spectrum.between_cells > _MUCH_BETWEEN_CELLS:
            return f"varies between {cells_text(scene)}, which see only a part of it"
    else:
        return ""
    if tails <= _MUCH_IN_THE_TAILS:
        return ""
    cause = f"aliases: it is so narrow or sharp that {tails:.0%} of it is in waves too short"
    return f"{cause} for {cells_text(scene)}"


def _across(wave: LaunchedWave) -> Coordinates:
    """A few points over the part of the grid where a wave is."""
    spans = [(float(axis.min()), float(axis.max())) for axis in wave.numbers.at] if wave.numbers else None
    box = tuple(spans or [(-0.5, size - 0.5) for size in wave.size])
    return sample_points(box, _CROSS_SAMPLES[len(box)])


class _Overhang(NamedTuple):
    """How a wave lies along an axis on which it leaves the grid."""

    axis: int
    kept: float
    """The share that is on the grid."""
    span: tuple[float, float] | None
    """Where nearly all of it is, if that is known."""


@lru_cache(maxsize=64)
def _overhangs(wave: LaunchedWave, edges: tuple[str, ...], wraps: bool) -> tuple[_Overhang, ...]:
    """Where a wave that dies away on both sides leaves the grid. An endless one does so nowhere."""
    assert wave.wave
    found, across = [], _across(wave)
    for axis, (size, edge) in enumerate(zip(wave.size, edges, strict=True)):
        if edge == "periodic" and (
            (wraps and axis < len(wave.center or ())) or _jump_at_the_seam(wave, axis) <= _LARGE_JUMP
        ):
            continue
        line = sample_points(
            ((-_GRIDS_BEYOND * size, (_GRIDS_BEYOND + 1) * size),), _LINE_SAMPLES[len(across)]
        )[0]
        with suppress(ValueError):  # A formula needs no value off the grid.
            sizes = np.abs(
                values_of(wave.wave, (*across[:axis], line.reshape(-1, *(1,) * axis), *across[axis + 1 :]))
            )
            sizes = np.moveaxis(sizes, -1 - axis, 0).reshape(len(line), -1)
            inside = np.flatnonzero((line > -0.5) & (line < size - 0.5))
            if not (largest := sizes[inside].max()) > 0:
                continue
            density = ((sizes / sizes.max()) ** 2).sum(axis=1)
            # An odd wave that is 0 at a wall is meant to be cut there.
            cut = edge == "absorbing" or sizes[inside[[0, -1]]].max() > 0.3 * largest
            ends = max(density[:20].max(), density[-20:].max()) < 1e-4 * density.max()
            kept = float(density[inside].sum() / density.sum())
            if cut and kept < 0.99 and (ends or largest < 1e-6 * min(sizes.max(), 1)):
                low, high = np.interp([2e-4, 1 - 2e-4], np.cumsum(density) / density.sum(), line)
                found.append(_Overhang(axis, kept, (float(low), float(high)) if ends else None))
    return tuple(found)


def _onto_the_grid(scene: Scene, index: int, overhangs: tuple[_Overhang, ...]) -> Cure | None:
    """A wave moved onto the grid or, if it is too wide for that, a larger grid."""
    spans = {one.axis: one.span for one in overhangs if one.span}
    if len(spans) < len(overhangs):
        return None
    size, cell, element = scene.grid.size, scene.scale.cell, scene.original.elements[index]
    if any(high - low > size[axis] for axis, (low, high) in spans.items()):
        reach = max(abs((at + 0.5) / size[axis] - 0.5) for axis, span in spans.items() for at in span)
        return enlarged(scene, spans, math.ceil(2 * reach))
    shifts = {
        axis: round(cell * max(-0.5 - low, min(size[axis] - 0.5 - high, 0)), -math.floor(math.log10(cell)))
        for axis, (low, high) in spans.items()
    }
    if formula := formula_of(getattr(element, "formula", None)):
        text = formula.text
        for axis, by in shifts.items():
            text = substituted(text, name := COORDINATES[axis], f"({name} {'+-'[by > 0]} {abs(by):.12g})")
        return Cure("Move it onto the grid", ((("elements", index, "formula"), text),))
    center = [round(at + shifts.get(axis, 0), 12) for axis, at in enumerate(element.pivot() or ())]
    return Cure("Move it onto the grid", ((("elements", index, "center"), center),)) if center else None


@lru_cache(maxsize=64)
def _jump_at_the_seam(wave: LaunchedWave, axis: int) -> float:
    assert wave.wave
    across, size = _across(wave), wave.size[axis]
    seam = (*across[:axis], np.full((1,) * (axis + 1), -0.499999), *across[axis + 1 :])
    with suppress(ValueError):
        first, last = (values_of(wave.wave, shifted(seam, axis, step)) for step in (0, size - 2e-6))
        peak = np.abs(values_of(wave.wave, wave.numbers.at)).max() if wave.numbers else 0.0
        return float(np.abs(last - first).max() / peak) if peak else 0.0
    return 0.0


def _fitting(scene: Scene, index: int, wave: LaunchedWave, rings: list[int]) -> Cure | None:
    if wave.k is None:
        return None
    turns = [math.tau / size for size in wave.size]
    k = [round(k / turns[axis]) * turns[axis] if axis in rings else k for axis, k in enumerate(wave.k)]
    written = [float(f"{part / scene.scale.cell:.12g}") + 0.0 for part in k]
    return Cure("Use the nearest wave that fits", ((("elements", index, "k"), written),))
