import math

import numpy as np
import pytest

from sca_desktop import Automaton
from sca_desktop.lattice.magnetism.solenoids import Flux
from tests.simulation.parts import box, density, fields, packet, run, scene, shaped, solenoid, speed


def plaquettes(phase):
    """The quanta round each plaquette, counter-clockwise."""
    x, y = np.broadcast_arrays(*phase[:2])
    return (x + np.roll(y, -1, -1) - np.roll(x, -1, -2) - y) / math.tau


def table_phases(shape, center, flux):
    y, x = np.indices(shape)
    place = x - center[0] + 1j * (y - center[1])
    return [flux * np.angle((place + step) / place) for step in (1, 1j)]


@pytest.mark.parametrize("center", [(30, 20), (30.5, 20), (17.3, 25.9)])
@pytest.mark.parametrize("flux", [1, -3])
def test_whole_quanta_change_no_probability(center, flux):
    sources = packet((15, 20), 6), packet((45, 25), 5, 8, 170, phase=40)
    sources += ({"type": "emitter", "start": [5, 5], "end": [50, 9]},)
    plain = run(scene((60, 45), *sources), 300)
    threaded = run(scene((60, 45), *sources, solenoid(center, flux)), 300)
    assert np.abs(density(threaded) - density(plain)).max() < 1e-13


@pytest.mark.parametrize("center", [(14.3, 9.6), (-4.5, 7.5), (40.5, 19.5)])
def test_outputs_are_in_the_gauge_of_the_table(center):
    simulation = run(scene((30, 20), packet((8, 9), 4), solenoid(center, 0.37), edges="periodic"))
    phases = table_phases((20, 30), center, 0.37)
    assert np.allclose(simulation.snapshot().fields().phase, phases, atol=1e-12)
    automaton = Automaton(simulation.psi, vector_potential=phases)
    automaton.step(200)
    simulation.step(200)
    assert np.abs(simulation.psi - automaton.psi).max() < 1e-12


def test_a_thin_solenoid_phases_one_line_of_bonds():
    along_x, along_y = fields(scene((30, 20), solenoid((12, 7), 0.3), edges="wall")).phase
    assert not np.any(along_x)
    assert np.argwhere(along_y).tolist() == [[7, x] for x in range(13)]


def test_a_live_edit_keeps_psi_in_the_gauge_of_the_table():
    def setup(*more):
        return scene((30, 20), packet((8, 9), 4), *more, edges="periodic")

    simulation = run(setup(solenoid((14.3, 9.6), 0.37)), 50)
    before = simulation.psi
    for more in [], [solenoid((3, 3), 2.2, radius=3)], [solenoid((20.5, 4.5), -0.8)]:
        simulation.update(setup(*more))
        assert np.abs(simulation.psi - before).max() < 1e-14
    simulation.set_psi(before)
    automaton = Automaton(
        before, vector_potential=table_phases((20, 30), (20.5, 4.5), -0.8), order="symmetric"
    )
    automaton.step(40)
    simulation.step(40)
    assert np.abs(simulation.psi - automaton.psi).max() < 1e-12


@pytest.mark.parametrize(("flux", "lowest", "highest"), [(0.5, 0, 0.01), (1, 0.999999, 1.000001)])
def test_half_a_quantum_darkens_the_central_fringe(flux, lowest, highest):
    slits = {"type": "slits", "center": [60, 50], "length": 101, "width": 8, "separation": 28}
    screen = {"type": "screen", "name": "s", "start": [125, 50], "end": [125, 50]}
    parts = packet((28, 50), [9, 18], 8), slits, screen
    plain, threaded = (
        run(scene((130, 101), *parts, solenoid((60, 50), f)), 900).screens["s"] for f in (0, flux)
    )
    assert lowest <= threaded[0] / plain[0] < highest


def test_a_thick_solenoid_is_uniform_inside_and_free_outside():
    simulation = run(scene((40, 40), packet((8, 9), 3), solenoid((20, 19), 2.6, radius=8), edges="periodic"))
    phases = simulation.snapshot().fields().phase
    quanta = plaquettes(phases)[:-1, :-1]
    y, x = np.indices(quanta.shape) + 0.5
    distance = np.hypot(x - 20, y - 19)
    assert quanta[distance < 7.2] == pytest.approx(2.6 / (math.pi * 64))
    assert np.abs(quanta[distance > 8.8]).max() < 1e-12
    assert quanta.sum() == pytest.approx(2.6)
    automaton = Automaton(simulation.psi, vector_potential=phases)
    automaton.step(150)
    simulation.step(150)
    assert np.abs(simulation.psi - automaton.psi).max() < 1e-9


def test_the_line_integral_through_a_disc_matches_a_fine_sum():
    flux, s = Flux(1.0, -2.0, 0.7, 5.0), (np.arange(20_000) + 0.5) / 20_000
    for x0, y0, x1, y1 in np.random.default_rng(3).uniform(-9, 9, (30, 4)):
        x, y = x0 + s * (x1 - x0) - 1, y0 + s * (y1 - y0) + 2
        fine = 0.7 * np.mean((x * (y1 - y0) - y * (x1 - x0)) / np.maximum(x * x + y * y, 25))
        assert flux.along(x0, y0, x1, y1) == pytest.approx(fine, abs=1e-6)


def test_a_shielded_solenoid_keeps_the_wave_out_and_whole_quanta_unseen():
    def probability(flux):
        return density(
            run(scene((60, 40), packet((15, 20), 3), solenoid((40, 20), flux, radius=5, shielded=True)), 250)
        )

    assert not probability(0.3)[18:23, 38:43].any()
    assert np.abs(probability(2) - probability(0)).max() < 1e-12


@pytest.mark.parametrize("edges", ["absorbing", "wall", "periodic"])
def test_a_magnetic_field_gives_each_plaquette_its_share(edges):
    field = shaped("magnetic_field", box((15, 10.25), (10, 6)), value=0.01)
    quanta = plaquettes(run(scene((30, 20), field, edges=edges)).snapshot().fields().phase)[:-1, :-1]
    expected = np.zeros((19, 29))
    expected[7:14, 10:20] = 0.01 * np.array([0.75, 1, 1, 1, 1, 1, 0.25])[:, None]
    assert np.abs(quanta - expected).max() < 1e-14


@pytest.mark.parametrize("shape", [None, box((9.5, 4.5), (20, 10))])
def test_whole_quanta_fill_a_periodic_grid_evenly(shape):
    quanta = plaquettes(
        fields(scene((20, 10), shaped("magnetic_field", shape, value=3 / 200), edges="periodic")).phase
    )
    assert np.abs((quanta + 0.5) % 1 - 0.5 - 3 / 200).max() < 1e-12


@pytest.mark.parametrize(
    "field",
    [
        shaped("magnetic_field", None, value=1 / 400),
        shaped("magnetic_field", box((75, 70), (150, 170), "ellipse"), value=1 / 400),
        solenoid((60, 90), math.pi * 200**2 / 400, radius=200),
    ],
)
def test_a_packet_circles_clockwise_at_the_cyclotron_radius(field):
    """With q > 0 and B along +z; the radius is 1/(λ · value) = 40."""
    simulation = run(
        scene((140, 140), packet((60, 110), 8), field, edges="wall"), math.pi * 40 / speed(10) / 2 * 0.985
    )
    y, x = np.indices((140, 140))
    assert [(density(simulation) * axis).sum() for axis in (x, y)] == pytest.approx([100, 70], abs=2)


def test_a_field_elsewhere_leaves_a_source_its_momentum():
    sources = packet((85, 30), 4, 8, 70), packet((90, 35), 4, 8, 200)
    field = shaped("magnetic_field", box((15, 25), (20, 14)), value=0.01)
    plain, beside = (density(run(scene((120, 70), *sources, *more), 40)) for more in ([], [field]))
    assert np.abs(plain - beside).max() < 0.02 * plain.max()


def test_flux_extends_along_z():
    parts = (
        packet((8, 9), 4),
        solenoid((14, 9), 0.4),
        shaped("magnetic_field", box((10, 10), (8, 8)), value=0.01),
    )
    flat, solid = (
        run(scene((30, 20), *parts, edges="wall"), 60),
        run(scene((30, 20, 2), *parts, edges="wall"), 60),
    )
    assert np.abs(density(solid).sum(axis=0) - density(flat)).max() < 1e-12


@pytest.mark.parametrize(("center", "radius"), [((12, 10), 3), ((12.5, 10.1), 0.3), ((12.5, 10.5), 2.5)])
def test_no_field_reaches_a_source_that_overlaps_a_shielded_solenoid(center, radius):
    def probability(flux):
        coil = solenoid(center, flux, radius=radius, shielded=True)
        return density(run(scene((24, 20), packet((8, 9), 4), coil, edges="wall"), 50))

    assert np.abs(probability(1) - probability(0)).max() < 1e-12
