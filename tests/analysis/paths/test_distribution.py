"""Bohmian paths stay distributed as |ψ|², whatever is in the scene and whatever is done to the run."""

import numpy as np
import pytest
from pytest import approx

from sca_desktop import BohmianPaths, SceneError, Simulation, load_scene
from tests.analysis.paths.tracing import made, misfit, on_grid, traced
from tests.simulation.parts import box, line, packet, shaped, solenoid

SLITS = {
    "type": "slits",
    "center": [70, 59.5],
    "angle": 90,
    "length": 120,
    "thickness": 2,
    "count": 2,
    "width": 8,
    "separation": 24,
}
BEAM = packet([35, 59.5], [10, 16], 8)


def test_behind_a_double_slit_the_paths_make_the_fringes_and_none_crosses_the_axis():
    simulation, paths = traced(made([170, 120], BEAM, SLITS), 560, 4000, every=8)
    positions, density = paths.positions, np.abs(simulation.psi) ** 2
    beyond = positions[-1][positions[-1, :, 0] > 99.5]
    found = np.histogram(beyond[:, 1], np.arange(-0.5, 120, 4))[0]
    expected = 4000 * density[:, 100:].sum(axis=1).reshape(-1, 4).sum(axis=1)
    assert expected[14] > 6 * expected[11:13].min()  # There are fringes to miss.
    assert ((found - expected) ** 2 / expected).mean() < 1
    assert misfit(simulation, positions[-1]) < 0.012
    side = np.sign(positions[..., 1] - 59.5)
    assert not (side * side[0] < 0).any()
    in_the_wall = np.abs(positions[..., 0] - 70) < 0.5
    assert in_the_wall.sum() > 100
    assert (np.abs(np.abs(positions[in_the_wall][:, 1] - 59.5) - 12) < 4.5).all()


@pytest.mark.slow
def test_the_double_slit_of_the_gallery():
    simulation, paths = traced(load_scene("gallery/double-slit"), 2400, 20000)
    assert misfit(simulation, paths.positions[-1]) < 0.01


OBSTACLES = {
    "splitter": [line("beam_splitter", [30, 10], [130, 110])],
    "medium": [shaped("medium", box([110, 60], [70, 200], angle=20), mass=2)],
    "step": [shaped("potential", box([110, 60], [70, 200], angle=20), value=0.05)],
    "field": [shaped("magnetic_field", box([100, 60], [70, 70], "ellipse"), value=0.002)],
    "solenoid": [solenoid([70.5, 59.5], 0.4)],
    "absorber": [shaped("absorber", box([80, 70], [30, 30]), strength=0.02)],
    "which path": [SLITS, line("which_path", [74, 60], [74, 90])],
    "pulse": [shaped("potential", None, value="2e-3 * (y - 60) * exp(-((t - 150)/40)**2)")],
    "moving mirror": [line("mirror", ["100 - 0.04*t", 0], ["110 - 0.04*t", 119])],
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("moving" in name)) for name in OBSTACLES]
)
def test_the_paths_follow_the_wave_through(name):
    simulation, paths = traced(made([170, 120], BEAM, *OBSTACLES[name]), 400, 1500)
    assert len(on_grid(paths.positions[-1])) / 1500 == approx(simulation.norm, abs=0.012)
    assert misfit(simulation, paths.positions[-1]) < 0.02


def test_in_3d_and_round_periodic_edges():
    scene = made(
        [32, 28, 24],
        packet([20, 14, 12], 4, 8, 30),
        shaped("wall", box([2, 20, 12], [8, 8, 8], "ellipse")),
        edges="periodic",
    )
    simulation, paths = traced(scene, 160, 1500)
    assert not np.isnan(paths.positions).any()
    assert misfit(simulation, paths.positions[-1]) < 0.02


@pytest.mark.parametrize("geometry", ["exact", "cells"])
def test_no_path_leaves_a_room_of_slanting_mirrors(geometry):
    corners = [[40.2, 3.3], [76.4, 40.1], [39.7, 76.6], [3.1, 39.8]]
    mirrors = [line("mirror", a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
    scene = made([80, 80], packet([40, 40], 6, 7, 20), *mirrors, edges="wall", geometry=geometry)
    simulation, paths = traced(scene, 2000, 300, every=6)
    assert np.abs(paths.positions - 39.9).sum(axis=2).max() < 36.8 + 1
    assert misfit(simulation, paths.positions[-1]) < 0.07


@pytest.mark.parametrize("kind", ["mirror", pytest.param("wall", marks=pytest.mark.slow)])
def test_a_piston_pushes_every_path_ahead_of_it(kind):
    at = "10 + 0.05 * t"
    piston = (
        line("mirror", [at, -5], [at, 45])
        if kind == "mirror"
        else shaped("wall", box([f"{at} - 50", 20], [100, 60]))
    )
    simulation, paths = traced(
        made([100, 40], packet([40, 20], 7, 20, 180), piston, edges="wall"), 500, 400, every=10
    )
    assert (paths.positions[..., 0] > 10 + 0.05 * paths.time[:, None] - 0.6).all()
    assert misfit(simulation, paths.positions[-1]) < 0.05


def test_an_absorbing_detector_ends_as_many_paths_as_it_reads():
    detector = shaped("detector", box([120, 90], [40, 60]), absorbing=True, name="D")
    simulation, paths = traced(made([170, 120], BEAM, detector, edges="wall"), 700, 1000)
    assert 0.3 < simulation.detectors["D"] < 0.7
    assert np.isnan(paths.positions[-1, :, 0]).mean() == approx(simulation.detectors["D"], abs=0.015)


@pytest.mark.parametrize("size", [[200], [90, 70]])
def test_an_emitter_starts_paths_as_it_adds_probability(size):
    emitter = {"type": "emitter", "center": [60, 30][: len(size)], "wavelength": 9}
    simulation, paths = traced(made(size, emitter), 900, 1500)
    born, now = paths.positions.shape[1], on_grid(paths.positions[-1])
    assert 700 < len(now) < 3000
    assert len(now) / born == approx(simulation.norm / simulation.emitted, abs=0.02)
    assert misfit(simulation, paths.positions[-1]) < 0.025


LINES = {
    "barrier": made([400], packet([120], 15, 12), shaped("potential", box([200], [6]), value=0.04)),
    "box": made([120], packet([60], 6, 9), edges="wall"),
    "ring": made(
        [120], packet([60], 6, 9), shaped("potential", box([20], [3]), value=0.06), edges="periodic"
    ),
    "cut ring": made([120], packet([60], 6, 9), line("mirror", [20.3]), edges="periodic"),
    "absorber": made(
        [300], packet([60], 12, 12), shaped("absorber", box([150], [40]), strength=0.004), edges="wall"
    ),
}


@pytest.mark.parametrize("name", LINES)
def test_on_a_line_paths_keep_their_order_and_their_share_of_the_probability(name):
    simulation, paths = traced(LINES[name], 1701, 200, every=7)
    for places in paths.positions[..., 0]:
        falls = np.diff(places[~np.isnan(places)]) < 0
        assert falls.sum() <= ("ring" in name)  # at the seam
    assert len(on_grid(paths.positions[-1])) / 200 == approx(simulation.norm, abs=0.015)
    most = {"box": 1e-6, "ring": 0.003, "cut ring": 0.003, "barrier": 0.02, "absorber": 0.03}
    assert misfit(simulation, paths.positions[-1]) < most[name]


def test_a_stationary_state_leaves_its_paths_at_rest():
    state = {"type": "box_state", "center": [19.5, 14.5], "size": [40, 30], "n": [2, 3]}
    _, paths = traced(made([40, 30], state, edges="wall"), 3000, 50)
    assert np.abs(paths.positions[-1] - paths.positions[0]).max() < 0.3


@pytest.mark.parametrize("size", [[170], [170, 120]])
def test_a_measurement_keeps_the_paths_that_agree_with_it_and_makes_up_the_number(size):
    axes = len(size)
    simulation = Simulation(made(size, packet([60, 60][:axes], 12, 10)), threads=1)
    paths = BohmianPaths(1000, at=[101, 102, 300])
    simulation.advance(101, [paths])
    simulation.project(box([100, 60][:axes], [41, 200][:axes]))
    simulation.advance(300, [paths])
    before, after, last = paths.positions[..., :1000, 0], paths.positions[1], paths.positions[2]
    assert 100 < (before[0] > 79.5).sum() < 600
    assert (np.isnan(before[1]) == (before[0] < 79.5)).all()
    assert len(on_grid(after)) == 1000
    assert misfit(simulation, last) < 0.025


def test_a_wall_drawn_over_the_wave_ends_the_paths_under_it():
    simulation, paths = Simulation(made([170, 120], BEAM), threads=1), BohmianPaths(1000, at=[300])
    simulation.advance(75, [paths])
    simulation.update(made([170, 120], BEAM, shaped("wall", box([50, 70], [10, 20]))))
    simulation.advance(300, [paths])
    assert paths.positions.shape[1] == 1000
    assert simulation.norm < 0.85
    assert len(on_grid(paths.positions[-1])) / 1000 == approx(simulation.norm, abs=0.015)
    assert misfit(simulation, paths.positions[-1]) < 0.025


def test_paths_do_not_depend_on_how_the_run_is_divided_read_or_taken_back():
    scene = made([170, 120], BEAM, SLITS, {"type": "emitter", "center": [120, 30], "wavelength": 9})
    whole, once = traced(scene, 301, 60)
    simulation, often = Simulation(scene, threads=2), BohmianPaths(60, every=1)
    for cycle in (1, 2, 9, 50, 133):
        simulation.advance(cycle, [often])
    checkpoint = simulation.checkpoint()
    simulation.advance(250, [often])
    simulation.restore(checkpoint)
    simulation.advance(301, [often])
    assert often.cycles.tolist() == list(range(302))
    np.testing.assert_array_equal(often.positions[-1], once.positions[-1])
    assert (whole.psi == Simulation(scene, threads=1).run(301).psi).all()


def test_an_empty_scene_has_no_paths():
    for size in [40], [20, 20]:
        assert traced(made(size), 50, 10)[1].positions.shape == (2, 0, len(size))


def test_what_cannot_be_traced_is_refused_by_name():
    scene = made([40, 30], packet([20, 15], 4))
    with pytest.raises(SceneError, match=r"physics\.coin: .* no current"):
        traced(load_scene("paper/quantum-walk"), 10, 5)
    with pytest.raises(ValueError, match=r"start\[1\]: must lie on the grid, got \[50.0, 3.0\]"):
        traced(scene, 10, start=[[3, 3], [50, 3]])
    with pytest.raises(ValueError, match="start: each place must have 2 coordinates, got 1"):
        traced(scene, 10, start=[3, 4])
    with pytest.raises(ValueError, match="count: give either"):
        BohmianPaths()
    with pytest.raises(ValueError, match="count: must be 1 or more"):
        BohmianPaths(0)
    simulation, paths = traced(scene, 10, 5)
    simulation.step(100)
    for run in simulation, Simulation(scene):
        with pytest.raises(ValueError, match="observers: these paths are of another run, or have missed"):
            run.advance(200, [paths])


def test_with_spin_a_gradient_sends_the_upper_paths_up_and_the_lower_ones_down():
    """Which way a Bohmian particle goes in a Stern-Gerlach magnet follows from where it starts."""
    field = shaped("spin_field", None, value=[0, 0, "-2e-3 * (y - 59.5)"])
    tilted = packet([40, 59.5], 10, 12, spin=[60, 0])
    simulation, paths = traced(made([140, 120], tilted, field, spin=True), 440, 400)
    first, last = paths.positions[..., 1]
    assert np.median(last[last > 59.5]) - np.median(last[last < 59.5]) > 40
    assert ((last > 59.5) == (first > np.quantile(first, 0.25))).mean() > 0.99
    assert misfit(simulation, paths.positions[-1]) < 0.02


@pytest.mark.parametrize("physics", [{"mass_ratio": 3}, {"statistics": "fermions"}])
def test_two_particles_have_one_path_over_both_places(physics):
    one, other = packet([35], 8, 12), packet([85], 8, 12, 180, particle=2)
    repulsion = {"type": "interaction", "value": "0.03 * exp(-r**2 / 18)"}
    simulation, paths = traced(
        made([120], one, other, repulsion, edges="wall", particles=2, **physics), 400, 1000, every=8
    )
    assert paths.positions.shape[1:] == (1000, 2)
    assert misfit(simulation, paths.positions[-1]) < 0.025
    if "statistics" in physics:
        order = np.sign(np.diff(paths.positions, axis=2))
        assert (order[-1] == order[0]).mean() > 0.99


@pytest.mark.parametrize(("blobs", "count"), [(2, 1), (2, 5), (2, 15), (4, 6)])
@pytest.mark.parametrize("across", [(), (20,)])
def test_no_path_starts_in_the_gap_between_equal_blobs(blobs, count, across):
    centres = 30 + 60 * np.arange(blobs)
    middle, rest = [size / 2 for size in across], [0] * (len(across) + 1)
    waves = [{"type": "packet", "center": [*middle, int(at)], "sigma": 4, "k": rest} for at in centres]
    _, paths = traced(made((*across, 60 * blobs), *waves), 1, count)
    assert np.abs(paths.positions[0, :, -1, None] - centres).min(axis=1).max() < 8
