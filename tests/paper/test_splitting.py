"""The split into layers: its Margolus form, and how fast each order approaches the exact evolution."""

import numpy as np
import pytest
from scipy.linalg import expm

from sca_desktop import Automaton

SIDE = 8
BOND = np.array([[1, -1], [-1, 1]])


def random_state(shape):
    generator = np.random.default_rng(7)
    psi = generator.normal(size=shape) + 1j * generator.normal(size=shape)
    return psi / np.linalg.norm(psi)


def margolus_step(psi, block, offset):
    """Applies a 4 × 4 block to each 2 × 2 tile of one of the two tilings."""
    rows, columns = psi.shape
    tiles = np.roll(psi, (-offset, -offset), (0, 1)).reshape(rows // 2, 2, columns // 2, 2)
    tiles = np.einsum("abcd,ycxd->yaxb", block.reshape(2, 2, 2, 2), tiles)
    return np.roll(tiles.reshape(psi.shape), (offset, offset), (0, 1))


@pytest.mark.parametrize("rule", ["paper", "refined"])
@pytest.mark.parametrize(
    ("order", "tilings"),
    [("fixed", (0, 1, 0, 1)), ("alternating", (0, 1, 1, 0)), ("symmetric", (0, 1, 1, 0))],
)
def test_free_space_is_a_margolus_automaton(order, tilings, rule):
    theta = 0.3
    bond = expm(-1j * theta * BOND)
    expected = random_state((6, 10))
    automaton = Automaton(expected, theta=theta, rule=rule, order=order)
    automaton.step(2)
    for offset in tilings:
        expected = margolus_step(expected, np.kron(bond, bond), offset)
    np.testing.assert_allclose(automaton.psi, expected, atol=1e-14)


def hamiltonian(potential, rule):
    """The sum of all bonds' 2 × 2 Hamiltonians, in units of θ."""
    cells = np.arange(potential.size).reshape(potential.shape)
    matrix = np.zeros((potential.size,) * 2)
    for axis in range(potential.ndim):
        for pair in zip(cells.flat, np.roll(cells, -1, axis).flat, strict=True):
            seen = potential.flat[pair[0]] if rule == "paper" else potential.take(pair).mean()
            matrix[np.ix_(pair, pair)] += BOND + np.eye(2) * seen / (2 * potential.ndim)
    return matrix


@pytest.mark.parametrize("rule", ["paper", "refined"])
@pytest.mark.parametrize(
    ("order", "axes", "with_potential", "power"),
    [
        ("fixed", 1, False, 1),
        ("fixed", 2, True, 1),
        ("alternating", 1, True, 2),
        ("alternating", 2, False, 2),
        ("alternating", 2, True, 1),
        ("symmetric", 1, True, 2),
        ("symmetric", 2, True, 2),
        ("symmetric", 3, True, 2),
    ],
)
def test_the_error_falls_as_a_power_of_theta(order, axes, with_potential, power, rule):
    shape = (SIDE if axes < 3 else 4,) * axes
    psi = random_state(shape)
    potential = with_potential * np.random.default_rng(3).uniform(0, 4, shape)
    exact = expm(-1j * hamiltonian(potential, rule)) @ psi.ravel()

    def error(cycles):
        automaton = Automaton(psi, theta=1 / cycles, potential=potential / cycles, rule=rule, order=order)
        automaton.step(cycles)
        return np.linalg.norm(automaton.psi.ravel() - exact)

    assert np.log2(error(1024) / error(2048)) == pytest.approx(power, abs=0.05)
