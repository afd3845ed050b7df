import math

import numpy as np
import pytest

from tests.simulation.parts import box, density, line, packet, run, scene, shaped, speed


@pytest.mark.parametrize("wavelength", [4, 10, 20])
@pytest.mark.parametrize("rule", ["refined", "paper"])
def test_an_absorbing_detector_three_wavelengths_deep_takes_nearly_all(wavelength, rule):
    size = 60 * wavelength
    detector = shaped("detector", box((size * 0.6,), (3 * wavelength,)), name="d", absorbing=True)
    source = packet((size * 0.3,), 3 * wavelength, wavelength)
    simulation = run(
        scene((size,), source, detector, edges="wall", rule=rule), 0.55 * size / speed(wavelength)
    )
    assert simulation.detectors["d"] > 0.99
    assert simulation.detectors["d"] == pytest.approx(1 - simulation.norm, abs=1e-3)


@pytest.mark.parametrize("wavelength", [4, 10])
@pytest.mark.parametrize("shape", [None, box((110,), (60,)), box(("150-t/5",), (30,))])
def test_an_absorbing_detector_counts_a_wave_that_it_starts_on_or_moves_onto(wavelength, shape):
    detector = shaped("detector", shape, name="d", absorbing=True)
    simulation = run(scene((200,), packet((100,), 10, wavelength), detector, edges="wall"))
    assert simulation.detectors["d"] == 0
    for cycles in (3, 200):
        simulation.step(cycles)
        assert simulation.detectors["d"] == pytest.approx(1 - simulation.norm, abs=3e-3)


def test_an_absorbing_detector_keeps_its_count_when_the_wave_is_replaced():
    detector = shaped("detector", None, name="d", absorbing=True)
    simulation = run(scene((60,), packet((30,), 5), detector, edges="wall"), 5)
    taken, saved = simulation.detectors, simulation.checkpoint()
    simulation.set_psi(3 * simulation.psi)
    assert simulation.detectors == pytest.approx(taken)
    simulation.restore(saved)
    assert simulation.detectors == pytest.approx(taken)


def test_each_absorbing_detector_reports_its_own_part():
    sources = packet((130, 10), [14, 1e9], amplitude=2), packet((130, 10), [14, 1e9], direction=180)
    east = shaped("detector", box((220, 10), (30, 99)), name="east", absorbing=True)
    west = shaped("detector", box((14, 10), (31, 99)), name="west", absorbing=True)
    taken = run(scene((260, 20), *sources, east, west, edges=["absorbing", "periodic"]), 1800).detectors
    assert taken == pytest.approx({"east": 0.8, "west": 0.2}, abs=3e-3)


def test_an_absorber_of_any_shape_neither_reflects_nor_passes():
    disc = shaped("absorber", box((150, 60), (100, 100), "ellipse"))
    assert run(scene((220, 120), packet((55, 60), 14, 6), disc, edges="wall"), 900).norm < 5e-3


def test_an_absorber_without_a_rim_damps_at_its_strength():
    setup = scene((20, 20), packet((10, 10), 3), shaped("absorber", None, strength=0.01), edges="periodic")
    assert run(setup, 50).norm == pytest.approx(math.exp(-1))


def test_passive_instruments_leave_the_wave_alone_and_sum_every_cycle():
    source = packet((15, 15), 5, 8, 20)
    instruments = [
        line("screen", (25, 2), (25, 28), name="upright"),
        line("screen", (20, 5), (26, 13), name="slanted"),
    ]
    instruments += [
        line("screen", (37, 9), (42.5, 9), name="beyond"),
        shaped("detector", box((30, 15), (10, 31)), name="d"),
    ]
    plain, sums = run(scene((40, 31), source)), 0
    for _ in range(150):
        plain.step(1)
        sums += density(plain)
    watched = run(scene((40, 31), source, *instruments), 150)
    assert np.array_equal(watched.psi, plain.psi)
    screens = watched.screens
    assert screens["upright"] == pytest.approx(sums[2:29, 25])
    assert screens["slanted"][::5] == pytest.approx([sums[5, 20], sums[9, 23], sums[13, 26]])
    assert screens["slanted"][1] == pytest.approx(np.array([0.2, 0.8]) @ sums[5:7, 20:22] @ [0.4, 0.6])
    assert screens["beyond"] == pytest.approx([*sums[9, 37:], 0, 0, 0])
    assert watched.detectors["d"] == pytest.approx(density(plain).sum(axis=0)[25:36] @ [0.5, *[1] * 9, 0.5])


def test_a_screen_in_two_coordinates_sums_along_z():
    screens = [line("screen", (5, 0, z), (5, 7, z), name=str(z)) for z in range(4)]
    setup = scene(
        (10, 8, 4), packet((3, 4, 1), 2), *screens, line("screen", (5, 0), (5, 7), name="all"), edges="wall"
    )
    sums = run(setup, 30).screens
    assert sums["all"] == pytest.approx(sum(sums[str(z)] for z in range(4)))


@pytest.mark.parametrize("size", [(60,), (60, 30)])
def test_the_exposure_is_the_sum_over_the_cycles(size):
    setup = scene(size, packet([15] * len(size), 5))
    plain, sums = run(setup), 0
    for _ in range(210):
        plain.step(1)
        sums += density(plain)
    assert np.abs(run(setup, 210, exposure=True).snapshot().exposure - sums).max() < 0.005 * sums.max()
    assert plain.snapshot().exposure is None


def test_a_screen_starts_again_when_it_is_moved_and_only_then():
    def setup(x, *more):
        return scene((40, 20), packet((10, 10), 4), *more, line("screen", (x, 0), (x, 19), name="s"))

    simulation = run(setup(15), 60)
    before = simulation.screens["s"]
    simulation.update(setup(15, line("screen", (3, 3), (9, 9), name="other")))
    assert np.array_equal(simulation.screens["s"], before)
    simulation.update(setup(16))
    assert list(simulation.screens) == ["s"]
    assert not simulation.screens["s"].any()


@pytest.mark.parametrize("wavelengths", [(4, 20), (20, 4)])
@pytest.mark.parametrize("center", [400, 469.5])
def test_an_absorbing_detector_suits_every_source(wavelengths, center):
    sources = [packet((200,), 40, wavelength) for wavelength in wavelengths]
    detector = shaped("detector", box((center,), (60,)), name="d", absorbing=True)
    assert run(scene((500,), *sources, detector), 6000).detectors["d"] > 0.995
