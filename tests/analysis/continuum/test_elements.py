"""Each element's meaning in the continuum, against a closed form or an independent solver."""

import numpy as np
import pytest
from pytest import approx
from scipy import special

from sca_desktop import Scene, SceneError, Simulation, converge, find_states
from sca_desktop.analysis.continuum.extrapolation import measured_order
from sca_desktop.scene.elements.eigenstate import Eigenstate
from tests.analysis.continuum.references import (
    box,
    detector,
    disc,
    free_packet,
    integral,
    natural,
    outside,
    over_spectrum,
    packet,
    ring_levels,
    split_step,
)
from tests.simulation.real import packet_transmission, scattering

BUDGET = 600
"""Far more than any needs, so that no result depends on the machine's speed."""


def by_default(scene, tolerance=1e-3, **more):
    return converge(scene, tolerance, budget=BUDGET, **more)


def by_automaton(scene, tolerance=1e-3):
    return by_default(scene, tolerance, only_automaton=True)


both_methods = pytest.mark.parametrize("solve", [by_default, by_automaton])


def holds(estimate, truth, slack=1e-5):
    """`slack` is the share by which the reference itself may be off."""
    assert np.isfinite(estimate.error).all()
    off = np.abs(estimate.value - truth) - slack * np.max(np.abs(truth))
    assert (off <= 2 * estimate.error).all(), f"{estimate} is not {truth}"


def in_free_flight(span, time, center, sigma, k):
    return integral(lambda x: np.abs(free_packet(x, time, center, sigma, k)) ** 2, *span)


@both_methods
def test_an_absorbing_edge_is_open_space(solve):
    scene = natural([20], 6, packet([0], 1.5, [2]), detector((3.3, 10)), edges="absorbing")
    holds(solve(scene).detectors["D"], in_free_flight((3.3, 10), 6, 0, 1.5, 2))


def test_a_packet_goes_round_a_ring():
    found = by_default(natural([20], 9, packet([0], 1.5, [2]), detector((-3, 1.1)), edges="periodic"))
    assert found.method == "implicit steps"
    wave = lambda x: sum(free_packet(x + 20 * turn, 9, 0, 1.5, 2) for turn in range(-2, 5))  # noqa: E731
    holds(found.detectors["D"], integral(lambda x: np.abs(wave(x)) ** 2, -3, 1.1))


@both_methods
def test_a_mirror_makes_an_image(solve):
    mirror = {"type": "mirror", "start": [1.23], "end": [1.23]}
    scene = natural([30], 3.5, packet([-6], 1.5, [2]), mirror, detector((-1, 0.4)))
    wave = lambda x: free_packet(x, 3.5, -6, 1.5, 2) - free_packet(2.46 - x, 3.5, -6, 1.5, 2)  # noqa: E731
    holds(solve(scene).detectors["D"], integral(lambda x: np.abs(wave(x)) ** 2, -1, 0.4))


@both_methods
@pytest.mark.parametrize("absorbing_detector", [False, True])
def test_damping_rises_from_the_drawn_rim(solve, absorbing_detector):
    x = (np.arange(2048) + 0.5) / 2048 * 80 - 40
    rise = (1 - np.abs(x - 0.3) / 0.8).clip(0) ** 2
    # A detector's peak rate is 6 v over its depth, which counts as half a wavelength at least.
    rate = 6 * 2 / (np.pi / 2) if absorbing_detector else 1.5
    psi = split_step(free_packet(x, 0, -8, 2, 2), -1j * rate * rise, 80 / 2048, 6, 3000)
    left = np.abs(psi) ** 2 * 80 / 2048
    parts = [{"type": "absorber", "shape": box((-0.5, 1.1)), "strength": rate}, detector((0, 20))]
    parts = [detector((-0.5, 1.1), absorbing=True)] if absorbing_detector else parts
    found = solve(natural([40], 6, packet([-8], 2, [2]), *parts, edges="absorbing"))
    holds(
        found.detectors["D"], 1 - left.sum() if absorbing_detector else left[(x > 0) & (x < 20)].sum(), 1e-4
    )


@pytest.mark.parametrize("axes", [1, 2])
def test_a_screen_integrates_the_density_over_time(axes):
    screen = {"type": "screen", "name": "S", "start": [1, -6][:axes], "end": [3, 5][:axes], "points": 23}
    scene = natural([12] * axes, 2.5, packet([-1.5, 0][:axes], 1, [2, 0][:axes]), screen, edges="absorbing")
    x, y = np.linspace(1, 3, 23)[:, None], np.linspace(-6, 5, 23)[:, None]
    wave = lambda t: free_packet(x, t, -1.5, 1, 2) * free_packet(y, t, 0, 1, 0) ** (axes - 1)  # noqa: E731
    holds(by_default(scene, 3e-3).screens["S"], integral(lambda t: np.abs(wave(t)) ** 2, 0, 2.5))


def test_a_screen_in_lattice_units_keeps_its_points():
    screen = {"type": "screen", "name": "S", "start": [90], "end": [110.5]}
    scene = Scene(grid={"size": [200]}, run={"cycles": 300}, elements=[packet([60], 10, [0.5]), screen])
    x, hbar_over_m = np.arange(90, 111)[:, None], np.pi / 12
    truth = integral(lambda t: np.abs(free_packet(x, hbar_over_m * t, 60, 10, 0.5)) ** 2, 0, 300)
    holds(by_default(scene).screens["S"], truth)


@pytest.mark.parametrize("axes", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_an_emitter_sends_one_in_a_unit_of_time(axes):
    place = {"start": [0.13, -0.5], "end": [0.13, 0.5]} if axes == 2 else {"center": [0.13]}
    parts = {"type": "emitter", "energy": 2, **place}, detector((1, 3), *[(-0.5, 0.5)][: axes - 1])
    scene = natural([8, 1][:axes], 25, *parts, edges=["absorbing", "periodic"][:axes])
    holds(by_default(scene, 1e-3 if axes == 1 else 5e-3).detectors["D"], 2 / (2 * 2), 3e-4)


@pytest.mark.parametrize("length", [0, 2])
def test_a_point_or_a_short_line_sends_one_too(length):
    place = {"start": [0, -length / 2], "end": [0.0, length / 2]} if length else {"center": [0.1, 0.2]}
    scene = natural([7, 7], 20, {"type": "emitter", "energy": 2, **place}, edges="absorbing")
    simulation = Simulation(scene.model_copy(update={"grid": scene.grid.model_copy(update={"cell": 0.1})}))
    before = simulation.run(until=15).emitted
    assert (simulation.run().emitted - before) / 5 == approx(1, rel=0.02)


def test_a_point_emitter_makes_a_hankel_wave():
    ring = {"type": "detector", "name": "D", "shape": disc((0.1, 0), 2) | {"minus": [disc((0.1, 0), 1)]}}
    scene = natural([5, 5], 16, {"type": "emitter", "energy": 2, "center": [0.1, 0]}, ring, edges="absorbing")
    truth = integral(lambda r: 2 * np.pi * r * np.abs(special.hankel1(0, 2 * r)) ** 2 / 4, 1, 2)
    holds(by_default(scene, 5e-3).detectors["D"], truth, 1e-3)


@pytest.mark.slow
def test_what_nearly_reaches_an_open_edge_still_does_on_finer_cells():
    emitter = {"type": "emitter", "start": [8, 0], "end": [8, 11], "wavelength": 10}
    wall, mirror = (
        {"type": "wall", "shape": box((30, 33), (0, 11))},
        {"type": "mirror", "start": [30, 0], "end": [30, 11]},
    )
    for obstacle in wall, mirror:
        parts = [emitter, obstacle, detector((34, 39), (0, 11)), detector((10, 30), (2, 9), name="before")]
        found = by_default(Scene(grid={"size": [40, 12]}, run={"cycles": 1200}, elements=parts), 0.02)
        assert all(run.detectors["D"] < 1e-20 for run in found.runs)
        # A standing wave of two whole wavelengths, fed with half of 0.001 a cycle along 11 cells.
        assert found.detectors["before"].value == approx(2 * 0.0005 / 11 / (np.pi**2 / 60) * 140, rel=0.03)


@pytest.mark.parametrize(("given", "strength"), [({"reflectance": 0.2}, 1), ({"potential": -1.5}, 1.5)])
def test_a_splitter_is_a_sheet_of_no_thickness(given, strength):
    splitter = {"type": "beam_splitter", "start": [0.07], "end": [0.07], **given}
    scene = natural([90], 17, packet([-14], 3.5, [2]), splitter, detector((0.07, 45)))
    truth = over_spectrum(lambda k: k**2 / (k**2 + strength**2), 3.5, 2)
    holds(by_default(scene).detectors["D"], truth, 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("slope", [1, 0.6])
def test_a_slanting_splitter_reflects_its_share(slope):
    normal = np.array([slope, -1]) / np.hypot(slope, 1)
    incidence = np.degrees(np.arccos(normal[0]))
    splitter = {
        "type": "beam_splitter",
        "start": [-16, -16 * slope],
        "end": [16, 16 * slope],
        "incidence": incidence,
    }
    beyond = {"type": "polygon", "points": [[-30, -30 * slope], [30, 30 * slope], [30, -40], [-30, -40]]}
    parts = packet([-8.5, 0], 1.5, [5, 0]), splitter, {"type": "detector", "name": "D", "shape": beyond}
    across = 5 * normal[0]
    truth = over_spectrum(lambda k: k**2 / (k**2 + across**2), 1.5, across)
    holds(by_default(natural([40, 36], 4.4, *parts), 0.01).detectors["D"], truth, 2e-3)


@pytest.mark.parametrize("kind", ["lens", "phase_plate"])
def test_a_plate_is_a_graded_well(kind):
    y, x = np.ix_(*[(np.arange(240) + 0.5) / 10 - 12] * 2)
    own = {"focal_length": 6} if kind == "lens" else {"phase": 150}
    delay = 2 * (np.hypot(6, 5) - np.hypot(6, y)) if kind == "lens" else np.radians(150)
    well = 2 - (2 + 2 * delay / 4 * np.cos(np.pi * x / 4) ** 2) ** 2 / 2
    start = free_packet(x, 0, -4, 1.2, 2) * free_packet(y, 0, 0, 1.2, 0)
    psi = split_step(start, np.where((np.abs(x) < 2) & (np.abs(y) < 5), well, 0), 0.1, 3, 200)
    truth = (np.abs(psi) ** 2)[(np.abs(x - 4) < 2) & (np.abs(y) < 1)].sum() / 100
    plate = {"type": kind, "center": [0, 0], "length": 10, "thickness": 4, **own}
    scene = natural(
        [24, 24], 3, packet([-4, 0], 1.2, [2, 0]), plate, detector((2, 6), (-1, 1)), edges="periodic"
    )
    holds(by_default(scene, 0.01).detectors["D"], truth, 5e-4)


def test_a_step_in_mass_converges_at_second_order():
    layers = [(1.07, 0.2, 3.0)]
    found = by_default(scattering(0.5, 6, layers), 1e-4)
    holds(found.detectors["T"], packet_transmission(0.5, 6, layers))
    cells, values = zip(*((run.cell, [run.detectors["T"]]) for run in found.runs[-3:]), strict=True)
    assert measured_order(np.array(cells), np.array(values)) == approx(2, abs=0.25)


@pytest.mark.parametrize(("inner", "tolerance"), [(0.4, 3e-3), pytest.param(0, 0.03, marks=pytest.mark.slow)])
def test_a_solenoid_shifts_the_orders_of_bessel_functions(inner, tolerance):
    solenoid = {"type": "solenoid", "center": [0, 0], "flux": 0.4, "radius": inner, "shielded": True}
    found = by_default(natural([2.2, 2.2], 1, outside(disc((0, 0), 1)), solenoid), tolerance, states=3)
    holds(found.energies, ring_levels(inner, 1, 0.4, 3))


@pytest.mark.slow
def test_a_field_gives_the_levels_of_fock_and_darwin():
    parts = {"type": "potential", "value": "(x^2+y^2)/2"}, {"type": "magnetic_field", "value": 1}
    omega = np.sqrt(1.25)
    holds(by_default(natural([10, 10], 1, *parts), states=3).energies, omega + np.arange(3) * (omega - 0.5))


def test_a_field_turns_a_packet_round():
    parts = (
        packet([0, 1.5], 2**0.5, [1.5, 0]),
        {"type": "magnetic_field", "value": 1},
        detector((0.3, 7), (-7, 7)),
    )
    found = by_default(natural([14, 14], np.pi / 2, *parts), 3e-3)
    holds(found.detectors["D"], special.erfc((0.3 - 1.5) / 2**0.5) / 2, 1e-4)


def test_a_which_path_detector_dims_the_fringes():
    sources = packet([-11, 0], [1, 1e4], [8, 0]), packet([11, 0], [1, 1e4], [-8, 0])
    marker = {"type": "which_path", "start": [-6, -0.1], "end": [-6, 0.1], "efficiency": 0.64}
    scene = natural([32, 0.2], 11 / 8, *sources, marker, detector((-0.1, 0.1), (-0.1, 0.1)), edges="periodic")

    def density(x):
        a, b = (free_packet(x, 11 / 8, -11 * side, 1, 8 * side) for side in (1, -1))
        return (np.abs(a) ** 2 + np.abs(b) ** 2 + 2 * 0.6 * (a * b.conj()).real) / 2

    holds(by_default(scene, 0.01).detectors["D"], integral(density, -0.1, 0.1), 1e-3)


def test_a_formula_in_t_drives_an_oscillator():
    parts = packet([0], 1, [0]), {"type": "potential", "value": "x^2/2 - x*cos(2*t)"}, detector((0.2, 7))
    center = (np.cos(2.5) - np.cos(5)) / 3
    holds(by_default(natural([14], 2.5, *parts)).detectors["D"], special.erfc(0.2 - center) / 2)


def test_a_stored_state_stands_still():
    well = {"type": "potential", "value": "x^2/2"}
    spectrum = find_states(natural([14], 1, well), 2)
    state = {"type": "eigenstate", **Eigenstate.holding(spectrum.states[1], spectrum.scale)}
    truth = integral(lambda x: 2 * x**2 * np.exp(-(x**2)) / np.sqrt(np.pi), 0.5, 2)
    holds(by_default(natural([14], 3, well, state, detector((0.5, 2)))).detectors["D"], truth, 1e-4)


def test_the_fft_serves_a_smooth_scene_and_agrees_with_the_automaton():
    parts = (
        packet([1, 0], 1, [0, 1]),
        {"type": "potential", "value": "(x^2+y^2)/2"},
        detector((-0.3, 2), (0.4, 6)),
    )
    scene = natural([13, 13], 1, *parts)
    x, y = np.cos(1), np.sin(1)
    truth = (special.erf(2 - x) - special.erf(-0.3 - x)) * special.erfc(0.4 - y) / 4
    found = by_default(scene)
    assert "FFT" in found.method
    holds(found.detectors["D"], truth)
    holds(by_automaton(scene).detectors["D"], truth)


def test_the_fft_gives_way_once_the_wave_meets_an_edge():
    scene = natural([10, 10], 2.5, packet([0, 0], 1, [2, 0]), detector((2, 5), (-1, 1)), edges="absorbing")
    found = by_default(scene, 3e-3)
    assert found.method == "the automaton"
    holds(found.detectors["D"], in_free_flight((2, 5), 2.5, 0, 1, 2) * in_free_flight((-1, 1), 2.5, 0, 1, 0))


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"physics": {"rule": "paper"}}, "physics.rule: the paper rule"),
        ({"physics": {"coin": "hadamard"}}, "physics.coin: a coin"),
        ({"physics": {"discrete": True}}, "physics.discrete: a discrete scene"),
        ({"elements": [{"type": "crystal", "shape": box((3, 9))}]}, r"elements\[0\]: a crystal"),
    ],
)
def test_what_is_about_the_lattice_is_refused_by_name(more, named):
    for states in None, 2:
        with pytest.raises(SceneError, match=named):
            converge(Scene(grid={"size": [20]}, **more), states=states)
