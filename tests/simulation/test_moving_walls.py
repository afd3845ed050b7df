"""Walls and mirrors that move push the wave and conserve it, or say that they do not."""

import math

import numpy as np
import pytest

from sca_desktop import Scene, Simulation

HALF_INVERSE_MASS = math.tan(math.pi / 12) / 2


def ran(size, *elements, cycles, edges="wall", **physics):
    grid = {"size": size, "edges": edges}
    simulation = Simulation(
        Scene(version=2, grid=grid, run={"cycles": cycles}, physics=physics, elements=elements)
    )
    simulation.step(cycles)
    return simulation


def piston(kind, at):
    if kind == "mirror":
        return {"type": "mirror", "start": [at]}
    if kind == "formula":
        return {"type": "wall", "shape": {"type": "formula", "where": f"x < {at}"}}
    size = {"wall": 400, "foil": 0.2}[kind]
    return {"type": "wall", "shape": {"type": "rectangle", "center": [f"{at} - {size / 2}"], "size": [size]}}


def probability(simulation, where):
    return (np.abs(simulation.psi) ** 2 * where(*np.meshgrid(*simulation.coordinates))).sum()


@pytest.mark.parametrize(
    ("kind", "speed", "k"),
    [
        ("mirror", -0.02, -0.35),
        pytest.param("wall", 0.02, -0.1, marks=pytest.mark.slow),
        pytest.param("foil", -0.02, -0.35, marks=pytest.mark.slow),
        pytest.param("formula", -0.02, -0.35, marks=pytest.mark.slow),
    ],
)
def test_a_packet_bounces_off_with_twice_the_speed_added(kind, speed, k):
    packet = {"type": "packet", "center": [170], "sigma": 30, "k": [k]}
    start, cycles = (40, 6000) if speed > 0 else (69, 3200)
    simulation = ran([600], packet, piston(kind, f"{start} + {speed} * t"), cycles=cycles)
    behind = probability(simulation, lambda x: x < start + speed * cycles - 1)
    assert simulation.norm == pytest.approx(1, abs=1e-9)
    assert behind < 2e-6  # The packet's own tail starts there.
    assert simulation.observables["momentum"][0] == pytest.approx(speed / HALF_INVERSE_MASS - k, rel=0.02)
    assert not simulation.warnings


@pytest.mark.slow
def test_a_mirror_pushes_all_of_a_resting_packet_ahead():
    packet = {"type": "packet", "center": [170], "sigma": 20}
    simulation = ran([900], packet, piston("mirror", "100 + 0.04 * t"), cycles=4250)
    assert probability(simulation, lambda x: x > 270) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("slope", [0, 0.3, 1])
@pytest.mark.parametrize("kind", ["mirror", "wall"])
def test_a_slanted_piston_keeps_the_wave_ahead(kind, slope):
    at = "5 + 0.05 * t"
    ends = [f"{at} - {25 * slope}", -5], [f"{at} + {25 * slope}", 45]
    mirror = {"type": "mirror", "start": ends[0], "end": ends[1]}
    wall = {"type": "wall", "shape": {"type": "polygon", "points": [*ends, [-99, 45], [-99, -5]]}}
    packet = {"type": "packet", "center": [30, 20], "sigma": 3}
    simulation = ran([80, 40], packet, mirror if kind == "mirror" else wall, cycles=400)
    assert probability(simulation, lambda x, y: x > 25 + slope * (y - 20) - 0.1) == pytest.approx(1, abs=1e-6)
    assert not simulation.warnings


@pytest.mark.parametrize(("kind", "verb"), [("mirror", "lets through"), ("wall", "swallows")])
@pytest.mark.parametrize(
    ("geometry", "every", "cure"), [("cells", 10, "exact"), ("exact", 100, "update_every")]
)
def test_what_is_overrun_is_told(kind, verb, geometry, every, cure):
    packet = {"type": "packet", "center": [90], "sigma": 10}
    physics = {"geometry": geometry, "update_every": every}
    simulation = ran([400], packet, piston(kind, "50 + 0.04 * t"), cycles=2000, **physics)
    (warning,) = simulation.warnings
    assert warning.place == ("elements", 1)
    assert warning.cause.startswith(verb)
    assert cure in str(warning.cure)
    told = float(warning.cause.removeprefix(verb).split("%")[0]) / 100
    assert told == pytest.approx(1 - probability(simulation, lambda x: x > 126), rel=0.05)
