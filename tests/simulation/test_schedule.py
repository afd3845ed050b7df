"""Formulas in t are followed as closely as they need, and no more."""

import math

import numpy as np
import pytest

from sca_desktop import Scene, Simulation
from sca_desktop.lattice import Schedule, in_cells
from tests.simulation.parts import box, packet, run, scene, shaped


def automatic(size, *elements, **keys):
    return scene(size, *elements, update_every=None, **keys)


def updates(setup, cycles):
    schedule, cycle, count = Schedule(in_cells(setup)), 0, 0
    while cycle < cycles:
        every, until = schedule.stretch(cycle)
        assert cycle % every == until % every == 0
        count, cycle = count + (until - cycle) // every, until
    return count


def resting(center, sigma):
    return {"type": "packet", "center": list(center), "sigma": sigma}


@pytest.mark.parametrize("period", [20, 200, 1200])
def test_a_periodic_force_moves_the_mean_as_in_mechanics(period):
    force = 0.08 / period
    drive = shaped("potential", None, value=f"{force} * (x - 199.5) * sin(2 * pi * t / {period})")
    moved = run(automatic((400,), resting((199.5,), 25), drive), 1200).observables["position"][0] - 199.5
    assert moved == pytest.approx(-math.tan(math.pi / 12) * force * 1200 * period / math.tau, rel=0.01)


@pytest.mark.parametrize(
    "pulse",
    ["(t > 30011) * (t < 30016) * (abs(x - 23) < 1.5)", "exp(-(x - 23)^2 - (t - 30013)^2 / 4)"],
)
def test_a_short_narrow_pulse_late_in_a_run_is_met_and_costs_little(pulse):
    setup = automatic((3000,), shaped("potential", None, value=pulse))
    assert Schedule(setup).stretch(30013)[0] == 1
    assert updates(setup, 40_000) < 1200


def test_a_late_kick_gives_its_momentum():
    kick = shaped("potential", None, value="-0.002 * (x - 300) * (t > 5003) * (t < 5008)")
    simulation = run(automatic((600,), resting((300,), 40), kick, edges="wall"), 5100)
    assert simulation.observables["momentum"][0] == pytest.approx(0.01, rel=0.01)


@pytest.mark.parametrize(
    "shape", [box(("100 + t / 500",), (9,)), {"type": "formula", "where": "x > 100 + t / 500"}]
)
def test_a_face_moves_a_small_part_of_a_cell_in_an_interval(shape):
    schedule = Schedule(automatic((300,), shaped("potential", shape, value=0.1)))
    assert 8 <= max(schedule.stretch(cycle)[0] for cycle in range(0, 9000, 50)) <= 64


def test_a_passive_detector_that_moves_costs_no_updates_and_is_read_where_it_is():
    detector = shaped("detector", box(("10 + t",), (30,)), name="d")
    label = {"type": "label", "center": ["t"], "text": "here"}
    setup = automatic((300,), packet((100,), 10), detector, label)
    assert updates(setup, 4096) == 16
    still = automatic((300,), packet((100,), 10), shaped("detector", box((107,), (30,)), name="d"))
    assert run(setup, 97).detectors == pytest.approx(run(still, 97).detectors)


def test_results_do_not_depend_on_how_the_cycles_are_divided():
    value = "sin(t / 300) * x / 5000 + 0.1 * (x > 30) * (t > 700) * (t < 703)"
    setup = automatic((60,), packet((30,), 6), shaped("potential", None, value=value), edges="wall")
    pieces = run(setup)
    for cycles in (1, 6, 690, 4, 3400, 899):
        pieces.step(cycles)
        assert pieces.observables
    assert np.abs(run(setup, 5000).psi - pieces.psi).max() < 1e-12


def driven_oscillator(cell):
    return Scene(
        units={"system": "natural"},
        grid={"size": [16], "origin": [-8], "cell": cell, "edges": "wall"},
        run={"time": 5},
        elements=[resting((0,), 1), {"type": "potential", "value": "x^2 / 2 - x * sin(t / 2) / 2"}],
    )


def test_real_units_get_long_intervals_and_converge_at_second_order():
    right = (math.sin(2.5) - math.sin(5) / 2) * 2 / 3
    runs = [Simulation(driven_oscillator(cell)).run() for cell in (0.08, 0.04, 0.02)]
    errors = [abs(one.observables["position"][0] - right) for one in runs]
    assert errors[0] > 3 * errors[1] > 9 * errors[2]
    assert updates(driven_oscillator(0.02), runs[2].cycle) < runs[2].cycle / 12


def test_the_energy_is_read_at_the_present_time():
    rising = shaped("potential", None, value="t / 1e6")
    energies = [
        run(automatic((200,), resting((100,), 20), rising, edges="wall"), n).observables["energy"]
        for n in (0, 130)
    ]
    assert energies[1] - energies[0] == pytest.approx(130e-6, rel=1e-3)
