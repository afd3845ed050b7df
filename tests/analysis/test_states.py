import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import eigvalsh

import sca_desktop
from sca_desktop import Cancelled, Progress
from sca_desktop.analysis.states import EigenstateError, find_states_apart, states_of
from sca_desktop.engine import ReferenceStepper, hamiltonian
from sca_desktop.engine.fields import Fields
from tests.simulation.parts import box, run, scene, shaped

THETA = math.pi / 24


def find_states(*question, **options):
    energies, states = states_of(*question, **options)
    return SimpleNamespace(energies=energies, states=states)


def boxed(*shape, **fields):
    return Fields(shape, periodic=(False,) * len(shape), **fields)


def well_levels(*shape):
    """ψ is 0 one cell beyond each end."""
    per_axis = [4 * THETA * np.sin(np.arange(1, size + 1) * np.pi / (2 * size + 2)) ** 2 for size in shape]
    return np.sort(sum(np.ix_(*per_axis)).ravel())


@pytest.mark.parametrize("shape", [(51,), (900,), (40, 40), (10, 11, 12)])
def test_the_well_has_its_levels_with_their_degeneracies(shape):
    spectrum = find_states(boxed(*shape, potential=-0.3), 6)
    assert spectrum.energies == pytest.approx(well_levels(*shape)[:6] - 0.3, abs=1e-9)
    states = spectrum.states.reshape(6, -1)
    assert states.conj() @ states.T == pytest.approx(np.eye(6), abs=1e-5)


def test_states_near_an_energy_are_the_nearest():
    levels = well_levels(30, 37)
    expected = np.sort(levels[np.argsort(np.abs(levels - 0.1))[:5]])
    assert find_states(boxed(30, 37), 5, near=0.1).energies == pytest.approx(expected, abs=1e-9)


def test_the_oscillator_has_evenly_spaced_levels_and_a_gaussian_ground_state():
    x, rho = np.arange(800) - 400, 30
    spectrum = find_states(boxed(800, potential=THETA * x**2 / rho**4), 5)
    assert spectrum.energies == pytest.approx(2 * THETA / rho**2 * (np.arange(5) + 0.5), rel=2e-3)
    assert spectrum.states[0] == pytest.approx(
        np.exp(-(x**2) / 2 / rho**2) / (math.pi * rho**2) ** 0.25, abs=1e-4
    )


def test_a_magnetic_field_gives_degenerate_landau_levels():
    field = 2 * math.pi * 0.008
    fields = boxed(64, 64, phase=(0.0, field * np.arange(64.0)))
    assert find_states(fields, 6).energies == pytest.approx(THETA * field, rel=0.01)
    assert find_states(fields, 3, near=2.94 * THETA * field).energies == pytest.approx(
        3 * THETA * field, rel=0.02
    )


def test_the_papers_square_well_has_nodes_beside_its_reflector():
    energies = find_states(Fields((18,), "paper", reflectors=np.arange(18) == 17), 3).energies
    assert energies == pytest.approx(well_levels(16)[:3])


def test_the_separate_process_answers_refuses_and_can_be_cancelled():
    line = scene((20,), edges="wall")
    assert find_states_apart(line, 2, None, Progress()).energies == pytest.approx(well_levels(20)[:2])
    with pytest.raises(EigenstateError, match="Walls fill"):
        find_states_apart(scene((20,), shaped("wall", None)), 2, None, Progress())
    with pytest.raises(Cancelled):
        find_states_apart(scene((900, 900)), 9, None, Progress(cancelled=lambda: True))


DEGENERATE = {
    "cube": boxed(10, 10, 10),
    "square": boxed(28, 28),
    "torus": Fields((26, 26)),
    "solid torus": Fields((10, 10, 10)),
    "ring": Fields((700,)),
    "Landau levels": Fields((30, 30), phase=(0.0, 2 * math.pi / 30 * np.arange(30.0))),
    "four cells apart": boxed(27, 27, reflectors=(np.arange(27) == 13) | (np.arange(27) == 13)[:, None]),
}


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize(
    "counts", [(1, 4, 17, 35), pytest.param(range(1, 65), marks=pytest.mark.slow)], ids=str
)
def test_no_member_of_a_level_is_skipped(name, counts):
    levels = eigvalsh(hamiltonian(DEGENERATE[name])[0].toarray())
    near = float(levels[40])
    for count in counts:
        assert find_states(DEGENERATE[name], count).energies == pytest.approx(levels[:count], abs=1e-9)
        distances = np.sort(np.abs(find_states(DEGENERATE[name], count, near).energies - near))
        assert distances == pytest.approx(np.sort(np.abs(levels - near))[:count], abs=1e-9)


def test_more_states_than_cells_are_refused_and_more_than_the_window_shows_are_not():
    assert sca_desktop.find_states(scene((900,), edges="wall"), 100).energies == pytest.approx(
        well_levels(900)[:100]
    )
    with pytest.raises(EigenstateError, match="only 6 open cells"):
        sca_desktop.find_states(scene((6,), edges="wall"))


@pytest.mark.parametrize("rule", ["paper", "refined"])
def test_the_hamiltonian_generates_the_steps(rule):
    random, shape, theta = np.random.default_rng(3), (6, 8), 1e-6
    phase = tuple(random.normal(size=shape) for _ in shape)
    fields = Fields(
        shape, rule, None, theta * random.uniform(1, 2, shape), theta * random.random(shape), 0, phase
    )
    psi = random.normal(size=shape) + 0j
    stepper = ReferenceStepper(psi, fields)
    stepper.step(1)
    assert 1j * (stepper.psi - psi).ravel() == pytest.approx(
        hamiltonian(fields)[0] @ psi.ravel(), abs=1e-3 * theta
    )


def test_the_paper_s_rule_has_its_phi_squared_term():
    """On a ring C = θ + θφ²/8 and D = −θ(1 − iφ), so E = 2C + 2 Re(D exp(ik))."""
    phi, k = 0.4, 2 * math.pi * np.arange(10) / 10
    levels = THETA * (2 + phi**2 / 4 - 2 * np.cos(k) - 2 * phi * np.sin(k))
    assert find_states(Fields((10,), "paper", phase=(phi,)), 10).energies == pytest.approx(np.sort(levels))


def test_a_state_stands_still_and_turns_at_its_frequency():
    well = scene((60,), shaped("potential", box((30,), (20,)), value=-0.01), edges="wall")
    spectrum = sca_desktop.find_states(well, 2)
    simulation = run(well, 100, psi=spectrum.states[1])
    overlap = np.vdot(spectrum.states[1], simulation.psi)
    assert overlap == pytest.approx(np.exp(-100j * spectrum.frequencies[1]), abs=2e-3)
    assert abs(spectrum.frequencies[1] / spectrum.energies[1] - 1) > 5e-3
