"""What cells and cycles cannot do is warned of where it matters, and the cure gives the right value."""

import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Scene, Simulation
from sca_desktop.lattice import scene_warnings
from sca_desktop.scene.cures import cured
from tests.simulation.parts import box, line, packet, shaped

SOURCE = packet((170,), 30)
BEHIND = shaped("detector", box((529.5,), (340,)), name="T")
RESTING = {"type": "packet", "center": [149.5], "sigma": 15}


def lasting(cycles, size, *elements, edges="absorbing", version=1, **physics):
    grid = {"size": size, "edges": edges}
    return Scene(version=version, grid=grid, run={"cycles": cycles}, physics=physics, elements=elements)


def block(value, center=299.5, width=20):
    return shaped("potential", box((center,), (width,)), value=value)


def everywhere(value):
    return shaped("potential", None, value=value)


def after_the_run(setup):
    simulation = Simulation(setup, threads=1)
    simulation.step(simulation.last_cycle)
    return simulation


def after_the_cure(setup, words):
    (warning,) = after_the_run(setup).warnings
    assert words in str(warning)
    simulation = after_the_run(cured(setup, warning.cure))
    assert simulation.warnings == ()
    return simulation


@pytest.mark.slow
def test_a_well_deeper_than_the_band():
    setup = lasting(2200, [700], SOURCE, block(-0.5), BEHIND, edges="wall")
    assert after_the_cure(setup, "elements[1].value: ").detectors["T"] == approx(0.8905, abs=0.025)


@pytest.mark.parametrize("depth", [0.02, 0.05, 0.1, 0.15, 0.2])
@pytest.mark.parametrize("width", [6, 13, 20, 21, 31.4])
def test_a_well_within_the_band_passes_the_textbook_s_share_or_is_warned_of(depth, width):
    k = math.tau / 10 + np.linspace(-4, 4, 81) / 30
    q = np.sqrt(k**2 + depth / (math.pi / 24))
    passed = 1 / (1 + ((q**2 - k**2) * np.sin(q * width) / (2 * k * q)) ** 2)
    right = np.average(passed, weights=np.exp(-((30 * (k - math.tau / 10)) ** 2)))
    simulation = after_the_run(lasting(2400, [700], SOURCE, block(-depth, width=width), BEHIND))
    error = abs(simulation.detectors["T"] - right)
    assert error > 0.07 if simulation.warnings else error < 0.13


@pytest.mark.parametrize("center", [299.5, 300])
@pytest.mark.parametrize(("height", "width"), [(1, 0.4), (0.5, 1), (0.25, 1), (0.15, 3), (0.07, 6)])
def test_a_barrier_passes_the_textbook_s_share_or_is_warned_of(height, width, center):
    k = math.tau / 10 + np.linspace(-4, 4, 81) / 30
    q = np.emath.sqrt(k**2 - height / (math.pi / 24))
    passed = 1 / (1 + np.abs((q**2 - k**2) * np.sin(q * width) / (2 * k * q)) ** 2)
    right = np.average(passed, weights=np.exp(-((30 * (k - math.tau / 10)) ** 2)))
    simulation = after_the_run(lasting(2400, [700], SOURCE, block(height, center, width), BEHIND))
    error = abs(simulation.detectors["T"] - right)
    assert error > 0.22 * right if simulation.warnings else error < max(0.28 * right, 0.011)


def test_a_splitter_is_warned_of_if_two_wavelengths_reach_it_and_fitted_to_the_one_that_does():
    splitter = {"type": "beam_splitter", "start": [349.5], "end": [349.5]}
    short = {"type": "packet", "center": [170], "sigma": 30, "wavelength": 8}
    long = {"type": "packet", "center": [530], "sigma": 30, "wavelength": 24}
    (warning,) = scene_warnings(lasting(2400, [700], short, long | {"direction": 180}, splitter))
    assert "waves of 8 cells and 24 cells reach it" in warning.cause
    apart = lasting(2400, [700], short, long, splitter)
    (warning,) = scene_warnings(apart)
    assert cured(apart, warning.cure).elements[2].wavelength == approx(8, rel=0.01)


@pytest.mark.slow
def test_a_heavy_medium():
    heavy = shaped("medium", box((529.5,), (340,)), mass=12)
    setup = lasting(2100, [700], SOURCE, heavy, BEHIND)
    passed = 4 * math.sqrt(12) / (1 + math.sqrt(12)) ** 2
    assert after_the_cure(setup, "elements[1].mass: ").detectors["T"] == approx(passed, abs=0.02)


@pytest.mark.slow
def test_a_slope_that_would_turn_the_wave_back():
    setup = lasting(1200, [700], RESTING, everywhere("-0.002 * x"))
    fallen = after_the_cure(setup, "slope").observables["position"][0] - 149.5
    assert fallen == approx(math.pi / 24 * 0.002 * 1200**2, rel=0.02)


def test_a_large_theta():
    setup = lasting(60, [700], SOURCE, theta="pi/3")
    moved = after_the_cure(setup, "run backwards").observables["position"][0] - 170
    assert moved == approx(2 * math.pi / 3 * math.tau / 10 * 60, rel=0.06)


@pytest.mark.parametrize("high", [block(1e10), block(12.566), everywhere("1e10 * (abs(x - 299.5) < 10)")])
def test_a_potential_that_wraps_becomes_a_wall(high):
    setup = lasting(1500, [700], SOURCE, high, BEHIND)
    assert after_the_cure(setup, "Cure: replace it by a wall").detectors["T"] < 1e-8


def test_a_strong_magnetic_field():
    field = {"type": "magnetic_field", "value": 0.1}
    (warning,) = scene_warnings(lasting(20, [40, 40], packet((20, 20), 4), field))
    assert warning.place == ("elements", 1, "value") and warning.cure


def test_a_wave_that_a_drive_makes_too_short_is_found_by_the_run():
    there_and_back = everywhere("-0.004 * (x - 149.5) * sin(2 * pi * t / 2000) * (t < 2000)")
    setup = lasting(2000, [700], RESTING, there_and_back, version=2)
    assert scene_warnings(setup) == ()
    simulation = after_the_run(setup)
    assert abs(simulation.observables["momentum"][0]) < 0.05
    assert "shorter than 4 cells" in simulation.warnings[0].cause
    simulation.restart()
    assert simulation.warnings == ()


def test_a_well_that_opens_later_is_found_by_the_run():
    (warning,) = after_the_run(lasting(2000, [700], SOURCE, block("-0.7 * min(t / 300, 1)"))).warnings
    assert warning.place == ("elements", 1, "value")


WELL_2D = shaped("potential", box((150, 170), (20, 20)), value=-0.9)


@pytest.mark.parametrize(
    "setup",
    [
        lasting(900, [700], SOURCE, block("-0.02 * sin(t / 400)", 300, 40)),
        lasting(2200, [700], SOURCE, block(-0.1), block(1.0, 400)),
        lasting(2200, [700], SOURCE, block(-0.5, 300, 1)),
        lasting(900, [700], SOURCE, block("0.02 * sign(sin(t / 17))"), block("(t > 3.3) / 50"), version=2),
        lasting(2200, [700], SOURCE, block(-0.5), shaped("wall", box((270,), (4,)))),
        lasting(2200, [700], SOURCE, block(-0.5), line("mirror", (270.5,))),
        lasting(2200, [700], SOURCE, block(-0.5, 400), block(0.4)),
        lasting(900, [700], SOURCE, block(-0.5, 600), block(1e10, 650)),
        lasting(4000, [700], packet((400,), 20), block(-0.5, 200)),
        lasting(200, [2000], RESTING, everywhere("-0.001 * x")),
        lasting(3000, [700], RESTING | {"center": [300]}, everywhere("4e-5 * (x - 350)^2")),
        lasting(900, [700], SOURCE, everywhere(-0.8)),
        lasting(900, [200, 200], packet((50, 50), 15), WELL_2D),
        lasting(2200, [700], SOURCE, block(-0.5), block(1e10, 250), theta=1, discrete=True),
        lasting(99, [700], packet((170,), 30, 3), discrete=True),
        lasting(2200, [700], SOURCE, block(-0.5), theta=1, rule="paper"),
        lasting(2200, [700], SOURCE, shaped("absorber", box((300,), (10,)), strength=0.002)),
        lasting(2000, [700], SOURCE, block("0.05 * (t > 105)"), block("0.05 * (abs(t - 900) < 300)", 400)),
        lasting(2000, [700], SOURCE, block("0.01 * exp(-(t - 900)^2 / 9000) + t / 1e5")),
        lasting(2000, [700], SOURCE, block("0.05 * (t > 100) * (t < 105) + 0.01 * sin(t / 2)"), version=2),
    ],
)
def test_an_ordinary_scene_and_a_limit_out_of_reach_get_no_warning(setup):
    assert scene_warnings(setup) == after_the_run(setup).warnings == ()


@pytest.mark.parametrize(
    "setup",
    [
        lasting(4000, [700], packet((400,), 20), block(-0.5, 200), line("mirror", (500.5,))),
        lasting(
            4000,
            [700],
            packet((400,), 20),
            block(-0.5, 100),
            shaped("wall", box((200,), (4,))),
            edges="periodic",
        ),
        lasting(2200, [700], SOURCE, block(-0.5, 400), block(0.1, 300, 3)),
        lasting(2200, [700], RESTING, everywhere("-0.002 * x")),
        lasting(2200, [700], {"type": "emitter", "center": [400]}, block(-0.5)),
        lasting(2200, [700], {"type": "wave", "formula": "exp(-(x - 170)^2 / 999 + i * x / 2)"}, block(-0.5)),
        lasting(1500, [200, 200], packet((50, 50), 15), WELL_2D, line("mirror", (120, 20), (180, 80))),
    ],
)
def test_a_well_is_reached_by_a_roundabout_way(setup):
    (warning,) = scene_warnings(setup)
    assert warning.place == ("elements", 1, "value")


def lab(*elements, **grid):
    source = {"type": "packet", "center": [20], "sigma": 4, "energy": 0.5}
    grid = {"size": [80], **grid}
    return Scene(units={"system": "lab"}, grid=grid, run={"time": 60}, elements=[source, *elements])


@pytest.mark.parametrize("element", [everywhere(1000), everywhere(-1000), block(1e10, 40, 2)])
def test_an_offset_or_a_high_barrier_is_no_fault_in_real_units(element):
    assert scene_warnings(lab(element)) == ()


def test_a_wave_that_outruns_its_cells_in_real_units():
    push = everywhere("-0.6 * (x - 20) * exp(-(t - 14)^2 / 10) ")
    (warning,) = after_the_run(lab(push, cell=0.13)).warnings
    assert warning.place == ("grid", "cell") and " nm" in warning.cause and "rad/cycle" not in warning.cause


FAST_DRIVE = block("0.02 * (x - 149.5) * sin(2 * pi * t / 20)", 149.5, 240)


def test_a_drive_that_fixed_updates_miss():
    setup = lasting(1200, [300], RESTING, FAST_DRIVE, shaped("detector", box((74.5,), (150,)), name="left"))
    assert after_the_run(setup).detectors["left"] == approx(0.5)
    cause = "missed. Cure: update as often as needed (physics.update_every = null)"
    assert after_the_cure(setup, cause).detectors["left"] == approx(0.86, abs=0.03)


@pytest.mark.parametrize(
    "element",
    [
        block("0.1 * (t > 90001) * (t < 90006)"),
        block("0.1 * (t > 898) * (t < 903)"),
        block("0.1 * (t < 5)"),
        block("t / 1e6 + 0.01 * exp(-(t - 905)^2 / 4)"),
        everywhere("0.1 * exp(-(x - 211)^2 / 9 - (t - 70004)^2 / 6)"),
        block("0.01 * cos(2 * pi * t / 10)"),
        block("0.01 * sin(2 * pi * t / 40)"),
        block(0.01, "300 + 3 * sin(t / 3)"),
    ],
)
def test_a_pulse_or_drive_that_fixed_updates_distort(element):
    (warning,) = scene_warnings(lasting(100_000, [700], SOURCE, element))
    assert warning.cure.edits == ((("physics", "update_every"), None),)


@pytest.mark.parametrize("frequency", [2 * math.pi, 3, 40])
def test_a_drive_too_fast_for_one_cycle(frequency):
    setup = lasting(100, [300], RESTING, block(f"0.01 * sin({frequency} * t)", 150), version=2)
    assert "even for one cycle" in scene_warnings(setup)[0].cause


@pytest.mark.parametrize(
    ("pulses", "area", "words"),
    [
        ("t % 100 == 50", 3, "only at whole values of t"),
        ("(t > 100) * (t < 102.4)", 2.4, "switches within a cycle"),
        ("(t + 50) % 100 < 4.4", 13.2, "switches within a cycle"),
    ],
)
def test_kicks_that_whole_cycles_miss(pulses, area, words):
    setup = lasting(300, [300], RESTING, everywhere(f"-0.002 * (x - 150) * ({pulses})"), version=2)
    assert after_the_cure(setup, words).observables["momentum"] == approx([0.002 * area], rel=0.02)


@pytest.mark.parametrize(
    ("pulse", "version", "words"),
    [
        ("(t > 70001.2) * (t < 70001.25)", 2, "even for one cycle"),
        ("exp(-((t - 70001.2) / 0.01)^2)", 2, "even for one cycle"),
        ("t % 100 == 50", 1, "only every 10 cycles"),
        ("t == 55", 1, "only every 10 cycles"),
    ],
)
def test_a_pulse_that_no_sample_meets(pulse, version, words):
    (warning,) = scene_warnings(lasting(100_000, [700], SOURCE, block(f"0.1 * ({pulse})"), version=version))
    assert words in warning.cause


def test_shorter_cycles_follow_a_fast_drive():
    drive = block("0.1 * (x - 149.5) * sin(2 * pi * t)", 149.5, 200)
    moved = after_the_cure(lasting(200, [300], RESTING, drive, version=2), "one cycle").observables[
        "position"
    ]
    assert moved[0] - 149.5 == approx(-2 * math.pi / 24 * 0.1 * 200 / math.tau, rel=0.02)


def test_the_wave_is_looked_at_ever_more_rarely_past_the_end_of_its_run(monkeypatch):
    looks = []
    monkeypatch.setattr(
        "sca_desktop.simulation.watch.running_warnings", lambda lattice, *_: looks.append(lattice.t) or []
    )
    Simulation(lasting(2000, [300], RESTING, everywhere("1e-9 * t")), threads=1).step(64_000)
    assert len(looks) < 100 and looks[-1] > 60_000
