"""While the kernel is compiled the wave moves on NumPy, and is then replayed."""

import numpy as np
import psutil
import pytest

from sca_desktop import Simulation, engine
from sca_desktop.gui.playback.compiling import Precompiler
from sca_desktop.scene.edits import changed
from tests.gui.scenes import PATIENCE, press, small_scene


@pytest.fixture
def finish_compiling(monkeypatch):
    """The kernel counts as missing, and its process starts only when this is called."""
    start, waiting = Precompiler._start, []
    monkeypatch.setattr(engine, "is_compiled", lambda *_: False)
    monkeypatch.setattr(Precompiler, "_start", lambda *arguments: waiting.append(arguments))
    return lambda: start(*waiting.pop())


def moved_and_paused(window, qtbot):
    player = window.player
    qtbot.waitUntil(lambda: bool(player.frame and player.frame.snapshot.cycle > 5), timeout=PATIENCE)
    assert window.stage.provisional.isVisible() and not window.stage.notice.isVisible()
    player.seek(40)
    qtbot.waitUntil(lambda: player.frame.snapshot.cycle == 40, timeout=PATIENCE)
    return player


def test_the_preview_says_so_and_is_replayed_bit_for_bit(make_window, qtbot, finish_compiling):
    window = make_window(small_scene(run={"cycles": 4000}), playing=True)
    player = moved_and_paused(window, qtbot)
    exact = Simulation(window.document.scene).run(40).psi
    assert 0 < np.abs(player.frame.snapshot.psi - exact).max() < 1e-12
    finish_compiling()
    qtbot.waitUntil(lambda: not window.stage.provisional.isVisible(), timeout=PATIENCE)
    np.testing.assert_array_equal(player.frame.snapshot.psi, exact)


def test_what_needs_the_kernel_waits_for_it_and_is_not_lost(make_window, qtbot, finish_compiling):
    window = make_window(small_scene(run={"cycles": 4000}), playing=True)
    player, seen = moved_and_paused(window, qtbot), []
    player.submit(lambda run: seen.append((run.cycle, run.provisional)))
    qtbot.wait(50)
    window.document.edit("Edit", changed(window.document.scene, ("title",), "Other"))
    qtbot.wait(50)
    assert not seen
    finish_compiling()
    qtbot.waitUntil(lambda: seen == [(40, False)], timeout=PATIENCE)


def test_closing_ends_the_compiler_though_an_outcome_waits_for_it(make_window, qtbot, finish_compiling):
    window = make_window(small_scene(run={"cycles": 4000}), playing=True)
    player = moved_and_paused(window, qtbot)
    press(window, "F")
    finish_compiling()
    [process] = player._worker._precompiler._processes
    window.close_without_asking()
    qtbot.waitUntil(lambda: bool(process.exitcode) and not psutil.pid_exists(process.pid))
