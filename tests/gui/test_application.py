"""The application as a process: its start, its death and what it leaves behind."""

import os
import signal
import subprocess
import sys
import textwrap
from contextlib import contextmanager

import pytest

from sca_desktop.scene.files import load_scene, save_scene
from tests.gui.scenes import PATIENCE, banner, click, retitle, small_scene

START = """
import sys
from sca_desktop.gui.app.application import prepare_application, run_until_closed
from sca_desktop.gui.app.main_window import MainWindow
from sca_desktop.scene.edits import changed
application = prepare_application()
window = MainWindow()
"""
EDIT = """
window.player.pause()
window.document.edit("Retitle", changed(window.document.scene, ("title",), "Precious"))
"""


@contextmanager
def child(script, **environment):
    code = START + textwrap.dedent(script) + "sys.exit(run_until_closed(application, window))"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-u", "-c", code], env=os.environ | environment, **pipes
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def autosaves(home):
    return list((home / "autosave").glob("[!.]*.json"))


def test_the_window_opens_without_slow_imports_and_closes_while_the_kernel_compiles(tmp_path):
    script = """
        from PySide6.QtCore import QTimer
        slow = {"numba", "matplotlib", "scipy", "pint"}
        print(slow & set(sys.modules), window.stage.notice.isVisibleTo(window))
        window.player.frameReady.connect(lambda: QTimer.singleShot(200, window.close))
    """
    with child(script, NUMBA_CACHE_DIR=str(tmp_path)) as process:
        output, errors = process.communicate(timeout=90)
    assert (process.returncode, output) == (0, "set() True\n")
    assert "Traceback" not in errors and "QThread" not in errors


def test_leaving_waits_for_precious_work_and_for_nothing_else():
    script = """
        import time
        from sca_desktop.gui.tasks import run_in_background
        def write(progress):
            while not progress.cancelled():
                time.sleep(0.01)
            time.sleep(2)
            print("written")
        run_in_background(window, write).precious = True
        run_in_background(window, lambda *_: time.sleep(600))
        from PySide6.QtCore import QTimer
        QTimer.singleShot(0, window.close)
    """
    with child(script) as process:
        output, _ = process.communicate(timeout=90)
    assert (process.returncode, output) == (0, "written\n")


def test_garbage_made_on_a_worker_is_collected_on_the_windows_thread():
    script = """
        import threading
        from sca_desktop.gui.tasks import run_in_background
        class Knot:
            def __del__(self):
                print(threading.current_thread() is threading.main_thread())
                QTimer.singleShot(0, window.close)
        def litter(progress):
            knot = Knot()
            knot.itself = knot
            del knot
            return [[] for _ in range(100_000)]
        from PySide6.QtCore import QTimer
        window.player.shutdown()
        run_in_background(window, litter, [].append)
    """
    with child(script) as process:
        assert process.communicate(timeout=90)[0] == "True\n"


def test_work_is_recovered_after_a_kill_but_not_from_a_living_window(qtbot, make_window, home):
    with child(EDIT) as process:
        qtbot.waitUntil(lambda: len(autosaves(home)) == 1, timeout=PATIENCE)
        second = make_window(small_scene())
        retitle(second.document, "Alive")
        qtbot.waitUntil(lambda: len(autosaves(home)) == 2, timeout=PATIENCE)
        assert "recovery" not in second.banners.shown
        process.kill()
        process.wait()

    third = make_window(small_scene())
    click(banner(qtbot, third, "recovery").buttons["Recover"])
    assert third.document.scene.title == "Precious" and third.isWindowModified()
    assert "recovery" not in third.banners.shown
    third.close_without_asking()
    assert [load_scene(path).title for path in autosaves(home)] == ["Alive"]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_exits_cleanly_and_keeps_unsaved_work(home):
    with child(EDIT + "window.player.frameReady.connect(lambda: print('running'))\n") as process:
        assert process.stdout.readline() == "running\n"
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 130 and "Traceback" not in errors
    assert [load_scene(path).title for path in autosaves(home)] == ["Precious"]


def test_recovered_work_remembers_its_file_and_saving_removes_the_copy(qtbot, make_window, home, tmp_path):
    save_scene(small_scene(), tmp_path / "work.json")
    first = make_window(small_scene())
    with qtbot.waitSignal(first.document.opened, timeout=PATIENCE):
        first.session.open(tmp_path / "work.json")
    retitle(first.document, "Precious")
    first.close_without_asking(keep_autosave=True)

    second = make_window(small_scene())
    click(banner(qtbot, second, "recovery").buttons["Recover"])
    with qtbot.waitSignal(second.session.saved, timeout=PATIENCE):
        second.session.save()
    assert load_scene(tmp_path / "work.json").title == "Precious"
    qtbot.waitUntil(lambda: not autosaves(home), timeout=PATIENCE)
