"""Whole scenes, drawn at random, do the same when they are mirrored, turned, shifted or reordered.

On a grid of even size a mirror, or a shift by an even number, keeps each bond in its layer. A quarter turn
swaps the order of the axes and an odd shift that of the layers, which shows at the order of θ. The
points that sample a shape's share of a cell have no mirror symmetry, which shows less.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
import pytest

from sca_desktop import Scene, Simulation

SIZE, CYCLES = 64, 200
SAMPLED, STAGGERED = 5e-3, 0.03
MIDDLE = (SIZE - 1) / 2 * (1 + 1j)
SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 30))]


@dataclass(frozen=True)
class Motion:
    """Of the plane, about the grid's middle: a mirror in y if `flips`, then a `turn`, then a `shift`."""

    turn: complex = 1
    flips: bool = False
    shift: complex = 0

    def vector(self, z):
        return self.turn * (z.conjugate() if self.flips else z)

    def point(self, z):
        moved = self.vector(z) + MIDDLE + self.shift
        return [moved.real, moved.imag]

    def angle(self, z):
        return math.degrees(cmath.phase(self.vector(z)))

    def undo(self, picture):
        y, x = np.indices(picture.shape)
        columns, rows = self.point(x + 1j * y - MIDDLE)
        return picture[np.rint(rows).astype(int) % SIZE, np.rint(columns).astype(int) % SIZE]


def elements(seed, motion, magnetic):
    """Sources, materials and instruments within 24 cells of the middle."""
    rng, sign = np.random.default_rng(seed), -1 if motion.flips else 1

    def spot(reach=14):
        return cmath.rect(reach * math.sqrt(rng.random()), rng.uniform(0, math.tau))

    def shape():
        center, axis, size = spot(), spot(), rng.uniform(4, 12, 2).tolist()
        if (kind := str(rng.choice(["rectangle", "ellipse", "polygon"]))) == "polygon":
            corners = (center + cmath.rect(rng.uniform(4, 8), angle) for angle in (0.3, 2.2, 4.4))
            return {"type": kind, "points": [motion.point(corner) for corner in corners]}
        return {"type": kind, "center": motion.point(center), "size": size, "angle": motion.angle(axis)}

    def ends():
        center, half = spot(), cmath.rect(rng.uniform(4, 9), rng.uniform(0, math.tau))
        return {"start": motion.point(center - half), "end": motion.point(center + half)}

    def plate():
        return {"center": motion.point(spot()), "angle": motion.angle(spot()), "length": 18}

    def packet():
        wave = {"wavelength": 10, "direction": motion.angle(spot()), "phase": rng.uniform(0, 360)}
        return {"type": "packet", "center": motion.point(spot(10)), "sigma": rng.uniform(2.5, 3), **wave}

    emitter = {"center": motion.point(spot())} if rng.random() < 0.5 else ends()
    sources = [packet(), packet(), {"type": "emitter", "wavelength": 10, **emitter}]
    materials = [
        {"type": "wall", "shape": shape()},
        {"type": "mirror", **ends()},
        {"type": "beam_splitter", **ends()},
        {"type": "potential", "shape": shape(), "value": rng.uniform(-0.04, 0.04)},
        {"type": "potential", "shape": shape(), "value": "0.03 * sin(t / 40)"},
        {"type": "medium", "shape": shape(), "theta": rng.uniform(0.08, 0.15)},
        {"type": "absorber", "shape": shape()},
        {"type": "slits", **plate(), "width": 4, "separation": 9},
        {"type": "lens", **plate(), "focal_length": 40},
        {"type": "phase_plate", **plate()},
        {"type": "which_path", **ends()},
    ]
    fields = [
        {"type": "solenoid", "center": motion.point(spot()), "flux": sign * rng.random()},
        {"type": "magnetic_field", "shape": shape(), "value": sign * 0.004},
        {"type": "magnetic_field", "shape": shape(), "value": f"{sign * 0.004 / CYCLES} * t"},
    ]
    instruments = [
        {"type": "detector", "name": "passive", "shape": shape()},
        {"type": "detector", "name": "absorbing", "shape": shape(), "absorbing": True},
        {"type": "screen", "name": "screen", **ends()},
    ]
    return (
        sources
        + [materials[n] for n in rng.permutation(len(materials))[:5]]
        + instruments
        + fields * magnetic
    )


def outcome(parts, edges):
    grid = {"size": [SIZE, SIZE], "edges": edges}
    simulation = Simulation(
        Scene(version=2, grid=grid, elements=parts, physics={"update_every": 20}, run={"cycles": CYCLES}),
        threads=1,
    )
    simulation.step(CYCLES)
    readings = simulation.detectors
    return abs(simulation.psi) ** 2, [
        readings["passive"],
        readings["absorbing"],
        simulation.screens["screen"].mean(),
    ]


def difference(seed, motion, magnetic, edges, more=lambda motion: []):
    """The share of the probability that lies elsewhere, or the most by which an instrument differs."""
    (first, read), (second, moved) = (
        outcome(elements(seed, one, magnetic) + more(one), edges) for one in (Motion(), motion)
    )
    return max(abs(first - motion.undo(second)).sum() / first.sum() / 2, *abs(np.subtract(read, moved)))


def edges_for(seed, magnetic):
    """A periodic grid with flux has a place of its own: the corner through which the flux returns."""
    return ["absorbing", "wall", "periodic"][seed % (2 if magnetic else 3)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("magnetic", [False, True])
@pytest.mark.parametrize("motion", [Motion(flips=True), Motion(-1, flips=True)], ids=["y", "x"])
def test_a_mirrored_scene_does_the_mirrored_thing(seed, magnetic, motion):
    assert difference(seed, motion, magnetic, edges_for(seed, magnetic)) < SAMPLED


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("magnetic", [False, True])
def test_a_turned_scene_does_the_turned_thing(seed, magnetic):
    assert difference(seed, Motion(1j), magnetic, edges_for(seed, magnetic)) < STAGGERED


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("shift", "tolerance"), [(30 - 26j, 1e-7), (31 + 4j, STAGGERED)])
def test_a_scene_shifted_across_the_seams_does_the_same(seed, shift, tolerance):
    assert difference(seed, Motion(shift=shift), False, "periodic") < tolerance


@pytest.mark.parametrize("seed", SEEDS)
def test_a_room_with_fields_does_the_same_anywhere_on_the_grid(seed):
    def room(motion):
        inside = {"type": "ellipse", "center": motion.point(0j), "size": [52, 52]}
        return [
            {
                "type": "wall",
                "shape": {"type": "rectangle", "center": [0, 0], "size": [999, 999], "minus": [inside]},
            }
        ]

    assert difference(seed, Motion(shift=4 - 2j), True, "wall", room) < SAMPLED


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("magnetic", [False, True])
def test_the_order_of_the_list_means_nothing(seed, magnetic):
    parts = elements(seed, Motion(), magnetic)
    shuffled = [parts[n] for n in np.random.default_rng(seed).permutation(len(parts))]
    (first, read), (second, again) = (outcome(some, edges_for(seed, magnetic)) for some in (parts, shuffled))
    assert abs(first - second).sum() < 1e-9
    assert read == pytest.approx(again, abs=1e-9)
