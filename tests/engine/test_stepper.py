"""The compiled kernel is held to the plain NumPy reference, and to itself however the work is cut up."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import unitary_group

from sca_desktop.engine.fields import Drive, Faces, Fields
from sca_desktop.engine.kernel import scheduler
from sca_desktop.engine.kernel.entries import FREE, KIND_MASK, MIXED, RAISED, TURNED
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.reference import ReferenceStepper

ORDERS = ["symmetric", "alternating", "fixed"]
SIZES = {
    1: [1, 2, 3, 16, 17, 34, 130, 262],
    2: [1, 2, 3, 4, 15, 16, 32, 34, 130, 262],
    3: [1, 2, 3, 4, 6, 17, 34],
}


def random_state(rng, shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def random_field(rng, shape, background):
    """A constant, a profile, a box, a few specks or noise: each shares the pool's entries differently."""
    box = tuple(slice(*sorted(rng.integers(0, size + 1, 2))) for size in shape)
    field = np.full(shape, background)
    match rng.integers(6):
        case 0:
            return rng.random([size if rng.random() < 0.5 else 1 for size in shape])
        case 1:
            field[box] = rng.random()
        case 2:
            field[rng.random(shape) < 0.01] = rng.random()
        case 3:
            return rng.random(shape)
        case _:
            return background
    return field


def random_faces(rng, shape):
    """None, a few, many, or the same in every row."""
    share = rng.choice([0, 0.02, 0.7])
    varying = (2 * len(shape), *(size if rng.random() < 0.7 else 1 for size in shape))
    distances = np.broadcast_to(
        rng.random(varying) ** 3 * (rng.random(varying) < share), (varying[0], *shape)
    )
    sides, cells = np.nonzero(distances := distances.reshape(varying[0], -1))
    return Faces(cells, sides, distances[sides, cells]) if share else None


def random_fields(rng, shape, rule="refined", coin=False):
    return Fields(
        shape,
        rule,
        periodic=tuple(size % 2 == 0 and rng.random() < 0.6 for size in shape[::-1]),
        theta=random_field(rng, shape, rng.choice([math.pi / 24, math.pi / 24, rng.normal()])),
        potential=random_field(rng, shape, 0.0),
        damping=0.05 * random_field(rng, shape, 0.0),
        phase=tuple(random_field(rng, shape, 0.0) for _ in shape),
        reflectors=random_field(rng, shape, 0.0) > 0.8,
        cuts=tuple(random_field(rng, shape, 0.0) > 0.8 for _ in shape),
        coin=unitary_group.rvs(2, random_state=rng) if coin else None,
        faces=random_faces(rng, shape),
    )


def random_drives(rng, shape):
    return [
        Drive(rng.integers(math.prod(shape), size=9), random_state(rng, 9) / 9, rng.normal(), ramp, start)
        for ramp, start in [(6.5, 0), (0.0, 3)]
    ]


@st.composite
def shapes(draw):
    axes = draw(st.integers(1, 3))
    return tuple(draw(st.sampled_from(SIZES[axes])) for _ in range(axes))


@pytest.fixture
def eager_threads(monkeypatch):
    monkeypatch.setattr(scheduler, "BYTES_WORTH_A_THREAD", 1)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("shape", [(131,), (45, 52), (60, 3), (14, 17, 34)])
@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-11), ("single", 1e-4)])
def test_stretched_margins_match_the_reference(shape, order, precision, tolerance):
    rng = np.random.default_rng([len(order), *shape])
    margins = tuple(size // 3 for size in shape[::-1])
    psi, plain = random_state(rng, shape), random_fields(rng, shape)
    theta = 0.01 + 0.6 * random_field(rng, shape, 0.2)
    fields = replace(plain, theta=theta, periodic=(False,) * len(shape), margins=margins)
    stepper = Stepper(psi, fields, order=order, precision=precision)
    reference = ReferenceStepper(psi, fields, order=order)
    reference.drives = random_drives(rng, shape)
    stepper.set_drives(reference.drives)
    for each in (stepper, reference):
        each.step(21)
    assert_allclose(stepper.read(), reference.psi, rtol=0, atol=tolerance)
    assert stepper.emitted == pytest.approx(reference.emitted, abs=10 * tolerance)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("shape", [(12, 1500), (4, 6, 1499)])
@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-11), ("single", 1e-4)])
def test_long_spans_of_each_kind_match_the_reference(shape, order, precision, tolerance):
    rng, x = np.random.default_rng(len(shape)), np.arange(shape[-1]) + 7 * np.arange(shape[-2])[:, None]
    fields = Fields(
        shape,
        periodic=(shape[-1] % 2 == 0, True, True)[: len(shape)],
        potential=rng.random(shape) * (abs(x - 600) < 150),
        phase=(rng.random(shape) * (abs(x - 950) < 150),) * len(shape),
        reflectors=np.broadcast_to(x == 1150, shape),
    )
    stepper = Stepper(psi := random_state(rng, shape), fields, order=order, precision=precision)
    assert {FREE, RAISED, TURNED, MIXED} <= {span & KIND_MASK for span in stepper._bonds.spans[2] if span}
    reference = ReferenceStepper(psi, fields, order=order)
    for each in (stepper, reference):
        each.step(1)
        each.step(36)
    assert_allclose(stepper.read(), reference.psi, rtol=0, atol=tolerance)


def compare_with_the_reference(shape, rule, order, coin, precision, seed):
    rng = np.random.default_rng(seed)
    psi, fields, cycle = random_state(rng, shape), random_fields(rng, shape, rule, coin), seed % 3
    stepper = Stepper(psi, fields, order=order, cycle=cycle, precision=precision)
    reference = ReferenceStepper(psi, fields, order=order, cycle=cycle)
    reference.drives = random_drives(rng, shape)
    stepper.set_drives(reference.drives)
    probes, changed = rng.integers(psi.size, size=20), random_fields(rng, shape, rule)
    before, after = rng.integers(1, 40 if psi.size < 5000 else 8, 2)
    for each in (stepper, reference):
        each.set_probes(probes)
        each.step(before)
        each.set_fields(changed)
        each.step(after)

    norm = np.sum(np.abs(reference.psi) ** 2)
    tolerance, peak_error, emitted_error, norm_error = 1e-12, 1e-12, 1e-11, 1e-12 * norm
    if precision == "single":
        # A rounded coefficient errs the same way each time, so the errors of all layers can add up.
        layers = 4 * len(shape) * (before + after)
        tolerance = layers * float(np.finfo(np.float32).eps)
        peak_error = tolerance * max(np.abs(psi).max(), np.abs(reference.psi).max()) / 2
        emitted_error = norm_error = tolerance * (np.sum(np.abs(psi) ** 2) + abs(reference.emitted))
    assert stepper.cycle == reference.cycle
    assert_allclose(stepper.read(), reference.psi, rtol=0, atol=peak_error)
    assert_allclose(stepper.take_probe_sums(), reference.probe_sums, rtol=tolerance, atol=tolerance)
    assert stepper.emitted == pytest.approx(reference.emitted, abs=emitted_error)
    assert stepper.norm() == pytest.approx(norm, abs=norm_error)


@settings(max_examples=200)
@given(
    shape=shapes(),
    rule=st.sampled_from(["refined", "paper"]),
    order=st.sampled_from(ORDERS),
    coin=st.sampled_from([False, False, False, True]),
    precision=st.sampled_from(["double", "double", "single"]),
    seed=st.integers(0, 2**32),
)
def test_kernel_agrees_with_the_reference(shape, rule, order, coin, precision, seed):
    compare_with_the_reference(shape, rule, order, coin, precision, seed)


@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "shape", [(34,), (2, 34), (10, 6), (37, 20), (262, 34), (14, 400), (34, 5, 18)], ids=str
)
def test_threads_and_the_division_of_cycles_change_no_bit(shape, order):
    def run(threads, calls):
        rng = np.random.default_rng(len(shape) + shape[0])
        stepper = Stepper(random_state(rng, shape), random_fields(rng, shape), order=order, threads=threads)
        stepper.set_drives(random_drives(rng, shape))
        stepper.set_probes(np.arange(0, math.prod(shape), 3))
        stepper.expose(7)
        for cycles in calls:
            stepper.step(cycles)
        sums = stepper.take_probe_sums(), stepper.exposure().ravel(), [stepper.emitted]
        return np.concatenate([stepper.read().ravel(), *sums])

    expected = run(1, [1] * 101)
    for threads, calls in [(1, [101]), (2, [101]), (3, [7, 0, 94]), (16, [50, 51])]:
        assert_array_equal(run(threads, calls), expected)


@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("rule", ["refined", "paper"])
def test_a_potential_takes_half_the_pool_of_a_vector_potential_and_agrees_with_the_reference(rule):
    rng, shape = np.random.default_rng(0), (34, 64)
    psi, noise = random_state(rng, shape), rng.random(shape)
    raised, turned = Fields(shape, rule, potential=noise), Fields(shape, rule, phase=(noise, noise))
    stepper, reference = Stepper(psi, raised), ReferenceStepper(psi, raised)
    stepper.step(50)
    reference.step(50)
    assert_allclose(stepper.read(), reference.psi, rtol=0, atol=1e-12)
    sizes = [Stepper(psi, fields)._bonds.pool_bytes for fields in (raised, turned)]
    assert sizes[0] < 0.6 * sizes[1]


def test_several_steppers_run_at_once():
    rng = np.random.default_rng(1)
    psi, fields = random_state(rng, (130, 66)), random_fields(rng, (130, 66))

    def run(threads):
        stepper = Stepper(psi, fields, threads=threads)
        for _ in range(20):
            stepper.step(9)
        return stepper.read()

    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(run, [2, 2, 3, 4]):
            assert_array_equal(result, run(1))


@pytest.mark.parametrize(("shape", "stretches"), [((400,), 170), ((33,), 5), ((8,), 1), ((6, 10), 4)])
def test_stepping_through_potentials_is_setting_each_in_turn(shape, stretches):
    rng = np.random.default_rng(2)
    psi, fields, drives = random_state(rng, shape), random_fields(rng, shape), random_drives(rng, shape)
    potentials = rng.random((stretches, *shape))
    potentials[1:3] = potentials[0]
    fast, plain = Stepper(psi, fields), Stepper(psi, fields)
    fast.set_drives(drives)
    plain.set_drives(drives)

    fast.step_through(potentials, 3)
    for potential in potentials:
        plain.set_fields(replace(fields, potential=potential))
        plain.step(3)
    for stepper in (fast, plain):
        stepper.step(2)

    assert fast.cycle == plain.cycle
    assert_array_equal(fast.fields.potential, potentials[-1])
    assert_array_equal(fast.read(), plain.read())


@pytest.mark.parametrize(
    "window", [None, np.s_[1:3,], np.s_[:, 2:5, 3:-4], np.s_[::2, ::-1, 1::3], np.s_[:, 2:2, :]], ids=str
)
def test_a_window_is_read_as_numpy_slices_it(window):
    psi = random_state(np.random.default_rng(3), (3, 7, 37))
    stepper = Stepper(psi, Fields(psi.shape, periodic=(False,) * 3))
    expected = psi[window or ()]
    assert_array_equal(stepper.read(window), expected)
    for exposure in (np.ones(expected.shape), np.ones(expected.shape, order="F")):
        stepper.add_probability(exposure, 0.5, window)
        assert_allclose(exposure, 1 + 0.5 * np.abs(expected) ** 2)


def test_writing_a_state_back_replays_the_run():
    rng = np.random.default_rng(4)
    stepper = Stepper(random_state(rng, (12, 20)), random_fields(rng, (12, 20)))
    stepper.step(5)
    saved = stepper.read()
    stepper.step(10)
    expected = stepper.read()
    stepper.write(saved, cycle=5)
    stepper.step(10)
    assert_allclose(stepper.read(), expected, atol=1e-13)


def test_a_saved_state_replays_bit_for_bit_and_survives_a_change_of_theta():
    fields = Fields((12, 20))
    stepper = Stepper(random_state(np.random.default_rng(8), (12, 20)), fields)
    stepper.step(5)
    saved, then = stepper.save(), stepper.read()
    stepper.step(50)
    expected = stepper.read()
    stepper.write(expected)
    stepper.load(saved)
    stepper.step(50)
    assert_array_equal(stepper.read(), expected)

    stepper.set_fields(replace(fields, theta=0.3))
    stepper.load(saved)
    fresh = Stepper(then, stepper.fields, cycle=5)
    stepper.step(10)
    fresh.step(10)
    assert_allclose(stepper.read(), fresh.read(), atol=1e-13)


def test_emitted_accounts_for_the_norm_across_changes_of_drives():
    rng = np.random.default_rng(5)
    stepper = Stepper(np.zeros((20, 20)), Fields((20, 20)))
    for _ in range(2):
        stepper.set_drives(random_drives(rng, (20, 20)))
        stepper.step(40)
    assert stepper.emitted == pytest.approx(stepper.norm(), rel=1e-12)
    stepper.emitted = 2.0
    assert stepper.emitted == 2.0


def test_a_drive_keeps_its_phase_after_millions_of_cycles():
    stepper = Stepper(np.zeros(4), Fields((4,)), cycle=5_000_000)
    stepper.set_drives([Drive(np.array([1]), np.array([2j]), omega=0.25, ramp=100.0)])
    stepper.step(1)
    assert stepper.read()[1] == pytest.approx(2j * np.exp(-0.25j * 5_000_001), abs=1e-14)


def test_taking_probe_sums_starts_them_anew():
    stepper = Stepper(np.ones((4, 4)), Fields((4, 4)))
    stepper.set_probes([5, 0, 5])
    for cycles in (3, 2, 0):
        stepper.step(cycles)
        assert_allclose(stepper.take_probe_sums(), [cycles] * 3)


def test_the_fields_at_one_edge_do_not_reach_the_other():
    psi = np.zeros((40, 41))
    psi[0, 0] = 1
    potential = np.zeros(psi.shape)
    potential[-1, :] = potential[:, -1] = 1
    free, bordered = (
        Stepper(psi, Fields(psi.shape, periodic=(False, False), potential=v)) for v in (0.0, potential)
    )
    free.step(10)
    bordered.step(10)
    assert_allclose(bordered.read(), free.read(), rtol=0, atol=1e-15)


@pytest.mark.parametrize(("precision", "drift"), [("double", 1e-10), ("single", 1e-3)])
def test_the_norm_hardly_drifts_in_100_000_cycles(precision, drift):
    psi = random_state(np.random.default_rng(6), (16, 16))
    stepper = Stepper(psi / np.linalg.norm(psi), Fields(psi.shape), precision=precision)
    stepper.step(100_000)
    assert stepper.norm() == pytest.approx(1, abs=drift)


def test_denormals_are_flushed_in_the_kernel_only():
    stepper = Stepper(np.full((4, 4), 1e-310), Fields((4, 4)))
    stepper.step(1)
    assert not stepper.read().any()
    assert np.float64(1e-300) * np.float64(1e-10) > 0


def test_what_does_not_fit_is_refused_and_changes_nothing():
    psi = random_state(np.random.default_rng(7), (3, 4))
    fields = Fields((3, 4), periodic=(True, False))
    stepper, untouched = Stepper(psi, fields), Stepper(psi, fields)
    with pytest.raises(ValueError, match="cuts: shape"):
        stepper.set_fields(replace(fields, theta=1.0, cuts=(False, np.ones(3, bool))))
    with pytest.raises(ValueError, match="periodic axis"):
        stepper.set_fields(Fields((3, 4)))
    with pytest.raises(ValueError, match="psi: must have shape"):
        stepper.write(psi.T)
    with pytest.raises(ValueError, match="out of bounds"):
        stepper.set_probes([12])
    stepper.step(3)
    untouched.step(3)
    assert_array_equal(stepper.read(), untouched.read())
