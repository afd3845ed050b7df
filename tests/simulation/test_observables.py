import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_trapezoid

from sca_desktop.engine.dispersion import frequency
from sca_desktop.scene import edits
from sca_desktop.simulation import time_series
from sca_desktop.simulation.time_series import PlotSeries
from tests.simulation.parts import THETA, box, line, packet, run, scene, shaped, solenoid, speed

EVERYTHING = frozenset(time_series.Topic.__args__)


def logged(setup, *stretches, wanted=EVERYTHING, length=2000):
    simulation, plotted = run(edits.changed(setup, ("run", "cycles"), length)), PlotSeries()
    plotted.wanted = wanted
    for cycles in stretches:
        simulation.advance(simulation.cycle + cycles, [plotted])
    return simulation, plotted


def series(setup, cycles, length=20_000):
    simulation, plotted = logged(setup, cycles, length=length)
    samples = plotted.readings(simulation)
    found = {name: values for topic in EVERYTHING for name, values in samples.of(topic)[1].items()}
    return found | {"t": samples.of("energy")[0]}


@pytest.mark.parametrize("rule", ["refined", "paper"])
def test_a_free_packet_has_the_textbook_s_moments(rule):
    sigma, k = 20, math.tau / 16
    got = series(scene((900,), packet((150,), sigma, 16), rule=rule), 3000)
    assert got["⟨x⟩"] == approx(150 + speed(16) * got["t"], abs=0.7)
    assert got["⟨k⟩"] == approx(k, rel=5e-3)
    assert got["Δx"][0] * got["Δk"][0] == approx(0.5, rel=1e-4)
    assert got["Δx"][-1] == approx(
        math.hypot(sigma, 2 * THETA * math.cos(k) * got["t"][-1] / sigma) / 2**0.5, rel=0.03
    )
    numbers = np.linspace(k - 0.3, k + 0.3, 99)
    mean = np.average(
        frequency(numbers, THETA, "symmetric"), weights=np.exp(-((numbers - k) ** 2) * sigma**2)
    )
    assert got["⟨E⟩"] == approx(mean, rel=2e-3)


def test_an_oscillator_trades_its_energy_and_keeps_the_sum():
    well = shaped("potential", None, value="2e-6 * (x - 200)^2 - 0.3")
    source = {"type": "packet", "center": [260], "sigma": 16, "k": [0]}
    got = series(scene((400,), source, well, edges="wall"), 6200)
    omega = 2 * math.sqrt(2e-6 * math.tan(2 * THETA) / 2)
    assert got["⟨x⟩"] == approx(200 + 60 * np.cos(omega * got["t"]), abs=1.5)
    impulse = cumulative_trapezoid(-4e-6 * (got["⟨x⟩"] - 200), got["t"], initial=0)
    assert got["⟨k⟩"] == approx(impulse, abs=1e-3) and impulse.max() > 0.2
    assert got["⟨E⟩"][0] + 0.3 == approx(2e-6 * 60**2 + omega / 2, rel=2e-3)
    assert np.ptp(got["⟨E⟩"]) < 1e-12


@pytest.mark.parametrize("height", [2.0, -2.0])
def test_a_high_uniform_potential_adds_to_the_energy(height):
    plain, raised = (
        series(scene((200,), packet((100,), 12), shaped("potential", None, value=value)), 0)["⟨E⟩"]
        for value in (0, height)
    )
    assert raised - plain == approx(height)


def test_in_a_magnetic_field_the_kinetic_momentum_turns_and_the_energy_stays():
    flux = 0.004
    field = shaped("magnetic_field", None, value=flux)
    got = series(scene((110, 110), packet((55, 55), (math.pi * flux) ** -0.5, 20), field, edges="wall"), 480)
    omega = math.tau * flux * math.tan(2 * THETA)
    assert got["⟨kx⟩"] == approx(math.tau / 20 * np.cos(omega * got["t"]), abs=0.03)
    assert np.abs(got["⟨ky⟩"]) == approx(math.tau / 20 * np.abs(np.sin(omega * got["t"])), abs=0.03)
    assert got["⟨kx⟩"][-1] < -0.29
    assert got["⟨E⟩"][0] == approx(omega / 2 + frequency(math.tau / 20, THETA, "symmetric"), rel=0.02)
    assert np.ptp(got["⟨E⟩"]) < 1e-12


def test_a_solenoid_s_vector_potential_is_no_momentum():
    source = packet((30, 30), 6, 10, 30)
    plain, threaded = (series(scene((60, 60), source, *more), 0) for more in ([], [solenoid((57, 28), 7.3)]))
    for name in "⟨kx⟩", "⟨ky⟩", "Δkx", "Δky", "⟨E⟩":
        assert threaded[name] == approx(plain[name], rel=1e-4)
    assert plain["⟨ky⟩"] == approx(math.tau / 20, rel=1e-4)


def test_a_which_path_detector_adds_no_energy():
    watcher = line("which_path", (30, 20), (30, 39))
    got = series(scene((60, 40), packet((12, 20), 3), watcher, edges="wall"), 200)
    assert np.ptp(got["⟨E⟩"]) < 1e-12


LEAVING = scene((120,), packet((30,), 8), shaped("detector", box((80,), (20,)), name="d"))


def test_the_samples_do_not_depend_on_the_speed_and_leave_the_wave_alone():
    (slow, slowly), (fast, quickly) = logged(LEAVING, *[1, 2, 7] * 30), logged(LEAVING, 300)
    assert slowly.readings(slow).taken == quickly.readings(fast).taken
    assert [sample.cycle for sample in quickly.readings(fast).taken] == list(range(0, 301, 4))
    assert np.array_equal(slow.psi, run(LEAVING, 300).psi)


def test_going_back_or_starting_again_cuts_the_series():
    simulation, plotted = logged(LEAVING, 100)
    kept = simulation.checkpoint()
    simulation.advance(simulation.cycle + 200, [plotted])
    whole = plotted.readings(simulation).taken
    simulation.restore(kept)
    assert plotted.readings(simulation).taken == whole[:26]
    simulation.advance(simulation.cycle + 100, [plotted])
    assert plotted.readings(simulation).taken == whole[:51]
    simulation.restart(scene((120,), packet((90,), 8)))
    assert plotted.readings(simulation).of("position")[1]["⟨x⟩"] == approx([90], abs=1e-3)
    simulation.advance(simulation.cycle + 40, [plotted])
    assert plotted.readings(simulation).of("position")[1]["⟨x⟩"].min() > 89.9


def test_a_detector_drawn_in_a_paused_run_is_read_at_once():
    simulation, plotted = logged(LEAVING, 101)
    simulation.update(edits.added(LEAVING, shaped("detector", None, name="all")))
    assert plotted.readings(simulation).of("detectors")[1]["all"][-1] == approx(simulation.norm)


def test_an_endless_run_keeps_a_bounded_even_series(monkeypatch):
    monkeypatch.setattr(time_series, "MOST_SAMPLES", 32)
    simulation, plotted = logged(LEAVING, *[333] * 15)
    cycles, found = plotted.readings(simulation).of("position")
    assert 16 <= len(cycles) <= 32 and cycles[0] == 0 and cycles[-1] > 4700
    assert len(set(np.diff(cycles))) == 1
    assert np.isnan(found["⟨x⟩"][-1]), "a wave that has left has no position"


def test_only_what_is_wanted_is_read_on_a_large_grid():
    setup = scene((200, 120), packet((50, 60), 9))
    simulation, plotted = logged(setup, 40, wanted=frozenset())
    assert plotted.readings(simulation) is None
    plotted.wanted = frozenset({"position"})
    simulation.advance(simulation.cycle + 40, [plotted])
    assert plotted.readings(simulation).of("position")[0].tolist() == [40, 50, 60, 70, 80]
    assert plotted.readings(simulation).of("energy")[1] == {}
