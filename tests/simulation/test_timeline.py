import numpy as np
import pytest

from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import added, changed
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.shapes.rectangle import Rectangle
from sca_desktop.simulation import timeline as timelines
from sca_desktop.simulation.core import Simulation
from sca_desktop.simulation.timeline import Timeline


def box(center, size):
    return {"type": "rectangle", "center": center, "size": size}


def scene_of(axes, *elements, **keys):
    size, center = [48, 32, 8][:axes], [16, 16, 4][:axes]
    packet = {"type": "packet", "center": center, "sigma": 4, "wavelength": 8}
    wall = {"type": "wall", "shape": box([40, 8, 4][:axes], [2, 6, 4][:axes])}
    grid = {"size": size, "edges": ["absorbing", "periodic", "wall"][:axes]}
    return Scene(grid=grid, elements=[packet, wall, *elements], **keys)


def moved(scene, x):
    return changed(scene, ("elements", 1, "shape", "center", 0), x)


def go_to(timeline, cycle):
    timeline.jump_towards(cycle)
    timeline.advance(cycle - timeline.cycle)
    return timeline.simulation.snapshot()


@pytest.fixture(autouse=True)
def close_checkpoints(monkeypatch):
    monkeypatch.setattr(timelines, "_FARTHEST", 20)


DETECTOR = {"type": "detector", "name": "D", "shape": box([30, 24], [10, 10]), "absorbing": True}
SCENES = {
    "instruments": scene_of(2, DETECTOR, {"type": "screen", "name": "S", "start": [25, 0], "end": [25, 31]}),
    "driven": scene_of(
        2,
        {"type": "emitter", "center": [8, 8], "wavelength": 8},
        {"type": "solenoid", "center": [24.5, 16.5], "flux": "t / 400"},
    ),
    "single precision": scene_of(2, physics={"precision": "single"}),
    "line in time": scene_of(1, {"type": "potential", "value": "0.0005 * x * sin(t / 50)"}),
    "solid": scene_of(3),
}


@pytest.mark.parametrize("room", [0, 1, 4])
@pytest.mark.parametrize("name", SCENES)
def test_any_cycle_is_the_first_pass_bit_for_bit(name, room):
    scene = SCENES[name]
    simulation = Simulation(scene, exposure=True)
    simulation.step(0)
    budget = room * simulation.checkpoint().nbytes
    timeline, first, axes = Timeline(simulation, budget), {}, scene.grid.axes
    region = Rectangle(**box([18, 16, 4][:axes], [8, 40, 10][:axes]))
    for cycle in range(0, 200, 7):
        timeline.advance(cycle - timeline.cycle)
        if cycle in (35, 42, 140):
            for x in (30, 22, 18 + cycle // 10):
                timeline.edit(moved(timeline.scene, x))
        if cycle in (42, 98):
            timeline.measure(region, 1, cycle)
        if cycle == 77:
            timeline.edit(changed(timeline.scene, ("physics", "theta"), 0.1))
        first[cycle] = simulation.snapshot()
        assert timeline.nbytes <= budget
    for cycle in (189, 0, 98, 91, 42, 196, 35, 28, 147, 77, 133):
        again = go_to(timeline, cycle)
        np.testing.assert_array_equal(again.psi, first[cycle].psi)
        assert again.scene == first[cycle].scene
        assert timeline.course().before_an_edit == (cycle < 140)
        for reading in ("absorbed", "emitted", "detectors", "exposure"):
            assert getattr(again, reading) == pytest.approx(getattr(first[cycle], reading), abs=1e-12)
        for screen, sums in again.screens.items():
            np.testing.assert_allclose(sums, first[cycle].screens[screen], atol=1e-12)
        assert timeline.nbytes <= budget
    assert timeline.course().furthest == 196


def test_an_edit_in_the_past_drops_the_future_and_brings_the_whole_scene():
    scene = scene_of(2)
    timeline, plain = Timeline(Simulation(scene)), Simulation(scene)
    timeline.advance(100)
    timeline.edit(moved(scene, 30))
    timeline.advance(100)
    go_to(timeline, 50)
    timeline.edit(changed(timeline.scene, ("view", "mode"), "phase"))
    assert timeline.course().furthest == 200

    timeline.edit(added(timeline.scene, DETECTOR))
    assert (timeline.course().furthest, [event.cycle for event in timeline.course().events]) == (50, [50])
    plain.step(50)
    plain.update(added(moved(scene, 30), DETECTOR))
    plain.step(130)
    np.testing.assert_array_equal(go_to(timeline, 180).psi, plain.psi)


def test_a_measurement_in_the_past_goes_on_with_the_latest_scene():
    scene = scene_of(2)
    timeline = Timeline(Simulation(scene))
    timeline.advance(60)
    timeline.edit(moved(scene, 30))
    go_to(timeline, 20)
    timeline.measure(Rectangle(**box([16, 16], [8, 8])), 0, 0)
    assert timeline.course().furthest == 20
    assert go_to(timeline, 30).scene == moved(scene, 30)


def test_a_wall_dragged_over_a_paused_wave_and_back_leaves_no_trail():
    scene = scene_of(1)
    timeline = Timeline(Simulation(scene))
    timeline.advance(13)
    before = timeline.simulation.psi
    for x in range(30, 15, -1):
        timeline.edit(moved(scene, x))
    assert len(timeline.course().events) == 1 and timeline.simulation.absorbed > 0.05
    timeline.edit(scene)
    assert not timeline.course().events
    np.testing.assert_array_equal(timeline.simulation.psi, before)


def test_an_endless_drag_forgets_the_oldest_past_and_keeps_the_rest_exact(monkeypatch):
    monkeypatch.setattr(timelines, "MOST_EVENTS", 20)
    scene = scene_of(1)
    simulation, first = Simulation(scene), {}
    timeline = Timeline(simulation, 4 * simulation.checkpoint().nbytes)
    for move in range(75):
        timeline.advance(2)
        timeline.edit(moved(scene, 25 + move % 15))
        first[timeline.cycle] = simulation.psi
        assert len(timeline.course().events) <= 20
    earliest = timeline.earliest
    assert 100 < earliest < 150
    timeline.jump_towards(0)
    assert timeline.cycle == earliest
    for cycle in range(150, earliest - 1, -2):
        np.testing.assert_array_equal(go_to(timeline, cycle).psi, first[cycle])


def test_a_long_run_keeps_checkpoints_all_along_it():
    simulation = Simulation(scene_of(1))
    timeline = Timeline(simulation, 20 * simulation.checkpoint().nbytes)
    timeline.advance(10_000)
    for cycle in range(9_990, 0, -500):
        timeline.jump_towards(cycle)
        assert 0 <= cycle - timeline.cycle < (200 if cycle == 9_990 else 2_000)


def test_a_refused_edit_leaves_a_timeline_that_works():
    scene = scene_of(1)
    timeline = Timeline(Simulation(scene))
    timeline.advance(30)
    before = timeline.simulation.psi
    with pytest.raises(SceneError):
        timeline.edit(added(scene, {"type": "potential", "value": "1 / (x - 5)"}))
    timeline.edit(scene)
    go_to(timeline, 3)
    np.testing.assert_array_equal(go_to(timeline, 30).psi, before)


def test_a_loop_keeps_a_plain_run_but_starts_an_edited_one_afresh():
    scene = scene_of(1)
    timeline = Timeline(Simulation(scene))
    timeline.advance(90)
    timeline.rewind()
    assert (timeline.cycle, timeline.course().furthest) == (0, 90)
    timeline.advance(10)
    timeline.edit(moved(scene, 30))
    timeline.rewind()
    assert (timeline.course().furthest, timeline.simulation.scene) == (0, moved(scene, 30))
