import threading
from itertools import pairwise

import numpy as np
import pytest

from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.live_run import LiveRun
from sca_desktop.gui.playback.pace import FULL_SPEED, SLICE_SECONDS, Pace, frame_interval
from sca_desktop.gui.playback.player import Player
from sca_desktop.scene.edits import added, changed
from sca_desktop.simulation.core import Simulation
from tests.gui.scenes import PATIENCE, small_scene

MIRROR = {"type": "mirror", "start": [30.5, 0], "end": [30.5, 31]}


class Rig:
    def __init__(self, qtbot, scene):
        self.qtbot = qtbot
        self.document = Document(scene)
        self.player = Player(self.document)
        self.snapshots = []
        self.player.frameReady.connect(lambda frame: self.snapshots.append(frame.snapshot))
        self.player.start()

    @property
    def cycles(self):
        return [snapshot.cycle for snapshot in self.snapshots]

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(self.snapshots and condition(self.snapshots[-1])), timeout=PATIENCE)
        return self.snapshots[-1]

    def edit(self, place, value):
        self.document.edit("Edit", changed(self.document.scene, place, value))


@pytest.fixture
def make_rig(qtbot):
    rigs = []

    def make(*elements, **keys):
        rigs.append(Rig(qtbot, small_scene(*elements, **keys)))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.player.shutdown()


@pytest.mark.parametrize("speed", [1.0, FULL_SPEED])
def test_the_live_wave_is_the_wave_without_a_window(make_rig, speed):
    rig = make_rig(MIRROR, run={"cycles": 101})
    rig.player.set_speed(speed)
    rig.player.set_at_end("pause")
    rig.player.play()
    last = rig.until(lambda _: not rig.player.playing)
    simulation = Simulation(rig.document.scene)
    simulation.step(101)
    assert last.cycle == 101
    np.testing.assert_allclose(last.psi, simulation.psi, atol=1e-12)

    rig.player.play()
    rig.until(lambda _: rig.cycles.count(0) == 2)


def test_a_run_loops_at_its_length_or_runs_on(make_rig):
    rig = make_rig(run={"cycles": 20})
    rig.player.play()
    rig.until(lambda _: rig.cycles.count(0) >= 3)
    assert {before for before, after in pairwise(rig.cycles) if after < before} == {20}
    rig.player.set_at_end("continue")
    rig.until(lambda snapshot: snapshot.cycle > 60)


def test_every_single_step_counts(make_rig):
    rig = make_rig()
    for _ in range(5):
        rig.player.step()
    rig.until(lambda snapshot: snapshot.cycle == 5)
    assert not rig.player.playing


def test_when_paused_an_edit_shows_and_keeps_the_wave_but_a_new_source_restarts(make_rig):
    rig = make_rig()
    rig.player.step(30)
    before = rig.until(lambda snapshot: snapshot.cycle == 30)
    rig.document.edit("Add", added(rig.document.scene, MIRROR))
    after = rig.until(lambda snapshot: len(snapshot.scene.elements) == 2)
    assert after.cycle == 30
    np.testing.assert_allclose(after.psi, before.psi, atol=1e-14)

    image = rig.player.frame.images[0].copy()
    rig.document.set_view(rig.document.scene.view.model_copy(update={"mode": "real"}))
    assert rig.until(lambda snapshot: snapshot.scene.view.mode == "real").cycle == 30
    assert not np.array_equal(rig.player.frame.images[0], image)

    rig.edit(("elements", 0, "sigma"), 3)
    assert rig.until(lambda snapshot: snapshot.scene.elements[0].sigma == 3).cycle == 0


def test_edits_that_pile_up_reach_the_run_as_one(make_rig):
    rig = make_rig()
    busy, go_on = threading.Event(), threading.Event()
    rig.player.submit(lambda run: (busy.set(), go_on.wait(60)))
    rig.qtbot.waitUntil(busy.is_set, timeout=PATIENCE)
    for number in range(20):
        rig.edit(("title",), str(number))
    go_on.set()
    rig.until(lambda snapshot: snapshot.scene.title == "19")
    assert {snapshot.scene.title for snapshot in rig.snapshots} == {"Small", "19"}


def test_no_late_frame_follows_a_reset(make_rig):
    rig = make_rig()
    rig.player.play()
    for _ in range(3):
        rig.until(lambda snapshot: snapshot.cycle > 20)
        rig.player.reset()
        rig.snapshots.clear()
        rig.until(lambda _: True)
        assert rig.cycles[0] == 0


def test_a_paused_worker_sends_nothing(make_rig):
    rig = make_rig()
    rig.until(lambda _: True)
    rig.player.set_speed(2.0)
    with rig.qtbot.assertNotEmitted(rig.player.frameReady, wait=150):
        pass


def test_a_fault_stops_the_run_until_it_is_mended(make_rig, qtbot):
    rig = make_rig({"type": "potential", "value": "0.001 / (t - 40)"})
    with qtbot.waitSignal(rig.player.failed, timeout=PATIENCE) as failure:
        rig.player.play()
    assert "elements[1].value" in failure.args[0]
    assert not rig.player.playing
    rig.edit(("elements", 1, "value"), 0.01)
    rig.until(lambda snapshot: snapshot.cycle > 60)
    assert rig.player.playing and not rig.player.failure


def test_an_unforeseen_error_is_reported_and_play_tries_again(make_rig, qtbot, monkeypatch):
    rig, advance = make_rig(), LiveRun.advance
    monkeypatch.setattr(LiveRun, "advance", lambda *_: 1 / 0)
    with qtbot.waitSignal(rig.player.failed, timeout=PATIENCE) as failure:
        rig.player.play()
    assert failure.args[0].startswith("ZeroDivisionError") and "Traceback" in failure.args[0]
    monkeypatch.setattr(LiveRun, "advance", advance)
    rig.player.play()
    rig.until(lambda snapshot: snapshot.cycle > 0)


def test_a_slow_machine_gets_fewer_cycles_a_frame_and_short_slices():
    pace = Pace()
    pace.stepped(1, 8.0)  # compiling
    pace.stepped(10, 0.001)
    pace.drew(0.004)
    assert pace.frame_cycles(8) == 8
    assert 100 < pace.frame_cycles(1000) < 167
    assert pace.frame_cycles(FULL_SPEED) > pace.frame_cycles(1000)
    assert pace.slice_cycles() == pytest.approx(SLICE_SECONDS / 1e-4, abs=1)
    assert (pace.frame_cycles(0.25), frame_interval(0.25)) == (1, pytest.approx(4 / 60))
