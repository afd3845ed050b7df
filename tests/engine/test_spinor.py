"""Spin in the kernel is held to the NumPy reference, and that to the exponential of the Hamiltonian."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm

from sca_desktop.engine import Fields, ReferenceStepper, SpinorStepper, hamiltonian, spin_density, spinor
from sca_desktop.engine.kernel import scheduler
from tests.engine.test_stepper import ORDERS, random_drives, random_field, random_fields, random_state

SHAPES = [(1,), (131,), (45, 52), (60, 3), (2, 262), (7, 17, 34)]


def random_spin_fields(rng, shape):
    return replace(random_fields(rng, shape), spin_field=tuple(random_field(rng, shape, 0.0) for _ in "xyz"))


def random_directions(rng, count):
    directions = rng.normal(size=(count, 3))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("precision", "tolerance"), [("double", 1e-11), pytest.param("single", 2e-4, marks=pytest.mark.slow)]
)
def test_it_matches_the_reference_as_the_fields_change(shape, order, precision, tolerance):
    rng = np.random.default_rng([len(order), *shape])
    psi, fields = random_state(rng, (2, *shape)), random_spin_fields(rng, shape)
    stepper = SpinorStepper(psi, fields, order=order, precision=precision)
    reference = ReferenceStepper(psi, fields, order=order)
    only_the_turn = replace(fields, spin_field=(0.3, 0.0, random_field(rng, shape, 0.1)))
    for later in fields, only_the_turn, random_spin_fields(rng, shape):
        for each in stepper, reference:
            each.set_fields(later)
            each.step(23)
        assert_allclose(stepper.read(), reference.psi, rtol=0, atol=tolerance)


@pytest.mark.parametrize("along", ["any", "z", "none"])
@pytest.mark.parametrize("shape", SHAPES[1:])
def test_probes_count_the_spin_along_their_directions(shape, along):
    rng = np.random.default_rng(shape)
    psi, fields = random_state(rng, (2, *shape)), random_spin_fields(rng, shape)
    cells = rng.integers(psi[0].size, size=12)
    directions = random_directions(rng, 12) if along == "any" else np.zeros((12, 3))
    directions[:, 2] += rng.choice([-1, 1], 12) * (along == "z")
    directions[:3] = 0
    stepper, reference = SpinorStepper(psi, fields), ReferenceStepper(psi, fields)
    stepper.set_probes(cells, directions)
    stepper.step(40)
    expected = np.zeros(12)
    for _ in range(40):
        reference.step(1)
        for index, (wave, way) in enumerate(
            zip(reference.psi.reshape(2, -1).T[cells], directions, strict=True)
        ):
            expected[index] += abs(np.vdot(spinor(way), wave)) ** 2 if way.any() else np.vdot(wave, wave).real
    assert_allclose(stepper.take_probe_sums(), expected, atol=1e-10)
    assert not stepper.take_probe_sums().any()


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("shape", [(130, 34), (34, 6, 5)])
def test_threads_and_the_division_of_the_cycles_change_no_bit(shape, order, monkeypatch):
    monkeypatch.setattr(scheduler, "BYTES_WORTH_A_THREAD", 1)
    rng = np.random.default_rng(shape)
    psi, fields = random_state(rng, (2, *shape)), random_spin_fields(rng, shape)
    drives, cells, directions = (
        random_drives(rng, shape),
        rng.integers(600, size=5),
        random_directions(rng, 5),
    )
    results = []
    for threads, parts in (1, [70]), (3, [70]), (2, [1, 2, 33, 5, 29]):
        stepper = SpinorStepper(psi, fields, order=order, threads=threads)
        stepper.components[1].set_drives(drives)
        stepper.set_probes(cells, directions)
        for part in parts:
            stepper.step(part)
        results.append(np.append(stepper.read(), stepper.take_probe_sums()))
    assert_array_equal(results[0], results[1])
    assert_array_equal(results[0], results[2])


def test_the_step_is_unitary_and_of_second_order():
    rng, shape, errors = np.random.default_rng(1), (6, 8), []
    psi, field = random_state(rng, (2, *shape)), rng.normal(size=(3, *shape))
    for cycles in 20, 40, 80:
        fields = Fields(shape, theta=1 / cycles, spin_field=tuple(field / cycles))
        stepper = SpinorStepper(psi, fields)
        stepper.step(cycles)
        exact = expm(-1j * cycles * hamiltonian(fields)[0].toarray()) @ psi.ravel()
        errors.append(np.linalg.norm(stepper.read().ravel() - exact))
        assert np.linalg.norm(stepper.read()) == pytest.approx(np.linalg.norm(psi), rel=1e-13)
    assert_allclose(np.divide(errors[:-1], errors[1:]), 4, rtol=0.02)


def test_a_spinor_points_along_its_direction():
    for direction in [*random_directions(np.random.default_rng(0), 9), (0, 0, 1), (0, 0, -1)]:
        assert_allclose(spin_density(spinor(direction)), direction, atol=1e-15)
