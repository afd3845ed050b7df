"""The automaton with a coin, against the paper's staggered quantum walk written out as matrices."""

import numpy as np
import pytest

from sca_desktop import Scene, Simulation, load_scene
from sca_desktop.paper.measure import spread_of
from sca_desktop.paper.runs import record
from sca_desktop.scene.edits import changed

SITES = 6
THETA = np.pi / 24
UP, DOWN = np.eye(2)
HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
SCHRODINGER = np.exp(-1j * THETA) * np.array(
    [[np.cos(THETA), 1j * np.sin(THETA)], [1j * np.sin(THETA), np.cos(THETA)]]
)
COINS = {
    "hadamard": ("hadamard", HADAMARD),
    "fourier": ("fourier", np.exp(1j * np.pi * np.outer([0, 1], [0, 1])) / np.sqrt(2)),
    "grover": ("grover", np.ones((2, 2)) - np.eye(2)),
    "lopsided": ([[0.6, "0.8*i"], [-0.8, "0.6*i"]], np.array([[0.6, 0.8j], [-0.8, 0.6j]])),
    "none": (None, SCHRODINGER),
}


def walk_operator(coin):
    """S⁻¹ (C ⊗ I) S (C ⊗ I), on states ordered as coin ⊗ site."""
    stay = np.eye(SITES)
    step_left = np.roll(stay, -1, axis=0)
    shift = np.kron(np.outer(DOWN, UP), step_left) + np.kron(np.outer(UP, DOWN), stay)
    toss = np.kron(coin, stay)
    return np.linalg.inv(shift) @ toss @ shift @ toss


def curled(psi):
    """Even cells become the coin's up, and odd cells its down."""
    return np.concatenate([psi[0::2], psi[1::2]])


@pytest.mark.parametrize("rule", ["paper", "refined"])
@pytest.mark.parametrize("name", COINS)
def test_a_coin_makes_the_staggered_walk(name, rule):
    coin, matrix = COINS[name]
    simulation = Simulation(
        Scene(
            grid={"size": [2 * SITES], "edges": "periodic"},
            physics={"rule": rule, "coin": coin, "order": None if coin else "fixed"},
            elements=[{"type": "wave", "formula": "(1 + x) * exp(i * x^2)"}],
        )
    )
    expected = np.linalg.matrix_power(walk_operator(matrix), 7) @ curled(simulation.psi)
    simulation.step(7)
    np.testing.assert_allclose(curled(simulation.psi), expected, atol=1e-13)


def test_the_shipped_walk_spreads_evenly_and_in_proportion_to_time():
    film = record(load_scene("paper/quantum-walk"), every=150)
    half, whole = film.probability[1:]
    assert spread_of(whole) == pytest.approx(2 * spread_of(half), rel=0.01)
    # The Hadamard walk's known spread, for 600 steps of one cell.
    assert spread_of(whole) == pytest.approx(600 * np.sqrt(1 - 1 / np.sqrt(2)), rel=0.01)
    assert whole[:501].sum() == pytest.approx(0.5, abs=0.01)


def test_a_walk_from_one_cell_leans_to_one_side():
    scene = changed(load_scene("paper/quantum-walk"), ("elements", 0, "formula"), "x == 500")
    assert abs(record(scene, every=300).probability[-1, :501].sum() - 0.5) > 0.2
