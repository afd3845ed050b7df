"""The public `Automaton`: its physics against theory, and its answers to bad arguments."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm

from sca_desktop.engine.automaton import Automaton

THETA = math.pi / 24


def noise(shape):
    rng = np.random.default_rng(0)
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


@pytest.mark.parametrize("rule", ["paper", "refined"])
def test_a_cycle_is_the_exponentials_of_its_two_layers(rule):
    theta, potential, phi = np.random.default_rng(1).random((3, 6))
    psi = expected = noise(6)
    for parity in (0, 1):
        hamiltonian = np.zeros((6, 6), complex)
        for first in range(parity, 6, 2):
            pair = [first, (first + 1) % 6]
            if rule == "paper":
                c = theta[first] + (potential[first] + theta[first] * phi[first] ** 2 / 4) / 2
                d = -theta[first] * (1 - 1j * phi[first])
            else:
                c = theta[pair].mean() + potential[pair].mean() / 2
                d = -theta[pair].mean() * np.exp(-1j * phi[first])
            hamiltonian[np.ix_(pair, pair)] = [[c, d], [np.conj(d), c]]
        expected = expm(-1j * hamiltonian) @ expected

    automaton = Automaton(psi, theta=theta, potential=potential, vector_potential=[phi], rule=rule)
    automaton.step(1)
    assert_allclose(automaton.psi, expected, atol=1e-14)


@pytest.mark.parametrize(("rule", "sign"), [("paper", -1), ("refined", 1)])
def test_a_cut_bond_turns_the_phase_and_passes_nothing(rule, sign):
    walls = np.zeros(8, bool)
    walls[[2, 3, 4, 5]] = True
    automaton = Automaton(np.eye(8)[4], reflectors=walls, rule=rule)
    automaton.step(3)
    assert_allclose(automaton.psi, np.eye(8)[4] * (sign * np.exp(-1j * THETA)) ** 6, atol=1e-15)


def test_the_refined_rule_is_gauge_invariant():
    psi, gauge = noise((6, 8, 10)), noise((6, 8, 10)).real
    gradient = [np.roll(gauge, -1, dimension) - gauge for dimension in (2, 1, 0)]
    plain, gauged = Automaton(psi), Automaton(psi * np.exp(1j * gauge), vector_potential=gradient)
    plain.step(50)
    gauged.step(50)
    assert_allclose(gauged.psi, plain.psi * np.exp(1j * gauge), atol=1e-12)


def test_the_callers_arrays_are_neither_changed_nor_kept():
    psi, potential = 3 * noise((4, 6)), np.ones((4, 6))
    original = psi.copy()
    automaton, reference = Automaton(psi, potential=potential), Automaton(original, potential=1)
    assert_array_equal(automaton.psi, original)
    potential[0] = 5
    automaton.step(7)
    reference.step(7)
    assert automaton.cycle == 7
    assert_array_equal(psi, original)
    assert_array_equal(automaton.psi, reference.psi)
    assert psi.flags.writeable


def test_lists_integers_and_transposed_arrays_are_accepted():
    psi = np.arange(24).reshape(4, 6).T
    loose = Automaton(psi.tolist(), potential=psi, reflectors=psi % 5 // 4, vector_potential=(0, 1))
    strict = Automaton(
        psi.astype(complex), potential=1.0 * psi.copy(), reflectors=psi % 5 == 4, vector_potential=(0.0, 1.0)
    )
    loose.step(np.int32(5))
    strict.step(5)
    assert_array_equal(loose.psi, strict.psi)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"psi": 1.0}, "psi: must have 1 to 3 axes, got 0"),
        ({"psi": np.zeros((2,) * 4)}, "psi: must have 1 to 3 axes, got 4"),
        ({"psi": np.zeros((4, 3))}, "psi: every axis must have an even size"),
        ({"psi": []}, "psi: every axis must have an even size"),
        ({"psi": [1, math.nan]}, "psi: must be finite"),
        ({"psi": [[1, 2], [3]]}, "psi: must be a number or a rectangular array"),
        ({"theta": "pi/24"}, "theta: must be a number"),
        ({"theta": np.ones(6)}, r"theta: must be a scalar or shaped like psi, \(4, 6\)"),
        ({"potential": 1j}, "potential: must be real"),
        ({"potential": math.inf}, "potential: must be finite"),
        ({"vector_potential": 0.1}, "vector_potential: must hold one field per axis"),
        ({"vector_potential": [0.1]}, "so 2 here, got 1"),
        ({"vector_potential": [0, np.ones(2)]}, r"vector_potential\[1\]: must be a scalar"),
        ({"rule": "Paper"}, "rule: must be one of 'refined', 'paper'"),
        ({"order": "random"}, "order: must be one of"),
        ({"precision": "half"}, "precision: must be one of"),
        ({"threads": 0}, "threads: must be 1 or more"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Automaton(**({"psi": np.zeros((4, 6))} | arguments))


@pytest.mark.parametrize(("cycles", "message"), [(-1, "must be 0 or more"), (2.5, "must be an integer")])
def test_a_bad_count_of_cycles_is_refused(cycles, message):
    with pytest.raises((TypeError, ValueError), match=f"cycles: {message}"):
        Automaton(np.zeros(4)).step(cycles)
