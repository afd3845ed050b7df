"""What two particles ask of a lattice: what each does alone, and what their meeting adds."""

import math
from contextlib import suppress

import numpy as np

from sca_desktop.lattice.inventory import inventory_of
from sca_desktop.lattice.pairs.interaction import has_pole
from sca_desktop.lattice.pairs.lines import line_scene
from sca_desktop.lattice.resolution import Demands, collision_demands, demands_of, moments_of
from sca_desktop.lattice.sources import launched_waves
from sca_desktop.lattice.spectra import WaveNumbers
from sca_desktop.scene import Reflectance, Scene, kinetic_term

_COARSER = 1.2
"""Than the accurate cell of a line. It halves the work, and transmissions stay within about 2.5%."""
_PLACES, _DISTANCES = 16, 8192
"""Every so many of a source's samples give the starting distance; and the distances that are looked at."""


def pair_demands(scene: Scene) -> Demands:
    """`demands_of` for a scene of two particles."""
    lines = line_scene(scene, 1), line_scene(scene, 2)
    first, second = map(_alone, lines)
    found = [first, second._replace(lightest=second.lightest * scene.physics.mass_ratio)]
    for moment in moments_of(scene):
        with suppress(ValueError):  # The real lattice reports a formula that fails.
            found += _meetings(moment, lines)
    numbers, thinnest, accurate, lightest, energies, depths = zip(*found, strict=True)
    # In a collision either may get the energy of both.
    energy = max(first.energy + second.energy, first.energy, second.energy, *filter(math.isfinite, energies))
    return Demands(max(numbers), min(thinnest), _COARSER * min(accurate), min(lightest), energy, max(depths))


def _alone(line: Scene) -> Demands:
    demands, inventory = demands_of(line), inventory_of(line)
    # A plane has no cells to spare for resonances that a lone splitter or mirror cannot have.
    plain = not (inventory.potentials or inventory.media) and len(inventory.sheets + inventory.mirrors) < 2
    # One that attracts is not calibrated.
    plain = plain and all(isinstance(one, Reflectance) or one > 0 for *_, one in inventory.sheets)
    return demands._replace(accurate_cell=math.inf) if plain else demands


def _strongest(line: Scene, particle: int) -> list[WaveNumbers]:
    waves = launched_waves(line)
    # A joint state gives a section along x1, and then one along x2.
    own = [
        wave
        for number, (index, wave) in enumerate(waves)
        if not getattr(line.elements[index], "is_joint", False)
        or (number > 0 and waves[number - 1][0] == index) == (particle == 2)
    ]
    return [
        one.numbers for one in sorted(own, key=lambda wave: -wave.weight)[:3] if one.weight and one.numbers
    ]


def _meetings(scene: Scene, lines: tuple[Scene, Scene]) -> list[Demands]:
    """The distance moves like one particle of the reduced mass, in the interaction as its potential."""
    if not (values := [value for _, value in inventory_of(scene).interactions]):
        return []
    (size,), ring = scene.grid.size, scene.grid.edge_per_axis == ("periodic",)
    farthest = size / 2 if ring else size
    r = farthest * ((np.arange(_DISTANCES) + 0.5) / _DISTANCES) ** 2
    potential = sum(np.broadcast_to(value((r,)), r.shape) for value in values) + np.zeros(len(r))
    rise = np.abs(potential - potential[-1])
    width = 2 * float(rise @ np.gradient(r)) / float(rise.max()) if rise.any() else math.inf
    found = [Demands(thinnest=width)]
    kinetics = [float(kinetic_term(line.physics.theta)) for line in lines]
    share = kinetics[1] / sum(kinetics)  # The first's, of the whole mass.
    both_ways = np.concatenate([-r[::-1], r])
    for one in _strongest(lines[0], 1):
        for other in _strongest(lines[1], 2):
            apart = np.abs(np.subtract.outer(one.at[0][::_PLACES], other.at[0][::_PLACES]))
            apart = np.minimum(apart, size - apart) if ring else apart
            weights = np.outer(one.weights[::_PLACES], other.weights[::_PLACES]) + 1e-300
            start = float(np.average(np.interp(apart, r, potential), weights=weights))
            spread = math.hypot((1 - share) * one.spread, share * other.spread)
            q = math.hypot((1 - share) * one.mean[0] - share * other.mean[0], spread)
            relative = collision_demands(
                q, spread, sum(kinetics), start, both_ways, np.concatenate([potential[::-1], potential])
            )
            whole = abs(one.mean[0] + other.mean[0])
            k = max(share, 1 - share) * whole + relative.wave_number
            found.append(relative._replace(wave_number=k))
    if any(map(has_pole, values)):  # No cell resolves its tip, and nothing tunnels through it.
        return [one._replace(thinnest=math.inf, accurate_cell=math.inf) for one in found]
    return found
