import math

import numpy as np
import pytest

from sca_desktop import Automaton, SceneError
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.lattice import assembly as lattice
from tests.simulation.parts import box, density, line, packet, run, scene, shaped, solenoid

CHANGING = {
    "potential on a line": scene(
        (60,), packet((30,), 6), shaped("potential", box((40,), (50,)), value="sin(t / 30) * x / 500")
    ),
    "everything": scene(
        (40, 30),
        packet((15, 15), 5),
        {"type": "emitter", "center": ["10 + t / 20", 8], "wavelength": "8 + t / 100"},
        shaped("wall", box(("30 - t / 15", 15), (2, 12))),
        shaped("potential", None, value="t * y / 1e5"),
        shaped("detector", box((30, "5 + t / 40"), (9, 9)), name="d", absorbing=True),
        line("screen", (20, 0), (20, "20 + t / 30"), name="s"),
        line("mirror", (5, 25), (25, "25 - t / 50")),
        solenoid((20, "10 + t / 33"), "t / 200"),
        theta="pi / 24 * (1 + t / 500)",
        update_every=7,
    ),
}


@pytest.mark.parametrize("name", CHANGING)
def test_results_do_not_depend_on_how_the_cycles_are_divided(name):
    whole, pieces = run(CHANGING[name], 160, exposure=True), run(CHANGING[name], exposure=True)
    for cycles in (1, 0, 6, 3, 10, 47, 1, 2, 90):
        pieces.step(cycles)
        pieces.snapshot()
    assert np.abs(whole.psi - pieces.psi).max() < 1e-13
    assert whole.exposure == pytest.approx(pieces.exposure)
    assert (whole.absorbed, whole.emitted) == pytest.approx((pieces.absorbed, pieces.emitted))
    assert whole.detectors == pytest.approx(pieces.detectors)
    assert whole.screens.get("s", 0) == pytest.approx(pieces.screens.get("s", 0))


@pytest.mark.parametrize("name", CHANGING)
def test_a_checkpoint_gives_the_same_run_again(name):
    simulation = run(CHANGING[name], 45, exposure=True)
    checkpoint = simulation.checkpoint()
    simulation.step(60)
    first = simulation.snapshot()
    simulation.update(scene((12, 12), packet((5, 5), 2)))
    simulation.restore(checkpoint)
    assert (simulation.cycle, simulation.scene) == (45, CHANGING[name])
    simulation.step(60)
    again = simulation.snapshot()
    assert np.abs(again.psi - first.psi).max() < 1e-13
    assert again.exposure == pytest.approx(first.exposure)
    assert (again.absorbed, again.emitted) == pytest.approx((first.absorbed, first.emitted))
    assert again.detectors == pytest.approx(first.detectors)
    assert checkpoint.nbytes >= first.psi.nbytes


@pytest.mark.parametrize("size", [(32,), (32, 4)])
@pytest.mark.parametrize("theta", [0.1, "0.1 + t / 1000"])
def test_t_is_the_last_multiple_of_update_every(size, theta):
    ramp = shaped("potential", None, value="t * x / 1000")
    setup = scene(size, packet((16, 2)[: len(size)], 3), ramp, edges="periodic", theta=theta, update_every=6)
    psi = run(setup).psi
    for t in range(0, 40, 6):
        potential = np.broadcast_to(t * np.arange(32) / 1000, psi.shape)
        automaton = Automaton(psi, potential=potential, theta=0.1 + t / 1000 * (theta != 0.1))
        automaton.step(min(6, 40 - t))
        psi = automaton.psi
    assert np.abs(run(setup, 40).psi - psi).max() < 1e-13


def test_a_moving_wall_takes_what_it_covers():
    piston = shaped("wall", box((0,), ("2 * t",)))
    simulation = run(scene((100,), packet((30,), 5, 1000), piston, edges="wall"), 41)
    assert not density(simulation)[:41].any()
    assert simulation.absorbed > 0.5
    assert simulation.norm + simulation.absorbed == pytest.approx(1, abs=1e-12)
    assert simulation.snapshot().scene.elements[1].shape.size == (80,)


def test_only_what_changed_is_built_and_encoded_again(monkeypatch):
    def setup(x):
        gate = shaped("wall", box((30, 10), ("2 + 4 * (t >= 50)", 8)))
        step = shaped("potential", None, value="x / 900 * (t >= 70)")
        return scene((40, 20), packet((10, 10), 3), line("mirror", (x, 2), (x, 9)), gate, step)

    simulation, calls = run(setup(5)), []
    build, encode = lattice.contribution_of, Stepper.set_fields
    monkeypatch.setattr(
        lattice, "contribution_of", lambda part, *rest: calls.append(part.type) or build(part, *rest)
    )
    monkeypatch.setattr(Stepper, "set_fields", lambda *given: calls.append("encode") or encode(*given))
    simulation.step(100)
    simulation.update(setup(5))
    simulation.update(setup(6))
    assert calls == ["wall", "encode", "encode", "mirror", "encode"]


@pytest.mark.parametrize("size", [(40,), (40, 6)])
@pytest.mark.parametrize(
    ("element", "message"),
    [
        (shaped("potential", None, value="x / (t - 50)"), r"elements\[0\].value: .* finite .*, at t = 50$"),
        (shaped("potential", None, value="sqrt(45 - t)"), r"elements\[0\].value: .*, at t = 50$"),
        (
            shaped("medium", None, theta="0.1 - t / 450"),
            r"elements\[0\].theta: must be positive.*, at t = 50$",
        ),
        (shaped("absorber", None, strength="45 - t"), r"elements\[0\].strength: .*, at t = 50$"),
        (
            shaped("wall", {"type": "formula", "where": "log(45 - t + x)"}),
            r"elements\[0\].shape.where: .*50$",
        ),
    ],
)
def test_a_formula_that_fails_later_names_its_place_and_time(size, element, message):
    simulation = run(scene(size, element))
    with pytest.raises(SceneError, match=message):
        simulation.step(200)
    assert simulation.snapshot().cycle == 50


def test_theta_must_stay_positive():
    with pytest.raises(SceneError, match=r"physics.theta: must be positive.*at t = 20"):
        run(scene((10,), theta="0.1 - t / 150"), 30)


def test_a_slowly_tightened_oscillator_keeps_its_quantum_number():
    rho = (2 * math.pi / 24 / 2.18e-7) ** 0.25

    def state(width):
        return {"type": "oscillator_state", "center": [200], "rho": width, "n": 3}

    well = shaped(
        "potential", None, value="clip(1 + 0.00002 * (t - 10000), 1, 9) * 2.18e-7 / 2 * (x - 200)^2"
    )
    final = run(scene((400,), state(rho), well, edges="periodic", rule="paper"), 450_000).psi
    assert abs(np.vdot(run(scene((400,), state(rho / math.sqrt(3)))).psi, final)) > 0.99


def test_a_coin_makes_the_staggered_walk():
    simulation = run(
        scene((16,), {"type": "wave", "formula": "x == 8"}, edges="periodic", coin="hadamard"), 3
    )
    even = np.kron(np.eye(8), np.array([[1, 1], [1, -1]]) / math.sqrt(2))
    walk = np.roll(even, (1, 1), (0, 1)) @ even
    assert simulation.psi == pytest.approx(np.linalg.matrix_power(walk, 3)[:, 8])


def test_a_walk_leaves_through_absorbing_edges():
    assert run(scene((40,), {"type": "wave", "formula": "x == 20"}, coin="grover"), 150).norm < 1e-3
