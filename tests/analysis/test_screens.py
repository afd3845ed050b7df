import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.signal import find_peaks

from sca_desktop.analysis.fraunhofer import fraunhofer_curve
from sca_desktop.analysis.hits import MOST_HITS, hits_on, hits_per_sum
from sca_desktop.scene import edits
from tests.simulation.parts import line, packet, run, scene, speed


def slits(x, y, **more):
    return {"type": "slits", "center": [x, y], "length": 9000, "thickness": 2, **more}


def test_fringes_are_wavelength_times_distance_over_separation_apart():
    wavelength, distance, separation = 16, 400, 112
    screen = line("screen", (570, 0), (570, 300), name="s", fraunhofer=True)
    wall = slits(170, 150, width=15, separation=separation)
    setup = scene((572, 301), packet((85, 150), [32, 70], wavelength), wall, screen, theta=math.pi / 16)
    pattern = run(setup, 660 / speed(wavelength, math.pi / 16)).screens["s"]
    fringes, foretold = (find_peaks(one[60:-60])[0] for one in (pattern, fraunhofer_curve(setup, "s", 301)))
    # A lattice wave runs at sin k rather than k, which widens this pattern by 3%.
    assert np.diff(fringes) == approx([wavelength * distance / separation] * 2, rel=0.05)
    assert fringes == approx(foretold, abs=1)


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("direction", [0, 10])
def test_for_long_waves_the_curve_is_the_textbook_s(count, direction):
    screen = line("screen", (900, 0), (900, 1000), name="s", fraunhofer=True)
    wall = slits(100, 500, count=count, width=500, separation=1300)
    setup = scene((1000, 1000), packet((20, 490), 5, 200, direction), wall, screen)
    sine = np.sin(np.arctan((np.arange(1001) - 500) / 800)) - math.sin(math.radians(direction))
    phasors = np.exp(2j * np.pi * np.outer(np.arange(count), sine) * 1300 / 200).mean(axis=0)
    expected = np.sinc(500 * sine / 200) ** 2 * np.abs(phasors) ** 2
    assert fraunhofer_curve(setup, "s", 1001) == approx(expected, abs=5e-3)


def test_there_is_no_curve_unless_it_is_asked_for_and_a_slit_is_open():
    for asked, width in (False, 5), (True, 0):
        screen = line("screen", (30, 0), (30, 30), name="s", fraunhofer=asked)
        setup = scene((40, 40), slits(9, 20, width=width), screen)
        assert fraunhofer_curve(setup, "s", 31) is None
        assert [fault.cause for fault in run(setup).warnings] == ["the scene has no open slits"] * asked


def counting(particles=20_000):
    screen = line("screen", (70, 0), (70, 59), name="s", hits=True, particles=particles)
    return scene((80, 60), packet((30, 30), [9, 12], 8), screen, edges=["absorbing", "wall"])


def test_hits_follow_the_pattern_and_count_the_particles_that_cross():
    setup = counting()
    pattern = run(setup, 600).screens["s"]
    hits = hits_on(setup, "s", pattern)
    assert len(hits) == approx(20_000, rel=0.04)
    spread = np.concatenate([[0], np.cumsum(pattern)]) / pattern.sum()
    assert stats.kstest(hits[:, 0], lambda at: np.interp(at, np.arange(61) - 0.5, spread)).pvalue > 0.01
    assert stats.kstest(hits[:, 1], "uniform").pvalue > 0.01


def test_counts_scatter_as_poisson_s_do():
    setup, expected = counting(), np.tile([0.0, 3.0, 40.0], 700)
    places = hits_on(setup, "s", expected / hits_per_sum(setup, "s"))[:, 0]
    counts = np.histogram(places, np.arange(2101) - 0.5)[0].reshape(-1, 3)
    assert counts.mean(axis=0) == approx([0, 3, 40], rel=0.07)
    assert counts.var(axis=0) == approx([0, 3, 40], rel=0.2)


def test_hits_only_gather_and_are_the_same_however_the_run_got_there():
    setup = counting()
    simulation, seen = run(setup), [set()]

    def hits(of, scene=setup):
        return set(map(tuple, hits_on(scene, "s", of.screens["s"])))

    kept = []
    for _ in range(10):
        simulation.step(31)
        kept.append(simulation.checkpoint())
        seen.append(hits(simulation))
        assert seen[-2] <= seen[-1]
    assert 0 < len(seen[5]) < len(seen[-1])
    assert hits(run(setup, 310)) == seen[-1]
    simulation.restore(kept[4])
    assert hits(simulation) == seen[5]
    assert hits(simulation, edits.changed(setup, ("run", "seed"), 1)).isdisjoint(seen[5])


def test_an_endless_run_has_a_bounded_number_of_hits():
    assert len(hits_on(counting(), "s", np.full(60, 1e9))) == approx(MOST_HITS, rel=0.02)
