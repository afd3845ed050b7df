import math

import numpy as np
import pytest

from sca_desktop.engine.dispersion import group_velocity
from tests.simulation.parts import (
    THETA,
    box,
    density,
    fields,
    line,
    packet,
    run,
    scene,
    shaped,
    solenoid,
    speed,
)


def reflected(wavelength, angle, offset, reflectance=0.5, incidence=45, **physics):
    """Sends a packet at a sheet through the middle of the grid, and sums what stays on the near side."""
    sigma = max(2.2 * wavelength, 14)
    along = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
    normal = np.array([-along[1], along[0]])
    heading = math.radians(angle + 90 - incidence)
    k = math.tau / wavelength * np.array([math.cos(heading), math.sin(heading)])
    velocity = group_velocity(k, physics.get("theta", THETA), physics.get("order", "symmetric"))
    cycles = 2.4 * sigma / (velocity @ normal)
    half = int(cycles * np.hypot(*velocity) + 2.6 * sigma)
    middle = half + offset * normal
    source = {"type": "packet", "center": list(middle - velocity * cycles), "sigma": sigma, "k": list(k)}
    ends = middle - 3 * half * along, middle + 3 * half * along
    sheet = line("beam_splitter", *ends, reflectance=reflectance, incidence=incidence)
    setup = scene((2 * half,) * 2, source, sheet, edges="wall", precision="single", **physics)
    probability = density(run(setup, 2.1 * cycles))
    y, x = np.indices(probability.shape)
    return probability[(x - middle[0]) * normal[0] + (y - middle[1]) * normal[1] < 0].sum()


@pytest.mark.parametrize(
    ("wavelength", "angle", "offset"),
    [
        (8, 0, 0),
        (8, 90, 0.5),
        (8, 2, 0.3),
        (8, 20, 0),
        (8, 123, 0.2),
        (12, 45, 0.35),
        (4, 45, 0),
        (4, 135, 0.35),
    ],
)
def test_a_splitter_reflects_half_at_any_angle_and_offset(wavelength, angle, offset):
    assert reflected(wavelength, angle, offset) == pytest.approx(0.5, abs=0.015)


@pytest.mark.parametrize(
    "case",
    [
        {"reflectance": 0.1},
        {"reflectance": 0.9},
        {"incidence": 0},
        {"incidence": 60},
        {"theta": math.pi / 8},
        {"order": "fixed"},
        {"rule": "paper", "order": "alternating", "angle": 135},
    ],
    ids=str,
)
def test_the_calibration_follows_the_wave_and_the_physics(case):
    share = reflected(8, offset=0.2, **{"angle": 30} | case)
    assert share == pytest.approx(case.get("reflectance", 0.5), abs=0.02)


@pytest.mark.parametrize("wavelength", [4, 8, 30])
@pytest.mark.parametrize("reflectance", [0, 0.2, 0.5, 0.95, 1])
@pytest.mark.parametrize("offset", [0, 0.4])
def test_a_splitter_on_a_line_is_calibrated_head_on(wavelength, reflectance, offset):
    half = 40 * wavelength
    sheet = line("beam_splitter", (half + offset,), reflectance=reflectance)
    setup = scene((2 * half,), packet((half / 2,), 4 * wavelength, wavelength), sheet)
    near = density(run(setup, half / speed(wavelength)))[:half].sum()
    assert near == pytest.approx(reflectance, abs=0.02)


def test_a_splitter_is_calibrated_in_three_dimensions():
    source = {"type": "packet", "center": [70, 0], "sigma": [20, 1e9], "wavelength": 8}
    sheet = line("beam_splitter", (150.3, -5), (150.3, 5), incidence=0)
    setup = scene((300, 2, 2), source, sheet, edges="periodic")
    assert density(run(setup, 160 / speed(8)))[..., :150].sum() == pytest.approx(0.5, abs=0.01)


def test_a_given_potential_is_laid_one_cell_thick():
    for angle in np.radians([0, 7, 45, 80]):
        end = 10.3 + 30 * math.cos(angle), 9.8 + 30 * math.sin(angle)
        sheet = line("beam_splitter", (10.3, 9.8), end, potential=0.2)
        assert fields(scene((50, 50), sheet)).potential.sum() == pytest.approx(30 * 0.2, rel=5e-3)


@pytest.mark.parametrize("angle", [0, 45, 90])
def test_a_sheet_changes_smoothly_under_a_drag(angle):
    def potential(turn):
        step = 20 * np.array([math.cos(math.radians(angle + turn)), math.sin(math.radians(angle + turn))])
        return fields(scene((60, 60), line("beam_splitter", 30 + turn - step, 30 + turn + step))).potential

    assert max(np.abs(potential(turn) - potential(0)).max() for turn in (-0.01, 0.01)) < 0.003


@pytest.mark.parametrize(("flux", "bright"), [(0, "east"), (0.5, "north"), (3, "east")])
def test_a_mach_zehnder_sends_the_wave_to_one_exit(flux, bright):
    def diagonal(kind, x, y):
        return line(kind, (x - 32, y - 32), (x + 32, y + 32))

    parts = [diagonal("beam_splitter", 80, 40), diagonal("beam_splitter", 150, 110)]
    parts += [diagonal("mirror", 150, 40), diagonal("mirror", 80, 110), solenoid((115, 75), flux)]
    parts += [shaped("detector", box((205, 110), (30, 90)), name="east", absorbing=True)]
    parts += [shaped("detector", box((145, 165), (90, 30)), name="north", absorbing=True)]
    taken = run(scene((220, 180), packet((38, 40), 14, 8), *parts, precision="single"), 2200).detectors
    assert taken[bright] > 0.9 * sum(taken.values()) > 0.8
