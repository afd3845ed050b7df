"""Elements are fitted to the waves that the sources hold, and odd initial states are warned of."""

import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import Scene, Simulation
from sca_desktop.lattice import in_cells, scene_warnings
from sca_desktop.lattice.sources import measured_setting
from sca_desktop.scene.cures import cured
from sca_desktop.scene.elements.eigenstate import Eigenstate
from tests.simulation.parts import box, line, packet, run, scene, shaped


def wave(formula, **more):
    return {"type": "wave", "formula": formula, **more}


LONG_WAVE = wave("exp(-(x-400)^2/12800 + 2*pi*i*x/24)")
LEFT = shaped("detector", box((399.5,), (800,)), name="R")


def test_a_splitter_reflects_half_of_a_wave_given_as_a_formula():
    simulation = run(scene((1600,), LONG_WAVE, line("beam_splitter", (800,)), LEFT, edges="wall"), 11800)
    assert simulation.detectors["R"] == approx(0.5, abs=0.005)
    assert simulation.warnings == ()


def test_an_absorbing_detector_takes_a_long_wave_given_as_a_formula():
    detector = shaped("detector", box((900,), (240,)), name="D", absorbing=True)
    simulation = run(scene((1100,), wave("exp(-(x-350)^2/20000 + 2*pi*i*x/60)"), detector), 60_000)
    assert simulation.detectors["D"] == approx(1, abs=0.005)


def test_an_absorbing_detector_is_fitted_in_real_units():
    detector = shaped("detector", box((75,), (24,)), name="D", absorbing=True)
    elements = [wave("exp(-(x-25)^2/72 + i*x)"), detector]
    setup = Scene(units={"system": "natural"}, grid={"size": [100]}, run={"time": 130}, elements=elements)
    assert Simulation(setup).run().detectors["D"] == approx(1, abs=0.005)


STORED = np.exp(-((np.arange(600) - 300) ** 2) / 5000) * np.cos(np.arange(600) * math.tau / 16)


@pytest.mark.parametrize(
    ("size", "source", "wavelength"),
    [
        ((600,), {"type": "box_state", "center": [300], "size": [400], "n": 40}, 20),
        (
            (600,),
            {"type": "oscillator_state", "center": [300], "rho": 10},
            math.tau * 10 * math.sqrt(math.pi),
        ),
        ((600,), {"type": "eigenstate", **Eigenstate.holding(STORED)}, 16),
        ((600,), wave("exp(-(x-300)^2/5000) * (exp(0.2*i*x) + exp(-0.6*i*x))"), math.tau / 0.4),
        ((900, 900), wave("exp(-((x-450)^2 + (y-450)^2)/30000 + i*(0.6*x + 0.8*y))"), math.tau),
        ((900, 900), wave("sin(pi * x / 6)"), 12),
        ((90, 90, 90), wave("exp(-((x-45)^2 + (y-45)^2 + (z-45)^2)/400 + i*z)"), math.tau),
    ],
)
def test_the_wavelength_is_that_of_the_mean_wave_number(size, source, wavelength):
    assert measured_setting(scene(size, source)).wavelength == approx(wavelength, rel=0.01)


def test_sources_count_by_their_probability_in_any_order():
    sources = [
        packet((100,), 20, 8, amplitude=2),
        packet((300,), 20, 20),
        wave("exp(-(x-200)^2/999 + i*x/2)"),
    ]
    settings = [measured_setting(scene((400,), *order)) for order in (sources, sources[::-1])]
    assert settings[0] == settings[1]
    assert math.tau / settings[0].wavelength == approx((4 * math.tau / 8 + math.tau / 20 + 0.5) / 6, rel=1e-4)
    assert measured_setting(scene((400,), *sources, rule="paper")).wavelength == approx(8)


def test_a_refined_scene_with_no_source_keeps_its_wavelength():
    from sca_desktop.lattice.discretisation import scale_with

    setup = scene((100,), line("beam_splitter", (50,)))
    assert measured_setting(setup.on_scale(scale_with(setup, 0.25))).wavelength == approx(40)


@pytest.mark.parametrize(
    ("size", "edges", "source", "words"),
    [
        ((600,), "absorbing", wave("exp(-(x-300)^2/800 + 5*i*x)"), "aliases"),
        ((600,), "absorbing", wave("exp(-(x-300)^2/800 + 2*pi*i*x)"), "aliases"),
        ((80, 80), "wall", wave("exp(-((x-40)^2 + (y-40)^2)/99) * cos(6*y)"), "aliases"),
        ((600,), "absorbing", wave("exp(-(x-300)^2)"), "so narrow"),
        ((600,), "absorbing", {"type": "packet", "center": [300], "sigma": 0.7}, "so narrow"),
        ((600,), "wall", {"type": "box_state", "center": [300], "size": [100], "n": 70}, "aliases"),
        ((600,), "wall", wave("exp(-(x-300)^2/800) * (mod(x, 1) < 0.3)"), "varies between"),
        ((400,), "wall", wave("exp(-(x+140)^2/200 + i*x/4)"), "nearly all of this wave lies off"),
        ((400,), "wall", wave("exp(-(x+3000)^2/40000)"), "nearly all of this wave lies off"),
        ((90, 90), "absorbing", wave("exp(-((x-40)^2 + (y-89.5)^2)/200)"), "% of this wave lies off"),
        ((400,), "wall", {"type": "oscillator_state", "center": [-20], "rho": 20, "n": 2}, "lies off"),
        ((200,), "absorbing", wave("exp(-(x-100)^2/400) + exp(-(x-300)^2/400)"), "50% of this wave lies"),
        ((200,), "absorbing", {"type": "oscillator_state", "center": [180], "rho": 15, "n": 3}, "lies off"),
        ((100,), "periodic", {"type": "plane_wave", "wavelength": 12}, "does not fit"),
        ((60, 100), "periodic", wave("exp(i*y/2)"), "does not fit the periodic grid along y"),
    ],
)
def test_an_odd_initial_state_is_warned_of(size, edges, source, words):
    (warning,) = scene_warnings(scene(size, source, edges=edges))
    assert words in warning.cause and warning.place[:2] == ("elements", 0)


@pytest.mark.parametrize(
    ("size", "edges", "source"),
    [
        ((400,), "wall", wave("sin(3 * pi * (x + 1) / 401)")),
        ((400,), "wall", wave("x * (399 - x)")),
        ((400,), "wall", wave("(x + 1) * exp(-(x + 1)^2 / 900)")),
        ((400,), "wall", wave("exp(-x / 30)")),
        ((400,), "wall", wave("sqrt(x + 0.5) * exp(-x / 30)")),
        ((400,), "absorbing", wave("(abs(x - 200) < 30) * exp(i * x / 2)")),
        ((400,), "absorbing", wave("sech((x - 200) / 12)")),
        ((400,), "periodic", wave("1")),
        ((100,), "periodic", wave("exp(-(x - 3)^2 / 200) + exp(-(x - 103)^2 / 200)")),
        ((120, 120), "absorbing", wave("hypot(x - 60, y - 60) < 30")),
        ((120, 120), "absorbing", wave("(x - 60 + i * (y - 60)) * exp(-((x - 60)^2 + (y - 60)^2) / 300)")),
        ((120, 120), "periodic", wave("exp(-(x - 60)^2 / 200 + i * x / 2)")),
        ((120,), "periodic", {"type": "plane_wave", "wavelength": 12}),
        ((300,), "absorbing", packet((100,), 12, 4)),
    ],
)
def test_an_ordinary_initial_state_is_not(size, edges, source):
    assert scene_warnings(scene(size, source, edges=edges)) == ()


def natural(size, *elements, time=10, **grid):
    return Scene(
        units={"system": "natural"}, grid={"size": size, **grid}, run={"time": time}, elements=elements
    )


@pytest.mark.parametrize(
    "setup",
    [
        scene((100,), {"type": "plane_wave", "wavelength": 12}, edges="periodic"),
        natural([10], {"type": "plane_wave", "energy": 3}, edges="periodic", time=1),
    ],
)
def test_a_plane_wave_is_made_to_fit(setup):
    simulation = run(cured(setup, scene_warnings(setup)[0].cure), 200)
    assert simulation.warnings == ()
    assert np.ptp(np.abs(simulation.psi)) < 0.1 * np.abs(simulation.psi).max()


@pytest.mark.parametrize(
    ("setup", "spread"),
    [
        (scene((200,), wave("exp(-(x + 50)^2 / 200)")), 50**0.5),
        (scene((60, 60), wave("exp(-((x - 58)^2 + y^2) / 50)")), 12.5**0.5),
        (scene((100,), wave("exp(-(x - 70)^2 / 3200)")), 800**0.5),
        (scene((200,), {"type": "oscillator_state", "center": [180], "rho": 10, "n": 3}), 350**0.5),
        (natural([20], wave("exp(-(x - 11)^2 / 2)"), origin=[-10], time=1), 0.5**0.5),
        (natural([4], wave("exp(-x^2 / 8)"), origin=[-2], time=1), 2**0.5),
    ],
)
def test_a_wave_off_the_grid_is_brought_onto_it_whole(setup, spread):
    mended = cured(setup, scene_warnings(setup)[0].cure)
    assert scene_warnings(mended) == ()
    assert Simulation(mended).observables["spread"][0] == approx(spread, rel=5e-3)


def test_a_state_on_a_seam_has_the_same_spectrum_as_elsewhere():
    def ring(center):
        source = {"type": "box_state", "center": [center], "size": [20], "n": 2}
        return Scene(version=2, grid={"size": [80], "edges": "periodic"}, elements=[source])

    assert scene_warnings(ring(3)) == ()
    assert measured_setting(ring(3)).wavelength == approx(measured_setting(ring(33)).wavelength)


def test_a_packet_is_moved_onto_the_grid_in_the_scene_s_units():
    setup = natural([20], packet((-9.5,), 1, 2), origin=[-10], time=1)
    mended = cured(setup, scene_warnings(setup)[0].cure)
    assert mended.elements[0].center == approx([-7.5], abs=0.01)
    assert scene_warnings(mended) == ()


def test_aliasing_in_real_units_names_the_cell():
    setup = natural([100], wave("exp(-(x-50)^2/50 + 5*i*x)"), packet((30,), 5, 1), cell=0.5, time=2)
    warnings = scene_warnings(setup)
    assert len(warnings) == 3
    assert all(
        "grid.cell" in str(one) and "rad/cycle" not in str(one) and "π" not in str(one) for one in warnings
    )
    mended = cured(setup, warnings[-1].cure)
    assert scene_warnings(mended) == () and in_cells(mended).scale.cell < 0.05


def test_a_splitter_on_a_step_is_fitted_to_the_wave_there():
    step = shaped("potential", None, value="0.03 * (1 + tanh((x - 400) / 20)) / 2")
    behind = shaped("detector", box((1100,), (800,)), name="T")
    setup = scene((1500,), packet((200,), 50), step, line("beam_splitter", (700,)), behind, edges="wall")
    setup = Scene(**setup.model_dump() | {"run": {"cycles": 6000}})
    (warning,) = scene_warnings(setup)
    assert run(setup, 6000).detectors["T"] < 0.35
    mended = run(cured(setup, warning.cure), 6000)
    assert mended.detectors["T"] == approx(0.5, abs=0.02) and mended.warnings == ()


def test_a_splitter_does_not_know_of_a_given_psi_and_says_so():
    psi = np.exp(-((np.arange(600) - 200) ** 2) / 3000 + 1j * np.arange(600) / 4)
    (warning,) = Simulation(scene((600,), line("beam_splitter", (350,))), psi).warnings
    assert warning.cure.edits[0][1] == approx(8 * math.pi, rel=0.01)


@pytest.mark.parametrize("kind", [{"type": "absorber"}, {"type": "detector", "name": "D", "absorbing": True}])
@pytest.mark.parametrize("wavelength", [10, 30])
def test_a_thin_absorber_is_told_what_it_loses_and_made_deeper(kind, wavelength):
    thin = kind | {"shape": box((500,), (0.4 * wavelength,))}
    setup = scene((800,), packet((300,), 5 * wavelength / 2, wavelength), thin, edges="periodic")
    setup = Scene(**setup.model_dump() | {"run": {"cycles": (cycles := 270 * wavelength)}})
    (warning,) = scene_warnings(setup)
    said = sum(int(word[:-1]) for word in warning.cause.split() if word.endswith("%")) / 100
    assert run(setup, cycles).norm == approx(said, abs=0.07)
    mended = run(cured(setup, warning.cure), cycles)
    assert mended.norm < 0.02 and mended.warnings == ()
