import math

import numpy as np
import pytest

from sca_desktop.lattice.emitters import RATE
from tests.simulation.parts import density, line, run, scene, shaped


def point(center, **more):
    return {"type": "emitter", "center": list(center), **more}


def rate(simulation, cycles=200):
    before = simulation.emitted
    simulation.step(cycles)
    return (simulation.emitted - before) / cycles


@pytest.mark.parametrize("wavelength", [5, 10, 24])
@pytest.mark.parametrize(
    ("more", "physics"),
    [
        ([], {}),
        ([], {"order": "fixed", "theta": 0.3}),
        ([shaped("potential", None, value=0.2), shaped("medium", None, theta=0.2)], {}),
    ],
)
def test_an_emitter_sends_out_its_wavelength(wavelength, more, physics):
    psi = run(scene((200,), point((40,), wavelength=wavelength), *more, **physics), 20_000).psi
    assert math.tau / np.angle(psi[62:180:2] / psi[60:178:2]).mean() * 2 == pytest.approx(
        wavelength, rel=1e-3
    )


@pytest.mark.parametrize("angle", [0, 30])
def test_a_line_sends_out_a_flat_wave_along_its_normal(angle):
    normal = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
    along = np.array([-normal[1], normal[0]])
    emitter = line("emitter", 60 - 50 * along, 60 + 50 * along, wavelength=6)
    psi = run(scene((121, 121), emitter), 700).psi[62:84, 72:94]
    k = [np.angle(np.vdot(psi[:, :-1], psi[:, 1:])), np.angle(np.vdot(psi[:-1], psi[1:]))]
    assert k == pytest.approx(math.tau / 6 * normal, abs=0.015)


@pytest.mark.parametrize(
    ("size", "emitter"),
    [
        ((80,), point((40,))),
        ((41, 41), point((20, 20))),
        ((41, 81), line("emitter", (20, 10), (20, 70))),
        ((9, 9, 9), point((4, 4, 4), wavelength=7)),
    ],
)
def test_the_amplitude_sets_the_probability_per_cycle(size, emitter):
    simulation = run(scene(size, emitter | {"amplitude": 2}), 700)
    assert rate(simulation) == pytest.approx(4 * RATE, rel=0.15)
    assert simulation.norm + simulation.absorbed == pytest.approx(simulation.emitted)


def test_what_is_emitted_stays_in_a_closed_box():
    simulation = run(scene((30, 21), point((9.5, 7.2)), edges="wall"), 900)
    assert simulation.norm == pytest.approx(simulation.emitted, rel=1e-10)
    assert simulation.norm > 0.01


def test_an_emitter_is_switched_on_smoothly_and_stays_steady():
    simulation = run(scene((100,), point((50,))), 10)
    assert simulation.norm < 1e-7
    simulation.step(100_000)
    early = density(simulation)
    simulation.step(1_000_000)
    assert np.abs(density(simulation) - early).max() < 1e-4 * early.max()


def test_the_phase_of_an_emitter_turns_its_wave():
    first, second = (run(scene((60,), point((30,), phase=phase)), 300).psi for phase in (0, 90))
    assert second == pytest.approx(1j * first)


def test_a_rising_uniform_potential_does_not_jolt_an_emitter():
    rising = shaped("potential", None, value="t * 1e-5")
    plain, lifted = (density(run(scene((100,), point((50,)), *more), 1500)) for more in ([], [rising]))
    assert np.abs(lifted - plain).max() < 0.01 * plain.max()


@pytest.mark.parametrize("ends", [(0, 19), (19, 0), (0, 20), (-30, 70)])
def test_a_line_across_a_periodic_axis_sends_a_plane_wave(ends):
    emitter = line("emitter", (10, ends[0]), (10, ends[1]), wavelength=10)
    beam = density(run(scene((60, 20), emitter, edges=["absorbing", "periodic"]), 600))[:, 30]
    assert beam.min() == pytest.approx(beam.max(), rel=1e-6)
