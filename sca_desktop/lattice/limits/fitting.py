"""Warnings about splitters, plates and absorbers that do not suit the wave that gets to them."""

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import group_velocity
from sca_desktop.lattice.limits.band import potentials_of
from sca_desktop.lattice.limits.cures import heeds_limits, length_text, rounded
from sca_desktop.lattice.limits.reach import Beam, Cells, Terrain
from sca_desktop.lattice.sources import measured_setting
from sca_desktop.scene import Cure, Fault

_DETUNED = 0.05
"""A wavelength that is off by this share moves a 50% splitter by 2.5 points."""
_MIXED = 1.5
"""Between wavelengths in this ratio, a 50% splitter is 10 points off for each."""
_MUCH_LOST = {1: 0.05, 2: 0.1, 3: 0.1}
_MOST_SLICES, _DEEP_ENOUGH = 100, 3.5


def fitting_warnings(terrains: list[Terrain]) -> Iterator[Fault]:
    """The `terrains` are those of one lattice: one for each spin that feels a potential of its own."""
    terrain = terrains[0]
    lattice, scene = terrain.lattice, terrain.lattice.scene
    if not heeds_limits(scene):
        return
    parts = lattice.parts
    tuned = [
        index
        for index, part in parts.items()
        if part.setting and part.potentials and getattr(scene.elements[index], "wavelength", 0) is None
    ]
    sinks = [index for index, part in parts.items() if part.dampings]
    others = terrain.spin or any(not parts[index].setting for index in potentials_of(lattice))
    mixed = len(set(measured_setting(scene).wavelengths)) > 1
    tuned = tuned if others or mixed or lattice.total.thetas or terrain.given is not None else []
    if not (tuned or sinks) or not (beams := [beam for one in terrains for beam in one.beams]):
        return
    for index in tuned:
        yield from _detuned(terrain, beams, index)
    for index in sinks:
        yield from _leaky(terrain, beams, index)


def _local_number(beam: Beam, cells: Any) -> float:
    """A beam's wave number in some cells."""
    terrain = beam.terrain
    potential, theta = float(np.median(terrain.ground[cells])), float(np.median(terrain.theta[cells]))
    start = beam.energy - beam.kinetic
    if abs(potential - start) < 1e-3 * beam.kinetic and math.isclose(theta, beam.theta):
        return beam.k
    return terrain.wave_number(beam.energy - potential, theta)


def _detuned(terrain: Terrain, beams: list[Beam], index: int) -> Iterator[Fault]:
    scene, part = terrain.lattice.scene, terrain.lattice.parts[index]
    assert part.setting
    cells: Cells = terrain.laid(part.potentials) != 0
    if not cells.any():
        return
    changes = (abs(_local_number(beam, cells) - beam.k) - _DETUNED * beam.k for beam in beams)
    sent = [beam.k for beam in beams]
    if terrain.given is None and max(changes) <= 0 and max(sent) <= (1 + 2 * _DETUNED) * min(sent):
        return
    arriving = [(beam, met) for beam in beams if (met := cells & beam.reach).any()]
    numbers = [(k, beam.weight) for beam, met in arriving if (k := _local_number(beam, met))]
    if not numbers:
        return
    strong = [k for k, weight in numbers if weight > 0.1 * max(weight for _, weight in numbers)]
    if strong and max(strong) > _MIXED * min(strong):
        short, long = (length_text(scene, math.tau / pick(strong)) for pick in (max, min))
        cause = (
            f"is right for one wavelength, but waves of {short} and {long} reach it; set the one that counts"
        )
        yield Fault(("elements", index, "wavelength"), cause)
        return
    wavelength = math.tau * sum(weight for _, weight in numbers) / sum(k * weight for k, weight in numbers)
    if abs(part.setting.wavelength / wavelength - 1) > _DETUNED and wavelength > 4:
        place = "elements", index, "wavelength"
        cause = (
            f"follows the sources' {length_text(scene, part.setting.wavelength)}, "
            f"but the wave is {length_text(scene, wavelength)} long here"
        )
        yield Fault(
            place, cause, Cure("Fit it to the wave here", ((place, rounded(wavelength * scene.scale.cell)),))
        )


def _leaky(terrain: Terrain, beams: list[Beam], index: int) -> Iterator[Fault]:
    lattice, axes = terrain.lattice, len(terrain.size)
    scene, part = lattice.scene, lattice.parts[index]
    patch, counts = part.dampings[0], bool(part.instruments)
    window = [
        range(size)[one] if isinstance(one, slice) else None
        for one, size in zip(patch.index, lattice.domain.shape, strict=True)
    ]
    if None in window or not np.max(patch.values) > 0:
        return
    block = np.broadcast_to(patch.values, [len(run or ()) for run in window])
    deepest = np.argwhere(block == block.max())
    middle = deepest[len(deepest) // 2]
    firsts = [run.start - m for run, m in zip(window, lattice.domain.margins[::-1], strict=True) if run]
    cell = tuple(
        min(max(first + at, 0), n - 1)
        for first, at, n in zip(firsts, middle, terrain.size[::-1], strict=True)
    )
    sections = []
    for axis in range(axes):
        dimension = axes - 1 - axis
        line = block[(*middle[:dimension], slice(None), *middle[dimension + 1 :])]
        at = int(middle[dimension])
        if lattice.domain.periodic[axis] and len(line) == terrain.size[axis] and not line.all():
            turn = int(np.argmin(line))  # so that the section does not lie across the seam
            line, at = np.roll(line, -turn), (at - turn) % len(line)
        gaps = np.flatnonzero(line == 0)
        low = int(gaps[gaps < at].max(initial=-1)) + 1
        high = int(gaps[gaps > at].min(initial=len(line)))
        span = max(firsts[dimension] + low, 0), min(firsts[dimension] + high, terrain.size[axis])
        if span[1] - span[0] < terrain.size[axis]:
            sections.append((float(line[low:high].sum()), axis, line[low:high], span))
    if not sections:
        return  # It fills the grid, and has no rim.
    _, axis, line, (low, high) = min(sections, key=lambda section: section[:2])
    edge, theta = lattice.domain.edges[axis], float(terrain.theta[cell])
    at_edge = (low == 0 or high == terrain.size[axis]) and edge != "periodic"
    line = line[::-1] if low == 0 else line
    for beam in beams:
        if not 0 < (k := _local_number(beam, cell)) <= math.pi / 2:
            continue
        if (speed := group_velocity(k, theta, terrain.order)) <= 0:
            continue
        returned, passed = _scattered(line, k, speed, at_edge and edge == "wall")
        thin = len(line) < (1.5 if at_edge else 3) * math.tau / k
        # A weak absorber is meant to let some through, and an open edge takes what passes.
        if not counts and (line.max() < 0.1 * speed * k or not thin):
            returned, passed = _scattered(line, k, speed, False, endless=True)[0], 0.0
        passed *= counts or not at_edge
        if (
            returned + passed <= _MUCH_LOST[axes]
            or not (beam.reach & (terrain.laid(part.dampings) > 0)).any()
        ):
            continue
        wavelength = math.tau / k
        losses = [
            f"{verb} about {share:.0%}"
            for verb, share in (("reflects", returned), ("misses", passed))
            if share > 0.02
        ]
        cause = f"{' and '.join(losses)} of a wave of {length_text(scene, wavelength)}"
        if thin:
            cause = f"is too thin: it {cause}; {length_text(scene, 3 * wavelength)} would do"
            behind = float(beam.cells[axes - 1 - axis].mean()) < (low + high) / 2
            yield Fault(
                ("elements", index, "shape"), cause, _deeper(terrain, index, axis, wavelength, behind)
            )
        elif counts:
            yield Fault(("elements", index), f"is fitted to the sources' wave, and {cause}, as it is here")
        else:
            place = "elements", index, "strength"
            gentle = rounded(min(speed * k / 2, 16 * speed / len(line)) / scene.scale.time_step, 2)
            yield Fault(place, f"is too strong: it {cause}", Cure("Weaken it", ((place, gentle),)))
        return


def _scattered(
    damping: NDArray[np.float64], k: float, speed: float, walled: bool, endless: bool = False
) -> tuple[float, float]:
    """The shares of a plane wave that a slab with this damping returns and passes, head on."""
    slices = [
        (float(part.mean()), len(part)) for part in np.array_split(damping, min(len(damping), _MOST_SLICES))
    ]
    psi, slope, growth = (0j, 1 + 0j, 0.0) if walled else (1 + 0j, 1j * k, 0.0)
    if endless:
        slope = 1j * cmath.sqrt(k * k + 2j * k * slices[-1][0] / speed)
    for rate, width in reversed(slices):
        q = cmath.sqrt(k * k + 2j * k * rate / speed)
        angle = q * min(width, 30 / (q.imag or 1e-30))
        cosine, sine = cmath.cos(angle), cmath.sin(angle)
        psi, slope = psi * cosine - slope * sine / q, slope * cosine + psi * q * sine
        size = abs(psi) + abs(slope)
        psi, slope, growth = psi / size, slope / size, growth + math.log(size)
    arriving, returning = abs(psi + slope / (1j * k)) / 2, abs(psi - slope / (1j * k)) / 2
    return (returning / arriving) ** 2, 0.0 if walled else math.exp(-2 * growth) / arriving**2


def _deeper(terrain: Terrain, index: int, axis: int, wavelength: float, upward: bool) -> Cure | None:
    """An upright rectangle made deep enough, with its face to the source kept, if the grid has room."""
    scene = terrain.lattice.scene
    shape, written = (getattr(one.elements[index], "shape", None) for one in (scene, scene.original))
    if not (shape and written and shape.type == "rectangle" and not getattr(shape, "angle", 0)) or list(
        shape.leaves()
    ):
        return None
    if axis >= len(shape.size):
        return None
    depth, sign, cell = _DEEP_ENOUGH * wavelength, 1 if upward else -1, scene.scale.cell
    face = shape.center[axis] - sign * shape.size[axis] / 2
    if not -0.5 <= face + sign * depth / 2 <= terrain.size[axis] - 0.5:
        return None
    size = rounded(depth * cell, 2)
    center = rounded(written.center[axis] + sign * (size - written.size[axis]) / 2, 10)
    place = "elements", index, "shape"
    return Cure("Make it deeper", (((*place, "size", axis), size), ((*place, "center", axis), center)))
