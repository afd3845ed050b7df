import math

import numpy as np
import pytest

from sca_desktop.analysis.states import EigenstateError, find_states, find_states_apart
from sca_desktop.engine.fields import Fields

THETA = math.pi / 24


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
    assert find_states_apart(boxed(20), 2, None, lambda: False).energies == pytest.approx(well_levels(20)[:2])
    with pytest.raises(EigenstateError, match="Walls fill"):
        find_states_apart(boxed(20, reflectors=True), 2, None, lambda: False)
    assert find_states_apart(boxed(900, 900), 9, None, lambda: True) is None
