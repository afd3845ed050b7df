import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import sca_desktop
from sca_desktop import SceneError, Simulation
from sca_desktop.lattice.changes import needs_restart
from sca_desktop.scene.shapes.rectangle import Rectangle
from tests.scene.samples import everything
from tests.simulation.parts import box, density, fields, line, packet, run, scene, shaped, solenoid


def test_checking_a_scene_loads_no_numba():
    code = "import sys, sca_desktop.lattice.warnings, sca_desktop.lattice.changes; print(*sys.modules)"
    assert "numba" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_the_public_simulation_is_small_and_checks_its_arguments():
    simulation = Simulation(scene((20,), packet((10,), 3)))
    names = {name for name in dir(simulation) if not name.startswith("_")}
    assert names >= {"step", "psi", "cycle", "scene", "norm", "absorbed", "emitted", "detectors", "screens"}
    simulation.psi[:] = 0
    simulation.step(np.int64(3))
    assert (simulation.cycle, simulation.norm + simulation.absorbed) == pytest.approx((3, 1))
    with pytest.raises(ValueError, match="0 or more"):
        simulation.step(-1)
    with pytest.raises(TypeError, match="integer"):
        simulation.step(1.5)
    with pytest.raises(TypeError, match="load_scene"):
        Simulation("paper/double-slit")


@pytest.mark.parametrize("size", [(9,), (9, 8), (4, 3, 2)])
def test_an_empty_scene_runs(size):
    snapshot = run(scene(size), 5).snapshot()
    assert not snapshot.psi.any()
    assert (snapshot.norm, snapshot.absorbed, snapshot.emitted, snapshot.detectors) == (0, 0, 0, {})


@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize("rule", ["refined", "paper"])
def test_every_element_builds_and_runs(axes, rule):
    setup = everything(axes)
    snapshot = run(sca_desktop.Scene(**setup.merged({"physics": {"rule": rule}})), 4).snapshot()
    assert snapshot.norm + snapshot.absorbed == pytest.approx(1 + snapshot.emitted)
    assert snapshot.fields().shape == snapshot.psi.shape == setup.grid.shape


def test_sources_are_normalised_then_weighted_then_normalised():
    psi = run(scene((200,), packet((50,), 3, amplitude=2), packet((150,), 9, phase=90))).psi
    assert (np.abs(psi[:100]) ** 2).sum() == pytest.approx(0.8)
    assert np.angle(psi[150]) == pytest.approx(np.pi / 2)


@pytest.mark.parametrize("scale", ["1e-290", "1e290"])
def test_a_state_of_any_scale_is_normalised(scale):
    assert run(scene((20,), {"type": "wave", "formula": f"{scale} * x"})).norm == pytest.approx(1)


def test_shapes_cover_by_share_but_walls_and_the_paper_by_centres():
    shape = box((5.25,), (3,))
    parts = shaped("potential", shape, value=1), shaped("medium", shape, theta=0.3), shaped("wall", shape)
    refined, paper = (
        fields(scene((10,), *parts, edges="wall", theta=0.1, rule=rule)) for rule in ("refined", "paper")
    )
    assert refined.potential[3:9] == pytest.approx([0, 0.75, 1, 1, 0.25, 0])
    assert refined.theta[3:9] == pytest.approx([0.1, 0.25, 0.3, 0.3, 0.15, 0.1])
    assert paper.potential[3:9].tolist() == refined.reflectors[3:9].tolist() == [0, 1, 1, 1, 0, 0]


def test_a_profile_needs_values_only_inside_its_shape():
    dome = shaped("potential", box((20,), (10,)), value="sqrt(25 - (x - 20)^2)")
    assert fields(scene((40,), dome, edges="wall")).potential[20] == 5


def test_a_crystal_is_single_cells():
    crystal = shaped("crystal", box((10, 10), (9, 5)), spacing=[4, 2], origin=[0, 1])
    walls = fields(scene((20, 20), crystal, edges="wall")).reflectors
    assert np.argwhere(walls).tolist() == [[9, 8], [9, 12], [11, 8], [11, 12]]


def test_a_live_edit_keeps_the_wave_and_counts_what_a_new_wall_takes():
    source = packet((20, 15), 5)
    simulation = run(scene((40, 30), source), 20)
    before, lattice = simulation.psi, simulation.snapshot().fields()
    simulation.update(scene((40, 30), source))
    assert simulation.snapshot().fields() is lattice
    simulation.update(scene((40, 30), source, shaped("wall", box((30, 15), (11, 40)))))
    before[:, 25:36] = 0
    assert simulation.cycle == 20
    assert np.abs(simulation.psi - before).max() < 1e-15
    assert simulation.absorbed == pytest.approx(1 - (np.abs(before) ** 2).sum())


def test_an_edit_before_the_first_cycle_or_a_restart_equals_a_new_run():
    emitter = {"type": "emitter", "center": [30, 5]}
    old = scene(
        (40, 30), packet((12, 15), 5), emitter, solenoid((20, 9), 0.3), shaped("wall", box((12, 15), (3, 3)))
    )
    new = scene((40, 30), packet((14, 22), 5), emitter, solenoid((20, 9), 0.3))
    edited, restarted = run(old), run(old, 30)
    edited.update(new)
    restarted.restart(new)
    for simulation in edited, restarted:
        simulation.step(200)
        assert np.abs(simulation.psi - run(new, 200).psi).max() < 1e-14


def test_an_edit_that_cannot_be_built_leaves_the_run_alone():
    good = scene((40,), packet((20,), 5))
    simulation = run(good, 10)
    with pytest.raises(SceneError):
        simulation.update(scene((40,), packet((20,), 5), shaped("potential", None, value="1 / (x - 3)")))
    simulation.step(10)
    assert simulation.scene is good
    assert np.array_equal(simulation.psi, run(good, 20).psi)


def test_only_sources_and_the_stage_restart_a_run():
    source = packet((10,), 3)
    old = scene((20,), source)
    for new in (
        scene((20,), source | {"name": "a", "locked": True}),
        scene((20,), line("mirror", (3,)), source, theta=0.2),
    ):
        assert not needs_restart(old, new)
    others = [scene((20,), source | change) for change in ({"sigma": 4}, {"enabled": False})]
    others += [
        scene((20,), source, **change)
        for change in ({"edges": "wall"}, {"rule": "paper"}, {"order": "fixed"})
    ]
    assert all(needs_restart(old, new) for new in [*others, scene((22,), source)])


@pytest.mark.parametrize("inside", [True, False])
@pytest.mark.parametrize("normalise", [True, False])
def test_a_projection_keeps_one_side_and_the_budget(inside, normalise):
    simulation = run(scene((60,), packet((45,), 6)), 80)
    region, before = Rectangle(center=[55], size=[20]), density(simulation)
    found = simulation.probability_in(region)
    assert found == pytest.approx(before[45:].sum())
    simulation.project(region, inside, normalise)
    scale = 1 / (found if inside else 1 - found) if normalise else 1
    assert density(simulation) == pytest.approx(before * ((np.arange(60) >= 45) == inside) * scale)
    assert simulation.norm + simulation.absorbed == pytest.approx(1)


def test_a_mostly_free_scene_takes_at_most_64_bytes_a_cell():
    parts = [packet((200, 600), 40), solenoid((600, 600), 0.5), line("mirror", (700, 100), (1100, 500))]
    parts += [line("beam_splitter", (100, 100), (1100, 1100)), shaped("wall", box((900, 900), (50, 50)))]
    run(scene((30, 30), *parts), 1)
    tracemalloc.start()
    try:
        run(scene((1200, 1200), *parts), 2).snapshot()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak <= 64 * 1260**2
