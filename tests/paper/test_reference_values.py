"""The shipped scenes, against values from UCAlab, the program of the paper's authors."""

from math import pi, tau

import pytest

from sca_desktop.paper.figures.oscillator import measured_level
from sca_desktop.paper.figures.square_well import record_level
from sca_desktop.paper.free_space import THETA, measured_group_velocity
from sca_desktop.paper.measure import frequency_of, fringes_of, peak_velocity
from sca_desktop.paper.outcomes import share_above, share_leaving_rightwards, share_right_of

REGIONS = {
    "x + y > 780": share_leaving_rightwards,
    "x ≥ 258": lambda film: share_right_of(film, 258),
    "y ≥ 100": lambda film: share_above(film, 100),
    "y ≥ 300": lambda film: share_above(film, 300),
}


@pytest.mark.parametrize(
    ("scene", "region", "probability"),
    [
        ("mach-zehnder", "x + y > 780", 0.992869952),
        ("mach-zehnder-offset", "x + y > 780", 0.009761376),
        ("aharonov-bohm-mach-zehnder", "x + y > 780", 0.545830142),
        ("double-slit", "x ≥ 258", 0.416319714),
        ("single-slit", "x ≥ 258", 0.263291615),
        ("aharonov-bohm-double-slit", "x ≥ 258", 0.405564191),
        ("davisson-germer-90", "y ≥ 100", 0.429292832),
        ("davisson-germer-30", "y ≥ 100", 0.983478712),
        ("refraction-potential", "y ≥ 300", 0.527814949),
        ("refraction-theta", "y ≥ 300", 0.667963608),
    ],
)
def test_the_probability_ends_where_the_authors_program_puts_it(runs, scene, region, probability):
    film = runs.stills(scene)
    assert film.cycles[-1] == film.scene.run.cycles
    assert REGIONS[region](film) == pytest.approx(probability, abs=1e-9)


@pytest.mark.parametrize(
    ("scene", "peaks"),
    [("double-slit", [112, 185, 250, 314, 387]), ("aharonov-bohm-double-slit", [143, 207, 265, 323, 390])],
)
def test_the_far_screen_peaks_at_the_known_cells(runs, scene, peaks):
    pattern = runs.stills(scene).screens["far"]
    tallest = sorted(fringes_of(pattern), key=pattern.take)[-5:]
    assert sorted(tallest) == peaks


def test_the_fastest_packet_moves_a_quarter_of_a_cell_per_cycle(runs):
    assert measured_group_velocity(pi / 2, THETA) == pytest.approx(0.2588, abs=5e-5)
    # The shipped packet is narrow, so it also holds slower wave numbers.
    assert peak_velocity(runs.film("packet-dense", 20, 8000)) == pytest.approx(0.2588, rel=0.005)


def test_the_plane_wave_outruns_its_base_velocity(runs):
    assert frequency_of(runs.film("plane-wave", 2)) / (pi / 4) == pytest.approx(0.0990, abs=5e-5)


def test_the_oscillator_turns_once_in_7429_cycles():
    assert tau / measured_level(3) == pytest.approx(7429, abs=1)


@pytest.mark.parametrize(("order", "period", "within"), [("fixed", 159.4, 0.1), ("alternating", 196, 0.5)])
def test_the_square_wells_period_depends_on_the_order(order, period, within):
    assert tau / frequency_of(record_level(3, order)) == pytest.approx(period, abs=within)


def test_the_norm_holds_for_100000_cycles(runs):
    assert runs.film("plane-wave", 100_000, 100_000).probability[-1].sum() == pytest.approx(1, abs=5e-11)
